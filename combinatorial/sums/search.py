"""The three stages of successive sublimation: ever stronger relaxations, until the bounds meet."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from combinatorial.common.run import Run
from combinatorial.sums.incumbent import Incumbent
from combinatorial.sums.keys import FloatArray, Scale
from combinatorial.sums.log import StageLog
from combinatorial.sums.multipliers import Ascent, Metric, marginal_multipliers
from combinatorial.sums.network import cheapest_sequence
from combinatorial.sums.relaxations import (
    NetworkRelaxation,
    PairRelaxation,
    Relaxation,
    TileRelaxation,
    UnfinishedError,
)
from noidle.arrays import IntArray


class Pace(NamedTuple):
    """An ascent ends once its step is below `last_step` and `patience` steps have gained little."""

    first_step: float
    last_step: float
    patience: int
    eliminate_every: int
    repair_every: int
    max_steps: int = 1000


_STAGE_1 = Pace(first_step=0.1, last_step=0.03, patience=20, eliminate_every=10, repair_every=25)
_STAGE_2 = Pace(first_step=0.1, last_step=0.03, patience=20, eliminate_every=8, repair_every=20)
_STAGE_3 = Pace(first_step=0.03, last_step=0.1, patience=8, eliminate_every=8, repair_every=20)
_LITTLE_OF_THE_GAP = 0.05
_FIRST_KICKS = 2
_SHARES_OF_GUESS = (1.0, 0.5, 0.1, 0.0)
_MODIFIER_BITS = 2
_SMALL_NETWORK = 50_000
_FIRST_MARGIN_OF_GAP, _FIRST_MARGIN_OF_BOUND, _MARGIN_GROWTH, _LAST_MARGIN_OF_GAP = 0.6, 0.02, 1.3, 0.85


class _BoundsMetError(Exception):
    pass


class Search:
    """Raises `bound` and betters `incumbent`. Only sequences that cost less than `cutoff` are of interest."""

    _relaxation: Relaxation
    _multipliers: FloatArray

    def __init__(
        self, table: IntArray, incumbent: Incumbent, cutoff: int, memory: int, run: Run, log: StageLog
    ) -> None:
        self._table, self._incumbent, self._cutoff = table, incumbent, cutoff
        self._memory, self._run, self._log = memory, run, log
        self._processing = incumbent.jobs.processing
        self.bound = 0

    @property
    def _ceiling(self) -> int:
        return min(self._incumbent.cost, self._cutoff)

    def solve(self) -> None:
        """Returns when the bounds meet, the memory is spent or the run is asked to stop."""
        with suppress(_BoundsMetError, UnfinishedError, MemoryError):
            for stage in self._first_stage, self._second_stage, self._third_stage:
                self._log.begin_stage()
                try:
                    stage()
                finally:
                    self._log.end_stage(self.bound, self._incumbent.cost)

    def _first_stage(self) -> None:
        self._incumbent.iterate(_FIRST_KICKS)
        self._check_for_end()
        order, scale = self._incumbent.order, Scale.fitting(self._processing, self._ceiling)
        ends = np.cumsum(self._processing[order])[np.argsort(order)]
        self._relaxation = TileRelaxation(self._table, self._processing, scale, ends)
        guess = marginal_multipliers(self._table, self._processing, order, self._ceiling)
        # Where few jobs cost anything, the guess overshoots so far that no multipliers at all do better.
        self._multipliers = max((share * guess for share in _SHARES_OF_GUESS), key=self._evaluate)
        self._ascend(_STAGE_1)

    def _second_stage(self) -> None:
        assert isinstance(self._relaxation, TileRelaxation)
        self._relaxation = self._relaxation.with_pairs(self._ceiling, self._memory, self._run.watch)
        self._ascend(_STAGE_2)

    def _third_stage(self) -> None:
        """The networks grow steeply with the gap, so a large one is first searched below tentative cutoffs.

        Each such search either finds the optimum or raises the bound to its cutoff.
        """
        pairs, multipliers, cutoff, base = self._relaxation, self._multipliers, self._cutoff, self.bound
        assert isinstance(pairs, PairRelaxation)
        margin = min(_FIRST_MARGIN_OF_GAP * (self._ceiling - base), _FIRST_MARGIN_OF_BOUND * base) + 1
        while self.bound < self._ceiling:
            self._relaxation, self._multipliers = pairs, multipliers
            self._evaluate(multipliers)
            self._relaxation = pairs.as_network(self._ceiling, self._memory)
            if pairs.states > _SMALL_NETWORK and margin < _LAST_MARGIN_OF_GAP * (self._ceiling - base):
                self._cutoff = base + int(margin)
            with suppress(_BoundsMetError):
                self._add_modifiers(self._memory - pairs.size)
            self._cutoff, margin = cutoff, margin * _MARGIN_GROWTH + 1

    def _add_modifiers(self, memory: int) -> None:
        self._evaluate(self._multipliers)
        while True:
            assert isinstance(self._relaxation, NetworkRelaxation)
            self._relaxation.eliminate_dominated(self._ceiling, self._run.watch)
            self._evaluate(self._multipliers)
            if self._relaxation.modified.all():
                break
            self._relaxation = self._relaxation.with_modifiers(
                _MODIFIER_BITS, self._ceiling, memory, self._run.watch
            )
            self._ascend(_STAGE_3)
        # Every path is now a sequence, so only the rounding of very large costs has kept the bounds apart.
        self._incumbent.descend_from(cheapest_sequence(self._relaxation.network, self._table))
        self.bound = self._ceiling

    def _ascend(self, pace: Pace) -> None:
        """Improve the multipliers, and leave the relaxation solved for the best of them."""
        relaxation = self._relaxation
        ascent = Ascent(
            self._multipliers, Metric.along(self._incumbent.order, self._processing), pace.first_step
        )
        records: list[float] = []
        next_elimination = 0
        for steps in range(pace.max_steps):
            value = self._evaluate(ascent.trial)
            if (steps + 1) % pace.repair_every == 0:
                self._repair_path()
            target = min(self._ceiling, self._incumbent.estimate(self.bound))
            if ascent.learn(value, relaxation.visits, target) and steps >= next_elimination:
                next_elimination = steps + pace.eliminate_every
                relaxation.eliminate(self._ceiling)
            records.append(ascent.value)
            if steps >= pace.patience and ascent.step <= pace.last_step:
                earlier = records[steps - pace.patience]
                if ascent.value - earlier <= _LITTLE_OF_THE_GAP * (target - earlier):
                    break
        self._multipliers = ascent.best
        self._evaluate(ascent.best)
        self._repair_path()

    def _evaluate(self, multipliers: FloatArray) -> float:
        """Solve the relaxation and take its bound. Returns the bound before rounding up."""
        relaxation, ceiling = self._relaxation, self._ceiling
        key = relaxation.solve(multipliers)
        self.bound = (
            ceiling if key is None else min(max(self.bound, relaxation.scale.least_cost(key)), ceiling)
        )
        self._log.step(self.bound, self._incumbent.cost, relaxation.states)
        if relaxation.found_sequence:
            self._repair_path()
        self._check_for_end()
        return (key or 0) / relaxation.scale.unit

    def _repair_path(self) -> None:
        """An upper bound from the shortest path: a job that it lacks goes where a path last had it."""
        self._incumbent.descend_from(np.argsort(self._relaxation.ends, kind="stable"))
        self._check_for_end()

    def _check_for_end(self) -> None:
        if self.bound >= self._ceiling:
            raise _BoundsMetError
        if self._run.should_stop():
            raise UnfinishedError
