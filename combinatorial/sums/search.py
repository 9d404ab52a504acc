"""The three stages of successive sublimation: ever stronger relaxations, until the bounds meet."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import numpy as np

from combinatorial.common.run import Run
from combinatorial.sums.incumbent import Incumbent
from combinatorial.sums.keys import FloatArray, Scale
from combinatorial.sums.log import StageLog
from combinatorial.sums.multipliers import Ascent, marginal_multipliers
from combinatorial.sums.network import cheapest_sequence
from combinatorial.sums.relaxations import NetworkRelaxation, Relaxation, TileRelaxation, UnfinishedError
from noidle.arrays import IntArray


class Pace(NamedTuple):
    """How an ascent moves, when it ends and how often it turns to other work. Counts are in steps."""

    patience: int  # it ends once so many steps have closed less than
    progress: float  # this share of the gap
    elimination: int
    upper_bound: int
    first_step: float
    newest_share: float


_STAGE_1 = Pace(20, 0.05, 10, 20, 0.1, 0.15)
_STAGE_2 = Pace(20, 0.05, 5, 10, 0.1, 0.15)
_STAGE_3 = Pace(5, 0.05, 5, 10, 0.02, 0.15)
_MODIFIER_BITS = 2
_FIRST_KICKS = 2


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
        with suppress(_BoundsMetError, UnfinishedError):
            with self._stage():
                tiles = self._first_stage()
            with self._stage():
                self._relaxation = tiles.with_adjacent_jobs(self._ceiling, self._memory, self._run.watch)
                del tiles
                self._ascend(_STAGE_2)
            with self._stage():
                self._third_stage()

    @contextmanager
    def _stage(self) -> Iterator[None]:
        self._log.begin_stage()
        try:
            yield
        finally:
            self._log.end_stage(self.bound, self._incumbent.cost)

    def _first_stage(self) -> TileRelaxation:
        self._incumbent.iterate(_FIRST_KICKS)
        self._check_for_end()
        order, scale = self._incumbent.order, Scale.fitting(self._processing, self._ceiling)
        self._relaxation = tiles = TileRelaxation(self._table, self._processing, scale)
        tiles.ends[order] = np.cumsum(self._processing[order])
        self._multipliers = marginal_multipliers(self._table, self._processing, order, self._ceiling)
        self._ascend(_STAGE_1)
        tiles.eliminate(self._ceiling)
        return tiles

    def _third_stage(self) -> None:
        network, watch = self._relaxation, self._run.watch
        assert isinstance(network, NetworkRelaxation)
        while True:
            network.eliminate_dominated(self._ceiling, watch)
            self._evaluate(self._multipliers)
            if network.modified.all():
                break
            self._relaxation = network = network.with_modifiers(
                _MODIFIER_BITS, self._ceiling, self._memory, watch
            )
            self._ascend(_STAGE_3)
        # Every path is now a sequence, so only the rounding of very large costs has kept the bounds apart.
        self._incumbent.descend_from(cheapest_sequence(network.network, self._table))
        self.bound = self._ceiling

    def _ascend(self, pace: Pace) -> None:
        """Improve the multipliers, and leave the relaxation solved for the best of them."""
        relaxation = self._relaxation
        ascent = Ascent(self._multipliers, self._processing, pace.first_step, pace.newest_share)
        gaps: list[float] = []
        next_elimination = 0
        while len(gaps) <= pace.patience or gaps[-1] < (1 - pace.progress) * gaps[-1 - pace.patience]:
            value = self._evaluate(ascent.trial)
            if (len(gaps) + 1) % pace.upper_bound == 0:
                self._repair_path()
            if ascent.learn(value, relaxation.visits, self._ceiling) and len(gaps) >= next_elimination:
                next_elimination = len(gaps) + pace.elimination
                relaxation.eliminate(self._ceiling)
            gaps.append(self._ceiling - ascent.value)
        self._multipliers = ascent.best
        self._evaluate(ascent.best)
        self._repair_path()

    def _evaluate(self, multipliers: FloatArray) -> float:
        """Solve the relaxation and take its bound. Returns the bound before rounding up."""
        relaxation = self._relaxation
        key = relaxation.solve(multipliers)
        bound = self._ceiling if key is None else relaxation.scale.least_cost(key)
        self.bound = min(max(self.bound, bound), self._ceiling)
        self._log.step(self.bound, self._incumbent.cost, relaxation.states)
        if relaxation.visits.all():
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
