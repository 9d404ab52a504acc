"""A comparison as terminal tables."""

from rich.text import Text

from crosscheck.cli.terminal import print_table
from crosscheck.cli.text import counted, duration, printable
from crosscheck.comparison import Case, Comparison
from noidle import Result

_STYLES = {"agree": "green", "disagree": "bold red", "unconfirmed": "yellow"}


def print_comparison(comparison: Comparison) -> None:
    groups: dict[tuple[str, ...], list[Case]] = {}
    for case in comparison.cases:
        groups.setdefault(tuple(case.results), []).append(case)
    for solvers, cases in groups.items():
        print_table(["instance", "notation", "jobs", *solvers, "verdict"], map(_row, cases), left=2)
        print()
        header = ["solver", "proved", "compiling", "building", "solving"]
        print_table(header, ([name, *_totals([case.results[name] for case in cases])] for name in solvers))
        print()
    for number, case in enumerate(comparison.cases, 1):
        failures = [
            result for result in case.results.values() if {"unsupported", "crashed"} & set(result.stats)
        ]
        for note in (*case.verdict.reasons, *(f"{result.solver}: {result.message}" for result in failures)):
            print(printable(f"{case.instance.name or f'instance {number}'}: {note}"))
    counts = ", ".join(f"{count} {kind}" for kind, count in comparison.counts.items())
    print(
        f"{counted(len(comparison.cases), 'instance')}: {counts}{' (interrupted)' * comparison.interrupted}"
    )


def _row(case: Case) -> list[object]:
    instance = case.instance
    verdict = Text(case.verdict.kind, _STYLES[case.verdict.kind])
    return [
        instance.name or "",
        instance.notation,
        instance.jobs,
        *map(_cell, case.results.values()),
        verdict,
    ]


def _cell(result: Result) -> Text:
    if not result.total_seconds:
        return Text("not covered" if "unsupported" in result.stats else "failed", "dim")
    if result.proven:
        answer = "infeasible" if result.status == "infeasible" else str(result.objective)
    else:
        lower, upper = ("?" if value is None else value for value in (result.bound, result.objective))
        answer = f"[{lower}, {upper}]"
    return Text.assemble(
        (answer, "" if result.proven else "yellow"), (f" {duration(result.total_seconds):>8}", "dim")
    )


def _totals(results: list[Result]) -> list[str]:
    times = zip(
        *((result.compile_seconds, result.build_seconds, result.seconds) for result in results), strict=True
    )
    proved = f"{sum(result.proven for result in results)}/{len(results)}"
    return [proved, *(duration(sum(column)) if any(column) else "-" for column in times)]
