"""The recorder, which alone sees the whole network."""

from collections import Counter
from collections.abc import Callable, Iterator
from numbers import Real
from typing import Any

import numpy as np

from ns3_peco.errors import InputError, warn
from ns3_peco.metrics.history import History, Prospect
from ns3_peco.metrics.samples import SAMPLE_COLUMNS, Network
from ns3_peco.readers.source import listed
from ns3_peco.results.result import Result
from ns3_peco.sim import script_checks
from ns3_peco.sim.event_log import EventLog
from ns3_peco.sim.event_request import Events, Numbers, event_request
from ns3_peco.sim.hooks import as_container, node_ids
from ns3_peco.sim.membership import Role
from ns3_peco.sim.node import SimNode
from ns3_peco.sim.reporting import Reporting
from ns3_peco.sim.roster import Roster
from ns3_peco.sim.runtime import runtime
from ns3_peco.sim.tracking import Tracker
from ns3_peco.sim.write_up import write_up

_SAME_APPLICATIONS = (
    "Give a Recorder the same applications as the RoutingHelper, without the sink's."
)


class Recorder:
    """Measures the applications in a container. Make it before Simulator.Run().

    With `stop_when_dead`, it stops the simulation once no node can take part, which a stock
    BasicEnergySource would otherwise keep going for ever. Moving nodes are located about every
    `position_step_s`, by default 360 times a period. `on_period` is given each period's row.

    It finds a routing's sink by itself. Name any other base station as `sink`, and its frames count.

    Applications may start a whole number of periods after the first. `add` takes those that are
    installed during the run.

    `events`, `event_periods` and `event_nodes` ask for an event log, as they do of `run`.
    """

    def __init__(
        self,
        apps: Any,
        *,
        sink: Any = None,
        stop_when_dead: bool = True,
        position_step_s: float | None = None,
        on_period: Callable[[dict[str, Any]], object] | None = None,
        events: Events = None,
        event_periods: Numbers = None,
        event_nodes: Numbers = None,
    ) -> None:
        self._runtime = runtime()
        self._sink: SimNode | None = None
        self._nodes: list[SimNode] = []  # The roster's, and any that are about to join it
        self._nodes += self._unstarted(apps, "The Recorder must be made")
        step_s = position_step_s
        if step_s is not None and not (isinstance(step_s, Real) and 0.001 <= step_s <= 1e9):
            raise InputError(f"position_step_s must be 0.001 seconds or more, not {step_s!r}.")
        if sink is not None:
            self._sink = self._find_sink(sink)
        self._reporting = self._find_reporting()
        self._stop_when_dead, self._step_s, self._on_period = stop_when_dead, step_s, on_period
        request = event_request(events, event_periods, event_nodes)
        self._log = EventLog(request) if request else None
        self._probe = self._runtime.native.NetworkProbe()
        self._sink_probe = self._runtime.native.NetworkProbe()  # Of a sink, only the frames count
        self._roster: Roster | None = None
        self._history: History | None = None
        self._tracker: Tracker | None = None
        self._has_heights = False
        self._remarks: dict[str, None] = {}  # Each once, in order
        self._counted = Counter[str]()
        self._installed_earlier = set(self._runtime.nodes)
        for node in self._nodes:
            node.take_role(Role.SENSOR)
        if self._sink:
            self._sink.take_role(Role.SINK)
        self._runtime.recording.add(self)
        # Attributes and start times may still change until the simulation runs.
        self._runtime.schedule_ns(0, self._await_start)

    def add(self, apps: Any) -> None:
        """Measures these applications too. Call it before they start, as right after Install.

        In the periods before their first, they have the status `waiting`.
        """
        if self._runtime.nodes.get(self._nodes[0].id) is not self._nodes[0]:
            raise InputError("This Recorder's simulation has been destroyed. Make a new one.")
        nodes = self._unstarted(apps, "Recorder.add must be called")
        for node in nodes:
            node.take_role(Role.SENSOR)
        self._nodes += nodes
        if self._history:  # Their start is settled once ns-3 has initialised them
            self._runtime.schedule_ns(0, lambda: self._take_in(nodes))

    def result(self) -> Result:
        """The whole periods so far. It can be called after Simulator.Destroy() too."""
        if self._roster is None or self._history is None or self._tracker is None:
            raise InputError(
                "There is no result yet: call Simulator.Run(), until the applications have started."
            )
        if self._log:
            self._log.flush()
        return write_up(
            self._history,
            self._roster.teams,
            self._reporting,
            self._tracker.step_s,
            all(own.radioOnWhenActive for own in self._roster.facts),
            [*self._remarks, *self._late_remarks(self._history)],
            self._log.file if self._log else None,
        )

    def _late_remarks(self, history: History) -> Iterator[str]:
        if self._has_heights or history.has_heights:
            yield (
                "The nodes are at different heights. Every radio measure uses true distances, but "
                "coverage is measured in the plane, and protocols know only x and y."
            )
        networks = {node.network for node in self._nodes}
        if len(networks) > len({network.protocol for network in networks}):
            yield (
                "Some of these sensors run one protocol with unequal Fields, and so are separate "
                "networks, which do not read each other's frames."
            )
        unmeasured = sorted(
            node
            for network in networks
            for node, role in network.roles.items()
            if role is None and node not in self._installed_earlier
        )
        if unmeasured:
            yield (
                "Warning: These nodes joined the network after the Recorder was made, and were not "
                f"measured: {listed(list(map(str, unmeasured)))}. Give them to Recorder.add."
            )

    def _unstarted(self, apps: Any, demand: str) -> list[SimNode]:
        nodes = [self._runtime.nodes[node] for node in node_ids(apps)]
        if any(node.period for node in nodes):
            raise InputError(f"{demand} before its applications start.")
        if len(set(nodes)) < len(nodes):
            raise InputError("The container holds an application twice.")
        if known := {*self._nodes, self._sink}.intersection(nodes):
            raise InputError(f"The Recorder has node {min(n.id for n in known if n)} already.")
        return nodes

    def _find_sink(self, sink: Any) -> SimNode:
        nodes = as_container(sink)
        node = self._runtime.nodes.get(nodes.Get(0).GetId()) if nodes.GetN() == 1 else None
        if node is None or node in self._nodes:
            raise InputError("sink must be one node that runs a protocol, and is not among apps.")
        return node

    def _find_reporting(self) -> Reporting | None:
        own = set(self._nodes)
        for reporting in self._runtime.reportings:
            if own == set(reporting.sensors):
                found: Reporting = reporting
                return found
            if not own.isdisjoint(reporting.sensors):
                raise InputError(_SAME_APPLICATIONS)
        return None

    def _await_start(self) -> None:
        # Each sample is a nanosecond early, so that it comes before the next period and a Stop.
        start_ns = Roster(self._nodes).timetable.start_ns
        if (delay_ns := start_ns - self._runtime.direct.NowNs()) > 0:
            self._runtime.schedule_ns(delay_ns - 1, self._begin)
        else:
            self._begin()

    def _begin(self) -> None:
        self._reporting = self._find_reporting()  # It may have been installed since
        if self._reporting:
            self._sink = self._reporting.sink
        if self._sink:
            self._sink_probe.Watch(self._sink.id)
        roster = self._roster = Roster(self._nodes)
        start_ns = roster.timetable.start_ns
        if start_ns < self._runtime.direct.NowNs():
            raise InputError("A Recorder must have its applications before they start.")
        network = self._watch(roster, self._nodes)
        self._tracker = Tracker(self._probe, network, start_ns, self._step_s)
        self._check(roster, len(self._nodes), self._tracker.is_following)
        if self._log:
            self._log.start(
                [*self._nodes, self._sink] if self._sink else self._nodes, self._reporting
            )
        self._history = History(network, start_ns, self._sample())
        self._plan_closing(self._history)

    def _take_in(self, nodes: list[SimNode]) -> None:
        roster, history, tracker = self._roster, self._history, self._tracker
        assert roster and history and tracker
        self._find_reporting()
        roster.add(nodes)
        now_ns = self._runtime.direct.NowNs()
        if min(own.startNs for own in roster.facts[-len(nodes) :]) < now_ns:
            raise InputError("A Recorder must have its applications before they start.")
        network = self._watch(roster, nodes)
        tracker.take_in(network)
        self._check(roster, len(nodes), tracker.is_following)
        if self._log:
            self._log.watch(nodes)
        history.take_in(network, self._sample())
        self._runtime.recording.add(self)
        if history.prospect == Prospect.OVER:  # Nothing has happened since the last sensor's end
            history.prospect = Prospect.GOING
            while history.next_end_ns - 1 <= now_ns:
                self._record_period(history, tracker)
            tracker.plan_next_sample()
            self._plan_closing(history)

    def _watch(self, roster: Roster, newcomers: list[SimNode]) -> Network:
        for node in newcomers:
            self._probe.Watch(node.id)
        return roster.network(not self._reporting or self._reporting.facts.keeps_to_range)

    def _check(self, roster: Roster, newcomers: int, moves: bool) -> None:
        nodes, facts = roster.nodes[-newcomers:], roster.facts[-newcomers:]
        remarks = (str(self._runtime.simulation.ListRemarks(n.id)).splitlines() for n in nodes)
        self._remarks |= dict.fromkeys(sorted(set[str]().union(*remarks)))
        if self._runtime.is_checked:  # A scenario has given its warnings already
            return
        self._has_heights = script_checks.has_heights(roster, self._sink)
        for warning in (
            *script_checks.warnings_about(roster, self._reporting, self._sink, moves),
            *script_checks.poor_nodes(nodes, facts),
        ):
            if f"Warning: {warning}" not in self._remarks:
                self._remarks[f"Warning: {warning}"] = None
                warn(warning)

    def _sample(self) -> np.ndarray:
        assert self._roster
        sensors = len(self._roster.nodes)
        sample = np.empty((sensors + bool(self._sink), SAMPLE_COLUMNS))
        self._probe.Sample(sample.ravel())
        if self._sink:
            self._sink_probe.Sample(sample[sensors])
        return sample

    def _plan_closing(self, history: History) -> None:
        delay_ns = history.next_end_ns - 1 - self._runtime.direct.NowNs()
        self._runtime.schedule_ns(delay_ns, self._close_period)

    def _close_period(self) -> None:
        history, tracker = self._history, self._tracker
        assert history and tracker
        if self._reporting and len(self._reporting.sensors) != len(self._nodes):
            raise InputError(f"{_SAME_APPLICATIONS} Recorder.add takes later ones.")
        row = self._record_period(history, tracker)
        if history.prospect != Prospect.OVER:
            tracker.plan_next_sample()
            self._plan_closing(history)
        if history.prospect == Prospect.GOING:
            if self._on_period:
                self._on_period(dict(row))
            self._runtime.recording.add(self)
        else:
            self._runtime.recording.discard(self)
            stops = self._stop_when_dead and not self._runtime.recording
            if stops:
                self._runtime.simulation.Stop()
            if self._log and (stops or history.prospect == Prospect.OVER):
                self._log.end_with_network()

    def _record_period(self, history: History, tracker: Tracker) -> dict[str, Any]:
        sample = self._sample()
        changes = np.empty((self._probe.CountChanges(), 3), np.int64)
        if len(changes):
            self._probe.TakeChanges(changes.ravel())
        delivery = self._reporting.delivery_in(history.next_period) if self._reporting else None
        row = history.add_period(sample, changes, self._take_counts(), delivery, tracker.take())
        if self._log:
            self._log.end_period(is_in_results=history.prospect == Prospect.GOING)
        return row

    def _take_counts(self) -> Counter[str]:
        """Since the last call. Other recorders may watch the same nodes."""
        totals, own = Counter[str](), {node.id for node in self._nodes}
        for (node, event), count in self._runtime.counts.items():
            if node in own:
                totals[event] += count
        counts, self._counted = totals - self._counted, totals
        return counts
