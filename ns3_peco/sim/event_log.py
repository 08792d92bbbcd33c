"""Writing events.csv as the simulation runs.

C++ gathers statuses and frames (models/observe/event-log.h). They are fetched before any row from
Python is added, so that all are in the order in which they happened.
"""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import IO

from ns3_peco.errors import InputError
from ns3_peco.results.event_file import HEADER, EventFile, cell
from ns3_peco.sim.event_request import EventRequest
from ns3_peco.sim.frame_text import FrameReader
from ns3_peco.sim.native import native_event_log
from ns3_peco.sim.node import EventWriter, SimNode
from ns3_peco.sim.reporting import Reporting
from ns3_peco.sim.runtime import runtime

_MOST_WAITING_ROWS = 5000
_NANOSECONDS = 10**9


class EventLog(EventWriter):
    def __init__(self, request: EventRequest) -> None:
        self._runtime, self._request = runtime(), request
        self.file = EventFile.temporary() if request.path is None else EventFile(request.path)
        token = self._runtime.register(lambda *_: self.flush())
        self._native = native_event_log().Create(token)
        self._nodes: dict[int, SimNode] = {}
        self._reader = FrameReader(self._nodes, None)
        self._cells_of = lru_cache(maxsize=1024)(self._read_frame)  # A frame has many receivers
        self._period = 0
        self._rows: list[str] = []
        self._bytes_of_results = len(HEADER)  # Up to the end of the last period that they hold
        self._runtime.flushes.append(self.flush)

    def start(self, nodes: Sequence[SimNode], reporting: Reporting | None) -> None:
        self._request.check_nodes({node.id: node for node in nodes})
        self._reader = FrameReader(self._nodes, reporting)
        self.watch(nodes)
        with self._open("xb") as file:
            file.write(HEADER.encode())
        self._begin_period(1)

    def watch(self, nodes: Sequence[SimNode]) -> None:
        if taken := [node.id for node in nodes if node.event_log]:
            raise InputError(f"Two Recorders ask for the events of node {taken[0]}.")
        for node in nodes:
            self._nodes[node.id], node.event_log = node, self
            is_shown = self._request.shows_node(node.id)
            self._native.Watch(node.id, is_shown)
            node.is_logging = is_shown and self._request.shows_period(self._period)

    def end_period(self, is_in_results: bool) -> None:
        self.flush()
        if is_in_results:
            self._bytes_of_results = self.file.path.stat().st_size
        self._begin_period(self._period + 1)

    def end_with_network(self) -> None:
        """Periods in which no sensor took part are not in the results, so only their deaths stay."""
        self._show(False)
        with self._open("r+b") as file, tempfile.TemporaryFile() as kept:
            file.seek(self._bytes_of_results)
            kept.writelines(row for row in _whole_rows(file) if _is_of_a_death(row))
            kept.seek(0)
            file.seek(self._bytes_of_results)
            shutil.copyfileobj(kept, file)
            file.truncate()

    def write(self, node: int, event: str, text: str, peer: int | None) -> None:
        self._add_now(node, event, peer, f",,,,{cell(text)}")

    def write_unsent(self, node: int, payload: bytes, to: int | None, reason: str) -> None:
        frame = self._reader.read(node, "protocol", payload)
        self._add_now(
            node, "unsent", to, f",{cell(frame.kind)},{len(payload)},{reason},{cell(frame.text)}"
        )

    def _add_now(self, node: int, event: str, peer: int | None, last_cells: str) -> None:
        self._fetch()
        start = self._start_row(self._runtime.direct.NowNs(), node, event)
        self._rows.append(f"{start},{'' if peer is None else peer},{last_cells}\n")
        if len(self._rows) > _MOST_WAITING_ROWS:
            self.flush()

    def flush(self) -> None:
        self._fetch()
        rows, self._rows = self._rows, []
        if rows:
            with self._open("ab") as file:
                file.write("".join(rows).encode())

    def _begin_period(self, period: int) -> None:
        self._period = period
        self._show(self._request.shows_period(period))

    def _show(self, is_shown: bool) -> None:
        self._native.BeginPeriod(is_shown)
        for node in self._nodes.values():
            node.is_logging = is_shown and self._request.shows_node(node.id)

    def _fetch(self) -> None:
        for line in str(self._native.TakeLines()).splitlines():
            time_ns, node, event, peer, frame, size, reason, about = line.split("\t")
            kind, text = self._cells_of(about) if size else ("", about)
            start = self._start_row(int(time_ns), node, event)
            self._rows.append(f"{start},{peer},{frame},{kind},{size},{reason},{text}\n")

    def _read_frame(self, about: str) -> tuple[str, str]:
        sender, owner, fragment, fragments, payload = about.split(",")
        kind, text = self._reader.read(int(sender), owner, bytes.fromhex(payload))
        if int(fragments):
            text += f", fragment {fragment} of {fragments}"
        return cell(kind), cell(text)

    def _start_row(self, time_ns: int, node: int | str, event: str) -> str:
        seconds, rest_ns = divmod(time_ns, _NANOSECONDS)
        return f"{seconds}.{rest_ns:09},{self._period},{node},{event}"

    @contextmanager
    def _open(self, mode: str) -> Iterator[IO[bytes]]:
        try:
            with open(self.file.path, mode) as file:
                yield file
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", error)
            raise InputError(f"Cannot write {self.file.path}: {reason}.") from None


def _whole_rows(file: IO[bytes]) -> Iterator[bytes]:
    """A row goes on over the end of a line while a quotation is open."""
    row = b""
    for line in file:
        row += line
        if row.count(b'"') % 2 == 0:
            yield row
            row = b""


def _is_of_a_death(row: bytes) -> bool:
    _time, _period, _node, event, rest = row.split(b",", 4)
    return event == b"death" or (event == b"status" and rest.endswith(b",dead\n"))
