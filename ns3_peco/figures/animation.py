"""A network's life as a GIF, which any browser plays."""

import io
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from ns3_peco.errors import InputError
from ns3_peco.figures.field_view import FieldView
from ns3_peco.figures.run_figure import draw_ratios
from ns3_peco.figures.run_tables import RunTables
from ns3_peco.figures.style import new_figure
from ns3_peco.files.writing import make_folder, write_atomically

MOST_FRAMES = 200  # A longer life is shown at even steps
FRAME_MS = 200


def write_gif(run: RunTables, path: Path) -> None:
    if path.exists():
        raise InputError(f"{path} already exists. Choose another name.")
    last = max(1, len(run.periods))
    frames = []
    with new_figure(7.5, 5.8) as figure:
        canvas = FigureCanvasAgg(figure)
        above, below = figure.subplots(2, height_ratios=(2.4, 1))
        view = FieldView(above, run)
        draw_ratios(below, run)
        now = below.axvline(1, color="#D55E00")
        for period in np.linspace(1, last, min(last, MOST_FRAMES)).round().astype(int).tolist():
            view.show(period)
            now.set_xdata([period])
            canvas.draw()
            figure.set_layout_engine("none")  # Or the map would shift from frame to frame
            picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
            frames.append(picture.quantize(128, Image.Quantize.FASTOCTREE))
    content = io.BytesIO()
    frames[0].save(
        content, "GIF", save_all=True, append_images=frames[1:], duration=FRAME_MS, loop=0
    )
    make_folder(path.parent)
    write_atomically(path, content.getvalue())
