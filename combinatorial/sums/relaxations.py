"""The relaxations of the three stages, each with its arrays, behind one interface."""

from abc import ABC, abstractmethod

import numpy as np

from combinatorial.sums import network, tiles
from combinatorial.sums.dominance import eliminate_dominated_runs
from combinatorial.sums.keys import UNREACHABLE, FloatArray, Labels, Scale, set_prices
from combinatorial.sums.modifiers import choose_modifiers
from combinatorial.sums.network import ARC_BYTES, GONE, STATE_BYTES, Network
from combinatorial.sums.sublimation import UNFINISHED, add_modifiers, link_adjacent_jobs
from noidle.arrays import IntArray


class UnfinishedError(Exception):
    """A network outgrew the memory, or the run was asked to stop."""


class Relaxation(ABC):
    """Paths that fill the time from 0 to the finish, but may repeat some jobs and leave others out.

    They include the first optimal sequence in dictionary order, if it costs less than each `ceiling` given.
    """

    states: int

    def __init__(self, table: IntArray, processing: IntArray, scale: Scale) -> None:
        self.table, self.processing, self.scale = table, processing, scale
        self.visits = np.zeros(len(processing), np.int64)
        """How often the last shortest path holds each job."""
        self.ends = np.zeros(len(processing), np.int64)
        """When each job ended in the last shortest path that held it."""
        self._prices = np.zeros(len(processing) + 2, np.int64)
        self._total_price = 0

    def solve(self, multipliers: FloatArray) -> int | None:
        """The key of the Lagrangian bound, or None if no path is left."""
        self._total_price = set_prices(self.scale, multipliers, self._prices)
        length = self._forward_pass()
        if length >= UNREACHABLE:
            return None
        self.visits.fill(0)
        self._trace_path()
        return length + self._total_price

    def _limit(self, ceiling: int) -> int:
        return self.scale.key(ceiling - 1) - self._total_price

    @abstractmethod
    def eliminate(self, ceiling: int) -> None:
        """Straight after `solve`: drop what lies on no path with a bound below `ceiling`."""

    @abstractmethod
    def _forward_pass(self) -> int: ...

    @abstractmethod
    def _trace_path(self) -> None: ...


class TileRelaxation(Relaxation):
    """No repeat in two successive jobs."""

    def __init__(self, table: IntArray, processing: IntArray, scale: Scale) -> None:
        super().__init__(table, processing, scale)
        self._tiles, self._forward, self._backward = tiles.all_tiles(table, processing, scale)
        self.states = tiles.drop_empty_tiles(self._tiles)

    def _forward_pass(self) -> int:
        return tiles.forward_pass(self._tiles, self._prices, self._forward)

    def _trace_path(self) -> None:
        tiles.trace_path(self._tiles, self._forward, self.visits, self.ends)

    def eliminate(self, ceiling: int) -> None:
        tiles.backward_pass(self._tiles, self._prices, self._forward, self._backward, self._limit(ceiling))
        self.states = tiles.drop_empty_tiles(self._tiles)

    def with_adjacent_jobs(self, ceiling: int, memory: int, watch: int) -> "NetworkRelaxation":
        """Straight after `eliminate`: the relaxation of stage 2, in at most `memory` further bytes."""
        states = self.states + 2
        arcs = min((states + 2) * len(self.table), (memory - states * STATE_BYTES) // ARC_BYTES)
        stronger = NetworkRelaxation(self, states, arcs)
        limit = self._limit(ceiling)
        stronger.finish_building(
            link_adjacent_jobs(
                self._tiles,
                self._backward,
                self.table,
                self._prices,
                limit,
                stronger.network,
                stronger.forward,
                watch,
            )
        )
        return stronger


class NetworkRelaxation(Relaxation):
    """No repeat in three successive jobs, no dominated neighbours, and each modified job exactly once."""

    def __init__(self, weaker: Relaxation, states: int, arcs: int) -> None:
        if states < 2 or arcs < 1:
            raise UnfinishedError
        super().__init__(weaker.table, weaker.processing, weaker.scale)
        self.ends = weaker.ends
        self.modified = np.zeros(len(self.table), bool)
        self.network = Network.with_room(states, min(arcs, GONE), len(self.table), self.scale.job_mask)
        self.forward = Labels(np.empty(states, np.int64), np.empty(states, np.int64))
        self._backward = Labels(np.empty(states, np.int64), np.empty(states, np.int64))
        self._renamed = np.empty(states, np.uint32)

    def finish_building(self, states: int) -> None:
        if states == UNFINISHED:
            raise UnfinishedError
        self.states, self.network = states, self.network.cut_to(states)
        self._size = self.network.size

    def _forward_pass(self) -> int:
        return network.forward_pass(self.network, self._prices, self.forward)

    def _trace_path(self) -> None:
        network.trace_path(self.network, self.forward, self.visits, self.ends)

    def _backward_pass(self, ceiling: int) -> None:
        network.backward_pass(self.network, self._prices, self.forward, self._backward, self._limit(ceiling))

    def _compact(self) -> None:
        self.states = network.compact(self.network, self._backward, self._renamed)
        self.network = self.network.cut_to(self.states)

    def eliminate(self, ceiling: int) -> None:
        self._backward_pass(ceiling)
        self._compact()

    def eliminate_dominated(self, ceiling: int, watch: int) -> None:
        """As `eliminate`, and by the dominance of four successive jobs too."""
        self._backward_pass(ceiling)
        labels, limit = (self.forward, self._backward), self._limit(ceiling)
        eliminate_dominated_runs(
            self.network, self.table, self.processing, self._prices, *labels, limit, watch
        )
        self._compact()

    def with_modifiers(self, bits: int, ceiling: int, memory: int, watch: int) -> "NetworkRelaxation":
        """Straight after `solve`: a relaxation with more modifiers, the two within `memory` bytes."""
        modifiers = choose_modifiers(self.network, self.processing, self.visits, self.modified, bits)
        self._backward_pass(ceiling)
        room = memory - self._size - self._renamed.itemsize * 2**bits * self.states
        growth = min(2**bits, room / self.network.size)
        stronger = NetworkRelaxation(self, int(growth * self.states), int(growth * len(self.network.tail)))
        stronger.modified = self.modified | (modifiers.bit[:-2] > 0)
        limit = self._limit(ceiling)
        stronger.finish_building(
            add_modifiers(
                self.network,
                self._backward,
                modifiers,
                self._prices,
                limit,
                stronger.network,
                stronger.forward,
                watch,
            )
        )
        return stronger
