"""The paper's metrics, period by period, from what the recorder saw."""

from collections import Counter
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ns3_peco.coverage.field import Bools, Disk, Field, Floats, Ints
from ns3_peco.coverage.graph import connected_parts
from ns3_peco.coverage.grid import Grid
from ns3_peco.protocols.base import Status
from ns3_peco.results.result import ACCOUNTS, Result
from ns3_peco.results.summary import summarise

# The columns of peco::Probe's sample.
_PERIOD, _LEADER, _ENERGY = range(3)
_SPENT, _FRAMES = slice(3, 9), slice(9, 13)
SAMPLE_COLUMNS = 13

FRAME_COLUMNS = ("frames_sent", "frames_received", "frames_lost", "frames_abandoned")
EVENTS = (
    *("solved_program", "reused_cover", "solver_limited", "solver_fallback"),
    *("no_verdict", "second_verdict", "failure"),
)
_SCHEDULE_STATUSES = np.array(["sleep", "active", "dead"], dtype=object)


class Network(NamedTuple):
    nodes: pd.DataFrame
    field: Field
    comm_range_m: float
    period_s: float
    decision_s: float

    def settings(self) -> dict[str, Any]:
        return {
            "nodes": len(self.nodes),
            "field": str(self.field),
            "subregions": "{}x{}".format(*self.field.subregions or (1, 1)),
            "grid_step_m": self.field.grid_step,
            "comm_range_m": self.comm_range_m,
            "period_s": self.period_s,
            "decision_s": self.decision_s,
        }


@dataclass
class Delivery:
    """One period's reports. Hops and delay are sums over those delivered."""

    heard_from: Bools
    sent: int = 0
    delivered: int = 0
    hops: int = 0
    delay_s: float = 0.0


