"""SimOpt's problems and solvers, as the benchmark needs them.

SimOpt has no type information, so it is imported by name.
"""

import dataclasses
import importlib
import os
import random
from typing import Any, Sequence

# The same numbers as its Python generator gives, several times as fast.
os.environ.setdefault("MRG32K3A_BACKEND", "rust")

_DIRECTORY: Any = importlib.import_module("simopt.directory")
_EXPERIMENTS: Any = importlib.import_module("simopt.experiment_base")
_RUNS: Any = importlib.import_module("simopt.experiment.run_solver")
_BASE: Any = importlib.import_module("simopt.base")
_GENERATORS: Any = importlib.import_module("mrg32k3a.mrg32k3a")

PROBLEM_NAMES: list[str] = sorted(_DIRECTORY.problem_directory)

Point = Sequence[float]


def _linear(weights: Point, relation: str, limit: float) -> str:
    terms = (f"{weight}*x{i}" for i, weight in enumerate(weights, 1))
    return f"{' + '.join(terms)} {relation} {limit}"


@dataclasses.dataclass
class Task:
    """One of SimOpt's problems, at its default settings."""

    name: str

    def __post_init__(self) -> None:
        self.problem: Any = _DIRECTORY.problem_directory[self.name]()
        self.start: Point = self.problem.factors["initial_solution"]
        self.budget: int = self.problem.factors["budget"]
        self.maximize: bool = self.problem.minmax[0] > 0

    def allows(self, x: Point) -> bool:
        return bool(self.problem.check_deterministic_constraints(tuple(x)))

    def call(self, x: Point, seed: int) -> list[float]:
        """The objective, then each output whose mean must be at most 0."""
        states = random.Random(seed)
        solution = _BASE.Solution(tuple(x), self.problem)
        solution.attach_rngs([
            _GENERATORS.MRG32k3a(
                tuple(states.randrange(1, 2**31) for _ in range(6)))
            for _ in range(self.problem.model.n_rngs)], copy=False)
        self.problem.simulate(solution, 1)
        values = list(solution.objectives[0])
        if self.problem.n_stochastic_constraints > 0:
            values += list(solution.stoch_constraints[0])
        return [float(value) for value in values]

    def integers(self) -> list[int]:
        """The integer variables, counted from 0."""
        if self.name == "IRONORE-1":
            return [1]
        discrete = self.problem.variable_type.name == "DISCRETE"
        return list(range(len(self.start))) if discrete else []

    def linear_constraints(self) -> list[str]:
        """Those that SimOpt states only as code."""
        factors = {**self.problem.model.factors, **self.problem.factors}
        ones = [1] * len(self.start)
        if self.name == "AMUSEMENTPARK-1":
            return [_linear(ones, "<=", factors["park_capacity"])]
        if self.name == "FACSIZE-2":
            return [_linear(factors["installation_costs"], "<=",
                            factors["installation_budget"])]
        if self.name == "NETWORK-1":
            return [_linear(ones, "==", 1)]
        if self.name == "RMITD-1":
            return ["x1 >= x2", "x2 >= x3"]
        if self.name == "TABLEALLOCATION-1":
            return [_linear(factors["table_cap"], "<=", factors["capacity"])]
        return []

    def solvers(self) -> list[str]:
        """Those that SimOpt itself finds compatible with the problem."""
        return [
            name for name, solver in _DIRECTORY.solver_directory.items()
            if not _EXPERIMENTS.ProblemSolver(
                solver=solver(), problem=self.problem, create_pickle=False
            ).check_compatibility()]

    def solve(self, solver: str, runs: int) -> list[Point]:
        """The point with which each run of one of SimOpt's solvers ends."""
        history, _ = _RUNS.run_solver(
            _DIRECTORY.solver_directory[solver](), self.problem, runs, n_jobs=1)
        last = history.sort_values("step").groupby("mrep")["solution"].last()
        return [[getattr(value, "item", lambda: value)() for value in x]
                for x in last]
