"""A dynamic program over the sets of jobs done first, for a whole range of starts at once.

Times and costs are exact. The network says which job may come next, and bounds what the rest will cost.
A layer that outgrows its width keeps its most promising labels, which makes this a beam search.
"""

from typing import NamedTuple

import numpy as np

from combinatorial.common.kernel import kernel
from combinatorial.common.sorting import order_by
from combinatorial.common.watch import should_stop
from combinatorial.single.curves import INFINITE, on_segment, segment_at, segment_end
from combinatorial.single.general.job_sets import Words, bit, pop_job
from combinatorial.single.general.labels import (
    Layer,
    admit,
    keep_best,
    link_all,
    new_layer,
    value_at,
)
from combinatorial.single.general.network import Network, Relations
from combinatorial.single.general.relaxation import Paths, Prices, avoiding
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
    prices: Prices


@kernel
def search_subsets(
    jobs: Jobs,
    costs: JobCosts,
    relations: Relations,
    network: Network,
    prices: Prices,
    ahead: Paths,
    ceiling: float,
    width: int,
    watch: int,
) -> tuple[IntArray, float, int]:
    """The best order, or the beginning of one at a dead end; a bound on all that was dropped or unfinished, and the label count.

    What costs more than `ceiling` is ignored. O(width n³) at worst.
    """
    count, words = len(network.span), network.alive.shape[1]
    guide = _new_guide(jobs, relations, network, prices)
    capacity = max(2 * width, len(network.is_open)) + len(costs.time) + count
    layer, children = new_layer(capacity, words), new_layer(capacity, words)
    size, created, dropped = _seed(layer, network), 0, np.inf
    history = [np.empty((0, 2), np.int32)]
    for depth in range(count):
        born, cutoff = np.int64(0), np.inf
        link_all(children, born)
        for parent in range(size):
            if parent % 1024 == 0 and should_stop(watch):
                return np.empty(0, np.int64), -np.inf, created
            if born + len(costs.time) + count > capacity:
                born, bound = keep_best(children, born, width)
                link_all(children, born)
                cutoff = min(cutoff, bound)
            limit = min(ceiling, cutoff)
            born = _expand(
                jobs,
                costs,
                relations.rank,
                network,
                ahead,
                guide,
                layer,
                parent,
                children,
                born,
                count - depth,
                limit,
            )
        kept, bound = keep_best(children, born, width)
        created, dropped = created + born, min(dropped, cutoff, bound)
        if kept == 0:
            break
        layer, children, size = children, layer, kept
        links = np.empty((size, 2), np.int32)
        for index in range(size):
            links[index, 0], links[index, 1] = layer.labels[index]["job"], layer.labels[index]["parent"]
        history.append(links)
    order, index = np.empty(len(history) - 1, np.int64), _most_promising(layer, size, len(history) > count)
    for depth in range(len(order), 0, -1):
        order[depth - 1], index = history[depth][index, 0], history[depth][index, 1]
    return order, dropped, created


@kernel
def _new_guide(jobs: Jobs, relations: Relations, network: Network, prices: Prices) -> Guide:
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
    return Guide(earliest, latest, order_by(earliest), order_by(latest), ancestors, hashes, prices)


@kernel(_nrt=False)
def _seed(layer: Layer, network: Network) -> int:
    """One label of the empty set for each open cell."""
    size, grid = 0, network.grid
    for cell in range(len(network.is_open)):
        if network.is_open[cell]:
            label = layer.labels[size]
            label["first"] = grid.origin + cell * grid.step
            label["last"] = min(label["first"] + grid.slack, grid.last_start)
            label["value"] = label["slope"] = label["work"] = label["hash"] = 0
            label["cell"], label["job"], label["bound"] = cell, -1, 0.0
            for word in range(layer.sets.shape[1]):
                layer.sets[size, word] = 0
            size += 1
    return size


