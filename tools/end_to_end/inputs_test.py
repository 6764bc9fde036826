#!/usr/bin/env python3
"""Declared inputs: distributions, correlations and data files."""

import math
import unittest

import harness

SAMPLERS = ("iid", "stratified", "lhs", "sobol")


class InputsTest(harness.CommandTest):
    def evaluate(self, expression, *flags):
        return self.json("evaluate", self.simulator(f"print({expression})"),
                         "--x=0", *flags)

    def test_correlated_inputs_under_every_sampler(self):
        self.write("r.csv", ",a,b\na,1,-0.6\nb,-0.6,1\n")
        for sampler in SAMPLERS:
            result = self.evaluate(
                "x[1] * x[2]", "--inputs=normal(0,1)*2", "--correlation=r.csv",
                "--sampler", sampler, "--replications=2048")
            # Five iid standard errors; the other samplers' are smaller.
            self.assertAlmostEqual(result["estimate"], -0.6,
                                   delta=5 * math.sqrt(1.36 / 2048))

    def test_every_solver_takes_every_sampler(self):
        for solver in self.json("list")["solvers"]:
            estimates = {self.json(
                "solve", "--problem=portfolio", "--solver", solver["name"],
                "--sampler", sampler)["estimate"] for sampler in SAMPLERS}
            self.assertEqual(len(estimates), 4, solver["name"])
            self.assertLess(max(estimates), 1, solver["name"])

    def test_a_sample_that_reaches_the_rows_uses_them_all_equally(self):
        with open("d.csv", "w", encoding="utf-16", newline="\r\n") as data:
            data.write("Résumé\ndate;a\n1.1.2024;1,5\n2.1.2024;2\n3.1.2024;7")
        flags = ("--data=d.csv", "--sampler=stratified", "--replications=100")
        exact = self.evaluate("x[1]", *flags, "--noise=none")
        self.assertEqual(
            (exact["estimate"], exact["standard_error"], exact["oracle_calls"],
             exact["failed_calls"]), (3.5, 0, 3, 0))
        noisy = self.evaluate("x[1] + random.gauss(0, 0.01)", *flags)
        self.assertEqual(noisy["oracle_calls"], 99)
        self.assertAlmostEqual(noisy["estimate"], 3.5, delta=5 * 0.001)
        self.assertAlmostEqual(noisy["standard_error"], 0.001,
                               delta=5 * 0.001 / math.sqrt(2 * 96))

    def test_a_portfolio_of_data_rows_is_solved_exactly(self):
        self.write("d.csv", "name,gain,other\nup,0.3,NA\ndown,-0.1,1\n")
        result = self.json("solve", "--problem=portfolio", "--data=d.csv",
                           "--columns=gain", "--solver=sastro-df")
        self.assertAlmostEqual(result["x"][0], math.log(3) / 0.8, places=5)

    def test_bad_inputs_name_the_file_and_the_cause(self):
        self.write("r.csv", "1,2\n2,1\n")
        with open("huge.csv", "w") as huge:
            huge.truncate(2 ** 31)
        for flags, expected in {
            "--inputs=normal(0,1)*2 --correlation=r.csv":
                '"r.csv": not a correlation matrix: row 1, column 2 is 2',
            "--correlation=r.csv": "needs --inputs",
            "--inputs=normal(0,1) --data=r.csv": "not both",
            "--data=huge.csv": "limit of 1024 MiB",
            "--data=r.csv --components=3": "from 1 to 2",
            "--data=r.csv --sampler=sobol --columns=a": "no header",
            "--inputs=beta(1,1) --sampler=sobol --replications=4": "least 8",
        }.items():
            with self.subTest(flags):
                self.assertIn(expected, self.error(
                    "evaluate", "--simulator=cat", "--x=0", *flags.split()))


if __name__ == "__main__":
    unittest.main()
