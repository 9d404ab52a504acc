"""Local search for a sum of costs: move one job at a time, then time the order afresh."""

import numpy as np

from combinatorial.common.graph import Graph
from combinatorial.common.kernel import kernel
from combinatorial.common.watch import should_stop
from combinatorial.single.curves import INFINITE, cost_at
from combinatorial.single.jobs import Jobs
from combinatorial.single.timing import Plan, plan_order
from noidle.arrays import IntArray
from noidle.costs import JobCosts

_REACH = 200
_MAX_SWEEPS = 100


@kernel
def descend(jobs: Jobs, costs: JobCosts, order: IntArray, watch: int) -> Plan:
    """Improve in place an order that respects the precedences, unless no start suits it."""
    plan = plan_order(jobs, costs, order, 0)
    if plan.value == INFINITE:
        return plan
    barred = np.full(len(order), -1, np.int64)
    for _ in range(_MAX_SWEEPS):
        time = plan.start
        for position in range(len(order)):
            if position % 256 == 0 and should_stop(watch):
                break
            time = _move_best(jobs, costs, order, position, time, barred)
        before, plan = plan.value, plan_order(jobs, costs, order, 0)
        if plan.value == before:
            break
    return plan


@kernel(_nrt=False)
def _move_best(
    jobs: Jobs, costs: JobCosts, order: IntArray, position: int, begin: int, barred: IntArray
) -> int:
    """Move the job that begins at `begin` to its cheapest place. Returns when the next position begins."""
    job = order[position]
    length = jobs.length[job]
    _bar(jobs.successors, job, barred)
    _bar(jobs.predecessors, job, barred)
    least = cost_at(costs, job, begin + length)
    target = position
    for way in (-1, 1):
        end, others = begin + length, 0
        for place in range(position + way, min(max(position + way * _REACH, -1), len(order)), way):
            other = order[place]
            old_end = end + jobs.length[other] if way > 0 else end - length
            new_end = old_end - way * length
            end += way * jobs.length[other]
            if barred[other] == job or not (_fits(jobs, other, new_end) and _fits(jobs, job, end)):
                break
            others += cost_at(costs, other, new_end) - cost_at(costs, other, old_end)
            total = others + cost_at(costs, job, end)
            if total < least:
                least = total
                target = place
    way = 1 if target > position else -1
    for place in range(position, target, way):
        order[place] = order[place + way]
    order[target] = job
    return int(begin + jobs.length[order[position] if way > 0 else job])


@kernel(_nrt=False, forceinline=True)
def _bar(graph: Graph, job: int, barred: IntArray) -> None:
    for arc in range(graph.offsets[job], graph.offsets[job + 1]):
        barred[graph.targets[arc]] = job


@kernel(_nrt=False, forceinline=True)
def _fits(jobs: Jobs, job: int, end: int) -> bool:
    return bool(jobs.release[job] + jobs.length[job] <= end <= jobs.deadline[job])
