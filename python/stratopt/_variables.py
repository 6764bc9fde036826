"""The variables as a user writes them, and as the core's numbers."""

import dataclasses
import functools
import math
import re
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from stratopt import _core
from stratopt._arguments import Array, check_count, listed, vector, words
from stratopt._bounds import by_variable, limits
from stratopt._expressions import is_word
from stratopt._labels import are_names, as_point, labelled, shown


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
    # The user's labels, where x is an array. They need not be names.
    keys: Sequence[Any] = ()

    @functools.cached_property
    def _labels(self) -> dict[str, list[str]]:
        return {name: _distinct_labels(choices)
                for name, choices in self.choices.items()}

    def labels(self, name: str) -> list[str]:
        """What reports and journals call its categories."""
        return self._labels.get(name, [])

    def value(self, name: str, number: Any) -> Any:
        """From the core's number, or a category's label."""
        if name in self.choices:
            return self.choices[name][
                self.labels(name).index(number) if isinstance(number, str)
                else int(number)]
        return int(number) if name in self.whole else float(number)

    def point(self, x: Any) -> Any:
        """A new one, which the user's function may change."""
        if self.candidates is not None:
            return self.candidates[int(x[0])]
        if self.by_name:
            return {name: self.value(name, number)
                    for name, number in zip(self.names, x)}
        numbers = np.array(x, np.float64)
        return as_point(numbers, self.keys) if self.keys else numbers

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
        rows = rows.copy()
        if not self.by_name:
            return rows
        return {name: self.column(name, numbers)
                for name, numbers in zip(self.names, rows.T)}

    @functools.cached_property
    def places(self) -> dict[str, int]:
        """Of those that the user knows by name."""
        return {name: place for place, name in enumerate(self.names)
                if place > 0 or self.candidates is None}

    def check_output(self, name: str, x: Array, output: float) -> None:
        """An output may have a variable's name only to repeat its value."""
        given = self.value(name, x[self.places[name]])
        if math.isnan(output) or (
                isinstance(given, (int, float, np.number))
                and math.isclose(float(given), output, rel_tol=1e-6)):
            return
        owner = "variable" if self.candidates is None else "candidate's field"
        raise ValueError(
            f"the objective returned {name}={output:g}, but {name} is also a "
            f"{owner}, which was {given!r}. Give the output another name")

    def in_order(self, what: str, point: Any) -> Any:
        """Its values in the variables' order, if it has labels."""
        values = _labelled_point(what, point)
        if values is None:
            return point
        keys = self.keys or self.names
        check_names(what, values, keys)
        for key in keys:
            if key not in values:
                raise ValueError(f"{what} has no value for {key}")
        return [values[key] for key in keys]

    def numbers(self, what: str, point: Any) -> Array:
        """The core's point for the user's."""
        point = self.in_order(what, point)
        if self.choices and len(point) == len(self.names):
            point = [self._index(what, name, value) if name in self.choices
                     else value for name, value in zip(self.names, point)]
        for name, value in zip(self.names, point if self.by_name else ()):
            if isinstance(value, str):
                raise ValueError(f"{what} has {value!r} for {name}, which is "
                                 "not a number; list its categories in choices")
        return vector(what, point)

    def find(self, name: str, value: Any) -> int | None:
        """Its place among the variable's categories."""
        choices = self.choices[name]
        for place, choice in enumerate(choices):
            if choice is value:
                return place
        if label(value) in self.labels(name):
            return self.labels(name).index(label(value))
        return (choices.index(value) if np.isscalar(value) and value in choices
                else None)

    def _index(self, what: str, name: str, value: Any) -> int:
        place = self.find(name, value)
        if place is None:
            raise ValueError(f"{what} has {value!r} for {name}, whose choices "
                             f"are {shown(self.choices[name])}")
        return place

    def limits(self, bounds: Any) -> tuple[Array, Array]:
        bounds = by_variable(bounds)
        numbers = [name for name in self.names if name not in self.choices]
        if (self.choices and isinstance(bounds, Sequence)
                and len(bounds) == len(numbers)):
            bounds = dict(zip(numbers, bounds))
        if isinstance(bounds, Mapping):
            check_names("bounds", bounds, self.keys or self.names)
            for name in bounds.keys() & self.choices.keys():
                raise ValueError(f"{name} has both bounds and choices")
            bounds = [bounds.get(key) for key in self.keys or self.names]
        if (self.by_name or self.keys) and isinstance(bounds, (list, tuple)):
            bounds = [(None, None) if pair is None else pair for pair in bounds]
        return limits(bounds, len(self.names))


