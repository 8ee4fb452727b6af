"""Number cells that remember their format. To code that does not ask, each is a float, date or time."""

from __future__ import annotations

from datetime import date, datetime, time, timedelta
from typing import Any, SupportsIndex

from ovenplan.files.contents.number_formats import GENERAL, NumberFormat

_MILLISECONDS_A_DAY = 86_400_000
_LONGEST_LENGTH = 367  # In days. A later serial number is a date, whatever its format shows of it.
_LAST_SERIAL = 2_957_003  # The end of the calendar, counted from 1904.


class Formatted:
    """Unequal to the same value in another format, since equal cells of a column are read only once."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        if type(other) is str:  # Most often, the question is whether the cell is empty.
            return False
        return super().__eq__(other) is True and format_of(self).parts == format_of(other).parts

    def __ne__(self, other: object) -> bool:
        return type(other) is str or not self == other

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        return *super().__reduce_ex__(2)[:2], (None, {"number_format": format_of(self)})


class _Number(Formatted, float):
    __slots__ = ("number_format",)
    __hash__ = float.__hash__


class _Day(Formatted, date):
    __slots__ = ("number_format",)
    __hash__ = date.__hash__


class _Moment(Formatted, datetime):
    __slots__ = ("number_format",)
    __hash__ = datetime.__hash__


class _Time(Formatted, time):
    __slots__ = ("number_format",)
    __hash__ = time.__hash__


class _Length(Formatted, timedelta):
    __slots__ = ("number_format",)
    __hash__ = timedelta.__hash__


def format_of(cell: object) -> NumberFormat:
    """The number format of a workbook's cell, and GENERAL for any other."""
    return getattr(cell, "number_format", GENERAL)


def formatted(day_0: datetime, number: float, form: NumberFormat) -> float | date | time | timedelta:
    """What a number is under its format. A date is a whole day only if it has no time and shows none."""
    cell: Any
    if not (form.shows_day or form.shows_time):
        cell = _Number(number)
    elif not abs(number) < _LAST_SERIAL:
        return number
    else:
        days, milliseconds = divmod(round(number * _MILLISECONDS_A_DAY), _MILLISECONDS_A_DAY)
        since = timedelta(days, 0, milliseconds * 1000)
        if number >= _LONGEST_LENGTH and not form.is_elapsed:
            at = day_0 + since
            if milliseconds or form.shows_time:
                cell = _Moment.combine(at, at.time())
            else:
                cell = _Day(at.year, at.month, at.day)
        elif days or form.is_elapsed:
            cell = _Length(days, 0, milliseconds * 1000)
        else:
            at = day_0 + since
            cell = _Time(at.hour, at.minute, at.second, at.microsecond)
    cell.number_format = form
    return cell  # type: ignore[no-any-return]
