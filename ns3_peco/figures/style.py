"""The look that all figures share. Series differ in dash and marker too, so they read in grey."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

import matplotlib
from matplotlib.figure import Figure

from ns3_peco.files.writing import write_atomically

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#000000", "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9")
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "os^DvPX*"

NAMES = {"peco": "PeCO", "dilco": "DiLCO", "gaf": "GAF", "desk": "DESK"}
LABELS = {
    "period": "Period",
    "level_pct": "Coverage level (%)",
    "nodes": "Network size (nodes)",
    "protocol": "Protocol",
    "frame_loss": "Added frame loss (probability)",
    "coverage_pct": "Coverage ratio (%)",
    "active_pct": "Active sensors ratio (%)",
    "alive_pct": "Energy saving ratio (% alive)",
    "lifetime_95": "Lifetime95 (periods)",
    "lifetime_50": "Lifetime50 (periods)",
    "early_coverage_pct": "Coverage, periods 1-14 (%)",
    "early_active_pct": "Active, periods 1-14 (%)",
    "energy_per_period_95_j": "Energy a period in Lifetime95 (J)",
    "energy_per_period_50_j": "Energy a period in Lifetime50 (J)",
    "bound_95": "Bound on Lifetime95 (periods)",
    "share_of_bound_95_pct": "Share of the bound (%)",
    "delivery_pct": "Reports delivered (%)",
}

_SETTINGS: Any = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts
    "text.parse_math": False,  # A $ in a user's name is a $
}


@contextmanager
def new_figure(width: float, height: float) -> Iterator[Figure]:
    with matplotlib.rc_context(_SETTINGS):
        yield Figure(figsize=(width, height), layout="constrained")


def series_style(index: int) -> dict[str, Any]:
    return {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": _DASHES[index % len(_DASHES)],
        "marker": _MARKERS[index % len(_MARKERS)],
    }


def protocol_label(name: str) -> str:
    return NAMES.get(name, Path(name).name)


def render(figure: Figure, kind: Literal["png", "pdf"]) -> bytes:
    content = io.BytesIO()
    with matplotlib.rc_context(_SETTINGS):
        undated = {"CreationDate": None} if kind == "pdf" else {}
        figure.savefig(content, format=kind, dpi=200, metadata=undated)
    return content.getvalue()


def save_figure(figure: Figure, stem: Path) -> bytes:
    """Writes a PDF and a PNG, and returns the PNG."""
    png = render(figure, "png")
    write_atomically(stem.with_name(f"{stem.name}.png"), png)
    write_atomically(stem.with_name(f"{stem.name}.pdf"), render(figure, "pdf"))
    return png
