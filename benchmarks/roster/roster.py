#!/usr/bin/env python3
"""The fewest staff for a day's 24 hours that leave few customers unserved.

It needs SciPy. docs/performance.md says how to run it.
"""

import concurrent.futures
import importlib
import statistics
import warnings
from typing import Any

import numpy as np

_STATS: Any = importlib.import_module("scipy.stats")
_STRATOPT: Any = importlib.import_module("stratopt")

_HOURS = np.arange(24)
_DEMAND = (18 - 13 * np.cos(_HOURS * np.pi / 12)
           + 4 * np.sin(_HOURS * np.pi / 4))
# The customers that one person serves in an hour, and the mean number that may
# go unserved in a day.
_RATE = 4
_LIMIT = 12


def _unserved(staff: Any) -> Any:
    """The exact mean for each hour."""
    counts = np.arange(400)[:, None]
    return (_STATS.poisson.pmf(counts, _DEMAND)
            * np.maximum(counts - _RATE * staff, 0)).sum(axis=0)


def least_staff() -> int:
    """Adding where it helps most is exact, since each shortfall is convex."""
    staff = np.ones(len(_HOURS))
    while _unserved(staff).sum() > _LIMIT:
        staff[np.argmax(_unserved(staff) - _unserved(staff + 1))] += 1
    return int(staff.sum())


def _day(x: Any, rng: np.random.Generator) -> dict[str, float]:
    short = np.maximum(rng.poisson(_DEMAND) - _RATE * x, 0)
    return {"staff": x.sum(), "unserved": short.sum()}


def run_once(seed: int) -> tuple[float, bool]:
    """The share by which a result overstaffs, and whether it is feasible."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        staff = _STRATOPT.minimize(
            _day, [10] * len(_HOURS), bounds=[(1, 12)] * len(_HOURS),
            integer="all", constraints=f"unserved <= {_LIMIT}", budget=1000,
            seed=seed).x
    return staff.sum() / least_staff() - 1, _unserved(staff).sum() <= _LIMIT


def main() -> None:
    with concurrent.futures.ProcessPoolExecutor() as pool:
        runs = list(pool.map(run_once, range(70001, 70041)))
    good = [excess for excess, feasible in runs if feasible]
    print(f"{len(good)} of {len(runs)} results are feasible. Their median is "
          f"{statistics.median(good):.1%} over the least, {least_staff()}.")


if __name__ == "__main__":
    main()
