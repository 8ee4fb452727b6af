"""The sheets of xlsx, xlsb, xls and ods workbooks: their values, mended by their markup."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from ovenplan.files.contents.formatted import formatted
from ovenplan.files.contents.grid import Cell, Grid
from ovenplan.files.errors import quoted
from ovenplan.files.grids import ods_markup, xls_markup, xlsb_markup, xlsx_markup
from ovenplan.files.grids.markup import NO_RESULT, Markup, Position, column_letters
from ovenplan.files.grids.merged import HeaderOf, spread
from ovenplan.files.grids.package import Package
from ovenplan.files.grids.sources import MAX_CELLS, MAX_UNPACKED_BYTES, Upload, check_extent
from ovenplan.model import InputError

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_NAMED = 3


def is_workbook(upload: Upload) -> bool:
    """Judged by content, since exports often carry the wrong suffix."""
    return upload.data.startswith((_ZIP, _COMPOUND_FILE))


def workbook_grids(
    upload: Upload, header_of: HeaderOf, wanted: Callable[[str], bool] = lambda _: True
) -> list[Grid]:
    """Every worksheet; those not wanted have no rows. The header decides where a merged cell is read."""
    try:
        return _grids(upload, header_of, wanted)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # The reader is in Rust, whose panics are no Exception.
        raise InputError(
            f"{upload.name}: this workbook cannot be opened: it is damaged, has a password, or is another "
            "kind of file. Save it again as xlsx or CSV."
        ) from error


def _grids(upload: Upload, header_of: HeaderOf, wanted: Callable[[str], bool]) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    markups = _within_limits(upload.name, _markups(upload, wanted))
    has_results = any(markup.has_other_results for markup in markups.values())
    grids = []
    with CalamineWorkbook.from_filelike(io.BytesIO(upload.data)) as book:
        for entry in book.sheets_metadata:
            if entry.typ == SheetTypeEnum.WorkSheet:
                grid = Grid(upload.name, entry.name, [], hidden=entry.visible != SheetVisibleEnum.Visible)
                if wanted(entry.name):
                    grid = _filled(
                        grid,
                        book.get_sheet_by_name(entry.name),
                        markups.get(entry.name),
                        header_of,
                        has_results,
                    )
                grids.append(grid)
    return grids


def _markups(upload: Upload, wanted: Callable[[str], bool]) -> Iterator[tuple[str, Markup]]:
    if upload.data.startswith(_COMPOUND_FILE):
        yield from xls_markup.xls_markup(upload.data)
        return
    with zipfile.ZipFile(io.BytesIO(upload.data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 10**6
            raise InputError(f"{upload.name}: unpacked, the workbook is larger than the limit of {limit} MB.")
        package = Package(archive)
        if ods_markup.CONTENT in package:
            yield from ods_markup.ods_markup(package)
        elif xlsx_markup.WORKBOOK in package:
            yield from xlsx_markup.xlsx_markup(package, wanted)
        elif xlsb_markup.WORKBOOK in package:
            yield from xlsb_markup.xlsb_markup(package, wanted)


def _within_limits(file: str, markups: Iterable[tuple[str, Markup]]) -> dict[str, Markup]:
    """The limits come first: the reader of values sets aside memory for every cell up to the farthest."""
    found, cells = {}, 0
    for name, markup in markups:
        check_extent(f"{file}, sheet {quoted(name)}", markup.rows, markup.columns)
        found[name], cells = markup, cells + markup.rows * markup.columns
        if cells > MAX_CELLS:
            raise InputError(f"{file}: the sheets have more than the limit of {MAX_CELLS:,} cells.")
    return found


def _filled(grid: Grid, sheet: Any, markup: Markup | None, header_of: HeaderOf, has_results: bool) -> Grid:
    """The grid with its cells. `has_results` says whether any formula of the workbook gave other than 0."""
    where, warnings = f"{grid.file}, sheet {quoted(grid.title)}", []
    if markup is None:
        markup = Markup()
        warnings.append(
            "Number formats, formulas, merged cells and hidden rows could not be read. Save it again as xlsx."
        )
    # A program that cannot calculate saves 0 for every formula, and asks Excel to work them out on opening.
    if markup.is_calculated is False and not has_results:
        markup.faults |= dict.fromkeys(markup.zero_results, NO_RESULT)
    elif markup.zero_results and (markup.is_calculated is False or not (markup.is_calculated or has_results)):
        warnings.append(
            f"The formula in {_named(markup.zero_results)} was saved as 0, and may not be worked out. "
            "Open the workbook, press Ctrl+Alt+F9 (in LibreOffice Ctrl+Shift+F9) and save it."
        )
    rows = _cells(sheet, markup, where)
    if straddling := spread(rows, markup.merged, header_of):
        warnings.append(
            f"The merged cell {_named([(block.top, block.left) for block in straddling])} lies under several "
            "headers, and was read under the first only. Unmerge it, and fill in each column."
        )
    hidden = frozenset(row for run in markup.hidden_rows for row in run[: max(0, len(rows) - run.start)])
    return replace(grid, rows=rows, hidden_rows=hidden, warnings=tuple(warnings))


def _cells(sheet: Any, markup: Markup, where: str) -> list[list[Cell]]:
    ends = [sheet.end or (-1, -1), *markup.faults]
    height, width = (1 + max(end[axis] for end in ends) for axis in (0, 1))
    check_extent(where, height, width)
    rows: list[list[Cell]] = sheet.to_python(skip_empty_area=False) if sheet.end else []
    rows += ([] for _ in range(height - len(rows)))
    for row in rows:
        if bool in map(type, row):
            row[:] = [str(cell).upper() if isinstance(cell, bool) else cell for cell in row]
        if len(row) < width:
            row += [""] * (width - len(row))
    cell_for = lru_cache(maxsize=4096)(
        partial(formatted, markup.day_0)
    )  # Equal cells are then compared quickly.
    for top, left, number, form in markup.numbers:
        if top < height and left < width:
            rows[top][left] = cell_for(number, form)
    for (top, left), words in markup.faults.items():
        rows[top][left] = words
    return rows


def _named(positions: Sequence[Position]) -> str:
    """The first few cells, as a spreadsheet names them."""
    names = ", ".join(f"{column_letters(column)}{row + 1}" for row, column in positions[:_MOST_NAMED])
    return names + (f" and {len(positions) - _MOST_NAMED:,} more" if len(positions) > _MOST_NAMED else "")
