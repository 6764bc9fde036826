#!/usr/bin/python3
"""Whatever has labels is read by those, and names stay whole."""

import collections
import dataclasses
import math
import os
import pickle
import tempfile
import unittest
import warnings

import installed  # noqa: F401
import numpy as np
import pandas as pd
import stratopt

YEARS = np.arange(2000, 2008)
DATA = pd.Series(2 + 0.5 * (YEARS - 2000), YEARS)
Pair = collections.namedtuple("Pair", "b a")
Answer = collections.namedtuple("Answer", "cost wait")


@dataclasses.dataclass
class Record:
    cost: float
    wait: float


def line(x, years=YEARS):
    return pd.Series(x[0] + x[1] * (years - 2000), years)


def fit(fun, observed, **keywords):
    return stratopt.calibrate(fun, [1, 1], observed, budget=30, **keywords)


def estimates(result):
    return {name: each.estimate for name, each in result.outputs.items()}


class ObservedTest(unittest.TestCase):
    def test_an_answer_is_matched_to_the_observations(self):
        frame = pd.DataFrame({"low": DATA, "high": DATA + 1})

        def both(x):
            return {"high": line(x, YEARS[::-1]) + 1, "low": line(x)}

        for number, (fun, observed) in enumerate([
                (line, DATA[::-1]), (line, DATA[2:5]), (line, DATA.to_dict()),
                (line, DATA[::-1].to_frame()), (line, DATA[[2003, 2001, 2003]]),
                (lambda x: line(x, YEARS // 2 * 2), DATA[YEARS // 2 * 2]),
                (lambda x: line(x)[::-1].to_dict(), DATA),
                (lambda x: line(x)[::-1].to_frame(), DATA),
                (lambda x: line(x).to_numpy(), DATA),
                (lambda x: line(x).reset_index(drop=True), DATA),
                (line, DATA.where(YEARS != 2003).astype("Float64")),
                (both, frame), (both, dict(frame)),
                (lambda x: pd.DataFrame(both(x)), frame[::-1]),
                (lambda x: Pair(x[1], x[0]), pd.Series({"a": 2, "b": 0.5})),
                (lambda x: pd.Series({"a": x[0], "b": x[1]}), Pair(0.5, 2))]):
            with self.subTest(number):
                np.testing.assert_allclose(fit(fun, observed).x, [2, 0.5], 1e-5)

    def test_outputs_and_a_batch_are_matched_too(self):
        found = fit(lambda x: x, {"b": 0.5, "a": 2}, outputs="a,b")
        np.testing.assert_allclose([found.x, found.fitted],
                                   [[2, 0.5], [0.5, 2]], 1e-5)
        for batch in (lambda x: pd.DataFrame(map(line, x)),
                      lambda x: list(map(line, x))):
            np.testing.assert_allclose(
                fit(batch, DATA[::-1], vectorized=True).x, [2, 0.5], 1e-5)

    def test_so_are_a_files_headings(self):
        file = self.enterContext(tempfile.NamedTemporaryFile("w"))
        print("served,wait\n0.5,2", file=file, flush=True)
        for fun, outputs in ((lambda x: x, "wait,served"),
                             (lambda x: dict(wait=x[0], served=x[1]), None)):
            np.testing.assert_allclose(fit(fun, file.name, outputs=outputs).x,
                                       [2, 0.5], 1e-5)

    def test_so_is_sigma(self):
        sigma = pd.Series(np.linspace(0.1, 3, 8), YEARS)
        noisy = DATA + np.resize([0.3, -0.3], 8)
        expected = fit(line, noisy, sigma=sigma.to_numpy()).x
        for observed, given in ((noisy, sigma[::-1]), (noisy, dict(sigma)),
                                (noisy.to_frame(), sigma[::-1])):
            np.testing.assert_array_equal(fit(line, observed, sigma=given).x,
                                          expected)

    def test_labels_that_only_overlap_are_refused(self):
        with self.assertRaisesRegex(ValueError, "answer.*lacks 2000"):
            fit(lambda x: line(x, YEARS + 1), DATA)
        with self.assertRaisesRegex(ValueError, "sigma.*lacks 2000"):
            fit(line, DATA, sigma=pd.Series(1.0, YEARS + 1))
        with self.assertRaisesRegex(ValueError, "outputs.*lacks 'b'"):
            fit(lambda x: x, Pair(1, 2), outputs="a,c")


class VariablesTest(unittest.TestCase):
    def test_a_point_in_another_order(self):
        named = stratopt.Problem(lambda x: x[0] - x[1],
                                 pd.Series({"a": 0, "b": 0}))
        keyed = stratopt.Problem(lambda x: x["a"] - x["b"], {"a": 0, "b": 0},
                                 bounds=[(0, 9), (0, 3)])
        for x in (pd.Series({"b": 1, "a": 5}), Pair(1, 5), {"b": 1, "a": 5},
                  pd.DataFrame({"b": [1], "a": [5]})):
            for fun, keywords in (
                    (named, {}), (keyed, {}), (keyed.fun, {}),
                    (keyed.fun, {"names": "a,b"}),
                    (keyed.fun, {"bounds": {"a": (0, 9), "b": (0, 3)}})):
                self.assertEqual(stratopt.evaluate(
                    fun, x, replications=2, **keywords).fun, 4)
        with self.assertRaisesRegex(ValueError, "'c', which is not a variable"):
            stratopt.evaluate(named, pd.Series({"a": 1, "c": 2}))
        with self.assertRaisesRegex(ValueError, "no value for b"):
            stratopt.evaluate(named.fun, pd.Series({"a": 1}), names="a,b")

    def test_bounds_in_another_order(self):
        frame = pd.DataFrame({"high": [1, 7], "low": [0, 0]}, ["b", "a"])
        for bounds in (frame, frame.T, Pair((0, 1), (None, 7)),
                       pd.Series({"b": (pd.NA, 1), "a": (0, 7)})):
            result = stratopt.minimize(
                lambda x: -x[0] - x["b"], pd.Series({"a": 1, "b": 0.5}),
                bounds=bounds, budget=40,
                integrality=pd.Series({"b": False, "a": True}))
            x = pickle.loads(pickle.dumps(result.x))
            self.assertEqual((result.names, x["a"], x[1]), (["a", "b"], 7, 1))

    def test_labels_need_not_be_names(self):
        for start, limit in ((pd.Series({"a": 0, "b": 0}), "x1 <= 1"),
                             (pd.Series({"a (kg)": 0, "b": 0}), "x1 <= 1"),
                             (pd.Series({2001: 0, 2000: 0}), "x1 <= 1")):
            np.testing.assert_allclose(stratopt.minimize(
                lambda x: sum((x - 2) ** 2), start, constraints=limit,
                budget=60).x, [1, 2], atol=1e-3)

    def test_a_warm_start_in_another_order(self):
        def bowl(x):
            return {"cost": (x["a"] - 30) ** 2 + (x["b"] + 10) ** 2,
                    "load": x["a"]}

        points = pd.DataFrame(np.random.default_rng(0).normal(
            [-10, 30], 1, (20, 2)), columns=["b", "a"])
        values = pd.DataFrame(bowl(points))
        table = values.join(points)
        for earlier in ((points, values[::-1]), table.to_dict("records"),
                        (points.to_dict("records"), values[["load", "cost"]]),
                        table.to_dict("list")):
            self.assertLess(stratopt.minimize(
                bowl, {"a": 1, "b": 2}, budget=15, outputs="cost,load",
                warm_start=earlier).fun, 1e-3)
        for earlier in ((points.rename(columns={"b": "c"}), values),
                        (points, values.set_index(values.index + 1))):
            with self.assertRaisesRegex(ValueError, "warm_start's points"):
                stratopt.minimize(bowl, {"a": 1, "b": 2}, budget=15,
                                  warm_start=earlier)


class AnswersTest(unittest.TestCase):
    def evaluate(self, fun, x=(1,), **keywords):
        return stratopt.evaluate(fun, x, replications=4, **keywords)

    def test_any_labelled_answer_names_its_outputs(self):
        for answer in (pd.Series({"cost": 1, "wait": 2}), Answer(1, 2),
                       Record(1, 2), pd.DataFrame({"cost": [1], "wait": [2]})):
            for outputs in (None, "wait,cost"):
                self.assertEqual(
                    estimates(self.evaluate(lambda x: answer, outputs=outputs)),
                    {"cost": 1, "wait": 2})
            with self.assertRaisesRegex(ValueError, "`outputs`"):
                self.evaluate(lambda x: answer, outputs="cost,served")
        self.assertEqual(self.evaluate(lambda x: pd.Series({7: 3})).fun, 3)
        self.assertEqual(estimates(self.evaluate(
            lambda x: [Answer(1, 2)] * len(x), outputs="wait,cost",
            vectorized=True)), {"cost": 1, "wait": 2})

    def test_a_missing_value_is_no_number(self):
        for missing in (None, pd.NA, pd.NaT, np.ma.masked,
                        np.timedelta64("NaT")):
            for form in (lambda cost: cost, lambda cost: [cost],
                         lambda cost: {"cost": cost, "wait": 9}):
                costs = iter([missing] + [5] * 99)
                with self.assertWarnsRegex(RuntimeWarning, "calls failed"):
                    result = stratopt.evaluate(lambda x: form(next(costs)), [1],
                                               replications=9)
                self.assertEqual((result.fun, result.failed_calls), (5, 1))

    def test_an_output_may_only_repeat_a_variable(self):
        def wait(x):
            return {"cost": 1, "wait": 20}

        for run in (
                lambda: self.evaluate(wait, {"wait": 2},
                                      constraints="wait <= 5"),
                lambda: self.evaluate(wait, {"wait": 2}, outputs="cost"),
                lambda: self.evaluate(lambda x: wait(x) if x["wait"][0] else 0,
                                      {"wait": 2}, vectorized=True),
                lambda: stratopt.select(wait, [{"wait": 2}, {"wait": 3}],
                                        budget=20, constraints="wait <= 5"),
                lambda: stratopt.select(wait, [Answer(0, 2), Answer(0, 3)],
                                        budget=20, constraints="wait <= 5")):
            with self.assertRaisesRegex(ValueError, "wait=20, but wait is"):
                run()
        self.assertEqual(estimates(self.evaluate(wait, {"wait": 20})),
                         {"cost": 1})
        run = stratopt.AskTell({"wait": 2}, budget=20, outputs="cost")
        with self.assertRaisesRegex(ValueError, "wait=20, but wait is"):
            run.tell(run.ask()[0], wait(None))

    def test_names_in_any_script(self):
        result = stratopt.minimize(
            lambda x: {"цена": x["在庫"], "प्रतीक्षा": 9 - x["在庫"]},
            {"在庫": 8}, constraints="प्रतीक्षा ≤ 5", budget=60)
        self.assertAlmostEqual(result.x["在庫"], 4, delta=1e-3)

    def test_an_outputs_name_may_be_any_text(self):
        def model(x):
            return {"00_arrivals": x[0], "a,b": (x[0] - 3) ** 2}

        folder = self.enterContext(tempfile.TemporaryDirectory())
        keywords = dict(objective="a,b", constraints="00_arrivals <= 2",
                        budget=60)
        journal = os.path.join(folder, "journal")
        for more in ({"journal": journal}, {"journal": journal},
                     {"outputs": ["00_arrivals", "a,b"]},
                     {"warm_start": journal}):
            result = stratopt.minimize(model, [0], **keywords, **more)
            self.assertAlmostEqual(result.outputs["a,b"].estimate, 1, 2)
        warm = stratopt.minimize(model, [0], warm_start=result, **keywords)
        self.assertIn("calls to use", warm.notes[0])
        with warnings.catch_warnings(action="ignore"):
            found = stratopt.frontier(model, bounds=[(0, 5)], budget=60,
                                      objectives=["00_arrivals", "a,b"])
        for point in found.points:
            self.assertTrue(math.isclose(point.fun[1], (point.x[0] - 3) ** 2))


if __name__ == "__main__":
    unittest.main()
