"""Writing tables to a workbook, in which text stays text and dates are dates."""

from __future__ import annotations

import io
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from fractions import Fraction
from typing import Any

from ovenplan.files.output.values import Value, as_text
from ovenplan.model.numbers import decimal_places

_WIDEST, _NARROW = 45, 28
_LINE_POINTS, _HIGHEST_POINTS = 15, 409
_TEXT: dict[str, object] = {"num_format": "@", "align": "left", "indent": 1}
_LONGEST_TEXT = 255  # Old spreadsheets show longer cells in the text format as ####.
_DIGITS = 15  # All that a spreadsheet keeps.


class Book:
    """A workbook being written."""

    def __init__(self, book: Any) -> None:
        self._book, self._formats = book, dict[tuple[tuple[str, object], ...], Any]()

    def style(self, **properties: object) -> Any:
        key = tuple(properties.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format({"valign": "top", **properties})
        return self._formats[key]

    def sheet(self, name: str) -> Any:
        """A sheet that prints one page wide."""
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.set_footer("&L&A&RPage &P of &N")
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def table(
        self,
        name: str,
        columns: Mapping[str, Sequence[Value]],
        *,
        ruled: Collection[int] = (),
        marked: Collection[int] = (),
        editable: Collection[str] = (),
        narrow: Collection[str] = (),
        widest: int = _WIDEST,
    ) -> Any:
        """Data rows (from 0) in `ruled` get a line above, and those in `marked` stand out.

        The `narrow` columns wrap sooner, so that the sheet prints larger.
        """
        sheet = self.sheet(name)
        count = max(map(len, columns.values()))
        heights: dict[int, int] = {}
        for index, (header, values) in enumerate(columns.items()):
            colour = "#FFF2CC" if header in editable else "#DDE3EA"
            self.write(sheet, 0, index, header, bold=True, bg_color=colour, bottom=1)
            longest = max((len(_shown(value)) for value in values[:2000]), default=0)
            most = _NARROW if header in narrow else widest
            sheet.set_column(index, index, min(most, max(len(header) + 4, longest + 2)))
            wraps: dict[str, object] = {"text_wrap": True} if longest > most else {}
            for row, value in enumerate(values):
                looks = wraps | {"top": 1} if row in ruled else wraps
                looks = looks | {"bold": True, "font_color": "#A61B1B"} if row in marked else looks
                self.write(sheet, row + 1, index, value, **looks)
                if (
                    wraps
                    and isinstance(value, str)
                    and (needed := height_for(value, most)) > heights.get(row, _LINE_POINTS)
                ):
                    heights[row] = needed
        for row, height in heights.items():
            sheet.set_row(row + 1, height)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        if count:
            sheet.autofilter(0, 0, count, len(columns) - 1)
        return sheet

    def write(self, sheet: Any, row: int, column: int, value: Value, **looks: object) -> None:
        """Write a cell; what no number or date cell can hold exactly becomes text."""
        if value is None:
            if looks:
                sheet.write_blank(row, column, None, self.style(**looks))
        elif isinstance(value, datetime):
            if value.microsecond or value.year <= 1900 or _comes_twice(value):
                self.write(sheet, row, column, value.isoformat(), **looks)
            else:
                pattern = "ddd yyyy-mm-dd hh:mm:ss" if value.second else "ddd yyyy-mm-dd hh:mm"
                sheet.write_datetime(
                    row, column, value.replace(tzinfo=None), self.style(num_format=pattern, **looks)
                )
        elif isinstance(value, date):
            sheet.write_datetime(row, column, value, self.style(num_format="ddd yyyy-mm-dd", **looks))
        elif isinstance(value, str):
            style = self.style(**(_TEXT if len(value) < _LONGEST_TEXT else {}) | looks)
            if value.startswith("<r>") and value.endswith("</r>"):  # The writer would take it for markup.
                sheet.write_rich_string(row, column, value[0], value[1], value[2:], style)
            else:
                sheet.write_string(row, column, value, style)
        elif isinstance(value, Fraction) and decimal_places(value) is None and abs(value) < 10**9:
            sheet.write_number(row, column, float(value), self.style(num_format="0.00", **looks))
        elif len((text := as_text(value)).replace(".", "").lstrip("-0")) <= _DIGITS:
            sheet.write_number(row, column, float(value), self.style(**looks))
        else:
            self.write(sheet, row, column, text, **looks)


@contextmanager
def writing(stream: io.BytesIO) -> Iterator[Book]:
    import xlsxwriter

    book = xlsxwriter.Workbook(stream, {"in_memory": True})
    yield Book(book)
    book.close()


def height_for(text: str, width: int) -> int:
    """The points that wrapped text needs, as LibreOffice does not make room for it by itself."""
    lines = sum(len(line) // (width - 4) + 1 for line in text.split("\n"))
    return min(lines * _LINE_POINTS, _HIGHEST_POINTS)


def _comes_twice(moment: datetime) -> bool:
    return moment.utcoffset() != moment.replace(fold=1 - moment.fold).utcoffset()


def _shown(value: Value) -> str:
    if isinstance(value, date):
        return f"{value:%a %Y-%m-%d %H:%M}" + (":00" if isinstance(value, datetime) and value.second else "")
    return value + " " if isinstance(value, str) else as_text(value)[: None if isinstance(value, int) else 9]
