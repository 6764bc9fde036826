"""What an exception carries of the run that it ended."""

import math
import warnings
from typing import Any, Callable

from stratopt._history import History
from stratopt._result import Result

GO_ON = " To go on, give that as warm_start."


def without_result(history: History) -> Result:
    """For a run that ended before it had a point to give."""
    result = Result(x=None, fun=math.nan, nfev=len(history), success=False,
                    termination="cancelled",
                    message="it ended before there was a result")
    result.history = history
    return result


def carry(error: BaseException, make: Callable[[], Result],
          advice: str = "") -> None:
    """Gives it a `result` and a `history`, unless it has such of its own."""
    with warnings.catch_warnings(action="ignore"):
        result = make()
    # Not by setattr, which a frozen dataclass refuses.
    fields: dict[str, Any] = vars(error)
    is_ours = isinstance(fields.get("result"), Result)
    for name, value in (("result", result), ("history", result.history)):
        if is_ours or not hasattr(error, name):
            fields[name] = value
    if len(result.history) > 0 and not is_ours:
        fields.setdefault("__notes__", []).append(
            "stratopt: this exception's `result` is the result so far, and its "
            f"`history` has the calls that ended.{advice}")


def carried(error: BaseException) -> Result | None:
    result = vars(error).get("result")
    return result if isinstance(result, Result) else None
