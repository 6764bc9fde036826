"""A calibration's observations, from an array, a mapping or a CSV file."""

import dataclasses
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from stratopt import _core
from stratopt._arguments import Array, reals, words


@dataclasses.dataclass(frozen=True)
class Observed:
    """`values` keeps the shape in which a call may answer."""

    values: Array
    sigma: Array
    # The outputs' names, if the observations came by name.
    names: list[str] = dataclasses.field(default_factory=list)
    # What was read from a file, for the user to check.
    summary: str = ""


def _sigmas(sigma: Any, shape: tuple[int, ...], names: list[str]) -> Array:
    if sigma is None:
        return np.empty(0)
    if isinstance(sigma, Mapping):
        if set(sigma) != set(names):
            raise ValueError(f"sigma has {list(sigma)}, but observed has "
                             f"{names or 'no names'}")
        sigma = [sigma[name] for name in names]
    errors = reals("sigma", sigma)
    if errors.ndim == 1 and errors.size == np.prod(shape):
        return errors
    try:
        return np.broadcast_to(errors, shape).ravel()
    except ValueError:
        raise ValueError(f"sigma has shape {errors.shape}, but observed has "
                         f"shape {shape}") from None


def read_observed(observed: Any, sigma: Any, columns: Any = None) -> Observed:
    if isinstance(observed, (str, os.PathLike)):
        by_name = isinstance(sigma, str)
        values, found, summary = _core.read_observations(
            os.fsencode(observed), ",".join(words(columns)),
            sigma if by_name else "")
        if by_name or sigma is None:
            sigma = found
        return Observed(values, _sigmas(sigma, values.shape, []),
                        summary=summary.decode(errors="replace"))
    if columns is not None:
        raise ValueError("observed_columns needs observed to be a file")
    names: list[str] = []
    if isinstance(observed, Mapping):
        names, observed = list(observed), list(observed.values())
    if hasattr(observed, "to_numpy"):
        observed = observed.to_numpy(dtype=float, na_value=np.nan)
    values = np.atleast_1d(reals("observed", observed))
    if not values.size:
        raise ValueError("observed is empty")
    if names and values.ndim > 1:
        raise ValueError("each name in observed must have one number; for "
                         "series, give an array, and return one of its shape")
    return Observed(values, _sigmas(sigma, values.shape, names), names)
