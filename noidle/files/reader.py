"""`read`: any instance file, told apart by its contents."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from noidle.errors import InputError
from noidle.files import orlib
from noidle.files.bare import Layout, parse_layout, read_bare
from noidle.files.completion import complete
from noidle.files.draft import Draft
from noidle.files.headers import job_header
from noidle.files.job_table import draft_from_columns
from noidle.files.json_instances import read_json
from noidle.files.json_text import documents, is_json
from noidle.files.rows import Row, split_rows
from noidle.files.source import Source
from noidle.files.table import columns_under, find_header, find_table, is_data
from noidle.files.workbook import is_workbook, read_sheets
from noidle.instance import KEYS, Instance
from noidle.problems import Problem, find_problem

SETTINGS_MARK = "# noidle "
SETTINGS = ("machines", "idle", "start", "preemptive", "objective")


def read(
    path: str | os.PathLike[str],
    problem: str | None = None,
    *,
    columns: str | Sequence[str] | None = None,
    select: int | str | Iterable[int] | None = None,
    h: float | str | None = None,
    encoding: str | None = None,
    **keys: Any,
) -> list[Instance]:
    """The instances of a job table (CSV, TSV, xlsx, plain text), of JSON, or of a public benchmark file.

    `problem` supplies the idle rule, the objective and the usual order of bare columns. `columns`, such as
    "p,r,d", gives another order. `select` picks instances, counting from 1, as in "1,5-9". `h` is the due
    date factor of OR-Library's sch files. Other keywords, such as `machines=3`, set keys of `Instance`.
    Raises `InputError` with the file, the line and the cause. An unused column gives a `FileWarning`.
    """
    return [instance for instance, _ in read_with_drafts(path, problem, columns, select, h, encoding, **keys)]


def read_with_drafts(
    path: str | os.PathLike[str],
    problem: str | None = None,
    columns: str | Sequence[str] | None = None,
    select: int | str | Iterable[int] | None = None,
    h: float | str | None = None,
    encoding: str | None = None,
    **keys: Any,
) -> list[tuple[Instance, Draft]]:
    if unknown := keys.keys() - set(KEYS):
        raise InputError(f"read has no option {unknown.pop()!r}")
    source = Source(Path(path))
    named = None if problem is None else find_problem(problem)
    drafts = list(_drafts(source, named, None if columns is None else parse_layout(columns), h, encoding))
    if not drafts:
        raise source.error("the file holds no instance")
    pairs = []
    for number in _selected(source, select, len(drafts)):
        draft = drafts[number - 1]
        if draft.label is None and len(drafts) > 1:
            draft.label = draft.source.sheet or str(number)
        name = source.path.name if draft.label is None else f"{source.path.name}:{draft.label}"
        pairs.append((complete(draft, name, named, keys), draft))
    return pairs


def _drafts(
    source: Source,
    problem: Problem | None,
    layout: Layout | None,
    h: float | str | None,
    encoding: str | None,
) -> Iterator[Draft]:
    data = source.read_bytes()
    if is_workbook(data):
        sheets = read_sheets(source, data)
        for sheet, rows in sheets:
            if len(sheets) > 1 and not _holds_jobs(sheet, rows):
                sheet.warn("this sheet holds no job table and is not used")
            else:
                yield from _from_rows(sheet, rows, problem, layout, h)
        return
    text = source.decode(data, encoding)
    if is_json(source, text):
        yield from read_json(source, text)
    elif rows := split_rows(source, text, job_header):
        settings = _settings(source, text)
        for draft in _from_rows(source, rows, problem, layout, h):
            draft.keys |= settings
            yield draft


def _holds_jobs(sheet: Source, rows: list[Row]) -> bool:
    return any(map(is_data, rows)) or find_table(sheet, rows, job_header) is not None


def _from_rows(
    source: Source, rows: list[Row], problem: Problem | None, layout: Layout | None, h: float | str | None
) -> Iterable[Draft]:
    plain = [row for row in rows if not row.commented]
    if layout is None and orlib.is_common_due_date(plain):
        return orlib.read_common_due_date(source, plain, h)
    if h is not None:
        source.warn("h is not used, as this is no common due date file")
    if layout is not None:
        header = find_header(rows, job_header)
        if header is None or rows[header[0]].commented:
            return read_bare(source, rows, layout, problem)
        # `columns` renames a header's columns, by position.
        renamed = columns_under(source, rows, header[0], *layout)
        return [draft_from_columns(source, [column for column in renamed if column.key])]
    if (table := find_table(source, rows, job_header)) is not None:
        return [draft_from_columns(source, table)]
    if orlib.is_weighted_tardiness(plain):
        return orlib.read_weighted_tardiness(source, plain)
    return read_bare(source, rows, None, problem)


def _settings(source: Source, text: str) -> dict[str, Any]:
    """What `write` puts in a comment on the first line of a CSV file."""
    if not text.startswith(SETTINGS_MARK + "{"):
        return {}
    _, settings = next(documents(source, text[len(SETTINGS_MARK) :].partition("\n")[0]))
    if unknown := settings.keys() - set(SETTINGS):
        raise source.error(f"unknown setting {unknown.pop()!r}; choose from {', '.join(SETTINGS)}", 1)
    return dict(settings)


def _selected(source: Source, select: int | str | Iterable[int] | None, count: int) -> list[int]:
    if select is None:
        return list(range(1, count + 1))
    numbers: list[int] = []
    for part in (
        map(str, select)
        if isinstance(select, Iterable) and not isinstance(select, str)
        else str(select).split(",")
    ):
        span = re.fullmatch(r"\s*(\d{1,9})(?:\s*-\s*(\d{1,9}))?\s*", part)
        if span is None:
            raise InputError(f"cannot select {part!r}; give numbers and ranges, such as 1,5-9")
        first, last = int(span[1]), int(span[2] or span[1])
        if not 1 <= first <= last <= count:
            raise source.error(f"cannot select {part.strip()}: its instances count from 1 to {count}")
        numbers += range(first, last + 1)
    return numbers
