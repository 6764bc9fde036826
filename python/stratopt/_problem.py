"""What is to be minimised."""

import dataclasses
import difflib
import functools
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Callable, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from stratopt import _core, _options, sampling
from stratopt._arguments import (Array, check_count, listed, switch, vector,
                                 words)
from stratopt._bounds import limits
from stratopt._constraints import Constraints
from stratopt._labels import are_names, as_point, labelled, places
from stratopt._objective import Objective
from stratopt._observed import Observed, read_observed
from stratopt._outputs import Inferred, Outputs
from stratopt._variables import Variables, read_variables

Spec = dict[str, Any]
Names = str | Sequence[str] | None
_Class = TypeVar("_Class", bound=type)

# The core's options that list names.
_LISTS = ("names", "integer", "binary", "log", "step", "outputs")
# The core's options that `bounds` and `constraints` stand for.
_RESPELLED = ("lower", "upper", "constraint")
# What may be changed in a built-in problem.
_ADJUSTABLE = {"fun", "x0", "bounds", "inputs", "components", "correlation",
               "copula_df", "label", "failure_share"}


def _with_options(kind: _Class) -> _Class:
    """Adds a field for each of the core's options that it lacks."""
    fields = dict(kind.__annotations__)
    options = [option for name, option in _options.declared("problem").items()
               if name not in fields and name not in _RESPELLED]
    for option in options:
        fields[option.name] = Any
        setattr(kind, option.name, option.default)
    kind.__annotations__ = fields
    kind.__doc__ = _options.documented(kind.__doc__, options)
    return kind


@dataclasses.dataclass(eq=False)
@_with_options
class Problem:
    """A simulation, and the choices open to it.

    `minimize`, `evaluate` and `AskTell` take these fields as keywords, so you
    need the class only to name a problem once, or to `compare` on several.

    Attributes:
        fun: One run of the simulation, `fun(x, *args)`, or a built-in
            problem's name. It returns a number, or NaN if the run failed. It
            also gets any of these parameters that it has: `rng`, a NumPy
            `Generator` for all its randomness; `seed`, the whole number behind
            that; `inputs`, an array of the declared inputs. A dict, series or
            named tuple that it returns names its outputs, of which the first
            is the objective.
        x0: The start: a list, or a dict by the variables' names. If it or
            `bounds` is a dict, so is `x`. Without it, the bounds' middle.
            Whatever else has labels, such as a series, is read by those.
        args: Further arguments for `fun`.
        bounds: A (low, high) for each variable, with None for no bound; a
            dict of those; or SciPy's `Bounds`. No call falls outside them.
        choices: For each variable that is a category, a list of what it may
            be, as in dict(rule=["fifo", "lifo"]).
        constraints: One or a list. Text such as "width*height <= 32" on
            variables, which no call breaks, "wait <= 15" on an output's mean,
            or "quantile(wait, 0.9) <= 15"; or SciPy's `LinearConstraint`,
            `NonlinearConstraint` or dicts.
        integrality: For each variable, whether it is a whole number.
        {options}
        inputs: Random inputs for stratopt to draw, and so to spread evenly: a
            list of frozen `scipy.stats` distributions or of names such as
            "normal(0,1)"; a data frame or array whose rows are equally likely;
            or a `sampling.InputMap`.
        correlation: A matrix that ties the distributions by a Gaussian copula.
        copula_df: Degrees of freedom, to make that a t copula.
        components: The principal components by which to stratify rows of data.
        noise: "common" if `rng` or `seed` fixes the randomness, "independent"
            if not, "none" if there is none but `inputs`. "auto" repeats one
            call to see.
        vectorized: Whether `fun` takes a whole batch. `x` and `inputs` then
            have a row for each call, `rng` and `seed` an item, and it returns
            a value or a row of outputs for each.
        label: Its name in reports and journals. Without it, the function's.
        observed: Data to match, as `calibrate` takes them.
        sigma: Their standard errors, likewise.

    A list of names may also be one string with commas, and `step` a dict.
    """

    fun: Callable[..., Any] | str | None
    x0: Any = None
    args: Any = ()
    _: dataclasses.KW_ONLY
    bounds: Any = None
    constraints: Any = ()
    integrality: ArrayLike | None = None
    inputs: Any = None
    correlation: ArrayLike | None = None
    copula_df: float | None = None
    components: int = 1
    noise: str = "auto"
    vectorized: bool = False
    label: str | None = None
    if TYPE_CHECKING:
        names: Names = None
        integer: Names = None
        binary: Names = None
        log: Names = None
        step: str | Mapping[str, float] | None = None
        outputs: Names = None
        objective: str | None = None
        maximize: bool = False
        failure_share: float = 0.05
    observed: Any = None
    sigma: Any = None
    choices: Mapping[str, Any] | None = None

    def __post_init__(self) -> None:
        # They may be read more than once.
        for name, most in (("bounds", _core.MOST_VARIABLES),
                           ("constraints", _core.MOST_CONSTRAINTS)):
            if isinstance(getattr(self, name), Iterator):
                setattr(self, name, listed(name, getattr(self, name), most))
        if isinstance(self.choices, Mapping):
            self.choices = {
                name: listed(f"choices for {name}", each, _core.MOST_CHOICES)
                if isinstance(each, Iterator) else each
                for name, each in self.choices.items()}


