"""Worker processes that may crash or hang, and that never outlive the run.

A server is forked once, before the core starts any thread, and forks each
worker in turn. So workers have the objectives without pickling, a lambda or a
notebook's function too, and a dead one is replaced safely. The server ends
them, and whatever they started, even if the run's own process is killed.
"""

import contextlib
import math
import multiprocessing
import multiprocessing.connection
import multiprocessing.reduction
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, Callable, NamedTuple, NoReturn

from stratopt import _core
from stratopt._console import interrupt_objective

# It takes an objective's index, and the arguments of a call.
Objectives = Callable[..., Any]

# The answer to a call that the run no longer wanted.
ABANDONED = "the call was abandoned"
TICK_SECONDS = 0.02
# How long a worker has to end: after Ctrl-C, and after its last call.
_HASTY_SECONDS = 0.3
_ORDERLY_SECONDS = 5


class WorkerTraceback(Exception):
    """Where in another process an exception was raised."""


class Raised:
    """An exception on its way from another process, with its traceback."""

    def __init__(self, error: BaseException) -> None:
        self._text = "".join(traceback.format_exception(error))
        try:
            self._error = pickle.loads(pickle.dumps(error))
        except Exception:
            self._error = RuntimeError(repr(error))

    def throw(self) -> NoReturn:
        raise self._error from WorkerTraceback("\n" + self._text)


def _work(connection: Connection, spare: list[Connection],
          objectives: Objectives) -> None:
    os.setpgid(0, 0)
    for each in spare:
        each.close()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, lambda _, frame: interrupt_objective(frame))
    with contextlib.suppress(EOFError, OSError):
        while True:
            index, call = connection.recv()
            try:
                answer = objectives(index, *call)
            except BaseException as error:
                answer = Raised(error)
            connection.send(answer)


def _signal(worker: BaseProcess, number: int) -> None:
    """To it, and to whatever it has started."""
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(worker.pid or 0, number)


def _end(workers: list[BaseProcess], orderly: bool = False) -> None:
    deadline = time.monotonic() + (
        _ORDERLY_SECONDS if orderly else _HASTY_SECONDS)
    for worker in [] if orderly else workers:
        _signal(worker, signal.SIGINT)
    for worker in workers:
        worker.join(max(0, deadline - time.monotonic()))
        _signal(worker, signal.SIGKILL)
    for worker in workers:
        worker.join()


def _hire(control: Connection, objectives: Objectives) -> BaseProcess:
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    with ours, theirs:
        worker = context.Process(target=_work,
                                 args=(theirs, [ours, control], objectives))
        worker.start()
        with contextlib.suppress(OSError):
            os.setpgid(worker.pid or 0, 0)
        control.send(worker.pid)
        multiprocessing.reduction.send_handle(control, ours.fileno(), 0)
    return worker


def _serve(control: Connection, spare: Connection, owner: int,
           objectives: Objectives) -> None:
    # A signal to the run's whole group must leave it to clear up.
    os.setpgid(0, 0)
    spare.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    workers: dict[int | None, BaseProcess] = {}
    alive: list[BaseProcess] = []
    orderly = False
    try:
        while os.getppid() == owner and not orderly:
            multiprocessing.connection.wait(
                [control, *(worker.sentinel for worker in alive)], 0.2)
            for worker in [each for each in alive if not each.is_alive()]:
                # Its children would keep its connection open.
                _signal(worker, signal.SIGKILL)
                alive.remove(worker)
            order, pid = control.recv() if control.poll() else ("", None)
            if order == "hire":
                alive.append(_hire(control, objectives))
                workers[alive[-1].pid] = alive[-1]
            elif order == "dismiss":
                _end([worker for worker in alive if worker.pid == pid])
                control.send(workers.pop(pid).exitcode)
            orderly = order == "finish"
    except (EOFError, ConnectionError):
        pass
    finally:
        _end(alive, orderly)


class _Worker(NamedTuple):
    pid: int
    connection: Connection


class Pool:
    """Up to `count` workers, each started once a call needs it."""

    def __init__(self, objectives: Objectives, count: int,
                 timeout: float | None, session: _core.Session,
                 abandons: Callable[[], bool]) -> None:
        if multiprocessing.current_process().daemon:
            raise ValueError(
                "timeout and a number of workers need processes of their own, "
                "which a daemonic process such as a pool's worker may not "
                "start. Leave them out here, or run this in a "
                "concurrent.futures.ProcessPoolExecutor")
        self._timeout = math.inf if timeout is None else timeout
        self._session = session
        self._abandons = abandons
        self._places = threading.Semaphore(count)
        self._lock = threading.Lock()
        # The last one in goes first. Two that ignore their seeds would agree on
        # a repeated first call, where one does not.
        self._idle: list[_Worker] = []
        self._hired: set[_Worker] = set()
        context = multiprocessing.get_context("fork")
        self._control, theirs = context.Pipe()
        with theirs:
            self._server = context.Process(
                target=_serve,
                args=(theirs, self._control, os.getpid(), objectives))
            self._server.start()

    def call(self, index: int, *call: Any) -> Any:
        """From any thread. It gives a reason if the worker dies or hangs."""
        with self._places:
            if self._session.cancelled() or self._abandons():
                return ABANDONED
            worker = self._take()
            try:
                worker.connection.send((index, call))
                deadline = time.monotonic() + self._timeout
                while not worker.connection.poll(TICK_SECONDS):
                    if self._abandons():
                        return ABANDONED
                    if time.monotonic() > deadline:
                        self._dismiss(worker)
                        return f"the call timed out after {self._timeout:g} s"
                answer = worker.connection.recv()
            except (EOFError, OSError):
                return f"its worker {self._dismiss(worker)}"
            self._idle.append(worker)
        return answer

    def close(self) -> None:
        for worker in self._hired:
            worker.connection.close()
        with self._control, contextlib.suppress(OSError):
            if len(self._idle) == len(self._hired):
                self._control.send(("finish", None))
            else:
                self._server.terminate()
        self._server.join()

    def _take(self) -> _Worker:
        with contextlib.suppress(IndexError):
            # One that has something to say while idle has died.
            while (worker := self._idle.pop()).connection.poll():
                self._dismiss(worker)
            return worker
        with self._lock:
            self._control.send(("hire", None))
            worker = _Worker(self._control.recv(), Connection(
                multiprocessing.reduction.recv_handle(self._control)))
            self._hired.add(worker)
        return worker

    def _dismiss(self, worker: _Worker) -> str:
        """Says how it ended."""
        worker.connection.close()
        with self._lock:
            self._hired.remove(worker)
            self._control.send(("dismiss", worker.pid))
            status = self._control.recv()
        return (f"exited with status {status}" if status >= 0
                else f"was killed by signal {-status}")
