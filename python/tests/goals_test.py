#!/usr/bin/python3
"""Goals that are not means, and calibration."""

import math
import os
import tempfile
import unittest
import warnings

import installed  # noqa: F401
import numpy as np
import pandas as pd
import stratopt

TIMES = np.linspace(0, 3, 12)


def depot(x, rng):
    served = min(x[0], rng.exponential(10))
    return {"served": served, "cost": 5 + x[0]}


def decay(x):
    return x[0] * np.exp(-x[1] * TIMES)


def noisy_decay(x, rng):
    return decay(x) + rng.normal(0, 0.05, len(TIMES))


class GoalsTest(unittest.TestCase):
    def setUp(self):
        self.folder = self.enterContext(tempfile.TemporaryDirectory())

    def test_a_journal_serves_another_goal_only_as_a_warm_start(self):
        journal = os.path.join(self.folder, "journal")
        keywords = dict(outputs=["cost", "served"], bounds=[(1, 60)])
        first = stratopt.minimize(depot, [40], objective="cost / served",
                                  budget=600, journal=journal, **keywords)
        again = stratopt.minimize(depot, [40], objective="cost / served",
                                  budget=600, journal=journal, **keywords)
        self.assertEqual((again.replayed_calls, again.fun), (600, first.fun))
        keywords.update(objective="cvar(cost - 3*served, 0.7)", budget=600)
        with self.assertRaisesRegex(ValueError, "expression"):
            stratopt.minimize(depot, [40], journal=journal, **keywords)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            other = stratopt.minimize(depot, [40], warm_start=journal,
                                      **keywords)
        self.assertIn("600 calls to use", other.notes[0])
        self.assertLess(other.x[0], 4)

    def test_an_interval_may_have_no_end(self):
        found = stratopt.evaluate(
            lambda x, rng: rng.normal(), [0], outputs="y", replications=50,
            objective="quantile(y, 0.99)")
        self.assertEqual(found.interval[1], math.inf)
        self.assertIn("too rare", found.notes[0])

    def test_a_target_is_a_success_and_may_be_lowered(self):
        def bowl(x):
            return (x[0] - 1) ** 4

        journal = os.path.join(self.folder, "journal")
        first = stratopt.minimize(bowl, [9], budget=300, target=1,
                                  journal=journal)
        self.assertEqual((first.termination, first.success), ("target", True))
        with self.assertWarnsRegex(RuntimeWarning, "another target"):
            second = stratopt.minimize(bowl, [9], budget=300, target=1e-9,
                                       journal=journal)
        self.assertLessEqual(second.fun, 1e-9)
        self.assertEqual(second.replayed_calls, first.nfev)

    def test_calibration_takes_any_form_of_data(self):
        data = decay([5, 0.7])
        path = os.path.join(self.folder, "data.csv")
        pd.DataFrame({"t": TIMES, "y": data, "sigma": 0.1}).to_csv(path)
        names = [f"at{i}" for i in range(12)]
        for fun, observed in (
                (decay, list(data)), (decay, path), (decay, pd.Series(data)),
                (decay, np.ma.masked_greater(data, 4)),
                (lambda x: decay(x).reshape(6, 2), data.reshape(6, 2)),
                (lambda x: pd.DataFrame(decay(x).reshape(6, 2)),
                 pd.DataFrame(data.reshape(6, 2))),
                (lambda x: dict(zip(names, decay(x))), dict(zip(names, data)))):
            with self.subTest(type(observed)):
                fit = stratopt.calibrate(fun, [1, 0.1], observed=observed,
                                         budget=40)
                np.testing.assert_allclose(fit.fitted.ravel(), data, 1e-3)
                self.assertFalse(math.isnan(fit.parameters.x1.data_error))

    def test_calibration_resumes_and_plots(self):
        keywords = dict(observed=decay([5, 0.7]), names="size,rate", budget=80,
                        journal=os.path.join(self.folder, "journal"))
        first = stratopt.calibrate(noisy_decay, [1, 0.1], **keywords)
        again = stratopt.calibrate(noisy_decay, [1, 0.1], **keywords)
        self.assertEqual(again.replayed_calls, first.nfev)
        self.assertEqual(again.parameters.rate.interval,
                         first.parameters.rate.interval)
        self.assertIn("Model and data", first.to_html())
        with self.assertRaisesRegex(ValueError, "observed"):
            stratopt.calibrate(noisy_decay, [1, 0.1], sigma=2, **keywords)

    def test_bad_input_is_named(self):
        with self.assertRaisesRegex(ValueError, r"\(12,\), but observed"):
            stratopt.calibrate(decay, [1, 1], observed=[1, 2], budget=50)
        with self.assertRaisesRegex(ValueError, "sigma has shape"):
            stratopt.calibrate(decay, [1, 1], observed=TIMES, sigma=[1, 2],
                               budget=50)
        with self.assertRaisesRegex(ValueError, "did you mean served"):
            stratopt.minimize(depot, [1], outputs="cost,served", budget=50,
                              objective="cost / servd")


if __name__ == "__main__":
    unittest.main()
