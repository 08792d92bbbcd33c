"""Guards around a plug-in's Settings and Facts, so that a mistake in them gets one message."""

import math
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, SupportsFloat, overload

from ns3_peco.coverage.field import COVERAGE_SETTINGS, Field
from ns3_peco.errors import InputError, PecoError, ProtocolError
from ns3_peco.node.facts import ProtocolFacts
from ns3_peco.node.protocol import Protocol, ProtocolSettings
from ns3_peco.node.routing import Routing, RoutingFacts
from ns3_peco.settings import Settings, validated

_LIBRARY_FOLDERS = (str(Path(__file__).parents[1]), sys.prefix, sys.base_prefix)


class _Wanted(NamedTuple):
    words: str
    accepts: Callable[[Any], object]

    def or_none(self) -> "_Wanted":
        return _Wanted(f"{self.words}, or None", lambda value: value is None or self.accepts(value))


def _is_number(value: Any) -> bool:
    return isinstance(value, SupportsFloat) and not math.isnan(value)


def _is_amount(value: Any) -> bool:
    return _is_number(value) and bool(0 <= value < math.inf)


def _names_coverage_settings(names: Any) -> bool:
    return isinstance(names, tuple | list) and set(map(str, names)) <= COVERAGE_SETTINGS.keys()


_NUMBER = _Wanted("a number", _is_number)
_AMOUNT = _Wanted("a number, 0 or more", _is_amount)
_WHOLE = _Wanted("a whole number", lambda value: _is_amount(value) and value == int(value))
# Python would take a method, or the text "no", for true.
_TRUTH = _Wanted("True or False", lambda value: not (callable(value) or isinstance(value, str)))
_SENTENCES = _Wanted("sentences", lambda value: isinstance(value, Iterable) or not value)

# These are read from an instance, so each may be a property that depends on the settings.
_VALUES = {
    "ignores": _Wanted(
        "a tuple of any of coverage_level, targets, outline, obstacles and sensing_model",
        _names_coverage_settings,
    ),
    "seconds_per_link": _AMOUNT.or_none(),
    "rows_per_overlap": _AMOUNT,
    "beacons": _AMOUNT,
    "beacon_bytes": _AMOUNT,
    "takes_turns": _TRUTH,
    "keeps_to_range": _TRUTH,
    "can_be_planned": _TRUTH,
    "bills_report_header": _TRUTH,
}
# What each method must give. A generator runs later, so its caller reads it inside `blaming`.
_ANSWERS = {
    "check": _SENTENCES,
    "notes": _SENTENCES,
    "caveats": _SENTENCES,
    "columns": _Wanted("a dict", lambda columns: hasattr(columns, "items")),
    "summary": _Wanted("a dict", lambda keys: isinstance(keys, Iterable)),
    "coverage_level": _WHOLE.or_none(),
    "perimeter_arcs": _Wanted('"inside" or "all"', ("inside", "all").__contains__).or_none(),
    "solver": _Wanted("a name, or None", lambda name: not name or isinstance(name, str)),
    "runs_on_sink": _TRUTH,
    "electing_field": _Wanted("a Field", lambda field: isinstance(field, Field)),
    "set_up_s": _AMOUNT,
    "drain_s": _AMOUNT,
    "largest_report_bytes": _NUMBER.or_none(),
    "shortest_decision_s": _NUMBER,
}


def settings_of(plug_in: type[Protocol | Routing], values: Mapping[str, Any]) -> Any:
    with blaming(plug_in.__name__, "Settings"):
        return validated(plug_in.Settings, values)


def stored_settings(plug_in: type[Protocol | Routing], settings: Settings) -> dict[str, Any]:
    """As a result's JSON holds them."""
    with blaming(plug_in.__name__, "Settings"):
        return settings.model_dump(mode="json")


def stored_defaults(plug_in: type[Protocol | Routing]) -> dict[str, Any]:
    with blaming(plug_in.__name__, "Settings"):
        return stored_settings(plug_in, plug_in.Settings.model_construct())


def needed_decision_s(settings: ProtocolSettings) -> float:
    return float(_guarded(settings, "shortest_decision_s", "the protocol", "Settings")())


@overload
def facts_of(plug_in: type[Protocol], settings: Any) -> ProtocolFacts: ...
@overload
def facts_of(plug_in: type[Routing], settings: Any) -> RoutingFacts: ...
def facts_of(plug_in: Any, settings: Any) -> Any:
    """The instance's methods are replaced by guarded ones, so that no caller need guard them."""
    name = plug_in.__name__
    with blaming(name):
        facts = plug_in.Facts(settings)
        if getattr(facts, "settings", None) is None:  # Its own __init__ did not keep them
            facts.settings = settings
        ours = set(dir(ProtocolFacts if isinstance(facts, ProtocolFacts) else RoutingFacts))
        for member, wanted in _VALUES.items():
            if member in ours and not wanted.accepts(getattr(facts, member)):
                raise InputError(f"In the Facts of {name}, {member} must be {wanted.words}.")
        for method in _ANSWERS:
            if method in ours:
                vars(facts)[method] = _guarded(facts, method, name, "Facts")
    return facts


def _guarded(owner: Any, method: str, name: str, part: str) -> Callable[..., Any]:
    ask = getattr(owner, method)
    if not callable(ask):
        raise InputError(f"In the {part} of {name}, {method} must be a method, not {ask!r}.")
    return partial(_checked_answer, ask, method, name, part)


def _checked_answer(
    ask: Callable[..., Any], method: str, name: str, part: str, /, *arguments: Any, **keywords: Any
) -> Any:
    wanted = _ANSWERS[method]
    with blaming(name, part):
        answer = ask(*arguments, **keywords)
        if wanted.accepts(answer):
            return answer
    raise InputError(
        f"In the {part} of {name}, {method}() must give {wanted.words}, not {answer!r}."
    )


@contextmanager
def blaming(name: str, part: str = "Facts") -> Iterator[None]:
    """Turns an exception in that part of a plug-in into one message."""
    try:
        yield
    except PecoError:
        raise
    except Exception as error:
        raise ProtocolError(
            f"The {part} of {name} failed: {type(error).__name__}: {error}{_users_line(error)}"
        ) from error


def _users_line(error: Exception) -> str:
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        file = Path(frame.filename)
        if file.is_file() and not any(map(file.is_relative_to, _LIBRARY_FOLDERS)):
            return f" ({file.name}, line {frame.lineno})"
    return ""
