"""Windows of time, and the earliest place for a batch among them."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias, TypeVar

from ovenplan.model.errors import InputError
from ovenplan.model.numbers import Number, NumberLike, exact, show

Window: TypeAlias = tuple[Number, Number | None]
"""From a time to a time, both included. An end of None never comes."""

Time = TypeVar("Time", int, int | Fraction)


def sorted_windows(windows: Iterable[tuple[NumberLike, NumberLike | None]], what: str) -> tuple[Window, ...]:
    """Check and sort windows. They may touch, and then stay separate, but not overlap."""
    try:
        pairs = [(opens, closes) for opens, closes in windows]
    except (TypeError, ValueError):
        raise InputError(f"{what}: {windows!r} is not a list of (start, end) pairs.") from None
    checked = [
        (exact(opens, what), None if closes is None else exact(closes, what)) for opens, closes in pairs
    ]
    checked.sort(key=lambda window: (window[0], window[1] is None, window[1]))
    for opens, closes in checked:
        if closes is not None and closes < opens:
            raise InputError(f"{what}: the window from {show(opens)} ends earlier, at {show(closes)}.")
    for (opens, closes), (next_opens, _) in pairwise(checked):
        if closes is None or next_opens < closes:
            raise InputError(f"{what}: the windows from {show(opens)} and from {show(next_opens)} overlap.")
    return tuple(checked)


def joined(windows: Iterable[Window], *, touching: bool) -> list[Window]:
    """Sorted windows, in which those that overlap are one, and perhaps those that are `touching`."""
    joined: list[Window] = []
    for start, end in sorted(windows, key=lambda window: window[0]):
        if joined and ((last := joined[-1][1]) is None or start < last or (touching and start == last)):
            joined[-1] = (joined[-1][0], None if last is None or end is None else max(last, end))
        else:
            joined.append((start, end))
    return joined


def without(windows: Sequence[Window], gaps: Iterable[Window]) -> tuple[Window, ...]:
    """Sorted windows, less the gaps."""
    ahead = joined(gaps, touching=True)[::-1]
    kept: list[Window] = []
    for window in windows:
        start: Number | None
        start, end = window
        while ahead and start is not None and (end is None or ahead[-1][0] < end):
            closes, opens = ahead[-1]
            if start < closes:
                kept.append((start, closes))
            start = None if opens is None else max(start, opens)
            if opens is None or (end is not None and opens > end):
                break
            ahead.pop()
        if start is not None and (end is None or start < end):
            kept.append((start, end))
    return tuple(kept)


def first_window(windows: Sequence[tuple[Time, Time | None]], time: Time) -> int:
    """The index of the first window that has not closed before `time`."""
    return bisect_left(windows, True, key=lambda window: window[1] is None or window[1] >= time)


def next_open(windows: Sequence[tuple[Time, Time | None]] | None, time: Time) -> Time | None:
    """The first moment from `time` on that lies in a window; with no list of windows, `time` itself."""
    if windows is None:
        return time
    index = first_window(windows, time)
    return max(time, windows[index][0]) if index < len(windows) else None


def earliest_run(
    windows: Sequence[tuple[Time, Time | None]] | None,
    staffed: Sequence[tuple[Time, Time | None]] | None,
    *,
    free: Time,
    changeover: Time,
    release: Time,
    duration: Time,
    max_duration: Time | None,
) -> tuple[Time, Time] | None:
    """The (start, end) with the least end for a batch on an oven that is free from `free`, or None.

    A batch that is done outside staffed hours stays in until staff return, and starts later if that
    would pass its `max_duration`. The end never falls when `free`, `release` or `duration` grows.
    """
    if max_duration is not None and max_duration < duration:
        return None
    if windows is None:
        windows = ((free, None),)
    for index in range(first_window(windows, max(free, release)), len(windows)):
        opens, closes = windows[index]
        earliest = max(max(free, opens) + changeover, release)
        while True:
            start = next_open(staffed, earliest)
            end = None if start is None else next_open(staffed, start + duration)
            if start is None or end is None:
                return None
            if closes is not None and end > closes:
                break
            if max_duration is None or end - start <= max_duration:
                return start, end
            earliest = end - max_duration
    return None
