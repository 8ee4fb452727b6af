"""Names, numbers and times as a planner reads them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, wraps

from ovenplan.model import Clock, Objective, Problem
from ovenplan.model.clock import SECONDS_PER_UNIT
from ovenplan.model.numbers import Number, show
from ovenplan.model.objective import TERMS

_TIME_TERMS = ("tardiness", "max-lateness", "makespan", "run-time", "changeover-time")
_MOST_REMEMBERED = 20_000
_GOAL_NAMES = {"run-time": "oven time", "max-lateness": "maximum lateness"}


@lru_cache(1024)
def oven_title(name: str) -> str:
    """What to call an oven: "Oven 2" or "Oven B2", but "Pit furnace"."""
    return name if re.search(r"[^\W\d]{3}", name) else f"Oven {name}"


def figure(value: Number) -> str:
    """A number: exact if its decimals end, otherwise rounded, but never to nothing."""
    if isinstance(value, int):
        return str(value)
    size, per = abs(value.numerator), value.denominator
    return show(value, 2 if size >= per else 4 if 1000 * size >= per else 12)


def with_unit(problem: Problem, column: str, figures: str) -> str:
    """Figures of "size" or of a limited column, with their unit if the problem has one."""
    unit = problem.clock.unit if column == "duration" else problem.units.get(column)
    return f"{figures} {unit}" if unit else figures


def percent(share: Number) -> str:
    """A share in whole percent. Only nothing is 0%, and only all is 100%."""
    part, per = share.as_integer_ratio()
    whole, rest = divmod(100 * part, per)
    whole += 2 * rest + whole % 2 > per  # A half goes to the even side, as with `round`.
    if 0 < part < per:
        whole = min(max(whole, 1), 99)
    return f"{whole}%"


def percent_at_most(share: float) -> str:
    """A share rounded up, so that "at most" stays true."""
    return f"{math.ceil(round(share * 1000, 9)) / 10 or 0.1:g}%"


def joined(items: Sequence[str]) -> str:
    """Such as "A, B and C"."""
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def _remembered(words: Callable[[Clock, Number], str]) -> Callable[[Clock, Number], str]:
    """A report says the same times over and over, and dates and fractions are slow."""
    known: dict[tuple[int, tuple[int, int]], tuple[str, Clock]] = {}

    @wraps(words)
    def recall(clock: Clock, time: Number) -> str:
        if clock.origin is None and type(time) is int:
            return words(clock, time)
        # Equal clocks may differ in their zone. An entry holds its clock, so that no other gets that id.
        key = id(clock), time.as_integer_ratio()
        if (entry := known.get(key)) is None:
            if len(known) >= _MOST_REMEMBERED:
                known.clear()
            entry = known[key] = words(clock, time), clock
        return entry[0]

    return recall


@_remembered
def when(clock: Clock, time: Number) -> str:
    """A point in time. The year and the time zone appear only where they are needed."""
    if clock.origin is None:
        return show(time, 3)
    moment = clock.to_datetime(time)
    year = "" if moment.year == clock.origin.year else " %Y"
    seconds = ":%S" if moment.second else ""
    zone = "" if moment.utcoffset() == moment.replace(fold=1 - moment.fold).utcoffset() else " %Z"
    return moment.strftime(f"%a %d %b{year} %H:%M{seconds}{zone}")


@_remembered
def by_when(clock: Clock, time: Number) -> str:
    """A due date or a deadline. Midnight is the end of the day before, which is how it was meant."""
    words = when(clock, time)
    if clock.origin is None or clock.unit is None or not words.endswith(" 00:00"):
        return words
    return when(clock, time - Fraction(60, SECONDS_PER_UNIT[clock.unit])).replace("23:59", "24:00")


@_remembered
def how_long(clock: Clock, length: Number) -> str:
    """A length of time: in hours and minutes if there are dates, otherwise in the problem's numbers."""
    if clock.origin is None or clock.unit is None:
        return clock.show_length(length)
    hours, rest = divmod(max(length, -length) * SECONDS_PER_UNIT[clock.unit], 3600)
    parts = zip((hours, *divmod(rest, 60)), ("h", "min", "s"), strict=True)
    words = " ".join(f"{figure(amount)} {unit}" for amount, unit in parts if amount) or "0 min"
    return f"-{words}" if length < 0 else words


def goal_name(goal: Objective) -> str:
    """A goal as a sentence names it."""
    return (
        "the weighted sum"
        if meaning(goal) == "weighted sum"
        else _GOAL_NAMES.get(str(goal), str(goal).replace("-", " "))
    )


def oven_time(clock: Clock, length: Number) -> str:
    """A total of run times: in hours, if the unit is known and it is that long."""
    if clock.unit is None or (hours := Fraction(length * SECONDS_PER_UNIT[clock.unit], 3600)) < 1:
        return clock.show_length(length)
    return f"{show(round(hours, 1))} h"


def meaning(objective: Objective) -> str:
    """An objective in plain words."""
    (term, weight), *others = objective.terms
    return TERMS[term] if weight == 1 and not others else "weighted sum"


def amount(clock: Clock, objective: Objective, value: Number) -> str:
    """A value of the objective, with its unit if it is a time."""
    return (
        f"{figure(value)} {clock.unit}" if clock.unit and objective.goals[0] in _TIME_TERMS else figure(value)
    )
