"""`minimize`, `calibrate`, `evaluate`, `check` and `compare`."""

import inspect
from collections.abc import Mapping, Sequence
from typing import Any, Callable

import numpy as np

from stratopt import _core, _result
from stratopt._arguments import words
from stratopt._console import Progress, interruptible
from stratopt._driver import Run
from stratopt._history import History
from stratopt._labels import as_point
from stratopt._notices import Notices, warn
from stratopt._observed import read_observed
from stratopt._options import split, takes
from stratopt._problem import Problem, Spec, as_problem, specify
from stratopt._request import run_spec, solve_spec, with_limits, with_threads
from stratopt._result import Result
from stratopt._so_far import GO_ON, carried, carry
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

    An exception in `fun` ends the run and reaches you with its traceback. Its
    `result` is the result so far, and its `history`, which can be a
    `warm_start`, has every call that ended. Ctrl-C returns that result.

    Args:
        fun: One run of the simulation, such as `fun(x, rng)`. See `Problem`.
        x0: The start, as a list or a dict. It is optional within bounds.
        args: Further arguments for `fun`.
        {options}
        solver: The command `stratopt list` shows them, and their options.
        options: The solver's own, such as {"preset": "paper"}.
        workers: A number of processes, -1 for one per core that it may use, a
            `concurrent.futures` executor, a Dask client, or a pool's `map`. It
            does not change the result, and helps `auto` little without `batch`.
        threads: The most calls to have waiting on an executor; 64 or `batch`
            without it.
        timeout: Seconds after which a call fails and its worker is replaced.
            `workers` must be a number; even one is then another process.
        warm_start: Calls that `auto` gets for nothing: a journal, a CSV file,
            a data frame, a result or its `history`, or a tuple of points and
            values.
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
        RuntimeError: If no call at the start gave a value, or the workers
            repeat each other's random numbers.
    """
    if fun is None:
        raise TypeError("fun must be a function, not None")
    run, fields = split(
        "solve", problem | {"threads": threads, "warm_start": warm_start})
    described = as_problem(fun, x0, args, fields)
    run = with_limits([described], run)
    this = Run(run, workers, timeout, progress)
    listen = None if callback is None else listener(callback)

    def observe(record: Spec) -> bool:
        return listen is not None and listen(
            record | {"x": this.variables.point(record["x"])})

    def attempt(named: Problem) -> Spec:
        if this.naming.spare and run.get("budget"):
            run["budget"] -= this.naming.spare
        with solve_spec(named, solver, options, run, this.notices) as spec:
            return this.call(
                spec, lambda spec, session, show: _core.minimize(
                    spec, session, None if listen is None else observe, show))

    def describe(outcome: Spec) -> Result:
        result = _result.from_search(outcome, this.notices.notes,
                                     this.variables)
        for key in ("nfev", "oracle_calls"):
            result[key] += this.naming.spare
        return result

    result = this.result(described, attempt, describe, advice=GO_ON)
    if (this.spec.get("seeded") and described.noise in ("auto", "common")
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
            observation, in their order or their shape, or with their labels.
        observed: An array, a dict, a series, a data frame or a CSV file. NaN
            is a missing value. Where it has labels, an answer or a `sigma` that
            has labels too is matched by those.
        sigma: The observations' standard errors: one for all, one for each, or
            the name of the file's column that has them. Without it, the
            residuals give one for all, which is the result's `residual_sigma`.
        observed_columns: The file's columns to use, which are read row after
            row.
        **keywords: These, such as `budget` and `args`, are `minimize`'s.
    """
    if observed is None and isinstance(fun, Problem):
        observed, sigma = fun.observed, fun.sigma if sigma is None else sigma
    if observed is None:
        raise TypeError("observed is needed: the data to match")
    outputs = keywords.get(
        "outputs", fun.outputs if isinstance(fun, Problem) else None)
    data = read_observed(observed, sigma, observed_columns, words(outputs),
                         keywords.get("encoding"))
    if data.summary:
        observed = as_point(data.values, data.axes[0] if data.axes else ())
        sigma = data.sigma if data.sigma.size else None

    def describe(result: Result) -> Result:
        if "fitted" in result:
            result["fitted"] = np.reshape(result.fitted, data.values.shape)
        if data.summary and "notes" in result:
            result.notes.insert(0, f"observed has {data.summary}")
            result._text += f"\nnote:        {result.notes[0]}"
        return result

    try:
        return describe(
            minimize(fun, x0, observed=observed, sigma=sigma, **keywords))
    except BaseException as error:
        if so_far := carried(error):
            describe(so_far)
        raise


