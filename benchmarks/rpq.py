"""RPQ: the public instances, the ratio to CP-SAT and to a peer, growth, and the papers' own trees.

`--peer PROGRAM` times another code on SCHRAGE9.DAT. It is run as `PROGRAM REPEATS`, and reads n and then
n rows `r p q` from standard input. It solves the instance REPEATS times on one thread, and each time prints
a line `makespan seconds`, where the seconds cover the solver call alone.
"""

import statistics
import subprocess
import timeit
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import process_time

from benchmarks.harness import (
    geometric_mean,
    options,
    print_table,
    require_consistent,
    timed,
    with_peak_memory,
)
from combinatorial import block_bnb, carlier, schrage
from crosscheck import solve
from noidle import Instance, Result, generate, read

Rows = Iterator[list[object]]

PROBLEMS = ("rpq", "rpq-ni")
SOLVERS = {"carlier": carlier, "block-bnb": block_bnb}
PEER_REPEATS = 200


def require_proof(instance: Instance, *results: Result) -> None:
    require_consistent(instance, *results)
    for result in results:
        if result.status != "optimal":
            raise SystemExit(f"{result.solver} did not prove {instance!r}")


def public_instances(data: Path) -> Rows:
    for folder, columns in (("rpq", None), ("lmax", "p,r,d")):
        for problem in PROBLEMS:
            paths = sorted((data / folder).iterdir())
            instances = [instance for path in paths for instance in read(path, problem, columns=columns)]
            runs = [
                [timed(partial(solver, instance, time_limit=10), 0.01) for solver in SOLVERS.values()]
                for instance in instances
            ]
            for instance, pair in zip(instances, runs, strict=True):
                require_proof(instance, *(run.result for run in pair))
            for name, column in zip(SOLVERS, zip(*runs, strict=True), strict=True):
                proved = sum(run.result.status == "optimal" for run in column)
                nodes = max(run.result.stats["nodes"] for run in column)
                times = [run.seconds * 1e3 for run in column]
                share = f"{proved} of {len(column)}"
                yield [
                    folder,
                    problem,
                    name,
                    share,
                    nodes,
                    f"{statistics.median(times):.3f}",
                    f"{max(times):.2f}",
                ]


def against_cp_sat(jobs: int, count: int, cap: float) -> Rows:
    # Imported here, to keep ortools out of the processes whose memory is measured.
    from benchmarks.plain_intervals import plain_intervals
    from formulations import cp_sat

    instances = generate("rpq-ni", jobs=jobs, count=count, seed=1)
    ours = [timed(partial(solve, instance, solver="auto")) for instance in instances]
    models = (("plain intervals", plain_intervals, "1,000"), ("`cp-sat`", partial(cp_sat, threads=1), "none"))
    for name, model, target in models:
        results = [model(instance, time_limit=cap) for instance in instances]
        for instance, run, result in zip(instances, ours, results, strict=True):
            require_proof(instance, run.result)
            require_consistent(instance, run.result, result)
        theirs = geometric_mean(min(result.seconds, cap) for result in results)
        mine = geometric_mean(run.seconds for run in ours)
        proved = sum(result.status == "optimal" for result in results)
        yield [
            name,
            f"{proved} of {count}",
            f"{theirs:.3f}",
            f"{mine * 1e3:.3f}",
            f"{theirs / mine:,.0f}",
            target,
        ]


def against_peer(data: Path, program: Path) -> Rows:
    (instance,) = read(data / "rpq" / "SCHRAGE9.DAT", "rpq")
    jobs = zip(instance.release, instance.processing, instance.delivery, strict=True)
    text = f"{instance.jobs}\n" + "".join(f"{r} {p} {q}\n" for r, p, q in jobs)
    command = [str(program.resolve()), str(PEER_REPEATS)]
    output = subprocess.run(command, input=text, capture_output=True, text=True, check=True, timeout=120)
    answers = [line.split() for line in output.stdout.splitlines()]
    theirs = statistics.median(float(seconds) for _, seconds in answers)
    for name, solver in SOLVERS.items():
        result, seconds = timed(partial(solver, instance), 0.5)
        require_proof(instance, result)
        if {int(value) for value, _ in answers} != {result.objective}:
            raise SystemExit(f"the peer's makespan is {answers[0][0]}, and that of {name} {result.objective}")
        yield [name, f"{seconds * 1e3:.3f}", f"{theirs * 1e3:.3f}", f"{theirs / seconds:.1f}", "1"]


