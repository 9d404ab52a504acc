"""A dynamic program over the sets of jobs done first, for a whole range of starts at once.

Times and costs are exact. The network says which job may come next, and bounds what the rest will cost.
A layer that outgrows its width keeps its most promising labels, which makes this a beam search.
"""

import numpy as np

from combinatorial.common.kernel import kernel
from combinatorial.common.watch import should_stop
from combinatorial.single.curves import INFINITE, on_segment, segment_at, segment_end
from combinatorial.single.general.guide import (
    Guide,
    best_onward,
    is_ready,
    new_guide,
    starts_that_fit,
    starts_without_swap,
)
from combinatorial.single.general.job_sets import bit, pop_job
from combinatorial.single.general.labels import (
    Layer,
    admit,
    keep_best,
    least_value,
    link_all,
    new_layer,
    value_at,
)
from combinatorial.single.general.network import Network, Relations
from combinatorial.single.general.relaxation import Paths, Prices
from combinatorial.single.jobs import Jobs
from noidle.arrays import IntArray
from noidle.costs import JobCosts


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
    """Returns the best order, a bound on all that was dropped or unfinished, and the number of labels.

    What costs more than `ceiling` is ignored, so the order may be the mere beginning of one. O(width n³).
    """
    count, words = len(network.span), network.alive.shape[1]
    bounds = network, prices, ahead, new_guide(jobs, relations, network)
    capacity = max(2 * width, len(network.is_open)) + len(costs.time) + count
    layer, children = new_layer(capacity, words), new_layer(capacity, words)
    size, created, dropped = _seed(layer, network), 0, np.inf
    history = [np.empty((0, 2), np.int32)]
    for depth in range(count):
        born, cutoff = 0, np.inf
        link_all(children, born)
        for parent in range(size):
            if parent % 1024 == 0 and should_stop(watch):
                return np.empty(0, np.int64), -np.inf, created
            if born + len(costs.time) + count > capacity:
                born, bound = keep_best(children, born, width)
                link_all(children, born)
                cutoff = min(cutoff, bound)
            limit, is_last = min(ceiling, cutoff), depth == count - 1
            born = _expand(jobs, costs, relations, bounds, layer, parent, children, born, is_last, limit)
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


@kernel(_nrt=False, forceinline=True)
def _expand(
    jobs: Jobs,
    costs: JobCosts,
    relations: Relations,
    bounds: tuple[Network, Prices, Paths, Guide],
    layer: Layer,
    parent: int,
    children: Layer,
    born: int,
    is_last: bool,
    limit: float,
) -> int:
    """Append each job that may come next, with a child for each segment of its cost that it can end on."""
    network, prices, ahead, guide = bounds
    label, done = layer.labels[parent], layer.sets[parent]
    cell, previous, work = int(np.int64(label["cell"])), int(np.int64(label["job"])), label["work"]
    # A precedence from a job that is done counts as if that job ended just now.
    credit, drift = -prices.error, 0.0
    for job in range(len(jobs.length)):
        if not done[job >> 6] & bit(job):
            credit, drift = credit + prices.credit[job], drift + prices.drift[job]
    spare = limit - least_value(label)
    for word in range(len(done)):
        members = network.alive[cell, word] & ~done[word]
        if previous >= 0:
            members &= network.follow[cell - network.span[previous], previous, word]
        while members:
            job, members = pop_job(members, word)
            if ahead.value[cell, job, 0] + credit - drift * cell > spare or not is_ready(guide, done, job):
                continue
            next_cell, next_work = cell + network.span[job], work + jobs.length[job]
            onward = 0.0 if is_last else best_onward(network, ahead, done, cell, job)
            onward += credit - prices.credit[job] - (drift - prices.drift[job]) * next_cell
            if onward + network.cost[cell, job] > spare:
                continue
            first, last = starts_that_fit(jobs, guide, done, job, work)
            first, last = max(first, label["first"]), min(last, label["last"])
            if previous >= 0 and first <= last and network.grid.early < network.grid.late:
                first, last = starts_without_swap(jobs, costs, relations, previous, job, work, first, last)
            while first <= last:
                child, segment = children.labels[born], segment_at(costs, job, first + next_work)
                own_cost = on_segment(costs, segment, first + next_work) - network.base[job]
                child["first"] = first
                child["last"] = min(last, segment_end(costs, job, segment) - next_work)
                child["value"] = value_at(label, first) + own_cost
                child["slope"] = label["slope"] + costs.slope[segment]
                child["bound"] = least_value(child) + onward
                first = child["last"] + 1
                if child["bound"] <= limit:
                    child["work"], child["cell"] = next_work, next_cell
                    child["job"], child["parent"] = job, parent
                    child["hash"] = label["hash"] ^ guide.hash[job]
                    for other_word in range(len(done)):
                        children.sets[born, other_word] = done[other_word]
                    children.sets[born, word] |= bit(job)
                    born = admit(children, born, relations.rank)
    return born


@kernel(_nrt=False)
def _most_promising(layer: Layer, size: int, is_complete: bool) -> int:
    """Complete orders are told apart in integers, as their bounds may be rounded."""
    best, least = 0, INFINITE
    for index in range(size):
        label = layer.labels[index]
        value = least_value(label)
        if value < least if is_complete else label["bound"] < layer.labels[best]["bound"]:
            best, least = index, value
    return best