def _of_all_calls(spec: Spec, outcome: Spec) -> Spec:
    """An evaluation that is cut short leaves out its last and largest batch."""
    dropped, seeds, _, values, outputs = spec["log"].history()
    rows = list(dict(zip(seeds, values.reshape(-1, len(outputs)))).values())
    worked = sum(np.isfinite(row).all() for row in rows)
    settings = dict(spec["run"])
    # Other samplers' calls are not alike, and a journal has calls of its own.
    if (dropped or worked <= len(rows) // 2 + 1 or "journal" in settings
            or settings.get("sampler", "iid") not in ("iid", "auto")):
        return outcome
    by_seed: dict[int, Any] = {}
    again = _core.evaluate(spec | {
        "call": lambda x, seed, inputs: by_seed.setdefault(
            seed, rows[len(by_seed) % len(rows)]),
        "vectorized": False, "log": _core.CallLog(),
        "run": [*spec["run"], ("replications", str(len(rows))),
                ("threads", "1")]}, _core.Session())
    return outcome | {"json": again["json"], "text": again["text"]}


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

    def attempt(named: Problem) -> Spec:
        return this.call(
            specify(named, "x") | run_spec("evaluate", [named], run,
                                           this.notices),
            lambda spec, session, _: _core.evaluate(spec, session))

    return this.result(described, attempt, lambda outcome: (
        _result.from_evaluation(
            _of_all_calls(this.spec, outcome) if this.cut_short else outcome,
            this.notices.notes)))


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
    return this.result(
        described, lambda named: this.call(
            specify(named) | run_spec("check", [named], run, this.notices),
            lambda spec, session, _: _core.check(spec, session)),
        lambda outcome: _diagnosis(outcome, workers))


def _diagnosis(outcome: Spec, workers: Any) -> Result:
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
    run = with_limits(described, run)
    specs = [specify(each) for each in described]
    if len({spec["label"] for spec in specs}) < len(specs):
        raise ValueError("two problems have one name; give each a `label`")
    spec = run_spec("compare", described, run, Notices()) | {
        "problems": specs,
        "solvers": solvers if isinstance(solvers, str) else ",".join(solvers)}
    bar = Progress(progress, "runs")
    outcome: Spec = {}
    try:
        with (interruptible(bar) as session,
              spread(specs, workers, timeout, run, session, []) as count):
            try:
                outcome = _core.compare(with_threads(spec, count), session,
                                        bar.show)
            finally:
                session.raise_any_exception()
    except BaseException as error:
        if outcome:
            carry(error, lambda: _comparison_so_far(outcome, specs))
        raise
    if errors := outcome["errors"]:
        message = (f"{len(errors)} of {outcome['runs']} runs failed. The "
                   f"first: {errors[0]}")
        if len(errors) == outcome["runs"]:
            raise RuntimeError(message)
        warn(message)
    return _result.from_core(outcome)


def _comparison_so_far(outcome: Spec, specs: list[Spec]) -> Result:
    """With several problems, its history is a dict by their labels."""
    result = _result.from_core(outcome)
    calls = {spec["label"]: History(spec["variables"], spec["log"].history())
             for spec in specs if spec["variables"].names}
    vars(result)["history"] = calls.popitem()[1] if len(calls) == 1 else calls
    return result
