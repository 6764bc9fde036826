#!/usr/bin/env python3
"""Sets stratopt beside SimOpt's best solver on each of SimOpt's problems.

It needs simoptlib 1.2.4. docs/performance.md says how to run it.
"""

import argparse
import concurrent.futures
import contextlib
import dataclasses
import importlib
import json
import math
import os
import pathlib
import resource
import statistics
import sys
from typing import Any, Callable

import driver
import library

_STATISTICS: Any = importlib.import_module("scipy.stats")

# No solver's seed reaches this.
_FIRST_SCORING_SEED = 2**40
# Medians this close, as a share of the peer's gain over the start, are level.
_LEVEL_SHARE = 0.01
_MOST_BYTES = 3 * 2**30


@dataclasses.dataclass
class Runs:
    """A solver's scores on one problem. Less is better; infeasible is inf."""

    solver: str
    scores: list[float]

    def median(self) -> float:
        return statistics.median(self.scores)

    def feasible(self) -> int:
        return sum(map(math.isfinite, self.scores))


def score(task: library.Task, x: library.Point) -> float:
    """The mean on fresh scenarios, which are the same for every point."""
    if not task.allows(x):
        return math.inf
    count = min(4000, max(50, task.budget // 2))
    objective, *limits = zip(
        *(task.call(x, _FIRST_SCORING_SEED + i) for i in range(count)))
    for values in limits:
        error = statistics.stdev(values) / math.sqrt(count)
        if statistics.fmean(values) > 2 * error:
            return math.inf
    return statistics.fmean(objective) * (-1 if task.maximize else 1)


def measure(task: library.Task, solver: str, path: pathlib.Path,
            solve: Callable[[], list[library.Point]]) -> Runs:
    """Runs and scores a solver, unless `path` has the scores already."""
    if not path.exists():
        points = [tuple(x) for x in solve()]
        scores = {x: score(task, x) for x in set(points)}
        path.write_text(json.dumps(
            {"points": points, "scores": [scores[x] for x in points]}))
    return Runs(solver, json.loads(path.read_text())["scores"])


def solve_apart(name: str, solver: str, runs: int) -> list[library.Point]:
    """For a process of its own, since DASSO takes all memory on HOTEL-1."""
    resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    return library.Task(name).solve(solver, runs)


def best_peer(task: library.Task, flags: argparse.Namespace) -> Runs:
    peers = []
    for solver in task.solvers():
        path = flags.folder / f"{task.name}.{solver}.{flags.runs}.json"
        failure = path.with_suffix(".failed")
        if not failure.exists():
            try:
                with concurrent.futures.ProcessPoolExecutor(1) as pool:
                    peers.append(measure(
                        task, solver, path, lambda: pool.submit(
                            solve_apart, task.name, solver, flags.runs
                        ).result()))
                continue
            except Exception as error:
                failure.write_text(repr(error))
        print(f"{solver} fails on {task.name}: {failure.read_text()}",
              file=sys.stderr)
    return min(peers, key=lambda runs: (runs.median(), -runs.feasible()))


def standing(ours: Runs, peer: Runs, start: float) -> str:
    """Ahead or behind by a rank test at 5%, and by a margin that matters."""
    gain = abs(start - peer.median())
    margin = _LEVEL_SHARE * gain if math.isfinite(gain) else 0
    difference = ours.median() - peer.median()
    test = _STATISTICS.mannwhitneyu(
        ours.scores, peer.scores,
        alternative="less" if difference < 0 else "greater")
    only_one_feasible = math.isinf(difference)
    if only_one_feasible or (abs(difference) > margin and test.pvalue < 0.05):
        return "ahead" if difference < 0 else "behind"
    return "level"


def row(task: library.Task, flags: argparse.Namespace) -> list[str]:
    def cell(runs: Runs) -> str:
        value = runs.median() * (-1 if task.maximize else 1)
        text = f"{value:.5g}" if math.isfinite(value) else "infeasible"
        if runs.feasible() == len(runs.scores):
            return text
        return f"{text} ({runs.feasible()} feasible)"

    stem = flags.folder / task.name
    start = measure(task, "start", stem.with_suffix(".start.json"),
                    lambda: [task.start])
    peer = best_peer(task, flags)
    ours = measure(
        task, "auto", stem.with_suffix(f".auto.{flags.seed}.{flags.runs}.json"),
        lambda: [driver.solve(flags.command, task, flags.seed + run)
                 for run in range(flags.runs)])
    return [task.name, "most" if task.maximize else "least", str(task.budget),
            cell(ours), peer.solver, cell(peer),
            standing(ours, peer, start.median())]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--command", type=lambda p: os.path.abspath(p),
                        default="bazel-bin/tools/stratopt")
    parser.add_argument(
        "--folder", required=True, type=lambda p: pathlib.Path(p).resolve(),
        help="keeps each solver's scores; those already there are reused")
    parser.add_argument("--problems", nargs="+", choices=library.PROBLEM_NAMES,
                        default=library.PROBLEM_NAMES, metavar="NAME")
    parser.add_argument("--runs", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0, help="stratopt's first")
    flags = parser.parse_args()
    flags.folder.mkdir(parents=True, exist_ok=True)

    print("| problem | wants | calls | `auto` | best peer | its mean | |")
    print("|" + " --- |" * 7)
    standings = []
    for name in flags.problems:
        try:
            task = library.Task(name)
        except OSError as error:
            print(f"{name} does not load: {error}", file=sys.stderr)
            continue
        with contextlib.redirect_stdout(sys.stderr):
            cells = row(task, flags)
        standings.append(cells[-1])
        print(f"| {' | '.join(cells)} |", flush=True)
    print("\n" + ", ".join(f"{standings.count(word)} {word}"
                           for word in ("ahead", "level", "behind")))


if __name__ == "__main__":
    main()
