"""How the binary workbooks, xls and xlsb, both store short numbers and error values."""

from __future__ import annotations

import struct

from ovenplan.files.grids.markup import ANY_ERROR

_ERRORS = {0x00: "#NULL!", 0x07: "#DIV/0!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A"}
_HUNDREDTHS, _WHOLE = 1, 2


def error_value(code: int) -> str:
    return _ERRORS.get(code, ANY_ERROR)


def rk_number(data: bytes, at: int) -> float:
    """A number in four bytes: two flags, and a whole number or the upper 30 bits of a float."""
    (bits,) = struct.unpack_from("<i", data, at)
    number: float = bits >> 2 if bits & _WHOLE else struct.unpack("<d", struct.pack("<4xi", bits & ~3))[0]
    return number / 100 if bits & _HUNDREDTHS else float(number)
