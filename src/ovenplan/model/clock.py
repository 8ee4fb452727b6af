"""What the numbers on the time axis mean."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from fractions import Fraction

from ovenplan.model.errors import InputError
from ovenplan.model.numbers import Number, show, tidy

SECONDS_PER_UNIT = {"s": 1, "min": 60, "h": 3600, "d": 86400}
_MICROSECOND = timedelta(microseconds=1)


@dataclass(frozen=True, slots=True)
class Clock:
    """The unit of all times in a problem ("s", "min", "h" or "d"), and the date of time 0 if it has dates.

    Times count elapsed time, so with a time zone on `origin` they stay true across a clock change.
    """

    unit: str | None = None
    origin: datetime | None = None

    def __post_init__(self) -> None:
        if self.unit is not None and str(self.unit) not in SECONDS_PER_UNIT:
            raise InputError(f"The time unit {self.unit!r} is not one of {', '.join(SECONDS_PER_UNIT)}.")
        if self.origin is not None and not isinstance(self.origin, datetime):
            raise InputError(f"The clock's origin {self.origin!r} is not a datetime.")
        if self.origin is not None and self.unit is None:
            raise InputError('A clock with dates needs a unit, such as "h".')

    def _anchor(self) -> tuple[datetime, int]:
        if self.origin is None or self.unit is None:
            raise InputError("This problem has no dates: its times are plain numbers.")
        origin = self.origin.astimezone(UTC) if self.origin.tzinfo else self.origin
        return origin, SECONDS_PER_UNIT[self.unit] * 1_000_000

    def to_datetime(self, time: Number) -> datetime:
        """The date of a time, to the microsecond, in the origin's time zone."""
        origin, microseconds = self._anchor()
        zone = self.origin.tzinfo if self.origin else None
        try:
            moment = origin + round(time * microseconds) * _MICROSECOND
            return moment.astimezone(zone) if zone else moment
        except OverflowError:
            raise InputError(f"{show(time)} {self.unit} from the start is outside the calendar.") from None

    def from_datetime(self, moment: datetime) -> Number:
        """The time of a date. A date without a time zone is read in the origin's."""
        origin, microseconds = self._anchor()
        if self.origin and self.origin.tzinfo:
            moment = (moment if moment.tzinfo else moment.replace(tzinfo=self.origin.tzinfo)).astimezone(UTC)
        elif moment.tzinfo:
            raise InputError(f"{moment.isoformat()} has a time zone, but the plan's start has none.")
        return tidy(Fraction((moment - origin) // _MICROSECOND, microseconds))

    def show(self, time: Number) -> str:
        """A point in time for a message: a date if there are dates, otherwise the number."""
        if self.origin is None:
            return show(time, 3)
        moment = self.to_datetime(time)
        comes_twice = moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()
        return moment.strftime("%Y-%m-%d %H:%M" + ":%S" * bool(moment.second) + " %Z" * comes_twice)

    def show_length(self, length: Number) -> str:
        """A length of time for a message, with the unit if there is one."""
        return f"{show(length, 3)} {self.unit}" if self.unit else show(length, 3)
