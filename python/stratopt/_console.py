"""The progress bar, and Ctrl-C."""

import contextlib
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from types import FrameType

from stratopt import _core
from stratopt._objective import Objective

_WIDTH = 24


class Progress:
    """One line on stderr. Unless it is asked for, a short run draws none."""

    def __init__(self, wanted: bool | None, unit: str) -> None:
        watched = "ipykernel" in sys.modules or (
            sys.stderr is not None and sys.stderr.isatty())
        self._wanted = watched if wanted is None else wanted
        self._due = time.monotonic() + (0 if wanted else 1)
        self._unit = unit
        self._drawn = 0

    def show(self, done: int, total: int, estimate: float | None) -> None:
        if not self._wanted or time.monotonic() < self._due:
            return
        line = f"{done} {self._unit}"
        # There is none if only the time is limited.
        if total:
            bar = "#" * (_WIDTH * done // total)
            line = f"[{bar:-<{_WIDTH}}] {done} of {total} {self._unit}"
        if estimate is not None:
            line += f", estimate {estimate:.6g}"
        self._draw(line)

    def clear(self) -> None:
        if self._drawn:
            self._draw("")

    def _draw(self, line: str) -> None:
        print(f"\r{line:{self._drawn}}", end="" if line else "\r",
              file=sys.stderr, flush=True)
        self._drawn = len(line)


def interrupt_objective(frame: FrameType | None) -> None:
    """Raises KeyboardInterrupt if `frame` is within a call of the objective.

    Anywhere else it would lose the run, or kill an idle worker.
    """
    entries = (Objective.__call__.__code__, Objective.call_batch.__code__)
    if frame and any(each.f_code in entries
                     for each, _ in traceback.walk_stack(frame)):
        raise KeyboardInterrupt


@contextlib.contextmanager
def interruptible(progress: Progress) -> Iterator[_core.Session]:
    """A session that Ctrl-C cancels, unless the user has a handler for it."""
    session = _core.Session()

    def cancel(number: int, frame: FrameType | None) -> None:
        session.cancel()
        interrupt_objective(frame)

    ours = (threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler)
    if ours:
        signal.signal(signal.SIGINT, cancel)
        session.cancel_on_interrupt()
    try:
        yield session
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        progress.clear()
