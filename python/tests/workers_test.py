#!/usr/bin/python3
"""Calls in other threads and processes."""

import concurrent.futures
import multiprocessing
import os
import pathlib
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
import unittest

import installed
import numpy as np
import stratopt


def cost(x, rng):
    return (x[0] - rng.normal(3, 1)) ** 2 + (x[1] + 1) ** 2


class Table:
    """Large args, which count how often they are pickled."""

    pickled = 0

    def __getstate__(self):
        Table.pickled += 1
        return {}


def with_table(x, table, rng):
    return cost(x, rng)


def is_running(pid):
    try:
        status = pathlib.Path(f"/proc/{pid}/stat").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return False
    return status.rpartition(")")[2].split()[0] != "Z"


def solve(fun=cost, **keywords):
    return stratopt.minimize(fun, [1, 2], budget=400, batch=4, **keywords)


class WorkersTest(unittest.TestCase):
    def test_they_do_not_change_the_result(self):
        expected = str(solve())
        self.assertEqual(str(solve(lambda x, rng: cost(x, rng), workers=3)),
                         expected)
        with concurrent.futures.ThreadPoolExecutor(4) as threads:
            self.assertEqual(str(solve(workers=threads)), expected)
        with concurrent.futures.ProcessPoolExecutor(2) as processes:
            self.assertEqual(str(solve(workers=processes)), expected)

    def test_calls_that_wait_while_a_dict_names_the_outputs_do_not_fail(self):
        def slow(x, rng):
            time.sleep(0.03)
            return {"cost": rng.random()}

        expected = str(stratopt.evaluate(slow, [0], replications=8))
        with concurrent.futures.ThreadPoolExecutor(1) as thread:
            for workers in (thread, 2):
                self.assertEqual(expected, str(stratopt.evaluate(
                    slow, [0], replications=8, workers=workers, threads=8)))

    def test_calls_overlap(self):
        meeting = threading.Barrier(4, timeout=60)
        with concurrent.futures.ThreadPoolExecutor(4) as threads:
            places = stratopt.evaluate(lambda x: meeting.wait(), [0],
                                       replications=4, workers=threads)
        self.assertEqual(places.fun, 1.5)

    def test_forked_workers_draw_their_own_global_numbers(self):
        np.random.seed(0)
        first = np.random.random()
        np.random.seed(0)
        repeats = stratopt.evaluate(lambda x: np.random.random() == first, [0],
                                    replications=20, workers=2)
        self.assertEqual(repeats.fun, 0)

    def test_a_workers_exception_keeps_its_traceback(self):
        def failing(x):
            raise KeyError("licence")

        try:
            solve(failing, workers=2)
            self.fail()
        except KeyError:
            self.assertIn("in failing", traceback.format_exc())

    def test_ctrl_c_does_not_wait_for_a_slow_call(self):
        calls = []
        release = threading.Event()

        def stuck(x, rng):
            calls.append(x)
            if len(calls) == 12:
                time.sleep(0.2)
                os.kill(os.getpid(), signal.SIGINT)
                release.wait(600)
            return cost(x, rng)

        for batch in (1, 4):
            calls.clear()
            release.clear()
            with concurrent.futures.ThreadPoolExecutor(4) as threads:
                result = stratopt.minimize(stuck, [1, 2], budget=10**5,
                                           batch=batch, workers=threads)
                release.set()
            self.assertEqual(result.termination, "cancelled")

    def wait_until(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)

    def test_a_crash_or_a_timeout_is_a_failed_call(self):
        for accident, reason in (
                (lambda: os._exit(3), "exited with status 3"),
                (lambda: os.kill(os.getpid(), 9), "killed by signal 9"),
                (lambda: time.sleep(600), "timed out after 2 s")):
            def fragile(x, seed):
                return accident() if seed % 29 == 0 else 1.0

            with self.assertWarnsRegex(RuntimeWarning, reason):
                result = stratopt.evaluate(fragile, [0], replications=60,
                                           workers=3, timeout=2)
            expected = stratopt.evaluate(lambda x, seed: float(seed % 29 == 0),
                                         [0], replications=60).fun
            self.assertEqual(result.fun, 1)
            # Some failures are repeated, at the cost of other replications.
            self.assertAlmostEqual(result.failure_share.estimate, expected,
                                   delta=1 / 60)

    def test_a_broken_executor_leaves_the_result_so_far(self):
        with concurrent.futures.ProcessPoolExecutor(2) as pool:
            def kill(intermediate_result):
                if intermediate_result.nit == 12:
                    os.kill(multiprocessing.active_children()[0].pid, 9)

            with self.assertWarnsRegex(RuntimeWarning, "executor died"):
                result = solve(workers=pool, callback=kill)
        self.assertEqual(result.termination, "failures")

    def test_the_time_limit_does_not_wait_for_a_slow_call(self):
        for slow in (lambda x: True, lambda x: x[0] != 1):
            result = solve(
                lambda x, rng: time.sleep(600) if slow(x) else cost(x, rng),
                workers=3, max_seconds=1)
            self.assertEqual((result.termination, result.failed_calls),
                             ("time_limit", 0))
        self.assertEqual(multiprocessing.active_children(), [])

    def test_a_killed_run_leaves_no_process(self):
        for number in (signal.SIGTERM, signal.SIGKILL):
            pids = pathlib.Path(
                self.enterContext(tempfile.TemporaryDirectory()), "pids")
            pids.touch()
            script = f"""if True:
                import os, subprocess, stratopt
                def hang(x):
                    child = subprocess.Popen(["sleep", "600"])
                    with open({str(pids)!r}, "a") as file:
                        print(os.getppid(), os.getpid(), child.pid, file=file)
                    child.wait()
                stratopt.evaluate(hang, [0], workers=3)"""
            with subprocess.Popen([sys.executable, "-c", script],
                                  cwd=installed.FOLDER) as run:
                self.wait_until(lambda: len(pids.read_text().split()) == 9)
                run.send_signal(number)
            self.wait_until(
                lambda: not any(map(is_running, pids.read_text().split())))

    def test_one_for_each_core_goes_by_the_affinity(self):
        allowed = os.sched_getaffinity(0)
        self.addCleanup(os.sched_setaffinity, 0, allowed)
        os.sched_setaffinity(0, {min(allowed)})
        self.assertEqual(stratopt.evaluate(
            lambda x: os.getpid(), [0], workers=-1).fun, os.getpid())

    def test_a_pools_worker_cannot_have_workers(self):
        with multiprocessing.get_context("fork").Pool(1) as pool:
            for keywords in ({"timeout": 5}, {"workers": 2}):
                with self.assertRaisesRegex(ValueError, "daemonic.*Executor"):
                    pool.apply(solve, (), keywords)

    def test_args_are_pickled_once(self):
        with concurrent.futures.ProcessPoolExecutor(2) as pool:
            # Workers that were forked later would not need even that.
            pool.submit(int).result()
            for workers, times in ((2, 0), (pool, 1)):
                Table.pickled = 0
                result = solve(with_table, args=(Table(),), workers=workers)
                self.assertEqual(str(result), str(solve()))
                self.assertEqual(Table.pickled, times)


if __name__ == "__main__":
    unittest.main()
