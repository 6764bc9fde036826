#!/usr/bin/env python3
"""Outputs, constraints and kinds of variable, from the command line."""

import csv
import json
import os
import pathlib
import unittest

import harness

FIXTURE = pathlib.Path(
    harness.ROOT, "tools/end_to_end/testdata/version-2.journal")
CLINIC = (
    "--names=nurses,beds,rate", "--lower=1,1,1e-5", "--upper=30,60,1",
    "--integer=nurses,2", "--log=rate", "--outputs=wait,cost,on_time",
    "--objective=cost", "--constraint=wait <= 15",
    "--constraint=on_time >= 0.5", "--constraint=2*nurses + beds <= 50")
SOLVE = ("solve", *CLINIC, "--x0=8,20,0.01")


class DecisionsTest(harness.CommandTest):
    def clinic(self):
        return self.simulator("""
            print(line, end="", file=log, flush=True)
            nurses, beds = map(int, line.split()[1:3])
            wait = (60 / nurses + 120 / beds) * random.uniform(0.9, 1.1)
            cost = 2 * nurses + beds + math.log10(x[2] / 1e-3) ** 2
            print(wait, cost, int(random.random() < 0.9))
            """, before="import math; log = open('log', 'a')")

    def test_the_result_trace_and_report_name_everything(self):
        result = self.json(*SOLVE, self.clinic(), "--budget=1000",
                           "--trace=trace.csv", "--report=report.html")
        nurses, beds, rate = result["x"]
        self.assertEqual((type(nurses), type(beds)), (int, int))
        self.assertLessEqual(60 / nurses + 120 / beds, 15)
        self.assertLessEqual(2 * nurses + beds, 34)
        self.assertEqual(result["names"], ["nurses", "beds", "rate"])
        self.assertEqual(result["outputs"]["cost"]["estimate"],
                         result["estimate"])
        wait = result["outputs"]["wait"]
        self.assertAlmostEqual(wait["estimate"], 60 / nurses + 120 / beds,
                               delta=4 * wait["standard_error"])
        self.assertFalse(result["constraints"][2].pop("binds"))
        self.assertEqual(result["constraints"][2], {
            "text": "2*nurses + beds <= 50", "estimate": 2 * nurses + beds,
            "standard_error": 0, "interval": [2 * nurses + beds] * 2,
            "verdict": "met", "shadow_price": None,
            "relax_by": None, "step_gain": None})
        self.assertEqual(result["constraints"][1]["verdict"], "met")
        with open("trace.csv") as trace:
            last = list(csv.DictReader(trace))[-1]
        self.assertEqual((last["beds"], float(last["rate"])), (str(beds), rate))
        self.assertEqual(float(last["wait"]), wait["estimate"])
        self.assertEqual(float(last["wait <= 15"]), wait["estimate"])
        self.assertIn("wait &lt;= 15", pathlib.Path("report.html").read_text())
        for line in pathlib.Path("log").read_text().splitlines():
            _, nurses, beds, _ = line.split()
            self.assertLessEqual(2 * int(nurses) + int(beds), 50)

    def test_large_integers_have_no_exponent(self):
        flag = self.simulator("print(abs(int(line.split()[1]) - 2000000))")
        done = self.run_command("solve", flag, "--x0=1e6", "--integer=all",
                                "--budget=300")
        self.assertIn("x:           2000000\n", done.stdout)
        self.assertEqual(done.stderr, "")

    def test_a_start_outside_is_moved_with_a_note(self):
        done = self.run_command(*SOLVE, self.clinic(), "--budget=50",
                                "--x0=30,30.4,0.01")
        self.assertIn("the start was moved to 14,22,0.01", done.stderr)
        self.assertRegex(done.stdout, r"x: +nurses=\d+, beds=\d+, rate=")

    def test_the_printed_point_meets_the_constraints(self):
        text = self.run_command("solve", "--problem=shares").stdout
        point = text.split()[1]
        self.run_command("evaluate", "--problem=shares", f"--x={point}")

    def test_no_feasible_point_is_said_and_the_nearest_given(self):
        result = self.json(
            "solve", self.simulator("print(x[0], 1 + (x[0] - 3) ** 2)"),
            "--x0=0", "--outputs=f,g", "--constraint=g <= 0", "--budget=200")
        self.assertEqual(result["termination"], "infeasible")
        self.assertEqual(result["constraints"][0]["verdict"], "broken")
        self.assertAlmostEqual(result["x"][0], 3, places=3)

    def test_evaluate_gives_verdicts(self):
        result = self.json("evaluate", *CLINIC, self.clinic(), "--x=4,20,0.01",
                           "--replications=50")
        self.assertEqual([check["verdict"] for check in result["constraints"]],
                         ["broken", "met", "met"])

    def test_compare_gives_an_infeasible_point_no_credit(self):
        self.run_command("compare", "--problems=staffing", "--x0=2,2,2,2",
                         "--macroreplications=2", "--budget=500", "--out=out")
        with open("out/curves.csv") as curves, open("out/runs.csv") as runs:
            self.assertEqual(next(csv.DictReader(curves))["gap"], "inf")
            run = next(csv.DictReader(runs))
        self.assertEqual(run["names"], "[n1 n2 n3 n4]")
        self.assertRegex(run["outputs"], r"^\[cost=[\d.]+ wait=[\d.]+\]$")
        summary = json.loads(pathlib.Path("out/summary.json").read_text())
        self.assertEqual(summary["problems"][0]["constraints"], ["wait <= 20"])
        self.assertIn("gdds: it cannot handle constraints", self.error(
            "compare", "--problems=staffing", "--solvers=auto,gdds"))

    def test_bad_input_names_its_cause(self):
        solve = (*SOLVE, self.clinic(), "--budget=99")
        for flag, expected in {
            "--constraint=wiat <= 1": "did you mean wait?",
            "--constraint=std(mean(beds)) <= 9": "inside another",
            "--constraint=nurses >= 25": 'meets "nurses >= 25" and the',
            "--constraint=2*nurses + 4*beds == 31": "with whole numbers",
            "--lower=1,1,0": "variable rate: a log scale cannot reach 0",
            "--upper=30,10,1": "variable beds: --x0 (20) is outside",
            "--integer=bed": "did you mean beds?",
            "--log=4": "numbered from 1 to 3",
            "--names=a,b": "2 names, but there are 3",
            "--objective=price": 'unknown output "price"',
            "--outputs=cost,,wait": "empty item",
            "--confidence=95": "below 1, not 95",
            "--solver=spsa": "spsa: it cannot handle constraints",
        }.items():
            self.assertIn(expected, self.error(*solve, flag), flag)
        self.assertFalse(os.path.exists("log"))
        for protocol in ("lines", "file"):
            for reply, count in (("1 2", 2), ("1 2 3 4", 4)):
                self.assertIn(f"{count} numbers, but 3 outputs", self.error(
                    *solve, f"--protocol={protocol}",
                    f"--simulator=read line; echo {reply} #", status=1))

    def test_unnamed_outputs_are_not_passed_over_in_silence(self):
        self.assertIn("--outputs", self.error(
            "evaluate", "--simulator=echo 3.1 -0.2 7 #", "--protocol=file",
            "--x=1", "--replications=3", status=1))

    def test_a_journal_resumes_and_guards_its_settings(self):
        solve = (*SOLVE, self.clinic(), "--budget=200")
        expected = self.json(*solve, "--journal=journal")
        journal = pathlib.Path("journal")
        whole = journal.read_bytes()
        self.assertTrue(whole.startswith(b"stratopt journal 3\n"))
        journal.write_bytes(whole[:len(whole) // 2])
        self.assertEqual(
            self.json(*solve, "--journal=journal", "--workers=3"), expected)
        for flag, name in {
            "--constraint=beds >= 2": "constraints", "--log=beds": "log",
            "--objective=wait": "objective", "--confidence=0.9": "confidence",
        }.items():
            self.assertIn(f"its {name} is",
                          self.error(*solve, flag, "--journal=journal"))
        plain = ("solve", "--problem=mm1_queue", "--journal=plain")
        self.run_command(*plain, "--names=rate")
        self.assertIn("its steps is", self.error(*plain, "--integer=1"))

    def test_a_stored_version_2_journal_replays_whole(self):
        # There is no sim.py here, so any call that is made fails.
        pathlib.Path("journal").write_bytes(FIXTURE.read_bytes())
        result = self.json(
            "evaluate", *CLINIC, "--simulator=python3 sim.py", "--x=8,20,0.01",
            "--replications=20", "--journal=journal", "--check-journal=false")
        self.assertEqual(
            pathlib.Path("journal").read_bytes(), FIXTURE.read_bytes())
        self.assertEqual((result["estimate"], result["failed_calls"]), (37, 3))
        self.assertAlmostEqual(result["outputs"]["on_time"]["estimate"],
                               15 / 17)

    def test_a_nomad_problem_runs_as_it_stands(self):
        os.mkdir("my problem")
        self.write("my problem/bb.py", """
            import sys
            words = open(sys.argv[1]).read().split()
            assert words[3] == "4" and len(words[1]) < 5
            n, step, free = int(words[0]), float(words[1]), float(words[2])
            print("a line of log")
            print(1 - free, (n - 2.6) ** 2 + (step - 0.72) ** 2 + free ** 2, 9)
            """)
        self.write("my problem/param.txt", """
            DIMENSION 4
            BB_EXE '$python3 $-S bb.py'
            BB_OUTPUT_TYPE PB OBJ NOTHING
            X0 ( 0 0 0 4 )
            BB_INPUT_TYPE ( I R R R )
            GRANULARITY ( 0 0.1 0 0 )
            FIXED_VARIABLE 3
            LOWER_BOUND * -5
            UPPER_BOUND * 5
            MAX_BB_EVAL 120
            DISPLAY_DEGREE 2
            """)
        done = self.run_command("solve", "--nomad=my problem/param.txt",
                                "--upper=6", "--format=json")
        result = json.loads(done.stdout)
        self.assertIn("param.txt: DISPLAY_DEGREE", done.stderr)
        self.assertEqual(result["x"][:2], [3, 0.7])
        self.assertAlmostEqual(result["x"][2], 1, places=3)
        self.assertEqual(result["failed_calls"], 0)
        self.assertLessEqual(result["oracle_calls"], 120)
        self.assertEqual(result["constraints"][0]["verdict"], "met")


if __name__ == "__main__":
    unittest.main()
