#!/usr/bin/env python3
"""Expressions, stopping rules and calibration, through the command."""

import pathlib
import unittest

import harness


class GoalsTest(harness.CommandTest):
    def test_an_expression_reaches_every_file(self):
        flags = [self.simulator("print(4 + x[0]**2, x[0] * random.random())"),
                 "--outputs=cost,served", "--objective=cost / served",
                 "--constraint=cvar(served, 0.9) <= 20"]
        result = self.json("solve", *flags, "--x0=6", "--lower=0.1",
                           "--budget=500", "--trace=trace.csv",
                           "--journal=journal")
        self.assertLess(result["x"][0], 4)
        self.assertEqual(list(result["outputs"]), ["cost", "served"])
        header, *rows = pathlib.Path("trace.csv").read_text().splitlines()
        self.assertIn(",x1,cost,cost_standard_error,served,", header)
        self.assertEqual({row.count(",") for row in rows}, {11})
        self.assertIn("x1,cost,served,failure",
                      self.run_command("export", "journal").stdout)
        self.assertEqual(self.json("evaluate", *flags, "--x=2")[
            "constraints"][0]["verdict"], "met")
        self.assertIn("plain mean", self.error(
            "solve", *flags, "--x0=6", "--budget=500", "--solver=gdds"))

    def test_nomads_target_stops_the_run(self):
        self.write("bb.sh", "awk '{ print ($1 - 2)^2 }' \"$1\"")
        self.write("param.txt", """
            DIMENSION 1
            BB_EXE "$sh bb.sh"
            X0 ( 9 )
            MAX_BB_EVAL 500
            F_TARGET ( 0.5 )
        """)
        result = self.json("solve", "--nomad=param.txt")
        self.assertEqual(result["termination"], "target")
        self.assertLessEqual(result["estimate"], 0.5)
        self.assertLess(result["oracle_calls"], 60)

    def test_calibration(self):
        self.write("data.csv", "day;level;sd\n1;3,5;0,1\n2;;\n3;6,5;0,1\n")
        flags = ["calibrate", "--x0=1,1", "--names=base,slope", "--budget=60",
                 self.simulator('print(x[0] + x[1], "nan", x[0] + 3 * x[1])')]
        result = self.json(*flags, "--observed=data.csv", "--report=fit.html")
        slope = result["parameters"]["slope"]
        self.assertAlmostEqual(slope["estimate"], 1.5, 5)
        self.assertAlmostEqual(slope["data_error"], 0.1 / 2**0.5, 3)
        self.assertIn("Model and data", pathlib.Path("fit.html").read_text())
        self.assertIn("3 numbers, but 2", self.error(
            *flags, "--observed=1,2", status=1))
        self.assertIn("--observed is needed", self.error(*flags))
        self.assertIn("overwrite", self.error(
            *flags, "--observed=data.csv", "--report=data.csv"))


if __name__ == "__main__":
    unittest.main()
