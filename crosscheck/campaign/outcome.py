"""The outcome of a comparison, however it was run."""

import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crosscheck.campaign.records import Plan, Run, RunKey
from crosscheck.campaign.store import read_store
from crosscheck.verdict import Verdict, judge
from noidle import InputError, Instance, Result

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class Case:
    """One instance, its runs, and the verdict on all of them."""

    instance: Instance
    runs: list[Run] = field(repr=False)
    verdict: Verdict
    published: int | None = None

    @property
    def typical_runs(self) -> dict[str, Run]:
        """Each solver's median repeat by time. A repeat without a proof is slower than any with one."""
        repeats: dict[str, list[Run]] = {}
        for run in self.runs:
            repeats.setdefault(run.result.solver, []).append(run)
        for runs in repeats.values():
            runs.sort(key=lambda run: (not run.result.proven, run.result.total_seconds))
        return {name: runs[len(runs) // 2] for name, runs in repeats.items()}

    @property
    def results(self) -> dict[str, Result]:
        """Each solver's result by name; with repeats, the median one."""
        return {name: run.result for name, run in self.typical_runs.items()}

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, as `noidle compare --json` prints it."""
        keys = ("outcome", "repeat", "wall_seconds", "cpu_seconds", "calls")
        return {
            "instance": self.instance.name,
            "verdict": self.verdict.kind,
            "reasons": list(self.verdict.reasons),
            "published": self.published,
            "results": [run.result.to_dict() | {key: getattr(run, key) for key in keys} for run in self.runs],
        }


@dataclass(frozen=True, repr=False)
class Comparison:
    """What `compare` returns. An instance on which nothing has run yet has no case."""

    cases: list[Case]
    plan: Plan
    missing: int = 0
    """The planned runs that are not done."""

    @classmethod
    def load(cls, folder: str | os.PathLike[str]) -> "Comparison":
        """The last campaign that ran in `folder`, or is running there, judged afresh."""
        contents = read_store(Path(folder))
        if contents.plan is None:
            raise InputError(f"the campaign in {folder} was stopped before it began; run it again")
        if any(case.instance not in contents.instances for case in contents.plan.cases):
            raise InputError(f"the store in {folder} has lost an instance; run the campaign again to mend it")
        return assemble(contents.plan, contents.instances, contents.runs)

    @property
    def interrupted(self) -> bool:
        return self.missing > 0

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

    def to_frame(self) -> "pandas.DataFrame":
        """One row a run, with the columns of results.csv."""
        from crosscheck.report.rows import to_frame

        return to_frame(self)

    def _repr_html_(self) -> str:
        from crosscheck.report.page import notebook_html

        return notebook_html(self)

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {kind}" for kind, count in self.counts.items())
        return f"<Comparison: {counts}{', interrupted' * self.interrupted}>"


def assemble(plan: Plan, instances: Mapping[str, Instance], done: Mapping[RunKey, Run]) -> Comparison:
    cases, missing = [], 0
    for planned in plan.cases:
        runs = [done[key] for key in plan.keys(planned) if key in done]
        missing += plan.repeats * len(planned.solvers) - sum(not run.result.interrupted for run in runs)
        if runs:
            instance, results = instances[planned.instance], [run.result for run in runs]
            cases.append(Case(instance, runs, judge(instance, results, planned.published), planned.published))
    return Comparison(cases, plan, missing)
