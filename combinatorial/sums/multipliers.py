"""Lagrangian multipliers for "each job exactly once": a first guess, and subgradient steps of adaptive size.

A step starts from the best multipliers so far and follows a running average of the subgradients, which
zigzags far less than the last one alone (the volume algorithm of Barahona and Anbil).
"""

import numpy as np

from combinatorial.sums.keys import FloatArray
from noidle.arrays import IntArray

_MAX_STEP = 2.0
_GROWTH, _SHRINKAGE = 1.2, 0.9
_POWER = 1.5


def marginal_multipliers(table: IntArray, processing: IntArray, order: IntArray, ceiling: int) -> FloatArray:
    """The multipliers at which no job of a good sequence would gain by moving a little.

    A unit of machine time is worth what it costs to delay all later jobs by one unit. A job's multiplier is
    its own cost plus the worth of the time it takes.
    """
    length = processing[order]
    end = np.cumsum(length)
    radius = max(1, int(length.mean() / 2))
    early, late = np.maximum(end - radius, length), np.minimum(end + radius, end[-1])
    before, now, after = np.minimum(table[order, [early, end, late]], ceiling).astype(float)
    slope = (after - before) / np.maximum(late - early, 1)
    worth = np.cumsum(slope[::-1])[::-1] - slope / 2
    multipliers = np.empty(len(order))
    multipliers[order] = now + length * (worth - np.average(worth, weights=length))
    return multipliers


class Ascent:
    """Proposes multipliers, and learns from the relaxation's value at each."""

    def __init__(
        self, multipliers: FloatArray, processing: IntArray, step: float, newest_share: float
    ) -> None:
        self.best = self.trial = multipliers
        self.value = -np.inf
        # A short job fits into a path many times over, so its multiplier must move more gently.
        self._metric = processing**_POWER
        self._direction = np.zeros(len(processing))
        self._step, self._newest_share = step, newest_share

    def learn(self, value: float, visits: IntArray, target: float) -> bool:
        """Take the value and the path at `trial`, and move `trial` on. Returns whether the value is a record."""
        subgradient = 1.0 - visits
        improved = value > self.value
        if self.value == -np.inf:
            self._direction = subgradient
        elif not improved:
            self._step *= _SHRINKAGE
        elif subgradient @ (self._metric * self._direction) >= 0:
            self._step = min(self._step * _GROWTH, _MAX_STEP)
        if improved:
            self.best, self.value = self.trial, value
        self._direction += self._newest_share * (subgradient - self._direction)
        move = self._metric * self._direction
        self.trial = self.best + self._step * (target - self.value) / (move @ self._direction or 1) * move
        return improved
