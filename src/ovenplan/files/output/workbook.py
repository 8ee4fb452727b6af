"""Writing tables to a workbook, in which text stays text and dates are dates."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any

from ovenplan.files.output.sheet_rows import LOOKS, Pattern, Rows, stored
from ovenplan.files.output.values import Value, as_text, converted

_WIDEST, _NARROW = 45, 28
_ROWS_MEASURED = 2000


class Book:
    """A workbook being written."""

    def __init__(self, book: Any) -> None:
        self._book, self._formats = book, dict[tuple[tuple[str, object], ...], Any]()
        self.tables: dict[str, Rows] = {}
        """The rows that are still to go into each part of the file."""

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

        The `narrow` columns wrap sooner, so that the sheet prints larger. The sheet takes no other cells.
        """
        sheet = self.sheet(name)
        count = max(map(len, columns.values()))
        wrapped = {}
        for index, (header, values) in enumerate(columns.items()):
            colour = "#FFF2CC" if header in editable else "#DDE3EA"
            self.write(sheet, 0, index, header, bold=True, bg_color=colour, bottom=1)
            longest = max(map(len, converted(values[:_ROWS_MEASURED], _shown)), default=0)
            most = _NARROW if header in narrow else widest
            sheet.set_column(index, index, min(most, max(len(header) + 4, longest + 2)))
            if longest > most:
                wrapped[index] = most
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        if count:
            sheet.autofilter(0, 0, count, len(columns) - 1)
            for index, (pattern, wraps, is_ruled, is_marked) in enumerate(LOOKS):
                looks: dict[str, object] = {"text_wrap": wraps, "top": int(is_ruled)}
                looks |= {"bold": True, "font_color": "#A61B1B"} if is_marked else {}
                sheet.write_blank(1, index, None, self._style_of(pattern, looks))
            part = f"xl/worksheets/sheet{len(self._book.worksheets())}.xml"
            self.tables[part] = Rows([*columns.values()], wrapped, ruled, marked)
        return sheet

    def write(self, sheet: Any, row: int, column: int, value: Value, **looks: object) -> None:
        """Write a single cell."""
        content, pattern = stored(value)
        style = self._style_of(pattern, looks)
        if content is None:
            sheet.write_blank(row, column, None, style if looks else None)
        elif not isinstance(content, str):
            sheet.write_number(row, column, content, style)
        elif content.startswith("<r>") and content.endswith("</r>"):  # The writer would take it for markup.
            sheet.write_rich_string(row, column, content[0], content[1], content[2:], style)
        else:
            sheet.write_string(row, column, content, style)

    def _style_of(self, pattern: Pattern, looks: dict[str, object]) -> Any:
        text: dict[str, object] = {"align": "left", "indent": 1} if pattern == "@" else {}
        return self.style(num_format=pattern, **text | looks)


@contextmanager
def writing(stream: io.BytesIO) -> Iterator[Book]:
    import xlsxwriter

    frame = io.BytesIO()
    workbook = xlsxwriter.Workbook(frame, {"in_memory": True})
    yield (book := Book(workbook))
    workbook.close()
    with (
        zipfile.ZipFile(frame) as parts,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as whole,
    ):
        for name in parts.namelist():
            with whole.open(name, "w") as part:
                if name in book.tables:
                    part.writelines(map(str.encode, book.tables[name].put_into(parts.read(name).decode())))
                else:
                    part.write(parts.read(name))


def _shown(value: Value) -> str:
    if isinstance(value, date):
        return f"{value:%a %Y-%m-%d %H:%M}" + (":00" if isinstance(value, datetime) and value.second else "")
    return value + " " if isinstance(value, str) else as_text(value)[: None if isinstance(value, int) else 9]
