"""The chart's time axis. A long plan is cut into strips, one under the other like lines of music,
so that a batch stays wide enough to read on a screen and on paper.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from ovenplan.model import Clock
from ovenplan.model.clock import SECONDS_PER_UNIT
from ovenplan.model.numbers import Number, show, tidy

_HOUR, _DAY = 3600, 86400
_CLOCK_STEPS = (1, 5, 15, 30, 60, 300, 900, 1800, _HOUR, 2 * _HOUR, 3 * _HOUR, 6 * _HOUR, 12 * _HOUR)
_A_MONDAY = datetime(1, 1, 1)
_LAST_SECOND = (datetime(9999, 12, 30) - _A_MONDAY).days * _DAY
_MOST_DAY_LABELS = 11
_MOST_STRIPS, _MOST_ACROSS, _FEWEST_ACROSS = 400, 60, 2


class Tick(NamedTuple):
    """A mark on the axis. `day` is a second label, where a day begins."""

    time: Number
    label: str
    day: str = ""


@dataclass(frozen=True, slots=True)
class Strip:
    """A stretch of time that takes the chart's width."""

    begin: Number
    end: Number
    ticks: list[Tick]


def round_step(least: Number) -> Number:
    """The smallest of 1, 2 or 5 times a power of ten that is at least `least`."""
    powers = (Fraction(10) ** n for n in count(len(str(least.numerator)) - len(str(least.denominator)) - 1))
    return next(digit * power for power in powers for digit in (1, 2, 5) if digit * power >= least)


def short_number(value: Number) -> str:
    """A number that fits under a tick."""
    text = show(value, 3)
    return text if len(text) <= 13 else f"{Decimal(text).normalize():.6g}"


class _Numbers:
    """An axis of plain numbers. A *place* is a point on the axis, in the terms that its labels count in."""

    per_time = 1

    def place(self, time: Number) -> Number:
        return time

    def time(self, place: Number) -> Number:
        return place

    def exists(self, place: Number) -> bool:
        return self.place(self.time(place)) == place

    def step(self, length: Number, end: Number) -> Number:
        return round_step(Fraction(length, 20 if len(short_number(end)) < 7 else 9))

    def strip(self, least: Number, begin: Number, end: Number) -> tuple[Number, Number]:
        step = self.step(least, end)
        return begin // step * step, -(-least // step) * step

    def tick(self, place: Number, step: Number, *, first: bool) -> Tick:
        return Tick(place, short_number(place))


class _Dates(_Numbers):
    """An axis of dates. Places are seconds on the wall clock, so ticks stay round across a clock change."""

    def __init__(self, clock: Clock) -> None:
        self.clock, self.per_time = clock, SECONDS_PER_UNIT[clock.unit or "s"]

    def place(self, time: Number) -> Number:
        return (self.clock.to_datetime(time).replace(tzinfo=None) - _A_MONDAY) // timedelta(seconds=1)

    def time(self, place: Number) -> Number:
        return self.clock.from_datetime(self._moment(place))

    def _moment(self, place: Number) -> datetime:
        return _A_MONDAY + timedelta(seconds=min(max(int(place), _DAY), _LAST_SECOND))

    def step(self, length: Number, end: Number) -> Number:
        steps = [step for step in _CLOCK_STEPS if length <= 20 * step]
        days = (days for n in count() for days in ((1, 2) if n == 0 else (7 * 2 ** (n - 1),)))
        return steps[0] if steps else next(n * _DAY for n in days if length <= _MOST_DAY_LABELS * n * _DAY)

    def strip(self, least: Number, begin: Number, end: Number) -> tuple[Number, Number]:
        unit = self.step(least, end)
        if least > _DAY * 3 // 4 and end - begin > least:
            unit = max(unit, _DAY)
        return begin // unit * unit, -(-least // unit) * unit

    def tick(self, place: Number, step: Number, *, first: bool) -> Tick:
        moment = self._moment(place)
        day = f"{moment:%a %d %b}" if step < 14 * _DAY else f"{moment:%d %b %Y}"
        if step >= _DAY:
            return Tick(self.time(place), "", day)
        # The first tick names its day too, unless the next day's label would be in the way.
        named = place % _DAY == 0 or (first and -place % _DAY > step)
        return Tick(self.time(place), f"{moment:%H:%M:%S}"[: 8 if step < 60 else 5], day if named else "")


def round_time(clock: Clock, time: Number, within: Number) -> Number:
    """The nearest time that is as round as those on an axis with a tick about every `within`."""
    axis = _Dates(clock) if clock.origin else _Numbers()
    step = axis.step(20 * within * axis.per_time, 0)
    return axis.time(round(Fraction(axis.place(time), step)) * step)


def strip_counts(span: Number, lengths: Sequence[Number], across: int, way: Number = 0) -> dict[int, int]:
    """For each zoom level, into how many strips to cut the span. Each level doubles the one before.

    At level 0 about `across` of the shorter batches fill a strip, and, as far as those stay visible, a strip
    holds a `way` twice. The lowest level has one strip, and the highest a few batches in each.
    """
    span = max(span, 0) or 1
    real = sorted(length for length in lengths if length > 0) or [span]
    short = real[len(real) // 4]
    for_ways = min(2 * way, short * _MOST_ACROSS)
    wanted = max(short * across, for_ways, Fraction(real[-1], 2), Fraction(span, _MOST_STRIPS))
    counts = {0: max(1, round(Fraction(span, wanted)))}
    while (fewest := counts[min(counts)]) > 1:
        counts[min(counts) - 1] = fewest // 2
    most = min(_MOST_STRIPS, span // (short * _FEWEST_ACROSS))
    while (more := 2 * counts[max(counts)]) <= most:
        counts[max(counts) + 1] = more
    return counts


def strips(clock: Clock, begin: Number, end: Number, pieces: int) -> Iterator[Strip]:
    """Cut the time from `begin` to `end` into about so many `pieces`, at round times."""
    axis = _Dates(clock) if clock.origin else _Numbers()
    first, last = axis.place(begin), axis.place(end)
    span = max(last - first, 0) or 1
    # Starting on a round time lengthens the span, so the length is chosen twice.
    place, _ = axis.strip(Fraction(span, pieces), first, last)
    _, length = axis.strip(Fraction(last - place or 1, pieces), place, last)
    step = axis.step(length, last)
    opens = min(axis.time(place), begin)
    while True:
        # The hour that a clock change skips has no ticks, and no strip ends in it.
        marks = [step * mark for mark in range(-(-place // step), (place + length) // step + 1)]
        marks = [mark for mark in marks if axis.exists(mark)]
        closes = axis.time(place + length)
        if closes > opens and (axis.exists(place + length) or closes >= end):
            ticks = [axis.tick(mark, step, first=mark == marks[0]) for mark in marks]
            yield Strip(tidy(opens), tidy(closes), ticks)  # Whole numbers are far quicker to draw with.
            opens = closes
        place += length
        if opens >= end or place > last + 2 * _HOUR * (clock.origin is not None):
            return
