#!/usr/bin/env python3
"""Scores the installed stratopt on four goals that are not means.

It needs SciPy. docs/performance.md says how to run it.
"""

import argparse
import concurrent.futures
import dataclasses
import functools
import importlib
import math
import statistics
from typing import Any, Callable

import numpy as np

_STRATOPT: Any = importlib.import_module("stratopt")
_OPTIMIZE: Any = importlib.import_module("scipy.optimize")
_SPECIAL: Any = importlib.import_module("scipy.special")

_NORMAL = _SPECIAL.ndtri((np.arange(200000) + 0.5) / 200000)
_RETURNS = np.array([0.02, 0.04, 0.06, 0.09, 0.12])
_RISKS = np.array([0.03, 0.06, 0.1, 0.16, 0.25])
_COVARIANCE = np.outer(_RISKS, _RISKS) * (0.2 + 0.8 * np.eye(5))
_ROOT = np.linalg.cholesky(_COVARIANCE)
_WORK = np.array([3.0, 5.0, 2.0])
_PRICES = np.array([1.0, 2.0, 4.0])


@dataclasses.dataclass(frozen=True)
class Goal:
    """A problem with its exact figures."""

    simulator: Callable[..., Any]
    keywords: dict[str, Any]
    objective: Callable[[Any], Any]
    least: float
    # The share of the start's gap that the best workaround leaves.
    workaround: float
    # The left side of a constraint whose limit is 1.
    left_side: Callable[[Any], float] | None = None


def _mismatch(stock: float, demand: Any) -> Any:
    return np.maximum(0.18 * (stock - demand), 0.7 * (demand - stock))


def _ninth_decile(speeds: Any) -> float:
    return float(_OPTIMIZE.brentq(
        lambda time: np.prod(-np.expm1(-time * speeds / _WORK)) - 0.9, 0, 99))


def _one_part(x: Any, rng: np.random.Generator) -> list[float]:
    life = 100 * rng.weibull(2.5)
    return [10, life] if life < x[0] else [1, x[0]]


def _cost_per_hour(x: Any) -> float:
    wear = (x[0] / 100) ** 2.5
    hours = 100 * math.gamma(1.4) * _SPECIAL.gammainc(0.4, wear)
    return float((10 - 9 * math.exp(-wear)) / hours)


GOALS = {
    "tail_stock": Goal(
        lambda x, rng: _mismatch(x[0], rng.normal(50, 8)),
        dict(x0=[45], bounds=[(30, 90)], outputs="loss",
             objective="cvar(loss, 0.95)", budget=2000),
        lambda x: np.sort(_mismatch(x[0], 50 + 8 * _NORMAL))[-10000:].mean(),
        5.514437, 0.0013),
    "tail_portfolio": Goal(
        lambda x, rng: -x @ (_RETURNS + _ROOT @ rng.normal(size=5)),
        dict(x0=[0.2] * 5, bounds=[(0, 1)] * 5, outputs="loss",
             objective="cvar(loss, 0.9)", budget=3000,
             constraints="x1 + x2 + x3 + x4 + x5 == 1"),
        lambda x: 1.754983 * math.sqrt(x @ _COVARIANCE @ x) - x @ _RETURNS,
        0.02449031, 0.0217),
    "nine_in_ten": Goal(
        lambda x, rng: [x @ _PRICES, (rng.exponential(_WORK) / x).max()],
        dict(x0=[30] * 3, bounds=[(1, 60)] * 3, outputs="cost,delay",
             constraints="quantile(delay, 0.9) <= 1", budget=3000),
        lambda x: x @ _PRICES, 68.66748, 0.0301, _ninth_decile),
    "replacement": Goal(
        _one_part,
        dict(x0=[120], bounds=[(5, 200)], outputs="cost,time",
             objective="cost / time", budget=2000),
        _cost_per_hour, 0.04750547, 0.0051),
}


def run_once(name: str, seed: int) -> tuple[float, float]:
    """The share of the gap left, NaN if infeasible; and the interval's slack.

    That is how many times narrower it could be and still hold the truth. The
    interval is the constraint's if there is one with noise.
    """
    goal = GOALS[name]
    result = _STRATOPT.minimize(goal.simulator, seed=seed, **goal.keywords)
    value = goal.objective(result.x)
    start = goal.objective(np.array(goal.keywords["x0"], float))
    left = (value - goal.least) / (start - goal.least)
    figure, truth = result, value
    if goal.left_side:
        figure, truth = result.constraints[0], goal.left_side(result.x)
        left = left if truth <= 1 else math.nan
    end = figure.interval[int(truth > figure.estimate)]
    return left, (end - figure.estimate) / (truth - figure.estimate)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=400)
    parser.add_argument("--seed", type=int, default=70001,
                        help="the first run's")
    flags = parser.parse_args()
    print("| goal | gap left | the workaround's | advantage | feasible | "
          "covered | if 1.5 times narrower |\n" + "| --- " * 7 + "|")
    advantages = []
    with concurrent.futures.ProcessPoolExecutor() as pool:
        for name, goal in GOALS.items():
            lefts, slacks = np.transpose(list(pool.map(
                functools.partial(run_once, name),
                range(flags.seed, flags.seed + flags.runs))))
            left = np.nanmedian(lefts)
            advantages.append(goal.workaround / left)
            shares = (np.isfinite(lefts), slacks >= 1, slacks >= 1.5)
            print(f"| `{name}` | {left:.3%} | {goal.workaround:.2%} |",
                  f"{advantages[-1]:.2f} |",
                  *(f"{share.mean():.1%} |" for share in shares))
    print(f"\nThe score is {statistics.geometric_mean(advantages):.2f}.")


if __name__ == "__main__":
    main()
