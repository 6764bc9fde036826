#!/usr/bin/env python3
"""An input past a stated limit is refused before it can take much memory."""

import os
import resource
import subprocess
import unittest

import harness

MEMORY = 10 ** 9
SOLVE = ("solve", "--budget=50", "--simulator=while read x; do echo 1; done")
FILE = (*SOLVE, "--x0=1", "--protocol=file")


def ones(count):
    return ",".join(["1"] * count)


def listed(prefix, count, separator=","):
    return separator.join(f"{prefix}{i + 1}" for i in range(count))


class LimitsTest(harness.CommandTest):
    def refused(self, expected, *arguments, status=2):
        with self.subTest(" ".join(each[:30] for each in arguments[3:])):
            done = subprocess.run(
                [harness.STRATOPT, *arguments], capture_output=True, text=True,
                timeout=120, preexec_fn=lambda:
                resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY)))
            self.assertEqual(done.returncode, status, done.stderr[:500])
            self.assertIn(expected, done.stderr[:2000])

    def test_counts(self):
        for expected, *flags in (
            ("10000", "--x0=" + ones(10001)),
            ("10000", "--x0=1", "--inputs=normal(0,1)*10001"),
            ("10000", "--x0=1", "--inputs=normal(0,1)*2000000000"),
            ("at most 2e+09", "--x0=1", "--budget=2000000001"),
            ("1024", "--x0=1", "--workers=1025"),
            ("1024", "--x0=1", "--batch=1025"),
            ("40", "--x0=" + ones(10000), "--solver=astro-df"),
            ("10000", "--x0=1", "--outputs=" + listed("y", 10001)),
            ("1000", "--x0=1", *["--constraint=x1 <= 2"] * 1001),
        ):
            self.refused(expected, *SOLVE, *flags)

    def test_variables_under_constraints_or_integers(self):
        for command in (SOLVE, ("check", "--seed=0", SOLVE[2])):
            for count in (501, 10000):
                for flag in ("--integer=all", "--constraint=x1 + x2 <= 1"):
                    self.refused("500", *command, flag, "--x0=" + ones(count))

    def test_one_constraint(self):
        self.write("long", "--constraint=" + "x1 + " * 300000 + "1 <= 2")
        self.refused("megabyte", *SOLVE, "--x0=1", "--flagfile=long")
        self.refused("32", *SOLVE, "--x0=1",
                     "--constraint=" + "(" * 33 + "x1" + ")" * 33 + " <= 2")

    def test_constraints_that_no_whole_numbers_meet(self):
        self.refused("whole numbers", *SOLVE, "--x0=" + ones(50),
                     "--binary=all",
                     "--constraint=" + listed("2*x", 50, " + ") + " == 25")

    def test_files(self):
        os.truncate(self.write("huge", ""), 2 ** 30 + 1)
        # The rest of each is too large to read, so its opening must settle it.
        for name, columns in (("wide", 10001), ("square", 2001), ("tall", 2)):
            self.write(name, (ones(columns) + "\n") * (3000000 // columns))
            os.truncate(name, 2 ** 30)
        self.write("param", "DIMENSION 2000000000\nX0 * 1\n")
        for expected, *flags in (
            ("MiB", "--data=huge"),
            ("MiB", "--warm-start=huge"),
            ("MiB", "--flagfile=huge"),
            ("MiB", "--inputs=normal(0,1)*2", "--correlation=huge"),
            ("not a stratopt journal", "--journal=huge"),
            ("10000", "--data=wide"),
            ("2000", "--inputs=normal(0,1)*2001", "--correlation=square"),
            ("10000", "--warm-start=wide"),
            ("memory", "--data=/dev/zero"),
            ("2000", "--inputs=normal(0,1)*2", "--correlation=tall"),
        ):
            self.refused(expected, *SOLVE, "--x0=1", *flags)
        self.refused("MiB", "solve", "--nomad=huge")
        self.refused("10000", "solve", "--nomad=param")

    def test_a_reply_without_end(self):
        endless = "--simulator=yes 1 | tr -d '\\n' #"
        self.refused("4096", *SOLVE, "--x0=1", endless, status=1)
        self.refused("65536", *FILE, endless, status=1)


if __name__ == "__main__":
    unittest.main()
