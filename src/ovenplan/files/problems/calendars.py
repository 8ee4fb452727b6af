"""When the ovens can run and when staff are there: windows, maintenance, weekly hours and holidays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime, time, timedelta
from fractions import Fraction
from math import ceil
from typing import NamedTuple, TypeAlias, TypeVar

from ovenplan.files.cells.dates import time_of_day, weekdays_in
from ovenplan.files.tables.columns import Names
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.timeline import Timeline
from ovenplan.model import Clock, Job, Problem
from ovenplan.model.calendar import Window, joined, without
from ovenplan.model.clock import SECONDS_PER_UNIT
from ovenplan.model.numbers import Number
from ovenplan.model.oven import Closures

_SPARE_DAYS = 28
_MOST_DAYS = 3660
_MOST_DAYS_BACK = 366
_MOST_SHIFTS = 1000
_DAY = timedelta(days=1)
_WEEKLY = {"windows": "weekly windows", "staffed": "staffed hours"}


class Shift(NamedTuple):
    weekdays: frozenset[int]
    begins: timedelta
    ends: timedelta


_Entry = TypeVar("_Entry")
ByOven: TypeAlias = dict[str | None, list[_Entry]]
"""Under None are the entries for all ovens."""


class Calendars:
    """Reads the four tables, and later lays them on a problem's ovens."""

    def __init__(self, sheets: Mapping[str, Sheet], timeline: Timeline, ovens: Names) -> None:
        self._timeline, self._ovens = timeline, ovens
        weekly = {role: sheet for role, sheet in sheets.items() if "days" in sheet.headers}
        single = {role: sheet for role, sheet in sheets.items() if role not in weekly}
        self._windows = self._periods(single.get("windows"), "start", "end")
        self._maintenance = self._periods(single.get("maintenance"), "start", "end")
        self._holidays = self._periods(single.get("holidays"), "date", "until")
        self._attended = self._periods(single.get("staffed"), "start", "end")
        self._shifts = {role: self._weekly(sheet) for role, sheet in weekly.items()}

    def applied(self, problem: Problem, notes: list[str]) -> Problem:
        """The problem with these calendars. An oven's own windows or hours replace those for all."""
        if not (self._windows or self._maintenance or self._holidays or self._attended or self._shifts):
            return problem
        first = min([problem.start, *(batch.start for batch in problem.fixed)])
        # Past maintenance stays a gap between two windows, so that planning again can tell what did not run.
        stops = (start for periods in self._maintenance.values() for start, _ in periods if start <= first)
        earliest = min(stops, default=None)
        always: list[Window] = [(first if earliest is None else earliest - 1, None)]
        back = 1 if earliest is None else min(_MOST_DAYS_BACK, ceil(-earliest / _day(problem.clock)) + 8)
        days = self._days_needed(problem) if self._shifts else 0
        if self._shifts and problem.clock.origin:
            what = " and ".join(_WEEKLY[role] for role in _WEEKLY if role in self._shifts).capitalize()
            notes.append(f"{what} are laid out up to {problem.clock.origin.date() + days * _DAY}.")

        def laid_out(role: str) -> ByOven[Window]:
            patterns = {oven: frozenset(shifts) for oven, shifts in self._shifts.get(role, {}).items()}
            weeks = {
                pattern: expanded(pattern, problem.clock, range(-back, days + 1))
                for pattern in set(patterns.values())
            }
            return {oven: weeks[pattern] for oven, pattern in patterns.items()}

        def calendar(
            name: str, available: ByOven[Window], *closed: ByOven[Window]
        ) -> tuple[Window, ...] | None:
            windows = available.get(name, available.get(None))
            gaps = [gap for table in closed for gap in _of_oven(table, name)]
            if windows is None and not gaps:
                return None
            return without(always if windows is None else windows, gaps)

        windows = {oven: joined(entries, touching=False) for oven, entries in self._windows.items()}
        windows |= {oven: joined(entries, touching=True) for oven, entries in laid_out("windows").items()}
        attended = self._attended | laid_out("staffed")
        attended = {oven: joined(entries, touching=True) for oven, entries in attended.items()}
        weekly = self._shifts.get("windows", {})
        ovens = tuple(
            replace(
                oven,
                windows=calendar(
                    oven.name,
                    windows,
                    self._maintenance,
                    self._holidays if weekly.keys() & {None, oven.name} else {},
                ),
                staffed=calendar(oven.name, attended, self._holidays),
                closures=Closures(
                    _of_oven(self._maintenance, oven.name), _of_oven(self._holidays, oven.name)
                ),
            )
            for oven in problem.ovens
        )
        return replace(problem, ovens=ovens)

    def _by_oven(self, sheet: Sheet, entries: Iterable[_Entry | None]) -> ByOven[_Entry]:
        found: ByOven[_Entry] = {}
        for names, entry in zip(sheet.values("oven", self._ovens.several_or_all), entries, strict=True):
            for name in names or (None,):
                found.setdefault(name, []).extend([] if entry is None else [entry])
        return found

    def _periods(self, sheet: Sheet | None, first: str, last: str) -> ByOven[Window]:
        if not sheet:
            return {}
        starts = self._timeline.moments(sheet, first, required=True)
        ends = self._timeline.moments(sheet, last, closing=True)
        if sheet.role == "holidays":
            same_day = self._timeline.moments(sheet, first, closing=True)
            ends = [own if end is None else end for end, own in zip(ends, same_day, strict=True)]
        for position, (start, end) in enumerate(zip(starts, ends, strict=True)):
            if start is not None and end is not None and end <= start:
                sheet.bad(last, position, "must be later than the start.")
        return self._by_oven(
            sheet, (None if s is None else (s, e) for s, e in zip(starts, ends, strict=True))
        )

    def _weekly(self, sheet: Sheet) -> ByOven[Shift]:
        if "" in (days := sheet.cells("days")):
            advice = "Beside a column of days every row is weekly; single closures go under Maintenance."
            sheet.bad("days", days.index(""), f"is empty. Give days, such as Mon-Fri. {advice}")
        rows = zip(
            sheet.values("days", weekdays_in, required="" not in days),
            sheet.values("start", time_of_day, required=True),
            sheet.values("end", time_of_day, required=True),
            strict=True,
        )
        shifts = (
            None
            if days is None or begins is None or ends is None
            else Shift(days, begins, ends + _DAY * (ends <= begins))
            for days, begins, ends in rows
        )
        found = self._by_oven(sheet, shifts)
        if sum(map(len, {frozenset(pattern) for pattern in found.values()})) > _MOST_SHIFTS:
            sheet.findings.bad(sheet.place(), f"There are more than the limit of {_MOST_SHIFTS:,} shifts.")
        return found

    def _days_needed(self, problem: Problem) -> int:
        """Enough to run every load alone after the last date, each with a wait for staff or a window."""
        day = _day(problem.clock)
        tables = self._windows, self._maintenance, self._attended
        periods = [period for table in tables for entries in table.values() for period in entries]
        dates = [0, *(batch.end for batch in problem.fixed), *(end or start for start, end in periods)]
        dates += [time for job in problem.jobs for time in (job.release, job.due) if time]
        holidays = [
            end - start for entries in self._holidays.values() for start, end in entries if end and end > 0
        ]
        needed, week = max(dates) + sum(holidays), 7 * day
        if "windows" in self._shifts:  # Only one window of the week may be long enough, or be a holiday.
            wait, needed = week, needed + week * len(holidays)
        else:
            patterns = self._shifts["staffed"].values()
            wait = week / min(len({day for shift in shifts for day in shift.weekdays}) for shifts in patterns)
        for length in _times_alone(problem, wait, week):
            needed += length
            if needed > _MOST_DAYS * day:
                break
        return min(_MOST_DAYS, ceil(needed / day) + _SPARE_DAYS)


