"""What a worker process inherits, and must not share or repeat.

A fork leaves workers with one offset in each open file, so each reopens them.
It also copies generators, as pickling does. A copy is harmless if calls seed it
or leave it alone, so each worker reports those that calls draw from.
"""

import contextlib
import dataclasses
import fcntl
import os
import stat
import threading
import time
from collections.abc import Iterable
from typing import Any, NamedTuple

from stratopt._shared_state import Position, SharedState

_SEEKS = {"seek", "lseek"}
# A seeded generator may happen to move on along its stream, but not this often.
_MOVES_IF_SEEDED = 4


def _reopen(number: int, writable: bool) -> None:
    with contextlib.suppress(OSError):
        flags = fcntl.fcntl(number, fcntl.F_GETFL) & (os.O_ACCMODE
                                                      | os.O_APPEND)
        if (number <= 2 or not stat.S_ISREG(os.fstat(number).st_mode)
                or (flags & os.O_ACCMODE != os.O_RDONLY and not writable)):
            return
        offset = os.lseek(number, 0, os.SEEK_CUR)
        own = os.open(f"/proc/self/fd/{number}", flags)
        os.lseek(own, offset, os.SEEK_SET)
        os.dup2(own, number, os.get_inheritable(number))
        os.close(own)


def _only_reads(shared: SharedState) -> bool:
    """If not, a file that is open both ways may be a log."""
    return bool(shared.names & {"read", "readinto", "readline", "readlines"}
                and not shared.names & {"print", "write", "writelines"})


def reopen_files(shared: SharedState, unseen_too: bool) -> None:
    """Gives this process its own offsets. Writers of a log need just one."""
    for file in shared.files:
        with contextlib.suppress(OSError, ValueError):
            _reopen(file.fileno(),
                    "seek" in shared.names or _only_reads(shared))
    # Calls that take turns at `os.read` rely on the shared offset.
    if unseen_too and ("read" not in shared.names or shared.names & _SEEKS):
        with contextlib.suppress(OSError):
            for name in os.listdir("/proc/self/fd"):
                _reopen(int(name), writable=False)


class Draws(NamedTuple):
    """A worker's report of a generator or a file that has moved on."""

    worker: tuple[str, int]
    kind: str
    start: str
    moves: int
    looks: int


@dataclasses.dataclass
class _Watched:
    source: Any
    start: str
    position: Position
    moves: int = 0


class Watch:
    """In a worker. It looks after calls 1, 2, 4, 8, ..., to cost nothing."""

    def __init__(self, shared: SharedState) -> None:
        files = [file for file in shared.own_files
                 if not (file.closed or shared.names & _SEEKS)
                 and (_only_reads(shared) or not file.writable())]
        self._watched = [
            _Watched(source, (position := Position(source)).mark, position)
            for source in (*shared.generators, *files)]
        self._least = _MOVES_IF_SEEDED if shared.seeds_own else 1
        self._calls = 0
        self._looked = time.monotonic()
        self._lock = threading.Lock()

    def after_call(self) -> list[Draws]:
        with self._lock:
            self._calls += 1
            if self._calls.bit_count() > 1:
                return []
            self._watched = list(filter(self._is_unseeded, self._watched))
            self._looked = time.monotonic()
            return [Draws((os.uname().nodename, os.getpid()),
                          type(each.source).__name__, each.start, each.moves,
                          self._calls.bit_length())
                    for each in self._watched if each.moves >= self._least]

    def _is_unseeded(self, watched: _Watched) -> bool:
        before, watched.position = watched.position, Position(watched.source)
        if watched.position.mark == before.mark:
            return True
        watched.moves += 1
        return before.leads_to(watched.position,
                               time.monotonic() - self._looked)


class Repeats:
    """In the run's process. It stops workers that draw the same numbers."""

    def __init__(self) -> None:
        self._latest: dict[str, dict[tuple[str, int], Draws]] = {}
        self._lock = threading.Lock()

    def add(self, reports: Iterable[Draws]) -> None:
        with self._lock:
            for report in reports:
                self._latest.setdefault(report.start, {})[
                    report.worker] = report
        self.check(ended=False)

    def check(self, ended: bool) -> None:
        """One move alone may be a first call's making of data to keep."""
        with self._lock:
            shared = [list(each.values()) for each in self._latest.values()
                      if len(each) > 1]
        for reports in shared:
            if any(each.moves > 1 for each in reports) or (
                    ended and all(each.looks == 1 for each in reports)):
                raise RuntimeError(
                    "each worker has a copy of the objective's "
                    f"{reports[0].kind}, so they repeat each other's draws. "
                    "Draw all its random numbers from a parameter called rng, "
                    "or from a generator that each call makes from one called "
                    "seed")
