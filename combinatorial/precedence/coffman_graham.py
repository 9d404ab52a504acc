"""`coffman-graham`: unit jobs with any precedences on two machines."""

import numpy as np

from combinatorial.common.graph import adjacency
from combinatorial.common.kernel import kernel
from combinatorial.common.run import Run
from combinatorial.precedence.reduction import reduce_arcs, renumbered
from combinatorial.precedence.two_machine_list import (
    Progress,
    by_decreasing_label,
    first_ready,
    nothing_run,
    run_full_slots,
    run_job,
    undo,
)
from combinatorial.precedence.two_machine_middle import best_left_part, run_with_ancestors
from noidle.arrays import IntArray
from noidle.instance import Instance
from noidle.result import Result
from noidle.schedule import Schedule
from noidle.scope import Scope

_SCOPE = Scope(objectives=("makespan",), features={"precedences", "parallel machines"})


def unsupported(instance: Instance) -> str | None:
    return _SCOPE.unsupported(instance) or (None if instance.machines == 2 else "other than two machines")


def coffman_graham(instance: Instance, *, time_limit: float | None = None) -> Result:
    """Solve P2,NI|p=1,prec|Cmax, or the classical P2|p=1,prec|Cmax if machines may idle.

    Chrétienne 2014, section 3.2.2, with one list schedule for each left part in place of one labelling
    for each pair of parts: O(n(n + k)) at worst, for k arcs. The schedule is also homogeneous.
    The precedences need not be transitively reduced.
    """
    with Run("coffman-graham", instance, time_limit, unsupported) as run:
        may_idle = instance.idle == "allowed"
        starts, machine, makespan, bound = _solve(instance.jobs, instance.precedences, may_idle, run.watch)
        return run.result(Schedule.from_starts(instance, starts, machine), makespan, bound)


@kernel
def _solve(jobs: int, arcs: IntArray, may_idle: bool, watch: int) -> tuple[IntArray, IntArray, int, int]:
    """Each job's slot and machine, the makespan and a lower bound."""
    order, reduced, is_reduced = reduce_arcs(jobs, arcs, watch)
    listed = by_decreasing_label(adjacency(jobs, reduced, True))
    reduced = renumbered(reduced, listed)
    progress = nothing_run(adjacency(jobs, reduced, False))
    is_second = _finish_list_schedule(progress, 0)
    sequence = progress.trail.copy()
    most_pairs = is_second.sum() if is_reduced else jobs // 2

    if not may_idle:
        pairs = _keep_longest_middle(is_second)
        if is_reduced and pairs < most_pairs:
            predecessors = adjacency(jobs, reduced, True)
            undo(progress, jobs, 0)
            last, pairs, finished = best_left_part(progress, predecessors, pairs, most_pairs, watch)
            most_pairs = pairs if finished else most_pairs
            if last < jobs:
                progress = nothing_run(progress.successors)
                left = run_with_ancestors(progress, predecessors, 0, last)
                is_second, sequence = _finish_list_schedule(progress, left), progress.trail
                _keep_longest_middle(is_second)

    starts, machine = np.empty(jobs, np.int64), np.empty(jobs, np.int64)
    makespan = 0
    for position in range(jobs):
        job = order[listed[sequence[position]]]
        makespan += 1 - is_second[position]
        starts[job], machine[job] = makespan - 1, is_second[position]
    return starts, machine, makespan, jobs - most_pairs


@kernel
def _finish_list_schedule(progress: Progress, count: int) -> IntArray:
    """Complete the trail after a left part. Marks each position that shares a slot with the one before."""
    jobs = len(progress.trail)
    position = 0
    for job in range(jobs):  # the list's order respects the precedences
        if progress.has_run[job]:
            progress.trail[position] = job
            position += 1
    is_second = np.zeros(jobs, np.int64)
    while count < jobs:
        end = run_full_slots(progress, count)
        for position in range(count + 1, end, 2):
            is_second[position] = 1
        count = run_job(progress, end, first_ready(progress)) if end < jobs else end
    return is_second


@kernel
def _keep_longest_middle(is_second: IntArray) -> int:
    """Split every pair but those of the longest unbroken run, and return their number."""
    pairs = longest = end = 0
    for position in range(1, len(is_second)):
        if is_second[position]:
            pairs = pairs + 1 if position > 1 and is_second[position - 2] else 1
            if pairs > longest:
                longest, end = pairs, position
    for position in range(len(is_second)):
        if not end - 2 * longest < position <= end:
            is_second[position] = 0
    return longest
