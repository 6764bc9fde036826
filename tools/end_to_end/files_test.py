#!/usr/bin/env python3
"""Users' names and files: read as they are meant, and never destroyed."""

import csv
import os
import pathlib
import unittest

import harness

ECHO = "--simulator=while read s x; do echo $x >>sent; echo 1; done"


def sent():
    return set(pathlib.Path("sent").read_text().splitlines())


class NamesTest(harness.CommandTest):
    def test_observations_go_to_their_outputs_by_name(self):
        self.write("seen.csv", "served,wait\n9,2\n")
        result = self.json(
            "calibrate", self.simulator("print(*x)"), "--x0=1,1", "--budget=40",
            "--outputs=wait,served", "--observed=seen.csv")
        self.assertEqual([round(x, 4) for x in result["x"]], [2, 9])

    def test_candidates_are_sent_as_typed(self):
        self.write("list.csv", """
            Планы на год
            код,версия,запас
            0110,3.10,1
            1100,3.9,2
            """)
        result = self.json(
            "select", ECHO, "--candidates=list.csv", "--names=версия,код",
            "--constraint=версия <= 4", "--budget=20")
        self.assertEqual(sent(), {"3.10 0110", "3.9 1100"})
        self.assertEqual(result["names"], ["версия", "код"])

    def test_a_list_of_words_needs_to_be_told_of_its_header(self):
        self.write("list.csv", "fifo\nlifo\nspt\n")
        select = ("select", ECHO, "--candidates=list.csv", "--budget=30")
        self.assertIn("--header=no", self.error(*select))
        self.run_command(*select, "--header=no")
        self.assertEqual(sent(), {"fifo", "lifo", "spt"})

    def test_an_output_cannot_have_a_fields_name(self):
        self.write("list.csv", "wait\n2\n3\n")
        self.assertIn("for a variable and for an output", self.error(
            "select", ECHO, "--candidates=list.csv", "--budget=30",
            "--outputs=cost,wait", "--constraint=wait <= 5"))
        self.assertFalse(os.path.exists("sent"))

    def test_an_output_may_have_any_name(self):
        result = self.json(
            "solve", self.simulator("print(x[0], (x[0] - 3) ** 2)"), "--x0=0",
            '--outputs=00_arrivals,"a,b"', "--objective=a,b", "--budget=60",
            "--constraint=00_arrivals <= 2", "--constraint=`a,b` <= 50",
            "--trace=trace.csv")
        self.assertAlmostEqual(result["x"][0], 2, delta=0.01)
        with open("trace.csv") as trace:
            last = list(csv.DictReader(trace))[-1]
        self.assertAlmostEqual(float(last["`a,b` <= 50"]), 1, delta=0.05)

    def test_every_table_takes_an_encoding(self):
        for text, *flags in (
            ("город\nМосква\nТверь\n", "select", "--names=город",
             "--budget=20", "--candidates=t.csv"),
            ("спрос\n1\n2\n", "evaluate", "--x=1", "--replications=2",
             "--columns=спрос", "--data=t.csv"),
            ("а,б\n1,0\n0,1\n", "evaluate", "--x=1", "--replications=2",
             "--inputs=normal(0,1)*2", "--correlation=t.csv"),
            ("поток\n1\n", "calibrate", "--x0=1", "--budget=9",
             "--observed=t.csv"),
            ("запас,цена\n1,2\n", "solve", "--x0=1", "--budget=9",
             "--names=запас", "--warm-start=t.csv"),
        ):
            with self.subTest(flags[-1]):
                pathlib.Path("t.csv").write_text(text, encoding="cp1251")
                self.assertIn("--encoding", self.error(*flags, ECHO))
                self.run_command(*flags, ECHO, "--encoding=cp1251")
        self.assertIn("Москва", sent())


class TimeLimitTest(harness.CommandTest):
    def test_a_time_limit_stands_for_a_budget(self):
        # Each run ends by itself, long before its time.
        result = self.json(
            "solve", "--x0=-1.2,1", "--max-seconds=100", "--trace=trace.csv",
            self.simulator("print(100*(x[1] - x[0]**2)**2 + (x[0] - 1)**2)"))
        self.assertEqual(result["termination"], "converged")
        self.assertAlmostEqual(result["x"][0], 1, delta=1e-3)
        with open("trace.csv") as trace:
            calls = [int(row["oracle_calls"]) for row in csv.DictReader(trace)]
        self.assertEqual(calls, sorted(calls))
        self.assertEqual(calls[-1], result["oracle_calls"])
        self.write("list.csv", "level\n1\n0\n2\n")
        result = self.json(
            "select", "--candidates=list.csv", "--max-seconds=100",
            self.simulator("print(x[0] + random.Random(line).gauss(0, 3))"))
        self.assertEqual((result["x"], result["termination"]),
                         ([0], "converged"))


class WrittenFilesTest(harness.CommandTest):
    def test_no_run_destroys_a_file_that_one_needs(self):
        solve = ("solve", self.simulator("print(x[0] ** 2)"), "--x0=1",
                 "--budget=9")
        self.run_command(*solve, "--journal=earlier")
        os.mkdir("out")
        self.write("out/runs.csv", "demand\n1\n")
        os.symlink("sim.py", "link.html")
        os.symlink("new", "ahead")
        files = [pathlib.Path(name)
                 for name in ("earlier", "sim.py", "out/runs.csv")]
        before = [file.read_bytes() for file in files]
        for arguments in (
            (*solve, "--trace=earlier"),
            (*solve, "--report=sim.py"),
            (*solve, "--report=link.html"),
            (*solve, "--trace=out/runs.csv"),
            (*solve, "--trace=new", "--report=out/../new"),
            (*solve, "--trace=ahead", "--journal=new"),
            ("export", "earlier", "--out=earlier"),
            ("export", "earlier", "--out=sim.py"),
            ("compare", "--problems=newsvendor", "--out=out"),
        ):
            with self.subTest(arguments[-2:]):
                self.assertIn("would overwrite", self.error(*arguments))
        self.assertEqual([file.read_bytes() for file in files], before)

    def test_what_a_run_wrote_is_replaced_by_the_next(self):
        for _ in range(2):
            self.run_command("solve", "--problem=newsvendor", "--trace=trace",
                             "--report=report", "--journal=journal")
            self.run_command("export", "journal", "--out=calls")
            self.run_command("compare", "--problems=newsvendor", "--out=out",
                             "--macroreplications=2", "--checkpoints=1")


if __name__ == "__main__":
    unittest.main()
