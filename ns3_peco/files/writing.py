"""Writing files so that nothing is lost, and so that users' text stays text."""

import json
import os
import re
from pathlib import Path
from typing import Any

import pandas as pd

from ns3_peco.errors import InputError
from ns3_peco.files.text import guard_cell

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def plain_text(text: str) -> str:
    """Without the characters that XML forbids and that terminals obey."""
    return _CONTROL.sub(" ", text)


def csv_text(table: pd.DataFrame) -> str:
    """Floats in full, so that they read back exactly."""
    table = table.copy()
    for name in table.select_dtypes(exclude=["number", "bool"]):
        cells = {cell: guard_cell(cell) for cell in table[name].unique() if isinstance(cell, str)}
        if any(cell != guarded for cell, guarded in cells.items()):
            table[name] = table[name].map(lambda cell, cells=cells: cells.get(cell, cell))
    return str(table.to_csv(index=False, lineterminator="\n"))


def json_text(value: Any) -> str:
    return json.dumps(value, indent=1, allow_nan=False) + "\n"


def write_atomically(path: Path, content: str | bytes) -> None:
    """Whatever stops this, the file is either whole or as it was."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError, PermissionError, FileNotFoundError) as error:
        reason = "a file is in the way" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"Cannot use {folder} as a folder: {reason}.") from None
