"""How loads use up machines, and the bound that follows from the loads alone.

Between two slots `alive` machines may still work, and `spare` of those are free to wait. So the last
load was alive - spare, and a lower load ends the stretch of some machines for good.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from combinatorial.common.kernel import kernel
from combinatorial.common.sorting import order_by
from combinatorial.common.watch import should_stop
from combinatorial.precedence.slot_graph import RankedGraph
from noidle.arrays import IntArray

ALLOWED, NO_IDLE, HOMOGENEOUS = range(3)
RULES = {"allowed": ALLOWED, "no-idle": NO_IDLE, "homogeneous": HOMOGENEOUS}

_MOST_TABLE_ENTRIES = 1 << 25


class Profiles(NamedTuple):
    rule: int
    machines: int
    slots_needed: NDArray[np.int16]  # by jobs run, alive and spare; or by jobs run alone, as [:, 0, 0]


@kernel(_nrt=False, forceinline=True)
def machines_after(rule: int, alive: int, spare: int, load: int) -> tuple[int, int]:
    """`alive` and `spare` after a slot with this load. More of either is never worse."""
    if rule == ALLOWED:
        return alive, spare
    if load < alive - spare:
        alive = load + spare if rule == NO_IDLE else load
    return alive, alive - load


@kernel(_nrt=False, forceinline=True)
def slots_needed(profiles: Profiles, count: int, alive: int, spare: int) -> int:
    """A lower bound on the slots that remain after any `count` jobs."""
    last = profiles.slots_needed.shape[1] - 1
    return int(np.int64(profiles.slots_needed[count, min(alive, last), min(spare, last)]))


@kernel
def shortest_profiles(graph: RankedGraph, machines: int, rule: int, watch: int) -> Profiles:
    """Solve the relaxation that remembers how many jobs have run, but not which. O(nm^3).

    It is exact for a series of layers. With too many machines for the table, it drops the idle rule.
    """
    jobs = len(graph.tail)
    has_rule = rule != ALLOWED and jobs * (machines + 1) ** 2 <= _MOST_TABLE_ENTRIES
    side = machines + 1 if has_rule else 1
    profiles = Profiles(rule, machines, np.zeros((jobs + 1, side, side), np.int16))
    widest = _widest_slots(graph, machines)
    for count in range(jobs - 1, -1, -1):
        if should_stop(watch):
            break
        for alive in range(1 if has_rule else machines, machines + 1):
            for spare in range(0 if has_rule else machines, alive + 1):
                after = jobs
                for load in range(1, min(alive, widest[count]) + 1):
                    left = machines_after(rule, alive, spare, load)
                    after = min(after, slots_needed(profiles, count + load, left[0], left[1]))
                needed = 1 + max(after, graph.tail[count])
                profiles.slots_needed[count, min(alive, side - 1), min(spare, side - 1)] = needed
    return profiles


@kernel
def _widest_slots(graph: RankedGraph, machines: int) -> IntArray:
    """The greatest load after c jobs: each job in that slot needs room for its ancestors and descendants."""
    jobs = len(graph.tail)
    closing = np.zeros(jobs + 1, np.int64)  # candidates by the last position that they can take
    widest = np.ones(jobs, np.int64)
    by_ancestors = order_by(graph.ancestors)
    opened = candidates = 0
    for count in range(jobs):
        while opened < jobs and graph.ancestors[by_ancestors[opened]] <= count:
            closing[jobs - graph.descendants[by_ancestors[opened]]] += 1
            opened += 1
            candidates += 1
        candidates -= closing[count]
        fitting = candidates
        for load in range(2, min(machines, jobs - count) + 1):
            fitting -= closing[count + load - 1]
            if fitting < load:
                break
            widest[count] = load
    return widest
