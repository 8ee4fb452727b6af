"""One workbook with a sheet for each kind of cell, in all four formats.

The xlsx and xlsb are written here. LibreOffice saved the xls and the ods from the xlsx; after a change to
SHEETS, make them again with `python -m tests.files.cell_samples`.
"""

import io
import struct
import subprocess
import tempfile
import zipfile
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import xlsxwriter

SAMPLES = Path(__file__).parent / "samples"
FORMATS = ("xlsx", "xlsb", "xls", "ods")
MARCH_2 = 46448
HOUR, MINUTE, SECOND = 1 / 24, 1 / 1440, 1 / 86400
TIMED = "yyyy-mm-dd hh:mm"


@dataclass
class Cell:
    value: float | str
    format: str = "General"
    formula: str | None = None


@dataclass
class Sheet:
    rows: list
    merged: list = field(default_factory=list)  # Top, left, bottom, right.
    hidden: tuple = ()


def column(header, *cells):
    """Jobs of an hour, with these cells under the header."""
    if header.lower().startswith("duration"):
        return Sheet([[header], *([cell] for cell in cells)])
    return Sheet([[header, "duration (h)"], *([cell, 1] for cell in cells)])


SHEETS = {
    "merged": Sheet(
        [
            ["job", "recipe", "", "duration"],
            ["A", "X", "", 2],
            ["B"],
            ["C", "Y", "", 3],
            ["Checked: Monday"],
            [""],
        ],
        [(1, 1, 2, 2), (1, 3, 2, 3), (4, 0, 5, 3)],
    ),
    "tall": Sheet([["duration", "size"], [2, 1], [""], [3, 1]], [(1, 0, 2, 0), (1, 1, 2, 1)]),
    "straddling": Sheet([["duration", "due", "deadline"], [1, 5], [1, 6, 7]], [(1, 1, 1, 2)]),
    "midnight": column("due", Cell(MARCH_2, TIMED, "A3-1.5"), Cell(MARCH_2 + 1.5, TIMED)),
    "midnight and day": column("due", Cell(MARCH_2, "d.m.yy h.mm"), Cell(MARCH_2, "dd.mm.yyyy")),
    "all midnight": column("deadline", Cell(MARCH_2, TIMED)),
    "exported days": column("due", Cell(MARCH_2, "yyyy-mm-dd hh:mm:ss")),
    "errors": column("due", Cell("#DIV/0!", formula="1/0"), Cell("#N/A", formula="NA()")),
    "results": column(
        "due", Cell("", formula='IF(B2>1,1,"")'), Cell(0, formula="B3-1"), Cell(2, formula="B4*2")
    ),
    "fractions": column("size", Cell(1 / 6, formula="1/6"), Cell(110 / 60, "0.00", "110/60"), 0.1667),
    "names": column(
        "job",
        *(Cell(7, code) for code in ("000", "General", '"WO-"0000')),
        Cell(123456, "000\\-000"),
        Cell(12.1, "0.00"),
        Cell(100071, "#,##0"),
        Cell(9234567890123450, "0"),
    ),
    "carried": column(
        "Note",
        Cell(0.6, "0%"),
        Cell(0.605, "0%"),
        Cell(MARCH_2, "dd.mm.yyyy"),
        Cell(MARCH_2 + 14.5 * HOUR, "ddd d mmm yy h:mm AM/PM"),
        Cell(850, '0" °C"'),
        Cell(1.25, "0.0"),
    ),
    "percent": column("size", Cell(0.6, "0%")),
    "negative": column("duration", Cell(-2 * HOUR, "h:mm"), Cell(-2 * HOUR, "[h]:mm")),
    "long": column("duration", Cell(1.5, "h:mm"), Cell(1.5, "[h]:mm"), Cell(270 * SECOND, "mm:ss")),
    "headed mmss": column("duration (mm:ss)", Cell(4.5 * HOUR, "h:mm"), Cell(25.5 * HOUR, "[h]:mm:ss")),
    "true mmss": column("duration (mm:ss)", Cell(270 * SECOND, "mm:ss"), Cell(90 * MINUTE, "h:mm:ss")),
    "hours as mmss": column("duration", Cell(4.5 * HOUR, "mm:ss")),
    "units": column("duration", Cell(90, '0" min"'), Cell(2, '0.0" h"')),
    "hidden": Sheet([["duration"], [1], [2], [2], [3]], hidden=(2, 3)),
}


