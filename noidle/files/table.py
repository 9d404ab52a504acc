"""Finding the header among the rows, and the records under it or beside it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from reprlib import repr as short_repr

from noidle.errors import InputError
from noidle.files.cells import is_number, parse_integer
from noidle.files.headers import NAME, PREDECESSORS, SUCCESSORS, TEXT_KEYS, Recognise
from noidle.files.rows import COMMENT_MARKS, Row
from noidle.files.source import Source
from noidle.limits import MAX_VALUE

_ROWS_ABOVE_HEADER = 200
_REMARK = re.compile(r"(^|\s)(#|//)")
_REMARK_IN_TEXT = re.compile(r"(^|\s)(#|//)\s")


@dataclass
class Column:
    title: str
    key: str | None
    cells: list[str]
    lines: list[int]

    def integers(self, source: Source, what: str, limit: int = MAX_VALUE) -> list[int]:
        if "".join(self.cells).isdecimal() and all(0 < len(cell) < 15 for cell in self.cells):
            return list(map(int, self.cells))
        values = []
        for cell, line in zip(self.cells, self.lines, strict=True):
            try:
                values.append(parse_integer(cell, what, limit))
            except InputError as error:
                raise source.error(str(error), line) from None
        return values


def find_table(source: Source, rows: list[Row], recognise: Recognise) -> list[Column] | None:
    """The columns under a header row, or the rows after a header column. None if there is no header."""
    header = find_header(rows, recognise)
    if header is not None:
        at, titles = header
        keys = [recognise(title) for title in titles]
        if len(set(keys) - {None}) > 1 or not _parameter_rows(rows, recognise):
            return columns_under(source, rows, at, titles, keys)
    return _transposed(source, rows, recognise)


def is_data(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    return len(cells) > 1 and all(map(is_number, cells))


def find_header(rows: list[Row], recognise: Recognise) -> tuple[int, list[str]] | None:
    """The row above the data that has the most known headers. One in a comment must have no others."""
    best, best_fit = None, (0, False)
    for at, row in enumerate(rows[:_ROWS_ABOVE_HEADER]):
        if not row.commented and is_data(row) and len(row.cells) > 2:
            break
        titles = _without_remark(row.cells, 1, _REMARK_IN_TEXT)
        if row.commented:
            if titles[0] != "#" or _width_after(rows, at) < len(titles):  # else "#" heads the job numbers
                first = titles[0].lstrip("".join(COMMENT_MARKS)).strip()
                titles = [first, *titles[1:]] if first else titles[1:]
            if not all(map(recognise, titles)):
                continue
        keys = {recognise(title) for title in titles} - {None}
        fit = (len(keys), not row.commented)
        alone = len(keys) == 1 and _width_after(rows, at) > len(titles)  # a title, such as "Durations"
        if keys - {NAME} and not alone and fit > best_fit and not any(map(is_number, titles)):
            best, best_fit = (at, titles), fit
    return best


def _width_after(rows: list[Row], at: int) -> int:
    return max((len(row.cells) for row in rows[at + 1 : at + 20] if not row.commented), default=0)


def columns_under(
    source: Source, rows: list[Row], at: int, titles: Sequence[str], keys: Sequence[str | None]
) -> list[Column]:
    """The records after row `at`. A lone number beside the header must be their count."""
    width = len(titles)
    body = [row for row in _uncommented(source, rows[at + 1 :], keys) if row.cells != titles]
    above = [row for row in rows[: max(at, 0)] if not row.commented][-1:]
    counts = [row for row in above if _is_count(row)]
    if width > 1 and body and _is_count(body[0]) and keys[0] != NAME:
        counts.append(body.pop(0))
    records = [_record(source, row, titles, keys) for row in body]
    for row in counts:
        require_count(source, row, len(records))
    if not records:
        raise source.error("there are no rows under the header", rows[at].line)
    lines = [row.line for row in body]
    return [
        Column(title, key, list(cells), lines)
        for title, key, cells in zip(titles, keys, zip(*records, strict=True), strict=True)
        if title or any(cells)
    ]


def _is_count(row: Row) -> bool:
    return len(row.cells) == 1 and row.cells[0].isdecimal()


def require_count(source: Source, row: Row, found: int) -> None:
    (stated,) = Column("", None, row.cells[:1], [row.line]).integers(source, "the number of jobs")
    if stated != found:
        raise source.error(f"this line says that there are {stated} jobs, but {found} rows follow", row.line)


def _uncommented(source: Source, rows: list[Row], keys: Sequence[str | None]) -> list[Row]:
    """Drops the comments. But `#7,3,5` may be the job named #7."""
    plain = [row for row in rows if not row.commented]
    numeric = [at for at, key in enumerate(keys) if key and key not in TEXT_KEYS]
    doubtful = [
        row
        for row in rows
        if row.commented and keys[0] == NAME and re.match(r"(#|%|//)+[^\s#%/]", row.cells[0])
        if numeric and numeric[-1] < len(row.cells) and all(is_number(row.cells[at]) for at in numeric)
    ]
    if plain and doubtful:
        mark = doubtful[0].cells[0][0]
        cause = f"this may be a comment or a job; put a space after {mark!r} for a comment, or quote the name"
        raise source.error(cause, doubtful[0].line)
    return plain or doubtful


