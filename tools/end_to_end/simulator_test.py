#!/usr/bin/env python3
"""Simulators that behave, and simulators that do not."""

import json
import os
import pathlib
import signal
import unittest

import harness

BOWL = "print((x[0] - random.gauss(2, 0.1)) ** 2)"
SOLVE = ("solve", "--x0=5", "--budget=400")
EVALUATE = ("evaluate", "--x=1", "--replications=4")


class LinesProtocolTest(harness.CommandTest):
    def test_a_program_that_never_flushes_and_floods_stderr(self):
        flag = self.simulator("sys.stderr.write('x' * 200000)\n" + BOWL)
        result = self.json(*SOLVE, flag)
        self.assertAlmostEqual(result["x"][0], 2, delta=0.2)
        self.assertEqual(self.json(*SOLVE, flag, "--threads=3"), result)

    def test_requests_are_exact_and_seeds_distinct(self):
        flag = self.simulator(
            "log.write(line); print(0)", before="log = open('log', 'w')")
        self.json("evaluate", flag, "--x=0.1,-1.2345678901234567e-300",
                  "--inputs=uniform(5,6)*2", "--replications=500")
        lines = pathlib.Path("log").read_text().splitlines()
        seeds = {int(line.split()[0]) for line in lines}
        self.assertEqual(len(seeds), 500)
        self.assertTrue(1 <= min(seeds) and max(seeds) < 2 ** 31)
        _, *values = map(float, lines[0].split())
        self.assertEqual(values[:2], [0.1, -1.2345678901234567e-300])
        self.assertEqual([int(value) for value in values[2:]], [5, 5])

    def test_seeds_are_reused_only_if_they_are_honoured(self):
        for noise, reused in (("random", True), ("own", False)):
            flag = self.simulator(
                f"print(seed, file=log); print(x[0] ** 2 + {noise}.random())",
                before="log = open('log', 'w'); own = random.Random(1)")
            self.json(*SOLVE, flag)
            seeds = pathlib.Path("log").read_text().split()[1:]
            self.assertEqual(len(set(seeds)) < len(seeds), reused)

    def test_every_spelling_of_a_number(self):
        for answer in ("1.5E+02", "1.5D+02", " +150 \r", "\n150\n",
                       "\x1b[33m150\x1b[39m"):
            flag = self.simulator(f"print({answer!r})")
            self.assertEqual(self.json(*EVALUATE, flag)["estimate"], 150)

    def test_a_useless_program_gets_a_full_message(self):
        for command, expected in {
            "./absent": "not found",
            "exit 3": "exited with status 3",
            "echo no licence >&2": "no licence",
            "read line; kill -SEGV $$": "signal 11",
            "echo Welcome; cat": "Welcome",
            "read line; echo 1,5": "ambiguous",
            "while read line; do echo nan; done": "answered nan",
            "read line; printf '1\\n2\\n'": "more than one line",
            "head -c 1000000 /dev/zero | tr '\\0' 7; cat": "7777",
        }.items():
            with self.subTest(command):
                message = self.error(*SOLVE, "--simulator", command, status=1)
                self.assertIn(expected, message)
                self.assertIn("command: " + command, message)
                self.assertRegex(message, r'request: "\d+ 5"')
                self.assertLess(len(message), 1000)

    def test_a_path_with_spaces_and_quotes(self):
        path = self.write("""it's "my" $sim""", """
            #!/bin/sh
            while read line; do echo 4; done
        """)
        result = self.json(*EVALUATE, "--simulator", "./" + path)
        self.assertEqual(result["estimate"], 4)

    def test_a_program_that_answers_once_is_restarted(self):
        result = self.json(*EVALUATE, "--simulator=read line; printf 4")
        self.assertEqual((result["estimate"], result["failed_calls"]), (4, 0))

    def test_a_crash_costs_one_call(self):
        flag = self.simulator(
            "if next(count) == 100: sys.exit('out of memory')\n" + BOWL,
            before="count = iter(range(101))")
        done = self.run_command(*SOLVE, flag, "--format=json")
        result = json.loads(done.stdout)
        self.assertEqual(result["failed_calls"], result["oracle_calls"] // 101)
        self.assertAlmostEqual(result["x"][0], 2, delta=0.2)
        self.assertIn("out of memory", done.stderr)

    def test_a_hang_times_out_and_leaves_no_child(self):
        flag = self.simulator(
            "if not os.path.exists('pids'):" + harness.HANG + "print(4)")
        result = self.json(*EVALUATE, flag, "--timeout=3")
        self.assertEqual((result["estimate"], result["failed_calls"]), (4, 1))
        self.assert_no_children()

    def test_a_signal_prints_the_result_so_far_and_leaves_no_child(self):
        flag = self.simulator(
            "if next(count) == 50:" + harness.HANG + BOWL,
            before="count = iter(range(51))")
        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.start(*SOLVE, flag, "--format=json")
            self.wait_for_hang()
            process.send_signal(number)
            result = json.loads(process.communicate()[0])
            self.assertEqual(process.returncode, 128 + number)
            self.assertEqual(result["termination"], "cancelled")
            self.assertEqual(result["failed_calls"], 0)
            self.assertLess(result["x"][0], 5)
            self.assert_no_children()
            os.remove("pids")

    def test_a_long_silence_is_explained(self):
        process = self.start(*SOLVE, "--simulator=sleep 600")
        self.assertRegex(process.stderr.readline(), "still waiting.*flush")
        process.terminate()
        self.assertIn("command: sleep", process.stderr.read())


class FileProtocolTest(harness.CommandTest):
    def flags(self, script):
        self.write("black box", "#!/bin/sh\n" + script)
        return "--simulator=./black box", "--protocol=file"

    def test_a_black_box_gets_a_file_and_a_seed(self):
        flags = self.flags('''
            echo "$1" >path; echo "$STRATOPT_SEED" >>seeds; seq 50000
            awk '{ print ($1 - 2) ^ 2; print "" }' "$1"''')
        result = self.json("solve", "--x0=5", "--budget=80", *flags)
        self.assertAlmostEqual(result["x"][0], 2, delta=0.01)
        seeds = set(map(int, pathlib.Path("seeds").read_text().split()))
        self.assertGreater(len(seeds), 4)
        path = pathlib.Path("path").read_text().strip()
        self.assertFalse(os.path.exists(path))

    def test_a_bad_ending_gets_a_full_message(self):
        for script, expected in {
            "echo 1; exit 3": "exited with status 3",
            "true": "printed nothing",
            "echo 1; echo Done": "has no number",
            "echo 1,5 7": "ambiguous",
            "echo day 30 cost 4": "--outputs",
            "head -c 1000000 /dev/zero | tr '\0' 7": "a line of over",
            "sleep 600": "timed out",
        }.items():
            timeout = 0.1 if "sleep" in script else 60
            message = self.error(*SOLVE, *self.flags(script),
                                 f"--timeout={timeout}", status=1)
            self.assertIn(expected, message)
            self.assertIn("STRATOPT_SEED=", message)


if __name__ == "__main__":
    unittest.main()
