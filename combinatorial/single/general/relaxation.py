"""Lagrangian bounds on the network: a path may take a job any number of times, but is paid its price.

No path goes i, j, i. To that end each node keeps its two best values that go by different neighbours.
"""

from typing import NamedTuple

import numpy as np

from combinatorial.common.kernel import kernel
from combinatorial.single.general.job_sets import bit, pop_job
from combinatorial.single.general.network import Floats, Network

NOBODY = -1


class Prices(NamedTuple):
    """A schedule costs at least its path's value plus all the credits, less `error`."""

    price: Floats
    drift: Floats  # what a job is charged for each cell before its begin
    credit: Floats
    error: float  # more than floats can be off for a schedule within the ceiling


class Paths(NamedTuple):
    """[cell, job, 0] is the best path from (or to) a node, and [cell, job, 1] the best by another job."""

    value: Floats
    via: np.typing.NDArray[np.int16]


@kernel
def new_paths(network: Network) -> Paths:
    cells, count = network.cost.shape
    return Paths(np.empty((cells, count, 2), np.float64), np.empty((cells, count, 2), np.int16))


@kernel(_nrt=False, forceinline=True)
def node_value(network: Network, prices: Prices, cell: int, job: int) -> float:
    return float(network.cost[cell, job] - prices.price[job] + prices.drift[job] * cell)


@kernel(_nrt=False, forceinline=True)
def avoiding(paths: Paths, cell: int, job: int, neighbour: int) -> float:
    return float(paths.value[cell, job, np.int64(paths.via[cell, job, 0] == neighbour)])


@kernel(_nrt=False, forceinline=True)
def _may_end(network: Network, cell: int) -> bool:
    return cell >= network.grid.total_span and bool(network.is_open[cell - network.grid.total_span])


@kernel(_nrt=False)
def backward_pass(network: Network, prices: Prices, ahead: Paths) -> tuple[float, int, int]:
    """Fill `ahead`, each node's own cost included. Returns the best path's value and its first node."""
    alive, follow = network.alive, network.follow
    least, first_cell, first_job = np.inf, 0, 0
    for cell in range(len(alive) - 1, -1, -1):
        for word in range(alive.shape[1]):
            members = alive[cell, word]
            while members:
                job, members = pop_job(members, word)
                end = cell + network.span[job]
                best, second = 0.0 if _may_end(network, end) else np.inf, np.inf
                best_via = second_via = NOBODY
                for next_word in range(alive.shape[1]):
                    followers = follow[cell, job, next_word] & alive[end, next_word]
                    while followers:
                        after, followers = pop_job(followers, next_word)
                        value = avoiding(ahead, end, after, job)
                        if value < best:
                            best, second, best_via, second_via = value, best, after, best_via
                        elif value < second:
                            second, second_via = value, after
                own = node_value(network, prices, cell, job)
                ahead.value[cell, job, 0], ahead.value[cell, job, 1] = best + own, second + own
                ahead.via[cell, job, 0], ahead.via[cell, job, 1] = best_via, second_via
                if best == np.inf:
                    alive[cell, word] ^= bit(job)
                elif cell < len(network.is_open) and network.is_open[cell] and best + own < least:
                    least, first_cell, first_job = best + own, cell, job
    return least, first_cell, first_job


@kernel
def eliminate(network: Network, prices: Prices, ahead: Paths, behind: Paths, limit: float) -> None:
    """A forward pass that removes the nodes, arcs and starts through which every path exceeds `limit`."""
    alive, is_open = network.alive, network.is_open
    leaving, arriving = np.full(len(is_open), np.inf), np.full(len(is_open), np.inf)
    for cell in range(len(alive)):
        at_start = 0.0 if cell < len(is_open) and is_open[cell] else np.inf
        for word in range(alive.shape[1]):
            members = alive[cell, word]
            while members:
                job, members = pop_job(members, word)
                behind.value[cell, job, 0], behind.value[cell, job, 1] = at_start, np.inf
                behind.via[cell, job, 0] = NOBODY
                if at_start == 0.0:
                    leaving[cell] = min(leaving[cell], ahead.value[cell, job, 0])
    for cell in range(len(alive)):
        for word in range(alive.shape[1]):
            members = alive[cell, word]
            while members:
                job, members = pop_job(members, word)
                if behind.value[cell, job, 0] + ahead.value[cell, job, 0] > limit:
                    alive[cell, word] ^= bit(job)
                    continue
                own, end = node_value(network, prices, cell, job), cell + network.span[job]
                if _may_end(network, end):
                    start = end - network.grid.total_span
                    arriving[start] = min(arriving[start], behind.value[cell, job, 0] + own)
                _follow_arcs(network, ahead, behind, cell, job, own, limit)
    for start in range(len(is_open)):
        is_open[start] = max(leaving[start], arriving[start]) <= limit


@kernel(_nrt=False, forceinline=True)
def _follow_arcs(
    network: Network, ahead: Paths, behind: Paths, cell: int, job: int, own: float, limit: float
) -> None:
    end = cell + network.span[job]
    for word in range(network.alive.shape[1]):
        followers = network.follow[cell, job, word] & network.alive[end, word]
        kept = np.uint64(0)
        while followers:
            after, followers = pop_job(followers, word)
            value = avoiding(behind, cell, job, after) + own
            if value + avoiding(ahead, end, after, job) > limit:
                continue
            kept |= bit(after)
            if value < behind.value[end, after, 0]:
                behind.value[end, after, 1] = behind.value[end, after, 0]
                behind.value[end, after, 0], behind.via[end, after, 0] = value, job
            elif value < behind.value[end, after, 1]:
                behind.value[end, after, 1] = value
        network.follow[cell, job, word] = kept