def _record(source: Source, row: Row, titles: Sequence[str], keys: Sequence[str | None]) -> list[str]:
    width, cells = len(titles), row.cells
    if len(cells) > width or "#" in cells[-1] or "//" in cells[-1]:
        free_text = keys[-1] is None or keys[-1] in TEXT_KEYS
        cells = _without_remark(cells, width - 1, _REMARK_IN_TEXT if free_text else _REMARK)
    if len(cells) > width:
        if keys[-1] not in (PREDECESSORS, SUCCESSORS):
            shown = short_repr(" ".join(titles))
            raise source.error(
                f"this row has {len(cells)} values, but the columns {shown} are {width}", row.line
            )
        cells = [*cells[: width - 1], ",".join(cells[width - 1 :])]
    return cells if len(cells) == width else cells + [""] * (width - len(cells))


def _without_remark(cells: list[str], first: int, mark: re.Pattern[str] = _REMARK) -> list[str]:
    """Cuts a comment that starts in cell `first` or later."""
    for at in range(first, len(cells)):
        if found := mark.search(cells[at] + " "):
            kept = cells[at][: found.start()].strip()
            return cells[:at] + ([kept] if kept else [])
    return cells


def without_remark(row: Row) -> Row:
    return row if "".join(row.cells).isdecimal() else row._replace(cells=_without_remark(row.cells, 1))


def _parameter_rows(rows: list[Row], recognise: Recognise) -> list[Row]:
    """The rows such as "p 3 5 2", unless rows of numbers show them to be titles such as "Release 2"."""
    found: list[Row] = []
    for row in rows[:_ROWS_ABOVE_HEADER]:
        if row.commented or len(row.cells) < 2:
            continue
        if found and is_data(row):
            return []
        if recognise(row.cells[0]) not in (None, *TEXT_KEYS) and is_number(row.cells[1]):
            found.append(row)
    return found


def _transposed(source: Source, rows: list[Row], recognise: Recognise) -> list[Column] | None:
    """The papers' layout: one row for each parameter, under an optional row of job names."""
    body = [
        row._replace(cells=_without_remark(row.cells, 1, _REMARK_IN_TEXT))
        for row in rows
        if not row.commented
    ]
    parameters = _parameter_rows(body, recognise)
    if not parameters:
        return None
    at, width = body.index(parameters[0]), len(parameters[0].cells)
    while at and len(above := body[at - 1].cells) > 1 and (len(above) == width or recognise(above[0])):
        at -= 1
    columns = []
    for row in body[at:]:
        title, *cells = row.cells
        key = recognise(title) if title else NAME
        if len(row.cells) > width or (len(row.cells) < width and key not in (None, PREDECESSORS, SUCCESSORS)):
            cause = f"the row {short_repr(title)} has {len(cells)} values, but another has {width - 1}"
            raise source.error(cause, row.line)
        columns.append(Column(title, key, cells + [""] * (width - len(row.cells)), [row.line] * (width - 1)))
    return columns
