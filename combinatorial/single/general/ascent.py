"""Finding good Lagrangian multipliers.

There is one for each job, which a path must take exactly once, and then one for each direct precedence
(i, j): j must begin no earlier than i ends. Multipliers are in the instance's own units and leave out
no base cost, so a range of starts can hand them to its parts.
"""

import numpy as np

from combinatorial.common.kernel import kernel
from combinatorial.common.watch import should_stop
from combinatorial.single.curves import on_segment, segment_at
from combinatorial.single.general.network import Floats, Network, Relations
from combinatorial.single.general.relaxation import (
    NOBODY,
    Paths,
    Prices,
    backward_pass,
    eliminate,
    new_paths,
)
from combinatorial.single.jobs import Jobs
from combinatorial.single.timing import Plan
from noidle.costs import JobCosts

_FIRST_STRIDE, _LEAST_STRIDE, _GREATEST_STRIDE = 0.4, 0.005, 2.0
_STRIDE_GROWTH, _STRIDE_DECAY, _PATIENCE = 1.1, 0.7, 4
_ELIMINATE_EVERY = 8
_TYPICAL_OVERLAP = 0.25  # of the total work: it weighs as much as a missing job


@kernel
def marginal_costs(jobs: Jobs, costs: JobCosts, plan: Plan) -> Floats:
    """First multipliers for the jobs: what each adds to the plan, with the delay to those after it."""
    marginal, end, slope = np.empty(len(plan.order), np.float64), plan.start, 0.0
    for length in jobs.length:
        end += length
    for job in plan.order[::-1]:
        segment = segment_at(costs, job, end)
        marginal[job] = on_segment(costs, segment, end) + slope * jobs.length[job]
        slope += costs.slope[segment]
        end -= jobs.length[job]
    return marginal


@kernel
def ascend(
    network: Network,
    relations: Relations,
    multipliers: Floats,
    ahead: Paths,
    ceiling: float,
    iterations: int,
    watch: int,
) -> tuple[float, Prices, int]:
    """Improve `multipliers` by conjugate subgradient steps, and thin out the network on the way.

    Returns a bound on the schedules that cost at most `ceiling`, the prices, and the number of steps.
    Unless the bound is above the ceiling, `ahead` matches the prices.
    """
    behind, count = new_paths(network), len(network.span)
    trial, gradient, direction = multipliers.copy(), np.zeros(len(multipliers)), np.zeros(len(multipliers))
    scale = _TYPICAL_OVERLAP * network.grid.total_span * network.grid.step
    best, stride, stalled, steps, eliminated_at = -np.inf, _FIRST_STRIDE, 0, 0, -_ELIMINATE_EVERY
    while True:
        is_last = steps == iterations or stride < _LEAST_STRIDE or should_stop(watch)
        if is_last:
            trial = multipliers
        prices = _prices(network, relations, trial, ceiling)
        offset = -prices.error
        for credit in prices.credit:
            offset += credit
        value, cell, job = backward_pass(network, prices, ahead)
        bound = value + offset
        if bound > ceiling:
            return bound, prices, steps
        is_last |= not _subgradient(network, relations, ahead, cell, job, trial, scale, gradient)
        stalled += 1
        if bound > best or is_last:
            best, stalled, stride = max(best, bound), 0, min(stride * _STRIDE_GROWTH, _GREATEST_STRIDE)
            for index in range(len(trial)):
                multipliers[index] = trial[index]
            if is_last or steps >= eliminated_at + _ELIMINATE_EVERY:
                eliminate(network, prices, ahead, behind, ceiling - offset)
                eliminated_at = steps
        if is_last:
            return best, prices, steps
        if stalled == _PATIENCE:
            stride, stalled = stride * _STRIDE_DECAY, 0
        size = stride * (ceiling + 1.0 - bound) / _bend_direction(direction, gradient)
        for index in range(len(trial)):
            if index < count:
                trial[index] += size * direction[index]
            else:
                trial[index] = max(0.0, trial[index] + size * direction[index] / scale)
        steps += 1


@kernel(_nrt=False)
def _bend_direction(direction: Floats, gradient: Floats) -> float:
    """Turn to the bisector of the last direction and the subgradient. Returns a squared length to step by."""
    new = old = bent = 0.0
    for index in range(len(direction)):
        new += gradient[index] * gradient[index]
        old += direction[index] * direction[index]
    blend = (new / old) ** 0.5 if old > 0 else 0.0
    for index in range(len(direction)):
        direction[index] = gradient[index] + blend * direction[index]
        bent += direction[index] * direction[index]
    return max(bent, new)


@kernel
def _prices(network: Network, relations: Relations, multipliers: Floats, ceiling: float) -> Prices:
    """A precedence charges its first job, and pays its second, for each cell past the job's usual begin."""
    count, grid = len(network.span), network.grid
    price, drift, credit = np.empty(count), np.zeros(count), np.zeros(count)
    magnitude = abs(ceiling)
    for arc in range(len(relations.arcs)):
        before, after, rate = (
            relations.arcs[arc, 0],
            relations.arcs[arc, 1],
            multipliers[count + arc] * grid.step,
        )
        drift[before] += rate
        drift[after] -= rate
        credit[before] += rate * network.span[before]
        magnitude += 3 * rate * len(network.alive)
    for job in range(count):
        usual_cell = (relations.usual_begin[job] - grid.origin) / grid.step
        price[job] = multipliers[job] - network.base[job] + drift[job] * usual_cell
        credit[job] += price[job]
        magnitude += abs(price[job])
    return Prices(price, drift, credit, magnitude * (len(multipliers) + 8) * 2.0**-49)


@kernel
def _subgradient(
    network: Network,
    relations: Relations,
    ahead: Paths,
    cell: int,
    job: int,
    multipliers: Floats,
    scale: float,
    gradient: Floats,
) -> bool:
    """How far the best path, from the given node, breaks each relaxed rule. Returns whether any is not 0."""
    count, grid = len(network.span), network.grid
    begin = np.empty(count)
    for other in range(count):
        gradient[other], begin[other] = 1.0, relations.usual_begin[other]
    previous = count
    while job != NOBODY:
        gradient[job] -= 1.0
        begin[job] += grid.origin + cell * grid.step - relations.usual_begin[job]
        after = ahead.via[cell, job, np.int64(ahead.via[cell, job, 0] == previous)]
        cell, previous, job = cell + network.span[job], job, after
    for arc in range(len(relations.arcs)):
        before, after = relations.arcs[arc, 0], relations.arcs[arc, 1]
        overlap = begin[before] + network.span[before] * grid.step - begin[after]
        gradient[count + arc] = overlap / scale if overlap > 0 or multipliers[count + arc] > 0 else 0.0
    return bool(gradient.any())
