"""Building each network from the relaxation before it, whose backward labels keep it small."""

import numpy as np
from numba import uint64

from combinatorial.common.kernel import kernel
from combinatorial.common.watch import should_stop
from combinatorial.sums.dominance import pair_stands
from combinatorial.sums.keys import UNREACHABLE, Labels, length_avoiding
from combinatorial.sums.lanes import WIDTH
from combinatorial.sums.modifiers import Modifiers, bits_due
from combinatorial.sums.network import GONE, Network, arcs_into, label_source, label_state
from combinatorial.sums.tiles import ORIGIN, Tiles
from noidle.arrays import IntArray

UNFINISHED = 0
"""In place of a number of states: out of room, or asked to stop."""


@kernel(_nrt=False, forceinline=True)
def _add_state(
    network: Network, prices: IntArray, forward: Labels, state: int, arcs: int, job: int, end: int, key: int
) -> None:
    at = uint64(state)
    network.job[at], network.end[at], network.key[at] = job, end, key
    network.first_arc[uint64(state + 1)] = arcs
    label_state(network, prices, forward, state)


@kernel
def link_adjacent_jobs(
    tiles: Tiles,
    backward: Labels,
    table: IntArray,
    prices: IntArray,
    limit: int,
    network: Network,
    forward: Labels,
    watch: int,
) -> int:
    """Fill `network` with the states of stage 1, joined where two jobs stand in that order.

    Returns the number of states.
    """
    mask, processing = tiles.job_mask, tiles.processing
    first_state = np.zeros(tiles.finish + 2, np.int64)
    label_source(network, forward)
    states, arcs = 1, 0
    for end in range(1, tiles.finish + 1):
        if end % 64 == 0 and should_stop(watch):
            return UNFINISHED
        first_state[end] = states
        block, lane = divmod(end - 1, WIDTH)
        for tile in range(tiles.first[block], tiles.first[block + 1]):
            job, key = tiles.job[uint64(tile)], tiles.key[uint64(tile * WIDTH + lane)] & ~mask
            if key >= UNREACHABLE:
                continue
            if states + 2 > len(network.job) or arcs + 2 * len(processing) > len(network.tail):
                return UNFINISHED
            length, arcs_before = processing[uint64(job)], arcs
            slack = limit - key + prices[uint64(job)] - length_avoiding(backward, ORIGIN + end, job, mask)
            if end == length:
                network.tail[arcs] = 0
                arcs += 1
            else:
                for tail in range(first_state[end - length], first_state[end - length + 1]):
                    before = network.job[uint64(tail)]
                    stands = pair_stands(table, before, job, end, processing[before], length)
                    network.tail[uint64(arcs)] = tail
                    arcs += stands & (length_avoiding(forward, tail, job, mask) <= slack)
            if arcs > arcs_before:
                _add_state(network, prices, forward, states, arcs, job, end, key)
                states += 1
    for tail in range(first_state[tiles.finish], states):
        network.tail[arcs] = tail
        arcs += 1
    _add_state(network, prices, forward, states, arcs, len(processing) + 1, tiles.finish, 0)
    return states + 1


@kernel
def add_modifiers(
    old: Network,
    backward: Labels,
    modifiers: Modifiers,
    prices: IntArray,
    limit: int,
    network: Network,
    forward: Labels,
    watch: int,
) -> int:
    """Fill `network` with the paths of `old` that visit each job with a modifier exactly once.

    Each state splits into one for each set of those jobs done so far. Returns the number of states.
    """
    sink, mask, sets = len(old.job) - 1, old.job_mask, 1 << len(modifiers.closed)
    copies = np.full((sink + 1, sets), GONE, np.uint32)
    copies[0, 0] = 0
    label_source(network, forward)
    states, arcs = 1, 0
    for state in range(1, sink + 1):
        if state % 4096 == 0 and should_stop(watch):
            return UNFINISHED
        if backward.best[state] >= UNREACHABLE:
            continue
        job, end, key = old.job[state], old.end[state], old.key[state]
        own, slack = modifiers.bit[job], limit - key + prices[job]
        due = bits_due(modifiers, end - modifiers.processing[job], end + (state == sink))
        for done in range(sets):
            if done & due != due or (done - due) & own:
                continue
            if states == len(network.job) or arcs + len(arcs_into(old, state)) > len(network.tail):
                return UNFINISHED
            arcs_before = arcs
            for arc in arcs_into(old, state):
                tail = copies[old.tail[arc], uint64(done)]
                if tail != GONE:
                    rest = length_avoiding(backward, state, network.job[tail], mask)
                    network.tail[uint64(arcs)] = tail
                    arcs += length_avoiding(forward, tail, job, mask) + rest <= slack
            if arcs > arcs_before:
                _add_state(network, prices, forward, states, arcs, job, end, key)
                copies[state, done - due + own] = states
                states += 1
    if network.job[states - 1] != old.job[sink]:
        if states == len(network.job):
            return UNFINISHED
        _add_state(network, prices, forward, states, arcs, old.job[sink], old.end[sink], old.key[sink])
        states += 1
    return states