def _of_oven(table: ByOven[Window], name: str) -> tuple[Window, ...]:
    return (*table.get(None, ()), *table.get(name, ()))


def _day(clock: Clock) -> Fraction:
    return Fraction(86400, SECONDS_PER_UNIT[clock.unit or "h"])


def _times_alone(problem: Problem, wait: Number, week: Number) -> Iterator[Number]:
    """The most that each job takes at each step, with so long a `wait` before each of its loads."""
    lead = max((entry.time for entry in problem.changeovers), default=0)
    lead += max(oven.handling for oven in problem.ovens)
    smallest, rules = min(oven.capacity for oven in problem.ovens), problem.load_rules

    def loads(job: Job) -> int:
        pieces = max(1, smallest // job.size)
        for oven in problem.ovens if problem.limits and job.quantity > 1 else ():
            pieces = min(pieces, rules.most_pieces(job, oven) or pieces)
        return ceil(Fraction(job.quantity, pieces))

    def longest(job: Job) -> Number:
        if job.duration is not None:
            return job.duration
        return max(rules.durations(job, oven.name)[0] for oven in problem.ovens)

    for job in problem.jobs:
        visits = problem.at_steps(job).values()
        yield from (loads(visit) * (longest(visit) + lead + wait) for visit in visits)
        # Steps that must follow each other closely may suit the hours on only one day of the week.
        is_tight = any(step.max_wait is not None for step in job.steps[1:])
        if between := sum(step.min_wait for step in job.steps) + week * is_tight:
            yield between * max(map(loads, visits))


def expanded(shifts: frozenset[Shift], clock: Clock, days: range) -> list[Window]:
    """Shifts follow the wall clock, so one that spans a clock change is an hour shorter or longer."""
    assert clock.origin is not None
    today = datetime.combine(clock.origin.date(), time())
    windows: list[Window] = []
    for midnight in (today + offset * _DAY for offset in days):
        for shift in shifts:
            if midnight.weekday() in shift.weekdays:
                begins, ends = (clock.from_datetime(midnight + at) for at in (shift.begins, shift.ends))
                windows.append((begins, max(begins, ends)))
    return windows
