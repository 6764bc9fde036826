"""`select` and `frontier`."""

import dataclasses
import numbers
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from stratopt import _core, _result
from stratopt._arguments import check_count, listed, words
from stratopt._candidate_calls import INDEX, calls_at_candidates
from stratopt._driver import Run
from stratopt._expressions import as_expression, is_word
from stratopt._labels import are_names, labelled, parts
from stratopt._naming import mentioned
from stratopt._options import as_text, split, takes
from stratopt._problem import Problem, Spec, as_problem, specify
from stratopt._request import search_spec, with_limits
from stratopt._result import Result
from stratopt._run import Function
from stratopt._variables import Variables, label


def _candidates(given: Any) -> tuple[list[Any], list[str]]:
    """With their labels."""
    check_count("candidates", given, _core.MOST_CANDIDATES)
    keys = None
    if hasattr(given, "columns"):
        keys = given.index if are_names(given.index) else None
        given = given.to_dict("records")
    elif isinstance(given, Mapping):
        keys, given = given, given.values()
    elif not isinstance(given, np.ndarray) and (found := parts(given)):
        keys, given = found[0] if are_names(found[0]) else None, found[1]
    if (isinstance(given, (str, bytes, set, frozenset))
            or not isinstance(given, Iterable)):
        raise TypeError("candidates must be a list, a dict or a data frame, "
                        "not " + reprlib.repr(given))
    candidates = listed("candidates", given, _core.MOST_CANDIDATES)
    if len(candidates) < 2:
        raise ValueError(f"there must be from 2 to {_core.MOST_CANDIDATES} "
                         f"candidates, not {len(candidates)}")
    return candidates, list(map(_label, candidates if keys is None else keys))


def _fields(problem: Problem, candidates: list[Any]) -> dict[str, list[float]]:
    """The numbers that every candidate has, and that an expression names."""
    names = mentioned(problem)
    if not isinstance(candidates[0], Mapping):
        names = [name for name in names if name not in words(problem.outputs)]
    rows = [labelled("a candidate", each) or {}
            for each in (candidates if names else ())]
    return {name: [float(row[name]) for row in rows] for name in names
            if all(isinstance(row.get(name), numbers.Real) for row in rows)}


def _label(candidate: Any) -> str:
    text = (", ".join(f"{key}={label(item)}" for key, item in candidate.items())
            if isinstance(candidate, Mapping) else label(candidate))
    text = " ".join(text.split()).encode(errors="replace").decode()
    return text if len(text) <= 120 else text[:117] + "..."


@takes("select")
def select(fun: Function, candidates: Any, args: Any = (), *, workers: Any = 1,
           threads: int | None = None, timeout: float | None = None,
           warm_start: Any = None, progress: bool | None = None,
           **problem: Any) -> Result:
    """Finds the best of a list, and those that cannot be ruled out.

    The result has `x`, the best candidate, with its `index` and its figures
    from fresh calls. `contenders` has the indices of those that may be the
    best, and holds the true best with the stated confidence. `candidates` has
    the `calls`, `estimate`, `difference` from the best and `verdict` of each.

    Args:
        fun: One run of the simulation. It gets a candidate as it is.
        candidates: From 2 to 10,000 of anything, in a list or in a dict by
            their labels; or a data frame, whose rows become dicts. Expressions
            may name the numbers in a candidate that has labels, as a dict has.
        warm_start: Calls that it gets for nothing, in any form that `minimize`
            takes. Those at a candidate are used, unless new ones contradict
            them.
        {options}
        **problem: `outputs`, `objective`, `constraints`, `maximize`, `noise`,
            `inputs` and the other arguments are `minimize`'s.
    """
    run, fields = split(
        "select", problem | {"threads": threads, "warm_start": warm_start})
    described = as_problem(fun, None, args, fields)
    if isinstance(described.fun, str):
        raise TypeError("select takes a function, not a built-in problem")
    for name in fields.keys() & {"x0", "bounds", "choices", "integer", "log",
                                 "integrality", "binary", "step", "names"}:
        raise TypeError(f"{name} does not go with select, whose candidates are "
                        "called as they are")
    run = with_limits([described], run)
    candidates, labels = _candidates(candidates)
    used = _fields(described, candidates)
    points = list(zip(map(float, range(len(candidates))), *used.values()))
    described = as_problem(described, points[0], (), {"names": [INDEX, *used]})
    variables = Variables([INDEX, *used], whole=frozenset([INDEX]),
                          candidates=candidates)
    this = Run(run, workers, timeout, progress)

    def attempt(named: Problem) -> Spec:
        # The core sees only their places, but a journal must know them.
        recorded = dataclasses.replace(named, args=(named.args, candidates))
        spec = specify(named, variables=variables) | {"candidates": points,
                                                      "labels": labels}
        earlier = calls_at_candidates(recorded, named, spec, run, this.notices)
        with search_spec("select", spec, recorded,
                         run | {"warm_start": earlier}, this.notices) as spec:
            return this.call(spec, _core.select)

    def describe(outcome: Spec) -> Result:
        result = _result.from_search(outcome, this.notices.notes, variables)
        del result["names"]
        for standing, candidate in zip(result.candidates, candidates):
            standing["x"] = candidate
        return result

    return this.result(described, attempt, describe)


@takes("frontier", but=("objectives",))
def frontier(fun: Function, x0: Any = None, args: Any = (), *,
             objectives: str | Sequence[str], workers: Any = 1,
             threads: int | None = None, timeout: float | None = None,
             warm_start: Any = None, progress: bool | None = None,
             **problem: Any) -> Result:
    """Finds the trade-off between two or three objectives.

    The result's `points` run from the best in the first objective to the worst.
    Each has `x`, and from fresh calls its `objectives`, `outputs` and
    `constraints`. Its `fun` is an array of the objectives' estimates.

    Args:
        objectives: Outputs or expressions to minimise, such as
            ["cost", "-served"].
        warm_start: As for `minimize`.
        {options}
        **problem: These, and the other arguments, are `minimize`'s.
    """
    goals = objectives if isinstance(objectives, str) else [
        text.strip() for text in words(objectives)]
    run, fields = split("frontier", problem | {
        "threads": threads, "warm_start": warm_start,
        "objectives": as_text(goals)})
    described = as_problem(fun, x0, args, fields)
    if np.ndim(described.maximize) > 0:
        raise TypeError("maximize is for all the objectives; put a minus before"
                        " one that is to be large, as in ['cost', '-served']")
    if described.objective is not None:
        raise TypeError("objective does not go with objectives")
    run = with_limits([described], run)
    this = Run(run, workers, timeout, progress)

    def attempt(named: Problem) -> Spec:
        texts = goals if isinstance(goals, str) else [
            f"`{text}`" if text in words(named.outputs) and not is_word(text)
            else as_expression(text) for text in goals]
        with search_spec("frontier", specify(named), named, run,
                         this.notices) as spec:
            return this.call(spec | {"objectives": texts}, _core.frontier)

    def describe(outcome: Spec) -> Result:
        result = _result.from_search(outcome, this.notices.notes,
                                     this.variables)
        for point in result.points:
            point.update(x=this.variables.point(point.x),
                         fun=np.array([each.estimate
                                       for each in point.objectives.values()]))
        return result

    return this.result(described, attempt, describe, goals)
