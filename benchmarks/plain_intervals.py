"""The CP-SAT model of RPQ that a user would write first: one interval a job, and nothing redundant."""

from time import perf_counter

from ortools.sat.python import cp_model

from noidle import Instance, Result, Schedule


def plain_intervals(instance: Instance, time_limit: float) -> Result:
    """Minimise the makespan on one worker. `seconds` leaves out the building of the model."""
    model = cp_model.CpModel()
    lengths, tails = instance.processing.tolist(), instance.delivery.tolist()
    horizon = int(instance.release.max()) + sum(lengths)
    starts = [model.new_int_var(release, horizon, "") for release in instance.release.tolist()]
    ends = [start + length for start, length in zip(starts, lengths, strict=True)]
    model.add_no_overlap(
        model.new_fixed_size_interval_var(start, length, "")
        for start, length in zip(starts, lengths, strict=True)
    )
    for before, after in instance.precedences.tolist():
        model.add(ends[before] <= starts[after])
    if instance.idle != "allowed":
        opening = model.new_int_var(0, horizon, "")
        for start, end in zip(starts, ends, strict=True):
            model.add(opening <= start)
            model.add(end <= opening + sum(lengths))
    makespan = model.new_int_var(0, horizon + max(tails), "")
    for end, tail in zip(ends, tails, strict=True):
        model.add(end + tail <= makespan)
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = time_limit
    started = perf_counter()
    status = solver.solve(model)
    seconds = perf_counter() - started
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Result(solver="plain", status="unknown", seconds=seconds)
    return Result(
        solver="plain",
        status="optimal" if status == cp_model.OPTIMAL else "feasible",
        objective=max(solver.value(end) + tail for end, tail in zip(ends, tails, strict=True)),
        bound=round(solver.best_objective_bound),
        seconds=seconds,
        schedule=Schedule.from_starts(instance, [solver.value(start) for start in starts]),
    )
