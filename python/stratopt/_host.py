"""A run's objectives, in whichever process or thread makes their calls."""

import dataclasses
import os
import random
import threading
from collections.abc import Mapping
from typing import Any

import numpy as np

from stratopt._copies import Draws, Watch, reopen_files
from stratopt._objective import Objective
from stratopt._shared_state import SharedState
from stratopt._turns import Turns

_reseeded: set[int] = set()


@dataclasses.dataclass(frozen=True)
class Reported:
    """An answer, with what its worker has to report."""

    answer: Any
    draws: list[Draws]
    # Whether the objective has drawn from its `rng`.
    uses_rng: bool


class Host:
    """`owner` is the run's own process. Any other has copies."""

    def __init__(self, objectives: list[Objective], owner: int,
                 is_forked_for_it: bool = False) -> None:
        self._objectives = objectives
        self._owner = owner
        self._is_forked_for_it = is_forked_for_it
        self._shared = SharedState(objectives)
        self.turns = Turns(objectives, self._shared)
        self._watch: Watch | None = None
        self._lock = threading.Lock()

    def call(self, index: int, *call: Any,
             held: Mapping[int, Any] | None = None) -> Any:
        """`held` has values for some places of `args`."""
        objective = self._objectives[index].with_args(held or {})
        if os.getpid() == self._owner:
            return self.turns.call(objective, *call)
        watch = self._settle()
        # A worker that calls on its main thread makes one call at a time.
        answer = (objective(*call)
                  if threading.current_thread() is threading.main_thread()
                  else self.turns.call(objective, *call))
        draws = watch.after_call()
        return Reported(answer, draws, bool(objective.drawn))

    def _settle(self) -> Watch:
        with self._lock:
            if self._watch is None:
                # Workers would otherwise all draw the same global numbers.
                if os.getpid() not in _reseeded:
                    _reseeded.add(os.getpid())
                    np.random.seed()
                    random.seed()
                reopen_files(self._shared, self._is_forked_for_it)
                self._watch = Watch(self._shared)
            return self._watch
