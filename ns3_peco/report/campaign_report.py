"""A campaign's report: tables as CSV, figures, and one page that holds them."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from ns3_peco.errors import InputError
from ns3_peco.figures.charts import curve_chart, level_chart, mean_chart
from ns3_peco.figures.style import LABELS, protocol_label
from ns3_peco.files.writing import csv_text, make_folder, write_atomically
from ns3_peco.report.levels import lifetime_by_level
from ns3_peco.report.omnet import export_omnet
from ns3_peco.report.page import Picture, Table, write_page
from ns3_peco.report.tables import DEATHS_SHOWN, as_text, settings_table, value_text, warnings_of
from ns3_peco.results.campaign_runs import CampaignRuns

_CURVES = ("coverage_pct", "active_pct", "alive_pct")
_CHARTED = (
    *("lifetime_95", "lifetime_50", "early_coverage_pct", "early_active_pct"),
    *("energy_per_period_95_j", "energy_per_period_50_j", "delivery_pct"),
)
_BY_LEVEL = "lifetime_by_level"
_MARKER = ".report"  # Names the campaign whose report may be written over


def write_report(result: CampaignRuns, folder: Path, omnet: bool) -> Path:
    if result.runs.empty:
        raise InputError(f"{result.folder} has no finished run to report on.")
    _claim(folder, result.folder)
    means, differences = result.means(), result.differences()
    curves = {column: result.curves(column) for column in _CURVES}
    all_curves = pd.concat(curves, names=["curve"]).reset_index(level=0)
    levels = lifetime_by_level(result)
    for name, table in {
        "runs": result.runs,
        "means": means,
        "differences": differences,
        "curves": all_curves,
        "levels": levels,
    }.items():
        write_atomically(folder / f"{name}.csv", csv_text(table))
    if omnet:
        export_omnet(result, folder / "omnet")
    tables = [
        Table(
            "Means",
            "Over seeds, with Student-t 95 % intervals. Lifetimes are in periods.",
            as_text(means),
        ),
        Table(
            "Paired differences",
            "The protocol minus the other, on the same networks.",
            as_text(differences, signed=True),
        ),
        Table(
            "Deaths",
            "The whole periods before one node, half of them and all are dead.",
            as_text(means, shown=DEATHS_SHOWN),
        ),
        Table("Failed runs", "Each command repeats its run.", result.failures.map(value_text)),
        Table("Settings", "Every value that occurs among the runs.", settings_table(result)),
    ]
    pictures = [
        *_curve_pictures(result, curves | {_BY_LEVEL: levels}),
        *_mean_pictures(result, means),
    ]
    title = f"Campaign {result.folder.resolve().name}"
    return write_page(folder / "report.html", title, warnings_of(result), tables, pictures)


def _claim(folder: Path, campaign: Path) -> None:
    """A report is derived, so it may replace an earlier one of the same campaign, but nothing else."""
    make_folder(folder)
    marker, source = folder / _MARKER, str(campaign.resolve())
    is_inside = folder.resolve().is_relative_to(source)
    is_ours = marker.exists() and (is_inside or marker.read_text() == source)
    taken = [
        path.name for path in folder.iterdir() if path.suffix in (".csv", ".html", ".pdf", ".png")
    ]
    if taken and not is_ours:
        raise InputError(
            f"{folder} already holds other files ({min(taken)}). Choose another folder."
        )
    write_atomically(marker, source)


def _axes(result: CampaignRuns) -> list[str]:
    """The keys with several values, less any that only moves in step with an earlier one."""
    axes: list[str] = []
    for key in result._keys[1:]:
        runs = result.runs.dropna(subset=key)
        in_step = any(runs.groupby(other, dropna=False)[key].nunique().max() == 1 for other in axes)
        if runs[key].nunique() > 1 and not in_step:
            axes.append(key)
    return axes


def _held(result: CampaignRuns, free: str | None) -> dict[str, Any]:
    """A chart shows one axis, and holds the others at their first value, or at the paper's size."""
    held, runs = {}, result.runs
    for key in _axes(result):
        if key != free:
            values = list(runs[key].dropna())
            held[key] = 200 if key == "nodes" and 200 in values else values[0]
            runs = _at(runs, held)
    return held


def _at(table: pd.DataFrame, held: dict[str, Any]) -> pd.DataFrame:
    for key, value in held.items():
        table = table[table[key].isna() | (table[key] == value)]
    return table


def by_protocol(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    groups = dict(list(table.groupby("protocol", sort=False)))
    labels = [protocol_label(name) for name in groups]
    return dict(
        zip(labels if len(set(labels)) == len(labels) else groups, groups.values(), strict=True)
    )


def _caption(text: str, held: dict[str, Any]) -> str:
    return text + "".join(f", {key} = {value_text(value)}" for key, value in held.items())


def _curve_pictures(result: CampaignRuns, curves: dict[str, pd.DataFrame]) -> Iterator[Picture]:
    free = next(iter(_axes(result)), None)
    if result.runs["protocol"].nunique() > 1 or (free and result.runs[free].nunique() > 10):
        free = None
    held = _held(result, free)
    for column, table in curves.items():
        table = _at(table, held)
        series = by_protocol(table)
        if free:
            series = {
                f"{free} {value_text(v):.20}": rows for v, rows in table.groupby(free, sort=False)
            }
        if series and column == _BY_LEVEL:
            label = "Lifetime (periods)" + ", cut short" * bool(table["censored"].any())
            caption = _caption(f"{label} by the coverage level", held)
            yield Picture(column, caption, level_chart(series, label))
        elif series:
            caption = _caption(f"{LABELS[column]}; dead networks count as zero", held)
            yield Picture(column, caption, curve_chart(series, column))


def _mean_pictures(result: CampaignRuns, means: pd.DataFrame) -> Iterator[Picture]:
    for x in _axes(result) or ["protocol"]:
        held = _held(result, x)
        for metric in _CHARTED:
            table = _at(means[means["metric"] == metric], held).dropna(subset=x)
            if table.empty:
                continue
            series = by_protocol(table)
            if x == "protocol":
                series = {label: rows.assign(protocol=label) for label, rows in series.items()}
            label = LABELS[metric] + ", cut short" * bool(table["censored"].any())
            name = f"{metric}_by_{re.sub(r'[^a-z0-9_]', '_', x)}"
            yield Picture(name, _caption(f"{label} by {x}", held), mean_chart(series, x, label))
