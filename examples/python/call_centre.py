"""One day at a call centre: python3 call_centre.py AGENTS SEED. It prints the cost and the mean wait in minutes."""

import heapq
import random
import sys

CALLS = 500
CALLS_PER_MINUTE = 0.7
MINUTES_PER_CALL = 5
DAILY_WAGE = 180


def mean_wait(agents: int, rng: random.Random) -> float:
    free_at = [0.0] * agents
    now = waited = 0.0
    for _ in range(CALLS):
        now += rng.expovariate(CALLS_PER_MINUTE)
        start = max(now, free_at[0])
        heapq.heapreplace(free_at, start + rng.expovariate(1 / MINUTES_PER_CALL))
        waited += start - now
    return waited / CALLS


def main() -> None:
    agents, seed = map(int, sys.argv[1:])
    print(f"cost: {DAILY_WAGE * agents}")
    print(f"wait: {mean_wait(agents, random.Random(seed)):.4f}")


if __name__ == "__main__":
    main()
