"""The commands about many runs."""

import sys
import time
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ns3_peco.cli import options
from ns3_peco.cli.output import complain, interruptible, progress_bar, say, show_frame
from ns3_peco.errors import InputError, PecoError

if TYPE_CHECKING:
    from ns3_peco.campaign.plan import Campaign
    from ns3_peco.results.campaign_result import CampaignResult

_RESUME = "Interrupted. Finished runs are kept, and the same command resumes."
_LOG_EVERY_S = 60
_MOST_FAILURES_SHOWN = 3

Seeds = Annotated[
    str | None, Option(metavar="1-25", help="Numbers and ranges, with commas between.")
]


def campaign(
    out: options.Folder,
    file: Annotated[
        Path | None, Argument(metavar="[CAMPAIGN.toml]", help="Settings. Options override it.")
    ] = None,
    protocols: Annotated[str | None, Option(metavar="A,B", help="Default: peco.")] = None,
    nodes: Annotated[
        str | None, Option(metavar="100,200", help="Network sizes. Default: 200.")
    ] = None,
    seeds: Seeds = None,
    vary: Annotated[
        list[str] | None, Option(metavar="KEY=A,B", help="A setting to sweep. May be repeated.")
    ] = None,
    preset: options.Preset = None,
    link: options.Link = None,
    routing: options.Routing = None,
    solver: options.Solver = None,
    positions: options.Positions = None,
    field: options.Field = None,
    periods: options.Periods = None,
    assignments: options.Set = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Run a grid of protocols, sizes, seeds and settings."""
    with interruptible(_RESUME):
        from ns3_peco.campaign.plan import Campaign

        settings = options.gather(
            assignments,
            protocols=protocols,
            nodes=nodes,
            seeds=seeds,
            preset=preset,
            link=link,
            routing=routing,
            solver=solver,
            positions=positions,
            field=field,
            periods=periods,
        )
        if vary:
            settings["vary"] = _axes(vary)
        result = _execute(
            Campaign.load(file, **settings) if file else Campaign(**settings), out, jobs, scheduler
        )
    _show_means(result)
    say(
        f"\nA row for each run is in {out / 'runs.csv'}. For figures and a page, use `peco report`."
    )


def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="A campaign's folder.")],
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Where to write. Default: report, in the campaign's folder."),
    ] = None,
    omnet: Annotated[
        bool, Option("--omnet", help="Also export OMNeT++ .sca and .vec files.")
    ] = False,
) -> None:
    """Turn a campaign into statistics, figures and a page."""
    with interruptible("Interrupted."):
        from ns3_peco.results.campaign_result import CampaignResult
        from ns3_peco.results.tables import as_text

        result = CampaignResult.load(folder)
        page = result.report(out, omnet=omnet)
    _show_means(result)
    if not (differences := result.differences()).empty:
        say("\nPaired differences")
        show_frame(as_text(differences, signed=True))
    say(f"\nOpen {page}. The tables and figures are beside it.")


def reproduce(
    out: options.Folder,
    quick: Annotated[
        bool, Option("--quick", help="3 networks and 3 sizes, in a few minutes.")
    ] = False,
    preset: Annotated[str, Option(metavar="NAME", help="published or as-written.")] = "published",
    link: Annotated[
        str, Option(metavar="NAME", help="ideal, as in the paper, or lr-wpan.")
    ] = "ideal",
    seeds: Seeds = None,
    solver: Annotated[
        str | None,
        Option(metavar="NAME", help="Default: exhaustive, which gives SCIP's schedules sooner."),
    ] = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Repeat the paper's experiments and judge its claims."""
    with interruptible(_RESUME):
        from ns3_peco.paper.reproduce import PAGE, paper_campaigns, write_comparison
        from ns3_peco.paper.samples import Samples

        campaigns = paper_campaigns(
            quick, **options.gather(None, preset=preset, link=link, seeds=seeds, solver=solver)
        )
        results = {
            name: _execute(plan, out / name, jobs, scheduler) for name, plan in campaigns.items()
        }
        tables = write_comparison(Samples(**results), out)
    for table in tables:
        say(f"\n{table.title}. {table.remark}")
        show_frame(table.cells)
    say(f"\nOpen {out / PAGE}. The figures are beside it.")


def _axes(assignments: list[str]) -> dict[str, Any]:
    from ns3_peco.scenario.setting_files import parse_value, split_assignment

    pairs = [split_assignment(assignment) for assignment in assignments]
    if len(dict(pairs)) < len(pairs):
        raise InputError("--vary names one setting twice. Give all its values at once, as KEY=A,B.")
    return {key: parse_value(text) for key, text in pairs}


def _execute(
    plan: "Campaign", out: Path, jobs: int | None, scheduler: str | None
) -> "CampaignResult":
    from ns3_peco.campaign.run import run_campaign

    stored: list[int] = []
    started = logged = time.monotonic()
    with progress_bar(len(plan)) as advance:

        def on_progress(done: int, total: int) -> None:
            nonlocal logged
            text, now = f"{done} of {total} runs", time.monotonic()
            if not stored:
                stored.append(done)
                complain(f"{out}: {total} runs, {done} already stored, {total - done} to do.")
            else:
                left = (now - started) / (done - stored[0]) * (total - done)
                text += f", about {timedelta(seconds=round(left))} left"
            advance(done, text)
            if not sys.stderr.isatty() and now - logged > _LOG_EVERY_S:  # For a batch job's log
                logged = now
                complain(text)

        result = run_campaign(plan, out, jobs=jobs, scheduler=scheduler, on_progress=on_progress)
    failures = result.failures[result.failures.index.isin([run.key for run in plan._runs])]
    if len(failures):
        shown = failures.head(_MOST_FAILURES_SHOWN).itertuples()
        raise PecoError(
            f"{len(failures)} of {len(plan)} runs failed. The others are stored, "
            "and a rerun tries these again."
            + "".join(
                f"\n  {failure.message}\n    To repeat it: {failure.command}" for failure in shown
            )
        )
    return result


def _show_means(result: "CampaignResult") -> None:
    from ns3_peco.results.tables import as_text, warnings_of

    say("Means over seeds, with 95 % intervals")
    show_frame(as_text(result.means()))
    for warning in warnings_of(result):
        say(warning)
