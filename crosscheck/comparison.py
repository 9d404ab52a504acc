"""`compare`: several solvers on the same instances, checked against each other and timed."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from crosscheck.registry import SolverLike, default_solvers, find_solvers
from crosscheck.solver import Solver
from crosscheck.verdict import Verdict, judge
from noidle import Instance, Result, UnsupportedError, WrongResultError
from noidle.scope import require_supported, seconds_allowed

DEFAULT_TIME_LIMIT = 60.0
# A first call pays for cold caches, so one that took less than this is made again.
_RERUN_BELOW_SECONDS = 0.1


@dataclass(frozen=True)
class Case:
    """One instance, each solver's result by name, and the verdict on them."""

    instance: Instance
    results: dict[str, Result]
    verdict: Verdict


@dataclass(frozen=True)
class Comparison:
    cases: list[Case]
    interrupted: bool = False

    @property
    def counts(self) -> dict[str, int]:
        """How many instances got each verdict."""
        kinds = Counter(case.verdict.kind for case in self.cases)
        return {kind: kinds[kind] for kind in ("agree", "disagree", "unconfirmed")}

    @property
    def agree(self) -> bool:
        """Whether on every instance two or more solvers proved the same answer, and none contradicts it."""
        return not self.interrupted and 0 < len(self.cases) == self.counts["agree"]

    @property
    def disagreements(self) -> list[Case]:
        return [case for case in self.cases if case.verdict.kind == "disagree"]


def compare(
    instances: Instance | Iterable[Instance],
    solvers: Iterable[SolverLike] | Mapping[str, Callable[..., Any]] | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    *,
    threads: int = 1,
    progress: Callable[[int, int, str], None] | None = None,
) -> Comparison:
    """Run each solver on each instance. `progress` gets the runs done, the runs in all, and what runs now.

    Solvers are names or functions; by default the instance's algorithms and both models. One that does
    not cover an instance, or crashes, gets the status `unknown` with the cause. Ctrl-C returns what is done.
    """
    batch = [instances] if isinstance(instances, Instance) else list(instances)
    for instance in batch:
        require_supported("compare", instance)
    seconds_allowed(time_limit)
    chosen = None if solvers is None else find_solvers(solvers)
    plan = [(instance, chosen or default_solvers(instance)) for instance in batch]
    total, done = sum(len(own) for _, own in plan), 0
    cases = []
    for instance, own in plan:
        results = {}
        for solver in own:
            if progress is not None:
                progress(done, total, f"{solver.name} on {instance.name or instance.notation}")
            results[solver.name] = result = attempt(solver, instance, time_limit, threads)
            done += 1
            if result.interrupted:
                break
        cases.append(Case(instance, results, judge(instance, results.values())))
        if result.interrupted:
            return Comparison(cases, interrupted=True)
    return Comparison(cases)


def attempt(solver: Solver, instance: Instance, time_limit: float | None, threads: int) -> Result:
    """One run, whose failure is a result too: `stats` then has `unsupported`, `unreadable` or `crashed`."""
    failed = Result(solver=solver.name, status="unknown", notation=instance.notation)
    try:
        first = solver.run(instance, time_limit, threads)
        if first.compile_seconds and first.total_seconds < _RERUN_BELOW_SECONDS and not first.interrupted:
            return replace(solver.run(instance, time_limit, threads), compile_seconds=first.compile_seconds)
        return first
    except KeyboardInterrupt:
        return replace(failed, message="stopped by Ctrl-C", interrupted=True)
    except UnsupportedError as error:
        return replace(failed, message=str(error), stats={"unsupported": True})
    except WrongResultError as error:
        return replace(failed, message=str(error), stats={"unreadable": True})
    except Exception as error:
        return replace(failed, message=f"crashed: {type(error).__name__}: {error}", stats={"crashed": True})
