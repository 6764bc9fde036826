#!/usr/bin/python3
"""Searches with integers, limits and many variables."""

import collections
import math
import unittest
import warnings

import installed  # noqa: F401
import numpy as np
import stratopt


def sphere(x):
    return ((x - 1)**2).sum()


class LimitsTest(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore")

    def assert_mostly(self, outcomes, chance):
        """Within three standard errors of that chance, or above it."""
        error = math.sqrt(chance * (1 - chance) / len(outcomes))
        self.assertGreaterEqual(np.mean(outcomes), chance - 3 * error)

    def test_one_more_variable_is_no_cliff(self):
        def log_gaps(size):
            noise = np.random.default_rng(size)
            return np.log([sphere(stratopt.minimize(
                lambda x: sphere(x) + noise.normal(), np.full(size, 3.0),
                budget=1000, seed=seed).x) for seed in range(6)])

        for size in (20, 50, 100):
            fewer, more = log_gaps(size), log_gaps(size + 1)
            error = math.sqrt((fewer.var(ddof=1) + more.var(ddof=1)) / 6)
            self.assertLess(more.mean() - fewer.mean(),
                            math.log(1.5) + 3 * error, size)

    def test_a_chance_that_is_flat_near_the_start(self):
        least = 15 + 1.2816
        found = np.array([stratopt.minimize(
            lambda x, rng: [x[0], 20 - x[0] + rng.normal()], [1 + seed % 10],
            bounds=[(0, 20)], outputs="cost,wait", budget=500, seed=seed,
            constraints="prob(wait > 5) <= 0.1").x[0] for seed in range(40)])
        self.assert_mostly(found >= least, 0.95)
        # The noise has a deviation of 1.
        self.assertLess(np.abs(found - least).max(), 1)

    def test_a_calibration_with_an_integer_has_errors(self):
        days = np.arange(1, 41)

        def cases(x):
            return 20 * np.exp(np.cumsum(np.where(days <= x[2], x[0], x[1])))

        for seed in range(10):
            result = stratopt.calibrate(
                cases, [0.1, -0.02, 8 + 2 * seed], integer=["x3"],
                bounds=[(0, 0.5), (-0.3, 0.1), (1, 39)], sigma=1, budget=400,
                observed=cases([0.15, -0.08, 13]), seed=seed)
            np.testing.assert_allclose(result.x, [0.15, -0.08, 13], atol=1e-5)
            slopes = np.c_[np.minimum(days, 13), np.maximum(days - 13, 0)]
            slopes = slopes * cases(result.x)[:, None]
            self.assertAlmostEqual(
                result.parameters["x1"]["standard_error"]
                / math.sqrt(np.linalg.inv(slopes.T @ slopes)[0, 0]), 1,
                delta=0.05)

    def test_the_last_step_goes_inside(self):
        for budget in range(30, 60, 3):
            x = stratopt.minimize(
                lambda x: [x.sum(), x @ x], [0.5, 0.1], outputs="cost,size",
                constraints="size <= 2", budget=budget).x
            self.assertLessEqual(x @ x, 2, budget)
            self.assertLess(x.sum(), -1.99, budget)

    def test_the_corner_of_a_limit_on_the_largest_variable(self):
        for seed in range(4):
            result = stratopt.minimize(
                lambda x: [x.sum(), abs(x).max()], np.full(8, 0.1 * seed),
                outputs="cost,size", constraints="size <= 2", budget=800,
                seed=seed)
            self.assertAlmostEqual(result.fun, -16, delta=0.16)

    def test_an_integer_that_matters_much_is_not_flipped(self):
        noise = np.random.default_rng(1)
        for seed in range(10):
            x = stratopt.minimize(
                lambda x: 100 * sphere(x[:3]) + sphere(x[3:]) + noise.normal(),
                [3, 0, 2, 4, -3], bounds=[(-5, 5)] * 5, budget=600, seed=seed,
                integer=["x1", "x2", "x3"]).x
            self.assertLess(sphere(x), 1)

    def test_a_rare_loss_on_top_of_shared_noise(self):
        # Shared scenarios give the slope exactly, and hardly show the level.
        def model(x, rng):
            return [-x[0], x[0] + rng.normal(0, 0.2)
                    + 50 * (rng.random() < 0.02)]

        found = np.array([stratopt.minimize(
            model, [0.0], bounds=[(0, 10)], outputs="cost,loss", budget=1000,
            constraints="loss <= 5", seed=seed).x[0] for seed in range(40)])
        self.assert_mostly(found <= 4, 0.95)
        # 500 calls leave the mean an error of 0.3.
        self.assertGreater(np.median(found), 4 - 4 * 0.3)

    def test_a_loss_that_most_calls_do_not_meet(self):
        def model(x, rng):
            return [x[0], 100 * math.exp(-x[0] / 2) * (rng.random() < 0.02)]

        least = 2 * math.log(2 / 0.3)
        found = np.array([stratopt.minimize(
            model, [8.0], bounds=[(0, 10)], outputs="cost,loss", budget=2000,
            constraints="loss <= 0.3", seed=seed).x[0] for seed in range(40)])
        self.assert_mostly(found >= least, 0.95)
        self.assertLess(np.median(found), (least + 8) / 2)

    def check_limit_in_noise(self, runs, **keywords):
        """The least is 4, where every variable is 0."""
        def model(x, rng):
            shift = rng.normal(0, 0.3, len(x))
            return [sphere(x + shift), x.sum() + rng.normal(0, 0.5)]

        found = [stratopt.minimize(
            model, [-3.0] * 4, outputs="cost,total", constraints="total <= 0",
            seed=seed, **keywords).x for seed in range(runs)]
        self.assert_mostly([x.sum() <= 0 for x in found], 0.95)
        # The start's gap is 60.
        self.assertLess(np.median([sphere(x) for x in found]) - 4, 0.3)

    def test_common_random_numbers_under_a_limit(self):
        self.check_limit_in_noise(30, budget=1000)

    def test_batches_leave_calls_to_validate_the_answer(self):
        noise = np.random.default_rng(2)
        for seed in range(4):
            calls = []

            def model(x):
                calls.append(tuple(x))
                return [x.sum(), (x - 3) @ (x - 3) + noise.normal(0, 0.1)]

            stratopt.minimize(
                model, [3.0, 3.0], outputs="cost,size", budget=600, batch=8,
                constraints="size <= 4", estimate_calls=2, seed=seed)
            # It has at least 15% of the calls, in five stages. No probe has so
            # many.
            counts = collections.Counter(calls).values()
            self.assertGreaterEqual(sum(n for n in counts if n >= 15), 75)

    def test_stochastic_newton_under_a_limit(self):
        self.check_limit_in_noise(
            30, budget=4000, options={"scenarios": 4})

    def test_stochastic_newton_settles_among_faces(self):
        # Hock and Schittkowski's 71, whose scenarios differ only in level.
        def cost(x):
            return x[0] * x[3] * x[:3].sum() + x[2]

        for seed in range(5):
            x = stratopt.minimize(
                lambda x, rng: [cost(x) + rng.normal(0, 0.1), x.prod(), x @ x],
                [1.1, 4.7, 3.8, 1.5], bounds=[(1, 5)] * 4, outputs="cost,a,b",
                constraints=["a >= 25", "b == 40"], budget=3000, seed=seed,
                options={"scenarios": 2}).x
            self.assertAlmostEqual(cost(x), 17.014, delta=0.01)


if __name__ == "__main__":
    unittest.main()
