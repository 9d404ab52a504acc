"""The survey's one-machine algorithms, beside the CP-SAT and MIP models."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.harness import (
    geometric_mean,
    options,
    print_table,
    require_consistent,
    seconds_to_sort,
    timed,
    with_peak_memory,
)
from combinatorial import critical_times, earliest_start, equal_length, preemptive
from noidle import Instance, Result, generate, read

Algorithm = Callable[..., Result]
Row = Sequence[object]

_FACTORS = (0.2, 0.4, 0.6, 0.8)
_TIME_LIMIT = 20
_GROWTH: tuple[tuple[str, str, dict[str, Any], int], ...] = (  # solver, problem, options, index
    ("earliest-start", "makespan-ni", {}, 0),
    ("preemptive", "preemptive-ni", {"objective": "feasibility"}, 0),
    ("preemptive", "preemptive-ni", {"objective": "total-completion"}, 0),
    ("preemptive", "preemptive-ni", {"objective": "max-lateness"}, 1),
)
_ALGORITHMS: dict[str, Algorithm] = {
    "earliest-start": earliest_start,
    "preemptive": preemptive,
    "equal-length": equal_length,
    "critical-times": critical_times,
}


def _time_sizes(case: int, sizes: Sequence[int]) -> tuple[str, list[float]]:
    name, problem, keys, index = _GROWTH[case]
    seconds = []
    for jobs in sizes:
        instance = generate(problem, jobs, count=index + 1, **keys)[index]
        runs = [timed(partial(_ALGORITHMS[name], instance)) for _ in range(3)]
        require_consistent(instance, runs[0].result)
        seconds.append(min(run.seconds for run in runs))
    return instance.notation, seconds


def growth_rows(sizes: Sequence[int]) -> Iterator[Row]:
    for case, (name, *_) in enumerate(_GROWTH):
        (notation, seconds), megabytes = with_peak_memory(_time_sizes, case, sizes)
        scaled = [time / (jobs * math.log(jobs)) for time, jobs in zip(seconds, sizes, strict=True)]
        times = [f"{time * 1000:.1f}" for time in seconds]
        sorts = [f"{time / seconds_to_sort(jobs):.1f}" for time, jobs in zip(seconds, sizes, strict=True)]
        growth = f"{scaled[-1] / scaled[0]:.2f}", " / ".join(sorts)
        yield name, notation.replace("|", r"\|"), *times, *growth, f"{megabytes:.0f}"


def race(title: str, name: str, instances: list[Instance], cap: float, target: str) -> Row:
    """Each instance counts its faster model; a model that proves nothing counts as its time limit."""
    from formulations import cp_sat, mip

    models: tuple[Algorithm, ...] = (cp_sat, mip)
    ours, theirs, proven, model_proven = [], [], 0, 0
    for instance in instances:
        own = timed(partial(_ALGORITHMS[name], instance, time_limit=_TIME_LIMIT), repeat_for=0.02)
        results = [model(instance, time_limit=cap, threads=1) for model in models]
        require_consistent(instance, own.result, *results)
        ours.append(own.seconds)
        theirs.append(min(min(result.total_seconds, cap) if result.proven else cap for result in results))
        proven += own.result.proven
        model_proven += any(result.proven for result in results)
    mean = geometric_mean(model / own for model, own in zip(theirs, ours, strict=True))
    return (
        *(title, name, f"{proven}/{len(instances)}", f"{sum(ours):.3f}"),
        *(f"{model_proven} in {cap:g} s each", f"{sum(theirs):.1f}"),
        *(f"{sum(theirs) / sum(ours):.0f}×", f"{mean:.0f}×", target),
    )


def _common_due_dates(data: Path, jobs: int, factors: Sequence[float] = _FACTORS) -> list[Instance]:
    return [instance for h in factors for instance in read(data / "orlib" / f"sch{jobs}.txt", h=h)]


def _tardiness(jobs: int, count: int, longest: int = 100) -> list[Instance]:
    """Every other instance of the generator has releases and nothing else."""
    return generate("general-ni", jobs, 2 * count, objective="total-tardiness", longest=longest)[::2]


def race_rows(data: Path | None, quick: bool) -> Iterator[Row]:
    equal, general, count = (12, 10, 2) if quick else (50, 30, 10)
    instances = generate("equal-length-ni", equal, count)
    yield race(f"{equal} equal jobs", "equal-length", instances, 3, "20×")
    yield race(f"{general} jobs, ΣwT with releases", "critical-times", _tardiness(general, count), 1.5, "1×")
    if data is not None:
        for jobs in (10, 20):
            instances = _common_due_dates(data, jobs)[:: 20 if quick else 1]
            yield race(f"sch{jobs}", "critical-times", instances, 0.5, "1×")


def _solve_all(name: str, instances: list[Instance]) -> tuple[int, list[float]]:
    results = [_ALGORITHMS[name](instance, time_limit=_TIME_LIMIT) for instance in instances]
    for instance, result in zip(instances, results, strict=True):
        require_consistent(instance, result)
    return sum(result.proven for result in results), [result.seconds for result in results]


def reach_rows(data: Path | None, quick: bool) -> Iterator[Row]:
    equal, general, large = (20, 8, 12) if quick else (200, 30, 50)
    sets = [
        (f"{equal} equal jobs", "equal-length", generate("equal-length-ni", equal, 20)),
        (f"{general} jobs, all variants", "critical-times", generate("general-ni", general, 22)),
        (f"{general} jobs, ΣwT, lengths to 10⁸", "critical-times", _tardiness(general, 10, 10**8)),
        (f"{large} jobs, ΣwT with releases", "critical-times", _tardiness(large, 10)),
    ]
    if data is not None and not quick:
        sets += [(f"sch{jobs}", "critical-times", _common_due_dates(data, jobs)) for jobs in (50, 100)]
    for title, name, instances in sets:
        (proven, seconds), megabytes = with_peak_memory(_solve_all, name, instances)
        times = f"{sum(seconds) / len(seconds):.3f}", f"{max(seconds):.3f}"
        yield title, name, f"{proven}/{len(instances)}", *times, f"{megabytes:.0f}"


def main() -> None:
    arguments = options(__doc__).parse_args()
    sizes = (1000, 10_000) if arguments.quick else (10_000, 100_000, 1_000_000)
    print_table(
        "Growth (target: n log n, within 1 GB)",
        ("solver", "problem", *(f"ms for {jobs:,}" for jobs in sizes), "over n log n", "in sorts", "peak MB"),
        growth_rows(sizes),
    )
    print_table(
        "Against the faster model",
        (
            "set",
            "solver",
            "proven",
            "total s",
            "model proves",
            "model s",
            "ratio",
            "geometric mean",
            "target",
        ),
        race_rows(arguments.data, arguments.quick),
    )
    print_table(
        "Reach (target: all proven, within 1 GB)",
        ("set", "solver", "proven", "mean s", "worst s", "peak MB"),
        reach_rows(arguments.data, arguments.quick),
    )


if __name__ == "__main__":
    main()
