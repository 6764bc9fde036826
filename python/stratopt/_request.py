"""A run as the core reads it."""

import contextlib
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from stratopt import _options
from stratopt._journal_name import journal_names
from stratopt._notices import Notices
from stratopt._problem import Problem, Spec, label_of, specify
from stratopt._warm_start import read_warm_start


def has_time_limit(run: Mapping[str, Any]) -> bool:
    return run.get("max_seconds") not in (None, math.inf)


def with_limits(problems: Sequence[Problem], run: Mapping[str, Any]
                ) -> dict[str, Any]:
    """A function needs a budget or a time limit. An endless one is none."""
    if has_time_limit(run):
        return dict(run)
    if run.get("budget") is None and not all(
            isinstance(problem.fun, str) for problem in problems):
        raise TypeError("budget is needed: the most calls to make")
    return {**run, "max_seconds": None}


def run_spec(kind: str, problems: Sequence[Problem], run: Mapping[str, Any],
             notices: Notices) -> Spec:
    """A fingerprint takes time, so only a run with files gets one."""
    has_files = run.get("journal") or run.get("warm_start")
    names = [journal_names(problem, run, kind == "select") if has_files
             else (label_of(problem),) * 2 for problem in problems]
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
def search_spec(kind: str, spec: Spec, problem: Problem, run: Mapping[str, Any],
                notices: Notices) -> Iterator[Spec]:
    """`spec`, with the run and its warm start."""
    with read_warm_start(run.get("warm_start"),
                         spec["outputs"]) as (path, calls):
        yield {**spec, "earlier_calls": calls, **run_spec(
            kind, [problem], {**run, "warm_start": path}, notices)}


@contextlib.contextmanager
def solve_spec(problem: Problem, solver: str, options: Mapping[str, Any] | None,
               run: Mapping[str, Any], notices: Notices) -> Iterator[Spec]:
    with search_spec("solve", specify(problem), problem, run, notices) as spec:
        yield spec | {"solver": _solver_text(solver, options)}
