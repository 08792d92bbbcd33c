"""Charts of means with their 95 % intervals, one column wide."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ns3_peco.figures.style import LABELS, new_figure, series_style

# Each table has the columns mean, ci_low and ci_high, and one for x.
Series = Mapping[str, pd.DataFrame]
SIZE = (4.2, 3.2)


def curve_chart(series: Series, column: str) -> Figure:
    return _band_chart(series, "period", LABELS[column], 0, 100)


def level_chart(series: Series, y_label: str) -> Figure:
    return _band_chart(series, "level_pct", y_label, 50, None)


def _band_chart(series: Series, x: str, y_label: str, first: int, most: int | None) -> Figure:
    with new_figure(*SIZE) as figure:
        axes = figure.subplots()
        for index, table in enumerate(series.values()):
            style, every = series_style(index), max(1, len(table) // 10)
            axes.plot(table[x], table["mean"], markevery=(index % every, every), **style)
            band = table[["ci_low", "ci_high"]].astype(float).clip(0, most)
            axes.fill_between(
                table[x], *band.T.to_numpy(), color=style["color"], alpha=0.15, linewidth=0
            )
        axes.set(xlabel=LABELS[x], ylabel=y_label, xlim=(first, None), ylim=(0, None))
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
        _legend(figure, axes.lines, series)
    return figure


def mean_chart(series: Series, x: str, y_label: str) -> Figure:
    with new_figure(*SIZE) as figure:
        axes = figure.subplots()
        _legend(figure, draw_means(axes, series, x), series if x != "protocol" else {})
        axes.set_ylabel(y_label)
    return figure


def draw_means(axes: Axes, series: Series, x: str) -> list[Any]:
    values = list(dict.fromkeys(value for table in series.values() for value in table[x]))
    numeric = all(isinstance(value, int | float) for value in values)
    handles: list[Any] = []
    for index, table in enumerate(series.values()):
        style, places = series_style(index), list(table[x])
        if not numeric:
            shift = 0 if x == "protocol" else 0.6 * ((index + 0.5) / len(series) - 0.5)
            places = [values.index(value) + shift for value in places]
            style["linestyle"] = ""
        half = (table["ci_high"] - table["mean"]).astype(float).fillna(0)
        handles.append(
            axes.errorbar(places, table["mean"], half, capsize=2, elinewidth=0.8, **style)
        )
    if not numeric:
        slant: dict[str, Any] = (
            {"rotation": 30, "ha": "right"} if len("".join(map(str, values))) > 36 else {}
        )
        axes.set_xticks(range(len(values)), [f"{value!s:.24}" for value in values], **slant)
        axes.set_xlim(-0.5, len(values) - 0.5)
    elif len(values) <= 6:
        axes.set_xticks(sorted(values))
    axes.set_xlabel(LABELS.get(x, x))
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.grid(axis="y", color="0.9", linewidth=0.5)
    return handles


def _legend(figure: Figure, handles: Any, series: Series) -> None:
    if series:
        columns = max(1, min(len(series), 4, 60 // (max(map(len, series)) + 8)))
        figure.legend(
            handles,
            list(series),
            loc="outside upper center",
            ncols=columns,
            columnspacing=1.2,
            handlelength=2.6,
        )
