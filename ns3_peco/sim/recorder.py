"""The recorder, which alone sees the whole network."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ns3_peco.errors import InputError
from ns3_peco.results.history import SAMPLE_COLUMNS, Delivery, History, Network
from ns3_peco.results.result import Result
from ns3_peco.scenario.parts import POWERS
from ns3_peco.sim.hooks import node_ids
from ns3_peco.sim.runtime import runtime
from ns3_peco.sim.versions import versions


class Recorder:
    """Measures the applications in a container. Make it before Simulator.Run().

    With `stop_when_dead`, it stops the simulation once no node can take part, which a stock
    BasicEnergySource would otherwise keep going for ever.
    """

    def __init__(self, apps: Any, *, stop_when_dead: bool = True) -> None:
        self._runtime = runtime()
        self._ids = node_ids(apps)
        self._nodes = [self._runtime.nodes[node] for node in self._ids]
        if any(node.period for node in self._nodes):
            raise InputError("The Recorder must be made before its applications start.")
        self._stop_when_dead = stop_when_dead
        self._probe = self._runtime.native.Probe()
        for node in self._ids:
            self._probe.Watch(node)
        self._history: History | None = None
        # Both are for `run`. The second is the sink's id, and the source of each period's delivery.
        self._after_period: Callable[[dict[str, Any]], None] | None = None
        self._sink: tuple[int, Callable[[], Delivery]] | None = None
        # Attributes and start times may still change until the simulation runs.
        self._runtime.schedule_ns(0, self._begin)

    def result(self) -> Result:
        """The whole periods so far. It can be called after Simulator.Destroy() too."""
        if self._history is None:
            raise InputError("There is no result yet: call Simulator.Run() first.")
        node = self._nodes[0]
        settings = {
            "protocol": node.protocol_class.__name__,
            "options": node.settings.model_dump(mode="json"),
            **self._history.network.settings(),
        }
        return self._history.result(settings, versions(getattr(node.settings, "solver", None)))

    def _begin(self) -> None:
        facts = [self._runtime.native.node.Describe(node) for node in self._ids]
        first = facts[0]
        if len({(f.startS, f.periodS, f.decisionS) for f in facts}) > 1:
            raise InputError(
                "One Recorder's applications must share their start time, Period and DecisionTime."
            )
        if self._sink:
            self._probe.Watch(self._sink[0])
        field = self._nodes[0].field
        nodes = pd.DataFrame(
            {
                "node": self._ids,
                "label": [str(node) for node in self._ids],
                "x_m": [f.x for f in facts],
                "y_m": [f.y for f in facts],
                "subregion": [field.subregion_of(f.x, f.y) for f in facts],
                "sensing_range_m": [f.sensingRangeM for f in facts],
            }
        )
        powers = [(f.listeningMw, f.computationMw, f.activeMw, f.sleepMw) for f in facts]
        if len(set(powers)) > 1:
            nodes[list(POWERS)] = powers
        network = Network(nodes, field, first.communicationRangeM, first.periodS, first.decisionS)
        start_ns = round(first.startS * 1e9)
        self._history = History(
            network, self._runtime.simulation.NowNs() + start_ns, self._sample()
        )
        # A nanosecond early, so that it comes before the next period and a Stop at the same time.
        self._runtime.schedule_ns(start_ns + self._history.period_ns - 1, self._close_period)

    def _sample(self) -> np.ndarray:
        sample = np.empty((len(self._ids) + bool(self._sink), SAMPLE_COLUMNS))
        self._probe.Sample(sample.ravel())
        return sample

    def _close_period(self) -> None:
        assert self._history is not None
        changes = np.empty((self._probe.CountChanges(), 3), np.int64)
        if len(changes):
            self._probe.TakeChanges(changes.ravel())
        delivery = self._sink[1]() if self._sink else None
        row = self._history.add_period(self._sample(), changes, self._take_counts(), delivery)
        if row is not None:
            self._runtime.schedule_ns(self._history.period_ns, self._close_period)
            if self._after_period:
                self._after_period(row)
        elif self._stop_when_dead:
            self._runtime.simulation.Stop()

    def _take_counts(self) -> Counter[str]:
        counts, own = Counter[str](), set(self._ids)
        for node, event in [key for key in self._runtime.counts if key[0] in own]:
            counts[event] += self._runtime.counts.pop((node, event))
        return counts
