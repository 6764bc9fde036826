"""What a run returns."""

import dataclasses
import html
import json
import math
import sys
from typing import Any

from stratopt._arguments import Array
from stratopt._history import History
from stratopt._notebook import for_notebook
from stratopt._notices import warn
from stratopt._variables import Variables

STOPPED = "the callback asked to stop"
# These are None where the calls cannot tell. NaN would pass for true.
_OPTIONAL = {"binds", "shadow_price", "relax_by", "step_gain", "objective",
             "range"}


def _with_nan(value: Any) -> Any:
    """JSON has null for NaN, and the largest number for infinity."""
    if isinstance(value, list):
        return [_with_nan(item) for item in value]
    if isinstance(value, dict):
        return Result({key: item if item is None and key in _OPTIONAL
                       else _with_nan(item) for key, item in value.items()})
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
        constraints: The same for each, with its `text` and `verdict`, whether
            it `binds`, and what relaxing it would gain.
        start: The start's `x`, with the same figures.
        effects: By variable, what its `steps` would add to the objective and
            the outputs, and the `range` in which it costs under `little_loss`.
        history: Every call. `pandas.DataFrame(result.history)` makes a frame.
    """

    history: History
    _text = ""
    _html = ""
    _neighbours: tuple[Variables, list[Array]] | None = None

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __missing__(self, name: str) -> Any:
        # It is not a key, so that a result stays small to print or to save.
        if name == "history":
            return vars(self)[name]
        raise KeyError(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        return self._text or super().__repr__()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str | None:
        return for_notebook(self._html) if self._html else None

    def neighbours(self) -> list[Any]:
        """`x`, and then each allowed point that is one step from it.

        They are ready for `select`. A step is one in an integer, to another
        category, or as far as `effects` goes in a continuous variable.
        """
        if self._neighbours is None:
            raise ValueError("only the result of minimize or calibrate has "
                             "neighbours, with up to 500 variables")
        variables, points = self._neighbours
        return [variables.point(x) for x in points]

    def to_html(self) -> str:
        """The report, as one page with its plots."""
        return self._html or f"<pre>{html.escape(repr(self))}</pre>"


def from_core(outcome: dict[str, Any]) -> Result:
    result: Result = _with_nan(json.loads(outcome["json"]))
    result._text = outcome["text"].strip("\n")
    result._html = outcome.get("html", "")
    return result


def from_evaluation(outcome: dict[str, Any], notes: list[str]) -> Result:
    result = from_core(outcome)
    if "estimate" in result:
        result["fun"] = result.estimate
    result.update(nfev=result.oracle_calls,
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


def _completed(result: Result, variables: Variables) -> Variables:
    """Only the core knows a built-in problem's."""
    return (variables if variables.names
            else dataclasses.replace(variables, names=result.names))


def from_search(outcome: dict[str, Any], notes: list[str],
                variables: Variables) -> Result:
    result = from_evaluation(outcome, notes)
    variables = _completed(result, variables)
    result.history = History(variables, outcome["history"])
    if "effects" in result and len(variables.names) <= 500:
        result._neighbours = variables, outcome["neighbours"]
    places = [result, result.get("start", {}), *result.get("other_minima", ())]
    for name, effects in result.get("effects", {}).items():
        for step in effects.steps:
            step["value"] = variables.value(name, step.value)
            places.append(step)
    for place in places:
        if "x" in place:
            place["x"] = variables.point(place["x"])
    if result.termination == "stopped":
        result["message"], result._text = (
            text.replace("the observer asked to stop", STOPPED)
            for text in (result.message, result._text))
    spent = result.termination in ("budget", "time_limit")
    result.update(nit=result.iterations,
                  success=result.termination in ("converged", "target",
                                                 "tolerance")
                  or (spent and result.iterations > 0))
    return result
