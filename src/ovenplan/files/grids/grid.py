"""The raw content of a sheet."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import PureWindowsPath
from typing import TypeAlias

from ovenplan.model.numbers import show

Cell: TypeAlias = str | int | float | Decimal | Fraction | datetime | date | time | timedelta
"""An empty cell is the empty string."""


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

    @property
    def title(self) -> str:
        """The sheet's name, or else the file's without folder and suffix."""
        return self.sheet if self.sheet is not None else PureWindowsPath(self.file).stem


def text_of(cell: Cell) -> str:
    """A cell as its user would type it."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 2**53 else f"{cell:.15g}"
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
