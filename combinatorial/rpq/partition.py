"""A subset-sum test for the instances that make the problem NP-hard.

A job with little slack splits the others into those before it and those after it. When both sides are
nearly full, the undecided jobs must add up almost exactly. Preemptive reasoning, edge finding included,
cannot see that they do not, and branching alone would try every subset.
"""

import math

import numpy as np
from numpy.typing import NDArray

from combinatorial.common.kernel import kernel
from combinatorial.rpq.node import BACKWARD, FORWARD, INFINITY, Node
from noidle.arrays import IntArray

_MAX_WORDS = 2**14
_MAX_WORD_STEPS = 2**21  # about a millisecond


@kernel
def can_split_around_tightest(node: Node, candidates: IntArray, target: int) -> bool:
    """False only if no schedule worth `target` splits the jobs around the candidate of least slack."""
    times, processing = node.times, node.processing
    pivot, tightest = 0, -INFINITY
    for job in candidates:
        if times[0, job] + processing[job] + times[1, job] > tightest:
            pivot, tightest = job, times[0, job] + processing[job] + times[1, job]
    fits = np.empty((2, len(processing)), np.bool_)  # before the pivot, and after it
    lengths = np.empty(len(processing), np.int64)
    undecided = work = 0
    for job in range(len(processing)):
        for side in range(2):
            path = times[side, job] + processing[job] + processing[pivot] + times[1 - side, pivot]
            fits[side, job] = job != pivot and path <= target
        if fits[0, job] and fits[1, job]:
            lengths[undecided] = processing[job]
            undecided += 1
            work += processing[job]
    if undecided == 0:
        return True
    before, after = _room(node, FORWARD, pivot, fits, target), _room(node, BACKWARD, pivot, fits, target)
    return _may_sum_between(lengths[:undecided], work - max(before, after), min(before, after))


@kernel
def _room(node: Node, side: int, pivot: int, fits: NDArray[np.bool_], target: int) -> int:
    """The most undecided work that can run before the pivot, beside the jobs that cannot run after it."""
    heads, processing = node.times[side], node.processing
    now, opening = -INFINITY, INFINITY
    for job in node.ranked[side]:
        if fits[side, job]:
            now = max(now, min(heads[job], opening))
            if fits[1 - side, job]:
                opening = min(opening, heads[job])
            else:
                now += processing[job]
    return target - node.times[1 - side, pivot] - processing[pivot] - now


@kernel
def _may_sum_between(lengths: IntArray, low: int, high: int) -> bool:
    """Whether a subset's sum lies in [low, high]. True also if it would take too long to tell."""
    if high < max(low, 0):
        return False
    greedy = unit = 0
    for length in lengths:
        if greedy + length <= high:
            greedy += length
    if greedy >= low:
        return True
    for length in lengths:
        unit = math.gcd(unit, length)
    low, high = -(-low // unit), high // unit
    words = high // 64 + 1
    if words > min(_MAX_WORDS, _MAX_WORD_STEPS // len(lengths)):
        return low <= high
    sums = np.zeros(words + 1, np.uint64)  # a bit for each sum, after an empty word to carry from
    sums[1] = 1
    for length in lengths:
        skip, shift = length // unit // 64, np.uint64(length // unit % 64)
        for word in range(words, skip, -1):
            carry = sums[word - skip - 1] >> np.uint64(1) >> (np.uint64(63) - shift)
            sums[word] |= sums[word - skip] << shift | carry
    while low <= high and not sums[low // 64 + 1] >> np.uint64(low % 64) & np.uint64(1):
        low += 1
    return low <= high
