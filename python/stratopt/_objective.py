"""Calls the user's function as its signature asks."""

import copy
import functools
import inspect
from collections.abc import Mapping
from typing import Any, Callable

import numpy as np

from stratopt._arguments import Array
from stratopt._constraints import Formula
from stratopt._labels import as_columns
from stratopt._notices import warn
from stratopt._outputs import ASYNC, Outputs

# The parameters that a function gets by having them.
_SUPPLIED = ("rng", "seed", "inputs")

# Why a call failed. A function that never returns a value is told of it.
RETURNED_NONE = "the objective returned None, not a number"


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


def _progress(rng: Any) -> tuple[Any, int]:
    """It changes with a draw, and with a generator that is spawned."""
    bits = rng.bit_generator
    return bits.state, getattr(bits, "_seed_seq").n_children_spawned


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
                 has_inputs: bool) -> None:
        if any(map(inspect.iscoroutinefunction, (fun, type(fun).__call__))):
            raise TypeError(ASYNC)
        self._fun = fun
        self._outputs = outputs
        self._formulas = formulas
        # It has an item once a call has drawn from `rng`. The core reads it,
        # and copies in this process share it.
        self.drawn: list[bool] = []
        self._variables = outputs.variables
        self._plain = outputs.width == 1 and not (
            formulas or (outputs.inferred and outputs.names))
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

    def parts(self) -> tuple[Any, Any]:
        """The function, and all else of the user's that a call gets."""
        return self._fun, (self.args, self._variables.choices,
                           self._variables.candidates,
                           [(each.fun, each.args) for each in self._formulas])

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
        rng = supplied["rng"]
        watched = [] if self.drawn or rng is None else list(np.ravel([rng]))
        before = list(map(_progress, watched))
        answer = self._fun(x, *args,
                           **{name: supplied[name] for name in self._keywords})
        if list(map(_progress, watched)) != before:
            self.note_draw()
        return answer

    def note_draw(self) -> None:
        self.drawn[:] = [True]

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
        if answer is None:
            return RETURNED_NONE
        self._outputs.check(answer, x[None])
        rest = np.concatenate([[], *further])
        if named := self._outputs.name(answer, rest[None], is_batch=False):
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
        if answer is None:
            raise TypeError(RETURNED_NONE)
        answer = as_columns(answer)
        self._outputs.check(answer, x)
        return self._outputs.name(answer, further, is_batch=True) or np.hstack(
            [self._outputs.read(answer, len(seeds)), further])
