"""Keeps calls on threads apart, if they would disturb each other.

Threads may all draw from one generator, since that is just independent noise.
But a call that seeds it, or moves a file, does so under the others' feet.
"""

import threading
import time
from collections.abc import Sequence
from typing import Any, Callable

from stratopt._objective import Objective
from stratopt._shared_state import GLOBAL_GENERATORS, Position, SharedState

# How long the other calls wait to see what the first one does.
_LEAD_SECONDS = 1


class Turns:
    """Makes calls one at a time, once it has a `reason` to."""

    def __init__(self, objectives: Sequence[Objective], shared: SharedState
                 ) -> None:
        self._objectives = objectives
        self._generators = GLOBAL_GENERATORS + shared.generators
        self._before: list[Position] = []
        self._begun = 0.0
        self._turn = threading.Lock()
        self._examining = threading.Lock()
        self._examined = threading.Event()
        self.reason = ""
        self.is_used = False
        if shared.seeds_global:
            self.reason = "seeds a global generator"
        elif shared.own_files and "seek" in shared.names:
            self.reason = "seeks in a file that its calls share"

    def call(self, function: Callable[..., Any], *args: Any) -> Any:
        self.is_used = True
        if not (self.reason or self._examined.is_set()):
            if self._begin():
                try:
                    return function(*args)
                finally:
                    self._turn.release()
                    self._examine(again=True)
            if not self._examined.wait(_LEAD_SECONDS):
                self._examine(again=False)
        if not self.reason:
            return function(*args)
        with self._turn:
            return function(*args)

    def _begin(self) -> bool:
        """Whether this is the first call, which then has the turn."""
        with self._examining:
            if self._before:
                return False
            self._before = list(map(Position, self._generators))
            self._begun = time.monotonic()
            return self._turn.acquire()

    def _examine(self, again: bool) -> None:
        with self._examining:
            try:
                if not self.reason and (again or not self._examined.is_set()):
                    self.reason = self._find_reason()
            finally:
                self._examined.set()

    def _find_reason(self) -> str:
        for generator, before in zip(self._generators, self._before):
            if not before.leads_to(Position(generator),
                                   time.monotonic() - self._begun):
                return "seeds a generator that its calls share"
        known = set(map(id, self._generators))
        if any(id(each) not in known
               for each in SharedState(self._objectives).generators):
            return "keeps its generator where other calls can reach it"
        return ""
