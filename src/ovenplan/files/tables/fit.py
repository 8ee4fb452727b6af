"""How well the cells of a column suit a meaning, before any of them is read for good."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal, TypeAlias

from ovenplan.files.cells.dates import date_in
from ovenplan.files.cells.durations import length_in
from ovenplan.files.cells.numerals import number_in
from ovenplan.files.contents.grid import Cell, Unreadable
from ovenplan.files.tables.schema import Kind

Sample: TypeAlias = Callable[[int], Sequence[Cell]]
"""The first filled cells of the column with this index, in the rows that the filters keep."""

_DAYS = range(36_526, 73_051)  # Dates that lost their format.
_NOTHING = frozenset(("-", "–", "—", "--", "n/a", "na", "none", "null", "nan", "nat"))
_NOTHING |= {"00.00.0000", "00/00/0000", "0000-00-00"}  # SAP's empty date.


def is_nothing(cell: Cell) -> bool:
    """Whether a cell is empty, or says so."""
    return isinstance(cell, str) and (not cell or cell.lower() in _NOTHING)


def fit(cells: Sequence[Cell], kind: Kind | Literal["name", "date", "length with a unit"]) -> float:
    """The share of the cells that are of this kind; names must differ. An empty column suits nothing."""
    if kind == "name":
        return len(set(cells)) / max(len(cells), 1)
    return sum(_suits(cell, kind) for cell in cells) / max(len(cells), 1)


def _suits(cell: Cell, kind: str) -> bool:
    try:
        if kind == "text" or (kind in ("moment", "date") and date_in(cell)):
            return True
        if (number := number_in(cell, lambda _: ".")) is not None:
            return int(number) in _DAYS if kind == "date" else kind != "length with a unit"
        return kind.startswith("length") and length_in(cell, lambda _: ".") is not None
    except Unreadable:
        return False
