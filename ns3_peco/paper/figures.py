"""The paper's Figures 5 to 10 and its table of weights, drawn from our runs."""

from collections.abc import Iterator, Mapping

import pandas as pd

from ns3_peco.figures.charts import curve_chart, draw_means, mean_chart
from ns3_peco.figures.style import LABELS, NAMES, new_figure
from ns3_peco.metrics.statistics import estimate
from ns3_peco.paper.numbers import LIFETIMES_BY_ALPHA
from ns3_peco.paper.samples import LEVELS, PROTOCOLS, SIZE, Samples
from ns3_peco.report.campaign_report import by_protocol
from ns3_peco.report.page import Picture


def draw_figures(samples: Samples) -> Iterator[Picture]:
    for number, column in (("5", "coverage_pct"), ("6", "active_pct"), ("7", "alive_pct")):
        curves = samples.protocols.curves(column)
        series = by_protocol(curves[curves["nodes"] == SIZE])
        # A few sleepy survivors can linger for long after anything is covered.
        series = {name: table[table["period"] <= 200] for name, table in series.items()}
        caption = f"Figure {number}. {LABELS[column]}, {SIZE} nodes"
        yield Picture(f"figure{number}", caption, curve_chart(series, column))

    for number, metric in (
        *(("8a", "energy_per_period_95_j"), ("8b", "energy_per_period_50_j")),
        *(("9a", "lifetime_95"), ("9b", "lifetime_50")),
    ):
        chart = mean_chart(_by_size(samples, PROTOCOLS, metric), "nodes", LABELS[metric])
        yield Picture(f"figure{number}", f"Figure {number}. {LABELS[metric]}", chart)

    for metric, paper in LIFETIMES_BY_ALPHA.items():
        series = {
            "ns3-peco": _table("alpha", {a: samples.with_alpha(a, metric) for a in samples.alphas}),
            "the paper": _table(
                "alpha", {a / 10: pd.Series([value]) for a, value in enumerate(paper)}
            ),
        }
        caption = f"The table of weights: PeCO's {LABELS[metric]} with beta = 1 - alpha"
        yield Picture(f"weights_{metric}", caption, mean_chart(series, "alpha", LABELS[metric]))

    with new_figure(10, 3) as figure:
        panels = figure.subplots(1, len(LEVELS), sharey=True)
        for axes, level in zip(panels, LEVELS, strict=True):
            series = _by_size(samples, PROTOCOLS[:2], f"lifetime_{level}")
            handles = draw_means(axes, series, "nodes")
            axes.set_title(f"Coverage above {level} %")
        panels[0].set_ylabel("Lifetime (periods)")
        panels[0].legend(handles, list(series), loc="upper left")
    yield Picture("figure10", "Figure 10. Lifetime at several coverage levels", figure)


def _by_size(samples: Samples, protocols: tuple[str, ...], metric: str) -> dict[str, pd.DataFrame]:
    return {
        NAMES[protocol]: _table(
            "nodes", {n: samples.metric(protocol, metric, n) for n in samples.sizes}
        )
        for protocol in protocols
    }


def _table(x: str, values: Mapping[float, pd.Series]) -> pd.DataFrame:
    rows = [(at, *estimate(series)) for at, series in values.items()]
    return pd.DataFrame(rows, columns=[x, "n", "mean", "ci_low", "ci_high"])
