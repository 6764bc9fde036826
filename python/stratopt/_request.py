"""A run as the core reads it."""

import contextlib
import math
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from stratopt import _options
from stratopt._arguments import matrix, reals
from stratopt._history import History
from stratopt._journal_name import journal_names
from stratopt._notices import Notices
from stratopt._problem import Problem, Spec, label_of, outputs_of, specify
from stratopt._variables import Variables


def need_budget(problems: Sequence[Problem], run: Mapping[str, Any]) -> None:
    if run.get("budget") is None and not all(
            isinstance(problem.fun, str) for problem in problems):
        raise TypeError("budget is needed: the most calls to make")


def run_spec(kind: str, problems: Sequence[Problem], run: Mapping[str, Any],
             notices: Notices) -> Spec:
    """A fingerprint takes time, so only a run with files gets one."""
    has_files = run.get("journal") or run.get("warm_start")
    names = [journal_names(problem) if has_files else (label_of(problem),) * 2
             for problem in problems]
    return {"run": _options.settings(kind, run), "notify": notices,
            "journal_names": tuple(map(", ".join, zip(*names)))}


def with_threads(spec: Spec, threads: Any) -> Spec:
    option = ("threads", _options.as_text(threads))
    return spec | {"run": [*spec["run"], option]}


def _solver_text(solver: str, options: Mapping[str, Any] | None) -> str:
    """As the command's `compare` takes it: "gdds(expand=1)"."""
    if not options:
        return solver
    settings = ",".join(
        f"{name}={'auto' if value is None else str(value).lower()}"
        for name, value in options.items())
    return (f"{solver[:-1]},{settings})" if solver.endswith(")")
            else f"{solver}({settings})")


@contextlib.contextmanager
def _warm_start(given: Any, problem: Problem, variables: Variables
                ) -> Iterator[tuple[Any, Any]]:
    """A file, or else arrays of points and outputs."""
    if isinstance(given, History):
        given = given.to_frame()
    if hasattr(given, "to_csv"):
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "frame.csv")
            given.to_csv(path, index=False)
            yield path, None
    elif isinstance(given, tuple) and len(given) == 2:
        what = "warm_start's points"
        points = matrix(what, [variables.numbers(what, x) for x in given[0]]
                        if variables.by_name else given[0])
        values = reals("warm_start's values", given[1])
        if len(values) != len(points):
            raise ValueError(f"warm_start has {len(points)} points but "
                             f"{len(values)} values")
        yield None, (points, outputs_of(problem).read(values, len(points)))
    elif isinstance(given, str) and not given:
        raise ValueError("warm_start names no file")
    elif given is None or isinstance(given, (str, os.PathLike)):
        yield given, None
    else:
        raise TypeError("warm_start must be a file, a data frame, or a tuple "
                        "of points and values")


@contextlib.contextmanager
def solve_spec(problem: Problem, solver: str, options: Mapping[str, Any] | None,
               run: Mapping[str, Any], notices: Notices) -> Iterator[Spec]:
    need_budget([problem], run)
    spec = specify(problem)
    if run.get("max_seconds") == math.inf:
        run = {**run, "max_seconds": None}
    with _warm_start(run.get("warm_start"), problem,
                     spec["variables"]) as (path, calls):
        yield {**spec, "solver": _solver_text(solver, options),
               **run_spec("solve", [problem], {**run, "warm_start": path},
                          notices),
               "earlier_calls": calls}
