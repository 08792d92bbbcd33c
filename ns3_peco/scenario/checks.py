"""Settings that are each valid, but wrong together."""

import itertools
from collections import Counter

import numpy as np

from ns3_peco import limits
from ns3_peco.coverage.grid import check_size
from ns3_peco.errors import InputError
from ns3_peco.protocols import tree
from ns3_peco.protocols.base import MAX_PAYLOAD, ProtocolSettings
from ns3_peco.scenario.derive import capacity_j, harvests, longest_range, node_numbers, reporting_s
from ns3_peco.scenario.energy import profile_name
from ns3_peco.scenario.model import ScenarioModel

_ZIGBEE_PAYLOAD = 106  # What a frame has left after the network layer's header


def check(scenario: ScenarioModel, settings: ProtocolSettings, warnings: list[str]) -> None:
    check_timing(scenario.period_s, scenario.decision_s, settings)
    _check_network(scenario, warnings)
    _check_mobility(scenario, warnings)
    _check_battery(scenario)
    _check_harvest(scenario)
    _check_radio(scenario)
    _check_routing(scenario)
    _check_failures(scenario)


def check_timing(period_s: float, decision_s: float, settings: ProtocolSettings) -> None:
    if decision_s >= period_s:
        raise InputError(
            f"The decision time ({decision_s:g} s) must be shorter than the period ({period_s:g} s)."
        )
    if decision_s < settings.shortest_decision_s():
        raise InputError(
            f"The decision time ({decision_s:g} s) is too short: with its present settings the "
            f"protocol needs {settings.shortest_decision_s():g} s."
        )


def _check_network(scenario: ScenarioModel, warnings: list[str]) -> None:
    if scenario.energy_min_j > scenario.energy_max_j:
        raise InputError(
            f"energy_min_j ({scenario.energy_min_j:g}) is above energy_max_j ({scenario.energy_max_j:g})."
        )
    if (scenario.periods or 1) * scenario.period_s > limits.SIMULATED_S:
        raise InputError(
            f"periods times period_s is past ns-3's limit of {limits.SIMULATED_S:g} s."
        )
    check_size(scenario.field, [scenario.sensing_range_m] * scenario.nodes)
    longest = longest_range(scenario, scenario.sensing_range_m)
    if scenario.comm_range_m < 2 * longest:
        warnings.append(
            f"The communication range ({scenario.comm_range_m:g} m) is under twice the sensing range "
            f"({longest:g} m). The paper assumes it is not: subregions may split, and coverage "
            "no longer implies connectivity."
        )
    half_diagonal = np.hypot(scenario.field.width, scenario.field.height) / 2
    if scenario.options.get("outside_arcs") == "drop" and longest > half_diagonal:
        warnings.append(
            f"A sensing range of {longest:g} m can put a whole perimeter outside the field. PeCO drops "
            'such arcs, and may then wake nobody; outside_arcs = "keep" avoids that.'
        )
    if scenario.positions:
        _check_positions(scenario, warnings)


