"""Sums of job costs: `ssdp` against Tanaka's SiPS on the public sets, and beside the general solvers.

`--sips PROGRAM` is the `sips` binary of SiPS 1.08p4. Both solvers take each instance in turn, on one thread,
and their CPU times are compared. Without it, `ssdp` runs alone.
"""

import re
import resource
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks.harness import options, print_table, require_consistent, with_peak_memory
from combinatorial import dynasearch, ssdp
from formulations import cp_sat, mip
from noidle import Instance, Result, read
from noidle.files.optima import read_optima

Rows = Iterator[list[object]]

TARGETS = {"wt40": 1, "wt50": 1, "wt100": 1, "wet40": 1, "wet100": 1, "wt150": 1.5, "wt200": 1.5, "wt300": 2}
ORLIB_OPTIMA = {"wt40": "wtopt40.txt", "wt50": "wtopt50.txt", "wt100": "wtbest100b.txt"}
MODEL_INSTANCES = (3, 32, 63, 89, 120)  # from every range of due dates
MODEL_SECONDS = 12


class Measure(NamedTuple):
    objective: int | None
    seconds: float
    megabytes: float = 0


def load_set(name: str, data: Path) -> tuple[list[Instance], dict[str, int]]:
    """The instances, and the published optima by instance name."""
    if name in ORLIB_OPTIMA:
        instances = read(data / "orlib" / f"{name}.txt", "tardiness")
        return instances, read_optima(data / "orlib" / ORLIB_OPTIMA[name], instances)
    if name == "wet100":  # as in the paper: wt100 with earliness weights from 1 to 10
        rng = np.random.default_rng(100)
        return [
            instance.replace(objective="earliness-tardiness", earliness_weight=rng.integers(1, 11, 100))
            for instance in load_set("wt100", data)[0][::5]
        ], {}
    prefix, problem = ("wet040", "earliness-tardiness") if name == "wet40" else (name, "tardiness")
    instances = [read(path, problem)[0] for path in sorted((data / "tanaka").glob(f"{prefix}_*.dat"))]
    return instances, read_optima(data / "tanaka" / "optima.tsv", instances)


def run_ssdp(instance: Instance) -> Measure:
    started = time.process_time()
    result = ssdp(instance)
    seconds = time.process_time() - started
    if result.compile_seconds:
        return run_ssdp(instance)
    require_consistent(instance, result)
    if result.status != "optimal":
        raise SystemExit(f"ssdp did not prove {instance!r}: {result.message}")
    return Measure(result.objective, seconds)


def run_sips(program: Path, instance: Instance) -> Measure:
    early = [instance.earliness_weight] if instance.objective == "earliness-tardiness" else []
    rows = np.column_stack([instance.processing, np.asarray(instance.due), *early, instance.weight])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance.dat")
        np.savetxt(path, rows, fmt="%d", header=str(instance.jobs), comments="")
        before, peak, output = _children_seconds(), 0, None
        with psutil.Popen([program, "-v", "0", path], stdout=subprocess.PIPE, text=True) as process:
            while output is None:  # sampled, because the system's own peak would include this process
                with suppress(subprocess.TimeoutExpired, psutil.Error):
                    output = process.communicate(timeout=0.02)[0]
                with suppress(psutil.Error):
                    peak = max(peak, process.memory_info().rss)
    if not (found := re.search(r"^f=(-?\d+)", output, re.MULTILINE)):
        raise SystemExit(f"SiPS gave no value for {instance!r}")
    return Measure(int(found[1]), _children_seconds() - before, peak / 2**20)


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_set(name: str, data: Path, stride: int, sips: Path | None) -> tuple[list[Measure], list[Measure]]:
    instances, optima = load_set(name, data)
    ours, theirs = [], []
    for instance in instances[::stride]:
        ours.append(run_ssdp(instance))
        values = {"ssdp": ours[-1].objective}
        if sips:
            theirs.append(run_sips(sips, instance))
            values["SiPS"] = theirs[-1].objective
        if optima:
            values["published"] = optima[str(instance.name)]
        if len(set(values.values())) > 1:
            raise SystemExit(f"{instance!r}: the optima differ: {values}")
    return ours, theirs


def against_sips(names: list[str], data: Path, stride: int, sips: Path | None) -> Rows:
    def mean_and_worst(runs: list[Measure]) -> list[str]:
        seconds = [run.seconds for run in runs]
        return [f"{statistics.mean(seconds):.3g}", f"{max(seconds):.3g}"]

    for name in names:
        (ours, theirs), peak = with_peak_memory(run_set, name, data, stride, sips)
        peer = ["-"] * 4
        if theirs:
            ratio = sum(run.seconds for run in ours) / sum(run.seconds for run in theirs)
            peer = [*mean_and_worst(theirs), f"{max(run.megabytes for run in theirs):.0f}", f"{ratio:.3f}×"]
        yield [name, len(ours), *mean_and_worst(ours), f"{peak:.0f}", *peer, f"{TARGETS[name]:.1f}×"]


def beside_models(data: Path, numbers: tuple[int, ...], time_limit: float) -> Rows:
    for instance in read(data / "orlib" / "wt40.txt", "tardiness", select=numbers):
        results = [solver(instance, time_limit=time_limit) for solver in (ssdp, dynasearch, cp_sat, mip)]
        require_consistent(instance, *results)
        yield [instance.name, *map(_summary, results)]


def _summary(result: Result) -> str:
    bound = "" if result.proven else f" (bound {result.bound})"
    objective = "no schedule" if result.objective is None else result.objective
    return f"{objective}{bound}, {result.total_seconds:.3g} s"


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--sips", type=Path, help="the sips binary")
    parser.add_argument("--sets", nargs="+", choices=[*TARGETS, "models"], help="by default, all")
    parser.add_argument("--stride", type=int, help="2 takes every second instance of each set")
    arguments = parser.parse_args()
    if arguments.data is None:
        print("Skipped: this benchmark needs the public instances; pass --data DIR.")
        return
    chosen = arguments.sets or (["wt40", "wet40", "models"] if arguments.quick else [*TARGETS, "models"])
    stride = max(arguments.stride or (12 if arguments.quick else 1), 1)
    if names := [name for name in chosen if name in TARGETS]:
        figures = [
            f"{solver} {figure}" for solver in ("ssdp", "SiPS") for figure in ("mean s", "worst s", "MB")
        ]
        print_table(
            "ssdp against SiPS, in CPU time",
            ["set", "proven", *figures, "ratio of totals", "target"],
            against_sips(names, arguments.data, stride, arguments.sips and arguments.sips.resolve()),
        )
    if "models" in chosen:
        numbers, seconds = (MODEL_INSTANCES[:1], 1) if arguments.quick else (MODEL_INSTANCES, MODEL_SECONDS)
        print_table(
            f"wt40 by every solver, with {seconds} s each: objective, and bound where unproven",
            ["instance", "ssdp", "dynasearch", "cp-sat", "mip"],
            beside_models(arguments.data, numbers, seconds),
        )


if __name__ == "__main__":
    main()
