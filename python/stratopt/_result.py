"""What a run returns."""

import html
import json
import math
import sys
from typing import Any

import numpy as np

from stratopt._notices import warn


def _with_nan(value: Any) -> Any:
    """JSON has null for NaN, and the largest number for infinity."""
    if isinstance(value, list):
        return [_with_nan(item) for item in value]
    if isinstance(value, dict):
        return Result({key: _with_nan(item) for key, item in value.items()})
    if isinstance(value, float) and abs(value) == sys.float_info.max:
        return math.copysign(math.inf, value)
    return math.nan if value is None else value


class Result(dict[str, Any]):
    """A dict whose keys are also attributes, like SciPy's `OptimizeResult`.

    It has the keys of the command's JSON. It prints as the command's text, and
    shows its report in a notebook. From `minimize` it has:

    Attributes:
        x: The best point.
        fun: Its objective, from fresh calls. `standard_error` says how precise.
        interval: A [low, high] that holds the truth, with 95% confidence unless
            you asked for another. It allows for few calls and for skew.
        nfev: The calls made, `failed_calls` among them.
        success: False if the run was cut short, took no step, or ended at a
            point that breaks a constraint. It does not promise an optimum.
        message: Why the run ended. `termination` is one word for it.
        improvement: Its `estimate`, `standard_error` and `interval`, over the
            start.
        noise: What the calls showed: "common", "independent", "none" or
            "unknown".
        notes: Reasons to doubt a figure, and what else the run told you.
        more_budget: "likely_to_help", "unlikely_to_help" or "unknown".
        other_minima: The `x` and rough `estimate` of other good minima.
        flat_variables: The names of variables that had no effect at `x`.
        outputs: The `estimate`, `standard_error` and `interval` of each, by
            name.
        constraints: The same for each, with its `text` and `verdict`.
    """

    _text = ""
    _html = ""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        return self._text or super().__repr__()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str | None:
        # In a frame, so that the report's styles leave the notebook alone.
        return (f'<iframe srcdoc="{html.escape(self._html)}" style="width: '
                '100%; height: 45em; border: 0"></iframe>'
                if self._html else None)

    def to_html(self) -> str:
        """The report of `minimize` or `compare`, as one page with its plots."""
        return self._html or f"<pre>{html.escape(repr(self))}</pre>"


def from_core(outcome: dict[str, Any]) -> Result:
    result: Result = _with_nan(json.loads(outcome["json"]))
    result._text = outcome["text"].strip("\n")
    result._html = outcome.get("html", "")
    return result


def from_evaluation(outcome: dict[str, Any], notes: list[str]) -> Result:
    result = from_core(outcome)
    result.update(fun=result.estimate, nfev=result.oracle_calls,
                  first_failure=outcome["first_failure"],
                  replayed_calls=outcome["replayed_calls"],
                  notes=list(dict.fromkeys(notes + result.notes)))
    if outcome["replayed_failures"]:
        warn(f"{outcome['replayed_failures']} failed calls were replayed from "
             "the journal; retry_failed=True makes them again")
    elif result.failed_calls:
        warn(f"{result.failed_calls} of {result.nfev} calls failed and are in "
             f"no estimate. The first: {result.first_failure}")
    return result


def from_solve(outcome: dict[str, Any], notes: list[str]) -> Result:
    result = from_evaluation(outcome, notes)
    for minimum in result.other_minima:
        minimum.update(x=np.array(minimum.x, dtype=np.float64))
    spent = result.termination in ("budget", "time_limit")
    result.update(x=np.array(result.x, dtype=np.float64), nit=result.iterations,
                  success=result.termination in ("converged", "target",
                                                 "tolerance")
                  or (spent and result.iterations > 0))
    return result
