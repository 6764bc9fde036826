"""Tells a journal's objective from an edited one of the same name."""

import copyreg
import enum
import functools
import hashlib
import numbers
import types
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from stratopt._reach import (GENERATORS, Reach, changed_globals, closure,
                             global_names, member_of, methods, writes)

_CONSTANT = (numbers.Number, str, bytes, type(None), type(...))
_DEEPEST = 40


def _name(value: Any) -> str:
    """Without its module, which is __main__ in a script but not if imported."""
    return str(getattr(value, "__qualname__", value.__name__))


def _text(value: Any) -> bytes:
    plain = value.item() if isinstance(value, np.generic) else value
    return repr(plain).encode()


class Fingerprint:
    """Of code and data, and the same in every process of one Python.

    What the objective itself assigns or appends to is left out, since it may
    be a tally. An object that it was not given, such as its `self`, counts
    only by the attributes that its code names.

    Attributes:
        digest: Sixteen hexadecimal digits.
        unseen: The types of what it was given but could not look into.
    """

    def __init__(self, fun: Any, args: Any) -> None:
        self.unseen: set[str] = set()
        self._reach = Reach(fun, args)
        self._names = self._reach.names
        # It keeps each value, so that no other takes its id.
        self._digests: dict[int, tuple[Any, bytes]] = {}
        self._tallies: set[str] = set()
        self._depth = 0
        self.digest = hashlib.sha256(
            self._of(fun, given=False) + self._of(args, given=True)
        ).hexdigest()[:16]

    def _of(self, value: Any, given: bool) -> bytes:
        if isinstance(value, _CONSTANT) and not isinstance(value, enum.Enum):
            return _text(value)
        if id(value) not in self._digests:
            # A value that holds itself finds this.
            self._digests[id(value)] = value, b""
            digest = hashlib.sha256(type(value).__name__.encode())
            self._depth += 1
            for part in self._parts(value, given):
                digest.update(b"%d:" % len(part))
                digest.update(part)
            self._depth -= 1
            self._digests[id(value)] = value, digest.digest()
        return self._digests[id(value)][1]

    def _parts(self, value: Any, given: bool) -> Iterator[Any]:
        if self._depth > _DEEPEST:
            self._cannot_see(value, given)
        elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
            yield repr((value.shape, value.dtype.descr)).encode()
            yield np.ascontiguousarray(value).reshape(-1).view(np.uint8).data
            yield np.asarray(getattr(value, "mask", False)).tobytes()
        elif isinstance(value, (set, frozenset)):
            yield from sorted(self._of(member, given) for member in value)
        elif isinstance(value, functools.partial):
            yield self._of(value.func, given)
            yield self._of((value.args, value.keywords), given=True)
        else:
            for member in self._members(value, given):
                yield self._of(member, given)

    def _members(self, value: Any, given: bool) -> list[Any]:
        if isinstance(value, types.CodeType):
            return [value.co_code, value.co_consts, value.co_names]
        if isinstance(value, types.FunctionType):
            return self._of_function(value)
        if isinstance(value, types.MethodType):
            return [value.__func__, value.__self__]
        if isinstance(value, type):
            return [_name(value), self._of_class(value)]
        if isinstance(value, types.ModuleType):
            return [_name(value)]
        if isinstance(value, enum.Enum):
            return [value.name, value.value]
        if isinstance(value, Mapping):
            return [*value.items(), getattr(value, "default_factory", None)]
        if isinstance(value, (list, tuple)):
            return list(value)
        if isinstance(value, np.random.SeedSequence):
            return [value.entropy, value.spawn_key]
        # Their states move on with every call.
        if isinstance(value, GENERATORS) or hasattr(value, "__next__"):
            self._cannot_see(value, given and not isinstance(value, GENERATORS))
            return []
        if hasattr(value, "iloc"):
            return [np.asarray(each) for each in (
                value, value.index, getattr(value, "columns", ()))]
        # A frozen distribution of SciPy's.
        if all(hasattr(value, name) for name in ("dist", "args", "kwds")):
            return [value.dist.name, value.args, value.kwds,
                    *(getattr(value.dist, name, None)
                      for name in ("xk", "pk", "_histogram"))]
        return self._of_object(value, given)

    def _of_function(self, function: types.FunctionType) -> list[Any]:
        code = function.__code__
        outer = code.co_varnames[:code.co_argcount] + code.co_freevars
        written = writes(function)
        self._tallies |= {attribute for name, attribute in written
                          if name in outer}
        return [code, function.__defaults__, function.__kwdefaults__,
                getattr(function, "__wrapped__", None),
                *(value for name, value in closure(function).items()
                  if (name, "") not in written)]

    def _of_class(self, kind: type) -> list[Any]:
        """The constants and methods of the user's that the code names."""
        names = {name for base in kind.__mro__ for name in vars(base)
                 if name in self._names and not self._reach.is_library(base)}
        return [(name, member_of(kind, name))
                for name in sorted(names - self._reach.changed)
                if name == "__call__" or not name.startswith("__")]

    def _of_object(self, value: Any, given: bool) -> list[Any]:
        """What pickle would store of it."""
        kind = type(value)
        try:
            reduce = copyreg.dispatch_table.get(kind)
            reduced: Any = reduce(value) if reduce else value.__reduce_ex__(4)
        except Exception:
            # Such as a file or a lock, or an object that guards one.
            reduced = (None, (), getattr(value, "__dict__", None))
            self._cannot_see(value, given)
        if isinstance(reduced, str):
            return [reduced, getattr(value, "__wrapped__", None)]
        _, arguments, state, items, pairs = (*reduced, None, None, None)[:5]
        # An object with slots has a second dict.
        if (isinstance(state, tuple) and len(state) == 2
                and isinstance(state[1], dict)):
            state = (state[0] or {}) | state[1]
        if isinstance(state, dict):
            state = self._attributes(kind, state, given)
        return [kind, arguments, state, list(items or ()), list(pairs or ())]

    def _attributes(self, kind: type, state: dict[Any, Any],
                    given: bool) -> list[Any]:
        tallies = self._tallies | {
            attribute for method in methods(kind, self._names - {"__init__"})
            for name, attribute in writes(method)
            if name in method.__code__.co_varnames[:1]}
        return [(name, state[name]) for name in sorted(state, key=str)
                if (given or name in self._names) and name not in tallies
                and not isinstance(getattr(kind, str(name), None),
                                   functools.cached_property)]

    def _cannot_see(self, value: Any, given: bool) -> None:
        if given:
            self.unseen.add(type(value).__name__)


