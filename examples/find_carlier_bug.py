"""Find the bug in a home-made Carlier's algorithm for 1|r,q|Cmax, then see the mended one pass."""

import math
from functools import partial

from crosscheck import validate
from noidle import Instance


def schrage(r: list[int], p: list[int], q: list[int]) -> tuple[list[int], dict[int, int]]:
    """The order, and each job's end, when the released job with the longest tail always goes next."""
    time, left, end = 0, list(range(len(p))), {}
    while left:
        time = max(time, min(r[job] for job in left))
        job = max((job for job in left if r[job] <= time), key=lambda job: q[job])
        left.remove(job)
        end[job] = time = time + p[job]
    return list(end), end


def carlier(instance: Instance, *, mended: bool = False) -> float:
    p = instance.processing.tolist()
    best = math.inf
    nodes = [(instance.release.tolist(), instance.delivery.tolist(), 0)]
    while nodes:
        r, q, bound = nodes.pop()
        if bound >= best:
            continue
        order, end = schrage(r, p, q)
        value, last = max((end[job] + q[job], at) for at, job in enumerate(order))
        best = min(best, value)
        first = last
        while first and end[order[first - 1]] == end[order[first]] - p[order[first]]:
            first -= 1
        rivals = [at for at in range(first, last) if q[order[at]] < q[order[last]]]
        if not rivals:
            continue
        # The bug: the interference job is the last of these, not the first.
        at = rivals[-1] if mended else rivals[0]
        job, block = order[at], order[at + 1 : last + 1]
        head, work, tail = min(r[j] for j in block), sum(p[j] for j in block), q[order[last]]
        after, before = list(r), list(q)
        after[job], before[job] = max(r[job], head + work), max(q[job], work + tail)
        nodes += [(r, before, max(bound, head + work + tail)), (after, q, max(bound, head + work + tail))]
    return best


if __name__ == "__main__":
    outcome = validate(carlier, problem="rpq")
    print(outcome, outcome.pytest_test, sep="\n\n")
    mended = validate(partial(carlier, mended=True), problem="rpq", max_jobs=8)
    print(mended)
    assert not outcome.passed and mended.passed
