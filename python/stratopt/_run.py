"""`minimize`, `evaluate` and `compare`."""

import contextlib
import inspect
import os
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike

from stratopt import _core, _result
from stratopt._arguments import matrix, switch, whole
from stratopt._console import Progress, interruptible
from stratopt._problem import (Problem, Spec, as_problem, journal_name,
                               outputs_of, specify)
from stratopt._result import Result
from stratopt._workers import spread

Function = Callable[..., Any] | Problem | str
Path = str | os.PathLike[str]


def _shared(seed: int, confidence: float, journal: Path | None,
            retry_failed: bool) -> Spec:
    if retry_failed and journal is None:
        raise ValueError("retry_failed needs a journal")
    return {"seed": whole("seed", seed), "confidence": float(confidence),
            "journal": "" if journal is None else os.fspath(journal),
            "retry_failed": switch("retry_failed", retry_failed)}


def _named(problem: Problem, *files: Any) -> Spec:
    """A fingerprint takes time, so only a run with files gets one."""
    return {"label": journal_name(problem)} if any(files) else {}


def _budgeted(problem: Problem, budget: int | None) -> Spec:
    if budget is None and not isinstance(problem.fun, str):
        raise TypeError("budget is needed: the most calls to make")
    return specify(problem) | {
        "budget": None if budget is None else whole("budget", budget, 1)}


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
def _earlier_calls(given: Any, problem: Problem,
                   journal: Path | None) -> Iterator[Any]:
    if hasattr(given, "to_csv"):
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "frame.csv")
            given.to_csv(path, index=False)
            yield path
    elif isinstance(given, (str, os.PathLike)):
        if journal and os.path.realpath(given) == os.path.realpath(journal):
            raise ValueError("warm_start and journal name one file. To go on "
                             "with its run, give only journal and a larger "
                             "budget")
        yield os.fspath(given)
    elif isinstance(given, tuple) and len(given) == 2:
        points = matrix("warm_start's points", given[0])
        values = np.asarray(given[1], dtype=np.float64)
        if len(values) != len(points):
            raise ValueError(f"warm_start has {len(points)} points but "
                             f"{len(values)} values")
        yield list(zip(points, outputs_of(problem).read(values, len(points))))
    elif given is None:
        yield None
    else:
        raise TypeError("warm_start must be a file, a data frame, or a tuple "
                        "of points and values")


@contextlib.contextmanager
def solve_spec(
        problem: Problem, *, budget: int | None, solver: str,
        options: Mapping[str, Any] | None, seed: int, sampler: str | None,
        estimate_calls: int | None, confidence: float, batch: int,
        max_seconds: float | None, journal: Path | None, retry_failed: bool,
        warm_start: Any) -> Iterator[Spec]:
    with _earlier_calls(warm_start, problem, journal) as earlier:
        yield {
            **_budgeted(problem, budget),
            **_named(problem, journal, isinstance(earlier, str)),
            **_shared(seed, confidence, journal, retry_failed),
            "solver": _solver_text(solver, options), "sampler": sampler,
            "estimate_calls": None if estimate_calls is None
            else whole("estimate_calls", estimate_calls),
            "batch": whole("batch", batch, 1), "threads": 1,
            "max_seconds": None if max_seconds is None else float(max_seconds),
            "warm_start": earlier}


def _listener(callback: Callable[..., Any]) -> Callable[[Spec], bool]:
    try:
        names = list(inspect.signature(callback).parameters)
    except ValueError:
        names = []

    def listen(record: Spec) -> bool:
        try:
            answer = (callback(intermediate_result=Result(record))
                      if names == ["intermediate_result"]
                      else callback(record["x"]))
        except StopIteration:
            return True
        return isinstance(answer, (bool, np.bool_)) and bool(answer)
    return listen


def minimize(
        fun: Function, x0: ArrayLike | None = None, args: Any = (), *,
        budget: int | None = None, solver: str = "auto",
        options: Mapping[str, Any] | None = None, seed: int = 0,
        sampler: str | None = None, estimate_calls: int | None = None,
        confidence: float = 0.95, workers: Any = 1, batch: int = 1,
        threads: int | None = None, max_seconds: float | None = None,
        journal: Path | None = None, retry_failed: bool = False,
        warm_start: Any = None, callback: Callable[..., Any] | None = None,
        progress: bool | None = None, **problem: Any) -> Result:
    """Finds the x at which the mean of `fun` is least, within a budget.

    An exception in `fun` ends the run and reaches you with its traceback.
    Ctrl-C returns the result so far.

    Args:
        fun: One run of the simulation, such as `fun(x, rng)`. See `Problem`.
        x0: The start.
        args: Further arguments for `fun`.
        budget: The most calls to make, the final estimate's included.
        solver: The command `stratopt list` shows them, and their options.
        options: The solver's own, such as {"preset": "paper"}.
        seed: The same seed gives the same result.
        sampler: How to draw `inputs`: "iid", "stratified", "lhs" or "sobol".
        estimate_calls: Calls held back to estimate the result afresh. Without
            it, 5% of the budget and at most 1,000.
        confidence: How sure to be that constraints on outputs are met.
        workers: A number of processes, -1 for one per core, a
            `concurrent.futures` executor or a Dask client. It does not change
            the result, and helps `auto` little without `batch`.
        batch: How many calls `auto` plans at once. It changes the result.
        threads: The most calls to have waiting on an executor; 64 or `batch`
            without it.
        max_seconds: Returns the result so far after this long.
        journal: A file that records every call. If it exists the run resumes
            from it, and goes on if the budget is larger. It is refused if the
            code of `fun` or its `args` have changed, but cannot see a change
            to what `fun` calls or reads.
        retry_failed: Whether to make the journal's failed calls again.
        warm_start: Calls that `auto` gets for nothing: a journal, a CSV file,
            a data frame, or a tuple of points and values.
        callback: Called after each iteration with x or, if its parameter is
            named `intermediate_result`, with a `Result` that has `x`, `fun`
            and `nfev`. It stops the run by returning True or raising
            StopIteration.
        progress: Whether to draw a bar. Without it, one is drawn in a terminal
            or a notebook.
        **problem: `bounds`, `constraints`, `integrality`, `names`, `outputs`,
            `inputs`, `maximize`, `vectorized` and the other fields of
            `Problem`.

    Raises:
        ValueError: If an argument is wrong.
        RuntimeError: If no call at the start gave a value.
    """
    if fun is None:
        raise TypeError("fun must be a function, not None")
    bar = Progress(progress, "calls")
    with (solve_spec(as_problem(fun, x0, args, problem), budget=budget,
                     solver=solver, options=options, seed=seed, sampler=sampler,
                     estimate_calls=estimate_calls, confidence=confidence,
                     batch=batch, max_seconds=max_seconds, journal=journal,
                     retry_failed=retry_failed, warm_start=warm_start) as spec,
          interruptible(bar) as session,
          spread([spec], workers, threads, session, spec["batch"]) as count):
        outcome = _core.minimize(
            spec | {"threads": count}, session,
            None if callback is None else _listener(callback), bar.show)
    return _result.from_solve(outcome)


