"""The stratifiers, maps and Cor-CFD, for use without a solver.

A stratifier spreads uniform numbers evenly, and a map turns them into a
simulation's random inputs:

    grid = Stratifier("stratified", dimension=1)
    demand = independent("lognormal(4,0.5)").apply(grid.points(256))
    print(grid.summarize(np.minimum(demand[:, 0], 60)))
"""

import dataclasses
import types
from typing import Any, Callable, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stratopt import _core
from stratopt._arguments import Array, matrix, vector, whole
from stratopt._bounds import limits

__all__ = ["Estimate", "Gradient", "InputMap", "Stratifier", "copula",
           "cor_cfd", "independent", "multivariate_normal", "pca_map"]

_MOST_POINTS = 2**31


class Estimate(NamedTuple):
    """A mean, with the degrees of freedom for a Student t interval."""

    mean: float
    standard_error: float
    degrees_of_freedom: float


class Stratifier:
    """A random sequence of points that covers the unit cube evenly.

    Args:
        kind: "stratified" for a nested grid, "lhs" for a Latin hypercube,
            "sobol" for scrambled Sobol' points, or "iid".
        dimension: The number of uniforms in a point.
        seed: The points depend on this alone.
    """

    def __init__(self, kind: str, dimension: int, seed: int = 0) -> None:
        self._points = _core.Stratifier(
            kind, whole("dimension", dimension, 1, 10**6), whole("seed", seed))

    def size_at_least(self, size: int) -> int:
        """The next number of points that fills the strata."""
        return self._points.size_at_least(whole("size", size, 0, _MOST_POINTS))

    def points(self, count: int, first: int = 0) -> Array:
        """A row for each. A sample grows by asking for those after its own."""
        first = whole("first", first, 0, _MOST_POINTS)
        return self._points.points(
            first, whole("count", count, 1, _MOST_POINTS - first))

    def summarize(self, values: ArrayLike) -> Estimate:
        """A function's mean, from its values at the first points.

        At a size that does not fill the strata, the error is overstated.
        """
        return Estimate(*self._points.summarize(vector("values", values)))


@dataclasses.dataclass(frozen=True)
class InputMap:
    """Turns uniforms into random inputs. The functions below make one."""

    _map: _core.InputMap

    @property
    def uniform_count(self) -> int:
        """The dimension of a stratifier for it."""
        return self._map.uniform_count()

    @property
    def input_count(self) -> int:
        """The number of inputs that a point becomes."""
        return self._map.input_count()

    def apply(self, uniforms: ArrayLike) -> Array:
        """A row of inputs for each row of uniforms."""
        rows = matrix("uniforms", uniforms, self.uniform_count)
        if not ((rows >= 0) & (rows <= 1)).all():
            raise ValueError("uniforms must be from 0 to 1")
        return self._map.transform(rows, True)

    def invert(self, inputs: ArrayLike) -> Array:
        """The uniforms that `apply` turns into these inputs."""
        return self._map.transform(matrix("inputs", inputs, self.input_count),
                                   False)


def _checked(name: str, law: Any) -> Any:
    # SciPy's newer classes, such as Normal.
    if hasattr(law, "icdf"):
        law = types.SimpleNamespace(ppf=law.icdf, cdf=law.cdf)
    if not hasattr(law, "ppf") or getattr(law, "shapes", None):
        raise TypeError(f"{name} must be a scipy.stats distribution with its "
                        f"parameters, or text like 'normal(0,1)', not {law!r}")
    median = law.ppf(0.5)
    if np.ndim(median) > 0 or not np.isfinite(median):
        raise ValueError(f"{name} must be a distribution of one number, but "
                         f"its median is {median}")
    return law


def _laws(distributions: Any) -> list[Any]:
    laws = (list(distributions) if isinstance(distributions, (list, tuple))
            else [distributions])
    if not laws:
        raise ValueError("there are no distributions")
    return [law if isinstance(law, str) else _checked(f"input {number}", law)
            for number, law in enumerate(laws, 1)]


def independent(distributions: Any) -> InputMap:
    """From frozen `scipy.stats` distributions, or text like "normal(0,1)*3"."""
    return InputMap(_core.independent(_laws(distributions)))


def copula(correlation: ArrayLike, distributions: Any,
           df: float | None = None) -> InputMap:
    """The same, tied by a Gaussian copula, or by a t copula with `df`."""
    return InputMap(_core.copula(matrix("correlation", correlation).tolist(),
                                 _laws(distributions), df))


def multivariate_normal(mean: ArrayLike, covariance: ArrayLike) -> InputMap:
    """Normal inputs. The covariance may be singular."""
    return InputMap(_core.multivariate_normal(
        vector("mean", mean).tolist(),
        matrix("covariance", covariance).tolist()))


def pca_map(rows: Any, components: int = 1) -> InputMap:
    """Draws rows of a data frame or an array, each as likely as any other.

    Near uniforms give rows that are alike in their first principal components.
    """
    if np.ndim(rows) == 1:
        rows = np.reshape(np.asarray(rows), (-1, 1))
    for name, kind in getattr(rows, "dtypes", {}).items():
        if kind.kind not in "biuf":
            raise ValueError(f"column {name!r} holds {kind}, not numbers; "
                             "leave it out")
    values = matrix("the data", rows)
    return InputMap(_core.pca_map(values, values.shape[1],
                                  whole("components", components, 1)))


class Gradient(NamedTuple):
    """For each variable: the slope, its error but for bias, and the step."""

    value: Array
    standard_error: Array
    step: Array


def cor_cfd(fun: Callable[[Array], float], x: ArrayLike, pairs: int = 100,
            scale: ArrayLike = 1.0, bounds: Any = None) -> Gradient:
    """A noisy function's gradient, by correlation-induced finite differences.

    Args:
        fun: It must draw fresh noise in each call.
        x: The point.
        pairs: Pairs of calls for each variable.
        scale: A distance over which `fun` bends, for all variables or each.
        bounds: As for `minimize`. No call falls outside them.
    """
    point = vector("x", x)
    lower, upper = limits(bounds, len(point))
    scales = np.broadcast_to(vector("scale", scale), len(point))

    def along(axis: int) -> tuple[float, float, float]:
        def value(coordinate: float) -> float:
            moved = point.copy()
            moved[axis] = coordinate
            return float(fun(moved))
        return _core.cor_cfd(value, point[axis], whole("pairs", pairs, 10),
                             scales[axis], lower[axis], upper[axis])

    slopes, variances, steps = np.transpose(
        [along(axis) for axis in range(len(point))])
    return Gradient(slopes, np.sqrt(variances), steps)
