"""Checks that several functions' arguments share."""

import itertools
import math
import numbers
import reprlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stratopt import _core

Array = NDArray[np.float64]

_MOST_NAMES = max(_core.MOST_VARIABLES, _core.MOST_OUTPUTS, _core.MOST_CHOICES)


def whole(name: str, value: Any, least: int = 0, most: int = 2**62) -> int:
    """`value` as an int. It may be written as 1e4."""
    if not (isinstance(value, numbers.Real)
            and least <= float(value) <= most and float(value) % 1 == 0):
        raise ValueError(f"{name} must be a whole number from {least} to "
                         f"{'2**62' if most == 2**62 else most}, not {value!r}")
    return math.floor(value)


def switch(name: str, value: Any) -> bool:
    if value not in (True, False):
        raise ValueError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def is_missing(value: Any) -> bool:
    """Whether it is None, masked, or the NA or NaT of pandas or NumPy."""
    return (value is None or value is np.ma.masked
            or type(value).__name__ in ("NAType", "NaTType")
            or (isinstance(value, (np.datetime64, np.timedelta64))
                and bool(np.isnat(value))))


def _floats(values: Any) -> Array:
    if isinstance(values, (list, tuple)) and not all(
            isinstance(value, (float, int)) for value in values):
        values = [_floats(value) for value in values]
    array = np.asarray(values)
    if array.dtype.kind == "c":
        raise TypeError("they are complex")
    missing = values.mask if isinstance(values, np.ma.MaskedArray) else False
    if array.dtype.kind in "OmM":
        missing = missing | np.reshape(
            np.array([is_missing(value) for value in array.flat], bool),
            array.shape)
    if missing is False:
        return array.astype(np.float64, copy=False)
    floats = np.full(array.shape, np.nan)
    kept = np.broadcast_to(np.logical_not(missing), array.shape)
    floats[kept] = array[kept].astype(np.float64)
    return floats


def reals(name: str, values: Any) -> Array:
    """NaN stands for a missing value."""
    try:
        return _floats(values)
    except (TypeError, ValueError, RecursionError) as error:
        raise TypeError(f"{name} must be real numbers: {error}") from None


def vector(name: str, values: ArrayLike) -> Array:
    array = np.atleast_1d(reals(name, values))
    if array.ndim != 1:
        raise ValueError(f"{name} must have one axis, not shape {array.shape}")
    return array


def matrix(name: str, values: ArrayLike, width: int | None = None) -> Array:
    array = reals(name, values)
    if array.ndim != 2 or width not in (None, array.shape[1]):
        raise ValueError(f"{name} must have shape (n, {width or 'm'}), not "
                         f"{array.shape}")
    return array


def check_count(what: str, values: Any, most: int) -> None:
    """Before they are read, since a range may stand for billions."""
    try:
        count = len(values)
    except TypeError:
        return
    except OverflowError:
        count = math.ceil((values.stop - values.start) / values.step)
    if count > most:
        raise ValueError(f"there are {count} {what}; the limit is {most}")


def listed(what: str, values: Any, most: int) -> list[Any]:
    """An iterator may have no end."""
    check_count(what, values, most)
    found = list(itertools.islice(values, most + 1))
    if len(found) > most:
        raise ValueError(f"there are over {most} {what}; the limit is {most}")
    return found


def words(value: Any) -> list[str]:
    """From a list of names, which stay whole, or one string with commas."""
    if isinstance(value, (str, numbers.Integral)):
        value = [word.strip() for word in str(value).split(",")]
    found = [] if value is None else [
        str(word) for word in listed("names", value, _MOST_NAMES)]
    if len(found) > 1 and not all(found):
        raise ValueError(f"{reprlib.repr(found)} has an empty item")
    return list(filter(None, found))
