"""Optimises a noisy simulation, without derivatives.

    import stratopt

    def cost(x, rng):
        return (x[0] - rng.normal(3, 1)) ** 2 + (x[1] + 1) ** 2

    print(stratopt.minimize(cost, [1, 2], budget=300))
"""

from stratopt import _core, sampling
from stratopt._ask_tell import AskTell, Request
from stratopt._choose import frontier, select
from stratopt._problem import Problem
from stratopt._result import Result
from stratopt._run import calibrate, check, compare, evaluate, minimize
from stratopt._scipy import scipy_method

__version__ = _core.RELEASE

__all__ = ["AskTell", "Problem", "Request", "Result", "calibrate", "check",
           "compare", "evaluate", "frontier", "minimize", "sampling",
           "scipy_method", "select"]
