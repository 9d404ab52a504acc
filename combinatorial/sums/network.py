"""Stage 3: the shortest path in a network of states, with no repeat in three successive jobs.

A state is a job, its end time and the set of modified jobs done so far. Each state
keeps its two best keys with different neighbouring jobs, so a pass costs O(1) an arc.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64
from numpy.typing import NDArray

from combinatorial.common.kernel import kernel
from combinatorial.sums.inlined import inlined
from combinatorial.sums.keys import INFINITE, UNREACHABLE
from combinatorial.sums.labels import Labels, avoiding, length_avoiding, offer
from noidle.arrays import IntArray

IndexArray = NDArray[np.uint32]

GONE = 2**32 - 1
STATE_BYTES = 20 + 32 + 4  # a state, its labels, and its new number while the network shrinks
ARC_BYTES = 4


class Network(NamedTuple):
    """States in order of start time, from the source, job n, to the sink, job n + 1.

    The arcs into state v come from tail[first_arc[v]:first_arc[v + 1]]. An eliminated arc has the sink as
    its tail until `compact` removes it. The arcs out of a state lead to different jobs.
    """

    job: IndexArray
    end: IndexArray
    key: IntArray
    first_arc: IndexArray
    tail: IndexArray
    job_mask: int

    @classmethod
    def with_room(cls, states: int, arcs: int, jobs: int, job_mask: int) -> "Network":
        """Only the source so far. Pages that are never written take no memory."""
        job, end, first_arc = (np.empty(states + extra, np.uint32) for extra in (0, 0, 1))
        key = np.empty(states, np.int64)
        job[0], end[0], key[0], first_arc[:2] = jobs, 0, 0, 0
        return cls(job, end, key, first_arc, np.empty(arcs + 1, np.uint32), job_mask)

    def cut_to(self, states: int) -> "Network":
        job, end, key, first_arc, tail, job_mask = self
        return Network(
            job[:states],
            end[:states],
            key[:states],
            first_arc[: states + 1],
            tail[: first_arc[states]],
            job_mask,
        )

    @property
    def size(self) -> int:
        """In bytes, with the labels."""
        return len(self.job) * STATE_BYTES + len(self.tail) * ARC_BYTES


@inlined
def arcs_into(network: Network, state: int) -> range:
    return range(network.first_arc[uint64(state)], network.first_arc[uint64(state + 1)])


@inlined
def label_source(network: Network, forward: Labels) -> None:
    forward.best[0], forward.second[0] = network.job[0], INFINITE


@inlined
def label_state(network: Network, prices: IntArray, forward: Labels, state: int) -> None:
    """The shortest paths that end with `state`, from the labels of the states before it."""
    at, mask = uint64(state), network.job_mask
    job = network.job[at]
    own = network.key[at] - prices[job]
    best = second = INFINITE - own
    for arc in arcs_into(network, state):
        tail = network.tail[arc]
        key = length_avoiding(forward, tail, job, mask) | network.job[tail]
        # Several tails can be the same job.
        second = min(second, max(best, key) if (best ^ key) & mask else INFINITE)
        best = min(best, key)
    forward.best[at], forward.second[at] = best + own, second + own


@kernel(_nrt=False)
def forward_pass(network: Network, prices: IntArray, forward: Labels) -> int:
    """Label each state with its shortest paths from the source. Returns the shortest length at the sink."""
    label_source(network, forward)
    for state in range(1, len(network.job)):
        label_state(network, prices, forward, state)
    return int(forward.best[len(network.job) - 1] & ~network.job_mask)


@kernel(_nrt=False)
def trace_path(network: Network, forward: Labels, visits: IntArray, ends: IntArray) -> None:
    """Count each job's visits on the shortest path, and note the end of its first."""
    state, next_job, mask = len(network.job) - 1, -1, network.job_mask
    while True:
        job = int64(network.job[state])
        previous_job = avoiding(forward.best[state], forward.second[state], next_job, mask) & mask
        shortest, previous = INFINITE, 0
        for arc in arcs_into(network, state):
            tail = network.tail[arc]
            if network.job[tail] == previous_job and length_avoiding(forward, tail, job, mask) < shortest:
                shortest, previous = length_avoiding(forward, tail, job, mask), int64(tail)
        if not previous:
            return
        visits[previous_job] += 1
        ends[previous_job] = network.end[previous]
        state, next_job = previous, job


@kernel(_nrt=False)
def backward_pass(network: Network, prices: IntArray, forward: Labels, backward: Labels, limit: int) -> None:
    """Label each state with the shortest paths that follow it, and eliminate the arcs above `limit`."""
    sink, mask = len(network.job) - 1, network.job_mask
    for state in range(sink + 1):
        backward.best[uint64(state)] = backward.second[uint64(state)] = INFINITE
    backward.best[sink] = network.job[sink]
    for state in range(sink, 0, -1):
        at = uint64(state)
        best, second, job = backward.best[at], backward.second[at], network.job[at]
        if best >= UNREACHABLE:
            continue
        own = network.key[at] - prices[job]
        for arc in arcs_into(network, state):
            tail = network.tail[arc]
            rest = own + (avoiding(best, second, network.job[tail], mask) & ~mask)
            useful = length_avoiding(forward, tail, job, mask) + rest <= limit
            network.tail[arc] = tail if useful else sink
            offer(backward, tail, rest | job if useful else INFINITE)


@kernel(_nrt=False)
def compact(network: Network, backward: Labels, renamed: IndexArray) -> int:
    """Remove in place what `backward_pass` eliminated, and what it cut off. Returns the number of states."""
    sink = len(network.job) - 1
    renamed[0], renamed[sink] = 0, GONE
    states, arcs, first = uint64(1), uint64(0), uint64(0)
    for state in range(1, sink + 1):
        at, arcs_before = uint64(state), arcs
        stop = uint64(network.first_arc[uint64(state + 1)])
        if backward.best[at] < UNREACHABLE:
            for arc in range(first, stop):
                tail = network.tail[arcs] = renamed[network.tail[arc]]
                arcs += uint64(tail != GONE)
        first, renamed[at] = stop, GONE
        if arcs > arcs_before or state == sink:
            network.job[states], network.end[states] = network.job[at], network.end[at]
            network.key[states], renamed[at] = network.key[at], states
            states += uint64(1)
            network.first_arc[states] = arcs
    return int(int64(states))


@kernel
def cheapest_sequence(network: Network, table: IntArray) -> IntArray:
    """The best path by unrounded costs, once every path is a sequence of all jobs."""
    count, sink = len(table), len(network.job) - 1
    cost, previous = np.zeros(sink + 1, np.int64), np.zeros(sink + 1, np.int64)
    for state in range(1, sink + 1):
        previous[state] = network.tail[network.first_arc[state]]
        for arc in arcs_into(network, state):
            if cost[network.tail[arc]] < cost[previous[state]]:
                previous[state] = network.tail[arc]
        cost[state] = cost[previous[state]] + (
            table[network.job[state], network.end[state]] if state < sink else 0
        )
    order, state = np.zeros(count, np.int64), sink
    for position in range(count - 1, -1, -1):
        state = previous[state]
        order[position] = network.job[state]
    return order
