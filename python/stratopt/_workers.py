"""Makes calls in other processes, or on other machines.

Each of the core's threads makes one call and waits for it. So a slow call holds
up no other, and a journal records each as it ends.
"""

import contextlib
import functools
import math
import os
import time
from collections.abc import Iterator, Mapping
from typing import Any, Callable

from stratopt import _core
from stratopt._arguments import whole
from stratopt._copies import Repeats
from stratopt._executors import Remote
from stratopt._host import Host, Reported
from stratopt._objective import Objective
from stratopt._outputs import Named, stacked
from stratopt._pool import ABANDONED, Pool, Raised
from stratopt._problem import Spec

# An executor does not say how many workers it has.
_CALLS_IN_FLIGHT = 64
# After an exception, the calls under way get this long, and this many times the
# longest call so far. One that takes longer may never end.
_GRACE_SECONDS = 2
_GRACE_CALLS = 3


def _count(workers: Any, timeout: float | None) -> int:
    if timeout is not None and not timeout > 0:
        raise ValueError(f"timeout must be above 0, not {timeout!r}")
    if workers == -1:
        # macOS has no affinity.
        return min(_core.MOST_THREADS, len(os.sched_getaffinity(0)) if hasattr(
            os, "sched_getaffinity") else os.cpu_count() or 1)
    return whole("workers, if not an executor, a map or -1,", workers, 1,
                 _core.MOST_THREADS)


class _Answers:
    """Takes the workers' answers, and says how long to wait for them."""

    def __init__(self, session: _core.Session, needs_all: Callable[[], Any]
                 ) -> None:
        self._session = session
        self._needs_all = needs_all
        self._longest = 0.0
        self._cancelled_at = math.inf
        self.repeats = Repeats()

    def abandons(self) -> bool:
        if self._session.abandons():
            return True
        if not self._session.cancelled() or self._needs_all():
            return False
        self._cancelled_at = min(self._cancelled_at, time.monotonic())
        return (time.monotonic() - self._cancelled_at
                > _GRACE_SECONDS + _GRACE_CALLS * self._longest)

    def one(self, objective: Objective, call: Callable[..., Any], *args: Any
            ) -> Any:
        begun = time.monotonic()
        try:
            return self._opened(objective, call(*args))
        finally:
            if not self._session.cancelled():
                self._longest = max(self._longest, time.monotonic() - begun)

    def many(self, objective: Objective, call: Callable[..., Any], *args: Any
             ) -> Any:
        answers = [self._opened(objective, answer) for answer in call(*args)]
        named = any(isinstance(answer, Named) for answer in answers)
        return answers if named else stacked(answers)

    def _opened(self, objective: Objective, answer: Any) -> Any:
        if isinstance(answer, Raised):
            self._session.run(answer.throw)
            return ABANDONED
        if isinstance(answer, Reported):
            if answer.uses_rng:
                objective.note_draw()
            if answer.draws:
                self._session.run(
                    functools.partial(self.repeats.add, answer.draws))
            return answer.answer
        return answer


@contextlib.contextmanager
def spread(specs: list[Spec], workers: Any, timeout: float | None,
           run: Mapping[str, Any], session: _core.Session, notes: list[str],
           has_use: Callable[[], Any] = bool) -> Iterator[Any]:
    """Sends each spec's calls to `workers`. Gives the core's thread count.

    `has_use` says whether all the calls that an exception leaves are needed.
    """
    if hasattr(workers, "get_executor"):
        workers = workers.get_executor()
    workers = 1 if workers is map else workers
    mapped = callable(workers) and not hasattr(workers, "submit")
    theirs = mapped or hasattr(workers, "submit")
    if theirs and timeout is not None:
        raise ValueError("timeout needs workers to be a number, since an "
                         "executor's calls cannot be stopped")
    count = (_count(workers, timeout) if not theirs else 1 if mapped
             else max(_CALLS_IN_FLIGHT, whole("batch", run.get("batch") or 1)))
    own = [spec for spec in specs if not isinstance(spec["call"], str)]
    elsewhere = theirs or count > 1 or timeout is not None
    if elsewhere and any(spec["vectorized"] for spec in own):
        raise ValueError("a vectorized objective spreads its own batch, so it "
                         "takes no workers and no timeout")
    if (theirs or timeout is not None) and len(own) < len(specs):
        raise ValueError("a built-in problem runs in this process, so workers "
                         "must be a number, and it takes no timeout")
    threads = count if run.get("threads") is None else run["threads"]
    if not elsewhere and threads != 1:
        own = [spec for spec in own if not spec["vectorized"]]
    if not own or (not elsewhere and threads == 1):
        yield threads
        return

    objectives = [spec["call"] for spec in own]
    answers = _Answers(session, lambda: run.get("journal") or has_use())
    with contextlib.ExitStack() as stack:
        call: Callable[..., Any]
        if theirs:
            remote = Remote(objectives, workers, session, answers.abandons)
            stack.callback(remote.close)
            host = remote.host
            call = remote.call
            if mapped:
                call = remote.call_batch
        else:
            host = Host(objectives, os.getpid(), is_forked_for_it=True)
            call = host.call
        if elsewhere and not theirs:
            pool = Pool(call, count, timeout, session, answers.abandons)
            stack.callback(pool.close)
            call = pool.call
        for index, spec in enumerate(own):
            spec["vectorized"] = mapped
            spec["call"] = functools.partial(
                answers.many if mapped else answers.one, objectives[index],
                call, index)
        yield threads
    answers.repeats.check(ended=True)
    if host.turns.reason and host.turns.is_used:
        notes.append(
            f"the objective {host.turns.reason}, so its calls on threads took "
            "turns. To run them side by side, give workers as a number")
