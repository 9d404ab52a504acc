"""An instance as a file gives it, before the problem's name has filled in the rest."""

from dataclasses import dataclass, field
from typing import Any

from noidle.files.source import Source


@dataclass
class Draft:
    source: Source
    keys: dict[str, Any]
    label: str | None = None
    """Tells it from the other instances of its file."""
    line: int | None = None
    lines: dict[str, list[int]] = field(default_factory=dict)
    """For each column of a table, the line of each job's cell."""
    free_start: bool = False
    """Whether the format itself says that the machine starts when it likes."""
    published: tuple[dict[str, Any], int] | None = None
    """An optimum that the file states, with the keys of the instance for which it holds."""
