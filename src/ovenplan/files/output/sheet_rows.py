"""The rows of a table as a workbook stores them.

XlsxWriter keeps an object for each cell, which makes a long plan slow and large. So it writes all of the
workbook but the tables' rows, and those are streamed into its sheets from here.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Literal, TypeAlias, get_args

from ovenplan.files.output.values import ROWS_AT_ONCE, Value, as_text, converted
from ovenplan.model.numbers import decimal_places

Pattern: TypeAlias = Literal[
    "General", "@", "0.00", "ddd yyyy-mm-dd", "ddd yyyy-mm-dd hh:mm", "ddd yyyy-mm-dd hh:mm:ss"
]
_LINE_POINTS, _HIGHEST_POINTS = 15, 409
_LONGEST_TEXT = 255  # Old spreadsheets show longer cells in the text format as ####.
_LONGEST_CELL = 32_767
_DIGITS = 15  # All that a spreadsheet keeps.
_LARGEST = 10**_DIGITS
_DAY_ZERO, _DAY = datetime(1899, 12, 30), timedelta(days=1)
_ROW = "\0"  # Stands for the row's number. No text holds it, once escaped.
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_SPECIAL = re.compile("[&<>\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_SAMPLE_ROW = re.compile(r'<row r="2".*?</row>')

LOOKS: list[tuple[Pattern, bool, bool, bool]] = [*product(get_args(Pattern), *[(False, True)] * 3)]
"""Each look that a cell can have: its pattern, and whether it wraps, has a line above, and stands out."""


def stored(value: Value) -> tuple[str | float | None, Pattern]:
    """What a cell holds, and how it shows that. What no number or date cell can hold exactly is text."""
    if value is None or (type(value) is int and abs(value) < _LARGEST):
        return value, "General"
    if isinstance(value, str):
        return value[:_LONGEST_CELL], "@" if len(value) < _LONGEST_TEXT else "General"
    if isinstance(value, date):
        if value.year <= 1900 or (isinstance(value, datetime) and (value.microsecond or _comes_twice(value))):
            return stored(value.isoformat())
        if not isinstance(value, datetime):
            return (value - _DAY_ZERO.date()).days, "ddd yyyy-mm-dd"
        days = (value.replace(tzinfo=None) - _DAY_ZERO) / _DAY
        return days, "ddd yyyy-mm-dd hh:mm:ss" if value.second else "ddd yyyy-mm-dd hh:mm"
    if isinstance(value, Fraction) and decimal_places(value) is None and abs(value) < 10**9:
        return float(value), "0.00"
    if len((text := as_text(value)).replace(".", "").lstrip("-0")) <= _DIGITS:
        return float(text), "General"
    return stored(text)


def height_for(text: str, width: int) -> int:
    """The points that wrapped text needs, as LibreOffice does not make room for it by itself."""
    lines = sum(len(line) // (width - 4) + 1 for line in text.split("\n"))
    return min(lines * _LINE_POINTS, _HIGHEST_POINTS)


@dataclass(frozen=True, slots=True)
class Rows:
    """What stands under a table's header. `wrapped` has the width of each column that wraps, by index."""

    columns: Sequence[Sequence[Value]]
    wrapped: Mapping[int, int]
    ruled: Collection[int]
    marked: Collection[int]

    def put_into(self, sheet: str) -> Iterator[str]:
        """A sheet's XML, in parts, with the rows in place of its second row.

        That row has a blank cell in each of the `LOOKS`, which tells the numbers of their styles.
        """
        from xlsxwriter.utility import xl_col_to_name

        sample = _SAMPLE_ROW.search(sheet)
        assert sample is not None
        assert sheet.startswith("</sheetData>", sample.end()), "A table's sheet takes no other cells."
        styles = dict(zip(LOOKS, re.findall(r' s="(\d+)"', sample[0]), strict=True))
        letters = [*map(xl_col_to_name, range(len(self.columns)))]
        count = max(map(len, self.columns))
        top = re.sub(r' spans="[^"]*"', "", sheet[: sample.start()])
        yield re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="A1:{letters[-1]}{count + 1}"', top)
        for first in range(0, count, ROWS_AT_ONCE):
            yield self._xml(range(first, min(first + ROWS_AT_ONCE, count)), letters, styles)
        yield sheet[sample.end() :]

    def _xml(
        self, rows: range, letters: list[str], styles: Mapping[tuple[Pattern, bool, bool, bool], str]
    ) -> str:
        kinds = [2 * (row in self.ruled) + (row in self.marked) for row in rows]
        columns, heights = [], [_LINE_POINTS] * len(rows)
        for index, (letter, column) in enumerate(zip(letters, self.columns, strict=True)):
            values = [*column[rows.start : rows.stop]]
            values += [None] * (len(rows) - len(values))
            openings: dict[Pattern | None, list[str]] = {None: []}
            for pattern, wraps, *marks in LOOKS:
                if wraps == (index in self.wrapped):
                    style = styles[pattern, wraps, marks[0], marks[1]]
                    openings.setdefault(pattern, []).append(f'<c r="{letter}{_ROW}" s="{style}"')
            openings[None] = ["", *(f"{opening}/>" for opening in openings["General"][1:])]
            cells = converted(values, partial(_cell, openings))
            columns.append([opening[kind] + rest for kind, (opening, rest) in zip(kinds, cells, strict=True)])
            if width := self.wrapped.get(index):
                heights = [*map(max, heights, converted(values, partial(_height, width)))]
        starts = (
            f'<row r="{_ROW}" ht="{height}" customHeight="1">'
            if height > _LINE_POINTS
            else f'<row r="{_ROW}">'
            for height in heights
        )
        lines = map("".join, zip(starts, *columns, ["</row>"] * len(rows), strict=True))
        return "".join(line.replace(_ROW, str(row + 2)) for row, line in zip(rows, lines, strict=True))


def _cell(openings: Mapping[Pattern | None, list[str]], value: Value) -> tuple[list[str], str]:
    """How the cell's XML opens in each kind of row, and the rest of it."""
    content, pattern = stored(value)
    if content is None:
        return openings[None], ""
    if not isinstance(content, str):
        return openings[pattern], f"><v>{content}</v></c>"
    text = _SPECIAL.sub(_escaped, content)
    space = ' xml:space="preserve"' if text != text.strip() or "\n" in text else ""
    return openings[pattern], f' t="inlineStr"><is><t{space}>{text}</t></is></c>'


def _escaped(special: re.Match[str]) -> str:
    return _ENTITIES.get(special[0]) or f"_x{ord(special[0]):04X}_"


def _height(width: int, value: Value) -> int:
    return height_for(value, width) if isinstance(value, str) else 0


def _comes_twice(moment: datetime) -> bool:
    return moment.utcoffset() != moment.replace(fold=1 - moment.fold).utcoffset()
