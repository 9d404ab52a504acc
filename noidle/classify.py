"""What kind of instance this is: its features, its notation and its named problem."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from noidle.instance import Instance

_WEIGHTED = ("total-completion", "total-tardiness", "earliness-tardiness")
_SYMBOLS = {  # unweighted, weighted
    "makespan": ("Cmax",),
    "max-lateness": ("Lmax",),
    "total-completion": ("ΣC_j", "Σw_jC_j"),
    "total-tardiness": ("ΣT_j", "Σw_jT_j"),
    "earliness-tardiness": ("Σ(E_j+T_j)", "Σ(h_jE_j+w_jT_j)"),
    "total-cost": ("Σf_j",),
    "max-cost": ("fmax",),
    "feasibility": ("-",),
}
_FIXED_START_PROBLEMS = {
    "total-tardiness": "tardiness",
    "earliness-tardiness": "earliness-tardiness",
    "total-cost": "total-cost",
    "total-completion": "total-cost",
}
_SPECIAL_CASES = {"rpq-ni": ("makespan-ni",), "precedence-ni": ("intree-ni", "two-machine-ni")}


def is_regular(instance: Instance) -> bool:
    if instance.objective == "earliness-tardiness":
        return not instance.earliness_weight.any()
    if instance.cost is not None and instance.objective in ("total-cost", "max-cost"):
        falls = np.diff(np.concatenate(instance.cost)[:, 1]) < 0
        falls[np.cumsum(list(map(len, instance.cost)))[:-1] - 1] = False  # from one job to the next
        return not falls.any()
    return True


def features(instance: Instance) -> frozenset[str]:
    """A column that the objective does not read, such as tails under a sum, is no feature."""
    longest = instance.processing.max()
    weighted = instance.objective in _WEIGHTED and (instance.weight != 1).any()
    if instance.objective == "earliness-tardiness":
        weighted = weighted or (instance.earliness_weight != 1).any()
    present = {
        "releases": instance.release.any(),
        "deadlines": instance.deadline is not None,
        "tails": instance.objective == "makespan" and instance.delivery.any(),
        "weights": weighted,
        "non-regular costs": not instance.regular,
        "precedences": len(instance.precedences),
        "parallel machines": instance.machines > 1,
        "fixed sequences": instance.sequences is not None,
        "a fixed start": instance.start is not None,
        "preemption": instance.preemptive,
        "non-unit lengths": longest > 1,
        "unequal lengths": longest != instance.processing.min(),
    }
    return frozenset(feature for feature, holds in present.items() if holds)


def tree_shape(instance: Instance) -> str:
    """One of "intree" or "outtree" if the precedences form such a forest, else "prec"."""
    before, after = instance.precedences.T
    for shape, owner, other in (("intree", before, after), ("outtree", after, before)):
        neighbour = np.empty(instance.jobs, np.int64)
        neighbour[owner] = other
        if (neighbour[owner] == other).all():
            return shape
    return "prec"


def notation(instance: Instance) -> str:
    has = instance.features
    parallel = instance.machines > 1
    machine = [f"P{instance.machines}" if parallel else "1"]
    if instance.idle != "allowed":
        machine.append("HNI" if instance.idle == "homogeneous" else "NI")
    if instance.start is not None:
        machine.append(f"start={instance.start}")
    unit = "non-unit lengths" not in has
    parts = {
        "fixed sequences": "fixed sequences" in has,
        "pmtn": "preemption" in has,
        "p_j=1" if unit else "p_j=p": "unequal lengths" not in has and (instance.jobs > 1 or parallel),
        "r_j": "releases" in has,
        "d_j": "deadlines" in has,
        "q_j": "tails" in has,
        tree_shape(instance) if parallel and unit else "prec": "precedences" in has,
    }
    jobs = ",".join(part for part, holds in parts.items() if holds)
    return f"{','.join(machine)}|{jobs}|{_SYMBOLS[instance.objective]['weights' in has]}"


def problem(instance: Instance) -> str | None:
    has = instance.features - {"weights", "non-regular costs", "unequal lengths"}
    if "fixed sequences" in has:
        return "fixed-sequences" if instance.idle == "no-idle" else None
    if "parallel machines" in has:
        return _parallel_problem(instance, has - {"parallel machines"})
    return _one_machine_problem(instance, has - {"non-unit lengths"})


def _parallel_problem(instance: Instance, has: frozenset[str]) -> str | None:
    if instance.objective == "feasibility" and has <= {"releases", "deadlines"}:
        return {"no-idle": "windows-ni", "homogeneous": "windows-hni"}.get(instance.idle)
    if instance.objective == "makespan" and instance.idle == "no-idle" and has <= {"precedences"}:
        if tree_shape(instance) != "prec":
            return "intree-ni"
        return "two-machine-ni" if instance.machines == 2 else "precedence-ni"
    return None


def _one_machine_problem(instance: Instance, has: frozenset[str]) -> str | None:
    objective = instance.objective
    is_rpq = objective in ("makespan", "max-lateness") and has <= {"releases", "tails", "precedences"}
    if instance.idle == "allowed":
        return "rpq" if is_rpq else None
    if "preemption" in has:
        return "preemptive-ni"
    if is_rpq:
        return "makespan-ni" if objective == "makespan" and "tails" not in has else "rpq-ni"
    if has == {"a fixed start"} and objective in _FIXED_START_PROBLEMS:
        return _FIXED_START_PROBLEMS[objective]
    return "general-ni" if "unequal lengths" in instance.features else "equal-length-ni"


def belongs_to(instance: Instance, name: str) -> bool:
    """Whether the instance is one of the named problem, be it as a special case."""
    own = instance.problem
    if name == "general-ni":
        return (
            own is not None
            and instance.machines == 1
            and instance.idle != "allowed"
            and not instance.preemptive
        )
    if name == "equal-length-ni":
        return belongs_to(instance, "general-ni") and "unequal lengths" not in instance.features
    if name == "two-machine-ni":
        return instance.machines == 2 and belongs_to(instance, "precedence-ni")
    return own == name or own in _SPECIAL_CASES.get(name, ())
