"""A scenario in a line, and in a short table."""

from collections.abc import Iterator
from html import escape

from ns3_peco.node.guards import stored_defaults
from ns3_peco.scenario.energy import profile_name
from ns3_peco.scenario.model import TABLES, ScenarioModel
from ns3_peco.scenario.options import FINDERS, OPTION_TABLES

_ALWAYS_SHOWN = {
    *("protocol", "preset", "seed", "nodes", "deployment", "positions", "field", "subregions"),
    *("sensing_range_m", "comm_range_m", "link", "energy", "options", "routing_options"),
}
_LONGEST_VALUE = 80


def one_line(scenario: ScenarioModel) -> str:
    return (
        f"{scenario.protocol}, {scenario.nodes} nodes on {scenario.field} m, seed {scenario.seed}, "
        f"{scenario.preset} preset, {scenario.link} link"
    )


def synopsis(scenario: ScenarioModel) -> Iterator[tuple[str, str]]:
    """The main settings, and then every other that is not at its default."""
    yield "protocol", scenario.protocol
    yield "nodes", f"{scenario.nodes}, {'as given' if scenario.positions else scenario.deployment}"
    yield "field", "{} m, in {} x {} subregions".format(scenario.field, *scenario.subregions)
    yield "ranges", f"sensing {scenario.sensing_range_m:g} m, radio {scenario.comm_range_m:g} m"
    yield "link", scenario.link
    yield "energy", profile_name(scenario.energy) or "custom"
    yield "preset", scenario.preset
    yield "seed", str(scenario.seed)
    for name, rule in ScenarioModel.model_fields.items():
        value = getattr(scenario, name)
        if name in _ALWAYS_SHOWN or value == rule.default:
            continue
        if name == "outline":
            yield name, f"{len(value[0])} corners"
        elif name in TABLES or isinstance(value, tuple):
            yield name, f"{len(value):,} given"
        else:
            yield name, _short(value)
    for kind, table in OPTION_TABLES.items():
        if chosen := getattr(scenario, kind):
            defaults = stored_defaults(FINDERS[kind].find(chosen))
            for name, value in getattr(scenario, table).items():
                if value != defaults.get(name):
                    yield name, _short(value)


def as_html(rows: Iterator[tuple[str, str]], notes: list[str]) -> str:
    cell = 'style="text-align:left"'
    table = "".join(
        f"<tr><th {cell}>{escape(name)}</th><td {cell}>{escape(text)}</td></tr>"
        for name, text in rows
    )
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    remarks = f"<ul>{items}</ul>" if items else ""
    # The classes keep MathJax from reading a $ in a name as mathematics.
    return (
        '<div class="tex2jax_ignore mathjax_ignore"><strong>Scenario</strong>'
        f"<table>{table}</table>{remarks}</div>"
    )


def _short(value: object) -> str:
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    return text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 3]}..."
