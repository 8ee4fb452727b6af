"""Time cells before the axis is known, and the plan's start."""

from __future__ import annotations

import re
from datetime import date, datetime, time, timedelta, tzinfo
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from ovenplan.files.cells.dates import Dated, Numbered, date_in
from ovenplan.files.cells.durations import SECONDS, UNIT_SPELLED, Length, length_in
from ovenplan.files.cells.numerals import number_in
from ovenplan.files.contents.formatted import format_of
from ovenplan.files.contents.grid import Cell, Unreadable, text_of, typed_text
from ovenplan.files.contents.number_formats import NumberFormat
from ovenplan.files.errors import quoted
from ovenplan.files.tables.schema import TABLES
from ovenplan.files.tables.table import Sheet
from ovenplan.model import InputError
from ovenplan.model.numbers import Number, exact, tidy

Token: TypeAlias = Number | Length | Dated
"""A time cell before the axis is known. A plain number is bare: it came without a unit."""

_SERIALS = range(36_526, 73_051)  # How a spreadsheet numbers the days of this century.
_SERIAL_0 = datetime(1899, 12, 30)
_MINUTES_AND_SECONDS = ("mmss", "mss", "minsec", "minutesseconds")
_SPELL_IT_OUT = "Write it as 4h30 or 4min30."
YEARS = range(1901, 9000)


class TimeColumn:
    """A column of lengths or moments, and the token of each of its readable cells."""

    def __init__(self, sheet: Sheet, meaning: str) -> None:
        self.sheet, self.meaning, self.header = sheet, meaning, sheet.headers[meaning]
        self.is_length = TABLES[sheet.role][meaning].kind == "length"
        self.tokens: dict[Cell, Token] = {}
        sheet.values(meaning, self._lex)
        self.kinds = set(map(type, self.tokens.values()))
        self.units_shown = {unit for form in set(map(format_of, self.tokens)) if (unit := unit_shown(form))}

    @property
    def has_dates(self) -> bool:
        return any(issubclass(kind, date | Numbered) for kind in self.kinds)

    def _lex(self, cell: Cell) -> None:
        if isinstance(cell, date) and cell.year > 1900 and not self.is_length:
            self.tokens[cell] = cell
            return
        token: Token | None = number_in(cell, self.sheet.mark_for)
        if token is not None and format_of(cell).is_percent:
            self._warn(
                cell, f"is in percent, and was read as {typed_text(cell)}. Give the cells a number format."
            )
        if token is None and not self.is_length and isinstance(cell, str):
            token = date_in(cell)
        if token is None:
            token = self._length(cell)
        if token is None and self.is_length:
            raise Unreadable("is not a number or a length of time, such as 4.5, 4:30 or 90 min.")
        if token is None:
            raise Unreadable("is not a number or a date with its year, such as 2027-03-04 14:30.")
        self.tokens[cell] = token

    def _length(self, cell: Cell) -> Length | None:
        length = length_in(cell, self.sheet.mark_for)
        if length and isinstance(cell, str) and cell.count(":") == 1:
            if self.header.remark in _MINUTES_AND_SECONDS and not any(map(str.isalpha, cell)):
                self.sheet.details[self.meaning] = "minutes and seconds"
                return Length(tidy(Fraction(length.seconds, 60)))
            if self.header.time_unit in ("min", "s"):
                raise Unreadable("could be hours and minutes, or minutes and seconds. Write 4h30 or 4min30.")
        return self._time_cell(cell, length) if length and isinstance(cell, time | timedelta) else length

    def _time_cell(self, cell: Cell, length: Length) -> Length:
        """A spreadsheet takes a typed 4:30 for hours and minutes, whatever the header or the format says."""
        form, is_long = format_of(cell), length.seconds >= 3600
        if not form.shows_time or length.seconds <= 0 or self._has_seconds:
            return length
        if self.header.remark in _MINUTES_AND_SECONDS:
            # From 24:00 on, Excel gives a typed time the format [h]:mm:ss.
            if _is_hours_and_minutes(form) or (length.seconds >= 86400 and self._has_hours_and_minutes):
                self.sheet.details[self.meaning] = "minutes and seconds"
                return Length(tidy(Fraction(length.seconds, 60)))
            if is_long and form.shows_hours:
                raise Unreadable(f"is in hours, but the header says minutes and seconds. {_SPELL_IT_OUT}")
        elif self.header.time_unit in ("min", "s") and _is_hours_and_minutes(form):
            self._warn(cell, "was read as hours and minutes. For minutes and seconds, head it (mm:ss).")
        if is_long and form.shows_minutes and not (form.shows_hours or form.is_elapsed):
            raise Unreadable(f"is in hours, but its format shows only minutes and seconds. {_SPELL_IT_OUT}")
        return length

    @cached_property
    def _time_cells(self) -> set[time | timedelta]:
        return {cell for cell in self.sheet.cells(self.meaning) if isinstance(cell, time | timedelta)}

    @cached_property
    def _has_seconds(self) -> bool:
        """Whether the column was filled in by someone who knows to type 0:04:30."""
        return any(cell.second if isinstance(cell, time) else cell.seconds % 60 for cell in self._time_cells)

    @cached_property
    def _has_hours_and_minutes(self) -> bool:
        return any(_is_hours_and_minutes(format_of(cell)) for cell in self._time_cells)

    def _warn(self, cell: Cell, words: str) -> None:
        text = f"{self.sheet.place(self.meaning)}: {quoted(text_of(cell))} {words}"
        self.sheet.findings.warn(self.header.text, text)

    def restore_dates(self) -> bool:
        """Take numbers for dates that lost their format (46450 or 20270304), if all of them could be."""
        if self.is_length or self.header.time_unit or self.units_shown or not self.kinds & {int, Fraction}:
            return False
        bare = {cell: token for cell, token in self.tokens.items() if isinstance(token, int | Fraction)}
        days: dict[Cell, Dated | None]
        if all(int(number) in _SERIALS for number in bare.values()):
            moments = {cell: _SERIAL_0 + timedelta(seconds=round(n * 86400)) for cell, n in bare.items()}
            days = {cell: at.date() if isinstance(bare[cell], int) else at for cell, at in moments.items()}
        else:
            try:
                days = {cell: date_in(str(number)) for cell, number in bare.items()}
            except Unreadable:
                return False
        if restored := all(days.values()):
            self.tokens |= {cell: day for cell, day in days.items() if day}
            self.kinds = set(map(type, self.tokens.values()))
        return restored