def evaluate(
        fun: Function, x: ArrayLike | None = None, args: Any = (), *,
        replications: int = 1000, seed: int = 0, sampler: str | None = None,
        confidence: float = 0.95, workers: Any = 1, threads: int | None = None,
        journal: Path | None = None, retry_failed: bool = False,
        **problem: Any) -> Result:
    """Estimates the outputs' means at `x`, on scenarios that no solver sees.

    Two points evaluated with one seed get the same scenarios. The result has
    `fun`, `standard_error`, `outputs` and a verdict in each of `constraints`.
    `replications` is the most calls; the other arguments are `minimize`'s.
    """
    described = as_problem(fun, x, args, problem)
    spec = {**specify(described, "x"), **_named(described, journal),
            **_shared(seed, confidence, journal, retry_failed),
            "replications": whole("replications", replications, 1),
            "sampler": sampler}
    with (interruptible(Progress(False, "calls")) as session,
          spread([spec], workers, threads, session) as count):
        outcome = _core.evaluate(spec | {"threads": count}, session)
    return _result.from_evaluation(outcome)


def compare(
        problems: Function | Sequence[Function], x0: ArrayLike | None = None,
        args: Any = (), *, solvers: str | Sequence[str],
        budget: int | None = None, macroreplications: int = 20,
        replications: int | None = None, checkpoints: int = 20,
        alpha: float = 0.1, seed: int = 0, confidence: float = 0.95,
        workers: Any = 1, threads: int | None = None,
        journal: Path | None = None, retry_failed: bool = False,
        out: Path | None = None, progress: bool | None = None,
        **problem: Any) -> Result:
    """Runs solvers on problems many times, scores them afresh and ranks them.

    The result has the keys of summary.json, and prints as a table of median
    gaps. After Ctrl-C the runs that had not ended count as failed.

    Args:
        problems: What `minimize` takes as `fun`, or a list of those.
        solvers: Names with any options, such as ["auto", "gdds(expand=1)"].
        macroreplications: Runs of each solver on each problem.
        replications: Calls that score each point, outside the budget. Without
            it, 128, or 2,048 for a built-in problem.
        checkpoints: Points of each run to score.
        alpha: A run has solved its problem once its gap is below this share of
            the start's.
        journal: A folder that records every call, to resume from.
        out: A folder for runs.csv, curves.csv, summary.json and report.html.
        **problem: These, and the other arguments, are `minimize`'s.
    """
    if not 0 < alpha < 1:
        raise ValueError(f"alpha must be between 0 and 1, not {alpha}")
    described = [as_problem(each, x0, args, problem)
                 for each in (problems if isinstance(problems, (list, tuple))
                              else [problems])]
    specs = [_budgeted(each, budget) for each in described]
    if len({spec["label"] for spec in specs}) < len(specs):
        raise ValueError("two problems have one name; give each a `label`")
    for spec in specs:
        usual = 2048 if isinstance(spec["call"], str) else 128
        spec["replications"] = whole(
            "replications", usual if replications is None else replications)
    bar = Progress(progress, "runs")
    with (interruptible(bar) as session,
          spread(specs, workers, threads, session) as count):
        outcome = _core.compare({
            **_shared(seed, confidence, journal, retry_failed),
            "label": ", ".join(map(journal_name, described)) if journal else "",
            "problems": specs, "threads": count, "alpha": alpha,
            "solvers": solvers if isinstance(solvers, str)
            else ",".join(solvers),
            "macroreplications": whole("macroreplications", macroreplications),
            "checkpoints": whole("checkpoints", checkpoints),
            "out": "" if out is None else os.fspath(out)}, session, bar.show)
    if errors := outcome["errors"]:
        message = (f"{len(errors)} of {outcome['runs']} runs failed. The "
                   f"first: {errors[0]}")
        if len(errors) == outcome["runs"]:
            raise RuntimeError(message)
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return _result.from_core(outcome)
