"""The markup of an xlsb workbook, from its binary records. The names of records are those of [MS-XLSB]."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from struct import unpack_from

from ovenplan.files.contents.number_formats import GENERAL, NumberFormat, numbered_format
from ovenplan.files.grids.binary_cells import error_value, rk_number
from ovenplan.files.grids.markup import DAY_0, DAY_0_OF_1904, Block, Markup
from ovenplan.files.grids.package import Package

WORKBOOK = "xl/workbook.bin"
_WB_PROP, _BUNDLE_SH, _CALC_PROP = 153, 156, 157
_FMT, _XF, _BEGIN_CELL_XFS, _END_CELL_XFS = 44, 47, 617, 618
_ROW_HDR, _MERGE_CELL = 0, 176
_CELL_RK, _CELL_ERROR, _CELL_REAL, _FMLA_STRING, _FMLA_NUM, _FMLA_ERROR = 2, 3, 5, 8, 9, 11
_ROW_IS_HIDDEN = 0x10
_STYLE = 0xFFFFFF


def xlsb_markup(package: Package, wanted: Callable[[str], bool]) -> Iterator[tuple[str, Markup]]:
    """Each wanted sheet, by name."""
    links, formats = package.links(WORKBOOK), _formats(package)
    day_0, is_calculated, paths = DAY_0, True if "xl/calcChain.bin" in package else None, {}
    for kind, body in _records(package.read(WORKBOOK)):
        if kind == _WB_PROP and body[0] & 1:
            day_0 = DAY_0_OF_1904
        elif kind == _CALC_PROP and len(body) > 24 and body[24] & 1:
            is_calculated = False
        elif kind == _BUNDLE_SH:
            link = _text(body, 8)
            paths[_text(body, 12 + 2 * len(link))] = links.get(link, "")
    for name, path in paths.items():
        if path in package and wanted(name):
            markup = Markup(day_0, is_calculated)
            _read_sheet(package.read(path), formats, markup)
            yield name, markup


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """A record's kind and size come in groups of seven bits; the eighth says that another follows."""
    at, end = 0, len(data) - 1
    while at < end:
        kind = data[at]
        if kind & 0x80:
            at += 1
            kind = kind & 0x7F | data[at] << 7
        size = data[at + 1]
        at += 2
        if size & 0x80:
            size &= 0x7F
            for shift in 7, 14, 21:
                size |= (data[at] & 0x7F) << shift
                at += 1
                if not data[at - 1] & 0x80:
                    break
        yield kind, data[at : at + size]
        at += size


def _text(body: bytes, at: int) -> str:
    (length,) = unpack_from("<i", body, at)
    return body[at + 4 : at + 4 + 2 * max(length, 0)].decode("utf-16-le", "replace")


def _formats(package: Package) -> dict[int, NumberFormat]:
    codes: dict[int, str] = {}
    styles: list[int] = []
    for kind, body in _records(package.read("xl/styles.bin")) if "xl/styles.bin" in package else ():
        if kind == _FMT:
            codes[unpack_from("<H", body)[0]] = _text(body, 2)
        elif kind == _BEGIN_CELL_XFS:
            styles.clear()  # Those so far were of named styles.
        elif kind == _XF:
            styles.append(unpack_from("<H", body, 2)[0])
        elif kind == _END_CELL_XFS:
            break
    formats = {index: numbered_format(number, codes) for index, number in enumerate(styles)}
    return {index: form for index, form in formats.items() if form is not GENERAL}


def _read_sheet(data: bytes, formats: Mapping[int, NumberFormat], markup: Markup) -> None:
    row = 0
    for kind, body in _records(data):
        if _CELL_RK <= kind <= _FMLA_ERROR:
            column, style = unpack_from("<II", body)
            if row >= markup.rows or column >= markup.columns:
                markup.reach(row + 1, column + 1)
            if kind in (_CELL_RK, _CELL_REAL, _FMLA_NUM) and (form := formats.get(style & _STYLE)):
                number = rk_number(body, 8) if kind == _CELL_RK else unpack_from("<d", body, 8)[0]
                markup.numbers.append((row, column, number, form))
            elif kind in (_CELL_ERROR, _FMLA_ERROR):
                markup.faults[row, column] = error_value(body[8])
            if kind >= _FMLA_STRING:
                markup.add_result(
                    (row, column), is_zero=kind == _FMLA_NUM and not unpack_from("<d", body, 8)[0]
                )
        elif kind == _ROW_HDR:
            (row,) = unpack_from("<I", body)
            if len(body) > 11 and body[11] & _ROW_IS_HIDDEN:
                markup.hidden_rows.append(range(row, row + 1))
        elif kind == _MERGE_CELL:
            markup.merged.append(Block(*unpack_from("<4I", body)))
