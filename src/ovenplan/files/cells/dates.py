"""Dates, times of day and weekdays in their usual spellings. Day and month are never guessed here."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import TypeAlias
from zoneinfo import ZoneInfo

from ovenplan.files.contents.grid import Cell, Unreadable, text_of, typed_text
from ovenplan.files.errors import quoted
from ovenplan.model import InputError

_MONTHS = (
    "january januar janvier enero gennaio januari",
    "february februar février febrero febbraio februari",
    "march märz mrz mars marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august août agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember décembre diciembre dicembre",
)
_WEEKDAYS = (
    "monday montag",
    "tuesday dienstag",
    "wednesday mittwoch",
    "thursday donnerstag",
    "friday freitag",
    "saturday samstag",
    "sunday sonntag",
)
_DAY_GROUPS = {"daily": "mon-sun", "every day": "mon-sun", "all": "mon-sun", "weekdays": "mon-fri"}
_DAY_GROUPS |= {"weekend": "sat-sun", "weekends": "sat-sun"}


def _abbreviations(names: tuple[str, ...], shortest: int) -> dict[str, int]:
    found: dict[str, set[int]] = {}
    for index, words in enumerate(names):
        for word in words.split():
            for length in range(shortest, len(word) + 1):
                found.setdefault(word[:length], set()).add(index)
    return {word: indices.pop() for word, indices in found.items() if len(indices) == 1}


_MONTH_INDEX = _abbreviations(_MONTHS, 3)
_WEEKDAY_INDEX = _abbreviations(_WEEKDAYS, 2)

_WORD = r"[^\W\d_]+"
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[-+]\d\d:\d\d)?")
_USUAL_NUMBERED = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}) (\d\d?):(\d\d)")  # A short cut for speed.
_DAYS = tuple(
    re.compile(pattern + r"(?:\.?(?:t|,? (?:at |- )?)(?P<time>.+)|\.)?")
    for pattern in (
        r"(?P<year>\d{4})[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?)日?",
        r"(?P<first>\d\d?)[-/.] ?(?P<second>\d\d?)[-/.] ?(?P<year>\d{4}|\d\d)",
        rf"(?P<day>\d\d?)(?:st|nd|rd|th)?[-/. ]*(?:of )?(?P<month>{_WORD})[-/., ]*(?P<year>\d{{4}}|\d\d)",
        rf"(?P<month>{_WORD})[-/. ]*(?P<day>\d\d?)(?:st|nd|rd|th)?[-/, ]+(?P<year>\d{{4}}|\d\d)",
        rf"(?P<year>\d{{4}})[-/ ](?P<month>{_WORD})[-/ ](?P<day>\d\d?)",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    )
)
_WEEKDAY_FIRST = re.compile(rf"({_WORD})\.?,? (.+)")
_TIME = re.compile(
    r"(?P<hour>\d\d?)(?:[:.h]?(?P<minute>[0-5]\d)(?:[:.]?(?P<second>[0-5]\d)(?:[.,](?P<decimals>\d+))?)?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|h|uhr)?"
    r" ?(?P<utc>z|utc|gmt)?(?:(?P<sign>[-+])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?)?"
)
_DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class Numbered:
    """A date such as 03/04/2027, in each of its two readings; None where a reading is impossible."""

    dayfirst: date | None
    monthfirst: date | None


Dated: TypeAlias = date | Numbered
"""A `date` that is no `datetime` is a whole day."""


def date_in(cell: Cell) -> Dated | None:
    """The date that a cell holds, or None if it holds something else."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, date) else None
    if _ISO.fullmatch(cell):
        try:
            return datetime.fromisoformat(cell)
        except ValueError:
            pass  # Such as 24:00.
    if usual := _USUAL_NUMBERED.fullmatch(cell):
        first, second, year, hour, minute = map(int, usual.groups())
        if first != second:
            found = Numbered(_at(year, second, first, hour, minute), _at(year, first, second, hour, minute))
            if found.dayfirst or found.monthfirst:
                return found
    text = " ".join(cell.lower().split())
    if (weekday := _WEEKDAY_FIRST.fullmatch(text)) and weekday[1] in _WEEKDAY_INDEX:
        text = weekday[2]
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _DAYS)), None)
    return _from_parts(match.groupdict()) if match else None


