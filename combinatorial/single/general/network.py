"""A time-indexed network that holds, as paths, the schedules with a start in some range.

Time is cut into cells, and each length is rounded to a whole span of cells. A node is a job that
begins in a cell, and an arc leads to a job that may come next. Where lengths had to be rounded, a cell
stands for every time that the rounding errors can add up to, so a path never costs more than its
schedule. The size of the network thus does not depend on the horizon.

Arcs are left out where swapping the two jobs is feasible and cheaper, or as cheap and puts the lower
rank first. Among the optimal orders for a start, the one with the highest ranks from the back survives.
"""

from typing import NamedTuple

import numpy as np

from combinatorial.common.kernel import kernel
from combinatorial.common.sorting import order_by
from combinatorial.single.curves import INFINITE, least_cost, on_segment, segment_at, segment_end
from combinatorial.single.general.job_sets import Words, bit
from combinatorial.single.jobs import Jobs
from combinatorial.single.timing import cheapest_ends
from noidle.arrays import IntArray
from noidle.costs import JobCosts

Floats = np.typing.NDArray[np.float64]
Flags = np.typing.NDArray[np.bool_]


class Grid(NamedTuple):
    """Cell c holds the times from origin + c * step + early to origin + c * step + late."""

    origin: int
    last_start: int
    step: int
    slack: int  # the starts in cell c go from origin + c * step to this much later
    early: int
    late: int
    total_span: int


class Network(NamedTuple):
    grid: Grid
    span: IntArray
    base: IntArray  # each job's least cost, which `cost` leaves out
    cost: Floats  # [cell, job]
    alive: Words  # [cell, word]: the jobs that may begin there
    follow: Words  # [cell, job, word]: the jobs that may come next
    is_open: Flags  # [cell]: whether the machine may start there


class Relations(NamedTuple):
    rank: IntArray
    precedes: Flags  # [job, job], transitively closed
    apart: Flags  # [i, j]: j cannot come directly after i
    arcs: IntArray  # the precedences that no others imply
    usual_begin: IntArray  # in a good schedule


@kernel
def relate(jobs: Jobs, rank: IntArray, usual_begin: IntArray) -> Relations:
    count = len(rank)
    precedes, apart = np.zeros((count, count), np.bool_), np.zeros((count, count), np.bool_)
    for position in range(count - 1, -1, -1):
        job = jobs.by_release[position]
        apart[job, job] = True
        for arc in range(jobs.successors.offsets[job], jobs.successors.offsets[job + 1]):
            after = jobs.successors.targets[arc]
            precedes[job, after] = apart[after, job] = True
            for other in range(count):
                if precedes[after, other]:
                    precedes[job, other] = apart[job, other] = apart[other, job] = True
    arcs, found = np.empty((len(jobs.successors.targets), 2), np.int64), 0
    for job in range(count):
        for after in range(count):
            if precedes[job, after] and not apart[job, after]:
                arcs[found, 0], arcs[found, 1] = job, after
                found += 1
    return Relations(rank, precedes, apart, arcs[:found], usual_begin)


