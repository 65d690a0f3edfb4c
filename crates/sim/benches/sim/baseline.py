"""The model of the `plain` benchmark, as one would write it in Python.

Nine nodes last a year and are repaired in five days on average, and four down at once lose the
file. Prints the node failures simulated in a second, and the share of lifetimes with a loss.
"""
import heapq
import random
import time

NODES, TOLERATED, HORIZON, REPAIR, LIFETIMES = 9, 3, 10.0, 5 / 365.25, 5_000


def lifetime():
    events = [(random.expovariate(1.0), True) for _ in range(NODES)]
    heapq.heapify(events)
    down = failures = 0
    while down <= TOLERATED:
        now, is_failure = heapq.heappop(events)
        if now > HORIZON:
            break
        down += 1 if is_failure else -1
        failures += is_failure
        wait = random.expovariate(1 / REPAIR if is_failure else 1.0)
        heapq.heappush(events, (now + wait, not is_failure))
    return failures, down > TOLERATED


def measure():
    started = time.perf_counter()
    failures, losses = map(sum, zip(*(lifetime() for _ in range(LIFETIMES))))
    return failures / (time.perf_counter() - started), losses / LIFETIMES


random.seed(1)
print(*max(measure() for _ in range(3)))
