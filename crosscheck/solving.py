"""`solve`: one instance, one solver, a checked answer."""

from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from typing import Any

from crosscheck.registry import MODELS, SolverLike, candidates_for, find_solver
from crosscheck.verdict import faults
from noidle import Instance, Result, UnsupportedError, WrongResultError
from noidle.scope import require_supported, seconds_allowed


def solve(
    instance: Instance,
    solver: SolverLike = "auto",
    time_limit: float | None = None,
    *,
    threads: int = 1,
    progress: Callable[[str], None] | None = None,
    **options: Any,
) -> Result:
    """Solve `instance`, and put the answer through the checker. Other keywords go to the solver.

    Raises `UnsupportedError` if the solver does not cover the instance, and `WrongResultError` if the
    checker rejects its answer. At the time limit or Ctrl-C it returns the best schedule and a true bound.
    """
    require_supported("solve", instance)
    seconds_allowed(time_limit)
    run = fastest if solver == "auto" else find_solver(solver).run
    result = run(instance, time_limit, threads, progress, **options)
    if wrong := faults(instance, result):
        raise WrongResultError(wrong[0])
    return result


def fastest(
    instance: Instance,
    time_limit: float | None = None,
    threads: int = 1,
    progress: Callable[[str], None] | None = None,
    **options: Any,
) -> Result:
    """The solver `auto`: the first exact algorithm that can cope with the instance, else CP-SAT."""
    refusals = []
    for solver in chain(candidates_for(instance), MODELS[:1]):
        try:
            result = solver.run(instance, time_limit, threads, progress, **options)
        except UnsupportedError as refusal:
            refusals.append(str(refusal))
        else:
            return replace(result, stats=result.stats | {"passed_over": refusals}) if refusals else result
    raise UnsupportedError(f"no solver can take this instance: {'; '.join(refusals)}")


def auto(
    instance: Instance,
    time_limit: float | None = None,
    threads: int = 1,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """`auto` as a column of a comparison, where its result goes by that name and notes the choice."""
    result = fastest(instance, time_limit, threads, progress)
    return replace(result, stats=result.stats | {"chose": result.solver})
