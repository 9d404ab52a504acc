"""Stage 2: the shortest path with no repeat in three successive jobs and no dominated pair of neighbours.

A state is a job with its end time, and an arc says that one job ends just as another starts. Arcs are stored
in bundles: one pair of jobs meeting at the `WIDTH` successive times of a block, with a bit for each time.
A bundle is a single vector operation, so a pass costs O(n²T / WIDTH) at most.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64
from numpy.typing import NDArray

from combinatorial.common.kernel import kernel
from combinatorial.sums import lanes
from combinatorial.sums.inlined import inlined
from combinatorial.sums.keys import INFINITE
from combinatorial.sums.labels import (
    Labels,
    avoiding,
    clear_labels,
    lengths_avoiding,
    offer_each,
    set_labels,
    two_least_each,
)
from combinatorial.sums.lanes import WIDTH, Lanes
from noidle.arrays import IntArray

BUNDLE_BYTES = 3
CELL_BYTES = 5 * 8 + 2 + 4  # a key, its labels, its share of a head and its number in stage 3


class Pairs(NamedTuple):
    """A head is a job that starts in a block. With n jobs, job n is the source and job n + 1 the sink.

    Keys and labels have a row for each job, which covers only its live times: `row[job] + end` is the index.
    """

    first_head: IntArray  # of each block; its jobs shorter than a block come first, the shortest in front
    first_long: IntArray
    head_job: IntArray
    first_bundle: IntArray  # of each head
    tail_job: NDArray[np.uint16]
    live: NDArray[np.uint8]
    row: IntArray
    key: IntArray
    processing: IntArray
    finish: int
    job_mask: int


@inlined
def bundles_into(pairs: Pairs, head: int) -> range:
    return range(uint64(pairs.first_bundle[uint64(head)]), uint64(pairs.first_bundle[uint64(head + 1)]))


@inlined
def end_index(pairs: Pairs, job: int, start: int) -> int:
    return int(pairs.row[uint64(job)] + start + pairs.processing[uint64(job)])


@inlined
def own_lengths(pairs: Pairs, prices: IntArray, job: int, start: int) -> Lanes:
    return lanes.add(lanes.load(pairs.key, end_index(pairs, job, start)), lanes.repeat(-prices[uint64(job)]))


@inlined
def label_head(pairs: Pairs, prices: IntArray, forward: Labels, head: int, start: int) -> None:
    """The shortest paths that end with the head's job, if it starts in the block at `start`."""
    job = pairs.head_job[uint64(head)]
    bests = seconds = infinite = lanes.repeat(INFINITE)
    for bundle in bundles_into(pairs, head):
        tail = pairs.tail_job[bundle]
        lengths = lengths_avoiding(forward, pairs.row[tail] + start, job, pairs.job_mask)
        keys = lanes.where(pairs.live[bundle], lanes.bitwise_or(lengths, lanes.repeat(tail)), infinite)
        bests, seconds = two_least_each(bests, seconds, keys)
    own = own_lengths(pairs, prices, job, start)
    bests, seconds = lanes.add(bests, own), lanes.add(seconds, own)
    set_labels(
        forward,
        end_index(pairs, job, start),
        lanes.minimum(bests, infinite),
        lanes.minimum(seconds, infinite),
    )


@inlined
def _shortest_job(pairs: Pairs, block: int) -> int:
    """So many successive times of the block are independent of each other."""
    first = pairs.first_head[block]
    return int(pairs.processing[pairs.head_job[first]]) if first < pairs.first_long[block] else WIDTH


@kernel(_nrt=False)
def forward_pass(pairs: Pairs, prices: IntArray, forward: Labels) -> int:
    """Label each state with its shortest paths from the source. Returns the shortest length at the sink."""
    for block in range(len(pairs.first_head) - 1):
        # A short job can start and end within the block, so each round settles only some more of its times.
        for _ in range(0, WIDTH, _shortest_job(pairs, block)):
            for head in range(pairs.first_head[block], pairs.first_long[block]):
                label_head(pairs, prices, forward, head, block * WIDTH)
        for head in range(pairs.first_long[block], pairs.first_head[block + 1]):
            label_head(pairs, prices, forward, head, block * WIDTH)
    return int(forward.best[pairs.row[-1] + pairs.finish] & ~pairs.job_mask)


