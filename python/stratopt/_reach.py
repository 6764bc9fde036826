"""What a function's code can be seen to use, without running it."""

import collections
import dis
import functools
import inspect
import itertools
import random
import re
import sys
import sysconfig
import types
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

GENERATORS = (np.random.Generator, np.random.RandomState,
              np.random.BitGenerator, np.random.SeedSequence, random.Random)

_LIBRARY_FOLDERS = (sysconfig.get_path("stdlib"), "<frozen")
# These bound the time that it takes on large data.
_MOST_VALUES = 20000
_MOST_ITEMS = 200

# On the words of _words: `a.b = c`, `a.b += c`, and `a` or `a.b` followed by
# `.append(c)` and the like, `[c] = d` or `[c] += d`.
_WRITES = re.compile(
    r"\$(\w+)(?: =(\w+)| COPY \.(\w+)|(?: \.(\w+))?(?= \.(?:add|append|"
    r"appendleft|clear|extend|put|setdefault|update|write) | \S+ "
    r"(?:STORE_SUBSCR|COPY COPY)))")


def _codes(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _codes(constant)


def _words(code: types.CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname.startswith("STORE_FAST_LOAD"):
            yield f"${step.argval[1]}"
        elif step.opname.startswith(("LOAD_FAST", "LOAD_DEREF", "LOAD_GLOBAL")):
            names = step.argval
            for name in [names] if isinstance(names, str) else names:
                yield f"${name}"
        elif step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            yield f".{step.argval}"
        elif step.opname == "STORE_ATTR":
            yield f"={step.argval}"
        elif step.opname == "STORE_DEREF":
            yield f"${step.argval} .update "
        elif step.opname != "EXTENDED_ARG":
            yield step.opname


def writes(function: types.FunctionType) -> set[tuple[str, str]]:
    """Each variable that it changes, with the attribute or else ""."""
    return {(name, "".join(attribute))
            for code in _codes(function.__code__)
            for name, *attribute in _WRITES.findall(" ".join(_words(code)))}


def steps(function: types.FunctionType) -> Iterator[dis.Instruction]:
    for code in _codes(function.__code__):
        yield from dis.get_instructions(code)


def global_names(function: types.FunctionType) -> list[str]:
    return sorted({step.argval for step in steps(function)
                   if step.opname == "LOAD_GLOBAL"})


def changed_globals(function: types.FunctionType) -> set[str]:
    """Those that it may change. `a[b] = c` may be of any container it names."""
    names = {name for name, attribute in writes(function) if not attribute}
    for step in steps(function):
        if step.opname == "STORE_GLOBAL":
            names.add(step.argval)
        elif step.opname == "STORE_SUBSCR":
            names.update(name for name in global_names(function) if hasattr(
                function.__globals__.get(name), "__setitem__"))
    return names


def closure(function: types.FunctionType) -> dict[str, Any]:
    values = {}
    for name, cell in zip(function.__code__.co_freevars,
                          function.__closure__ or ()):
        try:
            values[name] = cell.cell_contents
        except ValueError:
            pass  # A cell is empty until its variable is first set.
    return values


def member_of(kind: type, name: str) -> Any:
    """A class's attribute or else None; for a property, its function."""
    member = inspect.getattr_static(kind, name, None)
    if isinstance(member, property):
        return member.fget
    if isinstance(member, (functools.cached_property, functools.partialmethod)):
        return member.func
    return (member.__func__ if isinstance(member, (classmethod, staticmethod))
            else member)


def methods(kind: type, names: Iterable[str]) -> Iterator[types.FunctionType]:
    for name in names:
        if isinstance(member := member_of(kind, name), types.FunctionType):
            yield member


def _package(value: Any) -> str:
    name = (value.__name__ if isinstance(value, types.ModuleType)
            else getattr(value, "__module__", None))
    return str(name).partition(".")[0]


class Reach:
    """Follows `fun` through the user's own code, but into no library's.

    Attributes:
        names: The attributes and globals that the code names.
        functions: The user's functions that it reaches.
        holders: The objects whose attributes count once the code names them.
        changed: The attributes that it assigns or adds to.
        generators: The random generators and counters that it can get at.
    """

    def __init__(self, fun: Any, args: Any) -> None:
        self.names = {"__call__"}
        self.functions: list[types.FunctionType] = []
        self.changed: set[str] = set()
        self.generators: list[Any] = []
        while isinstance(fun, functools.partial):
            fun, args = fun.func, (args, fun.args, fun.keywords)
        self._home = _package(fun)
        self._seen: dict[int, Any] = {}
        self.holders: list[Any] = []
        self._walk([args], given=True)
        self._walk([fun])
        while len(self._seen) < _MOST_VALUES:
            before = len(self._seen)
            self._walk([member for holder in self.holders
                        for member in self._named(holder)])
            if len(self._seen) == before:
                break

    def is_library(self, value: Any) -> bool:
        package = _package(value)
        path = getattr(sys.modules.get(package), "__file__", None) or ""
        return package not in (self._home, "__main__") and (
            package in sys.builtin_module_names or "-packages" in path
            or path.startswith(_LIBRARY_FOLDERS))

    def _walk(self, values: list[Any], given: bool = False) -> None:
        waiting = collections.deque(values)
        while waiting and len(self._seen) < _MOST_VALUES:
            value = waiting.popleft()
            if id(value) not in self._seen:
                self._seen[id(value)] = value
                waiting.extend(self._members(value, given))

    def _members(self, value: Any, given: bool) -> Iterable[Any]:
        # One that the function does not get is more likely a tally than seeds.
        if isinstance(value, GENERATORS) or (
                given and isinstance(value, itertools.count)):
            self.generators.append(value)
        elif isinstance(value, types.FunctionType):
            return self._used_by(value)
        elif isinstance(value, (types.MethodType, types.BuiltinMethodType)):
            return [value.__self__, getattr(value, "__func__", None)]
        elif isinstance(value, functools.partial):
            return [value.func, value.args, value.keywords]
        elif isinstance(value, (dict, list, tuple, set, frozenset)):
            return itertools.islice(
                value.values() if isinstance(value, Mapping) else value,
                _MOST_ITEMS)
        elif isinstance(value, (types.ModuleType, type)):
            if not self.is_library(value):
                self.holders.append(value)
        elif hasattr(value, "__dict__"):
            self.holders.append(value)
            return [type(value), vars(value).get("__wrapped__"),
                    *(vars(value).values() if given else ())]
        return ()

    def _used_by(self, function: types.FunctionType) -> Iterator[Any]:
        yield from closure(function).values()
        if self.is_library(function):
            return
        self.functions.append(function)
        # A default for `rng` gives way to the generator that is supplied.
        yield from (
            parameter.default for parameter in inspect.signature(
                function, follow_wrapped=False).parameters.values()
            if parameter.name != "rng")
        self.changed |= {attribute for _, attribute in writes(function)}
        for code in _codes(function.__code__):
            self.names.update(code.co_names)
            for step in dis.get_instructions(code):
                if step.opname == "STORE_ATTR":
                    self.changed.add(step.argval)
                if step.opname == "LOAD_GLOBAL":
                    yield function.__globals__.get(step.argval)

    def _named(self, holder: Any) -> list[Any]:
        named = [value for name, value in list(vars(holder).items())
                 if name in self.names]
        if isinstance(holder, type):
            named += methods(holder, [*self.names, "__init__"])
        return named
