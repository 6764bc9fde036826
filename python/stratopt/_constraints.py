"""Turns SciPy's constraints into the text that the solvers read."""

import dataclasses
from collections.abc import Mapping
from typing import Any, Callable

import numpy as np

from stratopt import _core
from stratopt._arguments import Array, vector
from stratopt._variables import Variables

_NO_LIMITS = ((">=", -np.inf), ("<=", np.inf))


def _check_count(count: int) -> None:
    """Before their text is written, which may take long."""
    if count > _core.MOST_CONSTRAINTS:
        raise ValueError(f"there are {count} constraints; the limit is "
                         f"{_core.MOST_CONSTRAINTS}")


@dataclasses.dataclass(frozen=True)
class Formula:
    """A nonlinear constraint's function, which gives further outputs."""

    variables: Variables
    fun: Callable[..., Any]
    args: tuple[Any, ...] = ()

    def __call__(self, x: Array) -> Array:
        return vector("a constraint",
                      self.fun(self.variables.point(x), *self.args))


@dataclasses.dataclass
class Constraints:
    texts: list[str] = dataclasses.field(default_factory=list)
    formulas: list[Formula] = dataclasses.field(default_factory=list)
    # The names of the formulas' values.
    outputs: list[str] = dataclasses.field(default_factory=list)

    def add(self, constraint: Any, variables: Variables, start: Array) -> None:
        if isinstance(constraint, str):
            self.texts.append(constraint)
        elif hasattr(constraint, "A"):
            self._add_linear(constraint, list(variables.names))
        elif hasattr(constraint, "fun"):
            if np.any(getattr(constraint, "keep_feasible", False)):
                raise ValueError("keep_feasible is only for linear constraints."
                                 " Have fun return NaN where it cannot run")
            self._add_formula(Formula(variables, constraint.fun), constraint.lb,
                              constraint.ub, start)
        elif (isinstance(constraint, Mapping) and "fun" in constraint
              and str(constraint.get("type")).lower() in ("eq", "ineq")):
            self._add_formula(
                Formula(variables, constraint["fun"],
                        tuple(constraint.get("args", ()))),
                0, 0 if constraint["type"].lower() == "eq" else np.inf, start)
        else:
            raise TypeError(
                "a constraint must be text such as 'wait <= 15', one of "
                "SciPy's, or a dict with 'fun' and a 'type' of 'eq' or 'ineq', "
                f"not {constraint!r}")

    def _add_linear(self, constraint: Any, names: list[str]) -> None:
        given = constraint.A
        _check_count(np.shape(given)[0] if np.ndim(given) == 2 else 1)
        rows = np.atleast_2d(given.toarray() if hasattr(given, "toarray")
                             else np.asarray(given))
        if rows.shape[1] != len(names):
            raise ValueError(f"a LinearConstraint has {rows.shape[1]} columns, "
                             f"but there are {len(names)} variables")
        sides = [" ".join(f"{float(weight):+}*{name}"
                          for weight, name in zip(row, names) if weight)
                 or f"0*{names[0]}" for row in rows]
        self._limit(sides, constraint.lb, constraint.ub)

    def _add_formula(self, formula: Formula, lower: Any, upper: Any,
                     start: Array) -> None:
        first = len(self.outputs) + 1
        count = len(formula(start))
        _check_count(count)
        names = [f"constraint{first + i}" for i in range(count)]
        self.formulas.append(formula)
        self.outputs += names
        self._limit(names, lower, upper)

    def _limit(self, sides: list[str], lower: Any, upper: Any) -> None:
        for side, low, high in zip(sides, np.broadcast_to(lower, len(sides)),
                                   np.broadcast_to(upper, len(sides))):
            relations = ([("==", low)] if low == high
                         else [(">=", low), ("<=", high)])
            self.texts += [f"{side} {relation} {float(limit)}"
                           for relation, limit in relations
                           if (relation, limit) not in _NO_LIMITS]