def _like_start(problem: Problem, point: Any) -> Any:
    """The point, with the order and the labels that `problem` has given x."""
    variables = variables_of(problem)
    if not (variables.keys or isinstance(problem.x0, Mapping)):
        return point
    keys = variables.keys or variables.names
    check_count("variables in the point", point, _core.MOST_VARIABLES)
    values = variables.in_order("the point", point)
    if not hasattr(values, "__len__") or len(values) != len(keys):
        return point
    return (dict(zip(keys, values)) if variables.by_name
            else as_point(vector("the point", values), keys))


def as_problem(fun: Any, x0: Any, args: Any, keywords: Spec) -> Problem:
    known = [field.name for field in dataclasses.fields(Problem)]
    for name in keywords.keys() - known:
        near = difflib.get_close_matches(
            name, [*known, *_options.declared("solve")], 1, 0.8)
        raise TypeError(f"there is no keyword {name!r}; " + (
            f"did you mean {near[0]!r}?" if near and near[0] != name else
            "help(stratopt.Problem) lists those that describe the problem"))
    changes = dict(keywords)
    if x0 is not None:
        stated = (isinstance(fun, Problem)
                  and not keywords.keys() & {"names", "choices"})
        changes["x0"] = _like_start(fun, x0) if stated else x0
    if not (isinstance(args, tuple) and not args):
        changes["args"] = args
    return dataclasses.replace(
        fun if isinstance(fun, Problem) else Problem(fun), **changes)


def _observed(problem: Problem) -> Observed | None:
    if problem.observed is None:
        if problem.sigma is not None:
            raise ValueError("sigma needs observed")
        return None
    return read_observed(problem.observed, problem.sigma,
                         outputs=words(problem.outputs))


def outputs_of(problem: Problem, variables: Variables = Variables()) -> Outputs:
    names = words(problem.outputs)
    objective = problem.objective
    if observed := _observed(problem):
        if objective is not None:
            raise ValueError("objective does not go with a calibration")
        axes = observed.axes
        order: Sequence[int] = ()
        if len(axes) == 1 and are_names(axes[0]):
            if not names and isinstance(problem.observed, Mapping):
                names = list(axes[0])
            order = places("outputs", names, axes[0], True) if names else ()
        return Outputs(variables, names, list(order),
                       shape=observed.values.shape, axes=axes)
    if not (objective is None or isinstance(objective, str)):
        raise TypeError("objective must be an output's name, or text such as "
                        f"'cost / served', not {objective!r}")
    order = sorted(range(len(names)), key=lambda i: names[i] != objective)
    return Outputs(variables, names, order if order and order[0] else (),
                   isinstance(problem.outputs, Inferred))


