"""`slot-search`: branch and bound for unit jobs with any precedences on any number of machines."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from combinatorial.common.load_profile import unit_schedule
from combinatorial.common.run import Run
from combinatorial.precedence.reduction import reduce_arcs
from combinatorial.precedence.slot_graph import RankedGraph, rank_jobs
from combinatorial.precedence.slot_profile import RULES, Profiles, shortest_profiles
from combinatorial.precedence.slot_sweep import Outcome, sweep
from noidle.arrays import IntArray
from noidle.instance import Instance
from noidle.result import Result
from noidle.scope import Scope

MOST_JOBS = 30_000
NODE_BYTES = 1 << 28
_WIDENING = 4

_SCOPE = Scope(objectives=("makespan",), features={"precedences", "parallel machines"})


def unsupported(instance: Instance) -> str | None:
    return _SCOPE.unsupported(instance) or (f"over {MOST_JOBS:,} jobs" if instance.jobs > MOST_JOBS else None)


def slot_search(
    instance: Instance, *, time_limit: float | None = None, progress: Callable[[str], None] | None = None
) -> Result:
    """Solve the NP-hard P,NI|p=1,prec|Cmax, under any of the three idle rules.

    A node is the set of jobs that have run and the machines that may still work; a branch fills one
    slot. Ever wider sweeps, forwards and backwards in time, go on until one loses no node that could
    beat the best schedule. If the nodes outgrow their memory first, the status is `feasible`.
    """
    with Run("slot-search", instance, time_limit, unsupported) as run:
        jobs = instance.jobs
        order, arcs, _ = reduce_arcs(jobs, instance.precedences, run.watch)
        starts = order.argsort()
        makespan, bound, width, nodes = jobs, -(-jobs // instance.machines), 1, 0
        attempts = [
            (direction, aims_at_bound)
            for direction in (_Direction(run, order, arcs, False), _Direction(run, order, arcs, True))
            for aims_at_bound in (False, True)
        ]
        while attempts and bound < makespan and not run.should_stop():
            for direction, aims_at_bound in attempts.copy():
                if bound + aims_at_bound >= makespan or run.should_stop():
                    continue
                outcome = direction.sweep(bound if aims_at_bound else makespan - 1, width)
                bound, nodes = max(bound, outcome.bound), nodes + outcome.nodes
                if outcome.slots.size:
                    starts, makespan = direction.starts(outcome.slots), int(outcome.slots.max()) + 1
                if outcome.out_of_memory:
                    attempts.remove((direction, aims_at_bound))
            if progress is not None:
                progress(f"width {width:,}: makespan {makespan}, bound {bound}, {nodes:,} nodes")
            attempts = [attempt for attempt in attempts if not attempt[1] or bound + 1 < makespan]
            width *= _WIDENING
        message = "" if attempts or bound >= makespan else "stopped at the memory limit"
        schedule = unit_schedule(instance, starts)
        return run.result(schedule, makespan, bound, message=message, stats={"nodes": nodes})


@dataclass(eq=False)
class _Direction:
    """The instance or its mirror image in time, which has the same optimum and may be far easier."""

    run: Run
    order: IntArray
    arcs: IntArray
    backward: bool

    @cached_property
    def _tables(self) -> tuple[RankedGraph, Profiles]:
        instance, watch = self.run.instance, self.run.watch
        machines = min(instance.machines, instance.jobs)
        arcs = np.ascontiguousarray(instance.jobs - 1 - self.arcs[:, ::-1]) if self.backward else self.arcs
        graph = rank_jobs(instance.jobs, arcs, machines, watch)
        return graph, shortest_profiles(graph, machines, RULES[instance.idle], watch)

    def sweep(self, target: int, width: int) -> Outcome:
        return sweep(*self._tables, target, width, NODE_BYTES, self.run.watch)

    def starts(self, slots: IntArray) -> IntArray:
        """A sweep's slots in the instance's own numbering and direction."""
        step = -1 if self.backward else 1
        starts = np.empty_like(slots)
        starts[self.order[::step][self._tables[0].job]] = slots.max() - slots if self.backward else slots
        return starts
