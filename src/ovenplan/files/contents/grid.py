"""The raw content of a sheet."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import PureWindowsPath
from typing import TypeAlias

from ovenplan.files.contents.formatted import Formatted, format_of
from ovenplan.model.numbers import show

Cell: TypeAlias = str | int | float | Decimal | Fraction | datetime | date | time | timedelta
"""An empty cell is the empty string."""
HeaderFinder: TypeAlias = Callable[[Sequence[Sequence[Cell]]], tuple[int, int]]
"""Gives the index of the header among some rows, and how many of its cells have a meaning."""

_LONGEST_WHOLE = 1e30


class Unreadable(Exception):  # noqa: N818
    """A cell cannot be used. The message follows the cell's text, as in: "abc" is not a number."""


class Unsettled(Exception):  # noqa: N818
    """A cell waits for the answer to a question that has been noted."""


@dataclass(frozen=True, slots=True)
class Grid:
    """The rows of a sheet or of a text file, which need not be equally long."""

    file: str
    sheet: str | None
    rows: list[list[Cell]]
    delimiter: str | None = None
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()  # Indices in `rows`.
    warnings: tuple[str, ...] = ()  # What the file's format cannot tell.
    originals: dict[tuple[int, int], Cell] = field(default_factory=dict)  # Of corrected cells, from (1, 1).
    left_out: frozenset[int] = frozenset()  # The rows that the user has struck out, from 1.
    added: int = 0  # How many of the last rows the user has added.

    @property
    def title(self) -> str:
        """The sheet's name, or else the file's without folder and suffix."""
        return self.sheet if self.sheet is not None else PureWindowsPath(self.file).stem


def text_of(cell: Cell) -> str:
    """A cell as its user sees it."""
    if isinstance(cell, str):
        return cell
    return (isinstance(cell, Formatted) and _as_shown(cell)) or typed_text(cell)


def _as_shown(cell: Cell) -> str | None:
    form = format_of(cell)
    if isinstance(cell, float):
        return form.number_text(typed_text(cell))
    if isinstance(cell, date) and form.shows_day:
        return form.date_text(cell if isinstance(cell, datetime) else datetime.combine(cell, time()))
    if isinstance(cell, time) and form.shows_minutes and not form.shows_day:
        hides_some = (cell.hour and not form.shows_hours) or (cell.second and not form.shows_seconds)
        return None if hides_some else form.date_text(datetime.combine(date.min, cell))
    return None


def typed_text(cell: Cell) -> str:
    """A cell as its user would type it, whatever its format."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < _LONGEST_WHOLE:
            return str(int(cell if abs(cell) < 2**53 else Decimal(f"{cell:.15g}")))
        return f"{cell:.15g}"
    if isinstance(cell, Fraction):
        return show(cell)
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "auto" if cell.second or cell.microsecond else "minutes")
    if isinstance(cell, time):
        return cell.isoformat("auto" if cell.second or cell.microsecond else "minutes")
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell).total_seconds()), 60)
        sign = "-" if cell < timedelta(0) else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return str(cell)
