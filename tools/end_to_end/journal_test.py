#!/usr/bin/env python3
"""No call that was paid for is lost."""

import csv
import fcntl
import os
import pathlib
import random
import resource
import shutil
import subprocess
import time
import unittest
import zlib

import harness

KILLS = int(os.environ.get("STRATOPT_KILLS", 12))
JOURNAL = pathlib.Path("journal")
BUILT_IN = ("solve", "--problem=newsvendor", "--budget=200")
FIXTURE = pathlib.Path(
    harness.ROOT, "tools/end_to_end/testdata/version-1.journal")


def sealed(body):
    return b"%08x\t%s\n" % (zlib.crc32(body), body)


def line_count(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


class JournalTest(harness.CommandTest):
    def resume(self, *arguments):
        return self.json(*arguments, "--journal=journal")

    def test_kills_repeat_only_the_calls_in_flight(self):
        workers = 3
        flag = self.simulator(
            "os.write(log, line.encode()); time.sleep(0.001)\n"
            "print((x[0] - random.gauss(2, 1)) ** 2 + x[1] ** 2)",
            before="log = os.open('log', os.O_WRONLY|os.O_APPEND|os.O_CREAT)")
        first = ("solve", flag, "--x0=5,1", f"--batch={workers}",
                 f"--budget={50 * KILLS}")
        second = (*first, f"--budget={200 * KILLS}")
        chance = random.Random(0)
        for kill in range(KILLS):
            solve = first if kill < KILLS // 2 else second
            if kill == KILLS // 2:
                self.resume(*first)
            # One kill in five comes while it is starting or replaying.
            goal = line_count(JOURNAL) + max(0, chance.randrange(-15, 60))
            with self.start(*solve, "--journal=journal",
                            f"--workers={workers}") as process:
                self.wait_until(lambda: line_count(JOURNAL) >= goal)
                time.sleep(chance.uniform(0, 0.01))
                process.kill()
        result = self.resume(*solve)
        repeated = line_count(pathlib.Path("log")) - result["oracle_calls"]
        print(f"{KILLS} kills repeated {repeated} calls")
        self.assertLessEqual(repeated, workers * KILLS)
        self.assertEqual(JOURNAL.read_bytes().count(b"\tcall\t"),
                         result["oracle_calls"])
        self.json(*first, "--journal=unbroken", "--workers=8")
        self.assertEqual(
            result, self.json(*second, "--journal=unbroken", "--workers=8"))

    def test_a_cut_anywhere_is_only_appended_to(self):
        expected = self.resume(*BUILT_IN)
        whole = JOURNAL.read_bytes()
        for length in [*range(0, 900, 7), len(whole) - 1, len(whole)]:
            JOURNAL.write_bytes(whole[:length])
            self.assertEqual(self.resume(*BUILT_IN), expected)
            mended = JOURNAL.read_bytes()
            self.assertTrue(mended.startswith(whole[:length]))
            self.resume(*BUILT_IN)
            self.assertEqual(JOURNAL.read_bytes(), mended)

    def test_a_damaged_record_is_made_again_not_believed(self):
        expected = self.resume(*BUILT_IN)
        lines = JOURNAL.read_bytes().splitlines(keepends=True)
        intact = lines[50]
        lines[50] = intact[:-4] + b"99\t\n"
        JOURNAL.write_bytes(b"".join(lines))
        self.assertEqual(self.resume(*BUILT_IN), expected)
        self.assertEqual(JOURNAL.read_bytes(), b"".join(lines) + intact)

    def test_a_full_disk_stops_the_run_and_it_resumes(self):
        done = subprocess.run(
            [harness.STRATOPT, *BUILT_IN, "--journal=journal"],
            capture_output=True, text=True, preexec_fn=lambda:
            resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)))
        self.assertEqual(done.returncode, 1)
        self.assertIn("run it again to resume", done.stderr)
        self.assertEqual(self.resume(*BUILT_IN), self.json(*BUILT_IN))

    def test_other_settings_are_refused_by_name(self):
        self.write("a.csv", "1\n2\n")
        self.write("b.csv", "1\n3\n")
        solve = ("solve", "--problem=portfolio", "--data=a.csv", "--budget=99",
                 "--journal=journal")
        self.run_command(*solve)
        before = JOURNAL.read_bytes()
        for flag, expected in {
            "--seed=1": 'seed is "0", not "1"', "--budget=98": "budget",
            "--solver=gdds": "solver", "--set=scenarios=4": "scenarios=4",
            "--x0=1": "start", "--lower=-9": "lower", "--maximize": "sense",
            "--data=b.csv": "inputs", "--sampler=iid": "sampler",
            "--set=risk_aversion=3": "objective", "--batch=2": "batch",
            "--trace=./journal": "would overwrite",
            "--journal=a.csv": "not a stratopt journal",
        }.items():
            self.assertIn(expected, self.error(*solve, flag))
        self.assertEqual(JOURNAL.read_bytes(), before)
        JOURNAL.write_bytes(before.replace(b"journal 3", b"journal 4"))
        self.assertIn('version "4"', self.error(*solve))

    def test_two_runs_cannot_share_one_and_a_kill_leaves_no_child(self):
        solve = ("solve", self.simulator("if True:" + harness.HANG), "--x0=1",
                 "--budget=99", "--journal=journal")
        first = self.start(*solve)
        self.wait_for_hang()
        self.assertIn("another run is using it", self.error(*solve))
        first.kill()
        self.assert_no_children()

    def test_a_lock_that_is_about_to_be_released_is_waited_for(self):
        with open(JOURNAL, "w") as held:
            fcntl.flock(held, fcntl.LOCK_EX)
            process = self.start(*BUILT_IN, "--journal=journal")
            time.sleep(0.2)
        self.assertEqual(process.wait(), 0)

    def test_a_time_limit_abandons_a_call_which_a_resume_then_makes(self):
        flag = self.simulator(
            "if next(count) == 50 and not os.path.exists('pids'):"
            + harness.HANG + "print(x[0] ** 2 + random.random())",
            before="count = iter(range(999))")
        solve = ("solve", flag, "--x0=5", "--budget=300")
        stopped = self.resume(*solve, "--max-seconds=4")
        self.assertEqual((stopped["termination"], stopped["failed_calls"]),
                         ("time_limit", 0))
        self.assert_no_children()
        self.assertEqual(self.resume(*solve), self.json(*solve))

    def test_a_version_1_journal_replays_whole(self):
        # There is no sim.py here, so any call that is made fails.
        JOURNAL.write_bytes(FIXTURE.read_bytes())
        result = self.resume(
            "solve", "--simulator=python3 sim.py", "--x0=5,1", "--budget=100",
            "--solver=gdds", "--set=preset=paper", "--inputs=uniform(0,1)",
            "--check-journal=false")
        self.assertEqual(JOURNAL.read_bytes(), FIXTURE.read_bytes())
        self.assertEqual((result["x"], result["failed_calls"]), ([2, 1], 15))

    def test_a_version_1_journal_is_exported_continued_and_learned_from(self):
        JOURNAL.write_bytes(FIXTURE.read_bytes())
        table = self.run_command("export", "journal").stdout
        rows = list(csv.DictReader(table.splitlines()))
        self.assertEqual(
            list(rows[0]),
            ["call", "seed", "x1", "x2", "input1", "objective", "failure"])
        self.assertEqual(len(rows), FIXTURE.read_bytes().count(b"\tcall\t"))
        self.assertEqual(sum(bool(row["failure"]) for row in rows), 15)
        self.assertEqual(sum(not row["objective"] for row in rows), 15)
        solve = ("solve", self.simulator("print((x[0] - 2) ** 2 + x[1] ** 2)"),
                 "--x0=5,1", "--inputs=uniform(0,1)", "--format=json")
        self.write("calls.csv", table)
        warm = [self.run_command(*solve, "--budget=30", f"--warm-start={name}")
                for name in ("journal", "calls.csv")]
        self.assertEqual(warm[0].stdout, warm[1].stdout)
        self.assertIn(f"{len(rows) - 15} calls to use", warm[0].stderr)
        result = self.resume(
            *solve, "--budget=400", "--solver=gdds", "--set=preset=paper",
            "--check-journal=false")
        self.assertTrue(JOURNAL.read_bytes().startswith(FIXTURE.read_bytes()))
        self.assertEqual(JOURNAL.read_bytes().count(b"\tcall\t"),
                         result["oracle_calls"])
        self.assertGreater(result["oracle_calls"], 200)
        self.assertIn("name one file", self.error(
            *solve, "--budget=9", "--journal=journal", "--warm-start=journal"))
        self.assertIn("not a stratopt", self.error("export", "calls.csv"))

    def test_an_outage_stops_the_run_and_a_retry_mends_it(self):
        flag = self.simulator(
            "if next(count) >= 19 and os.path.exists('down'):\n"
            "    open('dead', 'w'); sys.exit('no licence')\n"
            "print((x[0] - random.gauss(2, 1)) ** 2)",
            before="count = iter(range(19 * os.path.exists('dead'), 999))")
        solve = ("solve", flag, "--x0=5", "--budget=270")
        self.write("down", "")
        done = self.run_command(*solve, "--journal=journal", status=1)
        self.assertIn("termination: failures (the last ", done.stdout)
        self.assertRegex(done.stderr, "(?s)no licence.*--retry-failed")
        self.assertLess(JOURNAL.read_bytes().count(b"\tcall\t"), 70)
        os.remove("down")
        shutil.copyfile(JOURNAL, "copy")
        self.assertRegex(self.run_command(*solve, "--journal=copy").stderr,
                         "replayed.*--retry-failed")
        self.assertEqual(self.resume(*solve, "--retry-failed"),
                         self.json(*solve))

    def test_calls_that_another_release_made_are_kept(self):
        self.resume(*BUILT_IN)
        header = JOURNAL.read_bytes().partition(sealed(b"begin"))[0]
        other = (header + sealed(b"setting\tunheard_of\t1") + sealed(b"begin")
                 + sealed(b"call\t0\t7\t0.25\t0.5\t-1\t"))
        JOURNAL.write_bytes(other)
        done = self.run_command(*BUILT_IN, "--journal=journal")
        self.assertIn("leaves at most 199 new calls", done.stderr)
        whole = JOURNAL.read_bytes()
        self.assertTrue(whole.startswith(other))
        self.assertLessEqual(whole.count(b"\tcall\t"), 200)
        again = self.run_command(*BUILT_IN, "--journal=journal")
        self.assertEqual(again.stdout, done.stdout)
        self.assertNotIn("warning", again.stderr)
        self.assertEqual(JOURNAL.read_bytes(), whole)


if __name__ == "__main__":
    unittest.main()
