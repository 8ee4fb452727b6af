"""Lengths of time: 4:30, 4h30, 90 min, 1 day 2 h, PT4H30M, and a spreadsheet's time cells."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from ovenplan.files.cells.numerals import MarkFor, number_in
from ovenplan.files.contents.grid import Cell
from ovenplan.model import InputError
from ovenplan.model.clock import SECONDS_PER_UNIT
from ovenplan.model.numbers import Number, tidy

SECONDS: dict[str, Number] = {"ms": Fraction(1, 1000), **SECONDS_PER_UNIT, "weeks": 7 * 86400}
UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days"}
_SPELLINGS = {
    "ms": "ms milliseconds",
    "s": "s sec secs second seconds sek sekunden",
    "min": "m mn min mins minute minutes minuten minutos",
    "h": "h hr hrs hour hours std stunde stunden heure heures horas",
    "d": "d day days tag tage jour jours",
    "weeks": "wk wks week weeks",
}
UNIT_SPELLED = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}

_CLOCK = re.compile(
    r"(?:(\d+) ?d(?:ays?)?,? *)?(\d+):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?(?: ?(?:h|hrs?|hours))?"
)
_PART = re.compile(r"([\d.,]*\d) *([a-z]*)\.?(?:,? +(?:and +)?)?")
_ISO = re.compile(r"p(\d+d)?(?:t((?:[\d.,]+[hms]){1,3}))?")
_NEXT_SMALLER = {"h": "min", "min": "s"}
_SPREADSHEET_DAY_0 = datetime(1899, 12, 31)
_SPREADSHEET_LEAP_DAY = datetime(1900, 3, 1)  # Spreadsheets count a 29 February 1900, which never was.


@dataclass(frozen=True, slots=True)
class Length:
    """A length of time that came with its unit."""

    seconds: Number


def clock_unit(word: object) -> str:
    """The unit of a problem's times, from any of its spellings."""
    unit = UNIT_SPELLED.get(str(word).strip().lower())
    if unit is None or unit not in SECONDS_PER_UNIT:
        raise InputError(f"The time unit {word!r} is not one of {', '.join(SECONDS_PER_UNIT)}.")
    return unit


def length_in(cell: Cell, mark_for: MarkFor) -> Length | None:
    """The length of time that a cell holds, or None if it holds something else."""
    if isinstance(cell, str):
        text = " ".join(cell.lower().split())
        seconds = _parse(text.removeprefix("-"), mark_for)
        return None if seconds is None else Length(tidy(-seconds if text.startswith("-") else seconds))
    if isinstance(cell, time):
        cell = datetime.combine(_SPREADSHEET_DAY_0, cell, None)
    if isinstance(cell, date) and cell.year in (1899, 1900):  # 36:00 in a cell that is formatted as h:mm.
        moment = cell.replace(tzinfo=None) if isinstance(cell, datetime) else datetime.combine(cell, time())
        cell = moment - _SPREADSHEET_DAY_0
        if not _SPREADSHEET_DAY_0 <= moment < _SPREADSHEET_LEAP_DAY:
            cell += timedelta(days=1)
    if isinstance(cell, timedelta):
        return Length(tidy(Fraction(cell // timedelta(microseconds=1), 1_000_000)))
    return None


def _parse(text: str, mark_for: MarkFor) -> Number | None:
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds, decimals = (int(part or 0) for part in clock.groups())
        whole = ((days * 24 + hours) * 60 + minutes) * 60 + seconds
        return whole + Fraction(decimals, 10 ** len(clock[5])) if decimals else whole
    if iso := _ISO.fullmatch(text):
        text = (iso[1] or "") + (iso[2] or "")
    total: Number = 0
    position, previous = 0, None
    while position < len(text):
        if not (part := _PART.match(text, position)):
            return None
        unit = UNIT_SPELLED.get(part[2])
        if not part[2] and re.fullmatch(r"[0-5]\d", part[1]):  # The 30 of 4h30.
            unit = _NEXT_SMALLER.get(previous or "")
        if unit is None or (previous and SECONDS[unit] >= SECONDS[previous]):
            return None
        if (number := number_in(part[1], mark_for)) is None:
            return None
        total, position, previous = total + number * SECONDS[unit], part.end(), unit
    return total if previous else None
