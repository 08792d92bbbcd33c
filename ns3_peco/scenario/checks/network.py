"""The nodes, their field and their failures."""

from collections import Counter

import numpy as np
import shapely

from ns3_peco import limits
from ns3_peco.coverage.grid import check_size
from ns3_peco.coverage.shapes import as_geometry
from ns3_peco.errors import InputError
from ns3_peco.scenario.derive import is_changed, longest_range, node_numbers
from ns3_peco.scenario.model import ScenarioModel


def check_network(scenario: ScenarioModel, warnings: list[str]) -> None:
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
    _check_coverage(scenario, warnings)


def _check_coverage(scenario: ScenarioModel, warnings: list[str]) -> None:
    field, sites = scenario.field, scenario.positions or ()
    has_shapes = bool(field.outline or field.obstacles)
    if has_shapes and not sites and field.open_area_m2 < field.width * field.height / 100:
        raise InputError(
            "Under 1 % of the field is open ground, too little to place nodes in. Give positions."
        )
    if (
        has_shapes
        and sites
        and (misplaced := field.find_misplaced(*np.array([(s.x_m, s.y_m) for s in sites]).T))
    ):
        raise InputError(f"The node '{sites[misplaced[0]].label or misplaced[0]}' {misplaced[1]}.")
    if has_shapes and scenario.mobility == "random-waypoint":
        warnings.append("Random waypoints heed neither the outline nor the obstacles.")
    if field.outline and np.ptp(field.outline[0], axis=0).max() < scenario.sensing_range_m / 10:
        raise InputError(
            "The outline is under a tenth of the sensing range across. Coordinates are metres, "
            "not degrees."
        )
    whole = shapely.box(field.x, field.y, field.x + field.width, field.y + field.height)
    for number, obstacle in enumerate(map(as_geometry, field.obstacles)):
        if obstacle.disjoint(whole) or obstacle.length < scenario.sensing_range_m / 100:
            warnings.append(f"Obstacle {number} is tiny or outside the field. Is it in metres?")
            break
    sink = scenario.sink_x_m, scenario.sink_y_m
    if scenario.routing and scenario.obstacle_loss_db and field.ground.in_obstacle(*sink):
        raise InputError(
            "The sink at ({:g}, {:g}) lies inside an obstacle. Set sink_x_m and sink_y_m.".format(
                *sink
            )
        )
    elfes = ("certain_range_m", "decay_per_m", "detection_threshold")
    if field.sensing_model == "disk" and (unused := [n for n in elfes if is_changed(scenario, n)]):
        warnings.append(f'{unused[0]} has no effect unless sensing_model is "elfes".')
    if (field.certain_range_m or 0) > longest_range(scenario, scenario.sensing_range_m):
        raise InputError(
            "certain_range_m is beyond sensing_range_m, past which nothing is detected."
        )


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
    if area_covered < field.open_area_m2 / 2 and not field.targets:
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


def check_failures(scenario: ScenarioModel) -> None:
    node_numbers(scenario, [failure.node for failure in scenario.fail_nodes], "fail_nodes")
    count = scenario.subregions[0] * scenario.subregions[1]
    for leader in scenario.fail_leaders:
        if (leader.subregion or 0) >= count:
            raise InputError(
                f"fail_leaders names subregion {leader.subregion}, but they run from 0 to {count - 1}."
            )
