#!/usr/bin/python3
"""The ways to state a problem, and to misstate one."""

import itertools
import unittest

import installed  # noqa: F401
import numpy as np
import pandas as pd
import scipy.optimize
import scipy.stats
import stratopt


def bowl(x):
    return (x[0] - 2.4) ** 2 + (x[1] - 2.4) ** 2


class ProblemTest(unittest.TestCase):
    def assert_least_at(self, expected, fun=bowl, atol=1e-3, **keywords):
        result = stratopt.minimize(fun, [1, 1], **{"budget": 400} | keywords)
        np.testing.assert_allclose(result.x, expected, atol=atol)
        return result

    def test_bounds_and_kinds_of_variable(self):
        self.assert_least_at([2, 2.4], bounds=[(0, 2), (None, None)])
        self.assert_least_at([2, 2], bounds=scipy.optimize.Bounds(0, 2))
        self.assert_least_at([2, 2.4], integrality=[True, False])
        self.assert_least_at([2, 2], integer="all")
        self.assert_least_at([1, 2], names=["a", "b"], binary="a", integer="b")
        self.assert_least_at([2.4, 2.4], log="x2", bounds=[(0.1, 9)] * 2)
        self.assert_least_at([2.4, 2.4], lambda x: -bowl(x), maximize=True)

    def test_every_form_of_constraint(self):
        for constraints in (
                "x1 + x2 <= 3", ["x1 <= 1.5", "x2 <= 1.5"],
                scipy.optimize.LinearConstraint([[-1, -1]], -3, np.inf),
                scipy.optimize.NonlinearConstraint(lambda x: x @ x, 0, 4.5),
                {"type": "ineq", "fun": lambda x, top: top - x, "args": [1.5]},
                [{"type": "eq", "fun": lambda x: x @ x - 4.5}]):
            with self.subTest(constraints):
                result = self.assert_least_at([1.5, 1.5], atol=0.01,
                                              constraints=constraints)
                self.assertTrue(result.success)
        self.assertFalse(stratopt.minimize(
            bowl, [1, 1], budget=200,
            constraints={"type": "ineq", "fun": lambda x: -1 - x @ x}).success)

    def test_outputs_by_place_or_by_name(self):
        for fun in (lambda x: (sum(x), bowl(x)),
                    lambda x: {"cost": bowl(x), "load": sum(x), "more": 0},
                    lambda x: pd.Series({"cost": bowl(x), "load": sum(x)})):
            result = self.assert_least_at(
                [1.5, 1.5], fun, atol=0.01, outputs=["load", "cost"],
                objective="cost", constraints="load <= 3")
            self.assertAlmostEqual(result.outputs.load.estimate, 3, delta=0.01)

    def test_args_fill_the_parameters_that_are_not_supplied(self):
        def check(x, *values):
            self.assertEqual(values[:2], ("a", "b"))
            self.assertIsInstance(values[2], np.random.Generator)
            return 0.0

        for fun in (lambda x, rng, a, b: check(x, a, b, rng),
                    lambda x, a, rng, b, /: check(x, a, b, rng),
                    lambda x, a, b, c=0, rng=None: check(x, a, b, rng),
                    lambda x, *more, rng: check(x, *more, rng)):
            stratopt.evaluate(fun, [0], ("a", "b"), replications=2)
        self.assertEqual(stratopt.evaluate(
            lambda x, seed, rng: abs(
                rng.random() - np.random.default_rng(seed).random()),
            [0]).fun, 0)

    def test_inputs_from_scipy_text_or_rows(self):
        def distance(x, inputs):
            return float(np.sum((x - inputs) ** 2))

        rows = pd.DataFrame({"a": [1, 2, 3, 6], "b": [0.5, 1, 1.5, 1]})
        laws = [scipy.stats.uniform(2, 2), scipy.stats.poisson(1)]
        for keywords in ({"inputs": laws}, {"inputs": rows, "components": 2},
                         {"inputs": "normal(3,1),exponential(1)"},
                         {"inputs": laws, "correlation": [[1, .5], [.5, 1]],
                          "copula_df": 4}):
            self.assert_least_at([3, 1], distance, atol=0.15, budget=2000,
                                 **keywords)

    def test_one_column_of_data_is_one_input(self):
        for column in (pd.Series([1, 2, 3, 6]), np.array([1, 2, 3, 6])):
            self.assertEqual(stratopt.evaluate(
                lambda x, inputs: inputs[0], [0], inputs=column,
                sampler="stratified", replications=64).fun, 3)

    def test_a_vectorized_objective_gives_the_same_result(self):
        sizes = []

        def one(x, inputs, rng):
            return [(x[0] - inputs[0]) ** 2, x[0] + rng.normal()]

        def many(x, inputs, rng):
            sizes.append(len(x))
            return [one(*call) for call in zip(x, inputs, rng)]

        keywords = {"budget": 500, "inputs": "normal(3,1)", "batch": 8,
                    "outputs": "cost,load", "constraints": "load <= 2"}
        self.assertEqual(
            str(stratopt.minimize(many, [0], vectorized=True, **keywords)),
            str(stratopt.minimize(one, [0], **keywords)))
        self.assertGreater(max(sizes), 8)

    def test_input_past_a_limit_is_refused_unread(self):
        # Reading any of these would exhaust the memory.
        for many in (range(10**12), range(10**30), itertools.count()):
            with self.assertRaisesRegex(ValueError, "limit is 10000"):
                stratopt.select(bowl, many, budget=50)
            with self.assertRaisesRegex(ValueError, "limit is 10000"):
                stratopt.minimize(bowl, choices={"a": many}, budget=50)
        for keyword in ("x0", "bounds", "names", "outputs", "observed",
                        "integer", "integrality"):
            with self.assertRaisesRegex(ValueError, "limit is 10000"):
                stratopt.minimize(bowl, budget=50,
                                  **{"x0": [1, 1], keyword: range(10**12)})

    def test_bad_arguments_name_their_cause(self):
        for keywords, cause in [
                ({"budget": None}, "budget is needed"),
                ({"budget": 2.5}, "whole number"),
                ({"seed": -1}, "seed"),
                ({"x0": [[1, 2]]}, "one axis"),
                ({"x0": [1, np.nan]}, "x0"),
                ({"bounds": (0, 5)}, "a .low, high. for each"),
                ({"bounds": [(2, 3)] * 2}, "x0"),
                ({"names": "a"}, "2 variables"),
                ({"integer": "nurses"}, '"nurses"'),
                ({"integrality": [2, 0]}, "true or a false"),
                ({"solver": "gdd"}, "gdds"),
                ({"options": {"expand": 1}}, "expand"),
                ({"solver": "gdds", "integer": "all"}, "use auto"),
                ({"noise": "some"}, "noise"),
                ({"sampler": "halton"}, "sampler"),
                ({"constraints": "cvar(x1, 2) <= 1"}, "level"),
                ({"constraints": 3}, "a constraint must be"),
                ({"objective": "cost"}, "unknown name 'cost'"),
                ({"maxiter": 5}, "no keyword 'maxiter'"),
                ({"inputs": "normal(0,1)"}, "need each other"),
                ({"inputs": [3]}, "input 1"),
                ({"inputs": scipy.stats.norm(0, -1)}, "median"),
                ({"inputs": pd.DataFrame({"day": ["Mon"]})}, "'day'"),
                ({"copula_df": 3}, "needs correlation"),
                ({"retry_failed": True}, "needs a journal"),
                ({"inputs": scipy.stats.gamma}, "its parameters"),
                ({"x0": [{}, 1]}, "x0 must be real"),
                ({"maximize": "False"}, "True or False"),
                ({"constraints": scipy.optimize.LinearConstraint(
                    [[1, 1]], np.inf, np.inf)}, "inf"),
                ({"constraints": scipy.optimize.NonlinearConstraint(
                    sum, 0, 1, keep_feasible=True)}, "keep_feasible"),
                ({"fun": lambda x: np.emath.sqrt(-1)}, "complex"),
                ({"workers": 0}, "workers"),
                ({"workers": 2, "vectorized": True}, "no workers"),
                ({"warm_start": ([[1, 2]], [1, 2])}, "1 points but 2"),
                ({"warm_start": "nowhere.csv"}, "nowhere.csv: cannot open"),
                ({"fun": lambda x, generator: 0}, "'generator'"),
                ({"fun": lambda x: None}, "returned None"),
                ({"fun": lambda x: x}, "shape .2,."),
                ({"fun": lambda x: {"a": 1}, "outputs": "b"}, "`outputs`"),
                ({"fun": lambda x: 1, "vectorized": True}, "shape"),
                ({"fun": "sam"}, "san"),
                ({"fun": "san", "x0": None, "maximize": True}, "built-in")]:
            with self.subTest(cause), self.assertRaisesRegex(
                    (TypeError, ValueError), cause):
                stratopt.minimize(
                    **{"fun": bowl, "x0": [1, 1], "budget": 50} | keywords)


if __name__ == "__main__":
    unittest.main()