def _is_numbered(problem: Problem) -> bool:
    """Whether it calls some variable x1, x2, ...."""
    return any(re.search(r"\bx\d+\b", str(each)) for each in (
        problem.objective, problem.integer, problem.binary, problem.log,
        problem.step, *(each for each in constraints_of(problem)
                        if isinstance(each, str))))


def variables_of(problem: Problem, start_name: str = "x0") -> Variables:
    variables = read_variables(start_name, problem.x0, problem.bounds,
                               problem.names, problem.choices,
                               _is_numbered(problem))
    if not variables.by_name:
        return variables
    names = list(variables.names)
    whole = {*_integers(problem, variables), *words(problem.binary)}
    # A point that is only evaluated reaches the function as it was given.
    if start_name == "x" and isinstance(problem.x0, Mapping):
        whole |= {name for name, value in problem.x0.items()
                  if isinstance(value, (int, np.integer))}
    return dataclasses.replace(variables, whole=frozenset(
        name for place, name in enumerate(names)
        if whole & {name, str(place + 1), "all"}))


def label_of(problem: Problem) -> str:
    fun = problem.fun
    if problem.label is not None or isinstance(fun, str):
        return problem.label or str(fun)
    while isinstance(fun, functools.partial):
        fun = fun.func
    return str(getattr(fun, "__name__", type(fun).__name__))


def constraints_of(problem: Problem) -> list[Any]:
    given = problem.constraints
    return [each for each in (given if isinstance(given, (list, tuple))
                              else [given]) if each is not None]


def _input_map(problem: Problem) -> sampling.InputMap | None:
    inputs = problem.inputs
    rows = hasattr(inputs, "__array__")
    laws = not (rows or inputs is None or isinstance(inputs, sampling.InputMap))
    if problem.copula_df is not None and problem.correlation is None:
        raise ValueError("copula_df needs correlation")
    if problem.correlation is not None and not laws:
        raise ValueError("correlation needs inputs that are distributions")
    if problem.components != 1 and not rows:
        raise ValueError("components needs inputs that are rows of data")
    if rows:
        return sampling.pca_map(inputs, problem.components)
    if problem.correlation is not None:
        return sampling.copula(problem.correlation, inputs, problem.copula_df)
    return sampling.independent(inputs) if laws else inputs


def _integers(problem: Problem, variables: Variables) -> list[str]:
    names = variables.names
    if problem.integrality is None:
        return words(problem.integer)
    check_count("variables in integrality", problem.integrality,
                _core.MOST_VARIABLES)
    mask = vector("integrality",
                  variables.in_order("integrality", problem.integrality))
    if len(mask) not in (1, len(names)) or not np.isin(mask, (0, 1)).all():
        raise ValueError("integrality must have a true or a false for each "
                         f"of the {len(names)} variables")
    return words(problem.integer) + [
        name for name, whole in zip(names, np.resize(mask, len(names)))
        if whole]


def _built_in(problem: Problem, start_name: str) -> Spec:
    for field in dataclasses.fields(Problem):
        value = getattr(problem, field.name)
        if field.name not in _ADJUSTABLE and not (
                isinstance(value, type(field.default))
                and value == field.default):
            raise ValueError(f"{field.name} does not go with a built-in "
                             "problem")
    if any(labelled(start_name, each) for each in (problem.x0, problem.bounds)):
        raise TypeError(f"a built-in problem takes {start_name} and bounds as "
                        "lists")
    values: dict[str, Any] = {
        "x0": None if problem.x0 is None else vector(start_name, problem.x0),
        "failure_share": problem.failure_share}
    if problem.bounds is not None:
        values["lower"], values["upper"] = limits(
            problem.bounds, len(getattr(problem.bounds, "lb", problem.bounds)))
    return {"call": problem.fun, "variables": Variables(),
            "outputs": Outputs(Variables()),
            "problem": _options.settings("problem", values)}


