"""Reads the user's answers as the core's outputs."""

import dataclasses
import inspect
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from stratopt._arguments import Array, is_missing, reals
from stratopt._labels import (Labels, are_names, arranged, is_numbering,
                              labelled, parts)
from stratopt._variables import Variables

ASYNC = ("the objective is async, but it must return its value. Wrap it, as "
         "in lambda x, rng: asyncio.run(fun(x, rng)), or use AskTell")
_ANSWER = "the objective's answer"


class Inferred(list[str]):
    """Outputs that the user has left to the labels of an answer."""


@dataclasses.dataclass(frozen=True)
class Named:
    """One call's numbers, of which the worker cannot know those wanted."""

    values: dict[str, float]
    # Those of SciPy's constraints.
    further: Array


def stacked(answers: list[Any]) -> Array:
    """A batch's answers as rows. A failed one is a NaN, or a reason."""
    return np.array(np.broadcast_arrays(*(
        math.nan if isinstance(each, str) else each for each in answers)))


def _column(value: Any, calls: int) -> Sequence[float] | None:
    """A number for each call, or None if it is something else, such as text."""
    if isinstance(value, (float, int)) or is_missing(value):
        return [math.nan if is_missing(value) else float(value)] * calls
    if isinstance(value, (str, list, tuple)) and len(value) != calls:
        return None
    try:
        numeric = np.asarray(value).dtype.kind in "biufO"
        column = reals(_ANSWER, value).ravel().tolist() if numeric else []
    except (TypeError, ValueError):
        return None
    return column if len(column) == calls else None


def _is_by_call(answer: Any, is_batch: bool) -> bool:
    """A batch's series has a label for each call, not for each output."""
    return is_batch and hasattr(answer, "iloc") and answer.ndim == 1


@dataclasses.dataclass(frozen=True)
class Outputs:
    """The user's outputs, with their names in the order of a plain answer."""

    variables: Variables
    names: Sequence[str] = ()
    # Their places in the core's order, if that is another. It wants the
    # objective first, or the order of the observations.
    order: Sequence[int] = ()
    inferred: bool = False
    # In a calibration, those of the observations.
    shape: tuple[int, ...] = ()
    axes: Sequence[Labels] = ()

    @property
    def width(self) -> int:
        return math.prod(self.shape) if self.shape else max(1, len(self.names))

    def ordered(self) -> list[str]:
        return [self.names[i] for i in self.order or range(len(self.names))]

    def check(self, answer: Any, points: Array) -> None:
        """Refuses an output that passes for a variable, at rows of points."""
        for name, item in zip(*parts(answer) or ()):
            if name in self.variables.places:
                for x, value in zip(points, _column(item, len(points)) or ()):
                    self.variables.check_output(name, x, value)

    def name(self, answer: Any, further: Array, is_batch: bool
             ) -> list[Named] | None:
        """For each row of `further`, if the answer is to name the outputs."""
        if not self.inferred:
            return None
        items = (None if _is_by_call(answer, is_batch)
                 else labelled(_ANSWER, answer))
        # What pandas gives for one number has a label, which is no name.
        if items is not None and (isinstance(answer, Mapping) or self.names
                                  or (len(items) > 1 and are_names(items))):
            columns = {str(key): column for key, value in items.items()
                       if (column := _column(value, len(further)))}
            if not columns:
                raise ValueError(f"the objective returned {list(items)}, of "
                                 "which none is a number")
            return [Named({key: column[call]
                           for key, column in columns.items()}, row)
                    for call, row in enumerate(further)]
        if self.names and not np.isnan(self._numbers(answer)).all():
            raise ValueError(
                f"unknown name {self.names[0]!r}: it is not a variable, and "
                "the objective returned no dict. Return one, or name the "
                "numbers that it returns in `outputs`")
        return None

    def read(self, answer: Any, calls: int | None = None) -> Array:
        """A row for each of `calls`, or just the one row."""
        width = self.width
        values, in_order = self._matched(answer, calls is not None)
        shape = (width,) if calls is None else (calls, width)
        # A frame of one row or column has an axis to spare.
        if _long(values.shape) == _long(shape[:-1] + (self.shape or (width,))):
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
        return values if in_order or not self.order else values[..., self.order]

    def _matched(self, answer: Any, is_batch: bool) -> tuple[Array, bool]:
        """Its numbers, and whether labels have put them in the core's order."""
        if is_batch and (isinstance(answer, (list, tuple))
                         and not hasattr(answer, "_fields")):
            return reals(_ANSWER, [self._numbers(row, self.axes)
                                   for row in answer]), False
        found = None if _is_by_call(answer, is_batch) else parts(answer)
        if found is None:
            return self._numbers(answer), False
        labels = found[0]
        if self.shape and not are_names(labels):
            # Such as years, which `outputs` does not list.
            by_name = False
        elif self.names:
            by_name = not is_numbering(labels)
        else:
            # The order of a dict's keys says nothing of the outputs.
            by_name = isinstance(answer, Mapping) and all(
                map(is_numbering, self.axes))
        if by_name:
            return self._by_name(labelled(_ANSWER, answer) or {}), True
        return self._numbers(answer, self.axes), False

    def _numbers(self, answer: Any, axes: Sequence[Labels] = ()) -> Array:
        if inspect.iscoroutine(answer):
            answer.close()
            raise TypeError(ASYNC)
        if isinstance(answer, (str, bytes)):
            raise TypeError(f"the objective returned {answer!r}, not a number")
        return arranged(_ANSWER, answer, axes)

    def _by_name(self, items: Mapping[Any, Any]) -> Array:
        found = {str(key): value for key, value in items.items()}
        if not self.names or any(name not in found for name in self.names):
            raise ValueError(f"the objective returned {list(items)}, but "
                             f"`outputs` is {list(self.names)}")
        return np.transpose(
            reals(_ANSWER, [found[name] for name in self.ordered()]))


def _long(shape: tuple[int, ...]) -> list[int]:
    return [length for length in shape if length > 1]
