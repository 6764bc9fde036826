#!/usr/bin/env python3
"""Scores the installed stratopt on COCO's bbob functions, within bounds.

It needs coco-experiment. docs/performance.md says how to run it.
"""

import argparse
import concurrent.futures
import csv
import dataclasses
import functools
import importlib
import itertools
import math
import pathlib
import statistics
import warnings
from typing import Any, Callable

import numpy as np

_COCO: Any = importlib.import_module("cocoex")
_STRATOPT: Any = importlib.import_module("stratopt")

# The middle of function 19's box is nearly optimal.
_FUNCTIONS = [number for number in range(1, 25) if number != 19]
_MANY_BASINS = {3, 4, 15, 16, 17, 18, 20, 21, 22, 23, 24}
_FITTED = {1, 4, 6, 8, 10, 13, 15, 17, 20, 21, 23}
_SWEEPS = (15, 150)
NOISES = ("none", "additive", "relative")
_BOUND = 5.0
_MOST_ADVANTAGE = 30.0


@dataclasses.dataclass(frozen=True)
class Case:
    """A function, its variables, the calls over d + 1, and the noise."""

    function: int
    dimension: int
    sweeps: int
    noise: str


class Box:
    """One instance of a case, set up as the peers' runs were."""

    def __init__(self, case: Case, instance: int) -> None:
        size = case.dimension
        self._problem = _COCO.BareProblem("bbob", case.function, size, instance)
        self._noise = case.noise
        anywhere = np.random.default_rng(1).uniform(
            -_BOUND, _BOUND, (400, size))
        self.scale = float(np.quantile([self._gap(x) for x in anywhere], 0.25))
        self.seed = 1000 * instance + case.function
        self._draws = np.random.default_rng([11, self.seed])
        shares = np.random.default_rng([7, self.seed]).uniform(0.1, 0.9, size)
        self.start = -_BOUND + 2 * _BOUND * shares
        self.bounds = [(-_BOUND, _BOUND)] * size

    def _gap(self, x: Any) -> float:
        return float(self._problem(np.asarray(x, float))
                     - self._problem.best_value())

    def simulate(self, x: Any) -> float:
        if self._noise == "additive":
            return self._gap(x) + 0.1 * self.scale * self._draws.normal()
        if self._noise == "relative":
            return self._gap(x) * math.exp(0.3 * self._draws.normal())
        return self._gap(x)

    def score(self, x: Any) -> float:
        return max(self._gap(x), 1e-6 * min(1.0, self.scale))


def final_gap(case: Case, instance: int, **keywords: Any) -> float:
    box = Box(case, instance)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = _STRATOPT.minimize(
            box.simulate, box.start, bounds=box.bounds, seed=box.seed,
            budget=case.sweeps * (case.dimension + 1), **keywords)
    return box.score(result.x)


def median_gap(case: Case, instances: range, **keywords: Any) -> float:
    return statistics.median(
        final_gap(case, instance, **keywords) for instance in instances)


def best_peers() -> dict[Case, float]:
    """The least of the recorded median gaps."""
    best: dict[Case, float] = {}
    with pathlib.Path(__file__).with_name("peers.csv").open() as file:
        for row in csv.DictReader(file):
            function, dimension = map(int, row["problem"][1:].split("_"))
            case = Case(function, dimension, int(row["budget"]), row["noise"])
            best[case] = min(float(row["median_gap"]),
                             best.get(case, math.inf))
    return best


def print_table(ratios: dict[Case, float]) -> None:
    """Of geometric means, by cell and by kind of function."""
    kinds: dict[str, Callable[[int], bool]] = {
        "all": lambda function: True,
        "one basin": lambda function: function not in _MANY_BASINS,
        "many basins": lambda function: function in _MANY_BASINS,
        "held out": lambda function: function not in _FITTED,
    }

    def print_row(name: str, cases: list[Case]) -> None:
        means = (statistics.geometric_mean(
            min(_MOST_ADVANTAGE, max(1 / _MOST_ADVANTAGE, ratios[case]))
            for case in cases if wanted(case.function))
            for wanted in kinds.values())
        print(f"| {name} |", *(f"{mean:.2f} |" for mean in means))

    print("| calls over d + 1, and noise |", *(f"{kind} |" for kind in kinds))
    print("| --- " * (1 + len(kinds)) + "|")
    for cell in itertools.product(_SWEEPS, NOISES):
        print_row("%d %s" % cell, [
            case for case in ratios if (case.sweeps, case.noise) == cell])
    print_row("all", list(ratios))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--first-instance", type=int, default=1,
        help="three are run; the peers had 1 to 3, and fitting uses 11 and up")
    parser.add_argument(
        "--idle-constraint", action="store_true",
        help="print how many times larger x1 + x2 <= 1000 makes the gaps")
    flags = parser.parse_args()
    cases = [Case(*values) for values in itertools.product(
        _FUNCTIONS, (2, 5, 10), _SWEEPS, NOISES)]
    run = functools.partial(
        median_gap,
        instances=range(flags.first_instance, flags.first_instance + 3))
    with concurrent.futures.ProcessPoolExecutor() as pool:
        ours = dict(zip(cases, pool.map(run, cases)))
        if flags.idle_constraint:
            idle = functools.partial(run, constraints="x1 + x2 <= 1000")
            others = dict(zip(cases, pool.map(idle, cases)))
        else:
            others = best_peers()
    print_table({case: others[case] / ours[case] for case in cases})


if __name__ == "__main__":
    main()
