"""Published optima, by the name of their instance."""

import os
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from noidle.errors import FileWarning, InputError
from noidle.files.cells import is_number
from noidle.files.headers import NAME, OPTIMUM, optima_header
from noidle.files.reader import read_with_drafts
from noidle.files.rows import Row, split_rows
from noidle.files.source import Source
from noidle.files.table import Column, columns_under, find_header
from noidle.instance import Instance
from noidle.limits import MAX_OBJECTIVE


def published_optima(path: str | os.PathLike[str], **read_options: Any) -> dict[str, int]:
    """The optima that an instance file states, for those instances that `read` leaves as published."""
    with warnings.catch_warnings(action="ignore", category=FileWarning):  # `read` gives them
        pairs = read_with_drafts(path, **read_options)
    return {
        str(instance.name): draft.published[1]
        for instance, draft in pairs
        if draft.published is not None and _is_built_from(instance, draft.published[0])
    }


def _is_built_from(instance: Instance, keys: dict[str, Any]) -> bool:
    try:
        return Instance(**keys).replace(name=instance.name) == instance
    except (InputError, TypeError):
        return False


def read_optima(path: str | os.PathLike[str], instances: Sequence[Instance]) -> dict[str, int]:
    """Rows of a name and a value, or bare values in the order of the instances' file."""
    source = Source(Path(path))
    rows = split_rows(source, source.decode(source.read_bytes()), optima_header)
    labels, column = _under_header(source, rows) or _last_cells(rows)
    values = column.integers(source, "the optimum", MAX_OBJECTIVE)
    names = [str(instance.name) for instance in instances]
    if any(labels):
        optima = _by_name(_stated(source, labels, values, column.lines), names)
    else:
        optima = _by_position(source, values, names)
    if not optima:
        raise source.error("it holds the optimum of none of the instances")
    return optima


def _under_header(source: Source, rows: list[Row]) -> tuple[list[str], Column] | None:
    """The instances' names and the column of optima, if a header marks the latter."""
    if (header := find_header(rows, optima_header)) is None:
        return None
    at, titles = header
    columns = columns_under(source, rows, at, titles, [optima_header(title) for title in titles])
    optima, *rivals = (column for column in columns if column.key == OPTIMUM)
    others = [column for column in columns if column.key != OPTIMUM]
    names = [column for column in others if column.key == NAME] or others
    if rivals or len(names) > 1:
        raise source.error("it needs one column 'instance' and one column 'optimum'", rows[at].line)
    return names[0].cells if names else [], optima


def _last_cells(rows: list[Row]) -> tuple[list[str], Column]:
    rows = [row for row in rows if not row.commented]
    if rows and not is_number(rows[0].cells[-1]):
        rows = rows[1:]
    optima = Column("", None, [row.cells[-1] for row in rows], [row.line for row in rows])
    return [" ".join(row.cells[:-1]) for row in rows], optima


def _stated(source: Source, labels: list[str], values: list[int], lines: list[int]) -> dict[str, int]:
    stated: dict[str, int] = {}
    for label, value, line in zip(labels, values, lines, strict=True):
        if stated.setdefault(label, value) != value:
            raise source.error(f"{label!r} has two optima, {stated[label]} and {value}", line)
    return stated


def _by_position(source: Source, values: list[int], names: list[str]) -> dict[str, int]:
    numbered = [found for name in names if (found := re.fullmatch(r"(.*):(\d+)( h=.*)?", name))]
    if len(numbered) == len(names) and len({found[1] for found in numbered}) == 1:
        if max(int(found[2]) for found in numbered) <= len(values):
            return {found[0]: values[int(found[2]) - 1] for found in numbered}
    elif len(values) == len(names):
        return dict(zip(names, values, strict=True))
    raise source.error(
        f"cannot match {len(values)} bare values to the instances; put each name before its value"
    )


def _by_name(stated: dict[str, int], names: list[str]) -> dict[str, int]:
    one_file = len({name.rpartition(":")[0] for name in names}) == 1
    optima = {}
    for name in names:
        spellings = (
            name,
            name.rpartition(":")[2] if one_file else name,
            name if ":" in name else Path(name).stem,
        )
        if (known := next((spelling for spelling in spellings if spelling in stated), None)) is not None:
            optima[name] = stated[known]
    return optima
