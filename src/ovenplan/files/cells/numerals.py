"""Numbers as people write them, with either decimal mark and with thousands separators."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from ovenplan.files.cells.floats import fraction_for
from ovenplan.files.contents.grid import Cell, Unreadable
from ovenplan.model import InputError
from ovenplan.model.numbers import MAX_DIGITS, Number, exact, tidy

MarkFor: TypeAlias = Callable[[str], str]
"""Gives the decimal mark for a numeral that can be read two ways, such as 1,234."""

_SIGNS = str.maketrans("−–－．，’\u00a0\u202f\u2009", "---.,'   ")
_TWO_WAYS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SIMPLE = re.compile(r"(\d*)[.,](\d*)")
_SCIENTIFIC = re.compile(r"\d+(?:[.,]\d*)?[eE][-+]?\d{1,9}")
_GROUPED = re.compile(r"([1-9]\d{0,2}([ '.,])(?:\d{2,3}\2)*\d{3})(?:(?!\2)([.,])(\d+))?")
_NUMERAL = re.compile(r"[\d.,]*\d")


def number_in(cell: Cell, mark_for: MarkFor) -> Number | None:
    """The exact number that a cell holds, or None if it holds something else."""
    if isinstance(cell, str):
        return _parse(cell, mark_for)
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 2**53:
            return int(cell)
        return _exact(fraction_for(cell) or f"{cell:.15g}")
    return _exact(cell) if isinstance(cell, int | Decimal | Fraction) else None


def marks_shown(text: str) -> set[str]:
    """The decimal marks that the numerals in a text give away."""
    marks = set()
    for numeral in _NUMERAL.findall(text[:MAX_DIGITS]):
        if _TWO_WAYS.fullmatch(numeral):
            continue
        if _SIMPLE.fullmatch(numeral):
            marks.add("," if "," in numeral else ".")
        elif grouped := _GROUPED.fullmatch(numeral):
            marks.add("." if grouped[2] == "," else ",")
    return marks


def _parse(text: str, mark_for: MarkFor) -> Number | None:
    if len(text) > MAX_DIGITS:
        raise Unreadable(f"is longer than the limit of {MAX_DIGITS} digits.")
    if text.isdecimal():
        return int(text)
    if ":" in text:
        return None
    signed = text if text.isascii() else text.translate(_SIGNS)
    digits = signed[1:].lstrip() if signed.startswith(("-", "+")) else signed
    number = _unsigned(digits, mark_for)
    return -number if number and signed.startswith("-") else number


def _unsigned(text: str, mark_for: MarkFor) -> Number | None:
    if text.isdecimal():
        return int(text)
    if len(text) > 1 and (simple := _SIMPLE.fullmatch(text)):
        is_grouped = _TWO_WAYS.fullmatch(text) and mark_for(text) not in text
        return _decimal(simple[1] + simple[2], "") if is_grouped else _decimal(simple[1], simple[2])
    if grouped := _GROUPED.fullmatch(text):
        return _decimal(grouped[1].replace(grouped[2], ""), grouped[4] or "")
    return _exact(text.replace(",", ".")) if _SCIENTIFIC.fullmatch(text) else None


def _decimal(whole: str, decimals: str) -> Number:
    return tidy(Fraction(int(whole + decimals), 10 ** len(decimals)))


def _exact(value: object) -> Number:
    try:
        return exact(value, "")
    except InputError:
        raise Unreadable(f"is not a finite number of at most {MAX_DIGITS} digits.") from None
