"""Bounds, in the forms that users write them."""

import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from stratopt._arguments import Array, is_missing, vector
from stratopt._labels import are_names, is_numbering, labelled

_LOW = {"lb", "lo", "low", "lower", "min", "minimum"}
_HIGH = {"ub", "hi", "high", "upper", "max", "maximum"}


def _are_sides(labels: Any) -> bool:
    return {str(label).lower() for label in labels} <= _LOW | _HIGH


def by_variable(bounds: Any) -> Any:
    """A mapping if they are labelled by variable; else as `limits` takes."""
    if hasattr(bounds, "columns") and hasattr(bounds, "iloc"):
        if (_are_sides(bounds.columns) or is_numbering(bounds.columns)
                or (are_names(bounds.index) and not _are_sides(bounds.index))):
            bounds = bounds.T
        return labelled("bounds", bounds) or [
            pair for _, pair in bounds.items()]
    if isinstance(bounds, Mapping) or hasattr(bounds, "iloc"):
        return labelled("bounds", bounds) or (
            bounds if isinstance(bounds, Mapping) else list(bounds))
    if not hasattr(bounds, "lb"):
        return labelled("bounds", bounds) or bounds
    lower, upper = (labelled("bounds", side) for side in (bounds.lb, bounds.ub))
    if lower is None or upper is None:
        return bounds
    return {name: (lower.get(name), upper.get(name))
            for name in {**lower, **upper}}


def _in_order(pair: Any) -> Any:
    sides = labelled("bounds", pair)
    return pair if sides is None else [sides[side] for side in sorted(
        sides, key=lambda side: str(side).lower() in _HIGH)]


def _side(values: list[Any], none: float) -> Array:
    """NaN is left for the core to refuse, as it is more often a mistake."""
    return vector("bounds", [none if is_missing(value) else value
                             for value in values])


def limits(bounds: Any, count: int) -> tuple[Array, Array]:
    """From SciPy's `Bounds`, or a (low, high) for each variable."""
    if bounds is None:
        bounds = [(None, None)] * count
    if hasattr(bounds, "lb") and not hasattr(bounds, "iloc"):
        sides = [vector("bounds", bounds.lb), vector("bounds", bounds.ub)]
        if not {len(side) for side in sides} <= {1, count}:
            raise ValueError(f"bounds has {len(sides[0])} values, but there "
                             f"are {count} variables")
        return np.resize(sides[0], count), np.resize(sides[1], count)
    pairs = [_in_order(pair) for _, pair in zip(range(count + 1), bounds)]
    if len(pairs) != count or any(np.shape(pair) != (2,) for pair in pairs):
        raise ValueError("bounds must have a (low, high) for each of the "
                         f"{count} variables, not {reprlib.repr(pairs)}")
    return (_side([low for low, _ in pairs], -np.inf),
            _side([high for _, high in pairs], np.inf))