def _start(problem: Problem, variables: Variables, start_name: str
           ) -> Array | None:
    """None leaves the core to take the middle."""
    if problem.x0 is not None and variables.names:
        start = variables.numbers(start_name, problem.x0)
        if len(start) != len(variables.names):
            raise ValueError(
                f"{'bounds' if problem.names is None else 'names'} has "
                f"{len(variables.names)} names, but there are {len(start)} "
                "variables")
        return start
    lower, upper = variables.limits(problem.bounds)
    given = {*variables.choices, *words(problem.binary)}
    if start_name != "x0" or not variables.names or not all(
            np.isfinite(width) or given & {name, "all"}
            for name, width in zip(variables.names, upper - lower)):
        raise TypeError(
            f"{start_name} is needed: a value for each variable"
            + (", unless each has both bounds" if start_name == "x0" else ""))
    return None


def _own(problem: Problem, variables: Variables, start_name: str) -> Spec:
    names = list(variables.names)
    start = _start(problem, variables, start_name)
    lower, upper = variables.limits(problem.bounds)
    constraints = Constraints()
    for each in constraints_of(problem):
        constraints.add(each, variables,
                        np.clip(0, lower, upper) if start is None else start)
    outputs = outputs_of(problem, variables)
    ordered = outputs.ordered()
    observed = _observed(problem) or Observed(np.empty(0), np.empty(0))
    if constraints.outputs and observed.values.size:
        raise ValueError("a calibration takes constraints as text, such as "
                         "'x1*x2 <= 4', or linear ones")
    if constraints.outputs:
        ordered = (ordered or ["objective"]) + constraints.outputs
    objective = _objective(problem, outputs, constraints)
    # The objective is put first here, since an answer may be a dict or a batch.
    values = vars(problem) | {
        "x0": start, "lower": lower, "upper": upper, "choices": None,
        **dict.fromkeys(_LISTS)}
    steps = labelled("step", problem.step)
    lists = {name: words(getattr(problem, name)) for name in _LISTS} | {
        "names": names, "integer": _integers(problem, variables),
        "outputs": ordered}
    if steps is not None:
        lists["step"] = [f"{name}:{_options.as_text(step)}"
                         for name, step in steps.items()]
    if not (variables.by_name or variables.keys or problem.names is not None):
        lists["names"] = []
    if problem.objective in outputs.names:
        values["objective"] = None
    return {"call": objective.call_batch if objective and problem.vectorized
            else objective,
            "variables": variables, "outputs": outputs, "lists": lists,
            "choices": [variables.labels(name) for name in names
                        if variables.choices],
            "observed": observed.values.ravel(), "sigma": observed.sigma,
            "drawn": objective.drawn if objective else [],
            "seeded": objective is not None and objective.is_seeded,
            "vectorized": switch("vectorized", problem.vectorized),
            "problem": _options.settings("problem", values)
            + [("constraint", text) for text in constraints.texts]}


def _objective(problem: Problem, outputs: Outputs, constraints: Constraints
               ) -> Objective | None:
    if problem.fun is None:
        if constraints.formulas:
            raise ValueError("with AskTell, tell a nonlinear constraint's "
                             "value as one of the outputs")
        return None
    if not callable(problem.fun):
        raise TypeError(f"fun must be a function, not {problem.fun!r}")
    args = problem.args if isinstance(problem.args, tuple) else (problem.args,)
    objective = Objective(problem.fun, args, outputs, constraints.formulas,
                          problem.inputs is not None)
    if ("inputs" in objective.takes) != (problem.inputs is not None):
        raise TypeError("the keyword `inputs` and the objective's parameter "
                        "`inputs` need each other")
    return objective


def specify(problem: Problem, start_name: str = "x0",
            variables: Variables | None = None) -> Spec:
    """The problem as the core reads it."""
    variables = variables or variables_of(problem, start_name)
    inputs = _input_map(problem)
    spec = {"start_name": start_name, "label": label_of(problem),
            "inputs": inputs and inputs._map, "log": _core.CallLog()}
    if isinstance(problem.fun, str):
        return spec | _built_in(problem, start_name)
    return spec | _own(problem, variables, start_name)
