#!/usr/bin/python3
"""Named and categorical variables, `select`, `frontier` and explanations."""

import os
import pickle
import tempfile
import unittest
import warnings

import installed  # noqa: F401
import numpy as np
import pandas as pd
import stratopt

RULES = {"first in": 1, "<b>last</b>": 2, "a,b": 0}
PLANT = dict(bounds={"pace": (0, 10), "crew": (1, 9)}, integer="crew",
             choices={"rule": list(RULES)})


def plant(x, rng):
    return {"cost": RULES[x["rule"]] + (x["pace"] - 3) ** 2 / 5 + x["crew"]
            + rng.normal(0, 0.1),
            "wait": 12 / x["crew"]}


def policy(candidate, rng):
    return rng.normal(candidate["level"], 0.2)


class ChoicesTest(unittest.TestCase):
    def setUp(self):
        self.folder = self.enterContext(tempfile.TemporaryDirectory())
        self.enterContext(warnings.catch_warnings(action="ignore"))
        self.journal = os.path.join(self.folder, "journal")

    def test_variables_and_outputs_go_by_name(self):
        result = stratopt.minimize(plant, constraints="wait <= 3.5",
                                   budget=300, **PLANT)
        self.assertEqual((result.x["rule"], result.x["crew"]), ("a,b", 4))
        self.assertIs(type(result.x["crew"]), int)
        self.assertEqual(result.start.x["pace"], 5)
        self.assertEqual(result.outputs["wait"].estimate, 3)
        self.assertTrue(result.constraints[0].binds)
        fewer, more = result.effects.crew.steps
        self.assertEqual((fewer.value, more.value), (3, 5))
        self.assertIn(fewer.verdict, ("broken", "unsure"))
        self.assertIn(more.verdict, ("met", "unsure"))
        for step in result.effects["rule"].steps:
            self.assertAlmostEqual(step.objective.estimate, RULES[step.value])
        frame = pd.DataFrame(result.history)
        self.assertEqual(len(frame), result.nfev)
        self.assertEqual(set(frame["rule"]), set(RULES))
        np.testing.assert_array_equal(frame["wait"], 12 / frame["crew"])
        pd.testing.assert_frame_equal(frame, result.history.to_frame(),
                                      check_dtype=False)
        self.assertEqual(pickle.loads(pickle.dumps(result)).x, result.x)
        page = result._repr_html_()
        self.assertIn("The decision", page)
        self.assertNotIn("<b>last", page)

    def test_evaluate_keeps_a_whole_number_whole(self):
        self.assertEqual(stratopt.evaluate(
            lambda x: len(range(x["n"])) + x["y"], {"n": 3, "y": 0.5}).fun, 3.5)

    def test_a_category_may_be_any_value(self):
        shapes = [None, (1, 2), 7.5]
        result = stratopt.minimize(lambda x: x["shape"] != (1, 2),
                                   choices={"shape": shapes}, budget=100)
        self.assertIs(result.x["shape"], shapes[1])

    def test_a_step_holds_and_moves_the_start(self):
        result = stratopt.minimize(
            lambda x: (x["lot"] - 62) ** 2, {"lot": 12}, step={"lot": 25},
            bounds={"lot": (0, 200)}, budget=60)
        self.assertIn("the start was moved to 0", result.notes[0])
        self.assertEqual(result.x, {"lot": 50})
        self.assertFalse((result.history["lot"] % 25).any())

    def test_bad_categories_are_named(self):
        for x0, rules, message in (("a", ["a", "b", "a"], "twice"),
                                   ("a", ["a", ""], "empty"),
                                   ("a", [], "rule"), ("c", ["a", "b"], "'c'")):
            with self.assertRaisesRegex(ValueError, message):
                stratopt.minimize(plant, {"rule": x0}, choices={"rule": rules},
                                  budget=50)

    def test_a_journal_resumes_and_warm_starts_categories(self):
        keywords = dict(budget=80, objective="cost", **PLANT)
        first = stratopt.minimize(plant, journal=self.journal, **keywords)
        size = os.path.getsize(self.journal)
        again = stratopt.minimize(plant, journal=self.journal, **keywords)
        self.assertEqual(again.x, first.x)
        self.assertEqual(os.path.getsize(self.journal), size)
        keywords |= dict(choices={"rule": list(RULES)[::-1]}, budget=30)
        warm = stratopt.minimize(plant, warm_start=self.journal, **keywords)
        self.assertEqual(warm.x["rule"], "a,b")

    def test_select_takes_a_frame_workers_and_a_journal(self):
        frame = pd.DataFrame({"name": list("abc"), "level": [3, 1, 2]})
        found = stratopt.select(policy, frame, budget=60, journal=self.journal)
        self.assertEqual(found.x, {"name": "b", "level": 1})
        self.assertEqual((found.index, found.contenders), (1, [1]))
        self.assertAlmostEqual(found.candidates[0].difference.estimate, 2)
        self.assertEqual(
            stratopt.select(policy, frame, budget=60, workers=2).fun, found.fun)
        longer = stratopt.select(policy, frame, budget=120,
                                 journal=self.journal)
        self.assertEqual(longer.index, 1)
        with self.assertRaisesRegex(Exception, "another|differ"):
            stratopt.select(policy, frame[::-1], budget=120,
                            journal=self.journal)
        self.assertEqual(stratopt.select(
            policy, frame, budget=60, maximize=True,
            constraints="level <= 2").index, 2)
        with self.assertRaisesRegex(ValueError, "too small for 3 candidates"):
            stratopt.select(policy, frame, budget=5)

    def test_the_neighbours_of_a_result_are_ready_for_select(self):
        result = stratopt.minimize(plant, budget=300, **PLANT)
        first, *others = result.neighbours()
        self.assertEqual(first, result.x)
        changed = [[name for name in first if each[name] != first[name]]
                   for each in others]
        # The crew is on its bound.
        self.assertCountEqual(changed, 2 * [["rule"], ["pace"]] + [["crew"]])
        found = stratopt.select(plant, result.neighbours(), budget=200,
                                warm_start=result)
        self.assertEqual((found.x["rule"], found.x["crew"]), ("a,b", 1))
        with self.assertRaisesRegex(ValueError, "minimize"):
            found.neighbours()

    def test_select_goes_on_from_a_result_a_table_or_a_journal(self):
        listed = [{"level": level / 10} for level in range(6)]
        first = stratopt.select(policy, listed, budget=600,
                                journal=self.journal)
        frame = first.history.to_frame()
        with self.assertRaisesRegex(ValueError, "only the candidates' places"):
            stratopt.select(policy, listed, budget=24, warm_start=frame)
        table = frame.assign(level=frame.pop("candidate") / 10)
        for candidates, given in ((listed[::-1], first), (listed[::-1], table),
                                  (listed, self.journal)):
            found = stratopt.select(policy, candidates, budget=24, seed=1,
                                    warm_start=given)
            self.assertEqual(found.x, {"level": 0})
            self.assertLessEqual(found.nfev, 24)
            self.assertLessEqual(len(found.contenders), 2)
        with self.assertRaisesRegex(ValueError, "other candidates"):
            stratopt.select(policy, listed[::-1], budget=24,
                            warm_start=self.journal)

    def test_a_tolerance_ends_select_and_evaluate_early(self):
        def own_noise(candidate, seed):
            return policy(candidate, np.random.default_rng(
                [seed, int(1000 * candidate["level"])]))

        found = stratopt.select(
            own_noise, [{"level": level} for level in (0, 0.001, 3)],
            budget=20000, tolerance=0.1)
        self.assertEqual(found.termination, "tolerance")
        self.assertLess(found.nfev, 2000)
        measured = stratopt.evaluate(policy, {"level": 1}, replications=20000,
                                     tolerance=0.02)
        self.assertLess(np.ptp(measured.interval), 0.04)
        self.assertLess(measured.nfev, 2000)

    def test_a_frontier_goes_on_from_an_earlier_one(self):
        keywords = dict(objectives="cost,wait", points=4, **PLANT)
        first = stratopt.frontier(plant, budget=300, **keywords)
        found = stratopt.frontier(plant, budget=40, warm_start=first,
                                  **keywords)
        self.assertLessEqual(found.nfev, 40)
        self.assertEqual({each.x["rule"] for each in found.points}, {"a,b"})

    def test_select_takes_a_risk(self):
        found = stratopt.select(
            lambda pair, rng: {"loss": rng.normal(*pair)},
            {"bold": (0, 4), "safe": (1, 0.2)}, objective="cvar(loss, 0.9)",
            budget=400)
        self.assertEqual(found.candidates[1].label, "safe")
        self.assertEqual(found.contenders, [1])

    def test_a_frontier_has_categories_and_integers(self):
        found = stratopt.frontier(plant, objectives=["cost", "wait"], points=4,
                                  budget=150, **PLANT)
        crews = [point.x["crew"] for point in found.points]
        self.assertEqual(crews, sorted(set(crews)))
        self.assertEqual(len(crews), 4)
        for point in found.points:
            self.assertEqual(point.x["rule"], "a,b")
            self.assertAlmostEqual(point.fun[1], 12 / point.x["crew"])
        self.assertIn("svg", found._repr_html_())


if __name__ == "__main__":
    unittest.main()