class FingerprintWithGlobals(Fingerprint):
    """For a model with choices, whose code no one call runs all of.

    It also covers the user's functions that are called by a global name, and
    the global data that the functions among `args` read and none changes.
    """

    @functools.cached_property
    def _changed(self) -> set[str]:
        return {name for function in self._reach.functions
                for name in changed_globals(function)}

    def _members(self, value: Any, given: bool) -> list[Any]:
        members = super()._members(value, given)
        if (isinstance(value, types.FunctionType)
                and not self._reach.is_library(value)):
            members += [self._counted(value.__globals__.get(name), given, 3)
                        for name in global_names(value)
                        if name not in self._changed]
        return members

    def _counted(self, value: Any, with_data: bool, depth: int) -> Any:
        """As much of a global as counts, or None."""
        if isinstance(value, (types.FunctionType, type)):
            return None if self._reach.is_library(value) else value
        if (isinstance(value, (*_CONSTANT, np.ndarray))
                or hasattr(value, "iloc")):
            return value if with_data else None
        if depth == 0:
            return None
        items: Iterable[tuple[Any, Any]] = ()
        if isinstance(value, (dict, list, tuple)):
            items = (value.items() if isinstance(value, dict)
                     else enumerate(value))
        elif isinstance(value, functools.partial):
            items = enumerate((value.func, value.args, value.keywords))
        elif hasattr(value, "__dict__"):
            kind = value if isinstance(value, types.ModuleType) else type(value)
            # A decorator such as functools.cache hides the user's function.
            names = {"__wrapped__"} | (
                set() if self._reach.is_library(kind)
                else self._names - self._reach.changed - self._changed)
            items = [("", type(value)), *sorted(
                (name, item) for name, item in vars(value).items()
                if name in names)]
        return [(key, counted) for key, item in items if (
            counted := self._counted(item, with_data, depth - 1)) is not None
        ] or None
