"""A calibration's observations, from an array, labelled data or a CSV file."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from stratopt import _core
from stratopt._arguments import Array, check_count, words
from stratopt._labels import (Labels, are_names, arranged, as_point, axes_of,
                              is_numbering)
from stratopt._options import encoding_name


@dataclasses.dataclass(frozen=True)
class Observed:
    """`values` keeps the shape in which a call may answer."""

    values: Array
    sigma: Array
    # The labels along each axis, if there are any.
    axes: Sequence[Labels] = ()
    # What was read from a file, for the user to check.
    summary: str = ""


def _sigmas(sigma: Any, shape: tuple[int, ...], axes: Sequence[Labels]
            ) -> Array:
    if sigma is None:
        return np.empty(0)
    check_count("values in sigma", sigma, _core.MOST_OUTPUTS)
    if isinstance(sigma, Mapping) and all(map(is_numbering, axes)):
        raise ValueError(f"sigma has {list(sigma)}, but observed has no names")
    errors = arranged("sigma", sigma, axes, exact=True)
    if errors.ndim == 1 and errors.size == np.prod(shape):
        return errors
    try:
        return np.broadcast_to(errors, shape).ravel()
    except ValueError:
        raise ValueError(f"sigma has shape {errors.shape}, but observed has "
                         f"shape {shape}") from None


def read_observed(observed: Any, sigma: Any, columns: Any = None,
                  outputs: Sequence[str] = (), encoding: str | None = None
                  ) -> Observed:
    """`outputs` label observations that have no labels of their own."""
    summary = b""
    if isinstance(observed, (str, os.PathLike)):
        by_name = isinstance(sigma, str)
        observed, found, summary, names = _core.read_observations(
            os.fsencode(observed), ",".join(words(columns)),
            sigma if by_name else "", list(outputs),
            0 if by_name or sigma is None else np.size(sigma),
            encoding_name(encoding) if encoding else "")
        # With `outputs`, the core has matched them already.
        if names and not outputs:
            observed = as_point(observed, names)
        if by_name or sigma is None:
            sigma = found
    elif columns is not None:
        raise ValueError("observed_columns needs observed to be a file")
    check_count("observations", observed, _core.MOST_OUTPUTS)
    axes = axes_of(observed)
    values = np.atleast_1d(arranged("observed", observed, axes, exact=True))
    if not values.size:
        raise ValueError("observed is empty")
    named = (values.shape == (len(outputs),) and all(map(is_numbering, axes))
             and any(map(are_names, axes_of(sigma))))
    return Observed(
        values, _sigmas(sigma, values.shape, [outputs] if named else axes),
        axes, summary.decode(errors="replace"))
