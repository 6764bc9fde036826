"""Makes calls in other processes, or on other machines.

Each of the core's threads makes one call and waits for it. So a slow call holds
up no other, and a journal records each as it ends.
"""

import contextlib
import functools
import os
import random
from collections.abc import Iterator, Mapping
from typing import Any, Callable

import numpy as np

from stratopt import _core
from stratopt._arguments import whole
from stratopt._executors import Remote, uses_threads
from stratopt._notices import warn
from stratopt._objective import Objective
from stratopt._pool import Pool
from stratopt._problem import Spec

# An executor does not say how many workers it has.
_CALLS_IN_FLIGHT = 64


def _warn_of_generators(objective: Objective, forked_here: bool) -> None:
    # Each worker seeds these anew, unless it was sent a copy of NumPy's.
    reseeded = [getattr(random.random, "__self__", None)]
    if forked_here or objective.is_seeded:
        reseeded.append(getattr(np.random.random, "__self__", None))
    for generator in objective.reach().generators:
        if not any(generator is each for each in reseeded):
            warn(f"the objective has a {type(generator).__name__} of its own, "
                 "and each worker gets a copy. If its random numbers come from "
                 "that, they repeat and the standard errors are too small. "
                 "Draw them all from a parameter called rng")
            return


def _count(workers: Any, timeout: float | None) -> int:
    if timeout is not None and not timeout > 0:
        raise ValueError(f"timeout must be above 0, not {timeout!r}")
    if workers == -1:
        return os.cpu_count() or 1
    return whole("workers, if not an executor, a map or -1,", workers, 1,
                 _core.MOST_THREADS)


@contextlib.contextmanager
def spread(specs: list[Spec], workers: Any, timeout: float | None,
           run: Mapping[str, Any], session: _core.Session,
           has_use: Callable[[], Any] = bool) -> Iterator[Any]:
    """Sends each spec's calls to `workers`. Gives the core's thread count.

    `has_use` says whether the calls that an exception leaves are still wanted.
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
    if not (elsewhere and own):
        yield threads
        return

    objectives = [spec["call"] for spec in own]
    if not uses_threads(workers) and (theirs or count > 1):
        for objective in objectives:
            _warn_of_generators(objective, not theirs)

    def abandons() -> bool:
        return session.abandons() or (
            session.cancelled() and run.get("journal") is None
            and not has_use())

    place: Remote | Pool = (
        Remote(objectives, workers, session, abandons) if theirs
        else Pool(objectives, count, timeout, session, abandons))
    with contextlib.closing(place):
        for index, spec in enumerate(own):
            spec["vectorized"] = mapped
            call: Any = place.call
            if mapped and isinstance(place, Remote):
                call = place.call_batch
            spec["call"] = functools.partial(call, index)
        yield threads
