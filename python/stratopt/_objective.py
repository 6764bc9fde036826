"""Calls the user's function as its signature asks, and reads its answer."""

import copy
import dataclasses
import functools
import inspect
import math
from collections.abc import Mapping, Sequence
from typing import Any, Callable

import numpy as np

from stratopt._arguments import Array, reals
from stratopt._constraints import Formula
from stratopt._notices import warn
from stratopt._reach import Reach
from stratopt._variables import Variables

# The parameters that a function gets by having them.
_SUPPLIED = ("rng", "seed", "inputs")

_ASYNC = ("the objective is async, but it must return its value. Wrap it, as "
          "in lambda x, rng: asyncio.run(fun(x, rng)), or use AskTell")


class Inferred(list[str]):
    """Outputs that the user has left to a returned dict."""

    # Whether they are only those in the expressions, as no call has answered.
    guessed = False


@dataclasses.dataclass(frozen=True)
class Named:
    """One call's numbers, where it is not yet known which are wanted."""

    values: dict[str, float]
    # Those of SciPy's constraints.
    further: Array


def _is_dict(answer: Any) -> bool:
    return isinstance(answer, Mapping) or hasattr(answer, "columns")


@dataclasses.dataclass(frozen=True)
class Outputs:
    """The user's outputs. The solvers want the objective first."""

    names: Sequence[str] = ()
    objective: int = 0
    # In a calibration, that of the observations.
    shape: tuple[int, ...] = ()
    inferred: Inferred | None = None

    def name(self, answer: Any, further: Array) -> list[Named] | None:
        """For each row of `further`, if a dict is to name the outputs."""
        if self.inferred is None:
            return None
        if not _is_dict(answer):
            if self.names and not (np.asarray(answer).dtype.kind == "f"
                                   and np.isnan(answer).all()):
                raise ValueError(
                    f"unknown name {self.names[0]!r}: it is not a variable, "
                    "and the objective returned no dict. Return one, or name "
                    "the numbers that it returns in `outputs`")
            return None
        if not self.inferred.guessed:
            return None
        columns = {str(key): np.ravel(answer[key]) for key in answer}
        columns = {key: column for key, column in columns.items()
                   if len(column) == len(further)
                   and column.dtype.kind in "biuf"}
        if not columns:
            raise ValueError(f"the objective returned {list(answer)}, of which "
                             "none is a number")
        return [Named({key: float(column[call])
                       for key, column in columns.items()}, row)
                for call, row in enumerate(further)]

    @property
    def width(self) -> int:
        return math.prod(self.shape) if self.shape else max(1, len(self.names))

    def ordered(self) -> list[str]:
        return [self.names[i] for i in self._order()] if self.names else []

    def _order(self) -> list[int]:
        return sorted(range(self.width),
                      key=lambda place: place != self.objective)

    def read(self, answer: Any, calls: int | None = None) -> Array:
        """A row for each of `calls`, or just the one row."""
        width = self.width
        if self.shape and not self.names and hasattr(answer, "iloc"):
            answer = answer.to_numpy()
        if _is_dict(answer):
            answer = np.transpose([reals("the objective's answer", column)
                                   for column in self._by_name(answer)])
        elif self.names and hasattr(answer, "iloc") and calls is None:
            answer = self._by_name(answer)
        if inspect.iscoroutine(answer):
            answer.close()
            raise TypeError(_ASYNC)
        if answer is None or isinstance(answer, (str, bytes)):
            raise TypeError(f"the objective returned {answer!r}, not a number")
        values = reals("the objective's answer", answer)
        shape = (width,) if calls is None else (calls, width)
        if self.shape and values.shape == shape[:-1] + self.shape:
            values = values.reshape(shape)
        if values.shape == shape[:-1] and np.isnan(values).all():
            return np.full(shape, np.nan)
        if values.shape != shape and (width > 1 or values.size != (calls or 1)):
            if self.shape:
                raise ValueError(
                    f"the objective returned shape {values.shape}, but "
                    f"observed has shape {self.shape}; a call returns one "
                    "number for each observation")
            raise ValueError(
                f"the objective returned shape {values.shape}, not "
                f"{shape if width > 1 else shape[:-1]}; `outputs` names the "
                "numbers that a call returns")
        values = values.reshape(shape)
        return values[..., self._order()] if self.objective else values

    def _by_name(self, answer: Any) -> list[Any]:
        if not self.names or any(name not in answer for name in self.names):
            raise ValueError(f"the objective returned {list(answer.keys())}, "
                             f"but `outputs` is {list(self.names)}")
        return [answer[name] for name in self.names]


def _parameters(fun: Callable[..., Any]) -> list[inspect.Parameter]:
    """Those after x."""
    try:
        return list(inspect.signature(fun).parameters.values())[1:]
    except ValueError:
        return []


