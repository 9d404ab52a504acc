"""Seeded batches of instances, by the name of their problem."""

import inspect
from importlib import import_module
from typing import Any

import numpy as np

from noidle.arrays import within
from noidle.errors import InputError
from noidle.instance import Instance
from noidle.limits import MAX_JOBS
from noidle.problems import find_problem


def generate(problem: str, jobs: int = 20, count: int = 1, seed: int = 0, **options: Any) -> list[Instance]:
    """`count` random instances of `problem`. The same arguments give the same instances.

    A larger `count` extends the batch. The options depend on the problem; see docs/algorithms.md.
    """
    family = import_module(f"noidle.generators.{find_problem(problem).family}")
    draw = getattr(family, problem.replace("-", "_"))
    jobs, count = within(jobs, "jobs", 1, MAX_JOBS), within(count, "count", 0, MAX_JOBS)
    seed = within(seed, "the seed", 0, 2**64)
    known = list(inspect.signature(draw).parameters)[3:]
    if unknown := [option for option in options if option not in known]:
        choices = f"choose from {', '.join(known)}" if known else "it has none"
        raise InputError(f"the generator of {problem} has no option {unknown[0]!r}; {choices}")
    instances = []
    for index in range(count):
        try:
            keys = draw(np.random.default_rng([seed, jobs, index]), jobs, index, **options)
        except (TypeError, ValueError, ArithmeticError) as error:
            if not options or isinstance(error, InputError):
                raise
            raise InputError(f"cannot generate {problem} with {options}: {error}") from error
        instances.append(Instance(**keys, name=f"{problem}-n{jobs}-s{seed}-{index}"))
    return instances