def label(choice: Any) -> str:
    """It must be the same in another process, as a function's repr is not."""
    return str(getattr(choice, "__name__", choice))


def _distinct_labels(choices: Sequence[Any]) -> list[str]:
    """Two lambdas have one name, and an object's address changes each run."""
    labels = []
    firsts: dict[str, Any] = {}
    for number, choice in enumerate(choices, 1):
        text = label(choice)
        if not np.isscalar(choice):
            text = re.sub(r" at 0x[0-9a-f]+", "", text)
            if firsts.setdefault(text, choice) is not choice:
                text += f" {number}"
        labels.append(text)
    return labels


def check_names(what: str, given: Any, names: Sequence[Any]) -> None:
    known = set(names)
    for name in given:
        if name not in known:
            raise ValueError(f"{what} names {name!r}, which is not a variable; "
                             f"they are {shown(names)}")


def _labelled_point(what: str, point: Any) -> Mapping[Any, Any] | None:
    if hasattr(point, "columns") and hasattr(point, "iloc"):
        point = point.squeeze(axis=0 if len(point) == 1 else 1)
    return labelled(what, point)


def _choices(given: Any) -> dict[str, list[Any]]:
    if given is None:
        return {}
    lists = labelled("choices", given)
    if lists is None:
        raise TypeError("choices must be a dict, such as dict(rule=['fifo', "
                        f"'lifo']), not {reprlib.repr(given)}")
    choices = {}
    for name, each in lists.items():
        choices[name] = listed(
            f"choices for {name}",
            words(each) if isinstance(each, str) else each, _core.MOST_CHOICES)
        if isinstance(each, (set, frozenset)):
            choices[name].sort(key=label)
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
                   given_choices: Any, numbered: bool = False) -> Variables:
    """`what` is the user's word for `x0`.

    If they are `numbered`, an array's labels leave them named x1, x2, ....
    """
    check_count(f"variables in {what}", x0, _core.MOST_VARIABLES)
    check_count("variables in bounds", bounds, _core.MOST_VARIABLES)
    choices = _choices(given_choices)
    by_name = bool(choices) or any(isinstance(each, Mapping)
                                   for each in (x0, bounds))
    start = _labelled_point(what, x0)
    bounds = by_variable(bounds)
    bounded = bounds if isinstance(bounds, Mapping) else {}
    found = words(names)
    keys = [] if by_name else list(start or bounded)
    if found:
        keys = found if keys else []
    elif isinstance(x0, Mapping):
        found = list({**x0, **choices})
    elif by_name:
        found = list({**bounded, **choices, **(start or {})})
        if choices and ((x0 is not None and start is None) or not isinstance(
                bounds, (Mapping, type(None)))):
            raise TypeError(f"with choices, give {what} and bounds as dicts, "
                            "or name the variables in names")
    elif keys and all(map(is_word, keys)) and not numbered:
        found = keys
    else:
        found = [f"x{i + 1}"
                 for i in range(len(keys) or _count(x0, bounds, what))]
    if not are_names(found):
        raise TypeError("the variables' names must be strings, not "
                        + shown(found))
    check_count("variables", found, _core.MOST_VARIABLES)
    check_names("choices", choices, found)
    return Variables(found, by_name, choices, keys=keys)
