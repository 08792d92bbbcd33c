"""Text for the terminal. Users' text is never taken as markup."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def _safe(text: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    if "utf" not in encoding.lower():
        text = text.replace("\N{PLUS-MINUS SIGN}", "+/-")
    return _CONTROL.sub(" ", text).encode(encoding, "replace").decode(encoding)


def say(text: str = "") -> None:
    print(_safe(text))


def complain(text: str) -> None:
    print(_safe(text), file=sys.stderr)


def show_table(headings: Sequence[str] | None, rows: Iterable[Sequence[Any]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(
        box=box.SIMPLE_HEAD if headings else None,
        show_header=bool(headings),
        show_edge=False,
        padding=(0, 1, 0, 0),
    )
    cells = [[_safe(str(cell)) for cell in row] for row in rows]
    for index, heading in enumerate(headings or [""] * len(cells[0])):
        table.add_column(
            _safe(heading),
            overflow="fold",
            no_wrap=all(len(row[index]) < 18 for row in cells) and len(heading) < 12,
        )
    for row in cells:
        table.add_row(*row)
    width = None if sys.stdout.isatty() else 200  # A file or a pipe has no width to wrap at
    console = Console(markup=False, emoji=False, highlight=False, width=width)
    with console.capture() as drawn:
        console.print(table)
    print("\n".join(line.rstrip() for line in drawn.get().splitlines()))


def show_frame(frame: Any) -> None:
    show_table(list(frame.columns), frame.itertuples(index=False))


@contextmanager
def progress_bar(total: float) -> Iterator[Any]:
    """Yields a function that takes how much is done, and a text. Drawn only on a terminal."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(25), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda done, text: None
        return
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("starting ns-3", total=total)
        yield lambda done, text: bar.update(task, completed=done, description=text)


@contextmanager
def interruptible(message: str) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        complain(message)
        sys.exit(1)
