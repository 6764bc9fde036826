#!/usr/bin/env python3
"""Floors under the scores of the suites that are written in Python.

They work as those of scoring/floor_test.cc do. .ci/wheel runs this, with the
wheel installed.
"""

import concurrent.futures
import itertools
import math
import unittest

import numpy as np

from boxes import combinations
from boxes import score as boxes
from coco import coco
from decisions import decisions
from goals import goals
from roster import roster

SEED = 500
# Halfway to a loss of a third.
LIMIT = math.log(1.5) / 2


def repeat(run, groups, runs):
    """A row for each group, and a column for each seed."""
    with concurrent.futures.ProcessPoolExecutor() as pool:
        results = pool.map(run, *zip(*itertools.product(
            groups, range(SEED, SEED + runs))), chunksize=4)
        return np.reshape(list(results), (len(groups), runs))


def goal_gap(name, seed):
    return goals.run_once(name, seed)[0] / goals.GOALS[name].workaround


def decision_gap(name, seed):
    if name == "plant":
        return decisions.plant(seed) / 0.01
    return (1 - decisions.trade_off(seed)) / 0.1


def form_gap(group, seed):
    return combinations.final_gap(*group, seed)


def coco_gap(group, seed):
    suite, case = group
    # COCO has 15 instances, of which the first three are scored.
    return getattr(coco, suite)(case, 4 + seed - SEED)[0]


def roster_excess(_, seed):
    return roster.run_once(seed)[0]


class FloorsTest(unittest.TestCase):
    def check(self, advantages, recorded):
        logs = np.log(np.clip(advantages, 1 / 30, 30))
        # Outliers would need far more runs. A shift of them all still shows.
        middles = np.nanmedian(logs, axis=1, keepdims=True)
        logs = np.clip(logs, middles - 1, middles + 1)
        runs = np.isfinite(logs).sum(axis=1)
        error = math.sqrt(runs @ np.nanvar(logs, axis=1, ddof=1)) / runs.sum()
        print(f"{math.exp(np.nanmean(logs)):.3g}, with an error of {error:.2g}")
        self.assertLess(3 * error, LIMIT)
        self.assertAlmostEqual(np.nanmean(logs), math.log(recorded),
                               delta=LIMIT)

    def check_boxes(self, sweeps, dimensions, runs, recorded):
        peers = {case: gap for case, gap in boxes.best_peers().items()
                 if case.sweeps == sweeps and case.dimension in dimensions}
        gaps = repeat(boxes.final_gap, list(peers), runs)
        self.check(np.array([*peers.values()])[:, None] / gaps, recorded)

    def test_boxes_with_few_calls(self):
        self.check_boxes(15, (2, 5), 6, 1.03)

    def test_boxes_with_many_calls(self):
        self.check_boxes(150, (2,), 12, 1.36)

    def check_coco(self, suite, wanted, recorded):
        peers = {case: gap for case, gap in coco.best_peers(suite).items()
                 if wanted(case)}
        gaps = repeat(coco_gap, [(suite, case) for case in peers], 12)
        self.check(np.array([*peers.values()])[:, None] / gaps, recorded)

    def test_constrained(self):
        self.check_coco("constrained", lambda case: case.sweeps == 20, 2.05)

    def test_many_variables(self):
        self.check_coco(
            "large", lambda case: (case.sweeps, case.dimension) == (20, 80),
            2.59)

    def test_combinations(self):
        # Relative noise is where a weaker search would show most.
        problems = list(itertools.product(["relative"], (2, 10)))
        gaps = {name: repeat(form_gap, [(name, *one) for one in problems], 16)
                for name in combinations.FORMS}
        self.check(np.vstack([
            np.median(gaps[form.twin], axis=1, keepdims=True) / gaps[name]
            for name, form in combinations.FORMS.items() if form.twin]), 2.15)

    def test_roster(self):
        # Its runs are too slow for a limit as tight as the others'.
        excesses = repeat(roster_excess, ["day"], 12)
        error = excesses.std(ddof=1) / math.sqrt(excesses.size)
        print(f"{excesses.mean():.3g}, with an error of {error:.2g}")
        self.assertLess(3 * error, 0.025)
        self.assertAlmostEqual(excesses.mean(), 0.045, delta=0.025)

    def test_goals(self):
        gaps = repeat(goal_gap, list(goals.GOALS), 60)
        self.check(1 / gaps, 1.37)

    def test_categories(self):
        self.check(1 / repeat(decision_gap, ["plant"], 250), 12.3)

    def test_frontiers(self):
        self.check(1 / repeat(decision_gap, ["trade_off"], 30), 0.589)


if __name__ == "__main__":
    unittest.main()
