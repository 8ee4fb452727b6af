"""The markup of an ods workbook. One tag may stand for many equal rows or cells, so places are counted."""

from __future__ import annotations

import html
import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from ovenplan.files.contents.number_formats import GENERAL, NumberFormat, number_format
from ovenplan.files.grids.markup import ANY_ERROR, DAY_0, ERROR_VALUE, NO_RESULT, Block, Markup, serial_of
from ovenplan.files.grids.ods_formats import cell_formats
from ovenplan.files.grids.package import Package
from ovenplan.files.grids.sources import MAX_CELLS

CONTENT = "content.xml"
# A tag's name and attributes, and for a cell the start of the text that it shows.
_TAG = re.compile(
    rb'<table:(table-cell|table-row|covered-table-cell|table-column|table)(?=[\s/>])((?:[^<>"]++|"[^"]*+")*+)>'
    rb"(\s*+<text:p[^<>]*+>[^<]*+)?"
)
_ATTRIBUTE = re.compile(r"""([\w-]+):([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_VALUE = re.compile(rb' office:(?:date-|time-)?value="([^"]*+)"')
_NULL_DATE = re.compile(rb'<table:null-date[^<>]*date-value="(\d{4}-\d\d-\d\d)')
_DURATION = re.compile(r"-?P(?:-?(\d+)D)?T?(?:-?(\d+)H)?(?:-?(\d+)M)?(?:-?([\d.]+)S)?")
_ERROR_TEXT = re.compile(rf"{ERROR_VALUE.pattern}|Err:\d+")


class _Tag(NamedTuple):
    """The attributes of a cell, a row or a column, apart from a cell's value."""

    repeats: int
    style: str
    default_style: str
    kind: str
    has_formula: bool
    is_hidden: bool
    spans: tuple[int, int]


def ods_markup(package: Package) -> Iterator[tuple[str, Markup]]:
    """Every sheet by name, as the reader of values unpacks them all."""
    xml = package.read(CONTENT)
    formats, null_date = cell_formats(package, xml), _NULL_DATE.search(xml)
    day_0 = DAY_0.fromisoformat(null_date[1].decode()) if null_date else DAY_0
    name, sheet = None, _Sheet(Markup(), formats)
    for match in _TAG.finditer(xml):
        element, attributes, shown = match.groups(b"")
        if element == b"table-cell" or element == b"covered-table-cell":
            sheet.add_cell(attributes, shown)
        elif element == b"table-row":
            sheet.add_row(_tag(attributes))
        elif element == b"table-column":
            sheet.add_column(_tag(attributes))
        else:
            if name is not None:
                yield name, sheet.markup
            name, sheet = _settings(attributes).get("name", ""), _Sheet(Markup(day_0), formats)
    if name is not None:
        yield name, sheet.markup


def _settings(attributes: bytes) -> dict[str, str]:
    found = _ATTRIBUTE.findall(attributes.decode(errors="replace"))
    # LibreOffice marks an error value in a second attribute of the same name.
    return {
        key: html.unescape(value or other)
        for prefix, key, value, other in sorted(found, key=lambda entry: entry[0] == "calcext")
    }


@lru_cache(maxsize=1024)
def _tag(attributes: bytes) -> _Tag:
    get = _settings(attributes).get
    return _Tag(
        int(get("number-columns-repeated") or get("number-rows-repeated") or 1),
        get("style-name", ""),
        get("default-cell-style-name", ""),
        get("value-type", ""),
        bool(get("formula")),
        get("visibility") in ("collapse", "filter"),
        (int(get("number-rows-spanned") or 1), int(get("number-columns-spanned") or 1)),
    )


class _Sheet:
    """Follows the tags of one sheet."""

    def __init__(self, markup: Markup, formats: Mapping[str, NumberFormat]) -> None:
        self.markup, self._formats = markup, formats
        self._rows, self._row_style, self._column = range(0), "", 0
        self._column_ends: list[int] = []
        self._column_styles: list[str] = []

    def add_column(self, tag: _Tag) -> None:
        self._column_ends.append(sum(self._column_ends[-1:]) + tag.repeats)
        self._column_styles.append(tag.default_style)

    def add_row(self, tag: _Tag) -> None:
        self._rows = range(self._rows.stop, self._rows.stop + tag.repeats)
        self._row_style, self._column = tag.default_style, 0
        if tag.is_hidden:
            self.markup.hidden_rows.append(self._rows)

    def add_cell(self, attributes: bytes, shown: bytes) -> None:
        value = _VALUE.search(attributes)
        tag = _tag(attributes.replace(value[0], b"") if value else attributes)
        markup, left = self.markup, self._column
        self._column += tag.repeats
        if tag.spans != (1, 1):
            top = self._rows.start
            markup.merged.append(Block(top, top + tag.spans[0] - 1, left, left + tag.spans[1] - 1))
        if not (tag.kind or tag.has_formula):
            return
        if self._rows.stop > markup.rows or self._column > markup.columns:
            markup.reach(self._rows.stop, self._column)
        if markup.rows * markup.columns > MAX_CELLS or (tag.kind == "string" and not tag.has_formula):
            return
        text = shown.partition(b">")[2].decode(errors="replace")
        stored = value[1].decode() if value else _settings(attributes).get("value", "")
        places = product(self._rows, range(left, self._column))
        if tag.kind == "error" or (tag.has_formula and _ERROR_TEXT.fullmatch(text)):
            markup.faults |= dict.fromkeys(places, text if ERROR_VALUE.fullmatch(text) else ANY_ERROR)
        elif tag.has_formula and not shown and b"value=" not in attributes:  # Empty text has a paragraph.
            markup.faults |= dict.fromkeys(places, NO_RESULT)
        else:
            number = self._number(tag.kind, stored)
            form = GENERAL if number is None else self._format(tag, left, stored, text)
            for row, column in places:
                if tag.has_formula:
                    markup.add_result((row, column), is_zero=number == 0)
                if number is not None and form is not GENERAL:
                    markup.numbers.append((row, column, number, form))

    def _number(self, kind: str, stored: str) -> float | None:
        if kind == "date":
            return serial_of(stored, self.markup.day_0)
        try:
            if kind == "time" and (parts := _DURATION.fullmatch(stored)):
                days, hours, minutes, seconds = map(float, parts.groups("0"))
                return (days + (hours * 3600 + minutes * 60 + seconds) / 86400) * (-1 if "-" in stored else 1)
            return float(stored)
        except ValueError:
            return None

    def _format(self, tag: _Tag, column: int, stored: str, text: str) -> NumberFormat:
        at = bisect_right(self._column_ends, column)
        form = self._formats.get(tag.style or self._row_style or "".join(self._column_styles[at : at + 1]))
        if form and (form.shows_day or form.shows_time or tag.kind not in ("date", "time")):
            return form
        # Without a style, the type and the text tell.
        if tag.kind == "date":
            has_time = ":" in (text or stored)
            return number_format("yyyy-mm-dd" + " hh:mm" * has_time + ":ss" * (text.count(":") > 1))
        if tag.kind == "time":
            return number_format("h:mm" if text.count(":") == 1 else "h:mm:ss")
        if tag.kind == "percentage":
            return number_format("0%")
        return number_format("0" * len(text)) if text.startswith("0") and text.isdecimal() else GENERAL
