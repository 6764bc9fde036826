#!/usr/bin/python3
"""Journals and warm starts: what they tell apart, and what they keep."""

import argparse
import collections
import concurrent.futures
import dataclasses
import datetime
import enum
import functools
import os
import pathlib
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import unittest
import warnings
import zlib

import installed
import numpy as np
import pandas as pd
import scipy.optimize
import scipy.stats
import stratopt

RELEASED = os.path.abspath("solvers/testdata/journals")
sys.path.append(RELEASED)
model = __import__("model")
shop = __import__("shop")


def cost(x, rng):
    return (x[0] - rng.normal(3, 1)) ** 2 + (x[1] + 1) ** 2


def given(x, setting):
    return x[0] ** 2 if x.size else setting.size


@dataclasses.dataclass
class Config:
    size: int


class Slotted:
    __slots__ = ["size"]

    def __init__(self, size):
        self.size = size


class Shop:
    runs = 0

    def __init__(self, demand):
        self.demand = demand
        self.calls = 0
        self.log = []

    def __call__(self, x):
        return self.run(x)

    def run(self, x):
        Shop.runs += 1
        self.calls += 1
        self.log.append(x)
        return (x[0] - self.demand) ** 2


Rule = enum.Enum("Rule", "FIFO LIFO")


class JournalTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.journal = os.path.join(folder.name, "journal")

    def calls_stored(self):
        return pathlib.Path(self.journal).read_text().count("\tcall\t")

    def assert_told_apart(self, keywords):
        """`keywords` makes those of a run anew, from a number."""
        def solve(number):
            return stratopt.minimize(x0=[0.5], budget=20, journal=self.journal,
                                     **keywords(number))

        with warnings.catch_warnings():
            warnings.simplefilter("error")
            first = solve(1)
            with self.assertRaisesRegex(ValueError, "another run"):
                solve(2)
            self.assertEqual(solve(1).replayed_calls, first.nfev)
        os.remove(self.journal)

    def test_a_journal_resumes_continues_and_warms(self):
        first = stratopt.minimize(cost, [1, 2], budget=200,
                                  journal=self.journal)
        again = stratopt.minimize(cost, [1, 2], budget=200,
                                  journal=self.journal)
        self.assertEqual((again.fun, again.replayed_calls),
                         (first.fun, first.nfev))
        longer = stratopt.minimize(cost, [1, 2], budget=800,
                                   journal=self.journal)
        self.assertGreater(longer.replayed_calls, 150)
        with self.assertRaisesRegex(ValueError, "another run"):
            stratopt.minimize(lambda x: 0, [1, 2], budget=800,
                              journal=self.journal)
        warm = stratopt.minimize(cost, [1, 2], budget=20,
                                 warm_start=self.journal)
        np.testing.assert_allclose(warm.x, [3, -1], atol=0.5)

    def test_a_journal_refuses_an_edited_objective_of_the_same_name(self):
        def shifted(by):
            return lambda x: abs(x[0] - by)

        def distance(x, to):
            return abs(x - np.asarray(to)).sum()

        for number, (first, edited) in enumerate([
                ((lambda x: abs(x[0] - 2), ()), (lambda x: abs(x[0] - 7), ())),
                ((shifted(2), ()), (shifted(7), ())),
                ((distance, 2), (distance, 7)),
                ((distance, pd.Series([2])), (distance, pd.Series([7]))),
                ((functools.partial(distance, to=2), ()),
                 (functools.partial(distance, to=7), ()))]):
            def solve(fun, args, **keywords):
                return stratopt.minimize(fun, [0], args, budget=20, **keywords,
                                         journal=f"{self.journal}{number}")

            solve(*first)
            with self.assertRaisesRegex(ValueError, "another run") as refusal:
                solve(*edited)
            self.assertEqual(solve(*first).replayed_calls, 20)
            recorded = str(refusal.exception).split('"')[-4]
            with self.assertRaisesRegex(ValueError, "model has changed"):
                solve(*edited, label=recorded)
            self.assertEqual(solve(*edited, label=recorded,
                                   check_journal=False).replayed_calls, 20)

    def test_a_journal_resumes_in_another_process(self):
        script = f"""if True:
            import stratopt
            print(stratopt.minimize(
                lambda x, kinds: sum(v * v for v in x) + ("a" in {{"a", "b"}}),
                [1], {{"p", "q", "r"}}, budget=20,
                journal={self.journal!r}).replayed_calls)"""
        self.assertEqual([int(subprocess.check_output(
            [sys.executable, "-c", script], cwd=installed.FOLDER,
            env=os.environ | {"PYTHONHASHSEED": seed})) for seed in "123"],
            [0, 20, 20])

    def test_a_warm_start_from_arrays_or_a_data_frame(self):
        def bowl(x):
            return (x[0] - 30) ** 2 + (x[1] + 10) ** 2

        points = np.random.default_rng(0).normal([30, -10], 1, (20, 2))
        values = [bowl(x) for x in points]
        frame = pd.DataFrame({"b": points[:, 1], "a": points[:, 0],
                              "value": values})
        for earlier in ((points, values), frame):
            result = stratopt.minimize(bowl, [1, 2], budget=15, names="a,b",
                                       warm_start=earlier)
            self.assertLess(result.fun, 1e-3)

    def test_any_kind_of_argument_is_compared(self):
        for make in (
                Config, Slotted, Rule, range, scipy.stats.norm,
                lambda n: pathlib.Path(f"data{n}.csv"),
                lambda n: argparse.Namespace(size=n),
                lambda n: datetime.date(2020, 1, n),
                lambda n: scipy.stats.poisson(mu=n),
                lambda n: pd.DataFrame({f"column{n}": [1.0]}),
                lambda n: np.ma.masked_equal([1, 2], n),
                lambda n: type("Settings", (), {"size": n})(),
                lambda n: type("Settings", (), {"size": n}),
                lambda n: functools.cache(lambda: n),
                lambda n: collections.defaultdict(lambda: n),
                np.random.SeedSequence,
                lambda n: {"nested": [Config(n)]}):
            with self.subTest(make(1)):
                self.assert_told_apart(
                    lambda n: {"fun": given, "args": (make(n),)})

    def test_so_is_what_the_function_carries(self):
        def closed(config):
            return lambda x: (x[0] - config.size) ** 2

        def looked_up(table):
            return lambda x: (x[0] - table["size"]) ** 2

        def edited(n):
            class Model:
                def demand(self):
                    return n

                def cost(self, x):
                    return (x[0] - self.demand()) ** 2
            return Model().cost

        for make in (Shop, edited, lambda n: Shop(n).run,
                     lambda n: closed(Config(n)),
                     lambda n: looked_up({"size": n}),
                     lambda n: functools.partial(given, setting=Config(n))):
            with self.subTest(make(1)):
                self.assert_told_apart(lambda n: {"fun": make(n)})

    def test_so_are_constraints_and_the_order_of_outputs(self):
        def disc(x, limit):
            return limit - x @ x

        def pair(x):
            return [x[0] ** 2, (x[0] - 1) ** 2]

        for keywords in (
                lambda n: {"fun": Shop(5), "constraints": {
                    "type": "ineq", "fun": disc, "args": (n,)}},
                lambda n: {"fun": Shop(5),
                           "constraints": scipy.optimize.NonlinearConstraint(
                               lambda x: n * x[0], 0, 1)},
                lambda n: {"fun": pair, "objective": "f",
                           "outputs": "f,g" if n == 1 else "g,f"},
                lambda n: {"fun": Shop(n), "label": "plant #2"}):
            self.assert_told_apart(keywords)

    def test_a_tally_is_no_change(self):
        calls, counts, total = [], {"calls": 0}, 0

        def counted(x, shop):
            nonlocal total
            total += 1
            calls.append(x)
            counts["calls"] += 1
            return shop.run(x)

        shop = Shop(1)
        for fun, args in ((shop, ()), (shop.run, ()),
                          (counted, (Shop(1),))):
            for budget in (15, 30):
                shop.result = stratopt.minimize(
                    fun, [0], args, budget=budget, journal=self.journal)
            os.remove(self.journal)
        self.assertEqual(total, len(calls))
        self.assertLessEqual(total, 30 + 1)  # One call checks the model.

    def test_what_cannot_be_compared_gets_a_warning(self):
        with self.assertWarnsRegex(RuntimeWarning, "cannot tell.*lock"):
            stratopt.minimize(given, [1], (threading.Lock(),), budget=9,
                              journal=self.journal)

    def resume_released(self, budget):
        # Its fingerprint is of the byte code of Python 3.11.
        label = None if sys.version_info[:2] == (3, 11) else "cost #385e49de"
        return stratopt.minimize(model.cost, [1, 2], (model.Plan(3),),
                                 budget=budget, journal=self.journal,
                                 label=label)

    def test_a_released_journal_is_known_by_its_own_fingerprint(self):
        shutil.copyfile(f"{RELEASED}/18de21c-python.journal", self.journal)
        result = self.resume_released(120)
        np.testing.assert_allclose(result.x, [2.8091190274, -1.0435181570])
        self.assertLessEqual(self.calls_stored(), 120)
        with self.assertRaisesRegex(ValueError, "another run"):
            stratopt.minimize(cost, [1, 2], budget=120, journal=self.journal)

    def test_every_functions_journal_outlasts_its_method(self):
        box = {"x0": [1, 2], "bounds": [(0, 5)] * 2}
        plans = [[1, 1], [2.5, 1], [3, 1.2], [3, 2], [4, 1]]
        for name, budget, x, run, keywords in (
            ("solve", 160, [2.9881, 1.4255], stratopt.minimize,
             {**box, "constraints": "wait <= 2"}),
            ("calibrate", 100, [1.0024, 2.0079], stratopt.calibrate,
             {**box, "observed": [1, 3.1, 4.9, 7, 9.1]}),
            ("select", 120, [2.5, 1], stratopt.select, {"candidates": plans}),
            ("frontier", 150, [2.7935, 0.719], stratopt.frontier,
             {**box, "objectives": ["cost", "wait"], "points": 4}),
        ):
            with self.subTest(name), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                shutil.copyfile(f"{RELEASED}/481087c-python-{name}.journal",
                                self.journal)
                text = pathlib.Path(self.journal).read_text()
                # Its fingerprint is of the byte code of Python 3.11.
                if sys.version_info[:2] != (3, 11):
                    keywords["label"] = text.split(
                        "\tobjective\t")[1].splitlines()[0]
                fun = shop.growth if name == "calibrate" else shop.shop
                stored = self.calls_stored()
                shop.CALLS.clear()
                result = run(fun, budget=budget, journal=self.journal,
                             **keywords)
                self.assertEqual(len(shop.CALLS), 1)
                np.testing.assert_allclose(
                    result.get("points", [result])[0].x, x, atol=1e-4)
                more = run(fun, budget=400, journal=self.journal, **keywords)
                self.assertEqual(more.nfev, stored + len(shop.CALLS) - 2)

    def test_another_path_is_told_of_before_any_call(self):
        lines = pathlib.Path(
            RELEASED, "18de21c-python.journal").read_text().splitlines()
        fields = lines[25].split("\t")[1:]
        body = "\t".join([*fields[:3], "1.5 1.5", *fields[4:]])
        lines[25] = f"{zlib.crc32(body.encode()):08x}\t{body}"
        pathlib.Path(self.journal).write_text("\n".join(lines) + "\n")
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            with self.assertRaisesRegex(RuntimeWarning, "at most 182 new"):
                self.resume_released(300)
        self.assertEqual(self.calls_stored(), 118)
        with self.assertWarnsRegex(RuntimeWarning, "118 stored calls"):
            result = self.resume_released(300)
        self.assertEqual(self.calls_stored(), result.nfev)
        self.assertLessEqual(result.nfev, 300)
        self.assertTrue(result.success)

    def test_an_executors_workers_do_not_keep_the_lock(self):
        with concurrent.futures.ProcessPoolExecutor(2) as pool:
            for budget in (30, 60):
                result = stratopt.minimize(cost, [1, 2], budget=budget,
                                           journal=self.journal, workers=pool)
        self.assertGreater(result.replayed_calls, 20)

    def test_calls_under_way_at_an_exception_are_recorded(self):
        def fragile(x, seed):
            try:
                os.mkdir(f"{self.journal}.raised")
            except FileExistsError:
                time.sleep(0.5)
                pathlib.Path(f"{self.journal}.{seed}.done").touch()
                return 1.0
            time.sleep(0.2)
            raise KeyError("licence")

        with self.assertRaises(KeyError):
            stratopt.evaluate(fragile, [0], workers=4, journal=self.journal)
        done = list(pathlib.Path(self.journal).parent.glob("*.done"))
        self.assertTrue(done)
        self.assertEqual(self.calls_stored(), len(done))

    def test_a_warm_start_with_other_names_is_refused(self):
        stratopt.minimize(cost, [1, 2], budget=30, names="nurses,beds",
                          journal=self.journal)
        with self.assertRaisesRegex(ValueError, "nurses, beds.*rooms"):
            stratopt.minimize(cost, [1, 2], budget=20, names="rooms,staff",
                              warm_start=self.journal)


if __name__ == "__main__":
    unittest.main()
