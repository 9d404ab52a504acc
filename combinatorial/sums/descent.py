"""Enhanced dynasearch: the best set of independent moves on a sequence, by dynamic programming.

A move swaps the two ends of a stretch of the sequence, or takes one end to the other (Congram, Potts and
van de Velde 2002; Grosso, Della Croce and Tadei 2004). Each move shifts the jobs in between by one amount,
so prefix sums of the costs under every shift price a move in O(1), whatever the cost functions are.
A step then takes O(n (reach + longest job)); without those sums it takes O(n reach²).
"""

from typing import NamedTuple

import numpy as np
from numba import uint64

from combinatorial.common.kernel import kernel
from combinatorial.common.watch import should_stop
from combinatorial.sums.inlined import inlined
from combinatorial.sums.jobs import Jobs, evaluate
from noidle.arrays import IntArray

_SWAP, _FIRST_TO_BACK, _LAST_TO_FRONT = range(3)
_NEAR = 15
_MAX_SHIFTED_SUMS = 2**22


class Workspace(NamedTuple):
    """Arrays with an entry k for the first k jobs of the sequence."""

    elapsed: IntArray
    spent: IntArray
    shifted: IntArray  # `spent` under every shift, the middle column being none; or no columns at all
    least: IntArray  # the cost after the best moves
    last_move: IntArray  # 3 * (its first position) + its kind


def workspace(processing: IntArray, reach: int) -> Workspace:
    rows, shifts = len(processing) + 1, 2 * int(processing.max()) + 1
    if shifts > 4 * reach**2 or rows * shifts > _MAX_SHIFTED_SUMS:
        shifts = 0
    elapsed, spent, least, last_move = np.zeros((4, rows), np.int64)
    return Workspace(elapsed, spent, np.zeros((rows, shifts), np.int64), least, last_move)


@inlined
def _cost(jobs: Jobs, table: IntArray | None, job: int, end: int) -> int:
    if table is None:
        return evaluate(jobs, job, end)
    return int(table[uint64(job), uint64(end)])


@kernel(_nrt=False, no_cpython_wrapper=True)
def _measure(jobs: Jobs, table: IntArray | None, order: IntArray, work: Workspace) -> None:
    for position, job in enumerate(order):
        end = work.elapsed[position + 1] = work.elapsed[position] + jobs.processing[job]
        work.spent[position + 1] = work.spent[position] + _cost(jobs, table, job, end)
    if not work.shifted.size:
        return
    longest, finish = work.shifted.shape[1] // 2, work.elapsed[len(order)]
    for position, job in enumerate(order):
        before, after = work.shifted[position], work.shifted[position + 1]
        end = work.elapsed[position + 1]
        for column in range(len(after)):
            after[uint64(column)] = before[uint64(column)]
        for shift in range(max(-longest, -work.elapsed[position]), min(longest, finish - end) + 1):
            after[uint64(longest + shift)] += _cost(jobs, table, job, end + shift)


@inlined
def _shifted_cost(
    jobs: Jobs, table: IntArray | None, order: IntArray, work: Workspace, first: int, stop: int, shift: int
) -> int:
    """The cost of the jobs at positions first..stop-1 if all of them end `shift` later."""
    if work.shifted.shape[1]:
        column = uint64((work.shifted.shape[1] >> 1) + shift)
        return int(work.shifted[uint64(stop), column] - work.shifted[uint64(first), column])
    total = 0
    for position in range(first, stop):
        total += _cost(jobs, table, order[position], work.elapsed[position + 1] + shift)
    return total


@kernel(_nrt=False, no_cpython_wrapper=True)
def _choose_moves(
    jobs: Jobs, table: IntArray | None, order: IntArray, work: Workspace, last: int, reach: int
) -> None:
    """Extend the best set of moves to the jobs up to position `last`."""
    back, finish = order[last], work.elapsed[last + 1]
    back_length = jobs.processing[back]
    least = work.least[last] + work.spent[last + 1] - work.spent[last]
    move = 3 * last + _SWAP
    for first in range(max(0, last - reach), last):
        front = order[uint64(first)]
        front_length = jobs.processing[uint64(front)]
        delayed = _cost(jobs, table, front, finish)
        advanced = _cost(jobs, table, back, work.elapsed[uint64(first)] + back_length)
        between = _shifted_cost(jobs, table, order, work, first + 1, last, back_length - front_length)
        swap = advanced + between + delayed
        to_back = _shifted_cost(jobs, table, order, work, first + 1, last + 1, -front_length) + delayed
        to_front = advanced + _shifted_cost(jobs, table, order, work, first, last, back_length)
        best = min(swap, to_back, to_front)
        if work.least[uint64(first)] + best < least:
            least = work.least[first] + best
            move = 3 * first + (
                _SWAP if best == swap else _FIRST_TO_BACK if best == to_back else _LAST_TO_FRONT
            )
    work.least[last + 1], work.last_move[last + 1] = least, move


@kernel(_nrt=False, no_cpython_wrapper=True)
def _apply_moves(order: IntArray, last_move: IntArray) -> None:
    stop = len(order)
    while stop:
        first, kind = last_move[stop] // 3, last_move[stop] % 3
        if kind == _SWAP:
            order[first], order[stop - 1] = order[stop - 1], order[first]
        elif kind == _FIRST_TO_BACK:
            for position in range(first, stop - 1):
                order[position], order[position + 1] = order[position + 1], order[position]
        else:
            for position in range(stop - 1, first, -1):
                order[position], order[position - 1] = order[position - 1], order[position]
        stop = first


@kernel(_nrt=False)
def descend(
    jobs: Jobs, table: IntArray | None, order: IntArray, work: Workspace, reach: int, watch: int
) -> int:
    """Improve `order` in place until no move over at most `reach` positions helps. Returns its cost.

    Longer moves are tried only when none within `_NEAR` positions helps.
    """
    count, span = len(order), min(_NEAR, reach)
    _measure(jobs, table, order, work)
    while True:
        for last in range(count):
            if last % 128 == 127 and should_stop(watch):
                return int(work.spent[count])
            _choose_moves(jobs, table, order, work, last, span)
        if work.least[count] < work.spent[count]:
            _apply_moves(order, work.last_move)
            _measure(jobs, table, order, work)
            span = min(_NEAR, reach)
        elif span < reach:
            span = reach
        else:
            return int(work.spent[count])
