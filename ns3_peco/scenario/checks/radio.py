"""The link, its channel and the routing over it."""

from ns3_peco.errors import InputError
from ns3_peco.node.declared import as_sentences
from ns3_peco.node.guards import blaming
from ns3_peco.node.protocol import ProtocolSettings
from ns3_peco.node.timing import check_time_for_relays, check_window, relay_search_s
from ns3_peco.scenario.checks.doubts import needless_relays
from ns3_peco.scenario.derive import (
    is_changed,
    reporting_window,
    setup_of,
)
from ns3_peco.scenario.energy import profile_name
from ns3_peco.scenario.model import ScenarioModel
from ns3_peco.scenario.plug_ins import routing_facts
from ns3_peco.scenario.sink import has_sink


def check_radio(scenario: ScenarioModel) -> None:
    link, channel = scenario.link, scenario.channel
    if link == "ideal" and channel != "disk":
        raise InputError(
            f"The ideal link has no signal strength, so it cannot use the {channel} channel."
        )
    if channel == "disk" and scenario.tx_power_dbm is not None:
        raise InputError(
            "tx_power_dbm has no effect on the disk channel, whose range is comm_range_m. "
            "Set channel to log-distance, shadowing or nakagami."
        )
    for name, channels in (
        ("path_loss_exponent", ("log-distance", "shadowing", "nakagami")),
        ("shadowing_db", ("shadowing", "nakagami")),
        ("nakagami_m", ("nakagami",)),
    ):
        if is_changed(scenario, name) and channel not in channels:
            raise InputError(f"{name} has no effect unless channel is {' or '.join(channels)}.")
    if scenario.obstacle_loss_db and (channel == "disk" or not scenario.obstacles):
        raise InputError(
            "obstacle_loss_db needs obstacles, and a channel with signal strengths: log-distance, "
            "shadowing or nakagami."
        )
    profile = profile_name(scenario.energy)
    if (profile, link) in (("cc2420", "wifi"), ("wifi", "lr-wpan"), ("wifi", "ideal")):
        raise InputError(
            f"The {profile} energy profile is for another kind of radio than the {link} link."
        )


def check_routing(scenario: ScenarioModel, warnings: list[str]) -> None:
    name, routing, window = scenario.routing, routing_facts(scenario), reporting_window(scenario)
    if not (name and routing and window):
        _check_nothing_reports(scenario)
        return
    with blaming(name):
        warnings += as_sentences(routing.check(setup_of(scenario)))
    check_window(window, routing, name, scenario.period_s, scenario.decision_s)


def check_relays(scenario: ScenarioModel, settings: ProtocolSettings, warnings: list[str]) -> None:
    if not (scenario.wake_relays and (routing := routing_facts(scenario))):
        return
    period_s, drift_ppm = scenario.period_s, scenario.clock_drift_ppm
    search_s = relay_search_s(scenario.field, scenario.comm_range_m, period_s, drift_ppm)
    check_time_for_relays(period_s, scenario.decision_s, settings, drift_ppm, search_s)
    warnings += needless_relays(scenario.routing, routing.keeps_to_range)


def _check_nothing_reports(scenario: ScenarioModel) -> None:
    # A position file may place the sink, whether or not this run has one.
    may_place_sink = scenario.positions or has_sink(scenario)
    idle: tuple[str, ...] = ("report_", "routing_", "wake_relays", "control_frames")
    if not may_place_sink:
        idle += ("sink_",)
    for name in ScenarioModel.model_fields:
        if name.startswith(idle) and is_changed(scenario, name):
            raise InputError(f"{name} has no effect without routing, which adds the sink.")
