"""The markup of an xlsx workbook.

An XML parser would call Python for every tag and double the time of reading, so patterns pick out the cells
that matter. They know one spelling of a cell, Excel's, into which any other is first rewritten.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache

from ovenplan.files.contents.number_formats import GENERAL, NumberFormat, numbered_format
from ovenplan.files.grids.markup import (
    ANY_ERROR,
    DAY_0,
    DAY_0_OF_1904,
    ERROR_VALUE,
    NO_RESULT,
    Block,
    Markup,
    column_letters,
    serial_of,
)
from ovenplan.files.grids.package import Package

WORKBOOK = "xl/workbook.xml"
_TRUE = ("1", "true")
_PREFIX = re.compile(rb"<([\w.-]+:)sheetData")
_UNUSUAL = re.compile(
    rb'<c(?=[\s/>])(?! r="[A-Z]++\d++"(?: s="\d++")?(?: t="\w++")?(?: [cv]m="\d++")* ?/?>)'
    rb'|<row(?=[\s/>])(?! r="\d++")'
)
_TAG = re.compile(rb"<(c|row)(?=[\s/>])([^<>]*?)(/?)>")
_ATTRIBUTE = re.compile(rb"""([\w:]+)\s*=\s*["']([^"']*)["']""")
_REFERENCE = re.compile(rb"\$?([A-Z]+)\$?(\d+)")

_CELL = rb'<c r="([A-Z]++)(\d++)"'
_END = rb"[^<>/]*+>\s*+"
_FORMULA = rb"<f(?=[\s/>])[^<>]*+>[^<]*+(?:</f>\s*+)?"
_VALUE = rb"<v(?: [^<>]*+)?>([^<]*+)"
_FAR_CELL = re.compile(rb'<c r="([A-Z]{2,}+|[A-Z](?=\d{6}))(\d++)"' + _END + rb"(?!</)")
_NUMBER = re.compile(
    _CELL + rb'(?: s="(\d++)")?+(?: t="([nd])")?+(?! t)' + _END + b"(?:%b)?%b" % (_FORMULA, _VALUE)
)
_ERROR = re.compile(_CELL + rb'(?: s="\d++")? t="e"' + _END + b"(?:%b)?(?:%b)?" % (_FORMULA, _VALUE))
_RESULT = re.compile(
    _CELL + rb'(?: s="\d++")?+(?: t="(\w++)")?+' + _END + _FORMULA + rb"(<(?:v|is)[^<>]*+>)?([^<]*+)"
)
_HIDDEN_ROW = re.compile(
    rb"""<row r="(\d++)"[^<>]*?\sh(?:idden\s*=\s*["'](?:1|true)|t\s*=\s*["']0(?:\.0*)?)["']"""
)
_MERGED = re.compile(rb"""<mergeCell\s[^<>]*?ref\s*=\s*["']%b:%b""" % ((_REFERENCE.pattern,) * 2))


def xlsx_markup(package: Package, wanted: Callable[[str], bool]) -> Iterator[tuple[str, Markup]]:
    """Each wanted sheet, by name."""
    book, paths, formats = package.xml(WORKBOOK), package.links(WORKBOOK), _formats(package)
    is_1904 = any(entry.get("date1904") in _TRUE for entry in book.iterfind("{*}workbookPr"))
    is_calculated = True if "xl/calcChain.xml" in package else None
    if any(entry.get("fullCalcOnLoad") in _TRUE for entry in book.iterfind("{*}calcPr")):
        is_calculated = False
    for sheet in book.iterfind(".//{*}sheet"):
        path = next((paths.get(link, "") for key, link in sheet.items() if key.endswith("}id")), "")
        if path in package and wanted(name := sheet.get("name", "")):
            markup = Markup(DAY_0_OF_1904 if is_1904 else DAY_0, is_calculated)
            _read_sheet(_usual(package.read(path)), formats, markup)
            yield name, markup


def _formats(package: Package) -> dict[bytes, NumberFormat]:
    """The format of each style that has one. A cell that names no style has the first."""
    if "xl/styles.xml" not in package:
        return {}
    styles = package.xml("xl/styles.xml")
    codes = {
        _whole(entry.get("numFmtId")): entry.get("formatCode", "")
        for entry in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    formats = {
        b"%d" % index: numbered_format(_whole(entry.get("numFmtId")), codes)
        for index, entry in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    }
    formats[b""] = formats.get(b"0", GENERAL)
    return {style: form for style, form in formats.items() if form is not GENERAL}


def _whole(text: str | None) -> int:
    return int(text) if text and text.isdecimal() else 0


@lru_cache(maxsize=2048)
def _column(letters: bytes) -> int:
    column = 0
    for letter in letters[:8]:
        column = column * 26 + letter - ord("A") + 1
    return column - 1


def _usual(xml: bytes) -> bytes:
    """The sheet without a prefix on its tags, and with each cell's place, style and type in that order."""
    if prefix := _PREFIX.search(xml, 0, xml.find(b"sheetData") + len(b"sheetData")):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    if not _UNUSUAL.search(xml):
        return xml
    row, column = 0, -1

    def rewritten(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        place, rest = _split(tag[2])
        if tag[1] == b"row":
            row, column = int(place or row + 1), -1
            return b'<row r="%d"%b%b>' % (row, tag[2], tag[3])
        given = _REFERENCE.fullmatch(place.upper()) if place else None
        column = _column(given[1]) if given else column + 1
        return b'<c r="%b%d"%b%b>' % (
            column_letters(column).encode(),
            int(given[2]) if given else row,
            rest,
            tag[3],
        )

    return _TAG.sub(rewritten, xml)


@lru_cache(maxsize=256)
def _split(attributes: bytes) -> tuple[bytes, bytes]:
    """A tag's place, and its style and type."""
    found = dict(_ATTRIBUTE.findall(attributes))
    return found.get(b"r", b""), b"".join(b' %b="%b"' % (k, found[k]) for k in (b"s", b"t") if found.get(k))


def _read_sheet(xml: bytes, formats: Mapping[bytes, NumberFormat], markup: Markup) -> None:
    if far := _FAR_CELL.findall(xml):
        markup.reach(max(int(row) for _, row in far), 1 + max(map(_column, {letters for letters, _ in far})))
        if last := re.match(_CELL, xml[xml.rfind(b"<c ", 0, max(xml.rfind(b"</v>"), xml.rfind(b"</is>"))) :]):
            markup.reach(int(last[2]), 0)
    for letters, row, style, kind, text in _NUMBER.findall(xml) if formats else ():
        if form := formats.get(style):
            try:
                number = serial_of(text.decode(), markup.day_0) if kind == b"d" else float(text)
            except ValueError:
                continue  # Text in a cell that does not say so.
            if number is not None:
                markup.numbers.append((int(row) - 1, _column(letters), number, form))
    if b"</f>" in xml or b"<f " in xml:
        _read_results(xml, markup)
    for letters, row, text in _ERROR.findall(xml) if b't="e"' in xml else ():
        words = text.decode(errors="replace").strip()
        markup.faults[int(row) - 1, _column(letters)] = words if ERROR_VALUE.fullmatch(words) else ANY_ERROR
    if b"hidden" in xml or b'ht="0' in xml:
        markup.hidden_rows = [range(int(row) - 1, int(row)) for row in _HIDDEN_ROW.findall(xml)]
    markup.merged = [
        Block(int(top) - 1, int(bottom) - 1, _column(left), _column(right))
        for left, top, right, bottom in _MERGED.findall(xml, max(0, xml.rfind(b"</sheetData")))
    ]


def _read_results(xml: bytes, markup: Markup) -> None:
    for letters, row, kind, tag, text in _RESULT.findall(xml):
        position, is_text = (int(row) - 1, _column(letters)), kind in (b"str", b"inlineStr")
        if not tag or not (is_text or text.strip()):
            markup.faults[position] = NO_RESULT
            continue
        is_zero = False
        with suppress(ValueError):
            is_zero = kind in (b"", b"n", b"str") and float(text) == 0
        markup.add_result(position, is_zero=is_zero)
