#!/usr/bin/python3
"""Runs: `minimize`, `evaluate`, `compare`, ask and tell, and SciPy's method."""

import contextlib
import html
import io
import json
import math
import os
import pickle
import random
import re
import signal
import subprocess
import tempfile
import threading
import time
import traceback
import unittest
import urllib.request

import installed
import numpy as np
import scipy.optimize
import stratopt


def cost(x, rng):
    return (x[0] - rng.normal(3, 1)) ** 2 + (x[1] + 1) ** 2


def command(*arguments):
    return json.loads(subprocess.check_output(
        [installed.COMMAND, *arguments, "--format=json"]))


class SameBitsTest(unittest.TestCase):
    def assert_same(self, result, expected):
        self.assertEqual(result.x.tolist(), expected.pop("x"))
        if "start" in expected:
            result.start["x"] = result.start.x.tolist()
            if np.isnan(result.little_loss):
                result["little_loss"] = None
        self.assertEqual({key: result[key] for key in expected}, expected)

    def test_every_solver_on_a_built_in_problem(self):
        for solver in ("auto", "sastro-df", "astro-df-diagonal", "astro-df",
                       "adadfo", "gdds", "kw", "spsa", "nelder-mead",
                       "random-search", "stomads"):
            self.assert_same(
                stratopt.minimize("san", budget=1500, seed=3, solver=solver),
                command("solve", "--problem=san", "--budget=1500", "--seed=3",
                        f"--solver={solver}"))

    def test_a_built_in_problem_written_again_in_python(self):
        def rosenbrock(x, inputs):
            first = x[0] * inputs[0]
            wall = 10 * (x[1] - first * first)
            return wall * wall + (1 - first) * (1 - first)

        self.assert_same(
            stratopt.minimize(rosenbrock, [-1.2, 1], budget=2000, noise="none",
                              inputs="normal(1,0.1)"),
            command("solve", "--problem=rosenbrock_multiplicative",
                    "--budget=2000"))

    def test_options_evaluations_and_comparisons(self):
        self.assert_same(
            stratopt.minimize("watson(dimension=4)", budget=900, solver="gdds",
                              options={"expand": 1, "cumulative": False}),
            command("solve", "--problem=watson", "--budget=900",
                    "--solver=gdds",
                    "--set=dimension=4,expand=1,cumulative=false"))
        self.assertEqual(
            stratopt.evaluate("newsvendor", [0.2], sampler="sobol").fun,
            command("evaluate", "--problem=newsvendor", "--x=0.2",
                    "--sampler=sobol")["estimate"])
        ours = stratopt.compare("newsvendor", solvers=["auto", "gdds"],
                                macroreplications=3)
        theirs = command("compare", "--problems=newsvendor",
                         "--solvers=auto,gdds", "--macroreplications=3")
        self.assertEqual([row.median_gap for row in ours.results],
                         [row["median_gap"] for row in theirs["results"]])


class MinimizeTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.journal = os.path.join(folder.name, "journal")

    def test_the_result_reads_like_scipys_and_shows_a_report(self):
        result = stratopt.minimize(cost, [1, 2], budget=3000)
        np.testing.assert_allclose(result.x, [3, -1], atol=0.3)
        self.assertTrue(result.success)
        self.assertLessEqual(result.nfev, 3000)
        self.assertEqual(result.fun, result["estimate"])
        self.assertGreater(result.improvement.estimate, 10)
        self.assertRegex(str(result), "^x: .*\nestimate: ")
        shown = result._repr_html_()
        # JupyterLab keeps these in a notebook that it does not trust.
        self.assertLessEqual(
            set(re.findall(r"<(\w+)", shown)),
            {"div", "h3", "h4", "img", "p", "pre", "table", "td", "th", "tr"})
        self.assertIn("The decision", shown)
        self.assertEqual(
            [urllib.request.urlopen(html.unescape(source)).read().decode()
             for source in re.findall(r'src="(data:[^"]*)"', shown)],
            re.findall(r"<svg.*?</svg>", result.to_html(), re.DOTALL))
        self.assertIn("<img", shown)
        self.assertEqual(pickle.loads(pickle.dumps(result)).to_html(),
                         result.to_html())
        self.assertFalse(stratopt.minimize(cost, [1, 2], budget=2).success)

    def test_an_exception_arrives_with_its_traceback(self):
        def failing(x):
            return 1 / int(x[0] == 1)

        for run in (
                lambda: stratopt.minimize(failing, [1], budget=50),
                lambda: stratopt.evaluate(failing, [2]),
                lambda: stratopt.compare(failing, [1], budget=50,
                                         solvers="auto"),
                lambda: stratopt.minimize(cost, [1, 2], budget=50,
                                          callback=lambda x: failing([0]))):
            try:
                run()
                self.fail()
            except ZeroDivisionError:
                self.assertIn("in failing", traceback.format_exc())

    def test_ctrl_c_returns_the_result_so_far(self):
        calls = []

        def interrupted(x, rng):
            calls.append(x)
            if len(calls) == 100:
                os.kill(os.getpid(), signal.SIGINT)
                time.sleep(600)
            return cost(x, rng)

        result = stratopt.minimize(interrupted, [1, 2], budget=10**6,
                                   journal=self.journal)
        self.assertEqual((result.termination, result.success, len(calls)),
                         ("cancelled", False, 100))
        self.assertAlmostEqual(result.x[1], -1, delta=0.5)
        self.assertEqual(result.failed_calls, 0)
        self.assertIs(signal.getsignal(signal.SIGINT),
                      signal.default_int_handler)

    def test_other_threads_run_while_the_solver_thinks(self):
        # Only that thread can end this run, which makes no call into Python.
        def interrupt():
            while not os.path.exists(self.journal):
                time.sleep(0.01)
            time.sleep(0.2)
            os.kill(os.getpid(), signal.SIGINT)

        threading.Thread(target=interrupt).start()
        result = stratopt.minimize("san", budget=10**9, journal=self.journal)
        self.assertEqual(result.termination, "cancelled")

    def test_failed_calls_get_a_warning_and_no_result_an_error(self):
        with self.assertWarnsRegex(RuntimeWarning, "calls failed"):
            stratopt.minimize(lambda x: x[0] ** 2 if x[0] > 1 else math.nan,
                              [2], budget=50)
        with self.assertRaisesRegex(RuntimeError, "no result"):
            stratopt.minimize(lambda x: math.nan, [2], budget=50)

    def test_callbacks_follow_scipy(self):
        seen = []

        def stop(intermediate_result):
            seen.append(intermediate_result.nfev)
            if len(seen) == 3:
                raise StopIteration

        for callback in (stop, lambda x: x[1] < 1):
            result = stratopt.minimize(cost, [1, 2], budget=500,
                                       callback=callback)
            self.assertEqual(result.termination, "stopped")
        self.assertEqual((len(seen), sorted(seen)), (3, seen))

    def test_a_progress_bar_only_when_wanted(self):
        for progress in (True, None):
            with contextlib.redirect_stderr(io.StringIO()) as errors:
                stratopt.minimize(cost, [1, 2], budget=50, progress=progress)
            self.assertEqual("of 50 calls" in errors.getvalue(), bool(progress))

    def test_ask_and_tell_give_the_result_of_minimize(self):
        run = stratopt.AskTell([1, 2], budget=400, batch=4)
        with self.assertRaisesRegex(RuntimeError, "still waiting"):
            run.result()
        while not run.done():
            requests = run.ask()
            random.shuffle(requests)
            for request in requests:
                run.tell(request, cost(request.x, request.rng()))
        self.assertEqual(str(run.result()), str(
            stratopt.minimize(cost, [1, 2], budget=400, batch=4)))
        with self.assertRaisesRegex(ValueError, "not waiting"):
            run.tell(0, 1.0)
        with self.assertRaisesRegex(ValueError, "batch"):
            stratopt.AskTell([1], budget=9, solver="gdds", batch=2)

    def test_scipy_can_use_it_as_a_method(self):
        result = scipy.optimize.minimize(
            lambda x, shift, rng: cost(x - shift, rng), [1, 2], args=(1,),
            method=stratopt.scipy_method, bounds=[(None, 3.5), (None, None)],
            options={"budget": 600})
        self.assertIsInstance(result, scipy.optimize.OptimizeResult)
        np.testing.assert_allclose(result.x, [3.5, 0], atol=0.2)
        self.assertEqual(result.status, 0)

    def test_compare_ranks_solvers_and_writes_its_files(self):
        ranking = stratopt.compare(
            cost, [1, 2], budget=300, solvers=["spsa(gain=1e-9)", "auto"],
            macroreplications=3, checkpoints=2, out=self.journal)
        self.assertEqual(ranking.solvers[0].name, "auto")
        self.assertIn("mean rank", str(ranking))
        self.assertIn("summary.json", os.listdir(self.journal))


if __name__ == "__main__":
    unittest.main()
