"""From stage 1 to stage 2: join the surviving states wherever two jobs may be neighbours."""

import numpy as np
from numba import uint64

from combinatorial.common.kernel import kernel
from combinatorial.common.watch import should_stop
from combinatorial.sums import lanes
from combinatorial.sums.dominance import pair_stands
from combinatorial.sums.inlined import inlined
from combinatorial.sums.keys import INFINITE, UNREACHABLE
from combinatorial.sums.labels import Labels, aligned_empty, lengths_avoiding, set_labels
from combinatorial.sums.lanes import WIDTH
from combinatorial.sums.pairs import BUNDLE_BYTES, CELL_BYTES, Pairs, end_index, label_head, own_lengths
from combinatorial.sums.tiles import ORIGIN, Tiles
from noidle.arrays import IntArray


def empty_pairs(tiles: Tiles, memory: int) -> tuple[Pairs, IntArray] | None:
    """Rows for the states of `tiles`, and room for bundles; with the first and last end in each row.

    None if the rows alone need more than `memory` bytes.
    """
    window = _windows(tiles)
    first_block = window[0] // WIDTH - 1
    cells = (window[1] // WIDTH + 2 - first_block) * WIDTH
    row, total = np.cumsum(cells) - cells - first_block * WIDTH, int(cells.sum())
    heads = total // WIDTH
    bundles = min(heads * len(row), (memory - total * CELL_BYTES) // BUNDLE_BYTES)
    if bundles <= 0:
        return None
    first_head, first_long = np.zeros((2, tiles.finish // WIDTH + 2), np.int64)
    head_job, first_bundle = np.zeros((2, heads + 1), np.int64)
    tail_job, live = np.empty(bundles, np.uint16), np.empty(bundles, np.uint8)
    processing = np.append(tiles.processing, (0, 0))
    arrays = first_head, first_long, head_job, first_bundle, tail_job, live, row, aligned_empty(total)
    return Pairs(*arrays, processing, tiles.finish, tiles.job_mask), window


@kernel
def _windows(tiles: Tiles) -> IntArray:
    window = np.zeros((2, len(tiles.processing) + 2), np.int64)
    for block in range(len(tiles.first) - 1):
        for job in tiles.job[tiles.first[block] : tiles.first[block + 1]]:
            window[0, job], window[1, job] = window[0, job] or block * WIDTH + 1, (block + 1) * WIDTH
    window[0, -1] = window[1, -1] = tiles.finish
    return window


@kernel(_nrt=False)
def copy_states(tiles: Tiles, tile_labels: Labels, prices: IntArray, pairs: Pairs, forward: Labels) -> None:
    """Take over the keys, and the forward labels too: they stand in until `link_pairs` has better ones."""
    mask, infinite = tiles.job_mask, lanes.repeat(INFINITE)
    for index in range(0, len(pairs.key), WIDTH):
        lanes.store(pairs.key, index, infinite)
        set_labels(forward, index, infinite, infinite)
    for block in range(len(tiles.first) - 1):
        for tile in range(tiles.first[block], tiles.first[block + 1]):
            job = tiles.job[tile]
            start = block * WIDTH + 1 - tiles.processing[job]
            index = end_index(pairs, job, start)
            lanes.store(
                pairs.key, index, lanes.bitwise_and(lanes.load(tiles.key, tile * WIDTH), lanes.repeat(~mask))
            )
            before = lengths_avoiding(tile_labels, ORIGIN + start, job, mask)
            lengths = lanes.minimum(lanes.add(before, own_lengths(pairs, prices, job, start)), infinite)
            set_labels(forward, index, lengths, lengths)
    source, sink = len(tiles.processing), len(tiles.processing) + 1
    forward.best[pairs.row[source]], pairs.key[pairs.row[sink] + pairs.finish] = source, 0


@inlined
def _has_states(values: IntArray, pairs: Pairs, window: IntArray, job: int, end: int) -> bool:
    """Whether the job's row of `values` is finite at one of the `WIDTH` times from `end` on."""
    if end + WIDTH <= window[0, job] or end > window[1, job]:
        return False
    return lanes.at_most(lanes.load(values, pairs.row[job] + end), lanes.repeat(UNREACHABLE)) > 0


@kernel
def link_pairs(
    pairs: Pairs,
    window: IntArray,
    shortest_first: IntArray,
    table: IntArray,
    prices: IntArray,
    forward: Labels,
    tile_backward: Labels,
    limit: int,
    watch: int,
) -> bool:
    """Add the arcs that stand and are within `limit`. False if out of room or asked to stop.

    `shortest_first` lists the jobs, and then the sink.
    """
    mask, source = pairs.job_mask, len(table)
    tails = np.empty(source + 1, np.int64)
    heads = bundles = 0
    for block in range(len(pairs.first_head) - 1):
        if block % 16 == 0 and should_stop(watch):
            return False
        start, tail_count, pairs.first_long[block] = block * WIDTH, 0, heads
        for job in range(source + 1):
            tails[tail_count] = job
            tail_count += _has_states(forward.best, pairs, window, job, start)
        for job in shortest_first:
            length = pairs.processing[job]
            if not _has_states(pairs.key, pairs, window, job, start + length):
                continue
            if bundles + tail_count > len(pairs.live):
                return False
            after = lengths_avoiding(tile_backward, ORIGIN + start + length, job, mask)
            rest = lanes.add(own_lengths(pairs, prices, job, start), after)
            for place in range(tail_count):
                tail = tails[uint64(place)]
                through = lanes.add(
                    lengths_avoiding(forward, pairs.row[uint64(tail)] + start, job, mask), rest
                )
                live = lanes.at_most(through, lanes.repeat(limit))
                if tail < source and job < source:
                    live &= pair_stands(table, pairs.processing, tail, job, start)
                pairs.tail_job[uint64(bundles)], pairs.live[uint64(bundles)] = tail, live
                bundles += live > 0
            pairs.head_job[heads], pairs.first_bundle[heads + 1] = job, bundles
            label_head(pairs, prices, forward, heads, start)
            heads += bundles > pairs.first_bundle[heads]
            if 0 < length < WIDTH:
                pairs.first_long[block] = heads
        pairs.first_head[block + 1] = heads
    return True
