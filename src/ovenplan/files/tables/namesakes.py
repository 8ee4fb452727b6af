"""Headers such as "Handling" and "Day", which name a rule in some tables and mere remarks in others."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import time, timedelta

from ovenplan.files.cells.dates import time_of_day, weekdays_in
from ovenplan.files.contents.grid import Cell, Unreadable
from ovenplan.files.tables.fit import Sample, fit
from ovenplan.files.tables.headers import Header

_LENGTHS = ("handling", "min_wait", "max_wait")


def is_namesake(header: Header, headers: Sequence[Header], role: str, sample: Sample) -> bool:
    """Whether a column's cells show that it is not the rule that its header could name."""
    if header.meaning in _LENGTHS:
        cells = sample(header.index)
        return bool(cells) and "_" not in header.text and fit(cells, "length") < 0.5
    if header.meaning == "days" and role == "windows":
        times = [
            cell for other in headers if other.meaning in ("start", "end") for cell in sample(other.index)
        ]
        return bool(times) and not _is_weekly(sample(header.index), times)
    return False


def _is_weekly(days: Sequence[Cell], times: Sequence[Cell]) -> bool:
    """Single periods may have their day beside them, as a name or a number."""
    of_day = [cell for cell in times if _parses(time_of_day, cell)]
    if any(_parses(weekdays_in, cell) for cell in days):
        return len(of_day) == len(times) or any(map(_shows_a_clock, of_day))
    return fit(days, "moment") < 1 and bool(days) and len(of_day) == len(times)


def _shows_a_clock(cell: Cell) -> bool:
    return isinstance(cell, time | timedelta) or (isinstance(cell, str) and ":" in cell)


def _parses(parse: Callable[[Cell], object], cell: Cell) -> bool:
    with suppress(Unreadable):
        parse(cell)
        return True
    return False
