"""How an exhaustive search ends, and what the searches share."""

from typing import NamedTuple

from noidle.instance import Instance
from noidle.schedule import Schedule


class Best(NamedTuple):
    objective: int
    schedule: Schedule


class StoppedError(Exception):
    """The time limit or Ctrl-C came first."""


def predecessor_sets(instance: Instance) -> list[int]:
    """For each job, as a bit set, the jobs that precedences or a fixed sequence put before it."""
    arcs = instance.precedences.tolist()
    for sequence in instance.sequences or ():
        arcs += zip(sequence[:-1].tolist(), sequence[1:].tolist(), strict=True)
    sets = [0] * instance.jobs
    for before, after in arcs:
        sets[after] |= 1 << before
    return sets


def deadlines(instance: Instance) -> list[int]:
    """When each job must end, in a search that stops at the horizon."""
    if instance.deadline is None:
        return [instance.horizon] * instance.jobs
    return [min(deadline, instance.horizon) for deadline in instance.deadline.tolist()]