def _check_positions(scenario: ScenarioModel, warnings: list[str]) -> None:
    sites, field, given = scenario.positions or (), scenario.field, scenario.model_fields_set
    x, y = np.array([(site.x_m, site.y_m) for site in sites]).T
    span = max(np.ptp(x), np.ptp(y))
    on_the_globe = max(np.abs(x).max(), np.abs(y).max()) <= 180
    if on_the_globe and 0 < span < min(1, scenario.sensing_range_m / 5) and len(sites) > 2:
        raise InputError(
            f"All {len(sites)} positions lie within {span:.3g} of each other, near ({x[0]:g}, "
            f"{y[0]:g}), so they look like latitude and longitude. Project them to metres first."
        )
    outside = np.flatnonzero(~field.contains(x, y))
    if len(outside):
        first = outside[0]
        raise InputError(
            f"{len(outside)} of the nodes lie outside the field {field}; the first is "
            f"'{sites[first].label or first}' at ({x[first]:.10g}, {y[first]:.10g}). Leave the field "
            "out to use their bounding box, or give its origin as WIDTHxHEIGHT+X+Y."
        )
    repeated = [label for label, n in Counter(s.label for s in sites).items() if label and n > 1]
    if repeated:
        warnings.append(f"{len(repeated)} labels name more than one node, such as '{repeated[0]}'.")
    area_covered = len(sites) * np.pi * longest_range(scenario, scenario.sensing_range_m) ** 2
    if area_covered < field.width * field.height / 2:
        warnings.append(
            f"Even with every node active, under half of the field can be covered. Is "
            f"sensing_range_m = {scenario.sensing_range_m:g} right, and are the positions in metres?"
        )
    for column, settings in (
        ("sensing_range_m", {"sensing_range_m", "sensing_range_spread"}),
        ("energy_j", {"energy_min_j", "energy_max_j"}),
    ):
        own = {getattr(site, column) for site in sites}
        if settings & given and None not in own and own != {getattr(scenario, column, None)}:
            warnings.append(
                f"Every position has its own {column}, which overrides {min(settings & given)}."
            )


def _check_mobility(scenario: ScenarioModel, warnings: list[str]) -> None:
    mobility, field = scenario.mobility, scenario.field
    if scenario.speed_min_m_s > scenario.speed_max_m_s:
        raise InputError("speed_min_m_s is above speed_max_m_s.")
    # Only a warning, so that a campaign can set a speed and vary the mobility.
    for name, needs in (
        *((name, "random-waypoint") for name in ("speed_max_m_s", "speed_min_m_s", "pause_s")),
        ("movements", "ns2"),
    ):
        if _is_changed(scenario, name) and mobility != needs:
            warnings.append(f"{name} has no effect where mobility is {mobility}, not {needs}.")
            break
    if mobility == "ns2":
        if not scenario.movements:
            raise InputError('mobility = "ns2" needs an ns-2 scene, as movements or as positions.')
        node_numbers(scenario, {move.node for move in scenario.movements}, "movements")
        # ns-3 schedules each arrival at once. No leg is longer than this.
        longest_m = 2 * max(np.hypot(m.x_m - field.x, m.y_m - field.y) for m in scenario.movements)
        longest_m += np.hypot(field.width, field.height)
        for move in scenario.movements:
            if move.speed_m_s and move.at_s + longest_m / move.speed_m_s > limits.SIMULATED_S:
                raise InputError(
                    f"At {move.speed_m_s:g} m/s node {move.node} might arrive after the end of "
                    "ns-3's clock. For a node that stands still, give a speed of 0."
                )
    if mobility == "random-waypoint":
        if np.hypot(field.width, field.height) / scenario.speed_min_m_s > limits.SIMULATED_S / 4:
            raise InputError("speed_min_m_s is so low that a leg could outlast ns-3's clock.")
        leg_s = scenario.pause_s + max(field.width, field.height) / 3 / scenario.speed_max_m_s
        if scenario.period_s / leg_s > limits.TABLE_ROWS:
            raise InputError(
                f"At speed_max_m_s a sensor would turn over {limits.TABLE_ROWS:,} times a period."
            )
    if mobility != "static" and scenario.shadowing_db:
        raise InputError(
            "Shadowing is drawn once for each pair of places, so it needs static sensors. "
            "Use the log-distance or nakagami channel."
        )


def _check_battery(scenario: ScenarioModel) -> None:
    full_j = capacity_j(scenario)
    if not full_j:
        return
    own = [site.energy_j for site in scenario.positions or () if site.energy_j is not None]
    starts = [scenario.energy_min_j, scenario.energy_max_j, *own]
    if max(starts) > full_j:
        raise InputError(
            f"An initial energy of {max(starts):g} J does not fit in {scenario.battery_mah:g} mAh "
            f"at {scenario.battery_v:g} V, which is {full_j:g} J."
        )
    if scenario.battery != "linear" and min(starts) < full_j:
        raise InputError(
            f"A {scenario.battery} battery starts full, so give battery_mah or initial energies, "
            "not both."
        )


