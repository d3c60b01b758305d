"""A simulator for `select-best run --command`: the hourly cost of a call centre.

Each line of input is JSON with the alternative, its index, the replication and a seed.
The answer is one number on a line, flushed at once.
"""

import heapq
import json
import random
import sys

CALLS = 400
CALLS_PER_HOUR = 30
WAITING_COST_PER_HOUR = 20


def hourly_cost(agents: int, minutes_per_call: float, wage: float, stream: random.Random) -> float:
    free_at = [0.0] * agents
    now = waited = 0.0
    for _ in range(CALLS):
        now += stream.expovariate(CALLS_PER_HOUR)
        start = max(now, free_at[0])
        waited += start - now
        heapq.heapreplace(free_at, start + stream.expovariate(60 / minutes_per_call))
    return agents * wage + WAITING_COST_PER_HOUR * waited / now


for line in sys.stdin:
    request = json.loads(line)
    team = request["alternative"]
    print(hourly_cost(team["agents"], team["minutes"], team["wage"], random.Random(request["seed"])), flush=True)
