"""A method for `scipy.optimize.minimize`."""

import dataclasses
import importlib
import inspect
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike

from stratopt._arguments import vector
from stratopt._bounds import limits
from stratopt._notices import warn
from stratopt._objective import displaced
from stratopt._problem import Problem
from stratopt._request import has_time_limit
from stratopt._result import STOPPED
from stratopt._run import listener, minimize

# For each variable, as in SciPy's Nelder-Mead.
_USUAL_CALLS = 200


class _IterationLimit:
    """A callback that stops the run at `maxiter`, after the user's own."""

    def __init__(self, most: float, callback: Callable[..., Any] | None
                 ) -> None:
        self._most = most
        self._listen = None if callback is None else listener(callback)
        self.reached = False

    def __call__(self, intermediate_result: dict[str, Any]) -> bool:
        if self._listen is not None and self._listen(intermediate_result):
            return True
        self.reached = bool(intermediate_result["nit"] >= self._most)
        return self.reached


def scipy_method(fun: Callable[..., Any], x0: ArrayLike, args: Any = (),
                 **options: Any) -> Any:
    """Runs `stratopt.minimize` for SciPy, whose `options` are its keywords.

        scipy.optimize.minimize(cost, x0, method=stratopt.scipy_method,
                                options={"budget": 600})

    `maxfev` or `maxfun` may stand for `budget`, and `disp` for `progress`.
    With no budget and no `max_seconds`, it has 200 calls for each variable.
    `maxiter` stops it after so many iterations. As with SciPy's own methods,
    other options get a warning, and a start outside the bounds is moved onto
    them. It returns an `OptimizeResult`, whose `status` is 0 on success and
    otherwise 1.
    """
    optimize = importlib.import_module("scipy.optimize")
    options = {name: value for name, value in options.items()
               if value is not None}
    for unused in ("jac", "hess", "hessp", "tol"):
        if options.pop(unused, None) is not None:
            warn(f"stratopt does not use {unused}")
    for theirs in ("maxfev", "maxfun"):
        if np.isfinite(calls := options.pop(theirs, np.inf)):
            options.setdefault("budget", calls)
    if "disp" in options:
        options.setdefault("progress", bool(options.pop("disp")))
    limit = _IterationLimit(options.get("maxiter", np.inf),
                            options.get("callback"))
    if options.pop("maxiter", None) is not None:
        options["callback"] = limit
    unknown = sorted(
        options.keys() - inspect.signature(minimize).parameters.keys()
        - {field.name for field in dataclasses.fields(Problem)})
    if unknown:
        warn(f"Unknown solver options: {', '.join(unknown)}",
             optimize.OptimizeWarning)
    for name in displaced(fun, args if isinstance(args, tuple) else (args,)):
        warn(f"SciPy's own methods would take {name} from args, but stratopt "
             "supplies it, and args go to the parameters after it. If that is "
             f"wrong, give {name} another name")
    start = vector("x0", x0)
    if "bounds" in options:
        lower, upper = limits(options["bounds"], len(start))
        options["bounds"] = list(zip(lower, upper))
        start = np.clip(start, lower, upper)
    if not has_time_limit(options):
        options.setdefault("budget", _USUAL_CALLS * len(start))
    result = minimize(fun, start, args, **{
        name: value for name, value in options.items() if name not in unknown})
    if limit.reached and result.termination == "stopped":
        result["message"] = result.message.replace(
            STOPPED, "the maximum number of iterations, maxiter, was reached")
    return optimize.OptimizeResult(result, status=0 if result.success else 1)
