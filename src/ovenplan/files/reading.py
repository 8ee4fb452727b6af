"""A problem, together with the account of how it was read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ovenplan.files.contents.grid import Cell, text_of
from ovenplan.model import Problem


@dataclass(frozen=True, slots=True)
class Column:
    """A column, counted from 1. Its `meaning` is None if it was ignored; `detail` may give a unit."""

    number: int
    header: str
    meaning: str | None
    detail: str = ""

    def __str__(self) -> str:
        if self.meaning is None:
            return self.header
        words = self.meaning if self.header == self.meaning else f"{self.header} → {self.meaning}"
        return f"{words} ({self.detail})" if self.detail else words


@dataclass(frozen=True, slots=True)
class Table:
    """A sheet or text file, and what it was taken for: "jobs", "lookup", "ovens" and so on."""

    role: str
    file: str
    sheet: str | None
    header_row: int
    columns: tuple[Column, ...]
    rows: Sequence[Sequence[Cell]] = field(repr=False, hash=False)
    listed: Sequence[int] = field(default=(), repr=False, compare=False)
    """The numbers of the rows that hold data, and are not struck out."""
    kept: Sequence[int] = field(default=(), repr=False, compare=False)
    """Those of them that were used: the filters keep them, or the list looks them up."""
    originals: Mapping[tuple[int, int], Cell] = field(default_factory=dict, repr=False, compare=False)
    """What the file has in place of each corrected cell, by row and column."""
    links: Sequence[tuple[int, int]] = field(default=(), repr=False, compare=False)
    """For a look-up, the numbers of each column of the list and of its own on which the two are joined."""

    def preview(self, first: int = 1, count: int = 50) -> list[list[str]]:
        """Raw rows as text, from row `first` on. Rows count from 1, with any title and the header."""
        rows = self.rows[max(first, 1) - 1 : max(first, 1) - 1 + count]
        width = max(map(len, rows), default=0)
        return [[*map(text_of, row), *[""] * (width - len(row))] for row in rows]


@dataclass(frozen=True, slots=True)
class Reading:
    """The problem, the tables it came from (the job list first; none for JSON), and notes for the user."""

    problem: Problem
    tables: tuple[Table, ...] = ()
    notes: tuple[str, ...] = ()
    sources: tuple[Path, ...] = ()
    """Every file and folder on disk that was read."""
    own_ovens: bool = False
    """Whether the input lists its ovens."""
    starts_now: bool = False
    """Whether the start was taken from the present time."""

    @property
    def columns(self) -> tuple[Column, ...]:
        """The columns of the job list that have a meaning."""
        return tuple(column for table in self.tables[:1] for column in table.columns if column.meaning)

    @property
    def ignored(self) -> tuple[str, ...]:
        """The headers of the job list's other columns, which are carried through to the plan."""
        return tuple(
            column.header for table in self.tables[:1] for column in table.columns if not column.meaning
        )

    def lines(self) -> list[str]:
        """The whole account as plain text."""
        lines = []
        if self.columns:
            lines.append(f"Columns: {', '.join(map(str, self.columns))}.")
        if self.ignored:
            lines.append(f"Ignored, and carried through to the plan: {', '.join(self.ignored)}.")
        if self.tables[1:]:
            lines.append(f"Also read: {', '.join(table.sheet or table.file for table in self.tables[1:])}.")
        for table in self.tables[1:]:
            used = [c for c in table.columns if c.meaning]
            if renamed := [
                str(c) for c in used if table.role == "lookup" or _differs(c.header, c.meaning or "")
            ]:
                lines.append(f"Columns of {table.sheet or table.file}: {', '.join(renamed)}.")
            if ignored := [column.header for column in table.columns if not column.meaning]:
                fate = "Carried through from" if table.role in ("lookup", "routes") else "Ignored in"
                lines.append(f"{fate} {table.sheet or table.file}: {', '.join(ignored)}.")
        return [*lines, *self.notes]


def _differs(header: str, meaning: str) -> bool:
    return not header.casefold().replace(" ", "_").startswith(meaning)
