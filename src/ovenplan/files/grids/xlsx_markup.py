"""A look into a zipped workbook, for what the reader would hide or choke on.

The reader gives an error value or a formula without a result as an empty cell, which would make a job
silently lose its due date; and it cannot tell midnight from a date without a time.
"""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from zipfile import ZipFile

NO_RESULT = "#FORMULA!"
ERROR_VALUE = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")

_CELL = rb'<(?:\w+:)?c (?=[^<>]*?\br="([A-Z]+)(\d+)")'
_FAR_CELL = re.compile(rb' r="(?:([A-Z]{2,})(\d+)|([A-Z])(\d{6,}))"[^<>/]*+>(?!</)')
_ERROR = re.compile(_CELL + rb'[^<>]*?\bt="e"[^<>/]*+>(?:<f[^<>]*+>[^<>]*+(?:</f>)?)?(?:<v>([^<>]*+))?')
_NO_RESULT = re.compile(
    _CELL + rb'(?![^<>]*\bt="str")[^<>]*+><f[^<>]*+>[^<>]*+(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_WHOLE_NUMBER = re.compile(rb'<c r="([A-Z]+)(\d+)" s="(\d+)"[^<>]*+><v>\d{5}</v>')
_DATE_AND_TIME = "22"  # The built-in number format.
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*+)>")
_ODS_REPEAT = re.compile(rb'-repeated="(\d+)"')
_ODS_NAME = re.compile(rb'table:name="([^"]*)"')


@dataclass(slots=True)
class Survey:
    """How far a sheet's cells reach, and those of them that need mending, by (row, column) from 0."""

    rows: int = 0
    columns: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    midnights: list[tuple[int, int]] = field(default_factory=list)

    def reach(self, rows: int, columns: int) -> None:
        self.rows, self.columns = max(self.rows, rows), max(self.columns, columns)


def survey(archive: ZipFile, wanted: Callable[[str], bool]) -> Iterator[tuple[str, Survey]]:
    """Survey each sheet, by name."""
    members = set(archive.namelist())
    if "content.xml" in members:
        yield from _ods(_unpack(archive, "content.xml"))
    elif "xl/workbook.xml" in members:
        timed = _styles_with_time(archive) if "xl/styles.xml" in members else set()
        targets = {
            link.get("Id"): link.get("Target", "") for link in _xml(archive, "xl/_rels/workbook.xml.rels")
        }
        for sheet in _xml(archive, "xl/workbook.xml").iterfind(".//{*}sheet"):
            target = next((targets.get(link, "") for key, link in sheet.items() if key.endswith("}id")), "")
            path, name = target[1:] if target.startswith("/") else f"xl/{target}", sheet.get("name", "")
            if path in members and wanted(name):
                yield name, _xlsx(_unpack(archive, path), timed)


def _unpack(archive: ZipFile, path: str) -> bytes:
    with archive.open(path) as member:
        return member.read(archive.getinfo(path).file_size + 1)


def _xml(archive: ZipFile, path: str) -> ElementTree.Element:
    return ElementTree.fromstring(_unpack(archive, path))


def _styles_with_time(archive: ZipFile) -> set[bytes]:
    styles = _xml(archive, "xl/styles.xml")
    codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in styles.iterfind(".//{*}numFmt")}
    timed = {_DATE_AND_TIME, *(key for key, code in codes.items() if "h:mm" in code.lower())}
    formats = styles.iterfind("{*}cellXfs/{*}xf")
    return {b"%d" % index for index, entry in enumerate(formats) if entry.get("numFmtId") in timed}


def _position(letters: bytes, row: bytes) -> tuple[int, int]:
    column = 0
    for letter in letters[:8]:
        column = column * 26 + letter - ord("A") + 1
    return int(row) - 1, column - 1


def _xlsx(xml: bytes, timed_styles: set[bytes]) -> Survey:
    found = Survey()
    for match in _FAR_CELL.finditer(xml):
        row, column = _position(match[1] or match[3], match[2] or match[4])
        found.reach(row + 1, column + 1)
    if found.rows and (
        last := re.match(rb'<row r="(\d+)"', xml[xml.rfind(b"<row ", 0, xml.rfind(b"</v>")) :][:30])
    ):
        found.reach(int(last[1]), 0)
    if b"</f>" in xml:
        found.errors |= {_position(*match): NO_RESULT for match in _NO_RESULT.findall(xml)}
    if b't="e"' in xml:
        for letters, number, words in _ERROR.findall(xml):
            found.errors[_position(letters, number)] = words.decode() or "#VALUE!"
    for row, column in found.errors:
        found.reach(row + 1, column + 1)
    if timed_styles:
        cells = _WHOLE_NUMBER.findall(xml)
        found.midnights = [_position(letters, row) for letters, row, style in cells if style in timed_styles]
    return found


def _ods(xml: bytes) -> Iterator[tuple[str, Survey]]:
    name, found, row, rows, column = "", Survey(), 0, 0, 0
    for match in _ODS_TAG.finditer(xml):
        tag, attributes = match.groups()
        repeat = int(times[1]) if (times := _ODS_REPEAT.search(attributes)) else 1
        if tag == b"table":
            yield name, found
            title = _ODS_NAME.search(attributes)
            name, found, rows = html.unescape(title[1].decode()) if title else "", Survey(), 0
        elif tag == b"table-row":
            row, rows, column = rows, rows + repeat, 0
        else:
            if b'value-type="error"' in attributes:
                found.errors[row, column] = "#VALUE!"
            column += repeat
            if b"value" in attributes or b"formula" in attributes:
                found.reach(rows, column)
    yield name, found
