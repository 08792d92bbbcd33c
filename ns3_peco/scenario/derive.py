"""The defaults that follow from other settings."""

import statistics
from dataclasses import replace
from typing import Any

from ns3_peco.coverage.field import Field
from ns3_peco.errors import InputError
from ns3_peco.protocols.tree import SET_UP_S
from ns3_peco.scenario.energy import PROFILES
from ns3_peco.scenario.model import ScenarioModel
from ns3_peco.scenario.parts import Site

# AODV and flooding need no routes in advance. OLSR sends its topology every 5 s, and DSDV its
# tables every 15 s, holding each change back for 5 s more.
ROUTING_SET_UP_S = {"tree": SET_UP_S, "mesh-under": 0.0, "aodv": 0.0, "olsr": 20.0, "dsdv": 45.0}


def derive(given: ScenarioModel, assumed: list[str]) -> dict[str, Any]:
    """Values for the settings that were not given. What a user may not expect goes to `assumed`."""
    is_given = given.model_fields_set.__contains__
    values: dict[str, Any] = {}
    sites = given.positions or ()

    own_ranges = [site.sensing_range_m for site in sites if site.sensing_range_m]
    sensing_range = given.sensing_range_m
    if own_ranges and not is_given("sensing_range_m"):
        sensing_range = values["sensing_range_m"] = statistics.median(own_ranges)
    if not is_given("comm_range_m"):
        values["comm_range_m"] = 2 * longest_range(given, sensing_range)

    field = given.field
    if sites:
        if is_given("nodes") and given.nodes != len(sites):
            raise InputError(
                f"nodes is {given.nodes}, but the positions are those of {len(sites)}."
            )
        values["nodes"] = len(sites)
        if not is_given("field"):
            field = _bounding_box(sites, sensing_range, assumed)
    field = replace(
        field,
        subregions=given.subregions if is_given("subregions") else field.subregions,
        grid_step=given.grid_step_m if is_given("grid_step_m") else field.grid_step,
    ).for_range(sensing_range)
    values |= {"field": field, "subregions": field.subregions, "grid_step_m": field.grid_step}
    if sites and not is_given("subregions") and field.subregions:
        assumed.append("The field is cut into {} x {} subregions.".format(*field.subregions))
    if sites and not own_ranges and not is_given("sensing_range_m"):
        assumed.append(f"The sensing range is the paper's {sensing_range:g} m.")

    if given.link == "wifi" and not is_given("energy"):
        values["energy"] = PROFILES["wifi"]
    if given.channel == "shadowing" and not is_given("shadowing_db"):
        values["shadowing_db"] = 4.0
    if given.routing:
        x, y = field.centre
        defaults = {
            "sink_x_m": x,
            "sink_y_m": y,
            "routing_setup_s": ROUTING_SET_UP_S[given.routing],
        }
        values |= {name: value for name, value in defaults.items() if getattr(given, name) is None}
    return values


def longest_range(scenario: ScenarioModel, sensing_range: float) -> float:
    drawn = sensing_range * (1 + scenario.sensing_range_spread)
    return max((site.sensing_range_m or drawn for site in scenario.positions or ()), default=drawn)


def _bounding_box(sites: tuple[Site, ...], sensing_range: float, assumed: list[str]) -> Field:
    spans = []
    for values in ([site.x_m for site in sites], [site.y_m for site in sites]):
        low, size = min(values), round(max(values) - min(values), 9)
        # Nodes in a straight line still watch a strip of ground.
        spans.append((low, size) if size else (low - sensing_range / 2, sensing_range))
    (x, width), (y, height) = spans
    assumed.append(
        f"The field is the nodes' bounding box: {width:g} x {height:g} m from ({x:.10g}, {y:.10g})."
    )
    return Field(width, height, x=x, y=y)
