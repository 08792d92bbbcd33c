"""A run's summary for the terminal."""

from collections.abc import Iterator
from typing import Any

from ns3_peco.cli.output import say, show_table
from ns3_peco.metrics.lifetimes import DEATHS, EARLY_PERIODS
from ns3_peco.metrics.samples import ACCOUNTS
from ns3_peco.results.result import Result


def show_summary(result: Result) -> None:
    summary, scenario = result.summary, result.summary["scenario"]
    energy = scenario["energy"] if isinstance(scenario["energy"], str) else "custom"
    say(
        "{protocol}, {nodes} nodes on {field} m, seed {seed}: {preset} preset, {link} link, ".format(
            **scenario
        )
        + f"{energy} energy"
    )
    for note in summary["notes"]:
        if not note.startswith("Warning:"):  # Those were shown before the run
            say(note)
    say()
    show_table(None, _rows(result, summary))


def _rows(result: Result, summary: dict[str, Any]) -> Iterator[tuple[str, str]]:
    def lifetime(key: str) -> str:
        return f"{'at least ' * summary[f'{key}_censored']}{summary[key]}"

    periods = summary["periods"]
    yield (
        "Periods",
        f"{periods}, {'until no node could take part' if summary['died_out'] else 'then stopped'}",
    )
    for level in (95, 50):
        key = f"lifetime_{level}"
        yield (
            f"Lifetime{level}",
            f"{lifetime(key)} periods ({lifetime(f'{key}_connected')} while connected)",
        )
    yield (
        "Deaths",
        "the first after {}, half after {}, the last after {} periods".format(
            *map(lifetime, DEATHS)
        ),
    )
    if not periods:
        return
    early = f"periods 1-{EARLY_PERIODS if summary['died_out'] else min(periods, EARLY_PERIODS)}"
    yield "Coverage", f"{summary['early_coverage_pct']:.2f} % in {early}"
    yield "Active sensors", f"{summary['early_active_pct']:.2f} % in {early}"
    spent = {level: summary[f"energy_per_period_{level}_j"] for level in (95, 50)}
    if text := ", ".join(
        f"{joules:.1f} J in Lifetime{level}" for level, joules in spent.items() if joules
    ):
        yield "Energy a period", text
    totals = result.periods[list(ACCOUNTS)].sum().sort_values(ascending=False)
    if totals.any():
        shares = 100 * totals[totals > 0] / totals.sum()
        yield (
            "Energy by status",
            ", ".join(f"{name[:-2]} {share:.2f} %" for name, share in shares.items()),
        )
    if summary["harvested_j"]:
        yield "Harvested", f"{summary['harvested_j'] / periods:.1f} J a period"
    if "position_step_s" in summary:
        yield "Movement", f"followed in steps of {summary['position_step_s']:.3g} s"
    if receptions := summary["frames_received"] + summary["frames_lost"]:
        yield (
            "Frames",
            f"{summary['frames_sent']:,} sent, "
            f"{100 * summary['frames_lost'] / receptions:.1f} % of receptions lost",
        )
    if summary["leader_agreement_pct"] is not None:
        yield (
            "Leaders",
            (
                "agreed in {leader_agreement_pct:.2f} % of subregion-periods; "
                "{solved_program_count} programs solved, "
                "{no_verdict_count} verdicts missed".format(**summary)
            ),
        )
    if summary["failure_count"]:
        yield "Failures", f"{summary['failure_count']} nodes"
    if summary.get("reports_sent"):
        yield "Reports", "{delivery_pct:.1f} % of {reports_sent:,} delivered".format(**summary)
    if summary.get("reports_delivered"):
        yield (
            "A delivered report",
            "{delay_s:.4f} s, {hops:.2f} hops, {energy_per_report_j:.3g} J".format(**summary),
        )
