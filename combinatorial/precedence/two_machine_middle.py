"""The longest middle of a no-idle schedule on two machines.

Such a schedule has single jobs, then a middle of pairs, then single jobs, so its makespan is n less
the number of pairs. The left part is empty, or one job with its ancestors (Chrétienne 2014, Property 6).
Given the left part, no schedule opens with more pairs than the Coffman-Graham list does, and the
labels of the whole graph serve for every left part. So there is no need to try each right part.
"""

import numpy as np

from combinatorial.common.graph import Graph, adjacency
from combinatorial.common.kernel import kernel
from combinatorial.common.watch import should_stop
from combinatorial.precedence.two_machine_list import Progress, run_full_slots, run_job, undo
from noidle.arrays import IntArray

_JOBS_BETWEEN_POLLS = 4096


@kernel
def best_left_part(
    progress: Progress, predecessors: Graph, to_beat: int, most: int, watch: int
) -> tuple[int, int, bool]:
    """The last job of the left part that allows most pairs, their number, and whether the search ended.

    The job is n if none allows more than `to_beat`. None can allow more than `most`. The walk goes from
    a job to its successors, so each left part grows from a smaller one, until too few jobs remain.
    """
    jobs = len(progress.trail)
    tree, next_barrier = _spanning_tree(predecessors), _next_barriers(progress.successors, predecessors)
    next_child, parent = tree.offsets.copy(), np.empty(jobs, np.int64)
    count_before = np.empty(jobs, np.int64)
    best, pairs, last, count, work = jobs, to_beat, jobs, 0, 0
    while pairs < most:
        if next_child[last] == tree.offsets[last + 1] or (jobs - count - 1) // 2 <= pairs:
            if last == jobs:
                break
            count, last = undo(progress, count, count_before[last]), parent[last]
            continue
        if work >= _JOBS_BETWEEN_POLLS:
            if should_stop(watch):
                return best, pairs, False
            work = 0
        child = tree.targets[next_child[last]]
        next_child[last] += 1
        parent[child], count_before[child], last = last, count, child
        end = count = run_with_ancestors(progress, predecessors, count, last)
        if (next_barrier[last] - count) // 2 > pairs:
            end = run_full_slots(progress, count)
            undo(progress, end, count)
        if (end - count) // 2 > pairs:
            best, pairs = last, (end - count) // 2
        work += end - count_before[last]
    return best, pairs, True


@kernel(_nrt=False)
def run_with_ancestors(progress: Progress, predecessors: Graph, count: int, job: int) -> int:
    """Run the job and those of its ancestors that have not run, in no particular order."""
    visited, count = count, run_job(progress, count, job)
    while visited < count:
        reached = progress.trail[visited]
        visited += 1
        for arc in range(predecessors.offsets[reached], predecessors.offsets[reached + 1]):
            if not progress.has_run[predecessors.targets[arc]]:
                count = run_job(progress, count, predecessors.targets[arc])
    return count


@kernel
def _spanning_tree(predecessors: Graph) -> Graph:
    """Hang each job below its deepest predecessor, which tends to have most of its ancestors. The root is n."""
    jobs = len(predecessors.offsets) - 1
    arcs, depth = np.empty((jobs, 2), np.int64), np.zeros(jobs + 1, np.int64)
    for job in range(jobs):
        parent = jobs
        for arc in range(predecessors.offsets[job], predecessors.offsets[job + 1]):
            if depth[predecessors.targets[arc]] > depth[parent]:
                parent = predecessors.targets[arc]
        arcs[job, 0], arcs[job, 1], depth[job] = parent, job, depth[parent] + 1
    return adjacency(jobs + 1, arcs, False)


@kernel
def _next_barriers(successors: Graph, predecessors: Graph) -> IntArray:
    """For each job, the next one that is related to all others and so ends any middle; else n."""
    jobs = len(successors.offsets) - 1
    follows_all = np.empty(jobs, np.int64)
    farthest = 0  # the greatest first successor of the jobs so far
    for job in range(jobs):
        follows_all[job] = farthest <= job
        first = jobs
        for arc in range(successors.offsets[job], successors.offsets[job + 1]):
            first = min(first, successors.targets[arc])
        farthest = max(farthest, first)
    next_barrier = np.empty(jobs, np.int64)
    barrier = earliest = jobs  # the least last predecessor of the jobs so far
    for job in range(jobs - 1, -1, -1):
        next_barrier[job] = barrier
        if follows_all[job] and earliest >= job:
            barrier = job
        last = -1
        for arc in range(predecessors.offsets[job], predecessors.offsets[job + 1]):
            last = max(last, predecessors.targets[arc])
        earliest = min(earliest, last)
    return next_barrier
