"""The generators and files that a model's calls have in common."""

import contextlib
import copy
import io
import itertools
import random
import threading
import types
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from stratopt._objective import Objective
from stratopt._reach import Reach, steps

GLOBAL_GENERATORS = [getattr(draw, "__self__")
                     for draw in (random.getstate, np.random.get_state)]

_SEEDERS = ("seed", "setstate", "set_state")
# No generator is faster, and a longer search would take over 0.2 s.
_WORDS_A_SECOND = 1e9
_MOST_WORDS = 2**25
_WORDS_AT_ONCE = 2**16


class _Walk(Reach):
    """Also notes files, and the seeding that the user's code does."""

    def __init__(self, fun: Any, args: Any) -> None:
        self.files: list[io.IOBase] = []
        # Those that a library's object holds, as an archive does.
        self.wrapped: list[Any] = []
        self.seeds_global = self.seeds_own = False
        super().__init__(fun, args)

    def _members(self, value: Any, given: bool) -> Iterable[Any]:
        # A weak proxy may have lost its object.
        with contextlib.suppress(ReferenceError):
            if isinstance(value, io.IOBase):
                self.files.append(value)
            elif hasattr(type(value), "__length_hint__"):
                self.generators.append(value)
            elif not isinstance(value, threading.local):
                members = list(super()._members(value, given))
                if (hasattr(value, "__dict__") and not callable(value)
                        and not isinstance(value, types.SimpleNamespace)
                        and self.is_library(type(value))):
                    self.wrapped += members
                return members
        return ()

    def _used_by(self, function: types.FunctionType) -> Iterator[Any]:
        yield from super()._used_by(function)
        if self.is_library(function):
            return
        for owner, step in itertools.pairwise(steps(function)):
            if step.argval not in _SEEDERS or step.opname not in (
                    "LOAD_ATTR", "LOAD_METHOD"):
                continue
            if owner.argval == "random":
                self.seeds_global = True
            # From Python 3.12 on, the text says that a method is called.
            elif step.opname == "LOAD_METHOD" or "NULL" in step.argrepr:
                self.seeds_own = True


def _is_readable(file: io.IOBase) -> bool:
    with contextlib.suppress(OSError, ValueError):
        return file.readable() and file.seekable()
    return False


class SharedState:
    """What can be seen of it without a call.

    Attributes:
        generators: Those that the objectives can get at, but for the two global
            ones. With them are iterators over data, and counters in `args`.
        files: The open files that they can read.
        own_files: Those of them that no library reads for them.
        names: The attributes and globals that their code names.
        seeds_global: Whether that code seeds `random` or `numpy.random`.
        seeds_own: Whether it seeds anything else.
    """

    def __init__(self, objectives: Iterable[Objective]) -> None:
        named, whole = [], []
        for fun, given in (each.parts() for each in objectives):
            named.append(_Walk(fun, given))
            # What is given has all its attributes followed, a library's too.
            whole.append(_Walk(fun, (given, fun, [
                each for each in named[-1].holders
                if not isinstance(each, (type, types.ModuleType))])))
        walks = named + whole
        self.generators = list({
            id(each): each for walk in walks for each in walk.generators
            if not any(each is one for one in GLOBAL_GENERATORS)
            and (walk in named or not isinstance(each, itertools.count))
        }.values())
        self.files = list({id(file): file for walk in walks
                           for file in walk.files if _is_readable(file)
                           }.values())
        wrapped = {id(each) for walk in walks for each in walk.wrapped}
        self.own_files = [file for file in self.files
                          if id(file) not in wrapped]
        self.names = {name for walk in walks for name in walk.names}
        self.seeds_global = any(walk.seeds_global for walk in walks)
        self.seeds_own = any(walk.seeds_own for walk in walks)


def _copied_bits(source: Any) -> Any:
    """A `BitGenerator` with its state, or None if it has none."""
    if isinstance(source, random.Random):
        # A subclass with a state of its own, or with none.
        if type(source).getstate is not random.Random.getstate:
            return None
        *key, place = source.getstate()[1]
        twister = np.random.MT19937(0)
        twister.state = {"bit_generator": "MT19937", "state": {
            "key": np.array(key, np.uint32), "pos": place}}
        return twister
    bits = _bits(source)
    return copy.deepcopy(bits) if isinstance(
        bits, np.random.BitGenerator) else None


def _bits(source: Any) -> Any:
    return getattr(source, "_bit_generator", source)


class Position:
    """Where a generator, an iterator or a file is in its sequence.

    Attributes:
        mark: The same only for the same position, in any process.
    """

    def __init__(self, source: Any) -> None:
        self._bits = _copied_bits(source)
        self._next = (None if self._bits is None
                      else copy.deepcopy(self._bits).random_raw(2))
        self.mark = ""
        if self._bits is not None:
            seeds = getattr(_bits(source), "_seed_seq", None)
            spawned = getattr(seeds, "n_children_spawned", 0)
            self.mark = f"{self._next} {spawned}"
        elif isinstance(source, io.IOBase):
            # A text file does not tell its place while it is iterated over.
            self.mark = "iterated"
            with contextlib.suppress(OSError, ValueError):
                self.mark = f"{getattr(source, 'name', '')} {source.tell()}"
        elif hasattr(source, "__length_hint__"):
            self.mark = f"{source.__length_hint__()} left"
        elif not isinstance(source, random.Random):
            self.mark = repr(source)

    def leads_to(self, later: "Position", seconds: float) -> bool:
        """Whether draws alone, with no seeding, could in that time."""
        if self._next is None or later._next is None:
            return True
        bits = copy.deepcopy(self._bits)
        words = bits.random_raw(1)
        most = min(_MOST_WORDS, int(seconds * _WORDS_A_SECOND))
        for _ in range(1 + most // _WORDS_AT_ONCE):
            words = np.append(words[-1], bits.random_raw(_WORDS_AT_ONCE))
            after = np.flatnonzero(words[:-1] == later._next[0]) + 1
            if (words[after] == later._next[1]).any():
                return True
        return False
