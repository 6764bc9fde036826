"""A method for `scipy.optimize.minimize`."""

import importlib
import warnings
from typing import Any, Callable

from numpy.typing import ArrayLike

from stratopt._run import minimize


def scipy_method(fun: Callable[..., Any], x0: ArrayLike, args: Any = (),
                 **options: Any) -> Any:
    """Runs `stratopt.minimize` for SciPy, whose `options` are its keywords.

        scipy.optimize.minimize(cost, x0, method=stratopt.scipy_method,
                                options={"budget": 600})

    `maxfev` may stand for `budget`, and `disp` for `progress`. It returns an
    `OptimizeResult`, whose `status` is 0 on success and otherwise 1.
    """
    for unused in ("jac", "hess", "hessp", "tol"):
        if options.pop(unused, None) is not None:
            warnings.warn(f"stratopt does not use {unused}", RuntimeWarning,
                          stacklevel=3)
    for theirs, ours in (("maxfev", "budget"), ("disp", "progress")):
        if theirs in options:
            options.setdefault(ours, options.pop(theirs))
    result = minimize(fun, x0, args, **options)
    return importlib.import_module("scipy.optimize").OptimizeResult(
        result, status=0 if result.success else 1)
