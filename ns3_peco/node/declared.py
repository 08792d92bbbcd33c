"""The declarations that a result stores, so that reading it needs none of the plug-in's code."""

import re
from typing import Any

from ns3_peco.errors import InputError
from ns3_peco.node.facts import PlugInFacts, ProtocolFacts
from ns3_peco.node.guards import blaming
from ns3_peco.node.references import entry_for

_LOOK = ("display_name", "colour", "dash", "marker")
PRESENTATION = (*_LOOK, "citation", "bibtex")  # These change no result
_MARKERS = tuple(".o^v<>spP*hH+xXDd8")
_DASHES = range(5)


def presentation_of(plug_in: Any) -> dict[str, Any]:
    """Only what the class itself declares, or a user's variant of PeCO would pass for PeCO."""
    own = vars(plug_in.Facts) if "Facts" in vars(plug_in) else {}
    return {name: own[name] for name in PRESENTATION if own.get(name) is not None}


def look_of(plug_in: Any) -> dict[str, Any]:
    return {name: value for name, value in presentation_of(plug_in).items() if name in _LOOK}


def declared_by(plug_in: Any, facts: PlugInFacts) -> dict[str, Any]:
    declared = look_of(plug_in) | {"design_version": facts.design_version}
    if facts.citation:
        declared["citation"] = facts.citation
    with blaming(plug_in.__name__):
        caveats = as_sentences(facts.caveats())
    if caveats:
        declared["caveats"] = caveats
    if isinstance(facts, ProtocolFacts) and (perimeter := perimeter_of(facts)):
        declared["perimeter"] = perimeter
    return declared


def perimeter_of(facts: ProtocolFacts) -> dict[str, Any] | None:
    """With no level of its own, a protocol covers each interval as often as the field asks."""
    arcs = facts.perimeter_arcs()
    if arcs is None:
        return None
    level = facts.coverage_level()
    return {"arcs": arcs, "level": None if level is None else int(level)}


def as_sentences(answer: Any) -> list[str]:
    """A hook that returns one sentence, or nothing, is as good as one that returns a list."""
    return [answer] if isinstance(answer, str) else [str(text) for text in answer or ()]


def check_declarations(plug_in: Any, base: type[PlugInFacts], name: str) -> None:
    """Checks what is read from the class. `facts_of` checks what is read from an instance."""
    facts = plug_in.Facts
    if not (isinstance(facts, type) and issubclass(facts, base)):
        raise InputError(f"The Facts of {name} must be a subclass of ns3_peco.{base.__name__}.")
    rules = {
        "display_name": (isinstance(facts.display_name, str), "text"),
        "citation": (isinstance(facts.citation, str), "text"),
        "bibtex": (
            isinstance(facts.bibtex, str) and entry_for(facts.bibtex),
            "one BibTeX entry whose braces match, such as @article{tian2002, title = {...}}",
        ),
        "colour": (re.fullmatch(r"#[0-9A-Fa-f]{6}", str(facts.colour)), 'of the form "#0072B2"'),
        "dash": (type(facts.dash) is int and facts.dash in _DASHES, "a whole number from 0 to 4"),
        "marker": (facts.marker in _MARKERS, f"one of {' '.join(_MARKERS)}"),
        "design_version": (type(facts.design_version) is int, "a whole number"),
    }
    for member, (is_right, wanted) in rules.items():
        if not is_right and getattr(facts, member) is not None:
            raise InputError(f"In the Facts of {name}, {member} must be {wanted}.")
