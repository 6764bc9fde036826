"""Earlier calls, in the forms that `warm_start` takes."""

import contextlib
import csv
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from stratopt._arguments import Array, is_missing, matrix, reals
from stratopt._history import History
from stratopt._labels import (Labels, are_names, as_columns, is_numbering,
                              parts, shown)
from stratopt._outputs import Outputs
from stratopt._result import Result
from stratopt._stored_run import peek
from stratopt._variables import Variables

_POINTS = "warm_start's points"
_VALUES = "warm_start's values"


def _is_pair(given: Any) -> bool:
    return isinstance(given, tuple) and len(given) == 2


def _table(given: Any) -> tuple[Labels, Sequence[Any]] | None:
    """Its headings and columns, if it has columns or labelled rows."""
    found = parts(given.columns if isinstance(given, History)
                  else as_columns(given))
    return found if found and all(
        hasattr(column, "__len__") for column in found[1]) else None


def outputs_in(given: Any) -> list[str]:
    """The outputs' names, where it is clear which they are."""
    given = given.history if isinstance(given, Result) else given
    if isinstance(given, History):
        return given.outputs if given else []
    if _is_pair(given):
        names, _ = _table(given[1]) or ([], [])
        return list(names) if len(names) > 1 and are_names(names) else []
    journal = peek(given)
    return journal.outputs if journal and journal.worked else []


def _cells(name: Any, column: Any, variables: Variables) -> Iterator[str]:
    if hasattr(column, "to_numpy"):
        column = column.to_numpy()
    for value in column:
        place = (variables.find(name, value) if name in variables.choices
                 else None)
        if place is not None:
            yield variables.labels(name)[place]
        elif is_missing(value) or (
                isinstance(value, (float, np.floating)) and np.isnan(value)):
            yield ""
        else:
            yield str(value)


def _write(path: str, names: Labels, columns: Sequence[Any],
           variables: Variables) -> None:
    if len(set(map(len, columns))) > 1:
        raise ValueError("warm_start's columns have different lengths")
    renamed = dict(zip(variables.keys, variables.names))
    names = [renamed.get(name, name) for name in names]
    # The byte-order mark keeps `encoding` from applying to it.
    with open(path, "w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([names, *zip(*(
            _cells(name, column, variables)
            for name, column in zip(names, columns)))])


def _rows_matched(points: Any, values: Any) -> Any:
    """The values in the order of the points, if both label their rows."""
    if not (hasattr(points, "iloc") and hasattr(values, "iloc")
            and len(points) == len(values)) or points.index.equals(
                values.index):
        return values
    if values.index.is_unique and set(points.index) == set(values.index):
        return values.loc[points.index]
    if is_numbering(points.index) or is_numbering(values.index):
        if not set(points.index) & set(values.index):
            return values
    raise ValueError(f"{_POINTS} have the rows {shown(points.index)}, but its "
                     f"values have {shown(values.index)}")


def _arrays(points: Any, values: Any, outputs: Outputs) -> tuple[Array, Array]:
    variables = outputs.variables
    values = _rows_matched(points, values)
    if (table := _table(points)) and not is_numbering(table[0]):
        points = [dict(zip(table[0], row)) for row in zip(*table[1])]
    elif table:
        points = list(zip(*table[1]))
    x = matrix(_POINTS, [variables.numbers(_POINTS, each) for each in points])
    table = _table(values)
    if table and outputs.names and are_names(table[0]):
        values = dict(zip(*table))
    elif not (outputs.axes and table):
        values = np.transpose(reals(_VALUES, table[1])) if table else reals(
            _VALUES, values)
    count = len(next(iter(values.values())) if isinstance(values, Mapping)
                else np.atleast_1d(values))
    if count != len(x):
        raise ValueError(f"warm_start has {len(x)} points but {count} values")
    return x, outputs.read(values, count)


@contextlib.contextmanager
def read_warm_start(given: Any, outputs: Outputs) -> Iterator[tuple[Any, Any]]:
    """A file, or else arrays of points and outputs."""
    given = given.history if isinstance(given, Result) else given
    if given is None or (isinstance(given, History) and not given):
        yield None, None
    elif isinstance(given, (str, os.PathLike)):
        if not given:
            raise ValueError("warm_start names no file")
        yield given, None
    elif _is_pair(given):
        yield None, _arrays(given[0], given[1], outputs)
    elif table := _table(given):
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "frame.csv")
            _write(path, *table, outputs.variables)
            yield path, None
    else:
        raise TypeError("warm_start must be a file, a history, a data frame, "
                        "or a tuple of points and values")
