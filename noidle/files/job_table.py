"""From the columns of a job table to the keys of an instance."""

import re
from collections.abc import Iterator
from reprlib import repr as short_repr
from unicodedata import normalize

from noidle.files.cells import is_number, unguard_text
from noidle.files.draft import Draft
from noidle.files.headers import BARE_D, NAME, PREDECESSORS, SUCCESSORS, TEXT_KEYS
from noidle.files.source import Source
from noidle.files.table import Column
from noidle.normalise import COLUMNS

_NOBODY = {"", "-", "–", "—", "none", "n/a", "na", "nan", "null"}
_TOTALS = {"total", "totals", "sum", "grand total"}


def draft_from_columns(source: Source, columns: list[Column]) -> Draft:
    names = _choose_names(columns)
    _drop_total_row(source, columns, names)
    draft = Draft(source, {})
    titles: dict[str, str] = {}
    for column in columns:
        key = column.key
        if key is None or (key == NAME and column is not names):
            source.warn(f"the column {short_repr(column.title or '(no header)')} is not used")
            continue
        if key in titles:
            cause = f"the columns {titles[key]!r} and {column.title!r} mean the same; remove or rename one"
            raise source.error(cause, column.lines[0])
        titles[key], draft.lines[key] = column.title, column.lines
        if key not in TEXT_KEYS:
            draft.keys[key] = _numbers(source, column, "due" if key == BARE_D else key)
    if names is not None:
        draft.keys[NAME] = _job_names(source, names)
    for column in columns:
        if column.key in (PREDECESSORS, SUCCESSORS):
            draft.keys.setdefault("precedences", []).extend(_arcs(source, column, draft.keys.get(NAME)))
    return draft


def _numbers(source: Source, column: Column, key: str) -> list[int]:
    words, least = COLUMNS[key]
    values = column.integers(source, f"the {words}")
    if least is None and min(values) < 0:  # for the other columns, Instance has the message
        at = next(at for at, value in enumerate(values) if value < 0)
        cause = f"the {words} is {values[at]}; times in a table must not be negative (JSON allows this one)"
        raise source.error(cause, column.lines[at])
    return values


def _choose_names(columns: list[Column]) -> Column | None:
    """Of "id" and "name", the one by which the predecessors go, else the one in words."""
    candidates = [column for column in columns if column.key == NAME]
    if len(candidates) < 2:
        return candidates[0] if candidates else None
    links = [cell for column in columns if column.key in (PREDECESSORS, SUCCESSORS) for cell in column.cells]

    def fit(column: Column) -> tuple[bool, bool, bool]:
        known = set(column.cells)
        resolves = all(name in known for cell in links for name in _mentioned(cell, known))
        return resolves, len(known - {""}) == len(column.cells), not is_number(column.cells[0])

    return max(candidates, key=fit)


def _drop_total_row(source: Source, columns: list[Column], names: Column | None) -> None:
    lengths = next((column for column in columns if column.key == "processing"), None)
    if lengths is None or len(lengths.cells) < 2:
        return
    label = (names or columns[0]).cells[-1]
    if label.casefold().rstrip(":") in _TOTALS:
        *parts, total = lengths.integers(source, "the processing time")
        if sum(parts) == total:
            source.warn(f"{label!r} is taken for a sum, not a job", lengths.lines[-1])
            for column in columns:
                column.cells, column.lines = column.cells[:-1], column.lines[:-1]


def _job_names(source: Source, column: Column) -> list[str]:
    first_line: dict[str, int] = {}
    for cell, line in zip(column.cells, column.lines, strict=True):
        name = unguard_text(cell)
        if not name:
            raise source.error("the job has no name", line)
        if name in first_line:
            raise source.error(f"duplicate job name {name!r}, first given on line {first_line[name]}", line)
        first_line[name] = line
    return list(first_line)


def find_job(name: str, known: dict[str, int]) -> int | None:
    """Also finds job "3" as "3.0", which is how spreadsheets hand back a column of numbers."""
    for spelling in (name, unguard_text(name), re.sub(r"(?<=\d)[.,]0+$", "", name), f"{name}.0", f"{name},0"):
        if spelling in known:
            return known[spelling]
    # macOS stores an accent apart from its letter.
    return known.get(normalize("NFC", name), known.get(normalize("NFD", name)))


def _mentioned(cell: str, known: set[str] | dict[str, int]) -> Iterator[str]:
    """The names in a cell. A job's name may itself hold a separator, so the widest split comes first."""

    def split(text: str, separators: tuple[str, ...]) -> Iterator[str]:
        if text in known or unguard_text(text) in known:
            yield text
        elif text.casefold() in _NOBODY:
            return
        elif not separators:
            yield text
        else:
            for part in re.split(separators[0], text):
                yield from split(part.strip(), separators[1:])

    return split(cell, (r"[;\n]", r"[,|]", r"\s+"))


def _arcs(source: Source, column: Column, names: list[str] | None) -> Iterator[tuple[int, int]]:
    known = {name: job for job, name in enumerate(names or ())}
    role = "predecessor" if column.key == PREDECESSORS else "successor"
    for job, (cell, line) in enumerate(zip(column.cells, column.lines, strict=True)):
        for name in _mentioned(cell, known):
            if names is None:
                raise source.error(f"add a column 'job' that says which job the {role} {name!r} is", line)
            if (other := find_job(name, known)) is None:
                raise source.error(f"unknown {role} {short_repr(name)}: no job has that name", line)
            yield (other, job) if column.key == PREDECESSORS else (job, other)
