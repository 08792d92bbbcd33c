"""Finding state that a protocol's nodes share, which no real sensors could."""

import inspect
import random
import sys
import sysconfig
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from types import FunctionType, ModuleType, SimpleNamespace

import numpy as np

from ns3_peco.node.protocol import Protocol

_DEEPEST = 6
_LIBRARIES = [Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")]


def shared_state(protocol: type[Protocol]) -> dict[str, str]:
    """A fingerprint of each variable in the protocol's modules and classes, by its name."""
    modules = _own_modules(protocol)
    state = {}
    for module in modules.values():
        for name, value in _variables("", vars(module), modules, 0):
            state[name] = _fingerprint(value, modules, 0)
    for base in protocol.__mro__:  # A class that a function made is in no module's variables
        if base.__module__ in modules:
            for name, value in _variables(f"{base.__name__}.", vars(base), modules, 1):
                state[name] = _fingerprint(value, modules, 0)
    return state


def _own_modules(protocol: type[Protocol]) -> dict[str, ModuleType]:
    """Those of its classes, and what they import that is neither a library nor ns3_peco."""
    package = protocol.__module__.partition(".")[0]

    def is_own(name: str) -> bool:
        path = getattr(sys.modules.get(name), "__file__", None)
        top = name.partition(".")[0]
        is_library = not path or any(Path(path).is_relative_to(folder) for folder in _LIBRARIES)
        return top != "ns3_peco" and name in sys.modules and (top == package or not is_library)

    waiting = [protocol.__module__, *filter(is_own, (c.__module__ for c in protocol.__mro__))]
    modules: dict[str, ModuleType] = {}
    while waiting:
        if (name := waiting.pop()) not in modules:
            modules[name] = sys.modules[name]
            for value in vars(modules[name]).values():
                home = (
                    value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", "")
                )
                waiting += [home] * (isinstance(home, str) and is_own(home))
    return modules


def _variables(
    prefix: str, names: Mapping[str, object], modules: Mapping[str, ModuleType], depth: int
) -> Iterator[tuple[str, object]]:
    for name, value in list(names.items()):
        value = getattr(value, "__func__", value) if depth else value
        if isinstance(value, FunctionType):
            if value.__module__ in modules:
                yield prefix + name, _held_by(value)
        elif name.startswith("__") or name == "_abc_impl":
            continue
        elif inspect.isclass(value):
            if value.__module__ in modules and depth < _DEEPEST:
                yield from _variables(f"{prefix}{name}.", vars(value), modules, depth + 1)
        else:
            yield prefix + name, value


def _held_by(function: FunctionType) -> list[object]:
    held: list[object] = [function.__defaults__, function.__kwdefaults__, vars(function)]
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # An empty cell
            held.append(cell.cell_contents)
    return held


def _fingerprint(value: object, modules: Mapping[str, ModuleType], depth: int) -> str:
    def inner(part: object) -> str:
        return _fingerprint(part, modules, depth + 1)

    if depth > _DEEPEST or inspect.isclass(value) or inspect.ismodule(value):
        return ""
    if isinstance(value, dict):
        return str([(repr(key), inner(item)) for key, item in value.items()])
    if isinstance(value, list | tuple | set | deque):
        return str([inner(item) for item in value])
    if isinstance(value, np.ndarray):
        return str(hash(value.tobytes()))
    if isinstance(value, np.random.Generator):
        return str(value.bit_generator.state)
    if isinstance(value, random.Random) and not isinstance(value, random.SystemRandom):
        return str(hash(value.getstate()))
    if isinstance(value, SimpleNamespace) or type(value).__module__ in modules:
        slots = {name: getattr(value, name, None) for name in getattr(value, "__slots__", ())}
        return inner(slots | getattr(value, "__dict__", {}))
    return repr(value)
