#!/usr/bin/python3
"""Generators and files that calls share, or that workers copy."""

import concurrent.futures
import copy
import itertools
import multiprocessing
import random
import tempfile
import threading
import time
import unittest

import installed  # noqa: F401
import numpy as np
import scipy.stats
import stratopt

OWN = np.random.default_rng(0)


def estimate(fun, *args, **keywords):
    return stratopt.evaluate(fun, [0], args,
                             **{"replications": 24} | keywords)


def slowly(draw):
    time.sleep(0.002)
    return draw()


def drawing(x):
    return slowly(OWN.normal)


class Model:
    def __call__(self, x, seed):
        self.rng = np.random.default_rng(seed)
        return slowly(lambda: self.rng.normal())


def reading(file):
    def read(x, seed):
        file.seek(8 * (seed % 100_000))
        return float(np.frombuffer(slowly(lambda: file.read(8)))[0])
    return read


class SharingTest(unittest.TestCase):
    def setUp(self):
        self.threads = self.enterContext(
            concurrent.futures.ThreadPoolExecutor(4))
        self.data = self.enterContext(tempfile.NamedTemporaryFile())
        self.data.write(np.arange(100_000.0).tobytes())
        self.data.flush()

    def test_threads_take_turns_at_what_they_would_disturb(self):
        def directly(x, seed):
            random.seed(seed)
            return slowly(random.random)

        def unseen(x, seed):
            getattr(np.random, "seed")(seed)
            return slowly(np.random.random)

        def own(x, seed, generator=random.Random()):
            generator.seed(seed)
            return slowly(generator.random)

        for fun in (directly, unseen, own, Model(), reading(self.data.file)):
            expected = estimate(fun).fun
            for keywords in ({"workers": self.threads}, {"threads": 4},
                             {"workers": self.threads.map}):
                with self.subTest(fun=fun, keywords=keywords):
                    result = estimate(fun, **keywords)
                    self.assertEqual(result.fun, expected)
                    self.assertIn("took turns", result.notes[0])

    def test_other_calls_on_threads_overlap(self):
        local = threading.local()

        def by_thread(seed):
            local.rng = np.random.default_rng(seed)
            return local.rng.normal()

        for draw in (by_thread, lambda seed: random.Random(seed).random(),
                     lambda seed: random.random() + np.random.normal()
                     + OWN.normal()):
            meeting = threading.Barrier(2, timeout=60)
            calls = itertools.count()

            def meet(x, seed):
                if next(calls) in (1, 2):
                    meeting.wait()
                return draw(seed)

            self.assertEqual(estimate(meet, workers=self.threads).notes, [])

    def test_workers_read_a_file_at_offsets_of_their_own(self):
        for file in (self.data.file,
                     self.enterContext(open(self.data.name, "rb")),
                     self.enterContext(open(self.data.name, "rb", 0))):
            self.assertEqual(estimate(reading(file), workers=3).fun,
                             estimate(reading(file)).fun)

    def test_workers_that_repeat_each_other_are_stopped(self):
        law = scipy.stats.norm()
        law.random_state = 1
        file = self.enterContext(open(self.data.name, "rb", 0))
        for fun, *args in (
                (drawing,), (lambda x: slowly(law.rvs),),
                (lambda x, rng: rng.normal() + drawing(x),),
                (lambda x, own: slowly(own.random), random.Random(1)),
                (lambda x, seeds: slowly(lambda: next(seeds)),
                 itertools.count()),
                (lambda x, seeds: slowly(lambda: len(seeds.spawn(1))),
                 np.random.SeedSequence(1)),
                (lambda x, days: slowly(lambda: next(days)), iter(range(99))),
                (lambda x: slowly(lambda: file.read(8)[6]),)):
            with self.assertRaisesRegex(RuntimeError, "repeat each.*rng"):
                estimate(fun, *args, workers=2)
        context = multiprocessing.get_context("fork")
        with (concurrent.futures.ProcessPoolExecutor(2, context) as processes,
              context.Pool(2) as pool):
            for workers in (processes, pool.map):
                with self.assertRaisesRegex(RuntimeError, "Generator"):
                    estimate(drawing, workers=workers, replications=100)

    def test_so_are_workers_that_make_one_call_each(self):
        meeting = multiprocessing.get_context("fork").Barrier(2, timeout=60)
        with self.assertRaisesRegex(RuntimeError, "repeat each"):
            estimate(lambda x: meeting.wait() * 0 + OWN.normal(), workers=2,
                     replications=2)

    def test_a_copy_that_does_no_harm_is_left_alone(self):
        kept = []

        def once(x, rng, source=np.random.default_rng(1)):
            kept[:] = kept or [source.normal()]
            return kept[0] + slowly(rng.normal)

        def seeded(x, seed, generator=random.Random(0)):
            generator.seed(seed)
            return slowly(generator.random)

        log = self.enterContext(tempfile.TemporaryFile("w+"))

        def logging(x, rng):
            print(x, file=log, flush=True)
            return slowly(rng.normal)

        for fun in (once, seeded, logging, Model(),
                    lambda x, rng=OWN: rng.normal(),
                    lambda x: slowly(copy.deepcopy(OWN).normal)):
            self.assertEqual(estimate(fun, workers=2).fun, estimate(fun).fun)
        self.assertGreater(estimate(
            lambda x: slowly(random.random) + np.random.random(),
            workers=2).standard_error, 0)


if __name__ == "__main__":
    unittest.main()
