"""A flow shop of your own in CP-SAT, with one oven that must not cool between its first and last batch."""

from itertools import pairwise

from ortools.sat.python import cp_model

from formulations import add_no_idle_cp_sat

# Minutes for each batch at the mixer, in the oven and at packing.
MINUTES = [(9, 3, 8), (8, 2, 9), (2, 3, 7), (9, 4, 2), (7, 2, 6)]
HORIZON = sum(map(sum, MINUTES))


def shortest_day(*, oven_stays_hot: bool) -> tuple[int, list[tuple[int, int]]]:
    """The least makespan, and when the oven is in use."""
    model = cp_model.CpModel()
    makespan = model.new_int_var(0, HORIZON, "makespan")
    oven: list[cp_model.IntervalVar] = []
    machines = [[], oven, []]  # the mixer, the oven and packing
    in_oven = []
    for batch in MINUTES:
        ready: cp_model.LinearExprT = 0
        for machine, length in zip(machines, batch, strict=True):
            start = model.new_int_var(0, HORIZON, "")
            model.add(start >= ready)
            machine.append(model.new_fixed_size_interval_var(start, length, ""))
            ready = start + length
            if machine is oven:
                in_oven.append((start, length))
        model.add(makespan >= ready)
    for machine in machines:
        model.add_no_overlap(machine)
    if oven_stays_hot:
        add_no_idle_cp_sat(model, oven)
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    status = solver.solve(model)
    assert status == cp_model.OPTIMAL
    baking = sorted((solver.value(start), solver.value(start) + length) for start, length in in_oven)
    return solver.value(makespan), baking


for hot in (False, True):
    minutes, baking = shortest_day(oven_stays_hot=hot)
    print(f"the oven {'stays hot' if hot else 'may cool'}: {minutes} minutes, baking {baking}")
assert all(end == start for (_, end), (start, _) in pairwise(baking))
