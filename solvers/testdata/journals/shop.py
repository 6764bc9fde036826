"""The simulations that 481087c's journals in this folder are of.

Their fingerprints cover the code of `shop` and `growth`, so leave those alone.
"""

import random
import sys

CALLS: list[int] = []


def shop(x: list[float], seed: int) -> dict[str, float]:
    CALLS.append(seed)
    draws = random.Random(seed)
    return {"cost": (x[0] - draws.gauss(3, 1)) ** 2 + x[1],
            "wait": 4 / (1 + x[1]) + x[0] / 9 + draws.gauss(0, 0.1)}


def growth(x: list[float], seed: int) -> list[float]:
    CALLS.append(seed)
    draws = random.Random(seed)
    return [x[0] + x[1] * day + draws.gauss(0, 0.1) for day in range(5)]


if __name__ == "__main__":
    for line in sys.stdin:
        seed, *words = line.split()
        x = [float(word) for word in words]
        with open("calls", "a") as log:
            log.write(line)
        print(*(growth(x, int(seed)) if "growth" in sys.argv
                else shop(x, int(seed)).values()), flush=True)
