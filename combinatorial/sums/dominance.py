"""Dominance of successive jobs: no path needs jobs in an order that another order of them beats.

One order beats another if it costs less, or costs the same and is first in dictionary order. That one rule
serves for every length, so the optimum that is first in dictionary order passes every test.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from combinatorial.common.kernel import kernel
from combinatorial.common.watch import should_stop
from combinatorial.sums import lanes
from combinatorial.sums.inlined import inlined
from combinatorial.sums.keys import UNREACHABLE
from combinatorial.sums.labels import Labels, length_avoiding
from combinatorial.sums.network import Network, arcs_into
from noidle.arrays import IntArray

RUN = 4


class _Run(NamedTuple):
    """Successive jobs of a path, grown backwards from the last, which ends at `end`."""

    end: int
    job: IntArray
    length: IntArray  # of each subset of the jobs
    least: IntArray  # the least cost of each subset, if it ends at `end`
    next_arc: IntArray  # of those that may give each job
    stop_arc: IntArray
    rest: IntArray  # the length of the path after each job


@inlined
def pair_stands(table: IntArray, processing: IntArray, first: int, second: int, time: int) -> int:
    """At which of the `WIDTH` meeting times from `time` on `first` then `second` beats the other order.

    No job follows itself, as that ties with itself.
    """
    first_row, second_row = first * table.shape[1], second * table.shape[1]
    end = time + processing[uint64(second)]
    kept = lanes.add(lanes.load(table, first_row + time), lanes.load(table, second_row + end))
    swapped = lanes.add(
        lanes.load(table, second_row + end - processing[uint64(first)]), lanes.load(table, first_row + end)
    )
    return lanes.at_most(lanes.add(kept, lanes.repeat(first >= second)), swapped)


@inlined
def _run_stands(table: IntArray, processing: IntArray, run: _Run, depth: int, job: int) -> bool:
    """Put `job` before the `depth` jobs of `run`, which stand. Whether none of them should come first."""
    for place in range(depth):
        if run.job[uint64(place)] == job:
            return False
    run.job[uint64(depth)], bit = job, 1 << depth
    for later in range(bit):
        length = run.length[uint64(later + bit)] = run.length[uint64(later)] + processing[uint64(job)]
        best = table[uint64(job), uint64(run.end - run.length[uint64(later)])] + run.least[uint64(later)]
        for place in range(depth):
            if later >> place & 1:
                other = uint64(run.job[uint64(place)])
                cost = table[other, uint64(run.end - length + processing[other])]
                cost += run.least[uint64(later + bit - (1 << place))]
                if later == bit - 1 and cost < best + (int64(other) < job):
                    return False
                best = min(best, cost)
        run.least[uint64(later + bit)] = best
    return True


@inlined
def _completes(
    network: Network,
    table: IntArray,
    processing: IntArray,
    prices: IntArray,
    forward: Labels,
    run: _Run,
    limit: int,
) -> bool:
    """Depth first: whether `run`, so far one job and an arc, grows to `RUN` jobs or to the source."""
    depth = 1
    while depth:
        at = uint64(depth)
        if run.next_arc[at] == run.stop_arc[at]:
            depth -= 1
            continue
        tail = network.tail[uint64(run.next_arc[at])]
        run.next_arc[at] += 1
        before = length_avoiding(forward, tail, run.job[uint64(depth - 1)], network.job_mask)
        if tail == len(network.job) - 1 or before + run.rest[at] > limit:
            continue
        if tail == 0:
            return True
        if _run_stands(table, processing, run, depth, int64(network.job[tail])):
            depth += 1
            if depth == RUN:
                return True
            run.next_arc[depth], run.stop_arc[depth] = network.first_arc[tail], network.first_arc[tail + 1]
            run.rest[depth] = run.rest[at] + network.key[tail] - prices[network.job[tail]]
    return False


@kernel
def eliminate_dominated_runs(
    network: Network,
    table: IntArray,
    processing: IntArray,
    prices: IntArray,
    forward: Labels,
    backward: Labels,
    limit: int,
    watch: int,
) -> None:
    """Eliminate each arc that ends no run of four jobs which both stands and stays within `limit`."""
    sink, rows = len(network.job) - 1, np.zeros((6, 2**RUN), np.int64)
    for state in range(1, sink):
        if state % 256 == 0 and should_stop(watch):
            return
        if backward.best[state] >= UNREACHABLE:
            continue
        job = int64(network.job[state])
        run = _Run(int64(network.end[state]), rows[0], rows[1], rows[2], rows[3], rows[4], rows[5])
        _run_stands(table, processing, run, 0, job)
        for arc in arcs_into(network, state):
            after = length_avoiding(backward, state, network.job[network.tail[arc]], network.job_mask)
            run.next_arc[1], run.stop_arc[1], run.rest[1] = (
                arc,
                arc + 1,
                network.key[state] - prices[job] + after,
            )
            if not _completes(network, table, processing, prices, forward, run, limit):
                network.tail[arc] = sink
