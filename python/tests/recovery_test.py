#!/usr/bin/python3
"""Runs that break off: what an exception carries, and what a journal keeps."""

import concurrent.futures
import math
import multiprocessing
import os
import pathlib
import tempfile
import threading
import time
import unittest
import warnings

import installed  # noqa: F401
import numpy as np
import scipy.optimize
import stratopt


def clinic(x, rng):
    return {"cost": x[0] + rng.normal(0, 0.1),
            "wait": 21 / x[0] + rng.normal(0, 0.1)}


CLINIC = dict(x0=[8], bounds=[(1, 10)], constraints="wait <= 7")


def breaking(x, folder, last, error, rng):
    """Counts its calls in `folder`, in whichever process."""
    with open(f"{folder}/begun", "ab", buffering=0) as file:
        file.write(b".")
        if file.tell() == last:
            raise error
    answer = clinic(x, rng)
    with open(f"{folder}/ended", "a") as file:
        print(answer["cost"], file=file)
    return answer


def policies(rate, helper="RATE"):
    """A module's globals, as after an edit."""
    module = {"__name__": "__main__"}
    exec(f"""if True:
        RATE = {rate}
        calls = []
        def charge(): return {helper}
        def fifo(): return 5
        def lifo(): return charge()
        def run(rule):
            calls.append(rule)
            return rule()
        def by_function(x): return run(x["rule"])
        RULES = dict(fifo=fifo, lifo=lifo)
        def by_name(x): return run(RULES[x["rule"]])""", module)
    return module


class FolderTest(unittest.TestCase):
    def setUp(self):
        self.folder = self.enterContext(tempfile.TemporaryDirectory())
        self.journal = os.path.join(self.folder, "journal")


class ExceptionTest(FolderTest):
    def broken(self, run, last, error=KeyError("licence"), **keywords):
        """The result so far, which must have every call that ended."""
        folder = tempfile.mkdtemp(dir=self.folder)
        error = type(error)(*error.args)
        try:
            result = run(breaking, args=(folder, last, error), **keywords)
            self.assertIsInstance(error, KeyboardInterrupt)
        except type(error) as raised:
            result = raised.result
            self.assertIs(raised.history, result.history)
        ended = pathlib.Path(folder, "ended").read_text().split()
        self.assertGreaterEqual(len(ended), last - 1)
        self.assertCountEqual(result.history["cost"], map(float, ended))
        return result

    def test_every_entry_point(self):
        for error in (KeyError("licence"), KeyboardInterrupt()):
            result = self.broken(stratopt.minimize, 990, error, budget=1000,
                                 **CLINIC)
            self.assertAlmostEqual(result.x[0], 3, delta=0.1)
            self.assertFalse(result.success)
            result = self.broken(stratopt.evaluate, 990, error, x=[3])
            self.assertAlmostEqual(result.fun, result.history["cost"].mean())
            self.assertEqual(result.nfev, 989)
            self.broken(stratopt.check, 7, error, x0=[3])
            self.broken(stratopt.calibrate, 25, error, x0=[8], budget=60,
                        observed={"cost": 3, "wait": 7})
            self.broken(stratopt.frontier, 50, error, bounds=[(1, 10)],
                        objectives=["cost", "wait"], budget=100)
            for last in (4, 30):
                self.broken(stratopt.select, last, error, budget=200,
                            candidates=[[3], [4], [5]], noise="independent")
        self.broken(stratopt.compare, 70, budget=60, outputs="cost,wait",
                    solvers="auto", **CLINIC)
        self.broken(scipy.optimize.minimize, 20, x0=[8], bounds=[(1, 10)],
                    method=stratopt.scipy_method)

    def test_every_kind_of_worker(self):
        with (concurrent.futures.ThreadPoolExecutor(3) as threads,
              concurrent.futures.ProcessPoolExecutor(2) as processes,
              multiprocessing.get_context("fork").Pool(2) as pool):
            for workers in (3, processes, pool.map, threads):
                for error in (KeyError("licence"), KeyboardInterrupt()):
                    with self.subTest(workers=workers, error=error):
                        self.broken(stratopt.minimize, 50, error, budget=100,
                                    batch=4, workers=workers, **CLINIC)

    def test_a_call_that_hangs_does_not_hold_it_up(self):
        first = threading.Lock()
        release = threading.Event()

        def stuck(x):
            if first.acquire(blocking=False):
                release.wait(600)
            raise KeyError("licence")

        with concurrent.futures.ThreadPoolExecutor(2) as threads:
            with self.assertRaises(KeyError):
                stratopt.evaluate(stuck, [0], workers=threads)
            release.set()

    def test_ask_and_tell(self):
        told = []
        with (self.assertRaises(KeyError) as raised,
              stratopt.AskTell([1, 2], budget=100, batch=8) as run):
            while True:
                for request in run.ask():
                    told.append({}[0] if len(told) == 21 else sum(request.x**2))
                    run.tell(request, told[-1])
        self.assertCountEqual(raised.exception.history["objective"], told)

    def test_it_is_a_warm_start(self):
        result = self.broken(stratopt.minimize, 290, budget=300, **CLINIC)
        for earlier in (result, result.history):
            runs = [stratopt.minimize(clinic, budget=30, warm_start=earlier,
                                      seed=seed, **CLINIC)
                    for seed in range(15)]
            self.assertIn("289 calls to use", runs[0].notes[0])
            # So few calls now and then settle for a safer point.
            self.assertAlmostEqual(np.median([run.x[0] for run in runs]), 3,
                                   delta=0.2)

    def test_so_is_one_with_functions_for_categories(self):
        keywords = dict(choices={"rule": [lambda: 2, lambda: 1]}, budget=40,
                        bounds={"size": (0, 9)})

        def model(x):
            return x["rule"]() + (x["size"] - 3) ** 2

        first = stratopt.minimize(model, **keywords)
        warm = stratopt.minimize(model, warm_start=first, **keywords)
        self.assertIn(f"{first.nfev} calls to use", warm.notes[0])
        self.assertEqual(warm.x["rule"](), 1)

    def test_a_time_limit_needs_no_budget(self):
        def slow(x, rng):
            time.sleep(0.002)
            return clinic(x, rng)

        result = stratopt.minimize(slow, max_seconds=1, **CLINIC)
        self.assertEqual(result.termination, "time_limit")
        self.assertEqual(stratopt.select(slow, [[5], [3]], max_seconds=9).index,
                         1)
        self.assertTrue(stratopt.frontier(
            slow, bounds=[(1, 10)], objectives=["cost", "wait"],
            max_seconds=1).points)
        with stratopt.AskTell([1], max_seconds=9) as run:
            while not run.done():
                for request in run.ask():
                    run.tell(request, (request.x[0] - 3) ** 2)
        self.assertAlmostEqual(run.result().x[0], 3, 4)


