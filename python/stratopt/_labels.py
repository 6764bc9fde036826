"""Reads dicts, pandas objects and whatever else has labels, by those."""

import dataclasses
import reprlib
import types
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from stratopt._arguments import Array, reals

Labels = Sequence[Any]


class Point(np.ndarray[Any, Any]):
    """An array that also takes labels as indices, as in x["rate"]."""

    labels: Labels = ()

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str) and key in self.labels:
            key = self.labels.index(key)
        return np.asarray(self)[key]

    def __array_wrap__(self, array: Any, *_: Any) -> Any:
        return np.asarray(array)[()]

    def __reduce__(self) -> Any:
        return as_point, (np.asarray(self), self.labels)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def as_point(numbers: Array, labels: Labels) -> Point:
    point = numbers.view(Point)
    point.labels = labels
    return point


def parts(value: Any) -> tuple[Labels, Sequence[Any]] | None:
    """Its labels and its items, which for a table are the columns."""
    if isinstance(value, Mapping):
        return list(value), list(value.values())
    if isinstance(value, Point) and value.labels:
        return value.labels, value.tolist()
    if isinstance(value, (np.ndarray, np.void)):
        names = value.dtype.names
        return (names, [value[name] for name in names]) if names else None
    if isinstance(value, tuple):
        return (value._fields, value) if hasattr(value, "_fields") else None
    if isinstance(value, types.SimpleNamespace):
        return parts(vars(value))
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return parts({field.name: getattr(value, field.name)
                      for field in dataclasses.fields(value)})
    # From xarray.
    if hasattr(value, "dims") and getattr(value, "ndim", 0) in (1, 2):
        return parts(value.to_pandas())
    if hasattr(value, "iloc"):
        return value.keys(), (value.tolist() if value.ndim == 1
                              else [column for _, column in value.items()])
    if hasattr(value, "columns"):
        return value.columns, [value[name] for name in value.columns]
    return None


def is_numbering(labels: Labels) -> bool:
    """Whether they are 0, 1, 2, ..., as pandas labels what has no labels."""
    return all(isinstance(label, (int, np.integer)) and label == place
               for place, label in enumerate(labels))


def are_names(labels: Any) -> bool:
    return all(isinstance(label, str) for label in labels)


def labelled(what: str, value: Any) -> Mapping[Any, Any] | None:
    """Its items by their labels, or None if it has only an order."""
    if isinstance(value, Mapping):
        return value
    found = parts(value)
    if found is None or is_numbering(found[0]):
        return None
    items = dict(zip(*found))
    if len(items) < len(found[0]):
        raise ValueError(f"{what} has a label twice: {shown(found[0])}")
    return items


def as_columns(rows: Any) -> Any:
    """A list of rows that are labelled by name becomes a dict of columns."""
    if not isinstance(rows, list) or not rows or parts(rows[0]) is None:
        return rows
    items = [labelled("a row", row) or {} for row in rows]
    names = dict.fromkeys(name for row in items for name in row)
    if not (all(items) and are_names(names)):
        return rows
    return {name: [row.get(name) for row in items] for name in names}


def shown(labels: Labels) -> str:
    return reprlib.repr(list(labels))


def _key(label: Any) -> str:
    """The same for 2000, 2000.0 and "2000", and for 0.3 and 0.1 * 3."""
    return f"{label:.12g}" if isinstance(label, float) else str(label)


def places(what: str, labels: Labels, wanted: Labels, exact: bool
           ) -> Sequence[int]:
    """Where among `labels` each of the observations' labels is.

    Unless `exact`, there may be others among them.
    """
    theirs, ours = list(labels), list(wanted)
    if theirs == ours or (is_numbering(theirs) and is_numbering(ours)):
        return range(len(theirs))
    found = {_key(label): place for place, label in enumerate(theirs)}
    keys = [_key(label) for label in ours]
    if found.keys().isdisjoint(keys) and any(map(is_numbering, (theirs, ours))):
        return range(len(theirs))
    faults = [f"it lacks {label!r}"
              for label, key in zip(ours, keys) if key not in found]
    if len(found) < len(theirs):
        faults.append("it has a label twice")
    if exact:
        faults += [f"observed lacks {theirs[found[key]]!r}"
                   for key in sorted(found.keys() - keys)]
    if faults:
        raise ValueError(
            f"{what} is labelled {shown(theirs)}, but observed is labelled "
            f"{shown(ours)}: {faults[0]}. Make the labels agree, or give a "
            "plain array to match them in order")
    return [found[key] for key in keys]


def axes_of(value: Any) -> list[Labels]:
    """The labels of its items, after those of its rows if it is a table."""
    found = parts(value)
    if found is None or not len(found[0]):
        return []
    labels, (first, *_) = found
    return [*(axes_of(first) or map(range, np.shape(first))), list(labels)]


def arranged(what: str, value: Any, axes: Sequence[Labels],
             exact: bool = False) -> Array:
    """Its numbers, in the order of the observations' `axes`."""
    found = parts(value)
    if found is None:
        return reals(what, value)
    labels, items = found

    def along(wanted: Labels) -> list[Any]:
        return [items[i] for i in places(what, labels, wanted, exact)]

    if not axes or not len(labels):
        return np.transpose(reals(what, items))
    is_table = hasattr(value, "columns") or all(map(np.ndim, items))
    if is_table and len(axes) > 1:
        columns = items if len(labels) == len(axes[1]) == 1 else along(axes[1])
        return np.transpose(reals(what, [
            arranged(what, column, axes[:1], exact) for column in columns]))
    if is_table and len(labels) == 1 and len(axes[0]) > 1:
        return arranged(what, items[0], axes, exact)
    if len(axes) == 1:
        return np.transpose(reals(what, along(axes[0])))
    # One axis, for a table of observations.
    if is_numbering(labels) and len(labels) != len(axes[0]):
        return reals(what, items)
    if are_names(labels) and set(labels) & set(axes[1]):
        return reals(what, along(axes[1]))
    return reals(what, along(axes[0]))[:, None]
