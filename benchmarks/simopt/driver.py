"""Runs the stratopt command on one of SimOpt's problems."""

import json
import math
import os
import pathlib
import subprocess
import tempfile
from typing import Iterable

import library


def _flag(name: str, values: Iterable[object]) -> str:
    return f"--{name}={','.join(map(str, values))}"


def _flags(task: library.Task) -> list[str]:
    limits = [f"c{i + 1}" for i in range(task.problem.n_stochastic_constraints)]
    constraints = task.linear_constraints() + [f"{c} <= 0" for c in limits]
    flags = [
        _flag("x0", task.start),
        _flag("lower", task.problem.lower_bounds),
        _flag("upper", task.problem.upper_bounds),
        _flag("outputs", ["value"] + limits),
        f"--budget={task.budget}", f"--maximize={task.maximize}",
        *(f"--constraint={text}" for text in constraints)]
    if task.integers():
        flags.append(_flag("integer", (i + 1 for i in task.integers())))
    return flags


def _answer(task: library.Task, request: str) -> str:
    seed, *words = request.split()
    integers = task.integers()
    x = [int(word) if i in integers else float(word)
         for i, word in enumerate(words)]
    try:
        values = task.call(x, int(seed)) if task.allows(x) else [math.nan]
    except (ArithmeticError, ValueError):
        values = [math.nan]
    return " ".join(map(repr, values))


def solve(command: str, task: library.Task, seed: int) -> library.Point:
    """The result of one run, at the defaults.

    Importing SimOpt takes longer than most runs, so this process is the
    simulator, and the command only relays to it through two named pipes.
    """
    with tempfile.TemporaryDirectory() as folder:
        requests = pathlib.Path(folder, "requests")
        replies = pathlib.Path(folder, "replies")
        os.mkfifo(requests)
        os.mkfifo(replies)
        arguments = [
            command, "solve", "--simulator=cat replies & exec cat > requests",
            "--format=json", f"--seed={seed}", *_flags(task)]
        # Held open for writing, so that reading waits for the relay. It closes
        # when the command ends, even if that never started the relay.
        keeper = os.open(requests, os.O_RDWR)
        with requests.open() as reader, open(replies, "r+b", 0) as writer:
            process = subprocess.Popen(
                arguments, cwd=folder, pass_fds=[keeper], text=True,
                stdout=subprocess.PIPE, stderr=subprocess.PIPE)
            os.close(keeper)
            for request in reader:
                writer.write(f"{_answer(task, request)}\n".encode())
        output, errors = process.communicate()
    if process.returncode != 0:
        raise RuntimeError(f"stratopt failed on {task.name}: {errors}")
    x: list[float] = json.loads(output)["x"]
    return x
