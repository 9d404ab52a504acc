"""The value of a job order and its critical path, in O(n) (Pempera, 2017)."""

from combinatorial.common.kernel import kernel
from combinatorial.rpq.node import INFINITY
from noidle.arrays import IntArray


@kernel
def critical_path(
    heads: IntArray, processing: IntArray, tails: IntArray, order: IntArray, no_idle: bool
) -> tuple[int, int, int]:
    """The value, and the positions a and b at which a longest path enters and leaves the order.

    With prefix sums P, the path has length (r_a - P_{a-1}) + (P_b + q_b). With idle time it needs a <= b.
    Without, the two terms are independent, and a > b is an i-block. Ties go to the last a and last b.
    """
    delay = reach = value = -INFINITY
    work = entry = exit_ = first = last = 0
    for position in range(len(order)):
        job = order[position]
        if heads[job] - work >= delay:
            delay, entry = heads[job] - work, position
        work += processing[job]
        if work + tails[job] >= reach:
            reach, exit_ = work + tails[job], position
        if delay + work + tails[job] >= value:
            value, first, last = delay + work + tails[job], entry, position
    if no_idle and delay + reach > value:
        return delay + reach, entry, exit_
    return value, first, last
