"""What a sheet holds beside its values, in one form for every kind of workbook.

python-calamine reads the values. It keeps no number formats or hidden rows, and gives an error value or a
formula without a result as an empty cell, so a reader for each kind of workbook looks those up.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from ovenplan.files.contents.number_formats import NumberFormat

NO_RESULT = "#FORMULA!"
ERROR_VALUE = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")
ANY_ERROR = "#VALUE!"
DAY_0, DAY_0_OF_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)

Position: TypeAlias = tuple[int, int]
"""Row and column, from 0."""


class Block(NamedTuple):
    """Merged cells, with both ends included."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass(slots=True)
class Markup:
    """One sheet. `rows` and `columns` say how far its values reach, where that may be past the limits."""

    day_0: datetime = DAY_0
    is_calculated: bool | None = None
    """Whether a spreadsheet program worked out the formulas, if the workbook says."""
    rows: int = 0
    columns: int = 0
    numbers: list[tuple[int, int, float, NumberFormat]] = field(default_factory=list)
    """The row, column, value and format of each number that has a format."""
    faults: dict[Position, str] = field(default_factory=dict)
    """Error values, and NO_RESULT."""
    zero_results: list[Position] = field(default_factory=list)
    has_other_results: bool = False
    merged: list[Block] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)

    def reach(self, rows: int, columns: int) -> None:
        self.rows, self.columns = max(self.rows, rows), max(self.columns, columns)

    def add_result(self, position: Position, *, is_zero: bool) -> None:
        """Note the saved result of a formula."""
        if is_zero:
            self.zero_results.append(position)
        else:
            self.has_other_results = True


@lru_cache(maxsize=2048)
def column_letters(column: int) -> str:
    """A for the first column, and AA for the 27th."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def serial_of(iso_date: str, day_0: datetime) -> float | None:
    """The number that stands for an ISO 8601 date; None for any that is better left as it is."""
    try:
        moment = datetime.fromisoformat(iso_date)
    except ValueError:
        return None
    return (
        None if moment.tzinfo or moment.year <= day_0.year + 2 else (moment - day_0).total_seconds() / 86400
    )
