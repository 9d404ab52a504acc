"""Stage 1: the shortest path over (job, end time) in which no job follows itself.

Each time keeps its two best keys with different jobs, so a pass costs O(1) a state, O(nT) in all.
States are stored in tiles: one job at the `WIDTH` successive times of a block. A job at least as long as
a block depends on earlier blocks only, so its tile is a single vector operation.
"""

from typing import NamedTuple

import numpy as np
from numba import uint64

from combinatorial.common.kernel import kernel
from combinatorial.sums import lanes
from combinatorial.sums.keys import (
    INFINITE,
    UNREACHABLE,
    Labels,
    Scale,
    avoiding,
    cost_key,
    length_avoiding,
    two_least,
)
from combinatorial.sums.lanes import WIDTH
from noidle.arrays import IntArray

ORIGIN = WIDTH - 1
"""The index of time 0 in the arrays over time. Block b holds the indices from (b + 1) * WIDTH on."""


class Tiles(NamedTuple):
    first: IntArray  # each block's first tile; its jobs run from the longest to the shortest
    first_short: IntArray  # each block's first tile of a job shorter than a block
    job: IntArray
    key: IntArray  # WIDTH for each tile; INFINITE for an eliminated state
    processing: IntArray
    finish: int
    job_mask: int


def all_tiles(table: IntArray, processing: IntArray, scale: Scale) -> tuple[Tiles, Labels, Labels]:
    """Every state, with room for the forward and the backward labels."""
    finish = table.shape[1] - 1
    blocks = -(-finish // WIDTH)
    count = blocks * len(processing)
    first, first_short = np.zeros((2, blocks + 1), np.int64)
    job, key = np.empty(count, np.int64), np.empty(count * WIDTH, np.int64)
    tiles = Tiles(first, first_short, job, key, processing, finish, scale.job_mask)
    _fill(tiles, table, np.argsort(-processing), scale)
    labels = np.full((4, (blocks + 1) * WIDTH), INFINITE)
    return tiles, Labels(*labels[:2]), Labels(*labels[2:])


@kernel(_nrt=False)
def _fill(tiles: Tiles, table: IntArray, longest_first: IntArray, scale: Scale) -> None:
    tile = 0
    for block in range(len(tiles.first) - 1):
        tiles.first_short[block] = tile
        for job in longest_first:
            length, live = tiles.processing[job], False
            for lane in range(WIDTH):
                end = block * WIDTH + lane + 1
                key = cost_key(scale, table[job, end]) if length <= end <= tiles.finish else INFINITE
                tiles.key[uint64(tile * WIDTH + lane)] = key | job
                live |= key < INFINITE
            tiles.job[tile] = job
            tile += live
            if length >= WIDTH:
                tiles.first_short[block] = tile
        tiles.first[block + 1] = tile


@kernel(_nrt=False, forceinline=True)
def _lengths_avoiding(labels: Labels, index: int, job: int, job_mask: int) -> lanes.Lanes:
    best, second = lanes.load(labels.best, index), lanes.load(labels.second, index)
    keys = lanes.if_equal(lanes.bitwise_and(best, lanes.repeat(job_mask)), lanes.repeat(job), second, best)
    return lanes.bitwise_and(keys, lanes.repeat(~job_mask))


@kernel(_nrt=False, forceinline=True)
def _two_least(best: lanes.Lanes, second: lanes.Lanes, keys: lanes.Lanes) -> tuple[lanes.Lanes, lanes.Lanes]:
    return lanes.minimum(best, keys), lanes.minimum(second, lanes.maximum(best, keys))


@kernel(_nrt=False)
def forward_pass(tiles: Tiles, prices: IntArray, forward: Labels) -> int:
    """Label each time with its shortest paths from time 0. Returns the shortest length at the finish."""
    mask = tiles.job_mask
    forward.best[ORIGIN] = len(tiles.processing)
    for block in range(len(tiles.first) - 1):
        base = (block + 1) * WIDTH
        bests = seconds = lanes.repeat(INFINITE)
        for tile in range(tiles.first[block], tiles.first_short[block]):
            job = tiles.job[uint64(tile)]
            own = lanes.add(lanes.load(tiles.key, tile * WIDTH), lanes.repeat(-prices[uint64(job)]))
            before = _lengths_avoiding(forward, base - tiles.processing[uint64(job)], job, mask)
            bests, seconds = _two_least(bests, seconds, lanes.add(before, own))
        lanes.store(forward.best, base, bests)
        lanes.store(forward.second, base, seconds)
        if tiles.first_short[block] == tiles.first[block + 1]:
            continue
        for lane in range(WIDTH):
            at = uint64(base + lane)
            best, second = forward.best[at], forward.second[at]
            for tile in range(tiles.first_short[block], tiles.first[block + 1]):
                job = tiles.job[uint64(tile)]
                key = tiles.key[uint64(tile * WIDTH + lane)] - prices[uint64(job)]
                key += length_avoiding(forward, base + lane - tiles.processing[uint64(job)], job, mask)
                best, second = two_least(best, second, key)
            forward.best[at], forward.second[at] = best, second
    return int(forward.best[ORIGIN + tiles.finish] & ~mask)


@kernel(_nrt=False)
def trace_path(tiles: Tiles, forward: Labels, visits: IntArray, ends: IntArray) -> None:
    """Count each job's visits on the shortest path, and note the end of its first."""
    end, job = tiles.finish, -1
    while end:
        at = ORIGIN + end
        job = avoiding(forward.best[at], forward.second[at], job, tiles.job_mask) & tiles.job_mask
        visits[job] += 1
        ends[job] = end
        end -= tiles.processing[job]


@kernel(_nrt=False)
def backward_pass(tiles: Tiles, prices: IntArray, forward: Labels, backward: Labels, limit: int) -> None:
    """Label each time with its shortest paths to the finish, and eliminate the states above `limit`."""
    mask = tiles.job_mask
    infinite, limits = lanes.repeat(INFINITE), lanes.repeat(limit | mask)
    for base in range(0, len(backward.best), WIDTH):
        lanes.store(backward.best, base, infinite)
        lanes.store(backward.second, base, infinite)
    backward.best[ORIGIN + tiles.finish] = len(tiles.processing)
    for block in range(len(tiles.first) - 2, -1, -1):
        base = (block + 1) * WIDTH
        for lane in range(WIDTH - 1, -1, -1):
            for tile in range(tiles.first_short[block], tiles.first[block + 1]):
                job, state = tiles.job[uint64(tile)], uint64(tile * WIDTH + lane)
                start = base + lane - tiles.processing[uint64(job)]
                key = (
                    tiles.key[state] - prices[uint64(job)] + length_avoiding(backward, base + lane, job, mask)
                )
                if length_avoiding(forward, start, job, mask) + key > limit | mask:
                    tiles.key[state] = INFINITE
                else:
                    at = uint64(start)
                    backward.best[at], backward.second[at] = two_least(
                        backward.best[at], backward.second[at], key
                    )
        for tile in range(tiles.first[block], tiles.first_short[block]):
            job = tiles.job[uint64(tile)]
            start = base - tiles.processing[uint64(job)]
            own = lanes.load(tiles.key, tile * WIDTH)
            after = _lengths_avoiding(backward, base, job, mask)
            keys = lanes.add(lanes.add(own, lanes.repeat(-prices[uint64(job)])), after)
            through = lanes.add(_lengths_avoiding(forward, start, job, mask), keys)
            lanes.store(tiles.key, tile * WIDTH, lanes.if_greater(through, limits, infinite, own))
            keys = lanes.if_greater(through, limits, infinite, keys)
            bests, seconds = _two_least(
                lanes.load(backward.best, start), lanes.load(backward.second, start), keys
            )
            lanes.store(backward.best, start, bests)
            lanes.store(backward.second, start, seconds)


@kernel(_nrt=False)
def drop_empty_tiles(tiles: Tiles) -> int:
    """Close the gaps that elimination left. Returns the number of states."""
    kept = states = first = 0
    for block in range(len(tiles.first) - 1):
        first_short, stop = tiles.first_short[block], tiles.first[block + 1]
        tiles.first_short[block] = kept
        for tile in range(first, stop):
            live = 0
            for lane in range(WIDTH):
                live += tiles.key[uint64(tile * WIDTH + lane)] < UNREACHABLE
            lanes.store(tiles.key, kept * WIDTH, lanes.load(tiles.key, tile * WIDTH))
            tiles.job[uint64(kept)] = tiles.job[uint64(tile)]
            kept += live > 0
            states += live
            if tile < first_short:
                tiles.first_short[block] = kept
        first, tiles.first[block + 1] = stop, kept
    return states
