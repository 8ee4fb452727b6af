"""The markup of an xls workbook, from its BIFF records. The names of records are those of [MS-XLS]."""

from __future__ import annotations

import io
from collections.abc import Iterator
from struct import unpack_from

from ovenplan.files.contents.number_formats import GENERAL, NumberFormat, numbered_format
from ovenplan.files.grids.binary_cells import error_value, rk_number
from ovenplan.files.grids.markup import DAY_0, DAY_0_OF_1904, NO_RESULT, Block, Markup, Position
from ovenplan.files.grids.sources import MAX_CELLS

_BOF, _EOF, _FILE_PASS, _CODE_PAGE, _DATE_1904 = 0x809, 0x0A, 0x2F, 0x42, 0x22
_BOUND_SHEET, _FORMAT, _XF = 0x85, 0x41E, 0xE0
_UNCALCED, _DIMENSIONS, _ROW, _MERGE_CELLS = 0x5E, 0x200, 0x208, 0xE5
_NUMBER, _RK, _MUL_RK, _BOOL_ERR, _FORMULA = 0x203, 0x27E, 0xBD, 0x205, 0x06
_CELLS = frozenset(
    (_NUMBER, _RK, _MUL_RK, _BOOL_ERR, _FORMULA, 0xFD, 0x204, 0xD6)
)  # The last three are text.
_BIFF8 = 0x600
_ROW_IS_HIDDEN = 0x20
_NO_NUMBER, _ERROR_RESULT, _EMPTY_RESULT = b"\xff\xff", 2, 3
_SHARED_FORMULA, _EMPTY_TEXT = b"\x01", b"\x17\x00"  # Tokens of a formula.


def xls_markup(data: bytes) -> Iterator[tuple[str, Markup]]:
    """Every sheet by name, as the reader of values unpacks them all."""
    stream = _workbook_stream(data)
    day_0, encoding, is_unicode = DAY_0, "cp1252", True
    codes: dict[int, str] = {}
    styles, sheets = [], {}
    for kind, body in _records(stream):
        if kind == _BOF:
            is_unicode = unpack_from("<H", body)[0] == _BIFF8
        elif kind == _FILE_PASS:
            return
        elif kind == _CODE_PAGE:
            encoding = f"cp{unpack_from('<H', body)[0]}"
        elif kind == _DATE_1904 and body[0]:
            day_0 = DAY_0_OF_1904
        elif kind == _FORMAT:
            text = (
                _unicode(body[4:], unpack_from("<H", body, 2)[0]) if is_unicode else _old(body[2:], encoding)
            )
            codes[unpack_from("<H", body)[0]] = text
        elif kind == _XF:
            styles.append(unpack_from("<H", body, 2)[0])
        elif kind == _BOUND_SHEET:
            name = _unicode(body[7:], body[6]) if is_unicode else _old(body[6:], encoding)
            sheets[unpack_from("<I", body)[0]] = name
    formats = {index: numbered_format(number, codes) for index, number in enumerate(styles)}
    starts = sorted(sheets)
    for start, end in zip(starts, [*starts[1:], len(stream)], strict=False):
        markup = Markup(day_0)
        _read_sheet(stream[start:end], formats, markup, is_unicode=is_unicode)
        yield sheets[start], markup


def _workbook_stream(data: bytes) -> bytes:
    import olefile

    with olefile.OleFileIO(io.BytesIO(data)) as container:
        name = "Workbook" if container.exists("Workbook") else "Book"  # The latter is Excel 95's.
        if container.get_size(name) > len(data):
            raise ValueError("The stream is longer than its file.")
        return container.openstream(name).read()


def _records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    """The records of one part of the stream, without those of the charts inside it."""
    at = depth = 0
    while at + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, at)
        at += 4 + size
        depth += kind == _BOF
        if depth == 1:
            yield kind, stream[at - size : at]
        depth -= kind == _EOF
        if depth <= 0:
            return


def _unicode(data: bytes, length: int) -> str:
    is_wide = bool(data and data[0] & 1)
    return data[1 : 1 + length * (1 + is_wide)].decode("utf-16-le" if is_wide else "latin-1", "replace")


def _old(data: bytes, encoding: str) -> str:
    try:
        return data[1 : 1 + data[0]].decode(encoding, "replace")
    except LookupError:
        return data[1 : 1 + data[0]].decode("latin-1")


def _read_sheet(stream: bytes, formats: dict[int, NumberFormat], markup: Markup, *, is_unicode: bool) -> None:
    def add(row: int, column: int, style: int, number: float) -> None:
        if (form := formats.get(style, GENERAL)) is not GENERAL:
            markup.numbers.append((row, column, number, form))

    blanks: list[Position] = []
    for kind, body in _records(stream):
        if kind in _CELLS:
            row, column, style = unpack_from("<HHH", body)
            if row >= markup.rows or column >= markup.columns:
                markup.reach(row + 1, column + 1)
            if kind == _NUMBER:
                add(row, column, style, unpack_from("<d", body, 6)[0])
            elif kind in (_RK, _MUL_RK):
                for step, at in enumerate(range(4, len(body) - 5, 6)):
                    add(row, column + step, unpack_from("<H", body, at)[0], rk_number(body, at + 2))
            elif kind == _BOOL_ERR and body[7]:
                markup.faults[row, column] = error_value(body[6])
            elif kind == _FORMULA and body[12:14] != _NO_NUMBER:
                add(row, column, style, number := unpack_from("<d", body, 6)[0])
                markup.add_result((row, column), is_zero=number == 0)
            elif kind == _FORMULA and body[6] == _EMPTY_RESULT:
                if not (body.startswith(_SHARED_FORMULA, 22) or _EMPTY_TEXT in body[22:]):
                    blanks.append((row, column))
            elif kind == _FORMULA:
                markup.has_other_results = True
                if body[6] == _ERROR_RESULT:
                    markup.faults[row, column] = error_value(body[8])
        elif kind == _ROW and unpack_from("<H", body, 12)[0] & _ROW_IS_HIDDEN:
            (row,) = unpack_from("<H", body)
            markup.hidden_rows.append(range(row, row + 1))
        elif kind == _MERGE_CELLS:
            (count,) = unpack_from("<H", body)
            markup.merged += (Block(*unpack_from("<4H", body, 2 + 8 * at)) for at in range(count))
        elif kind == _UNCALCED:
            markup.is_calculated = False
        elif kind == _DIMENSIONS and is_unicode and len(body) >= 12:
            top, bottom, right = unpack_from("<II2xH", body)
            if (bottom - top) * right > MAX_CELLS or top > bottom > 0:
                raise ValueError("The reader of values would set aside memory for all of these cells.")
    # A program that cannot calculate saves empty text as the result, even of a formula that has no "".
    if not (markup.has_other_results or markup.zero_results):
        markup.faults |= dict.fromkeys(blanks, NO_RESULT)
