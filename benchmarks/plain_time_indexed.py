"""The baseline for unit jobs on no-idle machines: a plain time-indexed CP-SAT model.

There is a Boolean for each job and each slot of its window, and the idle rule is stated on the
load profile. The model has no redundant constraint and no preprocessing.
"""

from itertools import pairwise
from typing import NamedTuple

from ortools.sat.python import cp_model

from noidle.instance import Instance

_STATUS = {
    cp_model.OPTIMAL: "optimal",
    cp_model.FEASIBLE: "feasible",
    cp_model.INFEASIBLE: "infeasible",
    cp_model.UNKNOWN: "unknown",
}


class Answer(NamedTuple):
    """A status as in `Result`. `seconds` is the time in the solver, without building the model."""

    status: str
    objective: int | None
    seconds: float


def plain_time_indexed(instance: Instance, *, time_limit: float = 5.0) -> Answer:
    """Solve feasibility or makespan for unit jobs with windows and precedences, on one worker."""
    if (instance.processing != 1).any() or instance.objective not in ("feasibility", "makespan"):
        raise ValueError("the baseline covers unit jobs, for feasibility or makespan")
    model = cp_model.CpModel()
    windows = _windows(instance)
    runs = [{t: model.new_bool_var("") for t in window} for window in windows]
    in_slot: list[list[cp_model.IntVar]] = [[] for _ in range(max(w.stop for w in windows))]
    for choices in runs:
        model.add_exactly_one(choices.values())
        for slot, chosen in choices.items():
            in_slot[slot].append(chosen)
    loads = [model.new_int_var(0, instance.machines, "") for _ in in_slot]
    for load, chosen_jobs in zip(loads, in_slot, strict=True):
        model.add(load == cp_model.LinearExpr.sum(chosen_jobs))

    if instance.idle == "no-idle":
        _limit_rises(model, loads, instance.machines)
    elif instance.idle == "homogeneous":
        _require_one_peak(model, loads)

    starts = [cp_model.LinearExpr.weighted_sum(list(run.values()), list(run)) for run in runs]
    for before, after in instance.precedences.tolist():
        model.add(starts[before] + 1 <= starts[after])
    if instance.objective == "makespan":
        makespan = model.new_int_var(0, len(loads) + int(instance.delivery.max()), "")
        for start, tail in zip(starts, instance.delivery.tolist(), strict=True):
            model.add(start + 1 + tail <= makespan)
        model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = time_limit
    status = _STATUS[solver.solve(model)]
    objective = round(solver.objective_value) if status in ("optimal", "feasible") else None
    return Answer(status, objective, solver.wall_time)


def _windows(instance: Instance) -> list[range]:
    releases = instance.release.tolist()
    if instance.deadline is None:
        return [range(release, max(releases) + instance.jobs) for release in releases]
    return list(map(range, releases, instance.deadline.tolist()))


def _limit_rises(model: cp_model.CpModel, loads: list[cp_model.IntVar], machines: int) -> None:
    rises = [model.new_int_var(0, machines, "") for _ in loads]
    for slot, (rise, load) in enumerate(zip(rises, loads, strict=True)):
        model.add(rise >= load - (loads[slot - 1] if slot else 0))
    model.add(cp_model.LinearExpr.sum(rises) <= machines)


def _require_one_peak(model: cp_model.CpModel, loads: list[cp_model.IntVar]) -> None:
    falling = [model.new_bool_var("") for _ in loads[1:]]
    for earlier, later in pairwise(falling):
        model.add_implication(earlier, later)
    for past_peak, (before, after) in zip(falling, pairwise(loads), strict=True):
        model.add(after <= before).only_enforce_if(past_peak)
        model.add(after >= before).only_enforce_if(~past_peak)