@kernel(_nrt=False)
def trace_path(pairs: Pairs, forward: Labels, visits: IntArray, ends: IntArray) -> None:
    """Count each job's visits on the shortest path, and note the end of its first."""
    job, next_job, end = len(pairs.row) - 1, -1, pairs.finish
    while end > pairs.processing[job]:
        at = pairs.row[job] + end
        end -= pairs.processing[job]
        job, next_job = (
            avoiding(forward.best[at], forward.second[at], next_job, pairs.job_mask) & pairs.job_mask,
            job,
        )
        visits[job] += 1
        ends[job] = end


@inlined
def _offer_to_tails(
    pairs: Pairs,
    prices: IntArray,
    forward: Labels,
    backward: Labels,
    limit: int,
    head: int,
    start: int,
    times: int,
) -> None:
    """Pass the head's backward labels along its arcs at these `times`, or eliminate the arcs."""
    job, mask = pairs.head_job[uint64(head)], pairs.job_mask
    own, index = own_lengths(pairs, prices, job, start), end_index(pairs, job, start)
    for bundle in bundles_into(pairs, head):
        tail, live = pairs.tail_job[bundle], int64(pairs.live[bundle])
        rest = lanes.add(own, lengths_avoiding(backward, index, tail, mask))
        through = lanes.add(lengths_avoiding(forward, pairs.row[tail] + start, job, mask), rest)
        useful = live & times & lanes.at_most(through, lanes.repeat(limit))
        pairs.live[bundle] = useful | live & ~times
        keys = lanes.where(useful, lanes.bitwise_or(rest, lanes.repeat(job)), lanes.repeat(INFINITE))
        offer_each(backward, pairs.row[tail] + start, keys)


@kernel(_nrt=False)
def backward_pass(pairs: Pairs, prices: IntArray, forward: Labels, backward: Labels, limit: int) -> None:
    """Label each state with the shortest paths that follow it, and eliminate the arcs above `limit`."""
    blocks, sink = len(pairs.first_head) - 1, len(pairs.row) - 1
    for block in range(blocks):
        for head in range(pairs.first_head[block], pairs.first_head[block + 1]):
            clear_labels(backward, end_index(pairs, pairs.head_job[uint64(head)], block * WIDTH))
    backward.best[pairs.row[sink] + pairs.finish] = sink
    for block in range(blocks - 1, -1, -1):
        for head in range(pairs.first_long[block], pairs.first_head[block + 1]):
            _offer_to_tails(pairs, prices, forward, backward, limit, head, block * WIDTH, lanes.ALL)
        step = _shortest_job(pairs, block)
        for stop in range(WIDTH, 0, -step):
            times = (1 << stop) - (1 << max(stop - step, 0))
            for head in range(pairs.first_head[block], pairs.first_long[block]):
                _offer_to_tails(pairs, prices, forward, backward, limit, head, block * WIDTH, times)


@kernel(_nrt=False)
def drop_empty_bundles(pairs: Pairs, forward: Labels) -> tuple[int, int]:
    """Close the gaps that elimination left. Returns the numbers of states and of arcs."""
    heads = bundles = states = arcs = first_head = first_bundle = 0
    for block in range(len(pairs.first_head) - 1):
        first_long, stop_head = pairs.first_long[block], pairs.first_head[block + 1]
        pairs.first_long[block] = heads
        for head in range(first_head, stop_head):
            job, stop_bundle, reached = pairs.head_job[uint64(head)], pairs.first_bundle[uint64(head + 1)], 0
            for bundle in range(uint64(first_bundle), uint64(stop_bundle)):
                live = int64(pairs.live[bundle])
                pairs.tail_job[uint64(bundles)], pairs.live[uint64(bundles)] = pairs.tail_job[bundle], live
                bundles += live > 0
                arcs += lanes.count(live)
                reached |= live
            first_bundle = stop_bundle
            if reached:
                pairs.head_job[uint64(heads)], pairs.first_bundle[uint64(heads + 1)] = job, bundles
                heads += 1
                states += lanes.count(reached)
            else:
                clear_labels(forward, end_index(pairs, job, block * WIDTH))
            if head < first_long:
                pairs.first_long[block] = heads
        first_head, pairs.first_head[block + 1] = stop_head, heads
    return states, arcs
