"""peco run."""

import gc
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ns3_peco import limits
from ns3_peco.cli import options
from ns3_peco.cli.output import interruptible, progress_bar, say
from ns3_peco.cli.quick_start import sparing_the_collector
from ns3_peco.errors import InputError


def run(
    file: options.File = None,
    preset: options.Preset = None,
    protocol: Annotated[
        str | None,
        Option(metavar="NAME", help="See `peco protocols`; or module:Class, or a .py file."),
    ] = None,
    nodes: options.Nodes = None,
    seed: options.Seed = None,
    link: options.Link = None,
    routing: options.Routing = None,
    solver: options.Solver = None,
    positions: options.Positions = None,
    field: options.Field = None,
    periods: options.Periods = None,
    assignments: options.Set = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write the result files and a figure here.")
    ] = None,
    overwrite: Annotated[
        bool, Option("--overwrite", help="Replace results that DIR holds.")
    ] = False,
    pcap: Annotated[bool, Option("--pcap", help="Also write every frame to frames.pcap.")] = False,
    netanim: Annotated[
        bool, Option("--netanim", help="Also write netanim.xml, for NetAnim.")
    ] = False,
    animate: Annotated[
        bool, Option("--animate", help="Also write the network's life as life.gif.")
    ] = False,
    programs: Annotated[
        str | None, Option(metavar="lp|mps", help="Also write each program that a leader solves.")
    ] = None,
    events: Annotated[
        bool, Option("--events", help="Also write what each node did to events.csv.")
    ] = False,
    event_periods: Annotated[
        str | None, Option(metavar="LIST", help="Log only these periods, as in 1,5-8.")
    ] = None,
    event_nodes: Annotated[
        str | None, Option(metavar="LIST", help="Log only these nodes, as in 0-9,12.")
    ] = None,
    labels: Annotated[bool, Option("--labels", help="Label each node in run.png.")] = False,
) -> None:
    """Simulate one network."""
    with interruptible("Interrupted. Nothing was written."):
        with sparing_the_collector():
            from ns3_peco.cli.run_summary import show_summary
            from ns3_peco.cli.side_work import result_writer, solving_aside
            from ns3_peco.results.folder import staged
            from ns3_peco.sim.native import load_quickly
            from ns3_peco.sim.run import run as simulate

        settings = options.gather(
            assignments,
            preset=preset,
            protocol=protocol,
            nodes=nodes,
            seed=seed,
            link=link,
            routing=routing,
            solver=solver,
            positions=positions,
            field=field,
            periods=periods,
        )
        scenario = options.load_scenario(file, settings)
        logged_periods = options.whole_numbers(event_periods, "--event-periods", 1, limits.PERIODS)
        logged_nodes = options.whole_numbers(event_nodes, "--event-nodes", 0, limits.NODES)
        events = events or bool(logged_periods or logged_nodes)
        if out is None and (pcap or netanim or animate or programs or events or labels):
            raise InputError(
                "--events, --labels, --pcap, --netanim, --animate and --programs write files, so "
                "they need --out DIR."
            )

        with (
            staged(out, overwrite) if out else nullcontext(Path()) as stage,
            result_writer() if out else nullcontext() as write_result,
            solving_aside(scenario),
            progress_bar(100) as advance,
        ):

            def on_period(row: dict[str, Any]) -> None:
                if row["period"] == 1:  # Or the collection after the run would visit every node
                    gc.freeze()
                done = max(
                    100 - row["alive_pct"], 100 * row["period"] / (scenario.periods or float("inf"))
                )
                advance(
                    done,
                    "period {period}: {coverage_pct:.1f} % covered, {alive_pct:.0f} % alive".format(
                        **row
                    ),
                )

            load_quickly()
            result = simulate(
                scenario,
                pcap=stage / "frames.pcap" if pcap else None,
                netanim=stage / "netanim.xml" if netanim else None,
                programs=stage / "leader-programs" if programs else None,
                program_format=programs or "lp",
                on_period=on_period,
                events=stage / "events.csv" if events else None,
                event_periods=logged_periods,
                event_nodes=logged_nodes,
            )
            advance(100, "writing the results")
            if write_result:
                write_result(result, stage, labels)
            if animate:
                result.animate(
                    stage / "life.gif",
                    on_progress=lambda done, total: advance(
                        100 * done / total, f"animating: frame {done} of {total}"
                    ),
                )
    show_summary(result, scenario.notes)
    say(
        f"\nThe results and the figure run.png are in {out}."
        if out
        else "\nTo keep the results, add --out DIR."
    )
