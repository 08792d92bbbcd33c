"""Settings that are each valid, but wrong together."""

from collections import Counter

import numpy as np

from ns3_peco import limits
from ns3_peco.coverage.grid import check_size
from ns3_peco.errors import InputError, suggest
from ns3_peco.protocols import tree
from ns3_peco.protocols.base import MAX_PAYLOAD, ProtocolSettings
from ns3_peco.scenario.derive import longest_range
from ns3_peco.scenario.energy import profile_name
from ns3_peco.scenario.model import ScenarioModel

REPORT_DRAIN_S = 2.0  # Radios stay on this long after the last report


def check(scenario: ScenarioModel, settings: ProtocolSettings, warnings: list[str]) -> None:
    check_timing(scenario.period_s, scenario.decision_s, settings)
    _check_network(scenario, warnings)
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


def reporting_s(scenario: ScenarioModel) -> float:
    """For how long in a period an active node's radio is on for reports."""
    if not scenario.routing:
        return 0.0
    return (scenario.routing_setup_s or 0) + scenario.report_window_s + REPORT_DRAIN_S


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
            "Use the wifi link, or route by tree or mesh-under."
        )
    if routing == "mesh-under" and link != "lr-wpan":
        raise InputError("mesh-under is part of 6LoWPAN, which needs the lr-wpan link.")
    largest = MAX_PAYLOAD - tree.HEADER_BYTES
    if routing == "tree" and scenario.report_bytes > largest:
        raise InputError(
            f"tree sends a report in one frame, so report_bytes can be {largest} at most."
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


def node_number(scenario: ScenarioModel, name: int | str) -> int:
    labels = [site.label for site in scenario.positions or ()]
    if isinstance(name, str) and name in labels:
        if labels.count(name) > 1:
            raise InputError(f"fail_nodes names '{name}', which is the label of several nodes.")
        return labels.index(name)
    if isinstance(name, str) and (any(labels) or not name.isdecimal()):
        hint = suggest(name, filter(None, labels))
        raise InputError(f"fail_nodes names '{name}', which is no node's label.{hint}")
    if not 0 <= int(name) < scenario.nodes:
        raise InputError(
            f"fail_nodes names node {name}, but nodes run from 0 to {scenario.nodes - 1}."
        )
    return int(name)


def _check_failures(scenario: ScenarioModel) -> None:
    for failure in scenario.fail_nodes:
        node_number(scenario, failure.node)
    count = scenario.subregions[0] * scenario.subregions[1]
    for leader in scenario.fail_leaders:
        if (leader.subregion or 0) >= count:
            raise InputError(
                f"fail_leaders names subregion {leader.subregion}, but they run from 0 to {count - 1}."
            )