def _at(year: int, month: int, day: int, hour: int, minute: int) -> datetime | None:
    try:
        return datetime(year, month, day, hour, minute) if month <= 12 else None
    except ValueError:
        return None


def _from_parts(parts: dict[str, str]) -> Dated | None:
    year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
    clock = _time(parts["time"]) if parts["time"] else None
    if parts["time"] and clock is None:
        raise Unreadable("has a time of day that cannot be read. Write it as 14:30 or 14:30+01:00.")

    def reading(month: int, day: int) -> date | None:
        try:
            return datetime(year, month, day, tzinfo=clock[1]) + clock[0] if clock else date(year, month, day)
        except (ValueError, OverflowError):
            return None

    found: Dated | None
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
        dayfirst, monthfirst = reading(second, first), reading(first, second)
        found = dayfirst if dayfirst == monthfirst else Numbered(dayfirst, monthfirst)
    elif parts["month"].isdecimal():
        found = reading(int(parts["month"]), int(parts["day"]))
    elif parts["month"] in _MONTH_INDEX:
        found = reading(_MONTH_INDEX[parts["month"]] + 1, int(parts["day"]))
    else:
        return None
    if found is None:
        raise Unreadable("is not a day of the calendar.")
    return found


def _time(text: str) -> tuple[timedelta, tzinfo | None] | None:
    if not (match := _TIME.fullmatch(text)):
        return None
    hour, minute, second = (int(match[part] or 0) for part in ("hour", "minute", "second"))
    if match["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    microseconds = int((match["decimals"] or "")[:6].ljust(6, "0"))
    since_midnight = timedelta(0, (hour * 60 + minute) * 60 + second, microseconds)
    zone = UTC if match["utc"] else None
    if match["sign"]:
        offset = timedelta(hours=int(match["hours"]), minutes=int(match["minutes"] or 0))
        zone = timezone(-offset if match["sign"] == "-" else offset)
    return (since_midnight, zone) if since_midnight <= _DAY else None


def time_of_day(cell: Cell) -> timedelta:
    """The time since midnight, up to 24:00."""
    if isinstance(cell, date) and cell.year <= 1900 and typed_text(cell)[10:] in ("", " 00:00"):
        return _DAY  # A spreadsheet keeps 24:00 as its day 1.
    text = typed_text(cell).lower()
    is_decimal = not isinstance(cell, time | timedelta) and re.fullmatch(r"0\.\d+|\d+\.\d", text)
    found = None if is_decimal else _time(text)
    if found is None or found[1] is not None:
        raise Unreadable("is not a time of day. Write it as 06:00.")
    return found[0]


def weekdays_in(cell: Cell) -> frozenset[int]:
    """The days in text such as "Mon-Fri" or "Sat, Sun"; Monday is 0."""
    text = " ".join(text_of(cell).lower().replace(".", "").split())
    text = re.sub(r" ?[-–—] ?| to ", "-", _DAY_GROUPS.get(text, text))
    days: set[int] = set()
    for part in re.split(r" and |[,;/&+ ]+", text):
        ends = [_WEEKDAY_INDEX.get(word, -1) for word in part.split("-")]
        if -1 in ends or len(ends) > 2:
            raise Unreadable("is not a list of weekdays. Write it as Mon-Fri, or as Sat, Sun.")
        days.update((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))
    return frozenset(days)


def zone_named(name: str) -> ZoneInfo:
    """The time zone of this name, such as "Europe/Berlin"."""
    try:
        return ZoneInfo(name.strip())
    except (KeyError, ValueError, OSError, TypeError, ImportError):
        raise InputError(f"There is no time zone {quoted(name)}. Give one such as Europe/Berlin.") from None
