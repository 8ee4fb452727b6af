"""An extra shift: staff are there and the ovens are open, but not in their downtime."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from ovenplan.files.cells.dates import time_of_day, weekdays_in
from ovenplan.files.contents.grid import Unreadable
from ovenplan.files.errors import quoted
from ovenplan.files.problems.calendars import Shift, expanded
from ovenplan.model import Batch, InputError, Oven, Problem
from ovenplan.model.calendar import Window, joined, next_open, without
from ovenplan.model.measures import placed_batches
from ovenplan.model.numbers import Number
from ovenplan.model.oven import Closures
from ovenplan.model.plan import Plan
from ovenplan.reports.words import by_when, oven_title, when
from ovenplan.studies.changes.changed import Changed, Keys, period_in_words

_HOURS = r"(?P<start>\d\d?:\d\d) ?(?:-|–|to) ?(?P<end>\d\d?:\d\d)"
_OVEN = r"(?: (?:in|on|for) oven (?P<oven>.+))?"
SENTENCES = (
    rf"(?:extra )?shift (?:on )?(?P<date>\d\S+) {_HOURS}{_OVEN}",
    rf"(?:extra )?shift (?!from )(?:on )?(?P<days>\D+?) {_HOURS}"
    rf"(?: from (?P<at>.+?))?(?: until (?P<until>.+?))?{_OVEN}",
    rf"(?:extra )?shift from (?P<at>.+?) until (?P<until>.+?){_OVEN}",
)
KEYS = ("days", "date", "start", "end", "at", "until", "oven")
_DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_DAY = timedelta(days=1)
_MOST_DAYS = 3660


def applied(problem: Problem, keys: Keys) -> Changed:
    only = keys.choice("oven", problem.oven_named, "oven")
    spans, words = _weekly(problem, keys) if "days" in keys else _once(problem, keys)
    ovens = tuple(
        _with_shift(oven, spans, skips_holidays="days" in keys) if only in (None, oven.name) else oven
        for oven in problem.ovens
    )
    if ovens == problem.ovens:
        who = "the ovens can" if only is None else f"{oven_title(only)} can"
        raise InputError(f"it adds no time. Either {who} run then already, or that is a holiday or downtime.")
    notes = []
    for old, new in zip(problem.ovens, ovens, strict=True):
        if old.closures is None and old.windows and new != old:
            done = "it stays closed then" if new.windows == old.windows else "the shift opens it all the same"
            notes.append(f"It is not known why {oven_title(old.name)} is closed at times, and {done}.")
    fixed = tuple(_unloaded_sooner(problem, {oven.name: oven for oven in ovens}))
    label = f"Extra shift {words}" + ("" if only is None else f", {oven_title(only)} only")
    return Changed(replace(problem, ovens=ovens, fixed=fixed), label, tuple(notes))


def _once(problem: Problem, keys: Keys) -> tuple[list[Window], str]:
    if "date" in keys:
        if keys.keys() & {"at", "until"}:
            raise InputError("give its date and hours, or from when until when, but not both.")
        begins, ends = _hours(problem, keys)
        day = problem.clock.to_datetime(keys.time("date", problem) or 0).replace(hour=0, minute=0, second=0)
        keys = Keys(at=day + begins, until=day + ends)
    elif keys.keys() & {"start", "end"} or "until" not in keys:
        raise InputError("give its days or its date, with its hours; or from when until when it lasts.")
    period = keys.period(problem)
    return [period], period_in_words(problem, period)


def _weekly(problem: Problem, keys: Keys) -> tuple[list[Window], str]:
    """A shift that begins in the period lasts to its end. None is laid out beyond the ovens' own hours."""
    if "date" in keys:
        raise InputError("give its days or its date, but not both.")
    clock, (begins, ends), given = problem.clock, _hours(problem, keys), keys["days"]
    text = ", ".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
    try:
        days = weekdays_in(text)
    except Unreadable as error:
        raise InputError(f"{quoted(text)} {error}") from None
    first, last = keys.period(problem)
    calendars = (calendar for oven in problem.ovens for calendar in (oven.windows, oven.staffed) if calendar)
    horizon = max([first, *(max(calendar[-1][0], calendar[-1][1] or first) for calendar in calendars)])
    origin = clock.to_datetime(0)
    since, to = ((clock.to_datetime(time) - origin).days for time in (first, horizon))
    shifts = frozenset([Shift(days, begins, ends)])
    spans: list[Window] = [
        (max(start, first), end)
        for start, end in expanded(shifts, clock, range(since - 1, min(to, since + _MOST_DAYS) + 2))
        if end is not None and end > first and (last is None or start < last)
        if start >= first or first == problem.start
    ]
    if not spans and last is not None:
        raise InputError(f"none of its days lies in the time {period_in_words(problem, (first, last))}.")
    words = f"{', '.join(_DAY_NAMES[day] for day in sorted(days))} {keys['start']}–{keys['end']}"
    words += f" from {when(clock, first).removesuffix(' 00:00')}" if "at" in keys else ""
    return spans, words + ("" if last is None else f" until {by_when(clock, last).removesuffix(' 24:00')}")


