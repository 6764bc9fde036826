#!/usr/bin/env python3
"""The ways in which people wrap a simulator, and `stratopt check`."""

import json
import os
import pathlib
import resource
import subprocess
import unittest

import harness

SOLVE = ("solve", "--x0=5,1", "--budget=60")
BOWL = "print((x[0] - random.gauss(2, 1)) ** 2 + x[1] ** 2)"


class WrappersTest(harness.CommandTest):
    def deck(self):
        """Flags for a model that reads and writes files of fixed names."""
        os.mkdir("model")
        for folder in (".", "model"):
            self.write(f"{folder}/run.sh", """
                #!/bin/sh
                cp "$1" input.dat
                sleep 0.2
                awk '{ print ($1 - 2) ^ 2 + $2 ^ 2 + 0.1234 }' input.dat >out
                cat out""")
        return "--simulator=./run.sh", "--protocol=file", "--workers=4"

    def test_workers_that_share_files_need_a_template(self):
        solve = (*SOLVE, *self.deck(), "--batch=4", "--format=json")
        done = self.run_command(*solve, "--template=model")
        self.assertEqual(done.stderr, "")
        self.assertAlmostEqual(json.loads(done.stdout)["x"][0], 2, delta=0.01)
        self.assertEqual(os.listdir("model"), ["run.sh"])
        self.assertRegex(self.error(*solve, status=1),
                         "side by side.*--template")

    def test_each_worker_keeps_a_log(self):
        flag = self.simulator(
            "print(os.environ['STRATOPT_WORKER'], file=sys.stderr)\n"
            "while len(os.listdir('logs')) < 3: time.sleep(0.01)\n"
            "print(1)")
        self.json("evaluate", flag, "--x=1", "--replications=30",
                  "--workers=3", "--log-dir=logs")
        lines = [pathlib.Path(f"logs/worker-{number}.log").read_text().split()
                 for number in range(3)]
        self.assertEqual([set(log) for log in lines], [{"0"}, {"1"}, {"2"}])
        self.assertEqual(sum(map(len, lines)), 30)

    def test_a_pipeline_must_say_where_the_point_goes(self):
        self.write("bb.py", """
            import sys
            a, b = map(float, open(sys.argv[1]).read().split())
            print("log", (a - 2) ** 2 + b ** 2, sep="\\n")""")
        solve = (*SOLVE, "--protocol=file", "--journal=journal")
        self.assertIn("{}", self.error(
            *solve, "--simulator=python3 bb.py | tail -n 1"))
        self.assertNotIn("\tcall\t", pathlib.Path("journal").read_text())
        os.remove("journal")
        self.assertRegex(self.error(
            *solve, "--simulator=python3 bb.py | awk '{print $1 * $1 + 7}'"
        ), "last program, awk.*{}")
        os.remove("journal")
        result = self.json(*solve, "--simulator=python3 bb.py {} | tail -n 1")
        self.assertAlmostEqual(result["x"][0], 2, delta=0.01)

    def test_a_nomad_black_box_may_answer_in_a_file(self):
        self.write("bb.sh", """
            #!/bin/sh
            echo 99
            awk '{ print ($1 - 2) ^ 2, 1 - $1 }' "$1" >"$1.output"
            """)
        self.write("param.txt", """
            DIMENSION 1
            BB_EXE bb.sh
            BB_OUTPUT_TYPE OBJ PB
            BB_REDIRECTION false
            X0 ( 5 )
            MAX_BB_EVAL 40
            """)
        result = self.json("solve", "--nomad=param.txt")
        self.assertAlmostEqual(result["x"][0], 2, delta=0.01)

    def test_programs_that_buffer_work(self):
        os.environ.pop("PYTHONUNBUFFERED", None)
        self.simulator("print(x[0] + 1)")
        self.write("all.py", """
            import sys
            for line in sys.stdin.readlines():
                print(int(line.split()[1]) + 1)""")
        for command, restarted in {
            "python3 sim.py | tee log": False,
            "python3 all.py": True,
            "mawk '{ print $2 + 1 }'": True,
        }.items():
            done = self.run_command(
                "evaluate", f"--simulator={command}", "--x=100000",
                "--replications=5", "--timeout=60")
            self.assertIn("estimate:    100001 ", done.stdout)
            self.assertEqual("mawk -W interactive" in done.stderr, restarted)

    def test_too_many_workers_raise_the_file_limit_or_are_refused(self):
        def run(hard):
            return subprocess.run(
                [harness.STRATOPT, "evaluate", "--x=1", "--replications=200",
                 "--simulator=while read x; do sleep 0.5; echo 1; done",
                 "--workers=60", "--format=json"],
                capture_output=True, text=True, preexec_fn=lambda:
                resource.setrlimit(resource.RLIMIT_NOFILE, (128, hard)))
        self.assertEqual(json.loads(run(272).stdout)["failed_calls"], 0)
        refused = run(128)
        self.assertEqual(refused.returncode, 2)
        self.assertIn("at most 24 workers", refused.stderr)

    def test_idle_workers_get_a_note(self):
        solve = ("solve", "--problem=mm1_queue", "--workers=16")
        self.assertIn("--batch=16", self.run_command(*solve).stderr)
        self.assertEqual(self.run_command(*solve, "--batch=16").stderr, "")
        self.assertIn(
            "sample size", self.run_command(*solve, "--solver=spsa").stderr)

    def test_check_tells_the_kinds_of_noise_apart(self):
        for body, noise in {
            BOWL: "common",
            BOWL.replace("random.gauss", "own.gauss"): "independent",
            "print(x[0] / 7)": "none",
        }.items():
            flag = self.simulator(body, before="own = random.Random(1)")
            found = self.json("check", flag, "--x0=5,1")
            self.assertEqual(found["noise"], noise)
            self.assertIn(f"--noise={noise}", found["flags"])
            self.assertFalse(found["copies_disturb"])
            self.assertLessEqual(found["oracle_calls"], 40)
        self.assertIn("does not read its point", self.run_command(
            "check", self.simulator("print(seed)"), "--x0=1").stdout)

    def test_check_describes_the_noise_of_each_output(self):
        check = ("check", "--x0=5", "--outputs=cost,wait",
                 self.simulator("print(x[0], x[0] + random.uniform(2, 3))"))
        outputs = self.json(*check)["outputs"]
        self.assertEqual(outputs["cost"]["standard_deviation"], 0)
        self.assertGreater(outputs["wait"]["standard_deviation"], 0)
        self.assertAlmostEqual(outputs["wait"]["cancelled_share"], 1)
        self.assertIn("wait has mean 7.", self.run_command(*check).stdout)

    def test_check_finds_the_protocol_and_a_clash(self):
        simulator, _, workers = self.deck()
        check = ("check", simulator, workers, "--x0=5,1")
        self.assertLessEqual({"--protocol=file", "--template=FOLDER"},
                             set(self.json(*check)["flags"]))
        self.assertIs(
            self.json(*check, "--template=model")["copies_disturb"], False)
        self.assertIn("no licence", self.error(
            "check", "--simulator=echo no licence >&2", "--x0=1", status=1))


if __name__ == "__main__":
    unittest.main()