def _check_harvest(scenario: ScenarioModel) -> None:
    times, repeat_s = [time for time, _ in scenario.harvest_trace], scenario.harvest_repeat_s
    if times and scenario.harvest_mw:
        raise InputError("Give harvest_mw or harvest_trace, not both.")
    if any(later <= time for time, later in itertools.pairwise(times)):
        raise InputError("The times in harvest_trace should rise from row to row.")
    if repeat_s and not times:
        raise InputError("harvest_repeat_s has no effect without harvest_trace.")
    if repeat_s and repeat_s < times[-1]:
        raise InputError(
            f"harvest_repeat_s ({repeat_s:g}) is before the trace's last time ({times[-1]:g} s)."
        )
    if harvests(scenario) and scenario.periods is None:
        raise InputError("A network that harvests may never die. Say how many periods to run.")


def _check_radio(scenario: ScenarioModel) -> None:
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
        if _is_changed(scenario, name) and channel not in channels:
            raise InputError(f"{name} has no effect unless channel is {' or '.join(channels)}.")
    profile = profile_name(scenario.energy)
    if (profile, link) in (("cc2420", "wifi"), ("wifi", "lr-wpan"), ("wifi", "ideal")):
        raise InputError(
            f"The {profile} energy profile is for another kind of radio than the {link} link."
        )


def _is_changed(scenario: ScenarioModel, name: str) -> bool:
    return bool(getattr(scenario, name) != ScenarioModel.model_fields[name].default)


def _check_routing(scenario: ScenarioModel) -> None:
    routing, link = scenario.routing, scenario.link
    if routing is None:
        for name in ScenarioModel.model_fields:
            if name.startswith(("sink_", "report_", "routing_")) and _is_changed(scenario, name):
                raise InputError(f"{name} has no effect without routing, which adds the sink.")
        return
    if routing in ("aodv", "olsr", "dsdv") and link != "wifi":
        raise InputError(
            f"ns-3's {routing.upper()} is for IPv4, which the {link} link does not carry. "
            "Use the wifi link, or route by tree, mesh-under or zigbee."
        )
    if routing == "mesh-under" and link != "lr-wpan":
        raise InputError("mesh-under is part of 6LoWPAN, which needs the lr-wpan link.")
    if routing == "zigbee" and link != "lr-wpan":
        raise InputError("Zigbee is built on 802.15.4, so it needs the lr-wpan link.")
    largest = {"tree": MAX_PAYLOAD - tree.HEADER_BYTES, "zigbee": _ZIGBEE_PAYLOAD}.get(routing)
    if largest and scenario.report_bytes > largest:
        raise InputError(
            f"{routing} sends a report in one frame, so report_bytes can be {largest} at most."
        )
    if scenario.decision_s + reporting_s(scenario) >= scenario.period_s:
        raise InputError(
            f"Deciding ({scenario.decision_s:g} s) and reporting ({reporting_s(scenario):g} s with "
            f"set-up) do not fit in a period of {scenario.period_s:g} s."
        )
    if not 1 <= scenario.report_window_s / scenario.report_interval_s <= limits.REPORTS:
        raise InputError(
            f"report_window_s must hold from 1 to {limits.REPORTS:,} of report_interval_s."
        )


def _check_failures(scenario: ScenarioModel) -> None:
    node_numbers(scenario, [failure.node for failure in scenario.fail_nodes], "fail_nodes")
    count = scenario.subregions[0] * scenario.subregions[1]
    for leader in scenario.fail_leaders:
        if (leader.subregion or 0) >= count:
            raise InputError(
                f"fail_leaders names subregion {leader.subregion}, but they run from 0 to {count - 1}."
            )
