"""Makes calls in other processes, or on other machines.

Each of the core's threads submits one call and waits for it. So a slow call
holds up no other, and a journal records each as it ends.
"""

import concurrent.futures
import contextlib
import math
import multiprocessing
import os
import signal
import uuid
from collections.abc import Iterator
from typing import Any, Callable

import numpy as np

from stratopt import _core
from stratopt._arguments import whole
from stratopt._console import interrupt_objective
from stratopt._problem import Spec

_MOST_THREADS = 1024
# An executor does not say how many workers it has.
_CALLS_IN_FLIGHT = 64

# In a process of our own pool: the objectives, which it was given once.
_resident: list[Callable[..., Any]] = []


def _start_worker(objectives: list[Callable[..., Any]]) -> None:
    _resident[:] = objectives
    # Forked workers would otherwise all draw the same global numbers.
    np.random.seed()
    signal.signal(signal.SIGINT, lambda _, frame: interrupt_objective(frame))


def _call(objective: Callable[..., Any] | int, token: str, *call: Any) -> Any:
    """`token` keeps Dask from answering a repeated call from its cache."""
    return (_resident[objective] if isinstance(objective, int)
            else objective)(*call)


def _remote(executor: Any, objective: Callable[..., Any] | int,
            session: _core.Session) -> Callable[..., Any]:
    def submit(*call: Any) -> Any:
        future = executor.submit(_call, objective, uuid.uuid4().hex, *call)
        while not concurrent.futures.wait([future], timeout=0.1).done:
            if session.cancelled():
                future.cancel()
                return math.nan
        return future.result()
    return submit


def _shut_down(pool: concurrent.futures.Executor,
               session: _core.Session) -> None:
    pool.shutdown(wait=not session.cancelled(), cancel_futures=True)


@contextlib.contextmanager
def spread(specs: list[Spec], workers: Any, threads: int | None,
           session: _core.Session, batch: int = 1) -> Iterator[int]:
    """Sends each spec's calls to `workers`. Gives the core's thread count."""
    if hasattr(workers, "get_executor"):
        workers = workers.get_executor()
    executor = workers if hasattr(workers, "submit") else None
    count = max(_CALLS_IN_FLIGHT, batch)
    if executor is None:
        count = (os.cpu_count() or 1 if workers == -1 else
                 whole("workers, if not an executor or -1,", workers, 1,
                       _MOST_THREADS))
    own = [spec for spec in specs if not isinstance(spec["call"], str)]
    parallel = executor is not None or count > 1
    if parallel and any(spec["vectorized"] for spec in own):
        raise ValueError("a vectorized objective spreads its own batch, so it "
                         "takes no workers")
    if executor is not None and len(own) < len(specs):
        raise ValueError("a built-in problem runs in this process, so workers "
                         "must be a number")
    with contextlib.ExitStack() as stack:
        objectives = [spec["call"] for spec in own]
        if executor is None and parallel and own:
            # From Python 3.14 the default would pickle the objectives, which
            # a lambda or a notebook's function does not allow.
            executor = concurrent.futures.ProcessPoolExecutor(
                count, multiprocessing.get_context("fork"),
                initializer=_start_worker, initargs=(objectives,))
            stack.callback(_shut_down, executor, session)
            # This forks them now, before the core has started any thread.
            executor.submit(int).result()
            objectives = list(range(len(own)))
        for spec, objective in zip(own, objectives if parallel else []):
            spec["call"] = _remote(executor, objective, session)
        yield count if threads is None else whole("threads", threads, 1,
                                                  _MOST_THREADS)
