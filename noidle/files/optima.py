"""Published optima, by the name of their instance."""

import os
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from noidle.errors import FileWarning, InputError
from noidle.files.cells import is_number
from noidle.files.reader import read_with_drafts
from noidle.files.rows import Row, split_rows
from noidle.files.source import Source
from noidle.files.table import Column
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
    rows = split_rows(source, source.decode(source.read_bytes()), lambda _: None)
    rows = [row for row in rows if not row.commented]
    if rows and not is_number(rows[0].cells[-1]):
        rows = rows[1:]
    last_cells = Column("", None, [row.cells[-1] for row in rows], [row.line for row in rows])
    values = last_cells.integers(source, "the optimum", MAX_OBJECTIVE)
    names = [str(instance.name) for instance in instances]
    by_position = all(len(row.cells) == 1 for row in rows)
    optima = _by_position(source, values, names) if by_position else _by_name(rows, values, names)
    if not optima:
        raise source.error("it holds the optimum of none of the instances")
    return optima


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


def _by_name(rows: list[Row], values: list[int], names: list[str]) -> dict[str, int]:
    stated = {" ".join(row.cells[:-1]): value for row, value in zip(rows, values, strict=True)}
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