def unit_shown(form: NumberFormat) -> str | None:
    """The unit of time that a format such as 0 "min" puts after its number."""
    return UNIT_SPELLED.get(form.suffix.lower())


def _is_hours_and_minutes(form: NumberFormat) -> bool:
    return form.shows_hours and not (form.shows_seconds or form.shows_day)


def is_now(start: object) -> bool:
    return isinstance(start, str) and start.strip().lower() == "now"


def start_in(given: object) -> Token | None:
    """The start as the user gave it: a date, "now", a number or a length of time."""
    if given is None or isinstance(given, date):
        return given
    if not isinstance(given, str):
        return exact(given, "The start")
    text = given.strip()
    if is_now(text):
        return datetime.now()
    try:
        token: Token | None = number_in(text, lambda _: ".")
        if token is None and re.fullmatch(r"-?\d{1,50}/[1-9]\d{0,50}", text):
            token = tidy(Fraction(text))
        token = date_in(text) or length_in(text, lambda _: ".") if token is None else token
    except Unreadable as error:
        raise InputError(f"The start {quoted(text)} {error}") from None
    if token is None:
        raise InputError(
            f"The start {quoted(text)} is neither a date, such as 2027-03-04 06:00, nor a number."
        )
    return token


def offset_in(start: Token | None, unit: str | None) -> Number:
    """The start of a problem without dates."""
    if isinstance(start, Length) and unit:
        return tidy(Fraction(start.seconds, SECONDS[unit]))
    if not isinstance(start, int | Fraction | None):
        raise InputError("The start must be a plain number, as the problem's times are.")
    return start or 0


def origin_at(start: date | None, zone: tzinfo | None) -> datetime:
    """The start of a problem with dates, in its zone; None is now, to the minute."""
    if start is None:
        return datetime.now(zone).replace(second=0, microsecond=0)
    if start.year not in YEARS:
        raise InputError(f"The start is not in the years {YEARS[0]} to {YEARS[-1]}.")
    if not isinstance(start, datetime):
        return datetime.combine(start, time(), zone)
    start = datetime.combine(start.date(), start.timetz())  # A pandas Timestamp becomes a plain datetime.
    if zone is None or start.tzinfo:
        return start.astimezone(zone) if zone else start
    try:
        check_local(start, zone)
    except Unreadable as error:
        raise InputError(f"The start {text_of(start)} {error}") from None
    return start.replace(tzinfo=zone)


def check_local(moment: datetime, zone: tzinfo) -> None:
    """Refuse a local time that a clock change skips or repeats."""
    before, after = zone.utcoffset(moment.replace(fold=0)), zone.utcoffset(moment.replace(fold=1))
    if before is not None and after is not None and before != after:
        if before < after:
            raise Unreadable(f"does not exist in {zone}: the clocks go forward then.")
        example = moment.replace(tzinfo=zone).isoformat(" ", "minutes")
        raise Unreadable(f"comes twice in {zone}, as the clocks go back. Add the offset, as in {example}.")
