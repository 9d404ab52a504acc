"""The relaxations of the three stages, each with its arrays, behind one interface."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from combinatorial.sums import network, pairs, tiles
from combinatorial.sums.dominance import eliminate_dominated_runs
from combinatorial.sums.keys import UNREACHABLE, FloatArray, Scale, set_prices
from combinatorial.sums.labels import Labels
from combinatorial.sums.modifiers import choose_modifiers
from combinatorial.sums.network import ARC_BYTES, GONE, STATE_BYTES, Network
from combinatorial.sums.pairing import copy_states, empty_pairs, link_pairs
from combinatorial.sums.pairs import Pairs
from combinatorial.sums.sublimation import add_modifiers, unbundle
from noidle.arrays import IntArray


class UnfinishedError(Exception):
    """A relaxation outgrew the memory, or the run was asked to stop."""


class Relaxation(ABC):
    """Paths that fill the time from 0 to the finish, but may repeat some jobs and leave others out.

    They include the first optimal sequence in dictionary order, if it costs less than each `ceiling` given.
    """

    states: int
    size: int
    """The bytes in use."""

    def __init__(
        self, table: IntArray, processing: IntArray, scale: Scale, ends: IntArray, labels: int
    ) -> None:
        self.table, self.processing, self.scale = table, processing, scale
        self.ends = ends
        """When each job ended in the last shortest path that held it."""
        self.visits = np.zeros(len(processing), np.int64)
        """How often the last shortest path holds each job."""
        self.forward, self._backward = Labels.unset(labels), Labels.unset(labels)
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

    @property
    def found_sequence(self) -> bool:
        """Whether the last shortest path holds every job; it then has no room for a repeat."""
        return int(np.count_nonzero(self.visits)) == len(self.visits)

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

    def __init__(self, table: IntArray, processing: IntArray, scale: Scale, ends: IntArray) -> None:
        self._tiles = tiles.all_tiles(table, processing, scale)
        super().__init__(table, processing, scale, ends, tiles.label_count(self._tiles))
        self.states = tiles.drop_empty_tiles(self._tiles)
        self.size = self._tiles.key.nbytes + self._tiles.job.nbytes + 4 * self.forward.best.nbytes

    def _forward_pass(self) -> int:
        return tiles.forward_pass(self._tiles, self._prices, self.forward)

    def _trace_path(self) -> None:
        tiles.trace_path(self._tiles, self.forward, self.visits, self.ends)

    def eliminate(self, ceiling: int) -> None:
        tiles.backward_pass(self._tiles, self._prices, self.forward, self._backward, self._limit(ceiling))
        self.states = tiles.drop_empty_tiles(self._tiles)

    def with_pairs(self, ceiling: int, memory: int, watch: int) -> "PairRelaxation":
        """Straight after `solve`: the relaxation of stage 2, the two within `memory` bytes."""
        self.eliminate(ceiling)
        if (room := empty_pairs(self._tiles, memory - self.size)) is None:
            raise UnfinishedError
        linked, window = room
        stronger = PairRelaxation(self, linked)
        copy_states(self._tiles, self.forward, self._prices, linked, stronger.forward)
        heads = np.append(np.argsort(self.processing), len(self.table) + 1)
        labels = stronger.forward, self._backward
        if not link_pairs(
            linked, window, heads, self.table, self._prices, *labels, self._limit(ceiling), watch
        ):
            raise UnfinishedError
        stronger.finish_building()
        return stronger


class PairRelaxation(Relaxation):
    """No repeat in three successive jobs, and no dominated neighbours."""

    def __init__(self, weaker: Relaxation, linked: Pairs) -> None:
        super().__init__(weaker.table, weaker.processing, weaker.scale, weaker.ends, len(linked.key))
        self._pairs = linked

    def finish_building(self) -> None:
        self.states, self._arcs = pairs.drop_empty_bundles(self._pairs, self.forward)
        bundles = self._pairs.first_bundle[self._pairs.first_head[-1]]
        self.size = len(self._pairs.key) * pairs.CELL_BYTES + int(bundles) * pairs.BUNDLE_BYTES

    def _forward_pass(self) -> int:
        return pairs.forward_pass(self._pairs, self._prices, self.forward)

    def _trace_path(self) -> None:
        pairs.trace_path(self._pairs, self.forward, self.visits, self.ends)

    def eliminate(self, ceiling: int) -> None:
        pairs.backward_pass(self._pairs, self._prices, self.forward, self._backward, self._limit(ceiling))
        self.states, self._arcs = pairs.drop_empty_bundles(self._pairs, self.forward)

    def as_network(self, ceiling: int, memory: int) -> "NetworkRelaxation":
        """Straight after `solve`: the same paths in the form that can take modifiers."""
        self.eliminate(ceiling)
        states = self.states + 2
        if self.size + states * STATE_BYTES + self._arcs * ARC_BYTES > memory:
            raise UnfinishedError
        same = NetworkRelaxation(self, states, self._arcs, np.zeros(len(self.table), bool))
        same.finish_building(unbundle(self._pairs, same.network))
        return same


class NetworkRelaxation(Relaxation):
    """As `PairRelaxation`, and each modified job exactly once."""

    def __init__(self, weaker: Relaxation, states: int, arcs: int, modified: NDArray[np.bool_]) -> None:
        if states < 2 or max(states, arcs) >= GONE:
            raise UnfinishedError
        super().__init__(weaker.table, weaker.processing, weaker.scale, weaker.ends, states)
        self.modified = modified
        self.network = Network.with_room(states, arcs, len(self.table), self.scale.job_mask)
        self._renamed = np.empty(states, np.uint32)

    def finish_building(self, states: int) -> None:
        if not states:
            raise UnfinishedError
        self.states, self.network = states, self.network.cut_to(states)
        self.size = self.network.size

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
        room = memory - self.size - self._renamed.itemsize * 2**bits * self.states
        growth = min(2**bits, room / self.network.size)
        states, arcs = int(growth * self.states) + 1, int(growth * len(self.network.tail))
        stronger = NetworkRelaxation(self, states, arcs, self.modified | (modifiers.bit[:-2] > 0))
        old, new = (self.network, self._backward), (stronger.network, stronger.forward)
        stronger.finish_building(
            add_modifiers(*old, modifiers, self._prices, self._limit(ceiling), *new, watch)
        )
        return stronger
