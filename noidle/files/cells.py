"""One cell of a table: numbers as people write them, and text that spreadsheets leave alone."""

import re
from decimal import Decimal
from reprlib import repr as short_repr

from noidle.arrays import whole_number
from noidle.errors import InputError
from noidle.limits import MAX_VALUE

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d{1,4})?", re.IGNORECASE)
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’\xa0\u202f\u2009])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def _plain(cell: str) -> str:
    """Without the wrappers by which a spreadsheet keeps a number as text, and with an ASCII minus."""
    if cell.startswith('="') and cell.endswith('"'):
        cell = cell[2:-1]
    return cell.removeprefix("'").replace("\N{MINUS SIGN}", "-")


def is_number(cell: str) -> bool:
    return cell.isdecimal() or bool(_NUMBER.fullmatch(_plain(cell)) or _GROUPED.fullmatch(_plain(cell)))


def parse_integer(cell: str, what: str, limit: int = MAX_VALUE) -> int:
    """Takes `5`, `5.0`, `5,0`, `5e3` and `1 234 567`. Raises an error that starts with `what`."""
    text = _plain(cell)
    if not text:
        raise InputError(f"{what} is missing")
    if _AMBIGUOUS.fullmatch(text):
        raise InputError(
            f"{what} is {text}, where {text[-4]!r} may mark thousands or a fraction; write thousands without "
            "it, and scale fractions to integers by multiplying every value of that kind by 1000"
        )
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    if not _NUMBER.fullmatch(text):
        raise InputError(f"{what} is {short_repr(cell)}, which is not a number")
    return whole_number(Decimal(text.replace(",", ".")), what, limit=limit)


def guard_text(text: str) -> str:
    """Text for a CSV cell, behind an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def unguard_text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].lstrip(" ").startswith(_FORMULA_STARTS) else cell


def csv_line(cells: list[str | int]) -> str:
    """One line of CSV. Text is guarded, and quoted unless it is a plain word, so none reads as a comment."""
    words = (guard_text(cell) if isinstance(cell, str) else str(cell) for cell in cells)
    quoted = (
        word if re.fullmatch(r"[\w.-]*", word) else '"' + word.replace('"', '""') + '"' for word in words
    )
    return ",".join(quoted) + "\n"
