"""`minimize`, `calibrate`, `evaluate`, `check` and `compare`."""

import inspect
from collections.abc import Mapping, Sequence
from typing import Any, Callable

import numpy as np

from stratopt import _core, _result
from stratopt._console import Progress, interruptible
from stratopt._naming import Naming
from stratopt._notices import Notices, warn
from stratopt._observed import read_observed
from stratopt._options import split, takes
from stratopt._problem import Problem, Spec, as_problem, specify
from stratopt._request import need_budget, run_spec, solve_spec, with_threads
from stratopt._result import Result
from stratopt._variables import Variables
from stratopt._workers import spread

Function = Callable[..., Any] | Problem | str

# For a function that takes `rng` or `seed`, by the noise that was found.
_UNHONOURED = {
    "independent":
        "the objective takes rng or seed but does not honour it: one call, "
        "repeated, gave another value. Draw every random number from it, which "
        "saves most of the calls, or say noise='independent'",
    "none":
        "the objective takes rng or seed, but every seed gave the same value, "
        "so the result is taken as exact. If it is random, it fixes a seed of "
        "its own or its events are too rare to see; if not, say noise='none'"}


class Run:
    """Takes a spec to the core, with its workers and its progress bar."""

    def __init__(self, run: Mapping[str, Any], workers: Any,
                 timeout: float | None, progress: bool | None = False) -> None:
        self.notices = Notices()
        self.naming = Naming()
        self.variables = Variables()
        self._settings = workers, timeout, run
        self._progress = progress

    def call(self, spec: Spec, core: Callable[..., Spec]) -> Spec:
        """`core` takes the spec, a session and what shows the progress."""
        self.variables = spec["variables"]
        bar = Progress(self._progress, "calls")
        with (interruptible(bar) as session,
              spread([spec], *self._settings, session,
                     lambda: self.naming.names) as count):
            self.naming.attach(spec)
            return core(with_threads(spec, count), session, bar.show)


def listener(callback: Callable[..., Any]) -> Callable[[Spec], bool]:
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


@takes("solve")
def minimize(
        fun: Function, x0: Any = None, args: Any = (), *,
        solver: str = "auto", options: Mapping[str, Any] | None = None,
        workers: Any = 1, threads: int | None = None,
        timeout: float | None = None, warm_start: Any = None,
        callback: Callable[..., Any] | None = None,
        progress: bool | None = None, **problem: Any) -> Result:
    """Finds the x at which `fun`'s mean, or `objective`, is least.

    An exception in `fun` ends the run and reaches you with its traceback.
    Ctrl-C returns the result so far.

    Args:
        fun: One run of the simulation, such as `fun(x, rng)`. See `Problem`.
        x0: The start, as a list or a dict. It is optional within bounds.
        args: Further arguments for `fun`.
        {options}
        solver: The command `stratopt list` shows them, and their options.
        options: The solver's own, such as {"preset": "paper"}.
        workers: A number of processes, -1 for one per core, a
            `concurrent.futures` executor, a Dask client, or a pool's `map`. It
            does not change the result, and helps `auto` little without `batch`.
        threads: The most calls to have waiting on an executor; 64 or `batch`
            without it.
        timeout: Seconds after which a call fails and its worker is replaced.
            `workers` must be a number; even one is then another process.
        warm_start: Calls that `auto` gets for nothing: a journal, a CSV file,
            a data frame, a result's `history`, or a tuple of points and values.
        callback: Called after each iteration with x or, if its parameter is
            named `intermediate_result`, with a `Result` that has `x`, `fun`
            and `nfev`. It stops the run by returning True or raising
            StopIteration.
        progress: Whether to draw a bar. Without it, one is drawn in a terminal
            or a notebook.
        **problem: `bounds`, `constraints`, `integer`, `choices`, `outputs`,
            `inputs`, `maximize`, `vectorized` and the other fields of
            `Problem`.

    Raises:
        ValueError: If an argument is wrong, or the journal is of another run.
        RuntimeError: If no call at the start gave a value.
    """
    if fun is None:
        raise TypeError("fun must be a function, not None")
    run, fields = split(
        "solve", problem | {"threads": threads, "warm_start": warm_start})
    described = as_problem(fun, x0, args, fields)
    this = Run(run, workers, timeout, progress)
    listen = None if callback is None else listener(callback)

    def observe(record: Spec) -> bool:
        return listen is not None and listen(
            record | {"x": this.variables.point(record["x"])})

    def attempt(named: Problem) -> Spec:
        if this.naming.spare:
            run["budget"] -= this.naming.spare
        with solve_spec(named, solver, options, run, this.notices) as spec:
            return {"seeded": spec.get("seeded")} | this.call(
                spec, lambda spec, session, show: _core.minimize(
                    spec, session, None if listen is None else observe, show))

    outcome = this.naming.run(described, run, attempt)
    result = _result.from_search(outcome, this.notices.notes, this.variables)
    for key in ("nfev", "oracle_calls"):
        result[key] += this.naming.spare
    if (outcome["seeded"] and described.noise in ("auto", "common")
            and result.noise in _UNHONOURED):
        result.notes.append(_UNHONOURED[result.noise])
        warn(result.notes[-1])
    return result


