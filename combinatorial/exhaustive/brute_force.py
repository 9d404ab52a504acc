"""`brute-force`: every schedule of a tiny instance. It uses no theorem about idle time, and no kernel."""

from combinatorial.common.run import Run
from combinatorial.exhaustive import orders, slots, subsets
from combinatorial.exhaustive.outcome import StoppedError
from noidle.instance import Instance
from noidle.result import Result

MAX_JOBS = 14


def unsupported(instance: Instance) -> str | None:
    return f"more than {MAX_JOBS} jobs" if instance.jobs > MAX_JOBS else None


def brute_force(instance: Instance, *, time_limit: float | None = None) -> Result:
    """Solve any tiny instance by exhaustive search. Raises `UnsupportedError` if there is too much of it."""
    with Run("brute-force", instance, time_limit, unsupported) as run:
        search = next(method for method in (subsets, orders, slots) if method.applies(instance)).search
        try:
            best = search(instance, run)
        except StoppedError:
            return run.result(None, None, None)
        if best is None:
            return run.infeasible("no schedule meets all the constraints")
        return run.result(best.schedule, best.objective, best.objective)
