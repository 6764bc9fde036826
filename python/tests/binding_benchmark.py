#!/usr/bin/python3
"""What a call into Python costs, beyond the function's own time."""

import time
from typing import Any, Callable

import installed  # noqa: F401
import stratopt

CALLS = 100_000


def microseconds(run: Callable[[], Any]) -> float:
    """For each call, in the fastest of five runs."""
    times = []
    for _ in range(5):
        started = time.process_time()
        run()
        times.append(time.process_time() - started)
    return 1e6 * min(times) / CALLS


def main() -> None:
    objectives: dict[str, Callable[..., float]] = {
        "f(x)": lambda x: 1.0, "f(x, rng)": lambda x, rng: 1.0}
    print("| objective | µs a call |\n| --- | --- |")
    for name, objective in objectives.items():
        cost = microseconds(lambda: stratopt.evaluate(
            objective, [0.0] * 10, replications=CALLS))
        print(f"| `{name}` | {cost:.2g} |")


if __name__ == "__main__":
    main()
