"""What the package must know of a journal before the core opens it."""

import os
from typing import Any, NamedTuple

from stratopt import _core
from stratopt._arguments import Array


class StoredRun(NamedTuple):
    version: int
    command: bytes
    objective: bytes
    variables: list[str]
    outputs: list[str]
    worked: bool
    # The x, seed and reason of each call before the first that worked.
    failures: list[tuple[Array, int, bytes]]


def peek(path: Any) -> StoredRun | None:
    """None unless it is the path of a journal."""
    if not isinstance(path, (str, bytes, os.PathLike)):
        return None
    found = _core.peek_journal(os.fsencode(path))
    return None if found is None else StoredRun(*found)
