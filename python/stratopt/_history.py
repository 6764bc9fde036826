"""Every call of a run."""

import collections
import importlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from stratopt._arguments import Array
from stratopt._variables import Variables

# How many were dropped; the seeds, points and outputs; the outputs' names.
Calls = tuple[int, Array, Array, Array, list[str]]


class History(Sequence[Any]):
    """A dict for each call, with its number, seed, variables and outputs.

    `pandas.DataFrame(history)` makes a frame, and `history["wait"]` gives a
    column. A failed call's outputs are NaN.
    """

    def __init__(self, variables: Variables, calls: Calls) -> None:
        dropped, seeds, points, values, outputs = calls
        count = len(seeds)
        points = points.reshape(count, len(variables.names))
        self.outputs = outputs
        self.variables = variables
        self.calls = calls
        own = {name: variables.column(name, numbers)
               for name, numbers in zip(variables.names, points.T)}
        own.update(zip(outputs, values.reshape(count, len(outputs)).T))
        self._count = count
        self.columns: dict[str, Any] = {}
        for name, numbers in (("call", np.arange(dropped, dropped + count)),
                              ("seed", seeds.astype(np.int64))):
            while name in own:
                name += "_"
            self.columns[name] = numbers
        self.columns.update(own)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            if key not in self.columns:
                raise KeyError(f"there is no column {key!r} in {self!r}")
            return self.columns[key]
        if isinstance(key, slice):
            return [self[call] for call in range(self._count)[key]]
        return {name: column.item(key)
                for name, column in self.columns.items()}

    def __repr__(self) -> str:
        return f"<{self._count} calls: {', '.join(list(self.columns)[:12])}>"

    def to_frame(self) -> Any:
        """The same as `pandas.DataFrame(history)`, but faster."""
        return importlib.import_module("pandas").DataFrame(self.columns)


def merged(calls: Calls, log: Calls) -> Calls:
    """With those of the log's calls that they lack."""
    dropped, seeds, points, values, outputs = calls
    log_dropped, log_seeds, log_points, log_values, _ = log
    if not len(log_seeds):
        return calls
    if log_dropped or not len(seeds):
        return log
    known = collections.Counter(
        zip(seeds, map(bytes, points.reshape(len(seeds), -1))))
    log_points = log_points.reshape(len(log_seeds), -1)
    new = np.zeros(len(log_seeds), bool)
    for call, key in enumerate(zip(log_seeds, map(bytes, log_points))):
        known[key] -= 1
        new[call] = known[key] < 0
    return (dropped, np.append(seeds, log_seeds[new]),
            np.append(points, log_points[new]),
            np.append(values, log_values.reshape(len(new), -1)[new]), outputs)
