#!/usr/bin/env python3
"""The command line: its flags, output and exit status."""

import csv
import json
import os
import pty
import subprocess
import unittest

import harness


class CommandLineTest(harness.CommandTest):
    def test_text_rounds_on_to_a_bound_unless_calls_fail_there(self):
        for body, on_bound in (("print(x[0] + (x[1] - 1) ** 2)", True),
                               ("print(x[0] if x[0] > 0 else 'nan')", False)):
            done = self.run_command(
                "solve", self.simulator(body), "--x0=3,3", "--lower=0",
                "--budget=1000", "--set=scenarios=2")
            shown = done.stdout.split()[1].split(",")[0]
            self.assertLess(float(shown), 1e-3)
            self.assertEqual(shown == "0", on_bound, done.stdout)

    def test_text_is_rounded_and_json_is_exact(self):
        flag = self.simulator(
            "print((x[0] - random.gauss(3, 1)) ** 2 + (x[1] + 1) ** 2)")
        solve = ("solve", flag, "--x0=9,2", "--budget=600")
        exact = self.json(*solve)
        lines = dict(
            map(str.strip, line.split(":", 1))
            for line in self.run_command(*solve).stdout.splitlines())
        shown = [float(part) for part in lines["x"].split(",")]
        self.assertEqual(shown, [float(f"{x:.5g}") for x in exact["x"]])
        self.assertNotEqual(shown, exact["x"])

        gain = exact["improvement"]
        true_gain = 45 - (shown[0] - 3) ** 2 - (shown[1] + 1) ** 2
        self.assertAlmostEqual(
            gain["estimate"], true_gain, delta=5 * gain["standard_error"])
        self.assertEqual(
            lines["improvement"],
            f"{gain['estimate']:.4g} (standard error "
            f"{gain['standard_error']:.2g}) over the start")
        self.assertEqual(
            lines["more budget"], exact["more_budget"].replace("_", " "))

    def test_json_has_the_contracted_keys_and_the_trace_ends_with_it(self):
        done = self.run_command(
            "solve", "--problem=san", "--format=json", "--trace=trace.csv")
        self.assertEqual(done.stderr, "")
        result = json.loads(done.stdout)
        self.assertLessEqual(
            {"x", "estimate", "standard_error", "oracle_calls", "failed_calls",
             "iterations", "termination", "solver", "seed"}, set(result))
        self.assertLess(result["estimate"], 21)
        with open("trace.csv") as trace:
            last = list(csv.DictReader(trace))[-1]
        for key in ("estimate", "standard_error", "oracle_calls"):
            self.assertEqual(float(last[key]), result[key])
        self.assertEqual(float(last["x13"]), result["x"][12])

    def test_evaluate_matches_the_known_value(self):
        for sampler, calls in (("iid", 5000), ("stratified", 4096)):
            result = self.json(
                "evaluate", "--problem=rosenbrock_multiplicative",
                "--x=-1.2,1", "--replications=5000", "--sampler", sampler)
            self.assertEqual(result["oracle_calls"], calls)
            self.assertAlmostEqual(result["estimate"], 33.838208,
                                   delta=5 * result["standard_error"])

    def test_the_version_is_printed(self):
        self.assertRegex(self.run_command("--version").stdout,
                         r"^stratopt \d+\.\d+\.\d+\n$")

    def test_an_unknown_error_is_null(self):
        result = self.json("solve", "--problem=san", "--budget=1")
        self.assertIsNone(result["standard_error"])

    def test_bad_usage_names_the_argument(self):
        san = "solve --problem=san "
        for arguments, expected in {
            "": "no command",
            "slove": "did you mean solve?",
            "solve": "--problem=NAME or --simulator",
            "solve --problem=sam": "did you mean san?",
            "solve --simulator=true --budget=9": "--x0",
            "solve --simulator=true --x0=1": "--budget",
            san + "--budgt=5": "did you mean budget?",
            san + "--budget": "--budget needs a value",
            san + "--budget=0": "--budget: must be at least 1",
            san + "--seed=-1": "--seed",
            san + "--x0=1,2": "--x0 has 2 values",
            san + "--lower=9": "variable 1",
            san + "--solver=x": "--solver",
            san + "--set=nothing=1": '"nothing"',
            san + "--set=shrink": "name=value",
            san + "--inputs=normal(0,1)": "--simulator",
            san + "--trace=no/such/folder.csv": "--trace",
            san + "--flagfile=absent": "No such file",
            san + "stray": "stray",
            "evaluate --problem=san --replications=1": "--replications",
            "evaluate --problem=quartic --noise=common": "--noise",
        }.items():
            with self.subTest(arguments):
                self.assertIn(expected, self.error(*arguments.split()))

    def test_bad_usage_leaves_an_old_trace_alone(self):
        self.write("trace.csv", "iteration,oracle_calls,old")
        self.error("solve", "--problem=san", "--lower=9", "--trace=trace.csv")
        with open("trace.csv") as trace:
            self.assertEqual(trace.read(), "iteration,oracle_calls,old")

    def test_a_preset_does_not_undo_other_settings(self):
        solve = ("solve", "--problem=newsvendor", "--solver=sastro-df")
        paper = self.json(*solve, "--set=preset=paper")
        changed = self.json(*solve, "--set=lambda=2,preset=paper")
        self.assertNotEqual(changed, paper)
        self.assertEqual(
            changed, self.json(*solve, "--set=preset=paper", "--set=lambda=2"))

    def test_a_flagfile_from_windows_works_under_bazel_run(self):
        with open("flags", "w", encoding="utf-16", newline="\r\n") as flags:
            flags.write("# Mine\n--problem='newsvendor'\n\n--seed 7 \n")
        output = subprocess.check_output(
            [harness.STRATOPT, "solve", "--flagfile=flags", "--format=json"],
            cwd="/", env={"BUILD_WORKING_DIRECTORY": os.getcwd()})
        self.assertEqual(
            json.loads(output),
            self.json("solve", "--problem=newsvendor", "--seed=7"))

    def test_every_listed_default_can_be_set(self):
        for solver in self.json("list")["solvers"]:
            solve = ("solve", "--problem=newsvendor", "--solver",
                     solver["name"])
            settings = ",".join(f"{option['name']}={option['default']}"
                                for option in solver["options"])
            self.assertEqual(self.json(*solve, "--set", settings),
                             self.json(*solve))

    def test_the_simulator_in_the_help_works(self):
        text = self.run_command("solve", "--help").stdout
        self.write("sim.py", text.split("sim.py:\n")[1].split("\nFlags")[0])
        result = self.json("solve", "--simulator=python3 sim.py", "--x0=1,2",
                           "--budget=5000")
        self.assertAlmostEqual(result["x"][0], 3, delta=0.3)
        self.assertAlmostEqual(result["x"][1], -1, delta=0.3)

    def test_a_terminal_gets_a_progress_bar(self):
        reader, writer = pty.openpty()
        subprocess.run([harness.STRATOPT, "solve", "--problem=san"],
                       stdout=subprocess.DEVNULL, stderr=writer, check=True)
        self.assertIn(b"%", os.read(reader, 1000))


if __name__ == "__main__":
    unittest.main()
