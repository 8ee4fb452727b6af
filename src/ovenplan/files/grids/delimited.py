"""Text files: their encoding, their separator and their rows."""

from __future__ import annotations

import codecs
import csv
import io
import re
from contextlib import suppress
from itertools import islice

from ovenplan.files.contents.grid import Cell, Grid, HeaderFinder
from ovenplan.files.errors import Choice, Place, Question, ReadError, quoted
from ovenplan.files.grids.sources import MAX_CELLS, MAX_ROWS, Upload, check_extent
from ovenplan.model import InputError

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "cp850": "DOS",
    "mac-roman": "old Macintosh",
}
_UNUSED_IN_WESTERN = b"\x81\x8d\x8f\x90\x9d"
# Read as Western, other code pages give long runs of accents, or signs inside words.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{4}|(?<![A-Za-z])[\xc0-\xff]{3}|[a-z][\x8a\x8c\x8e\x9f\xc0-\xd6\xd8-\xde]"
    rb"|[A-Za-z\xc0-\xff][\x82-\x89\xa1-\xa9\xaf\xb1\xb3\xb9\xbc-\xbf][A-Za-z\xc0-\xff]|[\xa3\xa5\xaf][a-z\xc0-\xff]"
)
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,20}")
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_MARKUP = re.compile(r"\s*<(?:!doctype|\?xml|html|table|svg)[\s>]", re.IGNORECASE)
_SAMPLE = 50_000


def decode(upload: Upload, encoding: str | None, notes: list[str]) -> str:
    """The text of a file. A byte-order mark wins over `encoding`."""
    data = upload.data
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    if encoding is None and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
        text.encode()
    except LookupError:
        raise InputError(f"There is no encoding {quoted(encoding or '')}. Give one such as cp1252.") from None
    except ValueError:
        if encoding is not None:
            raise InputError(f"{upload.name}: the file is not {encoding} text throughout.") from None
        text = _from_code_page(upload, notes)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise _not_text(upload)
    if _MARKUP.match(text):
        raise InputError(
            f"{upload.name}: this is a web page or XML, whatever its name says. If it holds a job list, "
            "open it in a spreadsheet program and save it as xlsx."
        )
    return text


def _not_text(upload: Upload) -> InputError:
    return InputError(f"{upload.name}: this is neither text nor a workbook. Save the list as CSV or xlsx.")


def _from_code_page(upload: Upload, notes: list[str]) -> str:
    if b"\x00" in upload.data or upload.data.startswith(b"%PDF"):
        raise _not_text(upload)
    at = re.search(rb"[\x80-\xff]", upload.data)
    found = _FOREIGN_WORD.search(upload.data, max(0, at.start() - 20) if at else 0)
    word = found[0] if found else b""
    first = found.start() if found else 0
    is_western = not any(byte in upload.data for byte in _UNUSED_IN_WESTERN)
    if is_western and not _NOT_WESTERN.search(upload.data, first, first + _SAMPLE):
        sample = quoted(word.decode("cp1252"))
        notes.append(
            f"{upload.name} was read as Windows Western text. If {sample} is wrong, set the encoding."
        )
        return upload.data.decode("cp1252")
    choices = []
    for name, script in _CODE_PAGES.items():
        with suppress(UnicodeError):
            upload.data[:_SAMPLE].rpartition(b"\n")[0].decode(name)
            choices.append(Choice(f"{quoted(word.decode(name, 'replace'))} ({script})", "encoding", name))
    readings = ", ".join(choice.label for choice in choices[:5])
    words = f"The file does not say what its encoding is. One word could be {readings}."
    raise ReadError(questions=[Question(Place(upload.name), words, "encoding", tuple(choices))])


def text_grid(name: str, text: str, find_header: HeaderFinder) -> Grid:
    """Split text at the separator that best brings out the header."""
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        sample = text[:_SAMPLE]
        present = [mark for mark in ",;\t|" if mark in sample]
        absent = [mark for mark in "\t;|" if mark not in sample][:1]  # For a table of one column.
        delimiter = max(present + absent, key=lambda mark: _fit(sample, mark, find_header))
    if text.count(delimiter) > MAX_CELLS:
        raise InputError(f"{name}: the table has more than the limit of {MAX_CELLS:,} cells.")
    try:
        rows = _rows(name, text, delimiter, strict=True)
    except InputError:
        # A space after a closing quote is harmless, but a quote that is left open swallows rows.
        rows = _rows(name, text, delimiter, strict=False)
        if any("\n" in str(cell) or "\r" in str(cell) for row in rows for cell in row):
            raise
    check_extent(name, len(rows), max(map(len, rows), default=0))
    return Grid(name, None, rows, delimiter)


def _fit(sample: str, delimiter: str, find_header: HeaderFinder) -> tuple[int, bool, int]:
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = list(islice(reader, 120))
    except csv.Error:
        rows = []
    if not rows:
        return -1, False, 0
    index, meanings = find_header(rows)
    width = len(rows[index])
    return meanings, width > 1, sum(len(row) == width for row in rows[index:])


def _rows(name: str, text: str, delimiter: str, *, strict: bool) -> list[list[Cell]]:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    rows: list[list[Cell]] = []
    try:
        for row in islice(reader, MAX_ROWS + 1):
            rows.append([*row])
    except csv.Error as error:
        cause = "a cell is too long, or a quote" if "limit" in str(error) else "a quote"
        raise InputError(
            f'{name}, row {len(rows) + 1}: {cause} (") is not closed where the cell ends.'
        ) from None
    return rows
