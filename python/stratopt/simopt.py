"""Any of stratopt's solvers as a SimOpt `Solver`. It needs `simoptlib`.

    from simopt.experiment_base import ProblemSolver
    from stratopt.simopt import StratoptSolver

    experiment = ProblemSolver(solver=StratoptSolver(), problem_name="SAN-1")
    experiment.run(n_macroreps=10)
"""

import copy
import importlib
import math
import warnings
from typing import Any

import stratopt
from stratopt._arguments import Array
from stratopt._so_far import carry

# SimOpt has no type information, so it is imported by name.
try:
    _BASE: Any = importlib.import_module("simopt.base")
    _PYDANTIC: Any = importlib.import_module("pydantic")
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("stratopt.simopt needs SimOpt: pip install "
                              "simoptlib", name=error.name) from error

# SimOpt scores every point that a run recommends, so it gets at most this many.
_MOST_POINTS = 100


class StratoptConfig(_BASE.SolverConfig):  # type: ignore[misc]
    """The factors of `StratoptSolver`."""

    solver: str = _PYDANTIC.Field(
        default="auto", description="a name with any options: gdds(expand=1)")
    constraints: str = _PYDANTIC.Field(
        default="", description="the problem's linear constraints, which "
        "SimOpt states only as code: x1 + x2 <= 9; x1 >= x3")


class _Simulation:
    """Gives each scenario the next subsubstream, as SimOpt's replications."""

    def __init__(self, solver: Any, problem: Any) -> None:
        self._budget = solver.budget
        self._problem = problem
        self._generators = copy.deepcopy(solver.solution_progenitor_rngs)
        self._scenarios: dict[int, list[Any]] = {}
        kind = problem.variable_type.name
        # SimOpt does not say which variables of a mixed problem are whole.
        self.integers = [
            kind == "DISCRETE" or (kind == "MIXED" and isinstance(value, int))
            for value in problem.factors["initial_solution"]]

    def solution(self, x: Array) -> Any:
        return _BASE.Solution(
            tuple(int(value) if whole else float(value)
                  for value, whole in zip(x, self.integers)), self._problem)

    def __call__(self, x: Array, seed: int) -> list[float] | float:
        self._budget.request(1)
        if seed not in self._scenarios:
            self._scenarios[seed] = copy.deepcopy(self._generators)
            for generator in self._generators:
                generator.advance_subsubstream()
        solution = self.solution(x)
        if not self._problem.check_deterministic_constraints(solution.x):
            return math.nan
        solution.attach_rngs(self._scenarios[seed], copy=True)
        self._problem.simulate(solution, 1)
        values = list(solution.objectives[0])
        if self._problem.n_stochastic_constraints > 0:
            values += list(solution.stoch_constraints[0])
        return values


class StratoptSolver(_BASE.Solver):  # type: ignore[misc]
    """Takes the factors `solver`, `constraints` and `crn_across_solns`.

    A point that breaks a deterministic constraint costs a call and fails, so
    state such constraints in `constraints`. Only `auto` takes those, integers
    and stochastic constraints.
    """

    name = "STRATOPT"
    class_name_abbr = "STRATOPT"
    class_name = "stratopt"
    config_class = StratoptConfig
    objective_type = _BASE.ObjectiveType.SINGLE
    constraint_type = _BASE.ConstraintType.STOCHASTIC
    variable_type = _BASE.VariableType.MIXED
    gradient_needed = False

    def __init__(self, name: str = "",
                 fixed_factors: dict[str, Any] | None = None) -> None:
        solver = (fixed_factors or {}).get("solver", "auto")
        super().__init__(name or f"STRATOPT-{solver}", fixed_factors)
        if solver.partition("(")[0] != "auto":
            self.constraint_type = _BASE.ConstraintType.BOX
            self.variable_type = _BASE.VariableType.CONTINUOUS

    def solve(self, problem: Any) -> None:
        """Runs one macroreplication."""
        simulation = _Simulation(self, problem)
        start = problem.factors["initial_solution"]

        def recommend(x: Array) -> None:
            self.recommended_solns.append(simulation.solution(x))
            self.intermediate_budgets.append(self.budget.used)

        def note(x: Array) -> None:
            since = self.budget.used - self.intermediate_budgets[-1]
            if (since * _MOST_POINTS >= self.budget.total
                    and tuple(x) != self.recommended_solns[-1].x):
                recommend(x)

        recommend(start)
        limits = [f"c{i + 1}" for i in range(problem.n_stochastic_constraints)]
        stated = filter(str.strip, self.factors["constraints"].split(";"))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"\d+ of \d+ calls failed")
            result = stratopt.minimize(
                simulation, start, budget=self.budget.total,
                solver=self.factors["solver"],
                seed=int(self.rng_list[2].random() * 2**31),
                bounds=list(zip(problem.lower_bounds, problem.upper_bounds)),
                integrality=simulation.integers, outputs=["value", *limits],
                constraints=[*stated, *(f"{name} <= 0" for name in limits)],
                maximize=problem.minmax[0] > 0, callback=note, progress=False,
                noise="auto" if self.factors["crn_across_solns"]
                else "independent",
                # SimOpt estimates the result itself.
                estimate_calls=0)
        if result.termination == "cancelled":
            interrupt = KeyboardInterrupt()
            carry(interrupt, lambda: result)
            raise interrupt
        if self.intermediate_budgets[-1] == self.budget.used:
            del self.recommended_solns[-1], self.intermediate_budgets[-1]
        recommend(result.x)
