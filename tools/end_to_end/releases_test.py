#!/usr/bin/env python3
"""What earlier releases stored opens whole."""

import csv
import json
import os
import pathlib
import shutil
import unittest

import harness

STORED = pathlib.Path(harness.ROOT, "solvers/testdata/journals")
MODEL = "--simulator=python3 model.py"
LOAD = (MODEL + " load", "--outputs=cost,load", "--constraint=load <= 2",
        "--integer=2", "--lower=-9", "--upper=9")
RUNS = {
    "5be6f1c-plain": (120, MODEL),
    "5be6f1c-batched": (120, MODEL, "--set=scenarios=4"),
    "5be6f1c-exact": (60, MODEL + " exact"),
    "5be6f1c-resumed": (120, MODEL),
    "5be6f1c-continued": (160, MODEL),
    "18de21c-plain": (120, MODEL),
    "18de21c-exact": (60, MODEL + " exact"),
    "18de21c-constrained": (200, *LOAD),
    "18de21c-batched": (160, MODEL, "--batch=4"),
    "18de21c-continued": (160, MODEL),
    "18de21c-gdds": (160, MODEL, "--solver=gdds"),
}
SHOP = ("--simulator=python3 shop.py", "--outputs=cost,wait")
BOX = ("--x0=1,2", "--lower=0", "--upper=5")
# Each command's journal of 0.1.0: its budget, its flags and its first point.
COMMANDS = {
    "solve": (160, (*SHOP, *BOX, "--constraint=wait <= 2"), [2.9881, 1.4255]),
    "calibrate": (100, (SHOP[0] + " growth", "--observed=observed.csv", *BOX),
                  [1.0024, 2.0079]),
    "select": (120, (*SHOP, "--candidates=plans.csv"), [2.5, 1]),
    "frontier": (150, (*SHOP, *BOX, "--objectives=cost,wait", "--points=4"),
                 [2.7935, 0.719]),
}


