"""Following sensors that move. Until one does, it schedules nothing."""

import math
from typing import Any

import numpy as np

from ns3_peco import limits
from ns3_peco.coverage.field import Floats
from ns3_peco.errors import InputError
from ns3_peco.metrics.samples import Network, Track
from ns3_peco.sim.runtime import runtime

STEPS_IN_PERIOD = 360


class Tracker:
    def __init__(self, probe: Any, network: Network, start_ns: int, step_s: float | None) -> None:
        self._runtime, self._probe, self._network = runtime(), probe, network
        self._period_start_ns = start_ns
        self._period_ns = round(network.period_s * 1e9)
        sensing_s = network.period_s - network.decision_s
        wanted_s = step_s or network.period_s / STEPS_IN_PERIOD
        self._steps = max(1, math.ceil(sensing_s / wanted_s - 1e-9))
        self.step_s = sensing_s / self._steps
        self._samples: list[Floats] | None = None
        self._offsets_ns = np.empty(0, np.int64)  # Of the samples, from a period's start
        self._on_moving = self._runtime.register(lambda *_: self._start())
        probe.CallWhenMoving(self._on_moving)

    @property
    def is_following(self) -> bool:
        return self._samples is not None

    def take_in(self, network: Network) -> None:
        """The network has more sensors, after those that it had."""
        newcomers = network.places[len(self._network.places) :]
        self._network = network
        if self._samples is None:
            self._probe.CallWhenMoving(self._on_moving)
        else:
            self._check_size()
            self._samples = [np.vstack([places, newcomers]) for places in self._samples]

    def take(self) -> Track | None:
        """Called as a period ends."""
        start_ns = self._period_start_ns
        self._period_start_ns += self._period_ns
        if self._samples is None:
            return None
        while len(self._samples) < len(self._offsets_ns):
            self._samples.append(self._locate())
        track, self._samples = Track(start_ns + self._offsets_ns, np.array(self._samples)), []
        return track

    def plan_next_sample(self) -> None:
        if self._samples is not None and len(self._samples) < len(self._offsets_ns) - 1:
            delay_ns = int(self._offsets_ns[len(self._samples)]) - self._elapsed_ns()
            self._runtime.schedule_ns(max(0, delay_ns), self._sample)

    def _check_size(self) -> None:
        nodes = self._network.nodes
        if len(nodes) * self._steps > limits.PLACES_IN_PERIOD:
            raise InputError(
                f"A position step of {self.step_s:.3g} s gives {len(nodes) * self._steps:,} places "
                f"a period; the limit is {limits.PLACES_IN_PERIOD:,}. Use a longer step."
            )

    def _start(self) -> None:
        if self._samples is not None:  # The probe calls once for each wave of sensors
            return
        self._check_size()
        deadline_ns = round(self._network.decision_s * 1e9)
        middles_ns = deadline_ns + (np.arange(self._steps) + 0.5) * self.step_s * 1e9
        self._offsets_ns = np.array([deadline_ns, *middles_ns, self._period_ns - 1], np.int64)
        passed = int(np.searchsorted(self._offsets_ns, self._elapsed_ns()))
        self._samples = [self._network.places] * passed
        self.plan_next_sample()

    def _elapsed_ns(self) -> int:
        return int(self._runtime.direct.NowNs()) - self._period_start_ns

    def _sample(self) -> None:
        assert self._samples is not None
        self._samples.append(self._locate())
        self.plan_next_sample()

    def _locate(self) -> Floats:
        places = np.empty_like(self._network.places)
        self._probe.Locate(places.ravel())
        return places
