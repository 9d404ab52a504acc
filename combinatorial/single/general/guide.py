"""Which job may come after a set of jobs, from which starts, and what the rest then costs at least."""

from typing import NamedTuple

import numpy as np

from combinatorial.common.kernel import kernel
from combinatorial.common.sorting import order_by
from combinatorial.single.curves import INFINITE
from combinatorial.single.general.job_sets import Words, bit, pop_job
from combinatorial.single.general.network import Network, Relations, loss_against_swap, where_not_positive
from combinatorial.single.general.relaxation import Paths, avoiding
from combinatorial.single.jobs import Jobs
from noidle.arrays import IntArray
from noidle.costs import JobCosts

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


class Guide(NamedTuple):
    """What the thinned network knows of the jobs."""

    earliest: IntArray  # begin
    latest: IntArray  # end
    by_earliest: IntArray
    by_latest: IntArray
    ancestors: Words
    hash: Words


@kernel
def new_guide(jobs: Jobs, relations: Relations, network: Network) -> Guide:
    count, words, grid = len(network.span), network.alive.shape[1], network.grid
    earliest, latest = np.full(count, INFINITE), np.zeros(count, np.int64)
    for cell in range(len(network.alive)):
        time = grid.origin + cell * grid.step
        for word in range(words):
            members = network.alive[cell, word]
            while members:
                job, members = pop_job(members, word)
                earliest[job] = min(earliest[job], max(time + grid.early, jobs.release[job]))
                latest[job] = min(time + grid.late + jobs.length[job], jobs.deadline[job])
    ancestors, hashes, state = np.zeros((count, words), np.uint64), np.empty(count, np.uint64), _GOLDEN
    for job in range(count):
        hashes[job] = state = (state ^ (state >> np.uint64(29))) * _GOLDEN
        for other in range(count):
            if relations.precedes[other, job]:
                ancestors[job, other >> 6] |= bit(other)
    return Guide(earliest, latest, order_by(earliest), order_by(latest), ancestors, hashes)


@kernel(_nrt=False, forceinline=True)
def is_ready(guide: Guide, done: Words, job: int) -> bool:
    waiting = np.uint64(0)
    for word in range(len(done)):
        waiting |= guide.ancestors[job, word] & ~done[word]
    return not waiting


@kernel(_nrt=False, forceinline=True)
def best_onward(network: Network, ahead: Paths, done: Words, cell: int, job: int) -> float:
    """The best path after the node whose first two jobs are still to do."""
    end, best = cell + network.span[job], np.inf
    for word in range(len(done)):
        followers = network.follow[cell, job, word] & network.alive[end, word] & ~done[word]
        while followers:
            after, followers = pop_job(followers, word)
            then = ahead.via[end, after, 0]
            barred = then if then >= 0 and done[then >> 6] & bit(then) else job
            best = min(best, avoiding(ahead, end, after, barred))
    return best


@kernel(_nrt=False, forceinline=True)
def starts_that_fit(jobs: Jobs, guide: Guide, done: Words, job: int, work: int) -> tuple[int, int]:
    """The machine's starts that suit `job` next, and lie between α and ω of the jobs left after it."""
    by_release = by_deadline = work + jobs.length[job]
    first, last = guide.earliest[job] - work, guide.latest[job] - by_deadline
    for position in range(len(jobs.length)):
        other = guide.by_earliest[position]
        if other != job and not done[other >> 6] & bit(other):
            first = max(first, guide.earliest[other] - by_release)
            by_release += jobs.length[other]
        other = guide.by_latest[position]
        if other != job and not done[other >> 6] & bit(other):
            by_deadline += jobs.length[other]
            last = min(last, guide.latest[other] - by_deadline)
    return first, last


@kernel(_nrt=False, forceinline=True)
def starts_without_swap(
    jobs: Jobs,
    costs: JobCosts,
    relations: Relations,
    previous: int,
    job: int,
    work: int,
    first: int,
    last: int,
) -> tuple[int, int]:
    """Narrow the starts to those from which the two jobs should not swap: rounded cells cannot tell."""
    begin = first + work - jobs.length[previous]
    if relations.precedes[previous, job] or begin < jobs.release[job]:
        return first, last
    if last + work + jobs.length[job] > jobs.deadline[previous]:
        return first, last
    loss, slope, reach = loss_against_swap(jobs, costs, relations.rank, previous, job, begin)
    return where_not_positive(loss, slope, first, last) if reach >= last - first else (first, last)
