"""CP-SAT's parameters: those that proofs need, those that suit a formulation, and the user's."""

from collections.abc import Mapping
from typing import Any

from ortools.sat.python import cp_model

from formulations.common.frame import Frame
from formulations.common.model import Settings
from formulations.common.timer import Timer
from noidle.errors import InputError


def tuning(formulation: str, frame: Frame) -> dict[str, Any]:
    return {}


def configured_solver(settings: Settings, tuned: Mapping[str, Any], timer: Timer) -> cp_model.CpSolver:
    timer.check()
    solver = cp_model.CpSolver()
    ours = {
        "num_workers": int(settings.threads),
        "cp_model_presolve": bool(settings.presolve),
        "absolute_gap_limit": 0.0,  # the gap is taken in floats, which cannot tell large integers apart
        "catch_sigint_signal": False,  # its handler would hide Ctrl-C from Python, for good
    }
    for name, value in {**ours, **tuned, **(settings.parameters or {})}.items():
        _set(solver.parameters, name, value)
    solver.parameters.max_time_in_seconds = min(solver.parameters.max_time_in_seconds, timer.remaining())
    return solver


def _set(parameters: Any, name: str, value: Any) -> None:
    if not isinstance(name, str) or not hasattr(parameters, name):
        raise InputError(f"CP-SAT has no parameter {name!r}")
    current = getattr(parameters, name)
    try:
        if hasattr(current, "extend"):
            current.extend(value)
        elif hasattr(current, "__members__") and isinstance(value, str):
            setattr(parameters, name, current.__members__[value])
        else:
            setattr(parameters, name, value)
    except (AttributeError, KeyError, TypeError, RuntimeError):
        raise InputError(f"the CP-SAT parameter {name} cannot be {value!r}") from None