def solving_times(problem: str, name: str, sizes: tuple[int, int], count: int) -> list[list[float]]:
    """The CPU times at each size. On a busy machine, wall time would count against the longer calls alone."""
    times: list[list[float]] = [[] for _ in sizes]
    for instances in zip(*(generate(problem, jobs=jobs, count=count, seed=1) for jobs in sizes), strict=True):
        for instance, column in zip(instances, times, strict=True):
            call = partial(SOLVERS[name], instance, time_limit=30)
            require_proof(instance, call())
            column.append(statistics.median(timeit.repeat(call, timer=process_time, repeat=3, number=1)))
    return times


def growth(sizes: tuple[int, int], count: int) -> Rows:
    for problem in PROBLEMS:
        for name, solver in SOLVERS.items():
            solver(generate(problem)[0])  # so that the measured process does not compile
            (small, large), megabytes = with_peak_memory(solving_times, problem, name, sizes, count)
            medians = statistics.median(small), statistics.median(large)
            times = [f"{seconds * 1e3:.2f}" for seconds in (*medians, max(large))]
            yield [problem, name, *times, f"{medians[1] / medians[0]:.1f}", f"{megabytes:.0f}"]


def printed_trees(count: int) -> Rows:
    for problem in PROBLEMS:
        for jobs in (25, 75, 150):
            instances = generate(problem, jobs=jobs, count=count, seed=1, family="paper")
            trees = [block_bnb(instance, time_limit=0.05, printed=True) for instance in instances]
            defaults = [block_bnb(instance) for instance in instances]
            for instance, tree, default in zip(instances, trees, defaults, strict=True):
                require_consistent(instance, tree, default, schrage(instance))
            row: list[object] = [problem, jobs]
            for results in (trees, defaults):
                nodes = [result.stats["nodes"] for result in results if result.status == "optimal"]
                row += [f"{len(nodes) / count:.0%}", f"{nodes.count(1) / count:.0%}", max(nodes, default="")]
            yield row


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--peer", type=Path, help="a program that times another code; needs --data")
    arguments = parser.parse_args()
    quick = arguments.quick
    if arguments.peer and not arguments.data:
        parser.error("--peer needs --data, for SCHRAGE9.DAT")
    if arguments.data:
        header = ["files", "problem", "solver", "proved", "most nodes", "median ms", "worst ms"]
        print_table("Public RPQ instances (target: all proved)", header, public_instances(arguments.data))
    if arguments.peer:
        header = ["solver", "ms", "peer ms", "ratio", "target"]
        print_table("SCHRAGE9.DAT against the peer", header, against_peer(arguments.data, arguments.peer))
    sizes = (100, 1000) if quick else (10_000, 100_000)
    header = [
        "problem",
        "solver",
        *(f"median ms at {jobs:,}" for jobs in sizes),
        "worst ms",
        "growth",
        "peak MB",
    ]
    print_table(
        "RPQ growth in CPU time (targets: 15-fold, 500 MB)", header, growth(sizes, 3 if quick else 15)
    )
    header = ["problem", "jobs"]
    header += [
        f"{tree}: {what}" for tree in ("printed", "default") for what in ("proved", "at root", "most nodes")
    ]
    print_table("`block-bnb` on the grid of Adrabiński et al.", header, printed_trees(5 if quick else 100))
    jobs, count, cap = (30, 3, 0.5) if quick else (200, 12, 5.0)
    header = ["model", "proved", "model s", "`auto` ms", "ratio", "target"]
    title = f"`rpq-ni` with {jobs} jobs against CP-SAT capped at {cap:g} s (geometric means)"
    print_table(title, header, against_cp_sat(jobs, count, cap))


if __name__ == "__main__":
    main()
