"""Building the networks of stage 3: the first from the arcs of stage 2, each other from the one before."""

import numpy as np
from numba import int64, uint64

from combinatorial.common.kernel import kernel
from combinatorial.common.watch import should_stop
from combinatorial.sums.inlined import inlined
from combinatorial.sums.keys import UNREACHABLE
from combinatorial.sums.labels import Labels, length_avoiding
from combinatorial.sums.lanes import WIDTH
from combinatorial.sums.modifiers import Modifiers, bits_due
from combinatorial.sums.network import GONE, Network, arcs_into, label_source, label_state
from combinatorial.sums.pairs import Pairs, bundles_into, end_index
from noidle.arrays import IntArray


@inlined
def _add_state(network: Network, state: int, arcs: int, job: int, end: int, key: int) -> None:
    at = uint64(state)
    network.job[at], network.end[at], network.key[at] = job, end, key
    network.first_arc[uint64(state + 1)] = arcs


@kernel
def unbundle(pairs: Pairs, network: Network) -> int:
    """Fill `network` with the arcs of `pairs`. Returns the number of states."""
    source, sink = len(pairs.row) - 2, len(pairs.row) - 1
    number = np.full(len(pairs.key), GONE, np.uint32)
    number[pairs.row[source]] = 0
    states, arcs = 1, 0
    for start in range(pairs.finish + 1):
        block, lane = divmod(start, WIDTH)
        for head in range(pairs.first_head[block], pairs.first_head[block + 1]):
            job, arcs_before = pairs.head_job[uint64(head)], arcs
            for bundle in bundles_into(pairs, head):
                tail = number[uint64(pairs.row[pairs.tail_job[bundle]] + start)]
                network.tail[uint64(arcs)] = tail
                arcs += (int64(pairs.live[bundle]) >> lane & 1) & (tail != GONE)
            if arcs > arcs_before and job != sink:
                index = end_index(pairs, job, start)
                _add_state(network, states, arcs, job, start + pairs.processing[job], pairs.key[index])
                number[index] = states
                states += 1
    _add_state(network, states, arcs, sink, pairs.finish, 0)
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

    Each state splits into one for each set of those jobs done so far. Returns the number of states, or 0
    if out of room or asked to stop.
    """
    sink, mask, sets = len(old.job) - 1, old.job_mask, 1 << len(modifiers.closed)
    copies = np.full((sink + 1, sets), GONE, np.uint32)
    copies[0, 0] = 0
    label_source(network, forward)
    states, arcs = 1, 0
    for state in range(1, sink + 1):
        if state % 4096 == 0 and should_stop(watch):
            return 0
        if backward.best[state] >= UNREACHABLE:
            continue
        job, end, key = old.job[state], old.end[state], old.key[state]
        own, slack = modifiers.bit[job], limit - key + prices[job]
        due = bits_due(modifiers, end - modifiers.processing[job], end + (state == sink))
        for done in range(sets):
            if done & due != due or (done - due) & own:
                continue
            if states + 1 == len(network.job) or arcs + len(arcs_into(old, state)) > len(network.tail):
                return 0
            arcs_before = arcs
            for arc in arcs_into(old, state):
                tail = copies[old.tail[arc], uint64(done)]
                if tail != GONE:
                    rest = length_avoiding(backward, state, network.job[tail], mask)
                    network.tail[uint64(arcs)] = tail
                    arcs += length_avoiding(forward, tail, job, mask) + rest <= slack
            if arcs > arcs_before and state != sink:
                _add_state(network, states, arcs, job, end, key)
                label_state(network, prices, forward, states)
                copies[state, done - due + own] = states
                states += 1
    _add_state(network, states, arcs, old.job[sink], old.end[sink], 0)
    return states + 1
