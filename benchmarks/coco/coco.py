#!/usr/bin/env python3
"""Scores the installed stratopt on COCO's constrained and large problems.

It needs coco-experiment. docs/performance.md says how to run it.
"""

import argparse
import concurrent.futures
import contextlib
import csv
import dataclasses
import importlib
import itertools
import math
import pathlib
import statistics
import tempfile
import warnings
from typing import Any, Callable

import numpy as np

_COCO: Any = importlib.import_module("cocoex")
_STRATOPT: Any = importlib.import_module("stratopt")

# The deviation of the noise, over an output's scale.
_NOISE = 0.03
_MOST_ADVANTAGE = 30.0


@dataclasses.dataclass(frozen=True, order=True)
class Case:
    """The calls over d + 1, the noise, the variables and the function."""

    sweeps: int
    noise: str
    dimension: int
    function: int


def _load(suite: str, case: Case, instance: int) -> tuple[Any, Any]:
    """The problem and its optimum, which COCO gives only in a file."""
    problem = _COCO.Suite(
        suite, f"instances:{instance}",
        f"dimensions:{case.dimension} function_indices:{case.function}",
    ).get_problem(0)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        problem._best_parameter("print")
        return problem, np.loadtxt("._bbob_problem_best_parameter.txt")


def _solve(problem: Any, exact: Callable[[Any], Any], scale: Any, start: Any,
           case: Case, seed: int, **keywords: Any) -> Any:
    draws = np.random.default_rng([11, seed])
    sigma = scale * (_NOISE if case.noise == "additive" else 0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return _STRATOPT.minimize(
            lambda x: exact(x) + sigma * draws.normal(size=np.shape(sigma)),
            start, bounds=list(zip(problem.lower_bounds, problem.upper_bounds)),
            budget=case.sweeps * (case.dimension + 1), seed=seed, **keywords).x


def constrained(case: Case, instance: int) -> tuple[float, bool]:
    """The gap, and whether the result is feasible.

    One that is not is charged twice what the way back would cost.
    """
    problem, best = _load("bbob-constrained", case, instance)
    least = problem(best)

    def exact(x: Any) -> Any:
        return np.append(problem(x) - least, problem.constraint(x))

    slopes = np.linalg.norm(
        [(exact(best + step) - exact(best - step)) / 0.1
         for step in 0.05 * np.eye(case.dimension)], axis=0)
    names = [f"g{j}" for j in range(1, len(slopes))]
    outputs = exact(_solve(
        problem, exact, slopes, problem.initial_solution, case,
        1000 * instance + case.function, outputs=["f", *names],
        constraints=[f"{name} <= 0" for name in names]))
    outside = max(0, *(outputs[1:] / slopes[1:]))
    gap = max(outputs[0], 0) + 2 * slopes[0] * outside
    return max(gap, 1e-5 * slopes[0]), outside <= 1e-6


def large(case: Case, instance: int) -> tuple[float, bool]:
    """The same, for a problem that has only bounds."""
    problem, best = _load("bbob-largescale", case, instance)
    least, seed = problem(best), 1000 * instance + case.function

    def exact(x: Any) -> float:
        return float(problem(x) - least)

    anywhere = np.random.default_rng(1).uniform(
        problem.lower_bounds, problem.upper_bounds, (200, case.dimension))
    scale = float(np.quantile([exact(x) for x in anywhere], 0.25))
    start = np.random.default_rng([7, seed]).uniform(-4, 4, case.dimension)
    gap = exact(_solve(problem, exact, scale, start, case, seed))
    return max(gap, 1e-6 * min(1, scale)), True


def best_peers(suite: str) -> dict[Case, float]:
    """The least of the recorded median gaps."""
    best: dict[Case, float] = {}
    with pathlib.Path(__file__).with_name(f"{suite}_peers.csv").open() as file:
        for row in csv.DictReader(file):
            function, dimension = map(int, row["problem"][1:].split("_"))
            case = Case(int(row["budget"]), row["noise"], dimension, function)
            best[case] = min(float(row["median_gap"]), best.get(case, math.inf))
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=["constrained", "large"])
    parser.add_argument(
        "--first-instance", type=int, default=1,
        help="three are run; the peers had 1 to 3, and fitting uses the others")
    flags = parser.parse_args()
    peers = best_peers(flags.suite)
    cases = sorted(peers)
    if flags.suite == "constrained":
        # No peer ran these, which show whether more calls keep the margins.
        cases += [dataclasses.replace(case, sweeps=500) for case in cases
                  if (case.sweeps, case.noise) == (100, "additive")]
    runs = itertools.product(
        cases, range(flags.first_instance, flags.first_instance + 3))
    with concurrent.futures.ProcessPoolExecutor() as pool:
        found = np.reshape(list(pool.map(
            constrained if flags.suite == "constrained" else large,
            *zip(*runs))), (len(cases), -1, 2))
    ours = dict(zip(cases, found))

    def print_row(name: str, some: list[Case]) -> None:
        advantages = [
            np.clip(peers[case] / np.median(ours[case][:, 0]),
                    1 / _MOST_ADVANTAGE, _MOST_ADVANTAGE)
            for case in some if case in peers]
        mean = (f"{statistics.geometric_mean(advantages):.2f}"
                if advantages else "no peers")
        feasible = np.mean([ours[case][:, 1] for case in some])
        print(f"| {name} | {mean} | {feasible:.0%} |")

    print("| problems | score | feasible |\n| --- | --- | --- |")
    for label in ("{0.sweeps} {0.noise}", "{0.dimension} variables", "all"):
        for name in dict.fromkeys(map(label.format, cases)):
            print_row(name, [case for case in cases
                             if label.format(case) == name])


if __name__ == "__main__":
    main()
