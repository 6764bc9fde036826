#!/usr/bin/env python3
"""Packages from PyPI. .ci/wheel runs this, with the wheel installed."""

import random
import subprocess
import sys
import tempfile
import time
import unittest

import distributed
import numpy as np
import scipy.stats
import stratopt
from simopt.directory import problem_directory
from simopt.experiment_base import ProblemSolver, post_normalize
from stratopt.simopt import StratoptSolver


class SciPyTest(unittest.TestCase):
    def test_its_newer_distributions_are_inputs_too(self):
        law = stratopt.sampling.independent(scipy.stats.Normal(mu=2, sigma=3))
        np.testing.assert_allclose(law.invert([[5]]), scipy.stats.norm.cdf(1))
        np.testing.assert_allclose(law.apply([[0.5]]), 2)


class DaskTest(unittest.TestCase):
    def test_a_local_cluster_gives_the_result_of_one_worker(self):
        def cost(x, rng):
            return (x[0] - rng.normal(3, 1)) ** 2 + (x[1] + 1) ** 2

        def solve(fun, workers):
            return stratopt.minimize(fun, [1, 2], budget=120, batch=4,
                                     workers=workers)

        with distributed.Client(n_workers=2, host="127.0.0.1",
                                dashboard_address=None) as client:
            for workers in (client, client.get_executor()):
                self.assertEqual(str(solve(cost, workers)), str(solve(cost, 1)))
            # Dask's cache must not make this look as if it had no noise.
            self.assertGreater(
                solve(lambda x: np.random.normal(), client).standard_error, 0)
            held = client.scatter(np.array([3.0, 1.0]))
            for args in ((held,), ([held],)):
                self.assertEqual(str(stratopt.minimize(
                    lambda x, law, rng: (x[0] - rng.normal(*np.ravel(law))) ** 2
                    + (x[1] + 1) ** 2, [1, 2], args, budget=120, batch=4,
                    workers=client)), str(solve(cost, 1)))
            with self.assertRaises(ZeroDivisionError):
                solve(lambda x: 1 // 0, client)

    def test_its_threads_take_turns_at_a_global_generator(self):
        def seeding(x, seed):
            random.seed(seed)
            time.sleep(0.002)
            return random.random()

        def estimate(workers):
            return stratopt.evaluate(seeding, [0], replications=40,
                                     workers=workers).fun

        with distributed.Client(n_workers=1, threads_per_worker=4,
                                host="127.0.0.1",
                                dashboard_address=None) as client:
            self.assertEqual(estimate(client), estimate(1))


class MpiTest(unittest.TestCase):
    def test_its_executor_gives_the_result_of_one_worker(self):
        with tempfile.NamedTemporaryFile("w", suffix=".py") as script:
            print("""if __name__ == "__main__":
                import numpy, stratopt
                from mpi4py.futures import MPIPoolExecutor
                with MPIPoolExecutor() as pool:
                    for workers in (pool, 1):
                        print(stratopt.minimize(numpy.linalg.norm, [1, 2],
                              batch=4, budget=60, workers=workers).x)
            """, file=script, flush=True)
            ours, alone = subprocess.check_output(
                ["mpiexec", "--allow-run-as-root", "--oversubscribe", "-n", "3",
                 sys.executable, "-m", "mpi4py.futures", script.name],
                text=True, timeout=300).splitlines()
        self.assertEqual(ours, alone)


def experiment(problem, budget, runs=2, **keywords):
    result = ProblemSolver(
        problem=problem_directory[problem](fixed_factors={"budget": budget}),
        create_pickle=False, **keywords)
    result.run(n_macroreps=runs, n_jobs=1)
    return result


class SimOptTest(unittest.TestCase):
    def test_its_own_harness_ranks_us(self):
        runs = [experiment("SAN-1", 600, 12, solver=StratoptSolver()),
                experiment("SAN-1", 600, 12, solver=StratoptSolver(
                    fixed_factors={"solver": "spsa(gain=1e-9)"})),
                experiment("SAN-1", 600, 12, solver_name="RNDSRCH")]
        for run in runs:
            run.post_replicate(n_postreps=30)
        post_normalize(runs, n_postreps_init_opt=30)
        ours, crippled, theirs = (
            [curve.y_vals[-1] for curve in run.progress_curves] for run in runs)
        test = scipy.stats.mannwhitneyu(ours, theirs, alternative="less")
        self.assertLess(test.pvalue, 0.01)
        self.assertAlmostEqual(np.mean(crippled), 1,
                               delta=5 * scipy.stats.sem(crippled))
        self.assertLess(max(ours), min(crippled))
        self.assertEqual(len(set(ours)), len(ours))
        for budgets in runs[0].all_intermediate_budgets:
            self.assertEqual((budgets[0], budgets[-1]), (0, 600))
            self.assertEqual(list(budgets), sorted(set(budgets)))

    def test_integers_and_both_kinds_of_constraint(self):
        solver = StratoptSolver(
            fixed_factors={"constraints": "x1 >= x2; x2 >= x3"})
        for points in experiment("RMITD-1", 200,
                                 solver=solver).all_recommended_xs:
            self.assertNotEqual(points[-1], points[0])
            self.assertEqual(list(points[-1]),
                             sorted(map(int, points[-1]), reverse=True))
        for points in experiment("FACSIZE-1", 1000,
                                 solver=StratoptSolver()).all_recommended_xs:
            self.assertLess(sum(points[-1]), sum(points[0]))

    def test_the_other_solvers_declare_what_they_cannot_take(self):
        self.assertIn("stochastic", ProblemSolver(
            solver=StratoptSolver(fixed_factors={"solver": "gdds"}),
            problem_name="FACSIZE-1", create_pickle=False
        ).check_compatibility())


if __name__ == "__main__":
    unittest.main()
