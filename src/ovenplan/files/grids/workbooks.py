"""The sheets of xlsx, xls and ods workbooks."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable
from datetime import date, datetime, time
from typing import Any

from ovenplan.files.errors import quoted
from ovenplan.files.grids.grid import Cell, Grid
from ovenplan.files.grids.sources import MAX_CELLS, MAX_UNPACKED_BYTES, Upload, check_extent
from ovenplan.files.grids.xlsx_markup import Survey, survey
from ovenplan.model import InputError

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(upload: Upload) -> bool:
    """Judged by content, since exports often carry the wrong suffix."""
    return upload.data.startswith((_ZIP, _COMPOUND_FILE))


def workbook_grids(upload: Upload, wanted: Callable[[str], bool] = lambda _: True) -> list[Grid]:
    """Every worksheet; those that are not wanted have no rows."""
    try:
        return _grids(upload, wanted)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # The reader is in Rust, whose panics are no Exception.
        raise InputError(
            f"{upload.name}: this workbook cannot be opened: it is damaged, has a password, or is another "
            "kind of file. Save it again as xlsx or CSV."
        ) from error


def _grids(upload: Upload, wanted: Callable[[str], bool]) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    surveys = _surveys(upload, wanted)
    grids = []
    with CalamineWorkbook.from_filelike(io.BytesIO(upload.data)) as book:
        for entry in book.sheets_metadata:
            if entry.typ == SheetTypeEnum.WorkSheet:
                rows = []
                if wanted(entry.name):
                    sheet = book.get_sheet_by_name(entry.name)
                    last_row, last_column = sheet.end or (0, 0)
                    check_extent(f"{upload.name}, sheet {quoted(entry.name)}", last_row + 1, last_column + 1)
                    rows = _rows(sheet, surveys.get(entry.name, Survey()))
                grids.append(
                    Grid(upload.name, entry.name, rows, hidden=entry.visible != SheetVisibleEnum.Visible)
                )
    return grids


def _surveys(upload: Upload, wanted: Callable[[str], bool]) -> dict[str, Survey]:
    """Apply the limits first: the reader sets aside memory for every cell up to the farthest."""
    if not upload.data.startswith(_ZIP):
        return {}
    with zipfile.ZipFile(io.BytesIO(upload.data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 10**6
            raise InputError(f"{upload.name}: unpacked, the workbook is larger than the limit of {limit} MB.")
        surveys, cells = {}, 0
        for name, found in survey(archive, wanted):
            check_extent(f"{upload.name}, sheet {quoted(name)}", found.rows, found.columns)
            surveys[name], cells = found, cells + found.rows * found.columns
            if cells > MAX_CELLS:
                raise InputError(
                    f"{upload.name}: the sheets have more than the limit of {MAX_CELLS:,} cells."
                )
    return surveys


def _rows(sheet: Any, found: Survey) -> list[list[Cell]]:
    rows: list[list[Cell]] = sheet.to_python(skip_empty_area=False) if sheet.end else []
    for row in rows:
        if bool in map(type, row):
            row[:] = [str(cell).upper() if isinstance(cell, bool) else cell for cell in row]
    for (top, left), words in found.errors.items():
        rows.extend([] for _ in range(top + 1 - len(rows)))
        rows[top].extend([""] * (left + 1 - len(rows[top])))
        rows[top][left] = words
    for top, left in found.midnights:
        if top < len(rows) and left < len(rows[top]) and type(day := rows[top][left]) is date:
            rows[top][left] = datetime.combine(day, time())
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(rows) and left < len(rows[top]):  # One value for several rows.
            for row in rows[top + 1 : bottom + 1]:
                row[left : left + 1] = [rows[top][left]] if left < len(row) else []
    return rows