def calibrate(fun: Function, x0: Any = None, observed: Any = None,
              sigma: Any = None, *, observed_columns: Any = None,
              **keywords: Any) -> Result:
    """Finds the x at which the means of `fun`'s outputs best match the data.

    It minimises the sum of ((an output's mean - observed) / sigma)^2. Besides
    the keys of `minimize`, the result has `fitted`, the means; `rms_error`;
    `parameters`, the `estimate`, `standard_error` and `interval` of each by
    name; and `undetermined`, the combinations that leave the fit as it is.

    Args:
        fun: One run of the simulation. It returns a number for each
            observation, in their order or their shape.
        observed: An array, a dict by the outputs' names, or a CSV file. NaN is
            a missing value.
        sigma: The observations' standard errors: one for all, one for each, or
            the name of the file's column that has them. Without it, the
            intervals take the data for exact.
        observed_columns: The file's columns to use, which are read row after
            row.
        **keywords: These, such as `budget` and `args`, are `minimize`'s.
    """
    if observed is None and isinstance(fun, Problem):
        observed, sigma = fun.observed, fun.sigma if sigma is None else sigma
    if observed is None:
        raise TypeError("observed is needed: the data to match")
    data = read_observed(observed, sigma, observed_columns)
    if data.summary:
        observed, sigma = data.values, data.sigma if data.sigma.size else None
    result = minimize(fun, x0, observed=observed, sigma=sigma, **keywords)
    if "fitted" in result:
        result["fitted"] = np.reshape(result.fitted, data.values.shape)
    if data.summary:
        result.notes.insert(0, f"observed has {data.summary}")
        result._text += f"\nnote:        {result.notes[0]}"
    return result


@takes("evaluate")
def evaluate(
        fun: Function, x: Any = None, args: Any = (), *,
        workers: Any = 1, threads: int | None = None,
        timeout: float | None = None, **problem: Any) -> Result:
    """Estimates the outputs' means at `x`, on scenarios that no solver sees.

    Two points evaluated with one seed get the same scenarios. The result has
    `fun`, `standard_error`, `interval`, `outputs` and a verdict in each of
    `constraints`.

    Args:
        {options}
        **problem: These, and the other arguments, are `minimize`'s.
    """
    run, fields = split("evaluate", problem | {"threads": threads})
    described = as_problem(fun, x, args, fields)
    this = Run(run, workers, timeout)
    outcome = this.naming.run(described, run, lambda named: this.call(
        specify(named, "x") | run_spec("evaluate", [named], run, this.notices),
        lambda spec, session, _: _core.evaluate(spec, session)))
    return _result.from_evaluation(outcome, this.notices.notes)


@takes("check", but=("budget", "confidence", "threads"))
def check(fun: Function, x0: Any = None, args: Any = (), *,
          workers: Any = 1, timeout: float | None = None,
          **problem: Any) -> Result:
    """Tries `fun` with a few dozen calls at and near `x0`.

    It says whether `rng` or `seed` is honoured, how noisy and slow a call is,
    and whether `workers`, of which up to four are tried at once, disturb each
    other. The result has the keys of the command's JSON, and in `keywords`
    those that it suggests for `minimize`.

    Args:
        {options}
        **problem: These, and the other arguments, are `minimize`'s.

    Raises:
        RuntimeError: If no call at the start gave a value.
    """
    run, fields = split("check", problem)
    described = as_problem(fun, x0, args, fields)
    this = Run(run, workers, timeout)
    outcome = this.naming.run(described, run, lambda named: this.call(
        specify(named) | run_spec("check", [named], run, this.notices),
        lambda spec, session, _: _core.check(spec, session)))
    result = _result.from_core(outcome)
    keywords = {name: int(text) if text.isdigit() else text
                for name, text in outcome["advice"]}
    # An executor has its own number of workers, which it does not tell.
    if "batch" in keywords and hasattr(workers, "submit"):
        del keywords["workers"], keywords["batch"]
    result.update(keywords=keywords, first_failure=outcome["first_failure"])
    result._text += "\nkeywords: " + ", ".join(
        f"{name}={value!r}" for name, value in keywords.items())
    return result


@takes("compare")
def compare(
        problems: Function | Sequence[Function], x0: Any = None,
        args: Any = (), *, solvers: str | Sequence[str], workers: Any = 1,
        threads: int | None = None, timeout: float | None = None,
        progress: bool | None = None, **problem: Any) -> Result:
    """Runs solvers on problems many times, scores them afresh and ranks them.

    The result has the keys of summary.json, and prints as a table of median
    gaps. After Ctrl-C the runs that had not ended count as failed.

    Args:
        problems: What `minimize` takes as `fun`, or a list of those.
        solvers: Names with any options, such as ["auto", "gdds(expand=1)"].
        {options}
        **problem: These, and the other arguments, are `minimize`'s.
    """
    run, fields = split("compare", problem | {"threads": threads})
    described = [as_problem(each, x0, args, fields)
                 for each in (problems if isinstance(problems, (list, tuple))
                              else [problems])]
    if not described:
        raise ValueError("problems is empty")
    need_budget(described, run)
    specs = [specify(each) for each in described]
    if len({spec["label"] for spec in specs}) < len(specs):
        raise ValueError("two problems have one name; give each a `label`")
    spec = run_spec("compare", described, run, Notices()) | {
        "problems": specs,
        "solvers": solvers if isinstance(solvers, str) else ",".join(solvers)}
    bar = Progress(progress, "runs")
    with (interruptible(bar) as session,
          spread(specs, workers, timeout, run, session) as count):
        outcome = _core.compare(with_threads(spec, count), session, bar.show)
    if errors := outcome["errors"]:
        message = (f"{len(errors)} of {outcome['runs']} runs failed. The "
                   f"first: {errors[0]}")
        if len(errors) == outcome["runs"]:
            raise RuntimeError(message)
        warn(message)
    return _result.from_core(outcome)
