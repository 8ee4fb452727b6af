"""The raw content of a sheet."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from ovenplan.model.numbers import show

Cell: TypeAlias = str | bool | int | float | Decimal | Fraction | datetime | date | time | timedelta
"""An empty cell is the empty string."""


@dataclass(frozen=True, slots=True)
class Grid:
    """The rows of a sheet or of a text file, which need not be equally long."""

    file: str
    sheet: str | None
    rows: list[list[Cell]]
    delimiter: str | None = None
    hidden: bool = False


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
