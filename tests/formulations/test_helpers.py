"""The idle rules in models that the user built."""

import numpy as np
import pulp
import pytest
from ortools.sat.python import cp_model

from combinatorial import brute_force
from formulations import (
    Task,
    add_homogeneous_cp_sat,
    add_homogeneous_mip,
    add_no_idle_cp_sat,
    add_no_idle_mip,
)
from noidle import InputError, Instance, UnsupportedError


def instances(rounds, idle):
    for seed in rounds(12):
        rng = np.random.default_rng(seed)
        length, release = rng.integers(1, 4, 4), rng.integers(0, 9, 4)
        deadline = release + length + rng.integers(0, 6, 4)
        keys = {"machines": 2 + seed % 2, "idle": idle, "objective": "total-completion"}
        yield Instance(length, release=release, deadline=deadline, **keys)


def jobs(instance):
    return zip(
        instance.release.tolist(), instance.processing.tolist(), instance.deadline.tolist(), strict=True
    )


def cp_optimum(model):
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.catch_sigint_signal = 1, False
    return round(solver.objective_value) if solver.solve(model) == cp_model.OPTIMAL else None


def mip_optimum(problem):
    outcome = problem.solve(pulp.HiGHS(msg=False, gapRel=0))
    return round(pulp.value(problem.objective)) if getattr(outcome, "status", outcome) == 1 else None


@pytest.mark.parametrize("idle", ["no-idle", "homogeneous"])
def test_optional_intervals_match_brute_force(rounds, idle):
    for instance in instances(rounds, idle):
        model, machines, ends = cp_model.CpModel(), [[] for _ in range(instance.machines)], []
        for release, length, deadline in jobs(instance):
            start = model.new_int_var(release, deadline - length, "")
            on = [model.new_bool_var("") for _ in machines]
            model.add_exactly_one(on)
            for machine, present in zip(machines, on, strict=True):
                machine.append(model.new_optional_fixed_size_interval_var(start, length, present, ""))
            ends.append(start + length)
        if idle == "homogeneous":
            add_homogeneous_cp_sat(model, machines)
        else:
            for machine in machines:
                add_no_idle_cp_sat(model, machine)
        model.minimize(sum(ends))
        assert cp_optimum(model) == brute_force(instance).objective, instance.to_dict()


@pytest.mark.parametrize("idle", ["no-idle", "homogeneous"])
def test_optional_tasks_match_brute_force(rounds, idle):
    for instance in instances(rounds, idle):
        problem, machines, ends = pulp.LpProblem("shop"), [[] for _ in range(instance.machines)], []
        for job, (release, length, deadline) in enumerate(jobs(instance)):
            start = problem.add_variable(f"start_{job}", release, deadline - length)
            on = [problem.add_variable(f"on_{job}_{k}", cat="Binary") for k in range(instance.machines)]
            problem += pulp.lpSum(on) == 1
            for machine, present in zip(machines, on, strict=True):
                machine.append(Task(start, length, present))
            ends.append(start + length)
        if idle == "homogeneous":
            add_homogeneous_mip(problem, machines)
        else:
            for machine in machines:
                add_no_idle_mip(problem, machine)
        problem += pulp.lpSum(ends)
        assert mip_optimum(problem) == brute_force(instance).objective, instance.to_dict()


@pytest.mark.parametrize(("longest", "feasible"), [(2, False), (3, True)])
def test_an_optional_interval_of_variable_size_can_fill_a_gap(longest, feasible):
    model = cp_model.CpModel()
    start, size, end = (model.new_int_var(0, high, "") for high in (9, longest, 9))
    absent = model.new_bool_var("")
    filler = model.new_optional_interval_var(start, size, end, ~absent, "")
    span = add_no_idle_cp_sat(
        model, [filler, *(model.new_fixed_size_interval_var(at, 1, "") for at in (0, 4))]
    )
    model.minimize(span.end - span.begin)
    assert cp_optimum(model) == (5 if feasible else None)


def test_without_no_overlap_the_mip_helper_adds_two_constraints_a_task():
    problem = pulp.LpProblem("shop")
    tasks = [Task(problem.add_variable(f"start_{job}", 0, 500), 2) for job in range(100)]
    add_no_idle_mip(problem, tasks, no_overlap=False)
    assert problem.numConstraints() == 2 * 100 + 1


def test_a_machine_without_work_constrains_nothing():
    model = cp_model.CpModel()
    add_homogeneous_cp_sat(model, [[], [model.new_fixed_size_interval_var(7, 2, "")]])
    add_no_idle_cp_sat(model, [])
    assert cp_optimum(model) == 0


def test_bad_tasks_are_named():
    problem = pulp.LpProblem("shop")
    free, wide = problem.add_variable("free", 0), problem.add_variable("wide", 0, 10**9)
    with pytest.raises(InputError, match="variable free lacks"):
        add_no_idle_mip(problem, [Task(free, 1)])
    with pytest.raises(InputError, match="duration of task 0"):
        add_no_idle_mip(problem, [Task(wide, free)])
    with pytest.raises(UnsupportedError, match="big-M"):
        add_no_idle_mip(problem, [Task(wide, 1), Task(wide + 1, 1)])


def test_bad_intervals_are_named():
    model = cp_model.CpModel()
    with pytest.raises(InputError, match="list of intervals"):
        add_no_idle_cp_sat(model, [model.new_int_var(0, 1, "x")])
    with pytest.raises(InputError, match="another model"):
        add_no_idle_cp_sat(model, [cp_model.CpModel().new_fixed_size_interval_var(0, 1, "i")])
