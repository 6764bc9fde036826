"""A simulator for stratopt: how cheaply can a clinic keep its waits short?

docs/constraints.md works through it.
"""

import heapq
import random
import sys

PATIENTS = 200


def day(seed: int, nurses: int, beds: int, pace: float) -> list[float]:
    """The cost, the mean wait, and 1 if no one waits over an hour.

    A patient takes a bed, is seen by a nurse, and rests. `pace` is how fast
    the nurses work, and haste is dear.
    """
    draw = random.Random(seed).expovariate
    nurse_free = [0.0] * nurses
    bed_free = [0.0] * beds
    arrival = 0.0
    waits = []
    for _ in range(PATIENTS):
        arrival += draw(1 / 3)
        seen = max(arrival, bed_free[0], nurse_free[0])
        done = seen + draw(pace / 20)
        heapq.heapreplace(nurse_free, done)
        heapq.heapreplace(bed_free, done + draw(1 / 30))
        waits.append(seen - arrival)
    cost = nurses * (200 + 100 * pace ** 2) + 60 * beds
    return [cost, sum(waits) / PATIENTS, float(max(waits) <= 60)]


for request in sys.stdin:
    words = request.split()
    print(*day(int(words[0]), int(words[1]), int(words[2]), float(words[3])))