@kernel
def build_network(
    jobs: Jobs, costs: JobCosts, relations: Relations, first: int, last: int, step: int, unit: int
) -> Network:
    """The network for the starts first, first + unit, ..., last, in cells of `step`. O(n² + n cells)."""
    count, words = len(jobs.length), (len(jobs.length) + 63) >> 6
    span = np.empty(count, np.int64)
    slack = min(step - unit, last - first)
    early, late, total_span, work = 0, slack, 0, 0
    for job in range(count):
        span[job] = max(1, (jobs.length[job] + step // 2) // step)
        error = jobs.length[job] - span[job] * step
        early, late = early + min(error, 0), late + max(error, 0)
        total_span, work = total_span + span[job], work + jobs.length[job]
    starts = (last - first) // step + 1
    cells = starts + total_span
    network = Network(
        Grid(first, last, step, slack, early, late, total_span),
        span,
        cheapest_ends(jobs, costs, first, last),
        np.empty((cells, count), np.float64),
        np.zeros((cells, words), np.uint64),
        np.zeros((cells, count, words), np.uint64),
        np.full(starts, True),
    )
    earliest, latest = _begin_windows(jobs, relations.precedes, first, last + work)
    for job in range(count):
        _add_nodes(network, costs, job, jobs.length[job], earliest[job], latest[job])
        for after in range(count):
            if not relations.apart[job, after]:
                _toggle_arcs(network, jobs, costs, relations, job, after, earliest, latest)
    for cell in range(1, cells):
        for job in range(count):
            for word in range(words):
                network.follow[cell, job, word] ^= network.follow[cell - 1, job, word]
    return network


@kernel
def _begin_windows(jobs: Jobs, precedes: Flags, opening: int, closing: int) -> tuple[IntArray, IntArray]:
    """When each job can begin, with room for all its ancestors before it and its descendants after."""
    count = len(jobs.length)
    earliest, latest = np.empty(count, np.int64), np.empty(count, np.int64)
    by_deadline = order_by(jobs.deadline)
    for job in range(count):
        begin, end = opening, closing
        for position in range(count):
            before, after = jobs.by_release[position], by_deadline[count - 1 - position]
            if precedes[before, job]:
                begin = max(begin, jobs.release[before]) + jobs.length[before]
            if precedes[job, after]:
                end = min(end, jobs.deadline[after]) - jobs.length[after]
        earliest[job] = max(begin, jobs.release[job])
        latest[job] = min(end, jobs.deadline[job]) - jobs.length[job]
    return earliest, latest


@kernel(_nrt=False, forceinline=True)
def _cells_between(grid: Grid, first: int, last: int) -> tuple[int, int]:
    """The first cell, and the one after the last, that may hold a time from `first` to `last`."""
    low = -((grid.origin + grid.late - first) // grid.step)
    return max(low, 0), (last - grid.origin - grid.early) // grid.step + 1


@kernel(_nrt=False)
def _add_nodes(network: Network, costs: JobCosts, job: int, length: int, earliest: int, latest: int) -> None:
    if earliest > latest:
        return
    grid = network.grid
    low, stop = _cells_between(grid, earliest, latest)
    for cell in range(low, min(stop, len(network.alive) - network.span[job])):
        time = grid.origin + cell * grid.step
        first, last = max(time + grid.early, earliest), min(time + grid.late, latest)
        network.cost[cell, job] = least_cost(costs, job, first + length, last + length) - network.base[job]
        network.alive[cell, job >> 6] |= bit(job)


@kernel(_nrt=False)
def _toggle_arcs(
    network: Network,
    jobs: Jobs,
    costs: JobCosts,
    relations: Relations,
    job: int,
    after: int,
    earliest: IntArray,
    latest: IntArray,
) -> None:
    """Flip the arc's bit in the cells where it appears and disappears."""
    time = max(earliest[job], earliest[after] - jobs.length[job])
    last = min(latest[job], latest[after] - jobs.length[job])
    last_swap = -1 if relations.precedes[job, after] else min(last, latest[job] - jobs.length[after])
    covered = 0
    while time <= last:
        if time > last_swap:
            low, high, until = time, last, last
        elif time < earliest[after]:
            low = time
            high = until = min(earliest[after] - 1, last)
        else:
            loss, slope, reach = loss_against_swap(jobs, costs, relations.rank, job, after, time)
            until = time + min(reach, last_swap - time)
            low, high = where_not_positive(loss, slope, time, until)
        cell, stop = _cells_between(network.grid, low, high)
        cell, stop = max(cell, covered), min(stop, len(network.alive) - 1)
        if low <= high and cell < stop:
            network.follow[cell, job, after >> 6] ^= bit(after)
            network.follow[stop, job, after >> 6] ^= bit(after)
            covered = stop
        time = until + 1


@kernel(_nrt=False)
def loss_against_swap(
    jobs: Jobs, costs: JobCosts, rank: IntArray, job: int, after: int, time: int
) -> tuple[int, int, int]:
    """How much more the pair costs than its swap from `time`, the slope of that, and how long it holds.

    A pair with the higher rank first is charged one more, so that it loses a tie.
    """
    own, other = jobs.length[job], jobs.length[after]
    loss, slope, reach = int(rank[job] > rank[after]), 0, INFINITE
    for member, wait, sign in (
        (job, own, 1),
        (job, own + other, -1),
        (after, own + other, 1),
        (after, other, -1),
    ):
        segment = segment_at(costs, member, time + wait)
        loss += sign * on_segment(costs, segment, time + wait)
        slope += sign * costs.slope[segment]
        reach = min(reach, segment_end(costs, member, segment) - time - wait)
    return loss, slope, reach


@kernel(_nrt=False, forceinline=True)
def where_not_positive(value: int, slope: int, first: int, last: int) -> tuple[int, int]:
    """The t in [first, last] with value + slope * (t - first) <= 0, as a range whose ends may cross."""
    if value <= 0:
        return first, last if slope <= 0 else first + min(-value // slope, last - first)
    if slope >= 0:
        return last + 1, last
    return first + min(-(value // slope), last + 1 - first), last
