"""A simulator for stratopt: how fast should two stations in a line work?

    stratopt solve --simulator='python3 examples/two_stations.py' \\
        --x0=5,5 --lower=0.1 --budget=2000
"""

import random
import sys

JOBS = 100


def cost(seed: int, first_rate: float, second_rate: float) -> float:
    """The mean time that a job spends in the line, plus the cost of speed."""
    draw = random.Random(seed).expovariate
    arrival = leaves_first = leaves_second = total_time = 0.0
    for _ in range(JOBS):
        arrival += draw(1)
        leaves_first = max(leaves_first, arrival) + draw(first_rate)
        leaves_second = max(leaves_second, leaves_first) + draw(second_rate)
        total_time += leaves_second - arrival
    return total_time / JOBS + first_rate + 0.25 * second_rate


for request in sys.stdin:
    seed, first_rate, second_rate = request.split()
    print(cost(int(seed), float(first_rate), float(second_rate)))
