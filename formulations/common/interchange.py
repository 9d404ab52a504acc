"""Pairs of jobs whose order can be fixed in a sum of tardiness, without losing every optimum."""

import numpy as np

from formulations.common.order import Arc
from noidle.instance import Instance
from noidle.scope import ANY_LENGTHS, Scope

_SCOPE = Scope(
    objectives=("total-tardiness", "total-completion"), features=ANY_LENGTHS | {"weights", "a fixed start"}
)
_MAX_JOBS = 300  # the pairs are quadratic


def dominant_arcs(instance: Instance) -> list[Arc]:
    """A job that is no longer, no lighter and due no later than another may go first.

    Swapping two such jobs moves the jobs between them forward, and costs the pair nothing. Each swap
    undoes an inversion of one fixed ranking, so some optimal order has all these arcs at once.
    """
    if instance.jobs > _MAX_JOBS or _SCOPE.unsupported(instance):
        return []
    length, weight, start = instance.processing, instance.weight, instance.start or 0
    due = np.zeros_like(length)
    if instance.objective == "total-tardiness":
        assert instance.due is not None
        # A due date outside the possible ends changes the cost by a constant only.
        due = np.clip(instance.due, start + length, start + length.sum())
    rank = np.lexsort((due, -weight, length))
    no_worse = (weight[rank, None] >= weight[rank]) & (due[rank, None] <= due[rank])
    return [(before, after) for before, after in rank[np.argwhere(np.triu(no_worse, 1))].tolist()]
