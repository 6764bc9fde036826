#!/usr/bin/env python3
"""stratopt_mpi, on local ranks over loopback, matches one process."""

import json
import os
import pathlib
import subprocess
import unittest

import harness

MPIRUN = [
    "mpirun", "--oversubscribe", "--allow-run-as-root", "--bind-to", "none",
    "--mca", "plm", "isolated", "--mca", "pml", "ob1",
    "--mca", "btl", "self,tcp", "--mca", "btl_tcp_if_include", "lo",
    "--mca", "oob_tcp_if_include", "lo"]


class MpiTest(harness.CommandTest):
    def mpi(self, ranks, *arguments, status=0):
        done = subprocess.run(
            [*MPIRUN, "-np", str(ranks), harness.STRATOPT + "_mpi",
             *arguments], capture_output=True, text=True, timeout=200,
            # Open MPI never frees what its plug-ins allocate.
            env={"HOME": os.getcwd(), "ASAN_OPTIONS": "detect_leaks=0",
                 "SLURM_CLUSTER_NAME": "ours", "PBS_QUEUE": "ours",
                 **os.environ})
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def test_a_solve_spreads_its_calls_and_keeps_a_journal(self):
        flag = self.simulator(
            "print('nan' if seed % 40 == 0 else (x[0] - x[1]) ** 2)",
            before="open(f'worker{os.getppid()}', 'w')")
        solve = ("solve", flag, "--x0=5", "--budget=400",
                 "--inputs=normal(2,1)")
        spread = self.mpi(4, *solve, "--format=json", "--journal=journal")
        self.assertEqual(len(list(pathlib.Path().glob("worker*"))), 3)
        self.assertEqual(json.loads(spread.stdout), self.json(*solve))
        self.assertIn("resumed", self.run_command(
            *solve, "--journal=journal").stderr)

    def test_a_simulator_may_use_mpi_itself(self):
        self.write("sim.sh", f"""
            #!/bin/sh
            env | grep -E '^(OMPI|PMIX|SLURM|PBS)_' && exit 1
            touch "worker$STRATOPT_WORKER"
            {" ".join(MPIRUN)} -np 1 echo 7""")
        result = json.loads(self.mpi(
            3, "evaluate", "--simulator=./sim.sh", "--protocol=file", "--x=1",
            "--replications=4", "--format=json").stdout)
        self.assertEqual((result["estimate"], result["failed_calls"]), (7, 0))
        self.assertEqual({path.name for path in pathlib.Path().glob("worker*")},
                         {"worker0", "worker1"})

    def test_batches_cross_ranks(self):
        solve = ("solve", "--problem=mm1_queue", "--batch=3")
        self.assertEqual(self.mpi(4, *solve).stdout,
                         self.run_command(*solve).stdout)

    def test_outputs_and_constraints_cross_ranks(self):
        solve = ("solve", "--problem=staffing", "--budget=300")
        self.assertEqual(self.mpi(3, *solve).stdout,
                         self.run_command(*solve).stdout)

    def test_a_comparison_spreads_its_runs(self):
        compare = ("compare", "--problems=newsvendor,mm1_queue,staffing",
                   "--macroreplications=3", "--checkpoints=2")
        self.mpi(3, *compare, "--out=spread")
        self.run_command(*compare, "--out=alone")
        self.assert_same_comparison("spread", "alone")

    def test_one_rank_works_alone(self):
        solve = ("solve", "--problem=mm1_queue")
        self.assertEqual(self.mpi(1, *solve).stdout,
                         self.run_command(*solve).stdout)

    def test_bad_usage_is_reported_once(self):
        done = self.mpi(3, "solve", "--problem=sam", status=2)
        self.assertEqual(done.stderr.count("did you mean san?"), 1)


if __name__ == "__main__":
    unittest.main()
