"""One time axis for all tables: its start, unit and zone, and every time cell as a number on it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from fractions import Fraction
from itertools import chain

from ovenplan.files.cells.dates import Dated, Numbered, time_of_day, zone_named
from ovenplan.files.cells.durations import SECONDS, UNIT_NAMES, Length, length_in
from ovenplan.files.cells.numerals import MarkFor, number_in
from ovenplan.files.contents.formatted import format_of
from ovenplan.files.contents.grid import Cell, Unreadable, Unsettled, text_of
from ovenplan.files.errors import Choice, Findings, Place, quoted
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.schema import TABLES
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.time_columns import (
    YEARS,
    TimeColumn,
    Token,
    check_local,
    is_now,
    offset_in,
    origin_at,
    start_in,
    unit_shown,
)
from ovenplan.model import Clock, InputError
from ovenplan.model.numbers import Number, tidy


class Timeline:
    """Settles the axis from the options and all time cells together, or takes a given `clock`."""

    def __init__(
        self, sheets: Sequence[Sheet], options: ReadOptions, findings: Findings, clock: Clock | None = None
    ) -> None:
        self._options, self._findings = options, findings
        self._columns = {
            (id(sheet), meaning): TimeColumn(sheet, meaning)
            for sheet in sheets
            for meaning in sheet.headers
            if TABLES[sheet.role][meaning].kind in ("length", "moment") and "days" not in sheet.headers
        }
        columns = self._columns.values()
        # A short time that is added in minutes must not change the unit of the values.
        leading = sorted(columns, key=lambda column: column.meaning in ("handling", "min_wait", "max_wait"))
        self._header_units = list(dict.fromkeys(c.header.time_unit for c in leading if c.header.time_unit))
        self._has_units = bool(self._header_units) or any(Length in column.kinds for column in columns)
        self._has_units |= len({unit for column in columns for unit in column.units_shown}) > 1
        self._is_weekly = any(len(s) and ("days" in s.headers or s.role == "holidays") for s in sheets)
        start = None if clock else start_in(options.start)
        self._is_dated = (
            bool(clock.origin) if clock else self._is_weekly or isinstance(start, date | Numbered)
        )
        self._is_dated |= not clock and any(column.has_dates for column in columns)
        self._restore_dates()
        self._has_dates = any(column.has_dates for column in columns)
        self._dayfirst = self._order()
        self.start: Number = 0
        self.clock = clock or self._clock(start, sheets[0].place())

    def lengths(self, sheet: Sheet, meaning: str) -> list[Number | None]:
        """A column of lengths of time, in the clock's unit."""

        def convert(column: TimeColumn, cell: Cell, token: Token) -> Number:
            assert not isinstance(token, Dated)
            if (token.seconds if isinstance(token, Length) else token) < 0:
                raise Unreadable("is negative.")
            return self._in_unit(column, cell, token)

        return self._convert(sheet, meaning, convert, required=False)

    def length_of(self, cell: Cell, mark_for: MarkFor, unit: str | None) -> Number:
        """A length of time outside such a column. A bare number is in `unit`, or else in the clock's."""
        unit, target = unit_shown(format_of(cell)) or unit, self.clock.unit
        if (number := number_in(cell, mark_for)) is not None:
            return tidy(Fraction(number * SECONDS[unit], SECONDS[target])) if unit and target else number
        if (length := length_in(cell, mark_for)) is None:
            raise Unreadable("is not a number or a length of time, such as 4.5, 4:30 or 90 min.")
        return self._in_clock_unit(length)

    def moments(
        self, sheet: Sheet, meaning: str, *, closing: bool = False, required: bool = False
    ) -> list[Number | None]:
        """A column of points in time. A whole day means its start or, for a `closing` column, its end."""
        column = self._columns.get((id(sheet), meaning))
        only_days = bool(closing and column and self._has_only_days(column))
        clock_times = sheet.values("due_time", time_of_day) if meaning == "due" else []

        def convert(column: TimeColumn, cell: Cell, token: Token) -> Number:
            if not isinstance(token, Dated):
                return self._offset(column, cell, token)
            moment = self._settled(token, column, cell)
            if only_days and isinstance(cell, datetime):
                moment = cell.date()
            if closing and not isinstance(moment, datetime):
                sheet.details[meaning] = "a date without a time means the end of that day"
            elif closing and sheet.role == "jobs" and _is_midnight(moment):
                sheet.details.setdefault(meaning, "00:00 is the beginning of that day, not its end")
            return self._on_axis(moment, closing)

        times = self._convert(sheet, meaning, convert, required=required)
        if column and only_days and not any(clock_times):
            _warn_of_midnight(column)
        for position, since_midnight in enumerate(clock_times):
            if since_midnight is not None and column and times[position] is not None:
                times[position] = self._at_time_of_day(column, position, since_midnight)
        return times

    def _has_only_days(self, column: TimeColumn) -> bool:
        """Whether a column keeps plain dates in a date-and-time type, and so has midnight throughout."""
        start = self._columns.get((id(column.sheet), "start"))
        if not all(map(_is_midnight, chain(column.tokens.values(), start.tokens.values() if start else ()))):
            return False
        # Beside a cell that shows a date alone, 00:00 is shown on purpose.
        return len({format_of(cell).shows_time for cell in column.tokens if isinstance(cell, date)}) == 1

    def _at_time_of_day(self, column: TimeColumn, position: int, since_midnight: timedelta) -> Number | None:
        sheet = column.sheet
        cell = sheet.cells(column.meaning)[position]
        if not isinstance(token := column.tokens[cell], date | Numbered):
            sheet.bad("due_time", position, "is a time of day, but the due date is not a date.")
            return None
        day = self._settled(token, column, cell)
        try:
            return self._on_axis(datetime.combine(day, time()) + since_midnight, closing=False)
        except Unreadable as error:
            sheet.bad("due_time", position, f"on {day:%Y-%m-%d} {error}")
            return None

    def _convert(
        self,
        sheet: Sheet,
        meaning: str,
        convert: Callable[[TimeColumn, Cell, Token], Number],
        *,
        required: bool,
    ) -> list[Number | None]:
        column = self._columns.get((id(sheet), meaning))

        def parse(cell: Cell) -> Number:
            if column is None or cell not in column.tokens:
                raise Unsettled  # It is reported already.
            return convert(column, cell, column.tokens[cell])

        return sheet.values(meaning, parse, required=required)

    def _in_unit(self, column: TimeColumn, cell: Cell, token: Number | Length) -> Number:
        target = self.clock.unit
        if isinstance(token, Length):
            return self._in_clock_unit(token)
        unit = unit_shown(format_of(cell)) or column.header.time_unit or self._options.unit
        if unit is None and target and token:
            if self._has_dates or len(self._header_units) != 1 or column.header.remark:
                self._ask_unit(column, cell)
            unit = self._header_units[0]
        if unit is None or target is None:
            return token
        column.sheet.details.setdefault(column.meaning, UNIT_NAMES.get(unit, unit))
        return token if unit == target else tidy(Fraction(token * SECONDS[unit], SECONDS[target]))

    def _in_clock_unit(self, length: Length) -> Number:
        if self.clock.unit is None:
            raise Unreadable("has a unit, but the job list's times have none.")
        return tidy(Fraction(length.seconds, SECONDS[self.clock.unit]))

    def _ask_unit(self, column: TimeColumn, cell: Cell) -> None:
        if "unit" not in self._findings.questions:
            beside = "there are dates" if self._is_dated else "other times have one"
            words = f"{text_of(cell)} has no unit, but {beside}. Is it in hours, minutes, seconds or days?"
            choices = [Choice(UNIT_NAMES[unit].title(), "unit", unit) for unit in ("h", "min", "s", "d")]
            self._findings.ask(column.sheet.first_place(column.meaning, cell), words, "unit", choices)
        raise Unsettled

    def _offset(self, column: TimeColumn, cell: Cell, token: Number | Length) -> Number:
        is_clock_time = isinstance(cell, time) or (isinstance(cell, str) and ":" in cell)
        if is_clock_time and not self._is_dated:
            column.sheet.details.setdefault(column.meaning, "no dates, so counted from time 0")
        if self._is_dated:
            if is_clock_time and not column.has_dates and "days" in TABLES[column.sheet.role]:
                raise Unreadable("is not a date. For weekly hours, add a column Days, with such as Mon-Fri.")
            if column.has_dates or is_clock_time or column.sheet.role in ("holidays", "plan", "batches"):
                raise Unreadable("is not a date, but other times are. Write it as 2027-03-04 14:30.")
            unit = UNIT_NAMES.get(column.header.time_unit or "", column.header.time_unit)
            column.sheet.details[column.meaning] = f"{unit or 'counted'} from the start"
        if column.header.remark in ("week", "wk"):
            raise Unreadable('could be a week of the calendar. Give a date, or put "(weeks)" in the header.')
        return self._in_unit(column, cell, token)

    def _settled(self, token: Dated, column: TimeColumn, cell: Cell) -> date:
        if not isinstance(token, Numbered):
            return token
        if self._dayfirst is None:
            if "dayfirst" not in self._findings.questions and token.dayfirst and token.monthfirst:
                self._ask_order(token, text_of(cell), column.sheet.first_place(column.meaning, cell))
            if "dayfirst" in self._findings.questions:
                raise Unsettled
            raise Unreadable("is among dates of which some have the day first, and some the month.")
        if (day := token.dayfirst if self._dayfirst else token.monthfirst) is None:
            raise Unreadable(f"is not a date with the {'day' if self._dayfirst else 'month'} first.")
        return day

    def _ask_order(self, token: Numbered, text: str, place: Place) -> None:
        first, second = (f"{day.day} {day:%B}" for day in (token.dayfirst, token.monthfirst) if day)
        choices = [
            Choice(f"Day first: {first}", "dayfirst", True),
            Choice(f"Month first: {second}", "dayfirst", False),
        ]
        self._findings.ask(
            place, f"{' '.join(text.split())} could be {first} or {second}.", "dayfirst", choices
        )

    def _on_axis(self, moment: date, closing: bool) -> Number:
        if moment.year not in YEARS:
            raise Unreadable(f"is not in the years {YEARS[0]} to {YEARS[-1]}. Leave the cell empty for none.")
        if self.clock.origin is None:
            raise Unreadable("is a date, but the job list has none.")
        zone = self.clock.origin.tzinfo
        if not isinstance(moment, datetime):
            moment = datetime.combine(moment, time()) + timedelta(days=closing)
        elif moment.tzinfo and not zone:
            raise Unreadable("has a time zone, but the job list's dates have none. Set the timezone.")
        elif zone and not moment.tzinfo:
            check_local(moment, zone)
        return self.clock.from_datetime(moment)

    def _tokens(self) -> Iterator[Token]:
        return (
            token for column in self._columns.values() if column.has_dates for token in column.tokens.values()
        )

    def _restore_dates(self) -> None:
        is_coarse = (self._options.unit or next(iter(self._header_units), "h")) in ("h", "d")
        expected = is_coarse and (self._is_dated or self._has_units)
        for column in self._columns.values():
            is_plan = column.sheet.role in ("plan", "batches")
            named_so = column.has_dates or "date" in column.header.text.lower()
            if (self._is_dated if is_plan else expected or named_so) and column.restore_dates():
                self._findings.note(f"{column.sheet.place(column.meaning)}: the numbers were read as dates.")
                self._is_dated = True

    def _order(self) -> bool | None:
        if self._options.dayfirst is not None:
            return self._options.dayfirst
        numbered = (token for token in self._tokens() if isinstance(token, Numbered))
        shown = {token.monthfirst is None for token in numbered if not (token.dayfirst and token.monthfirst)}
        if len(shown) != 1:
            return None
        dayfirst = shown.pop()
        self._findings.note(
            f"Dates have the {'day' if dayfirst else 'month'} first: some can only be read so."
        )
        return dayfirst

    def _clock(self, start: Token | None, place: Place) -> Clock:
        options = self._options
        unit = options.unit or next((unit for unit in self._header_units if unit in UNIT_NAMES), None)
        zone: tzinfo | None = zone_named(options.timezone) if options.timezone else None
        if not self._is_dated:
            unit = unit or ("h" if self._has_units or isinstance(start, Length) else None)
            self.start = offset_in(start, unit)
            return Clock(unit)
        if isinstance(start, Numbered):
            readings = [day for day in (start.dayfirst, start.monthfirst) if day]
            if len(readings) == 2 and self._dayfirst is None:
                self._ask_order(start, str(options.start), Place("The start"))
            start = readings[-1 if self._dayfirst is False else 0]
        if start is not None and not isinstance(start, date):
            raise InputError(f"The start {quoted(str(options.start))} is not a date, but the list has dates.")
        start = None if is_now(options.start) else start
        origin = origin_at(start, zone or self._zone_shown(start, place))
        self._findings.starts_now = start is None
        where = f" ({origin.tzinfo})" if origin.tzinfo else ""
        clock = Clock(unit or "h", origin)
        self._findings.note(f"The plan starts {'now, ' if start is None else ''}at {clock.show(0)}{where}.")
        return clock

    def _zone_shown(self, start: date | None, place: Place) -> tzinfo | None:
        if isinstance(start, datetime) and start.tzinfo:
            return start.tzinfo
        zones = list(dict.fromkeys(getattr(token, "tzinfo", None) for token in self._tokens()))
        known = [zone for zone in zones if zone]
        has_local = None in zones or self._is_weekly or (start is not None and len(known) > 1)
        if known and has_local:
            words = (
                "Some times have a time zone and others have none. Name the plant's, such as Europe/Berlin."
            )
            self._findings.ask(place, words, "timezone")
        return known[0] if known else None


def _is_midnight(token: Token) -> bool:
    """Whether a token has no time of day but 00:00."""
    moment = token.dayfirst or token.monthfirst if isinstance(token, Numbered) else token
    return not isinstance(moment, datetime) or moment.time() == time.min


def _warn_of_midnight(column: TimeColumn) -> None:
    """Programs export plain due dates with 00:00:00. Any other midnight on show may be meant."""
    for cell in column.tokens:
        form = format_of(cell)
        is_exported = form.shows_seconds and column.meaning in ("due", "date", "until")
        if isinstance(cell, datetime) and form.shows_time and not is_exported:
            column.sheet.findings.warn(
                column.header.text,
                f"{column.sheet.place(column.meaning)}: every time is 00:00, so {quoted(text_of(cell))} was "
                "read as the end of that day. If that is right, show dates only; if not, give 00:01.",
            )
            return
