"""The calls of a warm start that are at a selection's candidates.

The core knows a candidate only by its place in the list, so they are matched
here, by their values.
"""

import dataclasses
import numbers
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from stratopt import _core
from stratopt._history import History
from stratopt._journal_name import journal_names
from stratopt._labels import labelled
from stratopt._notices import Notices
from stratopt._problem import Problem, Spec, specify
from stratopt._request import search_spec
from stratopt._result import Result
from stratopt._stored_run import peek

INDEX = "candidate"


def _parts(candidate: Any) -> Mapping[Any, Any] | None:
    """Its values by name or by place, if it has several."""
    if isinstance(candidate, (list, tuple, np.ndarray)):
        return labelled("a candidate", candidate) or dict(enumerate(candidate))
    return labelled("a candidate", candidate)


def _key(candidate: Any) -> Hashable:
    if isinstance(candidate, np.ndarray) and candidate.ndim == 0:
        return _key(candidate.item())
    if (parts := _parts(candidate)) is not None:
        return frozenset((name, _key(each)) for name, each in parts.items())
    return candidate if isinstance(candidate, Hashable) else id(candidate)


def _as_points(candidates: Sequence[Any]) -> list[Any]:
    """As a table would have them: by name, in order, or in one column."""
    rows = [_parts(each) for each in candidates]
    if any(row is None or row.keys() != (rows[0] or {}).keys() for row in rows):
        return [{"x1": each} for each in candidates]
    return [{name if isinstance(name, str) else f"x{place}": value
             for place, (name, value) in enumerate(row.items(), 1)}
            for row in rows if row is not None]


def _read(given: Any, problem: Problem, points: list[Any],
          run: Mapping[str, Any], notices: Notices) -> History:
    """As `minimize` would read it, if those were points of its variables."""
    choices = {
        name: list({_key(each[name]): each[name] for each in points}.values())
        for name in points[0]
        if not all(isinstance(each[name], numbers.Real) for each in points)}
    plain = dataclasses.replace(problem, x0=points[0], names=None,
                                choices=choices or None)
    options = {"warm_start": given, "encoding": run.get("encoding")}
    with search_spec("solve", specify(plain), plain, options, notices) as spec:
        return History(spec["variables"],
                       _core.read_warm_start(spec, _core.Session()))


def _is_of_a_selection(given: Any, recorded: Problem) -> bool:
    """Such a journal has only places, which another list would misread."""
    if INDEX in getattr(given, "columns", ()) and "call" in given.columns:
        raise ValueError(
            "warm_start is the frame of a selection, and has only the "
            "candidates' places in its list. Give that selection's result")
    journal = peek(given)
    if not (journal and journal.command == b"select"
            and journal.variables[:1] == [INDEX]):
        return False
    if journal.objective.decode(errors="replace") not in journal_names(
            recorded, {}, True):
        raise ValueError(
            "warm_start is the journal of a selection with other candidates or "
            "another function, and has only their places in its list. Give that"
            " selection's result instead; running it again replays the journal")
    return True


def calls_at_candidates(recorded: Problem, problem: Problem, spec: Spec,
                        run: Mapping[str, Any], notices: Notices) -> Any:
    """The run's warm start, as columns of the core's own variables."""
    given = run.get("warm_start")
    given = given.history if isinstance(given, Result) else given
    if given is None or (not isinstance(given, History)
                         and _is_of_a_selection(given, recorded)):
        return given
    candidates = spec["variables"].candidates
    points = _as_points(candidates)
    history = given if isinstance(given, History) else _read(
        given, problem, points, run, notices)
    places = {_key(each): place for listed in (points, candidates)
              for place, each in enumerate(listed)}
    _, seeds, called, _, _ = history.calls
    found = [places.get(_key(history.variables.point(x)), -1)
             for x in called.reshape(len(seeds), -1)] if history else []
    kept = np.flatnonzero(np.array(found) >= 0)
    if not kept.size:
        notices(b"no call of the warm start is at a candidate", True)
        return None
    x = np.array(spec["candidates"])[np.array(found)[kept]]
    return {"seed": np.where(seeds < 0, np.nan, seeds)[kept],
            **dict(zip(spec["variables"].names, x.T)),
            **{name: history[name][kept] for name in history.outputs}}
