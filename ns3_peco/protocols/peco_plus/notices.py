"""Notices: each leader's present cover, flooded among the leaders and gateways nearby."""

import struct
from typing import NamedTuple

from ns3_peco.coverage.field import Disk, Field
from ns3_peco.node.node import MAX_PAYLOAD, Node
from ns3_peco.node.round import messages

FLOOD_S = 0.5
_RELAY_SPREAD_S = 0.06
_ENOUGH_COPIES = 3  # A node that hears this many before its own turn keeps quiet

_HEADER = struct.Struct("<HBB")  # Subregion, turn and side, number of sensors
_OPENING = struct.Struct("<Be")  # Only in turn 0: price step, energy
_SENSOR = struct.Struct("<BBe")  # x and y in 255ths of the subregion, and range in subregion widths
MOST_SENSORS = (MAX_PAYLOAD - 1 - _HEADER.size - _OPENING.size) // _SENSOR.size
_LARGEST_HALF_FLOAT = 65504


class Opening(NamedTuple):
    price_step: int
    energy: float  # The active periods that the subregion's sensors have left between them


# The subregion, and the half that its leader is in: one that has fallen apart has two leaders.
Source = tuple[int, int]


class NoticeBoard:
    """What one node has been told in one period."""

    def __init__(self, node: Node, cells: Field, subregion: int, horizon: int) -> None:
        self._node = node
        self._cells = cells
        self._columns = (cells.subregions or (1, 1))[0]
        self._place = divmod(subregion, self._columns)
        self._horizon = horizon
        self._own = subregion, int(node.x > cells.subregion(subregion).centre[0])
        self._turns: dict[Source, int] = {}
        self._outbox: dict[Source, tuple[bytes, int]] = {}  # With the copies overheard
        self.covers: dict[Source, bytes] = {}
        self.openings: dict[Source, Opening] = {}

    def others(self) -> dict[Source, bytes]:
        return {source: cover for source, cover in self.covers.items() if source != self._own}

    def post(self, turn: int, disks: list[Disk], opening: Opening | None = None) -> None:
        """Announces this leader's cover, unless it is as already announced."""
        subregion, side = self._own
        area = self._cells.subregion(subregion)
        # A notice has no way to place a sensor that has left the field.
        disks = [disk for disk in disks if area.contains(disk.x, disk.y)]
        cover = b"".join(_pack_disk(disk, area) for disk in disks[:MOST_SENSORS])
        if opening is None and cover == self.covers.get(self._own):
            return
        notice = _HEADER.pack(subregion, 2 * turn + side, len(cover) // _SENSOR.size)
        if opening is not None:
            notice += _OPENING.pack(opening.price_step, min(opening.energy, _LARGEST_HALF_FLOAT))
        self._read(notice + cover, 0)
        # Once more, in case the first copy reaches nobody.
        self._node.set_timer(FLOOD_S / 2, lambda: self._repeat(notice + cover))

    def receive(self, payload: bytes) -> None:
        offset, new_bytes = 1, 0
        while offset < len(payload):
            end, is_new = self._read(payload, offset)
            new_bytes += (end - offset) * is_new
            offset = end
        self._node.accept_only(8 * new_bytes)

    def _read(self, data: bytes, start: int) -> tuple[int, bool]:
        """Where the notice ends, and whether it was news."""
        subregion, turn_and_side, sensors = _HEADER.unpack_from(data, start)
        turn, source = turn_and_side >> 1, (subregion, turn_and_side & 1)
        cover_start = start + _HEADER.size + (0 if turn else _OPENING.size)
        end = cover_start + sensors * _SENSOR.size
        known = self._turns.get(source, -1)
        if turn == known:
            notice, copies = self._outbox.get(source, (b"", 0))
            self._outbox[source] = notice, copies + 1
        if turn <= known or not self._is_within_horizon(subregion):
            return end, False
        self._turns[source] = turn
        self.covers[source] = data[cover_start:end]
        if not turn:
            self.openings[source] = Opening(*_OPENING.unpack_from(data, start + _HEADER.size))
        if not any(notice for notice, _ in self._outbox.values()):
            self._node.set_timer(self._node.random() * _RELAY_SPREAD_S, self._flush)
        self._outbox[source] = data[start:end], 0
        return end, True

    def _is_within_horizon(self, subregion: int) -> bool:
        row, column = divmod(subregion, self._columns)
        return max(abs(row - self._place[0]), abs(column - self._place[1])) <= self._horizon

    def _flush(self) -> None:
        waiting, self._outbox = (
            self._outbox,
            {s: (b"", copies) for s, (_, copies) in self._outbox.items()},
        )
        payload = kind = bytes([messages.NOTICE])
        for notice in (notice for notice, copies in waiting.values() if copies < _ENOUGH_COPIES):
            if len(payload) + len(notice) > MAX_PAYLOAD:
                self._node.send(payload)
                payload = kind
            payload += notice
        if payload != kind:
            self._node.send(payload)

    def _repeat(self, notice: bytes) -> None:
        if not self._outbox[self._own][1]:
            self._node.send(bytes([messages.NOTICE]) + notice)


def _pack_disk(disk: Disk, area: Field) -> bytes:
    x, y = (disk.x - area.x) / area.width, (disk.y - area.y) / area.height
    steps = (min(255, max(0, round(255 * share))) for share in (x, y))
    return _SENSOR.pack(*steps, min(disk.radius / area.width, _LARGEST_HALF_FLOAT))


def unpack_disks(cover: bytes, area: Field) -> list[Disk]:
    return [
        Disk(area.x + x / 255 * area.width, area.y + y / 255 * area.height, radius * area.width)
        for x, y, radius in _SENSOR.iter_unpack(cover)
    ]
