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
from combinatorial.sums.keys import INFINITE, UNREACHABLE, Scale, cost_keys
from combinatorial.sums.labels import (
    Labels,
    aligned_empty,
    avoiding,
    clear_labels,
    length_avoiding,
    lengths_avoiding,
    offer,
    offer_each,
    set_labels,
    two_least,
    two_least_each,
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


def all_tiles(table: IntArray, processing: IntArray, scale: Scale) -> Tiles:
    finish = table.shape[1] - 1
    blocks = -(-finish // WIDTH)
    first, first_short = np.zeros((2, blocks + 1), np.int64)
    job, key = np.empty(blocks * len(table), np.int64), aligned_empty(blocks * len(table) * WIDTH)
    tiles = Tiles(first, first_short, job, key, processing, finish, scale.job_mask)
    _fill(tiles, table, np.argsort(-processing), scale)
    return tiles


def label_count(tiles: Tiles) -> int:
    """One block before the first time and one after the last keep every vector inside the labels."""
    return (len(tiles.first) + 1) * WIDTH


@kernel(_nrt=False)
def _fill(tiles: Tiles, table: IntArray, longest_first: IntArray, scale: Scale) -> None:
    tile = 0
    for block in range(len(tiles.first) - 1):
        end, tiles.first_short[block] = block * WIDTH + 1, tile
        in_time = (1 << min(tiles.finish + 1 - end, WIDTH)) - 1
        for job in longest_first:
            length, costs = tiles.processing[job], lanes.load(table, job * table.shape[1] + end)
            live = in_time & lanes.ALL << min(max(length - end, 0), WIDTH)
            live &= lanes.at_most(costs, lanes.repeat(scale.ceiling - 1))
            keys = lanes.bitwise_or(cost_keys(scale, costs), lanes.repeat(job))
            lanes.store(tiles.key, tile * WIDTH, lanes.where(live, keys, lanes.repeat(INFINITE)))
            tiles.job[uint64(tile)] = job
            tile += live > 0
            if length >= WIDTH:
                tiles.first_short[block] = tile
        tiles.first[block + 1] = tile


@kernel(_nrt=False)
def forward_pass(tiles: Tiles, prices: IntArray, forward: Labels) -> int:
    """Label each time with its shortest paths from time 0. Returns the shortest length at the finish."""
    mask = tiles.job_mask
    clear_labels(forward, 0)
    forward.best[ORIGIN] = len(tiles.processing)
    for block in range(len(tiles.first) - 1):
        base = (block + 1) * WIDTH
        bests = seconds = lanes.repeat(INFINITE)
        for tile in range(tiles.first[block], tiles.first_short[block]):
            job = tiles.job[uint64(tile)]
            own = lanes.add(lanes.load(tiles.key, tile * WIDTH), lanes.repeat(-prices[uint64(job)]))
            before = lengths_avoiding(forward, base - tiles.processing[uint64(job)], job, mask)
            bests, seconds = two_least_each(bests, seconds, lanes.add(before, own))
        set_labels(forward, base, bests, seconds)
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
    mask, infinite = tiles.job_mask, lanes.repeat(INFINITE)
    for base in range(0, len(backward.best), WIDTH):
        clear_labels(backward, base)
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
                useful = length_avoiding(forward, start, job, mask) + key <= limit | mask
                tiles.key[state] = tiles.key[state] if useful else INFINITE
                offer(backward, start, key if useful else INFINITE)
        for tile in range(tiles.first[block], tiles.first_short[block]):
            job = tiles.job[uint64(tile)]
            start, own = base - tiles.processing[uint64(job)], lanes.load(tiles.key, tile * WIDTH)
            after = lengths_avoiding(backward, base, job, mask)
            keys = lanes.add(lanes.add(own, lanes.repeat(-prices[uint64(job)])), after)
            through = lanes.add(lengths_avoiding(forward, start, job, mask), keys)
            times = lanes.at_most(through, lanes.repeat(limit | mask))
            lanes.store(tiles.key, tile * WIDTH, lanes.where(times, own, infinite))
            offer_each(backward, start, lanes.where(times, keys, infinite))


@kernel(_nrt=False)
def drop_empty_tiles(tiles: Tiles) -> int:
    """Close the gaps that elimination left. Returns the number of states."""
    kept = states = first = 0
    for block in range(len(tiles.first) - 1):
        first_short, stop = tiles.first_short[block], tiles.first[block + 1]
        tiles.first_short[block] = kept
        for tile in range(first, stop):
            keys = lanes.load(tiles.key, tile * WIDTH)
            live = lanes.at_most(keys, lanes.repeat(UNREACHABLE))
            lanes.store(tiles.key, kept * WIDTH, keys)
            tiles.job[uint64(kept)] = tiles.job[uint64(tile)]
            kept += live > 0
            states += lanes.count(live)
            if tile < first_short:
                tiles.first_short[block] = kept
        first, tiles.first[block + 1] = stop, kept
    return states
