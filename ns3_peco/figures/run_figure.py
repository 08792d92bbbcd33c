"""One run's figure: the field, and the run's curves."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter, MaxNLocator

from ns3_peco.figures.energy_map import draw_energy_map
from ns3_peco.figures.field_view import FieldView
from ns3_peco.figures.labels import axis_label
from ns3_peco.figures.run_tables import RunTables
from ns3_peco.figures.style import drawing_on, new_figure, series_style
from ns3_peco.metrics.samples import ACCOUNTS

_RATIOS = {
    "coverage_pct": "coverage",
    "active_pct": "active",
    "alive_pct": "alive",
    "delivered_coverage_pct": "delivered coverage",
    "delivery_pct": "reports delivered",
}


def draw_run(run: RunTables, period: int, labels: bool) -> Figure:
    heights = {"FF": 1.45, "RE": 1.0}  # Of each row of panels
    if "energy_left_j" in run.periods:
        heights["LD"] = 0.8
    if run.sink:
        heights["MM"] = 1.45
    with new_figure(9, 3.18 * sum(heights.values())) as figure:
        axes = figure.subplot_mosaic(";".join(heights), height_ratios=list(heights.values()))
        figure.suptitle(title_of(run))
        _draw_field(axes["F"], run, period, labels)
        if run.sink:
            draw_energy_map(axes["M"], run)
        draw_ratios(axes["R"], run)
        _draw_energy(axes["E"], run)
        if "LD" in heights:
            _draw_alone(axes["L"], run, run.periods["energy_left_j"], axis_label("energy_left_j"))
            so_far = run.periods["reports_delivered"].cumsum()
            _draw_alone(axes["D"], run, so_far, "Reports delivered so far")
    return figure


def draw_part(part: str, run: RunTables, axes: Axes | None, *arguments: int | None) -> Figure:
    """One panel, on the caller's axes or in a figure of its own."""
    draw, size = _PARTS[part]
    with new_figure(*size) if axes is None else drawing_on(axes) as figure:
        if axes is None:
            figure.suptitle(title_of(run), wrap=True, fontsize="medium")
        draw(axes or figure.subplots(), run, *arguments)
    return figure


def title_of(run: RunTables) -> str:
    scenario = run.scenario
    details = [
        f"{name} {scenario[name]}" for name in ("preset", "link", "seed") if name in scenario
    ]
    return ", ".join([run.name, *details])


def _draw_field(axes: Axes, run: RunTables, period: int, labels: bool) -> None:
    view = FieldView(axes, run)
    view.show(period)
    if labels:
        view.label_nodes(period)


def draw_ratios(axes: Axes, run: RunTables) -> None:
    for index, (column, label) in enumerate(_RATIOS.items()):
        if column in run.periods:
            _curve(axes, run, run.periods[column].to_numpy(), label, index)
    for level in (95, 50):  # The two lifetimes end at these
        axes.axhline(level, color="0.8", linewidth=0.6, zorder=0)
        beside = axes.get_yaxis_transform()
        axes.text(1.01, level, f"{level} %", transform=beside, va="center", size="x-small")
    axes.set(ylabel="Ratio (%)", ylim=(0, 103))
    _finish(axes, run, columns=2 if run.sink else 3)


def _draw_energy(axes: Axes, run: RunTables) -> None:
    for index, account in enumerate((*ACCOUNTS, "other_loads_j", "harvested_j")):
        if account not in run.periods:  # As in format 1's first files
            continue
        joules = run.periods[account].to_numpy(float)
        if (joules > 1e-6).any():
            _curve(
                axes,
                run,
                np.where(joules > 1e-6, joules, np.nan),
                account.removesuffix("_j").replace("_", " "),
                index,
            )
            axes.set_yscale("log")
            # Matplotlib's own labels are mathematical text, which is turned off.
            axes.yaxis.set_major_formatter("{x:g}")
            axes.yaxis.set_minor_formatter(LogFormatter())
    axes.set_ylabel("Energy in the period (J)")
    _finish(axes, run, columns=3)


def _draw_alone(axes: Axes, run: RunTables, values: pd.Series, label: str) -> None:
    axes.plot(run.periods["period"], values, color="black", linewidth=1.2)
    axes.set(ylabel=label, ylim=(0, None))
    _finish(axes, run, columns=1)


def _curve(axes: Axes, run: RunTables, values: np.ndarray, label: str, index: int) -> None:
    style = series_style(index)
    if label == "computation":  # Leaders compute only now and then
        style |= {"linestyle": "", "markersize": 2}
    every = 1 if label == "computation" else max(1, len(values) // 10)
    axes.plot(run.periods["period"], values, label=label, markevery=every, **style)


def _finish(axes: Axes, run: RunTables, columns: int) -> None:
    axes.set(xlabel="Period", xlim=(0, len(run.periods) + 1))
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, columnspacing=1)


_PARTS: dict[str, tuple[Callable[..., None], tuple[float, float]]] = {
    "field": (_draw_field, (7.5, 4.2)),
    "energy map": (draw_energy_map, (7.5, 4.2)),
    "ratios": (draw_ratios, (4.6, 3.4)),
    "energy": (_draw_energy, (4.6, 3.4)),
}
