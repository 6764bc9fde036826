"""What it costs to state one easy variable as an integer, a limit and so on.

docs/performance.md says how to run it.
"""

import concurrent.futures
import dataclasses
import importlib
import itertools
import statistics
import warnings
from typing import Any, Callable

import numpy as np

from boxes import score

_STRATOPT: Any = importlib.import_module("stratopt")

# The smooth ones with one basin.
FUNCTIONS = (1, 2, 6, 8, 9, 10, 11, 12, 14)
_NAMES = ("v0", "v1", "v2", "v3")
_SWEEPS = 60
_LEVELS = {"low": 0.0, "middle": 0.25, "high": 0.5}


def _bowl(z: float) -> float:
    return ((z - 3) / 4)**2


def _slope(z: float) -> float:
    return (z - 3) / 5


@dataclasses.dataclass(frozen=True)
class Form:
    """A way to state the variable z, and the form that it is set against."""

    cost: Callable[[Any], float]
    twin: str = ""
    keywords: dict[str, Any] = dataclasses.field(default_factory=dict)
    reply: Callable[[float, Any], Any] = lambda y, z: y
    bounds: tuple[int, int] | None = (0, 8)
    start: int | str = 6


FORMS = {
    "real": Form(_bowl),
    "bound": Form(_slope, bounds=(3, 8)),
    "integer": Form(_bowl, "real", {"integer": ["z"]}),
    "category": Form(_LEVELS.__getitem__, "real",
                     {"choices": {"z": list(_LEVELS)}}, bounds=None,
                     start="high"),
    "ratio": Form(_bowl, "real", {"objective": "y / n"},
                  lambda y, z: {"y": 2 * y, "n": 2.0}),
    "output limit": Form(_slope, "bound", {"constraints": "g >= 3"},
                         lambda y, z: {"y": y, "g": z}),
    "formula limit": Form(_slope, "bound", {"constraints": "z*z >= 9"}),
    "equality": Form(_bowl, "real", {"constraints": "g == 3"},
                     lambda y, z: {"y": y, "g": z}),
}


def final_gap(name: str, noise: str, function: int, instance: int) -> float:
    """Only the function's own variables count, unless z is far out."""
    form = FORMS[name]
    box = score.Box(score.Case(function, len(_NAMES), _SWEEPS, noise), instance)
    bounds: dict[str, Any] = dict(zip(_NAMES, box.bounds))
    if form.bounds:
        bounds["z"] = form.bounds

    def simulate(x: dict[str, Any]) -> Any:
        own = box.simulate([x[key] for key in _NAMES])
        return form.reply(own + box.scale * form.cost(x["z"]), x["z"])

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        x = _STRATOPT.minimize(
            simulate, {**dict(zip(_NAMES, box.start)), "z": form.start},
            bounds=bounds, budget=_SWEEPS * (len(_NAMES) + 1), seed=box.seed,
            **form.keywords).x
    return (box.score([x[key] for key in _NAMES])
            + box.scale * float(abs(form.cost(x["z"])) > 0.1))


def main() -> None:
    runs = itertools.product(FORMS, score.NOISES, FUNCTIONS, (1, 2, 3))
    with concurrent.futures.ProcessPoolExecutor() as pool:
        found = np.reshape(list(pool.map(final_gap, *zip(*runs))),
                           (len(FORMS), len(score.NOISES), len(FUNCTIONS), -1))
    gaps = dict(zip(FORMS, np.median(found, axis=-1)))
    print("| stated as |", *(f"{name} |" for name in (*score.NOISES, "all")))
    print("| --- " * (2 + len(score.NOISES)) + "|")
    for name, form in FORMS.items():
        if form.twin:
            ratios = np.clip(gaps[name] / gaps[form.twin], 1e-3, 1e3)
            print(f"| {name} |", *(f"{statistics.geometric_mean(row):.2f} |"
                                   for row in (*ratios, ratios.ravel())))
    for name in ("real", "bound"):
        mean = statistics.geometric_mean(gaps[name].ravel())
        print(f"The mean gap of the form {name} is {mean:.3g}.")


if __name__ == "__main__":
    main()