def _left_to_args(parameters: list[inspect.Parameter], count: int,
                  has_inputs: bool) -> list[str]:
    """Those that could be supplied, but that `count` args need as places."""
    if any(each.kind == each.VAR_POSITIONAL for each in parameters):
        return []
    places = [each.name for each in parameters
              if each.kind <= each.POSITIONAL_OR_KEYWORD]
    spare = count - sum(name not in _SUPPLIED for name in places)
    return [name for name in places if name in _SUPPLIED
            and not (name == "inputs" and has_inputs)][:max(0, spare)]


def displaced(fun: Callable[..., Any], args: tuple[Any, ...]) -> list[str]:
    """Those that are supplied, though `fun(x, *args)` would fill them."""
    try:
        bound = inspect.signature(fun).bind(None, *args)
    except (TypeError, ValueError):
        return []
    given = _left_to_args(_parameters(fun), len(args), has_inputs=False)
    return [name for name in list(bound.arguments)[1:]
            if name in _SUPPLIED and name not in given]


class Objective:
    """What the core calls. It can be pickled if the function can."""

    def __init__(self, fun: Callable[..., Any], args: tuple[Any, ...],
                 outputs: Outputs, formulas: list[Formula],
                 has_inputs: bool, variables: Variables) -> None:
        if any(map(inspect.iscoroutinefunction, (fun, type(fun).__call__))):
            raise TypeError(_ASYNC)
        self._fun = fun
        self._outputs = outputs
        self._formulas = formulas
        self._variables = variables
        self._plain = outputs.width == 1 and not (formulas or outputs.inferred)
        # `args` fill the other parameters in order, so a supplied one among
        # them goes by place, and the rest by name.
        self.args = list(args)
        self._places: dict[int, str] = {}
        self._keywords: list[str] = []
        parameters = _parameters(fun)
        given = _left_to_args(parameters, len(args), has_inputs)
        for place, parameter in enumerate(parameters):
            by_place = parameter.kind == parameter.POSITIONAL_ONLY or (
                parameter.kind == parameter.POSITIONAL_OR_KEYWORD
                and place < len(self.args))
            if parameter.name not in _SUPPLIED or parameter.name in given:
                self._check_given(place, parameter)
            elif by_place:
                self.args.insert(place, None)
                self._places[place] = parameter.name
            else:
                self._keywords.append(parameter.name)
        self.takes = {*self._places.values(), *self._keywords}
        self.is_seeded = bool(self.takes & {"rng", "seed"})
        if isinstance(fun, functools.partial):
            for name in sorted(self.takes & fun.keywords.keys()):
                warn(f"the objective's {name}={fun.keywords[name]!r} is "
                     f"overridden, since each call gets its own {name}. To fix "
                     "it, wrap the function in one without that parameter")

    def reach(self) -> Reach:
        return Reach(self._fun, self.args)

    def with_args(self, changes: Mapping[int, Any]) -> "Objective":
        """One with other values in some places of `args`."""
        if not changes:
            return self
        changed = copy.copy(self)
        changed.args = [changes.get(place, value)
                        for place, value in enumerate(self.args)]
        return changed

    def _check_given(self, place: int, parameter: inspect.Parameter) -> None:
        if (parameter.default is parameter.empty and place >= len(self.args)
                and parameter.kind <= parameter.POSITIONAL_OR_KEYWORD):
            raise TypeError(
                f"the objective's parameter {parameter.name!r} gets no value. "
                "Name it rng, seed or inputs to have that supplied, or give "
                "its value in `args`")

    def call_user(self, x: Any, supplied: dict[str, Any]) -> Any:
        args = self.args
        if self._places:
            args = [supplied[self._places[place]] if place in self._places
                    else value for place, value in enumerate(args)]
        return self._fun(x, *args,
                         **{name: supplied[name] for name in self._keywords})

    def __call__(self, x: Array, seed: int, inputs: Array | None) -> Any:
        further = [each(x) for each in self._formulas] if self._formulas else ()
        point = self._variables.point(x)
        if self.takes:
            rng = np.random.default_rng(seed) if "rng" in self.takes else None
            answer = self.call_user(
                point, {"rng": rng, "seed": seed, "inputs": inputs})
        else:
            answer = self._fun(point, *self.args)
        if self._plain and isinstance(answer, float):
            return answer
        rest = np.concatenate([[], *further])
        if named := self._outputs.name(answer, rest[None]):
            return named[0]
        return np.concatenate([self._outputs.read(answer), rest])

    def call_batch(self, x: Array, seeds: list[int],
                   inputs: Array | None) -> Any:
        further = np.hstack([np.empty((len(x), 0)), *(
            np.array([each(row) for row in x]) for each in self._formulas)])
        rngs = [np.random.default_rng(seed)
                for seed in (seeds if "rng" in self.takes else [])]
        answer = self.call_user(
            self._variables.batch(x),
            {"rng": rngs, "seed": np.array(seeds), "inputs": inputs})
        return self._outputs.name(answer, further) or np.hstack(
            [self._outputs.read(answer, len(seeds)), further])