def _hours(problem: Problem, keys: Keys) -> tuple[timedelta, timedelta]:
    """Since midnight. A shift that does not end after it starts ends on the next day."""
    if problem.clock.origin is None:
        raise InputError("the list has no dates, and so no days. Say from when until when the shift lasts.")
    times = []
    for key in "start", "end":
        if key not in keys:
            raise InputError(f"say at what time of day it {key}s.")
        try:
            times.append(time_of_day(str(keys[key])))
        except Unreadable as error:
            raise InputError(f"{quoted(str(keys[key]))} {error}") from None
    return times[0], times[1] + _DAY * (times[1] <= times[0])


def _with_shift(oven: Oven, spans: Sequence[Window], *, skips_holidays: bool) -> Oven:
    """Where the reason for closing is unknown, windows open only if they are the oven's only hours."""
    closures = oven.closures or Closures()
    spans = without(joined(spans, touching=True), closures.holidays if skips_holidays else ())
    windows, staffed = oven.windows, oven.staffed
    if windows and (oven.closures is not None or staffed is None):
        windows = _widened(windows, without(spans, closures.downtime))
    return replace(oven, windows=windows, staffed=None if staffed is None else _widened(staffed, spans))


def _widened(windows: Sequence[Window], spans: Sequence[Window]) -> tuple[Window, ...]:
    """New time joins the windows that it touches. Those that only touch each other stay apart."""
    new = without(spans, windows)
    seams = {time for span in new for time in span}
    widened: list[Window] = []
    for start, end in sorted([*windows, *new], key=lambda span: (span[0], span[1] != span[0])):
        last = widened[-1][1] if widened else None
        if last is not None and (start < last or (start == last and start in seams)):
            widened[-1] = widened[-1][0], None if end is None else max(end, last)
        else:
            widened.append((start, end))
    return tuple(widened)


def _unloaded_sooner(problem: Problem, ovens: dict[str, Oven]) -> list[Batch]:
    """A running load that was to wait for staff comes out in the shift, unless that starts a longest wait."""
    ends: dict[Batch, Number] = {}
    for placed in placed_batches(problem, Plan(problem.fixed)):
        batch, done = placed.batch, max(placed.batch.start + placed.duration, problem.start)
        steps = (step for name in batch.steps for step in problem.job_named[name].steps[1:])
        was_to_wait = batch.start < problem.start and next_open(placed.oven.staffed, done) == batch.end
        if was_to_wait and all(step.max_wait is None for step in steps):
            sooner = next_open(ovens[batch.oven].staffed, done)
            ends[batch] = batch.end if sooner is None else sooner
    return [replace(batch, end=ends[batch]) if batch in ends else batch for batch in problem.fixed]
