"""Writing files so that nothing is lost, and so that users' text stays text."""

import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from ns3_peco.errors import InputError
from ns3_peco.scenario.text import guard_cell

RESULT_FILES = (
    *("summary.json", "nodes.csv", "periods.csv", "schedule.csv"),
    *("run.png", "frames.pcap", "netanim.xml", "life.gif", "leader-programs"),
)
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


def check_free(folder: Path, overwrite: bool) -> None:
    if (folder / "campaign.json").exists():
        raise InputError(f"{folder} holds a campaign. Choose another folder for a single run.")
    taken = [name for name in RESULT_FILES if (folder / name).exists()]
    if taken and not overwrite:
        raise InputError(
            f"{folder} already holds results ({taken[0]}). Choose another folder, or allow "
            "overwriting with --overwrite (in Python, overwrite=True)."
        )


@contextmanager
def staged(folder: Path, overwrite: bool) -> Iterator[Path]:
    """A scratch folder, whose files replace the folder's results only once all are written."""
    check_free(folder, overwrite)
    is_new = not folder.exists()
    make_folder(folder)
    stage = Path(tempfile.mkdtemp(prefix=".partial-", dir=folder))
    try:
        yield stage
        try:
            check_free(folder, overwrite)
        except InputError:
            kept = stage.rename(folder / stage.name.replace(".partial", "run"))
            raise InputError(
                f"Other results appeared in {folder}, so these are in {kept}."
            ) from None
        for name in RESULT_FILES:  # Into the stage's own bin, so that none outlives its run
            if (folder / name).exists():
                (stage / ".old").mkdir(exist_ok=True)
                (folder / name).rename(stage / ".old" / name)
        # The summary goes last: a folder that has one is complete.
        for path in sorted(stage.glob("[!.]*"), key=lambda path: path.name == "summary.json"):
            path.replace(folder / path.name)
    finally:
        shutil.rmtree(stage, ignore_errors=True)
        if is_new and not any(folder.iterdir()):
            folder.rmdir()


def read_json(path: Path, newest_version: int) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
        version = int(content["format_version"])
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged, or was not written by ns3-peco.") from None
    if version > newest_version:
        raise InputError(f"{path} has format {version}, from a later ns3-peco. Upgrade to read it.")
    return dict(content)
