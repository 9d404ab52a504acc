"""Add a rule of your own to a library model, on both back ends.

Five jobs share a no-idle machine. The sample, job 4, must start within 2 hours of the end of job 0.
"""

from formulations import build_cp_sat, build_mip
from noidle import Instance, check

instance = Instance(
    processing=[4, 3, 5, 2, 1],
    release=[0, 2, 3, 9, 11],
    due=[4, 9, 12, 13, 16],
    weight=[3, 2, 1, 2, 1],
    idle="no-idle",
    objective="total-tardiness",
)
print("without the rule:", build_cp_sat(instance).solve().objective)

# A rule can delay jobs, so leave room beyond the horizon that the instance alone needs.
cp = build_cp_sat(instance, horizon=50)
cp.model.add_linear_constraint(cp.start[4] - cp.end[0], 0, 2)
by_cp = cp.solve(time_limit=30)

mip = build_mip(instance, formulation="disjunctive", horizon=50)
mip.model += mip.start[4] >= mip.end[0]
mip.model += mip.start[4] <= mip.end[0] + 2
by_mip = mip.solve(time_limit=30, warm_start=by_cp.schedule)

for result in (by_cp, by_mip):
    assert result.schedule is not None
    assert result.status == "optimal" and check(instance, result.schedule) == []
    print(f"with the rule, by {result.solver}: {result.objective}, in the order {result.schedule.order}")
assert by_cp.objective == by_mip.objective
