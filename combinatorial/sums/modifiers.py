"""State-space modifiers: a bit in each state that says whether a chosen job has been done.

The bit matters only between the first and the last time at which the network lets the job end, its window.
Jobs whose windows do not overlap therefore share a bit, and many are added at the price of one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from combinatorial.common.kernel import kernel
from combinatorial.sums.inlined import inlined
from combinatorial.sums.network import Network
from noidle.arrays import IntArray


class Modifiers(NamedTuple):
    bit: IntArray  # of each job, or 0; the source and the sink count as jobs
    processing: IntArray
    closed: IntArray  # for each bit and time, how many of the bit's windows lie before that time


def choose_modifiers(
    network: Network, processing: IntArray, visits: IntArray, modified: NDArray[np.bool_], bits: int
) -> Modifiers:
    """As many jobs without a modifier as fit into `bits` bits.

    Jobs in few states come first, as they add the fewest. One that the shortest path lacks counts half.
    """
    opens, closes, states = window = np.zeros((3, len(processing) + 2), np.int64)
    _find_windows(network, window)
    ranked = np.argsort(states[:-2] * np.where(visits == 0, 1, 2), kind="stable")
    bit, closed = np.zeros_like(states), np.zeros((bits, network.end[-1] + 2), np.int64)
    _share_bits(ranked[~modified[ranked]], opens, closes, bit, closed)
    return Modifiers(bit, np.append(processing, (0, 0)), closed.cumsum(axis=1))


@kernel(_nrt=False)
def _find_windows(network: Network, window: IntArray) -> None:
    """Each job's first end, last end and number of states."""
    for state, job in enumerate(network.job):
        window[0, job], window[1, job] = window[0, job] or network.end[state], network.end[state]
        window[2, job] += 1


@kernel(_nrt=False)
def _share_bits(
    ranked: IntArray, opens: IntArray, closes: IntArray, bit: IntArray, closing: IntArray
) -> None:
    """Give each job in turn the first bit that is free throughout its window, if there is one."""
    for position, job in enumerate(ranked):
        taken = 0
        for other in ranked[:position]:
            if opens[other] <= closes[job] and opens[job] <= closes[other]:
                taken |= bit[other]
        for place in range(len(closing)):
            if not taken >> place & 1:
                bit[job], closing[place, closes[job] + 1] = 1 << place, 1
                break


@inlined
def bits_due(modifiers: Modifiers, start: int, end: int) -> int:
    """The bits whose windows close while a job runs: each must be set, and is then free again.

    A job that spans a whole window gets -1, which no state can meet.
    """
    due = 0
    for place in range(len(modifiers.closed)):
        closing = modifiers.closed[place, end] - modifiers.closed[place, start]
        due |= closing << place if closing < 2 else -1
    return due
