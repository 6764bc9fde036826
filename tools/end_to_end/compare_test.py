#!/usr/bin/env python3
"""`stratopt compare` and the pages that it and `solve` write."""

import csv
import html.parser
import json
import os
import pathlib
import unittest

import harness

SMALL = ("compare", "--problems=newsvendor,watson(dimension=3)",
         "--solvers=auto,gdds(expand=1,sampler=sobol)", "--budget=1000",
         "--macroreplications=3", "--checkpoints=4")


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


class Tags(html.parser.HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.names, self.attributes, self.text = [], set(), ""
        self.feed(pathlib.Path(path).read_text())

    def handle_starttag(self, tag, attributes):
        self.names.append(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data


class CompareTest(harness.CommandTest):
    def test_a_run_is_the_solve_with_its_seed(self):
        self.run_command(*SMALL, "--seed=5", "--out=new/out")
        runs = rows("new/out/runs.csv")
        self.assertEqual(len(runs), 12)
        self.assertEqual(len(rows("new/out/curves.csv")), 12 * 5)
        solved = self.json("solve", "--problem=newsvendor", "--seed=6")
        self.assertEqual(float(runs[1]["x"].strip("[]")), solved["x"][0])
        self.assertAlmostEqual(
            float(runs[1]["objective"]) - float(runs[1]["gap"]), -0.464, 3)

    def test_the_summary_reruns_it_whatever_the_threads(self):
        self.run_command(*SMALL, "--out=first")
        summary = json.loads(pathlib.Path("first/summary.json").read_text())
        self.assertEqual(summary["format_version"], 1)
        self.run_command(*summary["arguments"], "--threads=3", "--out=second")
        self.assert_same_comparison("first", "second")

    def test_a_users_text_stays_text(self):
        name = """=1+1,"<script>&" """
        self.write(name, "#!/bin/sh\nwhile read s x; do echo $x; done\n")
        flags = ("--simulator", name, "--x0=1", "--lower=0", "--budget=60")
        self.run_command("compare", *flags, "--macroreplications=2",
                         "--replications=8", "--out=out")
        self.run_command("solve", *flags, "--report=run.html")
        self.assertEqual(rows("out/runs.csv")[0]["problem"], "'" + name)
        for page in map(Tags, ("out/report.html", "run.html")):
            self.assertIn(name, page.text)
            self.assertGreaterEqual(page.names.count("svg"), 3)
            self.assertNotIn("script", page.names)
            self.assertFalse({"src", "href"} & page.attributes)

    def test_failed_runs_are_reported_beside_the_others(self):
        done = self.run_command(
            "compare", "--problems=newsvendor,schittkowski", "--budget=500",
            "--solvers=astro-df", "--macroreplications=2", "--out=out")
        self.assertIn("2 of 4 runs failed", done.stderr)
        self.assertEqual([bool(run["error"]) for run in rows("out/runs.csv")],
                         [False, False, True, True])
        self.assertIn("Use astro-df-diagonal", Tags("out/report.html").text)

    def test_a_journal_saves_every_call_of_a_comparison(self):
        flag = self.simulator("log.write(line); print(x[0] ** 2)",
                              before="log = open('log', 'a')")
        compare = ("compare", flag, "--x0=1", "--budget=50", "--journal=calls",
                   "--macroreplications=2", "--replications=8")
        self.run_command(*compare, "--out=first")
        os.remove("log")
        self.run_command(*compare, "--out=second", "--check-journal=false")
        self.assertFalse(os.path.exists("log"))
        self.assert_same_comparison("first", "second")

    def test_bad_usage_stops_it_before_any_run(self):
        self.write("file", "")
        for flag, expected in {
            "--out=file": "--out",
            "--solvers=gdds(expand=0)": "expand: must be at least 1",
            "--solvers=adadfo(line_search=0)": "needs a step",
            "--problems=watsn": "did you mean watson?",
            "--set=nothing=1": "nothing",
        }.items():
            self.assertIn(expected, self.error(*SMALL, flag))


if __name__ == "__main__":
    unittest.main()
