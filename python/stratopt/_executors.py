"""Calls on the user's own executor, Dask client or `map`.

A worker keeps the objectives once it has them, so large `args` reach it once.
A call first names them. If its worker lacks them it is made again with a file
that holds them, and where that cannot be read, with the objectives themselves.
"""

import concurrent.futures
import contextlib
import functools
import importlib
import multiprocessing.pool
import os
import pickle
import random
import sys
import tempfile
import threading
import uuid
from collections.abc import Iterator, Mapping
from typing import Any, Callable

from stratopt import _core
from stratopt._arguments import Array
from stratopt._host import Host
from stratopt._objective import Objective
from stratopt._pool import ABANDONED, TICK_SECONDS, Raised

# In any process: the runs that it has lately served, and in a run's own
# process, those under way.
_received: dict[str, Host] = {}
_running: dict[str, Host] = {}
_MOST_RECEIVED = 4
_lock = threading.Lock()


def _host(key: str, owner: int, parcel: Any) -> Host | None:
    if key in _running:
        return _running[key]
    with _lock:
        if key not in _received and isinstance(parcel, str):
            with contextlib.suppress(Exception), open(parcel, "rb") as file:
                parcel = pickle.load(file)
        if key not in _received and isinstance(parcel, list):
            for old in list(_received)[:1 - _MOST_RECEIVED]:
                del _received[old]
            _received[key] = Host(parcel, owner)
        return _received.get(key)


def _keep_dask_off_the_global_generator() -> None:
    """It samples each message with `random`, even during a call that seeded it.

    So the modules that do that get a generator of their own.
    """
    for name in ("dask.sizeof", "distributed.utils_comm"):
        if getattr(sys.modules.get(name), "random", None) is random:
            setattr(sys.modules[name], "random", random.Random())


def _call(key: str, owner: int, parcel: Any, index: int, token: str,
          held: dict[int, Any], *call: Any) -> Any:
    """None if this process lacks the objectives.

    `token` keeps Dask from answering a repeated call from its cache. `held` has
    the `args` that Dask holds.
    """
    _keep_dask_off_the_global_generator()
    host = _host(key, owner, parcel)
    try:
        return host and host.call(index, *call, held=held)
    except (KeyboardInterrupt, SystemExit) as error:
        # It would end a worker of Dask's or of a pool's.
        return Raised(error)


def _mapped(task: Callable[..., Any], numbered: tuple[int, tuple[Any, ...]]
            ) -> tuple[int, Any]:
    """An exception must not lose the batch, nor a `map` shuffle it."""
    place, call = numbered
    try:
        return place, task(*call)
    except Exception as error:
        return place, Raised(error)


def _is_held_by_dask(value: Any) -> bool:
    # Lists may hold each other.
    waiting, seen = [value], {}
    while waiting:
        value = waiting.pop()
        if type(value).__module__.startswith("distributed."):
            return True
        if isinstance(value, (Mapping, list, tuple)) and id(value) not in seen:
            seen[id(value)] = value
            waiting += value.values() if isinstance(value, Mapping) else value
    return False


def _pickler(workers: Any) -> Any:
    """The one that they use themselves, or None if that is not known."""
    owner = getattr(workers, "__self__", workers)
    package = type(owner).__module__.partition(".")[0]
    if package == "distributed":
        return importlib.import_module("cloudpickle")
    standard = (concurrent.futures.ProcessPoolExecutor,
                multiprocessing.pool.Pool)
    known = isinstance(owner, standard) or package == "mpi4py"
    return pickle if known else None


class Remote:
    """`workers` has `submit`, or else is called as `map` is."""

    def __init__(self, objectives: list[Objective], workers: Any,
                 session: _core.Session, abandons: Callable[[], bool]) -> None:
        self._workers = workers
        self._session = session
        self._abandons = abandons
        dask = type(workers).__module__.startswith("distributed.")
        self._held = [{place: value for place, value in enumerate(each.args)
                       if dask and _is_held_by_dask(value)}
                      for each in objectives]
        self._key = uuid.uuid4().hex
        self._objectives = [each.with_args(dict.fromkeys(held))
                            for each, held in zip(objectives, self._held)]
        self.host = _running[self._key] = Host(self._objectives, os.getpid())
        self._lock = threading.Lock()
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._path: str | None = None

    def close(self) -> None:
        del _running[self._key]
        if self._folder:
            self._folder.cleanup()

    def call(self, index: int, *call: Any) -> Any:
        """From any thread. It gives a reason if the worker dies."""
        answer = None
        for parcel in self._parcels():
            try:
                answer = self._await(self._workers.submit(
                    _call, *self._task(parcel, index), *call))
            except Exception as error:
                if not (isinstance(error, concurrent.futures.BrokenExecutor)
                        or type(error).__name__ == "KilledWorker"):
                    raise
                return f"a worker of the executor died: {error}"
            if answer is not None:
                break
        return answer

    def call_batch(self, index: int, x: Array, seeds: list[int],
                   inputs: Array | None) -> list[Any]:
        calls = [(x[i], seed, None if inputs is None else inputs[i])
                 for i, seed in enumerate(seeds)]
        answers: list[Any] = [None] * len(calls)
        for parcel in self._parcels():
            places = [i for i, answer in enumerate(answers) if answer is None]
            made: dict[int, Any] = {}
            self._await(self._map(
                functools.partial(_call, *self._task(parcel, index)),
                [calls[i] for i in places], made))
            # A batch that is abandoned keeps the answers that have come.
            for place, i in enumerate(places):
                answers[i] = made.get(place, ABANDONED)
            if all(answer is not None for answer in answers):
                break
        return answers

    def _task(self, parcel: Any, index: int) -> tuple[Any, ...]:
        return (self._key, os.getpid(), parcel, index, uuid.uuid4().hex,
                self._held[index])

    def _parcels(self) -> Iterator[Any]:
        """The ways to get a worker the objectives, cheapest first."""
        if self._path is None:
            yield None
        with self._lock:
            if self._folder is None:
                self._folder = tempfile.TemporaryDirectory()
                self._path = self._write(self._folder.name)
        if self._path is not None:
            yield self._path
        yield self._objectives

    def _write(self, folder: str) -> str | None:
        path = os.path.join(folder, "objectives")
        # If this fails, so will the executor, in its own words.
        with contextlib.suppress(Exception), open(path, "wb") as file:
            _pickler(self._workers).dump(self._objectives, file)
            return path
        return None

    def _map(self, task: Callable[..., Any],
             calls: list[Any], made: dict[int, Any]
             ) -> concurrent.futures.Future[Any]:
        """In a thread of its own, so that the run need not wait for it."""
        future: concurrent.futures.Future[Any] = concurrent.futures.Future()
        future.set_running_or_notify_cancel()

        def run() -> None:
            try:
                made.update(self._workers(
                    functools.partial(_mapped, task), list(enumerate(calls))))
                future.set_result([made[i] for i in range(len(calls))])
            except BaseException as error:
                future.set_exception(error)

        threading.Thread(target=run, daemon=True).start()
        return future

    def _await(self, future: concurrent.futures.Future[Any]) -> Any:
        while not concurrent.futures.wait([future], TICK_SECONDS).done:
            if self._abandons():
                future.cancel()
                return ABANDONED
            if self._session.cancelled() and future.cancel():
                return ABANDONED
        return future.result()
