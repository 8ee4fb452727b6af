"""Long order numbers, which a spreadsheet rounds when it opens and saves a CSV file: 2.00001E+11."""

from __future__ import annotations

import re
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal

_SCIENTIFIC = re.compile(r"[1-9](?:[.,][0-9]{1,14})?E\+0?[1-9][0-9]")
_CUT_OFF = re.compile(r"[1-9][0-9]{14}0{1,85}")  # A spreadsheet keeps 15 digits.
_NUMBER = re.compile(r"[0-9]{1,100}(?:[.,][0-9]{1,100})?(?:[eE][-+]?[0-9]{1,3})?")
_MOST_DIGITS = 15


def is_scientific(text: str) -> bool:
    return "E+" in text and bool(_SCIENTIFIC.fullmatch(text))


def may_be_rounded(text: str) -> bool:
    return is_scientific(text) or bool(_CUT_OFF.fullmatch(text))


def value_of(text: str) -> Decimal | None:
    """The number that a spreadsheet takes a name for."""
    return Decimal(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def roundings(name: str, digits: int) -> set[Decimal]:
    """What a spreadsheet may make of a name when it keeps so many digits."""
    if (value := value_of(name)) is None:
        return set()
    modes = (ROUND_HALF_UP, ROUND_DOWN) if digits == _MOST_DIGITS else (ROUND_HALF_UP,)
    return {Context(digits, mode).plus(value) for mode in modes}


def digits_kept(text: str) -> range:
    """How many digits a rounded number may have kept: zeros at its end are dropped."""
    if _CUT_OFF.fullmatch(text):
        return range(_MOST_DIGITS, _MOST_DIGITS + 1)
    shown = sum(map(str.isdigit, text.partition("E")[0])) if is_scientific(text) else len(text.strip("0"))
    return range(max(1, min(shown, _MOST_DIGITS)), _MOST_DIGITS + 1)
