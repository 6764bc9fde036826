#!/usr/bin/python3
"""Calls in other threads and processes."""

import concurrent.futures
import os
import signal
import threading
import time
import traceback
import unittest

import installed  # noqa: F401
import numpy as np
import stratopt


def cost(x, rng):
    return (x[0] - rng.normal(3, 1)) ** 2 + (x[1] + 1) ** 2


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


if __name__ == "__main__":
    unittest.main()
