#!/usr/bin/env python3
"""The examples find their known optima."""

import json
import math
import statistics
import subprocess
import unittest


class ExamplesTest(unittest.TestCase):
    def test_newsvendor_finds_the_critical_quantile(self):
        words = subprocess.check_output(["examples/newsvendor"]).split()
        best = math.exp(statistics.NormalDist(4, 0.5).inv_cdf(4 / 9))
        self.assertAlmostEqual(float(words[1]), best, delta=0.03 * best)

    def test_two_stations_nears_the_steady_state_optimum(self):
        result = json.loads(subprocess.check_output([
            "tools/stratopt", "solve", "--x0=5,5", "--lower=0.1",
            "--simulator=python3 examples/two_stations.py", "--budget=2000",
            "--format=json"]))
        # A station costs 1 / (rate - 1) + price * rate in the long run.
        self.assertAlmostEqual(result["x"][0], 2, delta=0.25)
        self.assertAlmostEqual(result["x"][1], 3, delta=0.25)

    def test_the_clinic_gets_cheaper_and_keeps_its_waits_short(self):
        flags = [
            "--simulator=python3 examples/clinic.py", "--format=json",
            "--names=nurses,beds,pace", "--integer=nurses,beds", "--log=pace",
            "--lower=1,1,0.25", "--upper=30,60,4", "--constraint=wait <= 5",
            "--outputs=cost,wait,on_time", "--constraint=on_time >= 0.9"]
        result = json.loads(subprocess.check_output([
            "tools/stratopt", "solve", "--x0=12,30,1", "--budget=3000",
            *flags]))
        self.assertLess(result["estimate"], 3800)
        wait = json.loads(subprocess.check_output([
            "tools/stratopt", "evaluate", "--replications=2000", "--seed=1",
            f"--x={result['x']}", *flags]))["outputs"]["wait"]
        self.assertLess(wait["estimate"], 5 + 4 * wait["standard_error"])


if __name__ == "__main__":
    unittest.main()
