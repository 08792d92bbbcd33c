"""Guards around a plug-in's Settings and Facts, so that a mistake in them gets one message."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Real
from typing import Any, NamedTuple, overload

from ns3_peco.coverage.field import Field
from ns3_peco.errors import InputError, PecoError, ProtocolError
from ns3_peco.node.facts import ProtocolFacts
from ns3_peco.node.protocol import Protocol, ProtocolSettings
from ns3_peco.node.routing import Routing, RoutingFacts
from ns3_peco.settings import validated


class _Wanted(NamedTuple):
    words: str
    accepts: Callable[[Any], bool]


def _is_number(answer: Any) -> bool:
    return isinstance(answer, Real) and not math.isnan(answer)


def is_amount(answer: Any) -> bool:
    return _is_number(answer) and bool(0 <= answer < math.inf)


_SECONDS = _Wanted("a number of seconds, 0 or more", is_amount)
_LEVEL = _Wanted("a number, 0 or more, or None", lambda level: level is None or is_amount(level))
_LIMIT = _Wanted("a number or None", lambda limit: limit is None or _is_number(limit))
_NUMBER = _Wanted("a number", _is_number)

# The methods that give one value. Those that may yield are read inside `blaming`.
_OF_A_PROTOCOL = {
    "coverage_level": _LEVEL,
    "perimeter_arcs": _Wanted(
        '"inside", "all" or None', lambda arcs: arcs in ("inside", "all", None)
    ),
    "solver": _Wanted("a name or None", lambda name: not name or isinstance(name, str)),
    "runs_on_sink": _Wanted("True or False", lambda _: True),
    "electing_field": _Wanted("a Field", lambda field: isinstance(field, Field)),
}
_OF_A_ROUTING = {"set_up_s": _SECONDS, "drain_s": _SECONDS, "largest_report_bytes": _LIMIT}


def settings_of(plug_in: type[Protocol | Routing], values: Mapping[str, Any]) -> Any:
    with blaming(plug_in.__name__, "Settings"):
        return validated(plug_in.Settings, values)


def needed_decision_s(settings: ProtocolSettings) -> float:
    ask = _guarded(settings, "shortest_decision_s", _NUMBER, "the protocol", "Settings")
    return float(ask())


@overload
def facts_of(plug_in: type[Protocol], settings: Any) -> ProtocolFacts: ...
@overload
def facts_of(plug_in: type[Routing], settings: Any) -> RoutingFacts: ...
def facts_of(plug_in: Any, settings: Any) -> Any:
    with blaming(plug_in.__name__):
        facts = plug_in.Facts(settings)
        methods = _OF_A_PROTOCOL if isinstance(facts, ProtocolFacts) else _OF_A_ROUTING
        for method, wanted in methods.items():
            vars(facts)[method] = _guarded(facts, method, wanted, plug_in.__name__, "Facts")
    return facts


def _guarded(owner: Any, method: str, wanted: _Wanted, name: str, part: str) -> Callable[..., Any]:
    ask, subject = getattr(owner, method), f"In the {part} of {name}, {method}"
    if not callable(ask):
        raise InputError(f"{subject} must be a method, not {ask!r}.")

    def checked(*arguments: Any, **keywords: Any) -> Any:
        with blaming(name, part):
            answer = ask(*arguments, **keywords)
            if wanted.accepts(answer):
                return answer
        raise InputError(f"{subject}() must give {wanted.words}, not {answer!r}.")

    return checked


@contextmanager
def blaming(name: str, part: str = "Facts") -> Iterator[None]:
    """Turns an exception in that part of a plug-in into one message."""
    try:
        yield
    except PecoError:
        raise
    except Exception as error:
        raise ProtocolError(
            f"The {part} of {name} failed: {type(error).__name__}: {error}"
        ) from error