@kernel(_nrt=False)
def _expand(
    jobs: Jobs,
    costs: JobCosts,
    rank: IntArray,
    network: Network,
    ahead: Paths,
    guide: Guide,
    layer: Layer,
    parent: int,
    children: Layer,
    born: int,
    remaining: int,
    limit: float,
) -> int:
    """Append each job that may come next, with one child for each segment of its cost that it can end on."""
    label, done = layer.labels[parent], layer.sets[parent]
    cell, previous = label["cell"], label["job"]
    prices = guide.prices
    credit, drift = -prices.error, 0.0
    for job in range(len(rank)):
        if not done[job >> 6] & bit(job):
            credit, drift = credit + prices.credit[job], drift + prices.drift[job]
    spare = limit - min(label["value"], value_at(label, label["last"]))
    for word in range(len(done)):
        members = network.alive[cell, word] & ~done[word]
        if previous >= 0:
            members &= network.follow[cell - network.span[previous], previous, word]
        while members:
            job, members = pop_job(members, word)
            if ahead.value[cell, job, 0] + credit - drift * cell > spare or not _is_ready(guide, done, job):
                continue
            onward = 0.0 if remaining == 1 else _best_onward(network, ahead, done, cell, job)
            onward += credit - prices.credit[job] - (drift - prices.drift[job]) * (cell + network.span[job])
            if onward + network.cost[cell, job] > spare:
                continue
            first, last = _starts_that_fit(jobs, guide, done, job, label["work"])
            first, last = max(first, label["first"]), min(last, label["last"])
            work = label["work"] + jobs.length[job]
            while first <= last:
                segment = segment_at(costs, job, first + work)
                child = children.labels[born]
                child["first"], child["last"] = first, min(last, segment_end(costs, job, segment) - work)
                child["value"] = (
                    value_at(label, first) + on_segment(costs, segment, first + work) - network.base[job]
                )
                child["slope"] = label["slope"] + costs.slope[segment]
                least = min(child["value"], value_at(child, child["last"]))
                child["bound"] = least + onward
                first = child["last"] + 1
                if child["bound"] <= limit:
                    child["work"], child["cell"] = work, cell + network.span[job]
                    child["hash"], child["job"], child["parent"] = (
                        label["hash"] ^ guide.hash[job],
                        job,
                        parent,
                    )
                    for other_word in range(len(done)):
                        children.sets[born, other_word] = done[other_word]
                    children.sets[born, word] |= bit(job)
                    born = admit(children, born, rank)
    return born


@kernel(_nrt=False, forceinline=True)
def _is_ready(guide: Guide, done: Words, job: int) -> bool:
    waiting = np.uint64(0)
    for word in range(len(done)):
        waiting |= guide.ancestors[job, word] & ~done[word]
    return not waiting


@kernel(_nrt=False, forceinline=True)
def _best_onward(network: Network, ahead: Paths, done: Words, cell: int, job: int) -> float:
    """The best path after the node whose first two jobs are still to do."""
    end, best = cell + network.span[job], np.inf
    for word in range(len(done)):
        followers = network.follow[cell, job, word] & network.alive[end, word] & ~done[word]
        while followers:
            after, followers = pop_job(followers, word)
            then = ahead.via[end, after, 0]
            best = min(
                best, avoiding(ahead, end, after, then if then >= 0 and done[then >> 6] & bit(then) else job)
            )
    return best


@kernel(_nrt=False, forceinline=True)
def _starts_that_fit(jobs: Jobs, guide: Guide, done: Words, job: int, work: int) -> tuple[int, int]:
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


@kernel(_nrt=False)
def _most_promising(layer: Layer, size: int, is_complete: bool) -> int:
    """Complete orders are told apart in integers, as their bounds may be rounded."""
    best, least = 0, INFINITE
    for index in range(size):
        label = layer.labels[index]
        value = min(label["value"], value_at(label, label["last"]))
        if value < least if is_complete else label["bound"] < layer.labels[best]["bound"]:
            best, least = index, value
    return best
