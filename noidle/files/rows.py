"""Splitting text into rows of cells, with whichever separator it uses."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from noidle.files.cells import is_number
from noidle.files.headers import Recognise
from noidle.files.source import Source

COMMENT_MARKS = ("#", "//", "%")
_SPACES, _WIDE_SPACES = " ", "  "
_SEPARATORS = ("\t", ";", "|", ",", _SPACES, _WIDE_SPACES)
_SAMPLE_LINES = 200
_LONGEST_HEADER_WORDS = 4
_RULE = re.compile(r"[-=+|:_,;`\s]*")  # empty rows, and the lines that frame a table
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z]+(/0)?[!?]|#+(?=[,;\t]))")


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Trimmed, and without the empty ones at the end."""
    commented: bool = False
    """Whether it starts with a comment mark, which may yet prove to be a header or a job's name."""


def make_row(line: int, cells: list[str], commented: bool = False) -> Row:
    trimmed = [cell.strip().strip("\u200b") for cell in cells]
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return Row(line, trimmed, commented)


def split_rows(source: Source, text: str, recognise: Recognise) -> list[Row]:
    """The rows that are not empty."""
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=([^"\n])"?', lines[0], re.IGNORECASE):  # Excel's hint
        lines[0], separator = "", declared[1]
    else:
        separator = _find_separator(lines, recognise)
    rows = []
    for row in _split(source, lines, separator):
        if separator == _SPACES and not row.cells[0].isdecimal():
            row = row._replace(cells=_join_header_words(row.cells, recognise))
        rows.append(row)
    return rows


def _split(source: Source, lines: list[str], separator: str) -> Iterator[Row]:
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        commented = line.lstrip().startswith(COMMENT_MARKS) and not _SPREADSHEET_ERROR.match(line.lstrip())
        if _RULE.fullmatch(line):
            continue
        if '"' in line and not commented:
            cells = _split_quoted(source, number, line, numbered, separator)
        elif separator == _WIDE_SPACES:
            cells = re.split(r"\s{2,}", line.strip())
        else:
            cells = line.split(None if separator == _SPACES else separator)
        if (row := make_row(number, cells, commented)).cells:
            yield row


def _split_quoted(
    source: Source, number: int, line: str, following: Iterator[tuple[int, str]], separator: str
) -> list[str]:
    """A quoted cell may go on in the following lines."""

    def lines() -> Iterator[str]:
        yield (line.replace("\t", " ").strip() if separator[0] == " " else line) + "\n"
        yield from (text + "\n" for _, text in following)
        raise csv.Error

    try:
        return next(csv.reader(lines(), delimiter=separator[0], skipinitialspace=True))
    except csv.Error:
        raise source.error("a quotation mark is never closed, or its cell is too long", number) from None


def _join_header_words(words: list[str], recognise: Recognise) -> list[str]:
    """With spaces as the separator, "Release time" is still one header."""
    if not any(recognise(" ".join(words[at : at + size])) for at in (0, 1) for size in (1, 2)):
        return words
    cells, at = [], 0
    while at < len(words):
        size = 1
        for longer in range(2, min(_LONGEST_HEADER_WORDS, len(words) - at) + 1):
            if is_number(words[at + longer - 1]):
                break
            # A header of several words must not swallow a data cell such as "-", nor repeat one word.
            if recognise(" ".join(words[at : at + longer])) and words[at + longer - 1] not in (
                "-",
                words[at],
            ):
                size = longer
        cells.append(" ".join(words[at : at + size]))
        at += size
    return cells


def _find_separator(lines: list[str], recognise: Recognise) -> str:
    """The one that gives the most known headers, then the most numbers, then the most even rows."""
    sample = [line[:2000] for line in islice(filter(str.strip, lines), _SAMPLE_LINES)]

    def fit(separator: str) -> tuple[int, int, int]:
        rows = [_split_loosely(line, separator, recognise) for line in sample]
        data = [row for row in rows if row and not row[0].startswith(COMMENT_MARKS)]
        across = max((len({recognise(cell) for cell in row[:50]} - {None}) for row in rows[:30]), default=0)
        down = len({recognise(row[0]) for row in data[:30] if any(map(is_number, row[1:]))} - {None})
        cells = [cell for row in data for cell in row]
        # Splitting "5,0 3,0" at the commas gives numbers too, but also the rubbish "0 3".
        rubbish = sum(len(cell.split()) > 1 and all(map(is_number, cell.split())) for cell in cells)
        headers = max(across, down)
        numbers = sum(len(row) > 1 and is_number(cell) for row in data for cell in row)
        even = sum(len(row) == len(data[-1]) for row in data)
        return (headers, even, numbers) if headers > 1 else (0, numbers - 2 * rubbish, even)

    present = [separator for separator in _SEPARATORS if any(separator in line for line in sample)]
    best = max(present, key=fit, default=_SPACES)
    return _SPACES if best == "\t" and fit(_SPACES) > fit(best) else best


def _split_loosely(line: str, separator: str, recognise: Recognise) -> list[str]:
    if separator == _SPACES:
        cells = _join_header_words(line.split(), recognise)
        # "release time, p, q" has spaces too, but is not separated by them.
        return [line] if cells[0].endswith((",", ";")) else cells
    if separator == _WIDE_SPACES:
        return re.split(r"\s{2,}", line.strip())
    return make_row(0, next(csv.reader([line], delimiter=separator, skipinitialspace=True))).cells