class History:
    """Samples have a row a sensor, and then one for a sink, of which only the frames count."""

    def __init__(self, network: Network, start_ns: int, first_sample: Floats) -> None:
        self.network = network
        self.period_ns = round(network.period_s * 1e9)
        self._start_ns = start_ns
        nodes = network.nodes
        self._count = len(nodes)
        self._ids = nodes["node"].to_numpy()
        self._places = nodes[["x_m", "y_m"]].to_numpy()
        self._subregions = nodes["subregion"].to_numpy()
        disks = [Disk(*row) for row in nodes[["x_m", "y_m", "sensing_range_m"]].to_numpy().tolist()]
        self._grid = Grid(network.field, disks)

        self._first = self._last = first_sample
        self._status = np.full(self._count, int(Status.LISTENING))
        self._rows: list[dict[str, Any]] = []
        self._schedule: list[tuple[np.ndarray, ...]] = []
        self._connected: tuple[bytes, bool] = b"", False
        self._died_out = False

    def add_period(
        self, sample: Floats, changes: Ints, counts: Counter[str], delivery: Delivery | None
    ) -> dict[str, Any] | None:
        """The new row, or None if no node took part. A change is a time, a sensor and a status."""
        period, count = len(self._rows) + 1, self._count
        took_part = sample[:count, _PERIOD] == period
        if not took_part.any():
            self._died_out = True
            return None
        end_ns = self._start_ns + period * self.period_ns
        sensing_ns = self.period_ns - round(self.network.decision_s * 1e9)
        changes = changes[changes[:, 1] < count]
        early = changes[:, 0] <= end_ns - sensing_ns
        self._apply(changes[early])
        active, dead = self._status == Status.ACTIVE, self._status == Status.DEAD
        coverage, at_end = self._coverage(active, changes[~early], end_ns, sensing_ns)
        self._apply(changes[~early])

        leaders = np.where(took_part, sample[:count, _LEADER], -1).astype(np.int32)
        added = sample - self._last
        spent = added[:count, _SPENT].sum(axis=0).tolist()
        row = {
            "period": period,
            "coverage_pct": coverage,
            "active_pct": 100 * int(active.sum()) / count,
            "alive_pct": 100 * int((~dead).sum()) / count,
            "energy_j": -float(added[:count, _ENERGY].sum()) + 0.0,
            **dict(zip(ACCOUNTS, spent, strict=True)),
            **dict(zip(FRAME_COLUMNS, map(int, added[:, _FRAMES].sum(axis=0)), strict=True)),
            "end_coverage_pct": at_end,
            "connected": self._is_connected(active)
            and self._is_connected(self._status == Status.ACTIVE),
            **self._agreement(leaders),
            **{f"{event}_count": counts[event] for event in (*EVENTS, *sorted(counts))},
        }
        if delivery is not None:
            row |= self._delivery_columns(delivery, row["reporting_j"])
        self._rows.append(row)
        code = (active + 2 * dead).astype(np.int8)
        self._schedule.append((code, leaders, sample[:count, _ENERGY].copy()))
        self._last = sample
        return row

    def result(self, settings: dict[str, Any], versions: dict[str, str]) -> Result:
        count = self._count
        nodes = self.network.nodes.copy()
        nodes.insert(5, "initial_energy_j", self._first[:count, _ENERGY])
        nodes.insert(6, "final_energy_j", self._last[:count, _ENERGY])
        nodes[list(ACCOUNTS)] = self._last[:count, _SPENT]
        periods = self._periods_table()
        summary = summarise(periods, self._died_out) | {"scenario": settings, "versions": versions}
        return Result(summary, nodes, periods, self._schedule_table())

    def _periods_table(self) -> pd.DataFrame:
        if not self._rows:
            shares = ["coverage_pct", "active_pct", "alive_pct", "energy_j", *ACCOUNTS]
            return pd.DataFrame(
                columns=["period", *shares, *FRAME_COLUMNS, "connected"], dtype=float
            )
        periods = pd.DataFrame(self._rows)
        events = [name for name in periods if name.endswith("_count")]
        periods[events] = periods[events].fillna(0).astype(int)
        return periods

    def _schedule_table(self) -> pd.DataFrame:
        empty = (np.empty(0, np.int8), np.empty(0, np.int32), np.empty(0))
        code, leader, energy = map(np.concatenate, zip(empty, *self._schedule, strict=True))
        node = np.tile(self._ids, len(self._rows))
        return pd.DataFrame(
            {
                "period": np.repeat(np.arange(1, len(self._rows) + 1), self._count),
                "node": node,
                "status": _SCHEDULE_STATUSES[code],
                "led": leader == node,
                "leader": pd.arrays.IntegerArray(leader.astype(np.int64), leader < 0),
                "energy_left_j": energy,
            }
        )

    def _apply(self, changes: Ints) -> None:
        latest = dict(changes[:, 1:].tolist())
        self._status[list(latest)] = list(latest.values())

    def _coverage(
        self, active: Bools, deaths: Ints, end_ns: int, length_ns: int
    ) -> tuple[float, float]:
        """The mean over the sensing phase, and what is left at its end."""
        depth = self._grid.depth(active)
        covered = int(np.count_nonzero(depth))
        point_ns = covered * length_ns
        for time_ns, sensor, _ in deaths[active[deaths[:, 1]]].tolist():
            points = self._grid.points_of[sensor]
            depth[points] -= 1
            lost = int(np.count_nonzero(depth[points] == 0))
            covered -= lost
            point_ns -= lost * (end_ns - time_ns)
        size = self._grid.size
        return 100 * point_ns / (length_ns * size), 100 * covered / size

    def _is_connected(self, active: Bools) -> bool:
        if active.tobytes() != self._connected[0]:
            whole = (
                active.any()
                and not connected_parts(self._places[active], self.network.comm_range_m).any()
            )
            self._connected = active.tobytes(), bool(whole)
        return self._connected[1]

    def _agreement(self, leaders: np.ndarray) -> dict[str, int]:
        """A subregion agrees if each of its connected parts follows one leader."""
        voted = leaders >= 0
        choices = set(zip(self._subregions[voted].tolist(), leaders[voted].tolist(), strict=True))
        leaders_in = Counter(subregion for subregion, _ in choices)
        split = 0
        for subregion in (s for s, number in leaders_in.items() if number > 1):
            members = voted & (self._subregions == subregion)
            parts = connected_parts(self._places[members], self.network.comm_range_m)
            split += len(set(zip(parts, leaders[members], strict=True))) > parts.max() + 1
        return {
            "subregions_electing": len(leaders_in),
            "subregions_agreed": len(leaders_in) - int(split),
        }

    def _delivery_columns(self, delivery: Delivery, reporting_j: float) -> dict[str, float]:
        def each(total: float, number: int) -> float:
            return total / number if number else np.nan

        return {
            "reports_sent": delivery.sent,
            "reports_delivered": delivery.delivered,
            "delivery_pct": each(100 * delivery.delivered, delivery.sent),
            "delay_s": each(delivery.delay_s, delivery.delivered),
            "hops": each(delivery.hops, delivery.delivered),
            "energy_per_report_j": each(reporting_j, delivery.delivered),
            "delivered_coverage_pct": self._grid.coverage_pct(delivery.heard_from),
        }
