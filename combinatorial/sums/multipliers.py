"""Lagrangian multipliers for "each job exactly once": a first guess, and subgradient steps of adaptive size.

A step starts from the best multipliers so far and follows a running average of the subgradients, which
zigzags far less than the last one alone (the volume algorithm of Barahona and Anbil).
"""

import math
from typing import NamedTuple

import numpy as np

from combinatorial.common.kernel import kernel
from combinatorial.sums.keys import FloatArray
from noidle.arrays import IntArray

_GROWTH, _SHRINKAGE, _MAX_STEP = 1.2, 0.9, 2.0
_LENGTH_POWER = 1.5
_NEIGHBOURHOODS = 7
_TINY = 1e-9


def marginal_multipliers(table: IntArray, processing: IntArray, order: IntArray, ceiling: int) -> FloatArray:
    """The multipliers at which no job of a good sequence would gain by moving a little.

    A unit of machine time is worth what it costs to delay all later jobs by one unit. A job's multiplier is
    its own cost plus the worth of the time it takes.
    """
    length = processing[order]
    end = np.cumsum(length)
    radius = max(1, int(length.mean() / 2))
    early, late = np.maximum(end - radius, length), np.minimum(end + radius, end[-1])
    early = np.where(table[order, early] < ceiling, early, end)
    late = np.where(table[order, late] < ceiling, late, end)
    costs = table[order, [early, end, late]].astype(float)
    before, now, after = costs * (costs.max(axis=0) < ceiling)  # a penalty is no guide
    slope = (after - before) / np.maximum(late - early, 1)
    worth = np.cumsum(slope[::-1])[::-1] - slope / 2
    multipliers = np.empty(len(order))
    multipliers[order] = now + length * (worth - np.average(worth, weights=length))
    return multipliers


class Metric(NamedTuple):
    """How far each multiplier moves for a given subgradient.

    A short job fits into a path many times over, so its multiplier must move gently. And the worth of time
    changes slowly, so jobs that are close in a good sequence move together; plain steps take very long to
    find such joint moves.
    """

    alone: FloatArray
    together: FloatArray
    order: IntArray
    decay: float  # of the pull between jobs, from one position to the next

    @classmethod
    def along(cls, order: IntArray, processing: IntArray) -> "Metric":
        length = processing / processing.mean()
        return cls(length**_LENGTH_POWER, length, order, math.exp(-_NEIGHBOURHOODS / len(order)))

    @classmethod
    def plain(cls, jobs: int) -> "Metric":
        return cls(np.ones(jobs), np.zeros(jobs), np.arange(jobs), 0.0)


@kernel(_nrt=False)
def _apply_metric(metric: Metric, visits: IntArray, move: FloatArray) -> None:
    """Set `move` to the metric times the subgradient, 1 - visits."""
    pull = 0.0
    for job in metric.order:
        pull = pull * metric.decay + metric.together[job] * (1 - visits[job])
        move[job] = metric.alone[job] * (1 - visits[job]) + metric.together[job] * pull
    pull = 0.0
    for job in metric.order[::-1]:
        move[job] += metric.together[job] * pull
        pull = (pull + metric.together[job] * (1 - visits[job])) * metric.decay


@kernel(_nrt=False)
def _deflect(
    metric: Metric, visits: IntArray, vectors: FloatArray, least: float, most: float
) -> tuple[bool, float]:
    """Mix the subgradient into the average, with the share from `least` to `most` that makes it shortest.

    Returns whether the subgradient agreed with the last move, and the rate of gain along the next.
    """
    average, move, newest_move = vectors[0], vectors[1], vectors[2]
    _apply_metric(metric, visits, newest_move)
    old = cross = new = 0.0
    for job in range(len(visits)):
        old += average[job] * move[job]
        cross += (1 - visits[job]) * move[job]
        new += (1 - visits[job]) * newest_move[job]
    share = min(max((old - cross) / max(old - 2 * cross + new, _TINY), least), most)
    rate = 0.0
    for job in range(len(visits)):
        average[job] += share * (1 - visits[job] - average[job])
        move[job] += share * (newest_move[job] - move[job])
        rate += average[job] * move[job]
    return cross >= 0, max(rate, _TINY)


class Ascent:
    """Proposes multipliers, and learns from the relaxation's value at each.

    `shares` are the least and the greatest share of the newest subgradient in the average.
    """

    def __init__(
        self, multipliers: FloatArray, metric: Metric, step: float, shares: tuple[float, float]
    ) -> None:
        self.best = self.trial = multipliers
        self.value = -math.inf
        self.step = step
        """The share of the gap that the next move would close if the bound rose steadily along it."""
        self._metric, self._shares = metric, shares
        self._vectors = np.zeros((3, len(multipliers)))

    def learn(self, value: float, visits: IntArray, target: float) -> bool:
        """Take the value and the path at `trial`, and move `trial` on. Returns whether it set a record."""
        shares = (1.0, 1.0) if self.value == -math.inf else self._shares
        agreed, rate = _deflect(self._metric, visits, self._vectors, *shares)
        if improved := value > self.value:
            self.best, self.value = self.trial, value
            if agreed:
                self.step = min(self.step * _GROWTH, _MAX_STEP)
        else:
            self.step *= _SHRINKAGE
        self.trial = self.best + self.step * (target - self.value) / rate * self._vectors[1]
        return improved
