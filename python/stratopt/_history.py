"""Every call of a run."""

import importlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from stratopt._arguments import Array
from stratopt._variables import Variables


class History(Sequence[Any]):
    """A dict for each call, with its number, seed, variables and outputs.

    `pandas.DataFrame(history)` makes a frame, and `history["wait"]` gives a
    column. A failed call's outputs are NaN.
    """

    def __init__(self, variables: Variables, dropped: int, seeds: Array,
                 points: Array, values: Array, outputs: list[str]) -> None:
        count = len(seeds)
        points = points.reshape(count, len(variables.names))
        own = {name: variables.column(name, numbers)
               for name, numbers in zip(variables.names, points.T)}
        own.update(zip(outputs, values.reshape(count, len(outputs)).T))
        self._count = count
        self._columns: dict[str, Any] = {}
        for name, numbers in (("call", np.arange(dropped, dropped + count)),
                              ("seed", seeds.astype(np.int64))):
            while name in own:
                name += "_"
            self._columns[name] = numbers
        self._columns.update(own)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            if key not in self._columns:
                raise KeyError(f"there is no column {key!r} in {self!r}")
            return self._columns[key]
        if isinstance(key, slice):
            return [self[call] for call in range(self._count)[key]]
        return {name: column.item(key)
                for name, column in self._columns.items()}

    def __repr__(self) -> str:
        return f"<{self._count} calls: {', '.join(list(self._columns)[:12])}>"

    def to_frame(self) -> Any:
        """The same as `pandas.DataFrame(history)`, but faster."""
        return importlib.import_module("pandas").DataFrame(self._columns)
