"""`select` and `frontier`."""

import dataclasses
import numbers
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from stratopt import _core, _result
from stratopt._naming import names_in
from stratopt._options import as_text, split, takes
from stratopt._problem import Problem, Spec, as_problem, specify
from stratopt._request import need_budget, run_spec
from stratopt._result import Result
from stratopt._run import Function, Run
from stratopt._variables import Variables, label

_INDEX = "candidate"


def _listed(candidates: Any) -> list[Any]:
    if hasattr(candidates, "columns"):
        candidates = candidates.to_dict("records")
    if isinstance(candidates, Mapping):
        candidates = candidates.values()
    if (isinstance(candidates, (str, bytes, set, frozenset))
            or not isinstance(candidates, Iterable)):
        raise TypeError("candidates must be a list, a dict or a data frame, "
                        "not " + reprlib.repr(candidates))
    listed = list(candidates)
    if not 2 <= len(listed) <= _core.MOST_CANDIDATES:
        raise ValueError(f"there must be from 2 to {_core.MOST_CANDIDATES} "
                         f"candidates, not {len(listed)}")
    return listed


def _label(candidate: Any) -> str:
    text = (", ".join(f"{key}={label(item)}" for key, item in candidate.items())
            if isinstance(candidate, Mapping) else label(candidate))
    text = " ".join(text.split()).encode(errors="replace").decode()
    return text if len(text) <= 120 else text[:117] + "..."


@takes("select")
def select(fun: Function, candidates: Any, args: Any = (), *, workers: Any = 1,
           threads: int | None = None, timeout: float | None = None,
           progress: bool | None = None, **problem: Any) -> Result:
    """Finds the best of a list, and those that cannot be ruled out.

    The result has `x`, the best candidate, with its `index` and its figures
    from fresh calls. `contenders` has the indices of those that may be the
    best, and holds the true best with the stated confidence. `candidates` has
    the `calls`, `estimate`, `difference` from the best and `verdict` of each.

    Args:
        fun: One run of the simulation. It gets a candidate as it is.
        candidates: From 2 to 10,000 of anything, in a list or in a dict by
            their labels; or a data frame, whose rows become dicts. Expressions
            may name the numbers in a candidate that is a dict.
        {options}
        **problem: `outputs`, `objective`, `constraints`, `maximize`, `noise`,
            `inputs` and the other arguments are `minimize`'s.
    """
    run, fields = split("select", problem | {"threads": threads})
    described = as_problem(fun, None, args, fields)
    if isinstance(described.fun, str):
        raise TypeError("select takes a function, not a built-in problem")
    for name in fields.keys() & {"x0", "bounds", "choices", "integer", "log",
                                 "integrality", "binary", "step", "names"}:
        raise TypeError(f"{name} does not go with select, whose candidates are "
                        "called as they are")
    need_budget([described], run)
    listed = _listed(candidates)
    labels = list(map(
        _label, candidates if isinstance(candidates, Mapping) else listed))
    used = [name for name in names_in(described) if all(
        isinstance(each, Mapping) and isinstance(each.get(name), numbers.Real)
        for each in listed)]
    points = [[float(place), *(float(each[name]) for name in used)]
              for place, each in enumerate(listed)]
    described = as_problem(described, points[0], (), {"names": [_INDEX, *used]})
    variables = Variables([_INDEX, *used], whole=frozenset([_INDEX]),
                          candidates=listed)
    this = Run(run, workers, timeout, progress)

    def attempt(named: Problem) -> Spec:
        # The core sees only their places, but a journal must know them.
        recorded = dataclasses.replace(named, args=(named.args, listed))
        return this.call(
            specify(named, variables=variables)
            | run_spec("select", [recorded], run, this.notices)
            | {"candidates": points, "labels": labels},
            _core.select)

    result = _result.from_search(this.naming.run(described, run, attempt),
                                 this.notices.notes, variables)
    del result["names"]
    for standing, candidate in zip(result.candidates, listed):
        standing["x"] = candidate
    return result


@takes("frontier", but=("objectives",))
def frontier(fun: Function, x0: Any = None, args: Any = (), *,
             objectives: str | Sequence[str], workers: Any = 1,
             threads: int | None = None, timeout: float | None = None,
             progress: bool | None = None, **problem: Any) -> Result:
    """Finds the trade-off between two or three objectives.

    The result's `points` run from the best in the first objective to the worst.
    Each has `x`, and from fresh calls its `objectives`, `outputs` and
    `constraints`. Its `fun` is an array of the objectives' estimates.

    Args:
        objectives: Outputs or expressions to minimise, such as
            ["cost", "-served"].
        {options}
        **problem: These, and the other arguments, are `minimize`'s.
    """
    text = as_text(objectives)
    run, fields = split("frontier",
                        problem | {"threads": threads, "objectives": text})
    described = as_problem(fun, x0, args, fields)
    if np.ndim(described.maximize) > 0:
        raise TypeError("maximize is for all the objectives; put a minus before"
                        " one that is to be large, as in ['cost', '-served']")
    if described.objective is not None:
        raise TypeError("objective does not go with objectives")
    need_budget([described], run)
    this = Run(run, workers, timeout, progress)

    def attempt(named: Problem) -> Spec:
        return this.call(
            specify(named) | run_spec("frontier", [named], run, this.notices),
            _core.frontier)

    outcome = this.naming.run(described, run, attempt, [text])
    result = _result.from_search(outcome, this.notices.notes, this.variables)
    for point in result.points:
        point.update(x=this.variables.point(point.x),
                     fun=np.array([each.estimate
                                   for each in point.objectives.values()]))
    return result