def cells_of(sheet):
    for row, values in enumerate(sheet.rows):
        for index, value in enumerate(values):
            if value != "":
                yield row, index, value if isinstance(value, Cell) else Cell(value)


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def xlsx(sheets, *, is_calculated=True, is_1904=False):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "date_1904": is_1904}) as book:
        book.calc_on_load = not is_calculated
        for name, sheet in sheets.items():
            page = book.add_worksheet(name)
            for block in sheet.merged:
                page.merge_range(*block, "")
            for row in sheet.hidden:
                page.set_row(row, options={"hidden": True})
            for row, index, cell in cells_of(sheet):
                style = book.add_format({"num_format": cell.format})
                if cell.formula:
                    page.write_formula(row, index, cell.formula, style, cell.value)
                else:
                    page.write(row, index, cell.value, style)
    members = unzipped(stream.getvalue())  # XlsxWriter cannot say that a result is empty text.
    return zipped({name: xml.replace(b"><f>IF(", b' t="str"><f>IF(') for name, xml in members.items()})


def record(kind, body=b""):
    def in_sevens(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + in_sevens(number >> 7)

    return in_sevens(kind) + in_sevens(len(body)) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb_cell(index, cell, style):
    head, tail = struct.pack("<II", index, style), bytes(10) if cell.formula else b""
    if cell.value in ("#DIV/0!", "#N/A"):
        return record(11 if cell.formula else 3, head + bytes([7 if "0" in cell.value else 42]) + tail)
    if isinstance(cell.value, str):
        return record(8 if cell.formula else 6, head + wide(cell.value) + tail)
    if isinstance(cell.value, int) and cell.value < 2**29 and not cell.formula:
        return record(2, head + struct.pack("<i", cell.value << 2 | 2))
    return record(9 if cell.formula else 5, head + struct.pack("<d", cell.value) + tail)


def xlsb_sheet(sheet, codes):
    data, last = record(129) + record(148, bytes(16)) + record(145), None
    for row, index, cell in cells_of(sheet):
        if row != last:
            data += record(0, struct.pack("<IIHBBBI", row, 0, 300, 0, 0x10 * (row in sheet.hidden), 0, 0))
        data, last = data + xlsb_cell(index, cell, codes.index(cell.format)), row
    merged = b"".join(record(176, struct.pack("<4I", t, b, left, r)) for t, left, b, r in sheet.merged)
    merged = merged and record(177, struct.pack("<I", len(sheet.merged))) + merged + record(178)
    return data + record(146) + merged + record(130)


def xlsb(sheets, *, is_calculated=True, is_1904=False):
    """Formulas have their results, but no tokens."""
    codes = [*dict.fromkeys(["General", *(c.format for s in sheets.values() for *_, c in cells_of(s))])]
    count, numbers = struct.pack("<I", len(codes)), range(164, 164 + len(codes))
    styles = record(278) + record(615, count)
    styles += b"".join(
        record(44, struct.pack("<H", n) + wide(code)) for n, code in zip(numbers, codes, strict=True)
    )
    styles += record(616) + record(617, count)
    styles += b"".join(record(47, struct.pack("<HH12x", 0, n)) for n in numbers) + record(618) + record(279)
    book = record(131) + record(153, struct.pack("<III", is_1904, 0, 0)) + record(143)
    members, links = {"xl/styles.bin": styles}, ""
    for n, (name, sheet) in enumerate(sheets.items(), 1):
        book += record(156, struct.pack("<II", 0, n) + wide(f"rId{n}") + wide(name))
        links += link(f"rId{n}", "worksheet", f"worksheets/sheet{n}.bin")
        members[f"xl/worksheets/sheet{n}.bin"] = xlsb_sheet(sheet, codes)
    book += record(144) + record(157, struct.pack("<24xH", not is_calculated)) + record(132)
    start = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    members["xl/_rels/workbook.bin.rels"] = (
        f"{start}{links}{link('s', 'styles', 'styles.bin')}</Relationships>"
    )
    members["_rels/.rels"] = f"{start}{link('w', 'officeDocument', 'xl/workbook.bin')}</Relationships>"
    members["[Content_Types].xml"] = (
        '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        '<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/>'
        "</Types>"
    )
    return zipped(members | {"xl/workbook.bin": book})


def link(key, kind, path):
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    return f'<Relationship Id="{key}" Type="{kinds}/{kind}" Target="{path}"/>'


@cache
def sample(suffix):
    write = {"xlsx": xlsx, "xlsb": xlsb}.get(suffix)
    return write(SHEETS) if write else (SAMPLES / f"cells.{suffix}").read_bytes()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        (source := Path(folder) / "cells.xlsx").write_bytes(xlsx(SHEETS))
        for suffix in "xls", "ods":
            subprocess.run(
                ["soffice", "--headless", "--convert-to", suffix, "--outdir", SAMPLES, source], check=True
            )
