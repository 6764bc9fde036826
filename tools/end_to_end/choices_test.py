#!/usr/bin/env python3
"""Categories, `select`, `frontier` and the report, through the command."""

import csv
import io
import pathlib
import unittest

import harness

# Words that a shell, a page or a spreadsheet might take for more than words.
WORDS = ["<b>&", "$(touch${IFS}ran)", "=1+1", "007"]
# It fails on a word that is not one of them, and the last is the best.
PLANT = f"""
import random, sys
for line in sys.stdin:
    seed, rule, level = line.split()
    random.seed(seed)
    print(-{WORDS}.index(rule) + (float(level) - 2)**2 + random.random(),
          level, flush=True)
"""


class ChoicesTest(harness.CommandTest):
    def setUp(self):
        super().setUp()
        self.write("plant.py", PLANT)
        self.flags = ["--simulator=python3 plant.py", "--outputs=cost,stock"]

    def assert_words_stayed_text(self, result):
        self.assertEqual(result["failed_calls"], 0)
        self.assertFalse(pathlib.Path("ran").exists())
        page = pathlib.Path("report.html").read_text()
        self.assertIn("&lt;b&gt;&amp;", page)
        self.assertNotIn("<b>&", page)
        rows = csv.DictReader(io.StringIO(
            self.run_command("export", "journal").stdout))
        self.assertEqual({row["rule"] for row in rows},
                         set(WORDS) - {"=1+1"} | {"'=1+1"})
        return page

    def test_categories(self):
        flags = ["solve", *self.flags, "--names=rule,level", "--lower=0",
                 "--upper=9", "--constraint=stock <= 1", "--budget=200"]
        choices = "--choices=rule:" + ",".join(WORDS)
        result = self.json(*flags, choices, "--journal=journal",
                           "--report=report.html")
        self.assertEqual(result["x"][0], "007")
        price = result["constraints"][0]["shadow_price"]["estimate"]
        self.assertAlmostEqual(price, 2, delta=0.1)
        page = self.assert_words_stayed_text(result)
        places = [page.index(heading) for heading in (
            "The decision", "What a change would do", "Outputs and limits",
            "radius")]
        self.assertEqual(places, sorted(places))
        self.write("calls.csv", self.run_command("export", "journal").stdout)
        self.assertEqual(self.json(*flags, choices, "--warm-start=calls.csv")[
            "x"][0], "007")
        self.assertIn('"7"', self.error(*flags, choices, "--x0=7,1"))
        self.assertIn("twice", self.error(*flags, "--choices=rule:a,b,a"))
        self.assertIn("empty", self.error(*flags, "--choices=rule:a,,b"))

    def test_select(self):
        self.write("list.csv", "plan,rule,level\n" + "".join(
            f"<b>& {i},{word},{i}\n" for i, word in enumerate(WORDS)))
        flags = ["select", *self.flags, "--candidates=list.csv", "--budget=100"]
        self.assertIn("--names", self.error(*flags))
        flags.append("--names=rule,level")
        result = self.json(*flags, "--constraint=stock <= 2", "--workers=2",
                           "--journal=journal", "--report=report.html")
        self.assertEqual((result["x"], result["contenders"]),
                         (["=1+1", 2], [2]))
        self.assertEqual(result["candidates"][3]["verdict"], "broken")
        self.assertAlmostEqual(
            result["candidates"][0]["difference"]["estimate"], 6)
        self.assert_words_stayed_text(result)
        self.assertIn("too small for 4", self.error(*flags[:-2], flags[-1],
                                                    "--budget=6"))
        self.assertIn("overwrite", self.error(*flags, "--report=list.csv"))

    def test_select_and_frontier_take_warm_starts_and_tolerances(self):
        self.write("list.csv", "rule,level\n007,2.1\n007,2\n=1+1,2\n")
        space = ["--names=rule,level", "--lower=0", "--upper=9",
                 "--choices=rule:" + ",".join(WORDS)]
        frontier = ["frontier", *self.flags, *space, "--objectives=cost,stock"]
        self.json(*frontier, "--budget=200", "--journal=journal")
        result = self.json(*frontier, "--budget=40", "--warm-start=journal")
        self.assertEqual({point["x"][0] for point in result["points"]}, {"007"})
        select = ["select", *self.flags, "--candidates=list.csv"]
        first = self.json(*select, "--budget=3000", "--tolerance=0.1",
                          "--journal=selection")
        self.assertLess(first["oracle_calls"], 300)
        self.write("list.csv", "rule,level\n007,2\n007,5\n007,2.1\n")
        result = self.json(*select, "--budget=20", "--warm-start=selection")
        self.assertEqual(result["index"], 0)
        self.assertGreater(result["candidates"][0]["calls"], 20)
        result = self.json("evaluate", *self.flags, *space, "--x=007,2",
                           "--replications=5000", "--tolerance=0.05")
        low, high = result["interval"]
        self.assertLessEqual(high - low, 0.1)
        self.assertLess(result["oracle_calls"], 1000)

    def test_a_frontier_resumes_from_its_journal(self):
        flags = ["frontier", *self.flags, "--names=rule,level", "--lower=0",
                 "--upper=9", "--choices=rule:" + ",".join(WORDS), "--points=3",
                 "--objectives=cost,stock", "--budget=100", "--journal=journal"]
        result = self.json(*flags)
        self.assertEqual({point["x"][0] for point in result["points"]}, {"007"})
        self.write("plant.py", "raise SystemExit(1)")
        self.assertIn("the model has changed", self.error(*flags))
        self.assertEqual(self.json(*flags, "--check-journal=false")["points"],
                         result["points"])

    def test_nomads_two_objectives(self):
        self.write("bb.sh", "awk '{ print $1^2, ($1 - 2)^2 }' \"$1\"")
        self.write("param.txt", """
            DIMENSION 1
            BB_EXE "$sh bb.sh"
            BB_OUTPUT_TYPE OBJ OBJ
            DMULTIMADS_OPTIMIZATION yes
            X0 ( 4 )
            LOWER_BOUND * -5
            UPPER_BOUND * 5
            MAX_BB_EVAL 80
        """)
        points = self.json("solve", "--nomad=param.txt")["points"]
        self.assertEqual(len(points), 8)
        for point in points:
            self.assertAlmostEqual(point["x"][0], 1, delta=1.1)


if __name__ == "__main__":
    unittest.main()
