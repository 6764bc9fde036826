"""Sets what a block prints beside what the manual shows.

A search takes another path after any change to it, so the two need only have
the same form, and estimates that agree within their standard errors.
"""

import math
import re
from collections.abc import Iterator

_NUMBER = r"[-+]?\d+\.?\d*(?:e[-+]\d+)?"
_ESTIMATE = re.compile(
    rf"^estimate: +({_NUMBER}) \(standard error ({_NUMBER})\)", re.M)
# What the calls happened to show decides whether these are printed.
_OPTIONAL = {"effect", "binding", "note", "interval"}
_SIGMAS = 5
# Two searches also end at slightly different points.
_SHARE = 0.05


def _form(text: str) -> list[str]:
    """The lines' labels, a table's headings, and other lines' words."""
    form: list[str] = []
    in_table = False
    for line in text.splitlines():
        if label := re.match(r"([a-z ]+): ", line):
            part = "" if label[1] in _OPTIONAL else label[1]
        elif in_table and line.startswith("|"):
            part = ""
        else:
            part = re.sub(rf"{_NUMBER}|\s", "", line)
        in_table = line.startswith("|")
        if part and part not in form[-1:]:
            form.append(part)
    return form


def differences(shown: str, printed: str) -> Iterator[str]:
    if _form(shown) != _form(printed):
        yield f"the form is {_form(printed)}, not {_form(shown)}"
    for theirs, ours in zip(_ESTIMATE.findall(shown),
                            _ESTIMATE.findall(printed)):
        value, error, other, other_error = map(float, theirs + ours)
        if abs(value - other) > (_SIGMAS * math.hypot(error, other_error)
                                 + _SHARE * abs(value)):
            yield f"the estimate is {other}, not about {value}"
