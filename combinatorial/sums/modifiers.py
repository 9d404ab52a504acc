"""State-space modifiers: a bit in each state that says whether a chosen job has been done.

The bit matters only between the first and the last time at which the network lets the job end, its window.
Jobs whose windows do not overlap therefore share a bit, and many are added at the price of one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from combinatorial.common.kernel import kernel
from combinatorial.sums.network import Network
from noidle.arrays import IntArray


class Modifiers(NamedTuple):
    bit: IntArray  # of each job, or 0; the source and the sink count as jobs
    processing: IntArray
    closed: IntArray  # for each bit and time, how many of the bit's windows lie before that time


@kernel
def choose_modifiers(
    network: Network, processing: IntArray, visits: IntArray, modified: NDArray[np.bool_], bits: int
) -> Modifiers:
    """As many jobs without a modifier as fit into `bits` bits.

    First come the jobs that the shortest path lacks, then those it repeats; of equals, those in fewest states.
    """
    count, finish = len(processing), network.end[-1]
    opens, closes = np.zeros(count + 2, np.int64), np.zeros(count + 2, np.int64)
    rank = np.zeros(count + 2, np.int64)
    for state, job in enumerate(network.job):
        opens[job], closes[job] = opens[job] or network.end[state], network.end[state]
        rank[job] += 1
    for job in range(count):
        rank[job] += len(network.job) * (0 if visits[job] == 0 else 1 if visits[job] > 1 else 2)
    modifiers = Modifiers(
        np.zeros(count + 2, np.int64), np.zeros(count + 2, np.int64), np.zeros((bits, finish + 2), np.int64)
    )
    ranked = np.argsort(rank[:count])
    for position, job in enumerate(ranked):
        modifiers.processing[job] = processing[job]
        if modified[job]:
            continue
        taken = 0
        for other in ranked[:position]:
            if opens[other] <= closes[job] and opens[job] <= closes[other]:
                taken |= modifiers.bit[other]
        for bit in range(bits):
            if not taken >> bit & 1:
                modifiers.bit[job] = 1 << bit
                for time in range(closes[job] + 1, finish + 2):
                    modifiers.closed[bit, time] += 1
                break
    return modifiers


@kernel(_nrt=False, forceinline=True)
def bits_due(modifiers: Modifiers, start: int, end: int) -> int:
    """The bits whose windows close while a job runs: each must be set, and is then free again.

    A job that spans a whole window gets -1, which no state can meet.
    """
    due = 0
    for bit in range(len(modifiers.closed)):
        closing = modifiers.closed[bit, end] - modifiers.closed[bit, start]
        due |= closing << bit if closing < 2 else -1
    return due
