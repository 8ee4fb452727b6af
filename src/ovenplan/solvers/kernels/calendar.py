"""The earliest place for a batch: `model.calendar.earliest_run`, compiled.

An oven's windows and staffed shifts lie in one array of spans, and each list ends in a span that never
closes. So there always is a place, and a batch that ends after the oven's `horizon` has none in truth.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from ovenplan.solvers.instance import Oven, Span
from ovenplan.solvers.jit import inline, subroutine

Record: TypeAlias = Any

NEVER = 1 << 61
SPAN = np.dtype([("opens", "i8"), ("closes", "i8")], align=True)


def add_calendar(oven: Oven, record: Record, spans: list[tuple[int, int]]) -> None:
    """Append the oven's spans, and set `horizon`, `window`, `staffed_from` and `staffed_to` in its record."""
    calendars = [oven.windows] if oven.staffed is None else [oven.windows, oven.staffed]
    ends = [calendar[-1][1] if calendar else oven.ready - 1 for calendar in calendars]
    record["horizon"] = horizon = min((end for end in ends if end is not None), default=NEVER)
    record["window"] = len(spans)
    spans += _endless(oven.windows, horizon)
    record["staffed_from"] = len(spans)
    if oven.staffed is not None:
        spans += _endless(oven.staffed, horizon)
        record["staffed_to"] = len(spans)


def _endless(spans: Sequence[Span], horizon: int) -> list[tuple[int, int]]:
    """The spans up to the horizon, and then one that takes whatever fits no other."""
    real = [
        (opens, horizon if closes is None else min(closes, horizon))
        for opens, closes in spans
        if opens <= horizon
    ]
    return real if horizon == NEVER else [*real, (horizon + 1, NEVER)]


@inline
def first_span(spans: Record, low: int, last: int, time: int) -> int:
    """The first span from `low` to `last` that has not closed before `time`."""
    while low < last:
        middle = (low + last) >> 1
        if spans[middle].closes < time:
            low = middle + 1
        else:
            last = middle
    return low


@subroutine
def _staffed_run(
    spans: Record, oven: Record, earliest: int, duration: int, max_duration: int, closes: int
) -> tuple[int, int]:
    shift, last = oven.staffed_from + 0, oven.staffed_to - 1
    while True:
        shift = first_span(spans, shift, last, earliest)
        start = max(earliest, spans[shift].opens)
        end = start + duration
        if end > spans[shift].closes:
            end = max(end, spans[first_span(spans, shift, last, end)].opens)
        if end > closes or end - start <= max_duration:
            return start, end
        earliest = end - max_duration


@inline
def earliest_run(
    spans: Record, oven: Record, window: int, free: int, changeover: int, need: tuple[int, int, int]
) -> tuple[int, int, int]:
    """The start, end and window, from `window` on, for a `need` of (release, duration, max_duration)."""
    release, duration, max_duration = need
    while True:
        span = spans[window]
        start = max(max(free, span.opens) + changeover, release)
        end = start + duration
        if oven.staffed_to and end <= span.closes:
            start, end = _staffed_run(spans, oven, start, duration, max_duration, span.closes)
        if end <= span.closes:
            return start, end, window
        window += 1
