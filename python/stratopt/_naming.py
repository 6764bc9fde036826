"""Lets a returned dict name the outputs.

The core needs the names before its first call. So a run that gets a dict is
begun again with them, and is handed the answers that were already paid for.
"""

import contextlib
import dataclasses
import math
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, Callable, TypeVar

import numpy as np

from stratopt import _core
from stratopt._arguments import Array, words
from stratopt._objective import Inferred, Named
from stratopt._problem import Problem, Spec, constraints_of, variables_of

_Outcome = TypeVar("_Outcome")
# A name that is not a function's, nor part of a number such as 1e3.
_NAME = re.compile(r"(?<![\w.])[A-Za-z_][\w.]*+(?!\s*\()")


class _Restart(Exception):
    pass


class Naming:
    """Stands between the core and the objective until that has answered."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self._watching = False
        self._paid: dict[tuple[bytes, int], list[Any]] = {}
        # Calls that a second beginning did not ask for again.
        self.spare = 0

    def attach(self, spec: Spec) -> None:
        call = spec["call"]
        if not (self._watching or self._paid):
            return

        def one(x: Array, seed: int, inputs: Array | None) -> Any:
            if self._watching:
                answer = call(x, seed, inputs)
                self._note([x], [seed], [answer])
                return answer
            paid = self._paid and self._paid.get((x.tobytes(), seed))
            return self._row(paid.pop(0) if paid else call(x, seed, inputs))

        def many(x: Array, seeds: list[int], inputs: Array | None) -> Any:
            if self._watching:
                answers = call(x, seeds, inputs)
                self._note(list(x), seeds, list(answers))
                return answers
            paid = [self._paid.get((row.tobytes(), seed), [])
                    for row, seed in zip(x, seeds)]
            answers = ([each.pop(0) for each in paid] if all(paid)
                       else call(x, seeds, inputs))
            if not isinstance(answers, list):
                return answers
            return np.array(np.broadcast_arrays(*map(self._row, answers)))

        spec["call"] = many if spec["vectorized"] else one

    def _row(self, answer: Any) -> Any:
        if not isinstance(answer, Named):
            return answer
        if not self.names:
            raise ValueError("the objective returned a number, and later a "
                             f"dict of {list(answer.values)}")
        return np.concatenate([[answer.values.get(name, math.nan)
                                for name in self.names], answer.further])

    def _note(self, points: list[Array], seeds: list[int],
              answers: list[Any]) -> None:
        for x, seed, answer in zip(points, seeds, answers):
            self._paid.setdefault((x.tobytes(), seed), []).append(answer)
        for answer in answers:
            if isinstance(answer, Named):
                self.names = self.names or list(answer.values)
                raise _Restart
        if not all(isinstance(answer, str) or np.isnan(answer).all()
                   for answer in answers):
            self._watching = False
            self._paid.clear()

    def run(self, problem: Problem, run: Mapping[str, Any],
            attempt: Callable[[Problem], _Outcome],
            texts: Sequence[str] = ()) -> _Outcome:
        """`attempt` must attach this. `texts` are further expressions."""
        if (words(problem.outputs) or problem.observed is not None
                or not callable(problem.fun)):
            return attempt(problem)
        journal = run.get("journal")
        if stored := _stored(journal) or _stored(run.get("warm_start")):
            return attempt(_with_outputs(problem, stored, guessed=False))
        existed = journal is None or os.path.lexists(journal)
        self._watching = True
        try:
            return attempt(_with_outputs(
                problem, mentioned(problem, texts), guessed=True))
        except _Restart:
            self._watching = False
        if journal is not None and not existed:
            with contextlib.suppress(FileNotFoundError):
                os.remove(journal)
        # The seeds depend on a warm start, which now has other outputs.
        if run.get("warm_start") is not None:
            self.spare = sum(map(len, self._paid.values()))
            self._paid.clear()
        named = _with_outputs(problem, self.names, guessed=False)
        self.names = words(named.outputs)
        return attempt(named)


def _stored(path: Any) -> list[str]:
    if not isinstance(path, (str, os.PathLike)) or not os.path.isfile(path):
        return []
    return [name for name in _core.journals_outputs(os.fsencode(path))
            if not re.fullmatch(r"objective|constraint\d+", name)]


def names_in(problem: Problem, texts: Sequence[str] = ()) -> list[str]:
    """Those in its expressions."""
    return list(dict.fromkeys(
        name for text in (problem.objective, *texts, *constraints_of(problem))
        if isinstance(text, str) for name in _NAME.findall(text)))


def _variable_names(problem: Problem) -> set[str]:
    return set(variables_of(problem).names)


def mentioned(problem: Problem, texts: Sequence[str]) -> list[str]:
    """The names that must be outputs, since they are not variables."""
    variables = _variable_names(problem)
    return [name for name in names_in(problem, texts) if name not in variables
            and not re.fullmatch(r"x\d+|objective|constraint\d+", name)]


def _with_outputs(problem: Problem, names: list[str], guessed: bool) -> Problem:
    """The objective goes first, as a journal has it."""
    variables = _variable_names(problem)
    outputs = Inferred(sorted((name for name in names if name not in variables),
                              key=lambda name: name != problem.objective))
    outputs.guessed = guessed
    return dataclasses.replace(problem, outputs=outputs)
