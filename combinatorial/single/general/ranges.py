"""Covering the critical times of a sum by ranges of starts, without listing them."""

import numpy as np

from combinatorial.single.jobs import Jobs
from noidle.arrays import IntArray


def cover_critical_times(jobs: Jobs, anchors: IntArray) -> tuple[list[tuple[int, int]], int]:
    """Ranges no longer than the total work, and a unit that divides all lengths and gaps between starts.

    A critical time lies at most the total work before an anchor, so the gaps between anchors cost nothing.
    """
    first, last, work = jobs.first_start, jobs.last_start, int(jobs.length.sum())
    unit, shortest = int(np.gcd.reduce(jobs.length)), int(jobs.length.min())
    if first == last:
        return [(first, last)], unit
    anchors = anchors[(anchors > first) & (anchors <= last + work)]
    unit = int(np.gcd.reduce(anchors - first, initial=unit))
    stretches: list[list[int]] = []
    for anchor in anchors.tolist():
        low, high = max(anchor - work, first), min(anchor - shortest, last)
        if stretches and low <= stretches[-1][1]:
            stretches[-1][1] = high
        elif low <= high:
            stretches.append([low, high])
    ranges = [
        (begin, min(begin + work - unit, high))
        for low, high in stretches
        for begin in range(low, high + 1, work)
    ]
    return ranges, unit
