"""How late an optimal schedule can end, and whether its numbers stay within int64."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from noidle.arrays import IntArray
from noidle.errors import InputError
from noidle.limits import MAX_OBJECTIVE, MAX_VALUE

if TYPE_CHECKING:
    from noidle.instance import Instance


def latest_end(instance: Instance) -> int:
    """A time by which some optimal schedule ends.

    From some time on, nothing is gained by waiting. A later slot in which all machines rest can be cut
    out by moving what follows to the left, so the total processing time after that moment is enough.
    """
    work = int(instance.processing.sum())
    if instance.start is not None:
        return instance.start + work
    last_deadline = None if instance.deadline is None else int(instance.deadline.max())
    settled = int(instance.release.max())
    if not instance.regular:
        if last_deadline is not None and _falling_job(instance) is not None:
            return last_deadline
        settled = max(settled, _end_of_gains(instance))
    return settled + work if last_deadline is None else min(settled + work, last_deadline)


def refuse_unbounded(instance: Instance) -> None:
    if instance.start is None and instance.deadline is None:
        job = _falling_job(instance)
        if job is not None:
            raise InputError(
                f"the cost of {instance.job_label(job)} falls for ever, so there may be no optimum; "
                "give deadlines, a fixed start, or a last segment that does not fall",
                job,
            )


def refuse_overflow(instance: Instance) -> None:
    _refuse_sum(instance, instance.processing.astype(float), MAX_VALUE, "the total processing time")
    if instance.objective in ("makespan", "max-lateness", "feasibility"):
        return
    end = float(instance.horizon)
    if instance.cost is not None and instance.objective in ("total-cost", "max-cost"):
        largest = np.array([_largest_cost(points, end) for points in instance.cost])
    elif instance.due is not None and instance.objective != "total-completion":
        largest = instance.weight * (end + np.maximum(-instance.due, 0))
        if instance.objective == "earliness-tardiness":
            largest += instance.earliness_weight * (end + np.maximum(instance.due, 0))
    else:
        largest = instance.weight * end
    _refuse_sum(instance, largest, MAX_OBJECTIVE, "the objective")
    if end > 4 * MAX_VALUE:
        raise InputError(f"an optimal schedule may end after {4 * MAX_VALUE:.0e}, which could overflow")


def _refuse_sum(instance: Instance, terms: np.typing.NDArray[np.floating], limit: int, what: str) -> None:
    if terms.sum() > limit:
        job = int(np.argmax(terms))
        raise InputError(
            f"{what} could pass {limit:.0e} and overflow, most of all through {instance.job_label(job)}; "
            "use coarser units",
            job,
        )


def _slope(points: IntArray, segment: int) -> int:
    """The slope of the first (0) or the last (-1) segment."""
    if len(points) == 1:
        return 0
    (time, cost), (next_time, next_cost) = (points[:2] if segment == 0 else points[-2:]).tolist()
    return int((next_cost - cost) // (next_time - time))


def _least_cost(points: IntArray) -> int:
    """A lower bound on the cost at all times from 0 to the last point."""
    time, cost = points[0].tolist()
    return int(min(points[:, 1].min(), cost - _slope(points, 0) * max(time, 0)))


def _largest_cost(points: IntArray, end: float) -> float:
    before = abs(_slope(points, 0)) * float(max(points[0, 0], 0))
    after = abs(_slope(points, -1)) * max(end - float(points[-1, 0]), 0)
    return float(np.abs(points[:, 1]).max()) + max(before, after)


def _falling_job(instance: Instance) -> int | None:
    """A job whose cost can lower the objective without end, deadlines aside."""
    if instance.cost is None or instance.objective not in ("total-cost", "max-cost"):
        return None
    slopes = [_slope(points, -1) for points in instance.cost]
    if instance.objective == "max-cost":
        deciding = max(slopes)
    elif instance.idle == "homogeneous" or (instance.idle == "no-idle" and instance.machines == 1):
        deciding = sum(slopes)  # such a schedule moves as a whole
    else:
        deciding = min(slopes)
    return slopes.index(min(slopes)) if deciding < 0 else None


def _end_of_gains(instance: Instance) -> int:
    """The time after which a non-regular objective gains nothing from waiting."""
    if instance.objective == "earliness-tardiness":
        assert instance.due is not None
        return int(instance.due.max())
    assert instance.cost is not None
    settled = max(int(points[-1, 0]) for points in instance.cost)
    if instance.objective == "max-cost":
        # A falling cost matters until it drops below a value that another job cannot avoid.
        floor = max(_least_cost(points) for points in instance.cost if _slope(points, -1) >= 0)
        for points in instance.cost:
            if (slope := _slope(points, -1)) < 0:
                time, cost = points[-1].tolist()
                settled = max(settled, time - (cost - floor) // slope)
    return settled
