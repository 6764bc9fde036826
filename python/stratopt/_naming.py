"""Lets an answer's labels name the outputs.

The core needs the names before its first call, so it is given a guess. If the
first answer has others, the run is begun again with those, and is handed the
answers that were already paid for.
"""

import dataclasses
import math
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, Callable, TypeVar

import numpy as np

from stratopt._arguments import Array, words
from stratopt._expressions import as_expression, names_in
from stratopt._outputs import Inferred, Named, stacked
from stratopt._pool import ABANDONED
from stratopt._problem import Problem, Spec, constraints_of, variables_of
from stratopt._stored_run import peek
from stratopt._warm_start import outputs_in

_Outcome = TypeVar("_Outcome")


class _Restart(Exception):
    pass


class Naming:
    """Stands between the core and an objective whose outputs are inferred."""

    def __init__(self) -> None:
        self._problem: Problem | None = None
        # Those that the core has, and whether stored calls vouch for them.
        self._names: list[str] = []
        self._stored = False
        # A journal of one output does not store its name.
        self._only_one = False
        self._watching = False
        self._paid: dict[tuple[bytes, int], list[Any]] = {}
        # Those to begin again with.
        self.found: list[str] = []
        # Calls that a second beginning did not ask for again.
        self.spare = 0

    def attach(self, spec: Spec) -> None:
        call = spec["call"]
        if self._problem is None:
            return

        def one(x: Array, seed: int, inputs: Array | None) -> Any:
            paid = self._paid and self._waiting(x, seed)
            answer = paid.pop(0) if paid else call(x, seed, inputs)
            if self._watching:
                self._note([x], [seed], [answer])
            return answer if isinstance(answer, float) else self._row(answer)

        def many(x: Array, seeds: list[int], inputs: Array | None) -> Any:
            paid = list(map(self._waiting, x, seeds)) if self._paid else [[]]
            answers = ([each.pop(0) for each in paid] if all(paid)
                       else call(x, seeds, inputs))
            if self._watching:
                self._note(list(x), seeds, list(answers))
            return (stacked([self._row(each) for each in answers])
                    if isinstance(answers, list) else answers)

        spec["call"] = many if spec["vectorized"] else one

    def _waiting(self, x: Array, seed: int) -> list[Any]:
        return [] if self._watching else self._paid.get((x.tobytes(), seed), [])

    def _row(self, answer: Any) -> Any:
        if not isinstance(answer, Named):
            return answer
        if _has_failed(answer):
            return math.nan
        if not self._names:
            raise ValueError("the objective returned a number, and later a "
                             f"dict of {list(answer.values)}")
        return np.concatenate([[answer.values.get(name, math.nan)
                                for name in self._names], answer.further])

    def _note(self, points: list[Array], seeds: list[int],
              answers: list[Any]) -> None:
        for x, seed, answer in zip(points, seeds, answers):
            if answer is not ABANDONED:
                self._paid.setdefault((x.tobytes(), seed), []).append(answer)
        first = next((each for each in answers if not _has_failed(each)), None)
        if isinstance(first, Named) and self._problem and not self.found:
            names = _outputs(self._problem, list(first.values))
            names = names[:1] if self._only_one else names
            if not names:
                raise ValueError(f"the objective returned {list(first.values)},"
                                 " which are all variables")
            # Stored calls have no other outputs, but must have this objective.
            if not (names == self._names or (
                    self._stored and names[0] == self._names[0]
                    and set(self._names) <= set(names))):
                self.found = names
        if self.found:
            raise _Restart
        if first is not None:
            self._watching = False
            self._paid.clear()

    def run(self, problem: Problem, run: Mapping[str, Any],
            attempt: Callable[[Problem], _Outcome],
            objectives: str | Sequence[str] = ()) -> _Outcome:
        """`attempt` must attach this. `objectives` are a frontier's."""
        if (words(problem.outputs) or problem.observed is not None
                or not callable(problem.fun)):
            return attempt(problem)
        self._problem, self._watching = problem, True
        journal = peek(run.get("journal"))
        guess = _users(journal.outputs if journal and journal.worked
                       else outputs_in(run.get("warm_start")))
        self._stored = bool(_outputs(problem, guess))
        self._only_one = bool(journal and journal.worked and not guess)
        # Until a call has worked, a journal's outputs are an earlier guess.
        if journal and not journal.worked:
            earlier = _users(journal.outputs)
            self._stored = self._stored and earlier in ([], guess)
            guess = earlier or guess
        self._names = _outputs(problem, guess or _users([
            name for name in mentioned(problem, objectives)
            if not re.fullmatch(r"x\d+", name)]))
        try:
            return attempt(
                dataclasses.replace(problem, outputs=Inferred(self._names)))
        except _Restart:
            self._names, self.found = self.found, []
        self._watching = False
        self._begin_again(run)
        return attempt(
            dataclasses.replace(problem, outputs=Inferred(self._names)))

    def _begin_again(self, run: Mapping[str, Any]) -> None:
        # The seeds depend on a warm start, which now has other outputs.
        if run.get("warm_start") is not None:
            self.spare = sum(map(len, self._paid.values()))
            self._paid.clear()
        journal = peek(run.get("journal"))
        if journal is None or journal.worked:
            return
        failures = [] if run.get("retry_failed") else journal.failures
        for x, seed, failure in failures:
            self._paid.setdefault((x.tobytes(), seed), []).append(
                failure.decode(errors="replace"))
        os.truncate(run["journal"], 0)


def _has_failed(answer: Any) -> bool:
    if isinstance(answer, Named):
        return all(map(math.isnan, answer.values.values()))
    return isinstance(answer, str) or bool(np.isnan(answer).all())


def _users(outputs: list[str]) -> list[str]:
    """Without the names that stratopt makes up."""
    names = [name for name in outputs
             if not re.fullmatch(r"constraint\d+", name)]
    return [] if names == ["objective"] else names


def mentioned(problem: Problem, objectives: str | Sequence[str] = ()
              ) -> list[str]:
    """The names in its expressions."""
    goals = [text for text in (problem.objective,) if isinstance(text, str)]
    texts = ([objectives] if isinstance(objectives, str)
             else list(map(as_expression, objectives)))
    return list(dict.fromkeys(
        name for text in (*map(as_expression, goals), *texts,
                          *constraints_of(problem))
        if isinstance(text, str) for name in names_in(text)))


def _outputs(problem: Problem, names: list[str]) -> list[str]:
    """Those that are not variables, with the objective first."""
    variables = set(variables_of(problem).names)
    return sorted((name for name in names if name not in variables),
                  key=lambda name: name != problem.objective)
