#!/usr/bin/python3
"""Ordinary code that must not get a confident wrong answer."""

import functools
import inspect
import itertools
import math
import multiprocessing
import unittest
import warnings

import installed  # noqa: F401
import numpy as np
import scipy.optimize
import stratopt


def cost(x, rng):
    return (x[0] - rng.normal(3, 1)) ** 2 + (x[1] + 1) ** 2


def bowl(x):
    return (x[0] - 3) ** 2 + (x[1] + 1) ** 2


class QuietTest(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", RuntimeWarning)


class ResultTest(QuietTest):
    def test_it_has_intervals_and_the_kind_of_noise(self):
        result = stratopt.minimize(cost, [1, 2], budget=600)
        for figure in (result, result.improvement, result.outputs.objective):
            low, high = figure.interval
            margin = 2 * figure.standard_error
            self.assertLess(low, figure.estimate - margin)
            self.assertGreater(high, figure.estimate + margin)
        self.assertEqual((result.noise, result.notes), ("common", []))
        wider = stratopt.minimize(cost, [1, 2], budget=600, confidence=0.999)
        self.assertLess(wider.interval[0], result.interval[0])
        exact = stratopt.minimize(bowl, [1, 2], budget=60)
        self.assertEqual((exact.noise, exact.interval),
                         ("none", [exact.fun, exact.fun]))

    def test_a_seed_that_is_not_honoured_gets_a_warning(self):
        own = np.random.default_rng(0)
        with self.assertWarnsRegex(RuntimeWarning, "does not honour"):
            result = stratopt.minimize(lambda x, rng: cost(x, own), [1, 2],
                                       budget=60)
        self.assertEqual(result.noise, "independent")
        with self.assertWarnsRegex(RuntimeWarning, "every seed gave the same"):
            stratopt.minimize(lambda x, seed: cost(x, np.random.default_rng(7)),
                              [1, 2], budget=60)
        stratopt.minimize(lambda x: cost(x, own), [1, 2], budget=60)
        stratopt.minimize(lambda x, rng: bowl(x), [1, 2], budget=60,
                          noise="none")

    def test_a_masked_value_is_a_failed_call(self):
        for masked in (np.ma.masked, np.ma.masked_invalid([math.nan]),
                       [np.ma.masked]):
            with self.assertWarnsRegex(RuntimeWarning, "calls failed"):
                result = stratopt.minimize(
                    lambda x: masked if x[0] > 2 else 5 + (x[0] - 3) ** 2, [1],
                    budget=80)
            self.assertAlmostEqual(result.fun, 6, delta=0.2)

    def test_an_equality_is_met_on_its_own_scale(self):
        for size, shift in itertools.product((4e-8, 4, 4e8), (0, 1)):
            result = stratopt.minimize(
                lambda x: x[0] + x[1], np.array([1.5, 0.2]) * math.sqrt(size),
                budget=400, bounds=[(0, None)] * 2,
                constraints=scipy.optimize.NonlinearConstraint(
                    lambda x: x[0] * x[1] - shift * size,
                    size - shift * size, size - shift * size))
            self.assertEqual(result.constraints[0].verdict, "met")
            self.assertAlmostEqual(result.x.prod() / size, 1, delta=1e-5)

    def test_whole_numbers_that_differ_do_not_meet_an_equality(self):
        result = stratopt.minimize(
            lambda x: x[0], [1000], budget=100, integer="all",
            constraints=scipy.optimize.NonlinearConstraint(
                lambda x: x[0] ** 2, 1000001, 1000001))
        self.assertEqual(result.termination, "infeasible")

    def test_an_event_that_any_call_met_is_not_taken_for_impossible(self):
        for seed in range(20):
            events = []

            def rare(x, rng):
                value = cost(x, rng)
                events.append(rng.random() < 0.02)
                return [value, events[-1], 2 * x[0]]

            outputs = stratopt.minimize(rare, [0, 3], budget=400, seed=seed,
                                        outputs="cost,event,size").outputs
            self.assertEqual(outputs.event.interval[1] > 0, any(events), seed)
            self.assertEqual(outputs["size"].standard_error, 0)

    def test_check_says_how_the_function_behaves(self):
        found = stratopt.check(cost, [1, 2], workers=2)
        self.assertEqual((found.noise, found.keywords["noise"],
                          found.responds_to_x, found.copies_disturb),
                         ("common", "common", True, False))
        self.assertIn("seed:     honoured", str(found))
        self.assertEqual(
            stratopt.check(lambda x, rng: np.random.normal(), [1]).noise,
            "independent")
        self.assertEqual(stratopt.check(lambda x: np.sqrt(x[:, 0]), [2],
                                        vectorized=True).noise, "none")
        with self.assertRaisesRegex(RuntimeError, "no call worked"):
            stratopt.check(lambda x: math.nan, [1])
        with self.assertRaises(ZeroDivisionError):
            stratopt.check(lambda x: 1 // 0, [1])


class SignatureTest(QuietTest):
    def test_a_seed_may_be_among_the_args(self):
        seen = set()

        def fixed(x, seed):
            seen.add(seed)
            return bowl(x)

        stratopt.minimize(fixed, [1, 2], (7,), budget=30)
        self.assertEqual(seen, {7})

    def test_a_partials_seed_is_overridden_with_a_warning(self):
        with self.assertWarnsRegex(RuntimeWarning, "seed=7 is overridden"):
            stratopt.evaluate(functools.partial(lambda x, seed: seed, seed=7),
                              [1])

    def test_an_async_function_is_refused(self):
        async def waiting(x):
            return 1.0

        for fun in (waiting, functools.partial(waiting), lambda x: waiting(x)):
            with self.assertRaisesRegex(TypeError, "async"):
                stratopt.minimize(fun, [1], budget=9)

    def test_the_cores_options_are_keywords_with_help(self):
        parameters = inspect.signature(stratopt.minimize).parameters
        self.assertEqual(
            [parameters[name].default for name in (
                "budget", "seed", "confidence", "batch", "retry_failed")],
            [None, 0, 0.95, 1, False])
        self.assertIn("    estimate_calls: Calls", stratopt.minimize.__doc__)
        self.assertIn("    step: Those", stratopt.Problem.__doc__)
        result = stratopt.minimize(
            lambda x: (x[0] - 1.3) ** 2, [0], names="price",
            step={"price": 0.25}, budget=np.int64(40), max_seconds=math.inf)
        self.assertEqual(result.x.tolist(), [1.25])


class SciPyTest(QuietTest):
    def solve(self, x0=(1, 2), **keywords):
        return scipy.optimize.minimize(bowl, x0, method=stratopt.scipy_method,
                                       **keywords)

    def test_its_usual_options(self):
        limited = self.solve(options={"maxiter": 3})
        self.assertEqual(limited.nit, 3)
        self.assertRegex(limited.message, "^the maximum number of iterations")
        self.assertRegex(
            self.solve(options={"maxiter": 3}, callback=lambda x: True).message,
            "^the callback asked")
        self.assertEqual(self.solve(options={"maxfun": 20}).nfev, 20)
        with self.assertWarnsRegex(scipy.optimize.OptimizeWarning, "xatol"):
            self.assertLess(self.solve(options={"xatol": 1e-8}).fun, 1e-9)

    def test_its_ways_to_restrict(self):
        for keywords in (
                {"bounds": zip([0, -5], [2, 5])},
                {"bounds": [(0, 2), (-5, 5)], "x0": (7, 7)},
                {"constraints": {"type": "INEQ", "fun": lambda x: 2 - x[0]}}):
            np.testing.assert_allclose(self.solve(**keywords).x, [2, -1],
                                       atol=1e-4)

    def test_basinhopping_can_use_it(self):
        result = scipy.optimize.basinhopping(
            bowl, [1, 0], niter=3, stepsize=9, seed=0, minimizer_kwargs={
                "method": stratopt.scipy_method, "bounds": [(0, 2), (-5, 5)]})
        np.testing.assert_allclose(result.x, [2, -1], atol=1e-4)

    def test_args_that_scipy_would_give_to_seed_get_a_warning(self):
        with self.assertWarnsRegex(RuntimeWarning, "take seed from args"):
            scipy.optimize.minimize(
                lambda x, seed, n=1000: bowl(x) + seed % 2, [1, 2], (7,),
                method=stratopt.scipy_method)

    def test_workers_may_be_a_map(self):
        def backwards(function, items):
            return map(function, items[::-1])

        options = {"budget": 60, "batch": 4}
        expected = self.solve(options=options).x.tolist()
        with multiprocessing.get_context("fork").Pool(2) as pool:
            for workers in (pool.map, map, backwards):
                result = self.solve(options=options | {"workers": workers})
                self.assertEqual(result.x.tolist(), expected)


class RareEventsTest(unittest.TestCase):
    def test_a_function_that_draws_is_never_exact(self):
        def lucky(x, rng):
            return bowl(x) + 100 * (rng.random() < 1e-9)

        for workers in (1, 2):
            result = stratopt.minimize(lucky, [1, 2], budget=2000,
                                       workers=workers)
            self.assertEqual(result.noise, "unknown")
            self.assertTrue(math.isnan(result.standard_error))
            self.assertGreater(result.nfev, 1800)
        declared = stratopt.minimize(lucky, [1, 2], budget=2000, noise="none")
        self.assertEqual((declared.standard_error, declared.unseen_share),
                         (0, 0))

    def test_one_that_does_not_says_what_it_could_have_missed(self):
        result = stratopt.minimize(lambda x, rng: bowl(x), [1, 2], budget=2000)
        self.assertEqual((result.noise, result.standard_error), ("none", 0))
        self.assertLess(result.nfev, 1000)
        self.assertRegex(result.message, r"under [0-9.]+% of calls")

    def test_the_smallest_budgets_still_search(self):
        own = np.random.default_rng(1)
        for budget in range(12, 17):
            for noisy in (lambda x, rng: bowl(x) + 0.1 * rng.normal(),
                          lambda x: bowl(x) + 0.1 * own.normal()):
                result = stratopt.minimize(noisy, [5, 2], budget=budget)
                self.assertLess(bowl(result.x), bowl([5, 2]), budget)

    def test_converged_never_stands_beside_likely_to_help(self):
        def rugged(x):
            return float(np.sum(x ** 2 - 3 * np.cos(5 * x)))

        for budget in range(100, 700, 50):
            result = stratopt.minimize(rugged, [3, 3], bounds=[(-4, 5)] * 2,
                                       budget=budget)
            self.assertNotEqual((result.termination, result.more_budget),
                                ("converged", "likely_to_help"))


if __name__ == "__main__":
    unittest.main()