class ReleasesTest(harness.CommandTest):
    def setUp(self):
        super().setUp()
        for name in ("model.py", "shop.py", "observed.csv", "plans.csv"):
            shutil.copyfile(STORED / name, name)

    def restore(self, name):
        """The command that resumes the run, and how many calls it holds."""
        self.write("calls", "")
        shutil.copyfile(STORED / f"{name}.journal", "journal")
        budget, *flags = RUNS[name]
        return (("solve", *flags, "--x0=1,2", f"--budget={budget}",
                 "--journal=journal", "--check-journal=false"),
                pathlib.Path("journal").read_text().count("\tcall\t"))

    def calls(self):
        return pathlib.Path("calls").read_text().splitlines()

    def test_each_resumes_and_continues_within_its_budget(self):
        for name, (budget, *_) in RUNS.items():
            with self.subTest(name):
                solve, stored = self.restore(name)
                before = pathlib.Path("journal").read_bytes()
                result = self.json(*solve)
                self.assertLessEqual(len(self.calls()), max(0, budget - stored))
                self.assertAlmostEqual(result["x"][1], -1, delta=0.5)
                result = self.json(*solve, "--budget=500")
                self.assertEqual(result["oracle_calls"],
                                 stored + len(self.calls()))
                self.assertLessEqual(result["oracle_calls"], 500)
                self.assertTrue(
                    pathlib.Path("journal").read_bytes().startswith(before))

    def test_every_commands_journal_outlasts_its_method(self):
        for command, (budget, flags, x) in COMMANDS.items():
            with self.subTest(command):
                self.write("calls", "")
                shutil.copyfile(STORED / f"481087c-{command}.journal", "j")
                stored = pathlib.Path("j").read_text().count("\tcall\t")
                run = (command, *flags, "--journal=j")
                result = self.json(*run, f"--budget={budget}")
                # The one that checks the model.
                self.assertEqual(len(self.calls()), 1)
                point = result.get("points", [result])[0]
                for value, was in zip(point["x"], x, strict=True):
                    self.assertAlmostEqual(value, was, 4)
                self.assertIsNotNone(
                    point["outputs"].popitem()[1]["standard_error"])
                more = self.json(*run, "--budget=400")
                self.assertEqual(more["oracle_calls"],
                                 stored + len(self.calls()) - 2)
                self.assertGreater(more["oracle_calls"], budget)
                self.write("calls", "")
                self.assertEqual(self.json(*run, "--budget=400"), more)
                self.assertEqual(len(self.calls()), 1)

    def test_an_evaluation_replays_exactly(self):
        shutil.copyfile(STORED / "481087c-evaluate.journal", "journal")
        result = self.json("evaluate", *SHOP, "--x=1,2", "--replications=20",
                           "--journal=journal")
        self.assertAlmostEqual(result["estimate"], 7.274, 3)
        self.assertEqual(len(self.calls()), 1)

    def test_each_formats_journal_tells_an_edited_model(self):
        for name in ("5be6f1c-plain", "18de21c-plain", "18de21c-gdds"):
            solve, _ = self.restore(name)
            check = (*solve, "--check-journal")
            shutil.copyfile(STORED / "model.py", "model.py")
            self.run_command(*check)
            model = pathlib.Path("model.py")
            model.write_text(model.read_text().replace("Plan(3)", "Plan(4)"))
            self.assertIn("the model has changed", self.error(*check))

    def test_a_finished_run_keeps_its_answer_and_says_how(self):
        solve, _ = self.restore("5be6f1c-plain")
        done = self.run_command(*solve, "--format=json")
        self.assertIn("118 stored calls", done.stderr)
        self.assertEqual(json.loads(done.stdout)["x"],
                         [2.5891220452426063, -0.6789448366503169])

    def test_another_solver_replays_exactly(self):
        solve, _ = self.restore("18de21c-gdds")
        result = self.json(*solve)
        self.assertEqual((result["x"], self.calls()), ([2.875, -1], []))
        self.assertAlmostEqual(result["estimate"], 1.460976759)
        self.assertAlmostEqual(result["improvement"]["estimate"], 13.8997066, 6)

    def test_a_journal_with_two_paths_is_exported_in_order(self):
        self.restore("5be6f1c-resumed")
        table = self.run_command("export", "journal").stdout
        rows = list(csv.DictReader(table.splitlines()))
        lines = pathlib.Path("journal").read_text().splitlines()
        self.assertEqual(
            [(row["seed"], float(row["objective"])) for row in rows],
            [(fields[3], float(fields[6]))
             for fields in (line.split("\t") for line in lines)
             if fields[1:2] == ["call"]])
        self.assertEqual([int(row["call"]) for row in rows],
                         list(range(len(rows))))

    def test_a_comparison_does_not_solve_again(self):
        os.mkdir("journals")
        for path in (STORED / "5be6f1c-compare").iterdir():
            shutil.copyfile(path, f"journals/{path.name}")
        solved = pathlib.Path("journals/0-0-0.journal")
        before = solved.read_text().count("\tcall\t")
        self.run_command(
            "compare", MODEL, "--x0=1,2", "--budget=60", "--solvers=auto",
            "--macroreplications=1", "--checkpoints=3", "--replications=8",
            "--journal=journals", "--out=out")
        self.assertLessEqual(solved.read_text().count("\tcall\t"),
                             max(before, 60))

    def test_outputs_in_another_order_are_refused(self):
        solve, _ = self.restore("18de21c-constrained")
        self.assertIn("outputs", self.error(
            *solve, "--outputs=load,cost", "--objective=load"))
        fresh = (*solve, "--objective=cost", "--journal=fresh", "--budget=30")
        self.run_command(*fresh)
        self.assertIn("load,cost", self.error(*fresh, "--outputs=load,cost"))


if __name__ == "__main__":
    unittest.main()