class JournalTest(FolderTest):
    def test_a_run_that_broke_before_any_answer_is_as_if_unbroken(self):
        script = []

        def model(x, rng):
            step = script.pop(0) if script else clinic
            return step(x, rng)

        def fail(x, rng):
            return math.nan

        def crash(x, rng):
            raise KeyError("licence")

        keywords = dict(budget=80, label="model #0123456789abcdef", **CLINIC)
        self.enterContext(warnings.catch_warnings(action="ignore"))
        for failures in ([], [fail]):
            script[:] = failures
            expected = stratopt.minimize(model, **keywords)
            script[:] = [*failures, crash]
            with self.assertRaises(KeyError):
                stratopt.minimize(model, journal=self.journal, **keywords)
            for _ in range(2):
                result = stratopt.minimize(model, journal=self.journal,
                                           **keywords)
                self.assertEqual((result.x, result.outputs),
                                 (expected.x, expected.outputs))
            os.truncate(self.journal, 0)

    def test_stored_outputs_do_not_choose_the_objective(self):
        keywords = dict(bounds=[(1, 10)], budget=40)
        stratopt.minimize(clinic, objective="wait", journal=self.journal,
                          **keywords)
        warm = stratopt.minimize(clinic, warm_start=self.journal, **keywords)
        self.assertLess(warm.x[0], 2)
        with self.assertRaisesRegex(ValueError, "another run"):
            stratopt.minimize(clinic, journal=self.journal,
                              **keywords | {"budget": 90})

    def test_an_edit_that_only_one_choice_uses_is_refused(self):
        def by_function(module):
            return stratopt.minimize(
                module["by_function"], budget=12, journal=self.journal,
                choices={"rule": [module["fifo"], module["lifo"]]})

        def by_name(module):
            return stratopt.minimize(
                module["by_name"], budget=12, journal=self.journal,
                choices={"rule": ["fifo", "lifo"]})

        def listed(module):
            return stratopt.select(
                module["run"], [module["fifo"], module["lifo"]], budget=12,
                journal=self.journal)

        for run, edits in ((by_function, [(9,), (1, "9")]),
                           (listed, [(9,), (1, "9")]), (by_name, [(1, "9")])):
            module = policies(1)
            first = run(module)
            for same in (module, policies(1)):
                self.assertEqual(run(same).replayed_calls, first.nfev)
            for edit in edits:
                with self.assertRaisesRegex(ValueError, "another run"):
                    run(policies(*edit))
            os.remove(self.journal)

    def test_a_journal_whose_name_does_not_cover_choices_opens(self):
        def run(**keywords):
            return stratopt.minimize(
                lambda x: x["rule"](-2), choices={"rule": [abs, np.negative]},
                budget=12, journal=self.journal, **keywords)

        # Without choices, a function has the name that 0.1.0 gave it.
        other = os.path.join(self.folder, "other")
        with self.assertRaises(IndexError):
            stratopt.evaluate(lambda x: x["rule"](-2), [0], journal=other)
        name = pathlib.Path(other).read_text().split("\tobjective\t")[1]
        first = run(label=name.splitlines()[0])
        self.assertEqual(run().replayed_calls, first.nfev)

    def test_args_may_hold_each_other(self):
        # Following each path through these would take years.
        lists = [[] for _ in range(20)]
        for each in lists:
            each += lists
        for replayed in (0, 4):
            self.assertEqual(stratopt.evaluate(
                lambda x, lists: 1.0, [0], (lists,), journal=self.journal,
                replications=4, workers=2).replayed_calls, replayed)


if __name__ == "__main__":
    unittest.main()
