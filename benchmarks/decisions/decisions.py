#!/usr/bin/env python3
"""Scores the installed stratopt on categories, lists, frontiers and effects.

docs/performance.md says how to run it.
"""

import argparse
import concurrent.futures
import functools
import importlib
import math
from typing import Any, Callable

import numpy as np

_STRATOPT: Any = importlib.import_module("stratopt")

# Each rule's extra cost, and its best buffer and pace.
_RULES = {"fifo": (1.0, 2, 7), "lifo": (1.6, 8, 2), "shortest": (0.0, 7, 8),
          "deadline": (0.5, 3, 3)}
_CARRIERS = {"road": 0.4, "rail": 0.0, "air": 0.9}
_PROBLEMS = (
    "san", "ambulance_square", "facility_location", "newsvendor", "mm1_queue",
    "ss_inventory", "rosenbrock_multiplicative", "watson", "rosenbrock_uniform",
    "quartic", "rosenbrock_additive", "schittkowski", "portfolio", "model_fit",
    "more_wild", "service_level", "staffing", "shares", "rosen_suzuki")


def _plant_cost(x: dict[str, Any]) -> float:
    extra, buffer, pace = _RULES[x["rule"]]
    return float(extra + _CARRIERS[x["carrier"]]
                 + 0.2 * (x["buffer"] - buffer) ** 2
                 + 0.1 * (x["pace"] - pace) ** 2
                 + 0.05 * (x["crew"] - buffer - 2) ** 2)


def plant(seed: int) -> float:
    """The share of the start's gap that is left."""
    start = dict(rule="fifo", carrier="air", buffer=4.0, pace=5.0, crew=6)
    result = _STRATOPT.minimize(
        lambda x, rng: _plant_cost(x)
        + rng.normal(0, 0.3) * math.sqrt(1 + x["pace"] / 5),
        start, bounds=dict(buffer=(0, 10), pace=(0, 10), crew=(1, 15)),
        choices=dict(rule=list(_RULES), carrier=list(_CARRIERS)),
        integer="crew", noise="independent", budget=400, seed=seed)
    return _plant_cost(result.x) / _plant_cost(start)


def forty(seed: int) -> tuple[bool, bool, int]:
    """Whether the best is chosen and is a contender, and how many are."""
    rng = np.random.default_rng(seed)
    order = rng.permutation(40).tolist()
    found = _STRATOPT.select(
        lambda k: rng.normal(k / 4, 1 + k * 7 % 5 / 2), order, budget=1200,
        seed=seed)
    return (found.x == 0, order.index(0) in found.contenders,
            len(found.contenders))


def _dents(x: Any) -> Any:
    """Fonseca and Fleming's two objectives, whose frontier is concave."""
    return 1 - np.exp([-np.sum((x - 0.5) ** 2), -np.sum((x + 0.5) ** 2)])


def _area(points: list[Any]) -> float:
    across, up = np.transpose(sorted(map(tuple, points)))
    return float(np.diff(across, append=1) @ (1 - np.minimum.accumulate(up)))


def trade_off(seed: int) -> float:
    """The share of the whole frontier's hypervolume."""
    found = _STRATOPT.frontier(
        lambda x, rng: _dents(x + rng.normal(0, 0.03, 4)), [0.3, -0.4, 0, 0.2],
        bounds=[(-1, 1)] * 4, outputs="a,b", objectives="a,b", points=8,
        budget=200, seed=seed)
    whole = [_dents(np.full(4, t)) for t in np.linspace(-0.5, 0.5, 2000)]
    return _area([_dents(each.x) for each in found.points]) / _area(whole)


def effect(problem: str, seed: int) -> tuple[bool, bool, bool]:
    """For one variable at random: whether a step's effect is reported, covers
    the truth, and has a sure sign. The truth is from paired fresh calls."""
    result = _STRATOPT.minimize(problem, seed=seed)
    rng = np.random.default_rng(seed)
    place = rng.integers(len(result.x))
    effects = result.effects.get(result.names[place], {"steps": []})
    steps = [step for step in effects["steps"] if step.objective]
    if not steps:
        return False, False, False
    step = steps[rng.integers(len(steps))]
    moved = np.array(step.get("x", result.x))
    moved[place] = step.value
    after, before = (_STRATOPT.evaluate(problem, x, replications=2**15,
                                        sampler="sobol", seed=seed).fun
                     for x in (moved, result.x))
    low, high = step.objective.interval
    return True, low <= after - before <= high, low > 0 or high < 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--effect-runs", type=int, default=40)
    parser.add_argument("--seed", type=int, default=70001,
                        help="the first run's")
    flags = parser.parse_args()
    with concurrent.futures.ProcessPoolExecutor() as pool:
        def repeat(run: Callable[[int], Any], count: int = flags.runs) -> Any:
            return np.array(list(pool.map(
                run, range(flags.seed, flags.seed + count))), float).T

        print(f"plant: {np.median(repeat(plant)):.2%} of the gap left")
        chosen, kept, counts = repeat(forty)
        print(f"forty: the best is chosen in {chosen.mean():.1%}, and is one",
              f"of {np.median(counts):g} contenders in {kept.mean():.1%}")
        print(f"trade_off: {np.median(repeat(trade_off)):.3f} of the volume")
        rows = {name: repeat(functools.partial(effect, name), flags.effect_runs)
                for name in _PROBLEMS}
    rows["all"] = np.hstack(list(rows.values()))
    print("\n| problem | reported | covered | sign is sure |\n"
          + "| --- " * 4 + "|")
    for name, (told, covered, sure) in rows.items():
        print(f"| `{name}` | {told.mean():.0%} |",
              *(f"{each.sum() / told.sum():.0%} |" for each in (covered, sure)))


if __name__ == "__main__":
    main()
