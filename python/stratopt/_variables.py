"""The variables as a user writes them, and as the core's numbers."""

import dataclasses
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from stratopt._arguments import Array, limits, vector, words


@dataclasses.dataclass(frozen=True)
class Variables:
    """Turns the core's points into what the user's function takes."""

    names: Sequence[str] = ()
    by_name: bool = False
    choices: Mapping[str, Sequence[Any]] = dataclasses.field(
        default_factory=dict)
    whole: frozenset[str] = frozenset()
    # In a selection the first variable is a place among these.
    candidates: Sequence[Any] | None = None

    def labels(self, name: str) -> list[str]:
        """What reports and journals call its categories."""
        return [label(choice) for choice in self.choices.get(name, ())]

    def value(self, name: str, number: Any) -> Any:
        """From the core's number, or a category's label."""
        if name in self.choices:
            return self.choices[name][
                self.labels(name).index(number) if isinstance(number, str)
                else int(number)]
        return int(number) if name in self.whole else float(number)

    def point(self, x: Any) -> Any:
        if self.candidates is not None:
            return self.candidates[int(x[0])]
        if self.by_name:
            return {name: self.value(name, number)
                    for name, number in zip(self.names, x)}
        return np.asarray(x, dtype=np.float64)

    def column(self, name: str, numbers: Array) -> Any:
        if name not in self.choices:
            return numbers.astype(np.int64) if name in self.whole else numbers
        choices = np.empty(len(self.choices[name]), dtype=object)
        for place, choice in enumerate(self.choices[name]):
            choices[place] = choice
        return choices[numbers.astype(np.int64)]

    def batch(self, rows: Array) -> Any:
        if self.candidates is not None:
            return [self.point(x) for x in rows]
        if not self.by_name:
            return rows
        return {name: self.column(name, numbers)
                for name, numbers in zip(self.names, rows.T)}

    def numbers(self, what: str, point: Any) -> Array:
        """The core's point for the user's."""
        if isinstance(point, Mapping):
            check_names(what, point, self.names)
            for name in self.names:
                if name not in point:
                    raise ValueError(f"{what} has no value for {name}")
            point = [point[name] for name in self.names]
        if self.choices and len(point) == len(self.names):
            point = [self._index(what, name, value) if name in self.choices
                     else value for name, value in zip(self.names, point)]
        for name, value in zip(self.names, point if self.by_name else ()):
            if isinstance(value, str):
                raise ValueError(f"{what} has {value!r} for {name}, which is "
                                 "not a number; list its categories in choices")
        return vector(what, point)

    def _index(self, what: str, name: str, value: Any) -> int:
        labels = self.labels(name)
        if label(value) in labels:
            return labels.index(label(value))
        if np.isscalar(value) and value in self.choices[name]:
            return self.choices[name].index(value)
        raise ValueError(f"{what} has {value!r} for {name}, whose choices are "
                         + reprlib.repr(list(self.choices[name])))

    def limits(self, bounds: Any) -> tuple[Array, Array]:
        numbers = [name for name in self.names if name not in self.choices]
        if (self.choices and isinstance(bounds, Sequence)
                and len(bounds) == len(numbers)):
            bounds = dict(zip(numbers, bounds))
        if isinstance(bounds, Mapping):
            check_names("bounds", bounds, self.names)
            for name in bounds.keys() & self.choices.keys():
                raise ValueError(f"{name} has both bounds and choices")
            bounds = [bounds.get(name) for name in self.names]
        if self.by_name and isinstance(bounds, Sequence):
            bounds = [(None, None) if pair is None else pair for pair in bounds]
        return limits(bounds, len(self.names))


def label(choice: Any) -> str:
    """It must be the same in another process, as a function's repr is not."""
    return str(getattr(choice, "__name__", choice))


def check_names(what: str, given: Any, names: Sequence[str]) -> None:
    known = set(names)
    for name in given:
        if name not in known:
            raise ValueError(
                f"{what} names {name!r}, which is not a variable; they are "
                + reprlib.repr(list(names)))


def _choices(given: Any) -> dict[str, list[Any]]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise TypeError("choices must be a dict, such as "
                        f"dict(rule=['fifo', 'lifo']), not {given!r}")
    choices = {}
    for name, listed in given.items():
        if isinstance(listed, (set, frozenset)):
            listed = sorted(listed, key=label)
        choices[name] = (words(listed) if isinstance(listed, str)
                         else list(listed))
        if not choices[name]:
            raise ValueError(f"choices has no category for {name}")
    return choices


def _count(x0: Any, bounds: Any, what: str) -> int:
    if x0 is not None:
        return len(vector(what, x0))
    if hasattr(bounds, "lb"):
        return max(np.size(bounds.lb), np.size(bounds.ub))
    return 0 if bounds is None else len(bounds)


def read_variables(what: str, x0: Any, bounds: Any, names: Any,
                   given_choices: Any) -> Variables:
    """`what` is the user's word for `x0`."""
    choices = _choices(given_choices)
    by_name = bool(choices) or any(isinstance(each, Mapping)
                                   for each in (x0, bounds))
    found = words(names)
    if not found and isinstance(x0, Mapping):
        found = list({**x0, **choices})
    elif not found and by_name:
        found = list({**(bounds if isinstance(bounds, Mapping) else {}),
                      **choices})
        if choices and (x0 is not None or not isinstance(
                bounds, (Mapping, type(None)))):
            raise TypeError(f"with choices, give {what} and bounds as dicts, "
                            "or name the variables in names")
    elif not found:
        found = [f"x{i + 1}" for i in range(_count(x0, bounds, what))]
    if not all(isinstance(name, str) for name in found):
        raise TypeError("the variables' names must be strings, not "
                        + reprlib.repr(found))
    check_names("choices", choices, found)
    return Variables(found, by_name, choices)
