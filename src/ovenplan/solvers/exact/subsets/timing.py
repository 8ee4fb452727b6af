"""The earliest place for a batch, as in `model.calendar`, for kernels."""

from __future__ import annotations

from typing import Any

from ovenplan.solvers.exact.subsets.tables import NEVER
from ovenplan.solvers.jit import subroutine


@subroutine
def _first_span(spans: Any, low: int, high: int, time: int) -> int:
    while low < high:
        middle = (low + high) // 2
        if spans[middle].closes < time:
            low = middle + 1
        else:
            high = middle
    return low


@subroutine
def _next_staffed(spans: Any, oven: Any, time: int) -> int:
    shift = _first_span(spans, oven.first_shift, oven.end_shift, time)
    return max(time, int(spans[shift].opens)) if shift < oven.end_shift else NEVER


@subroutine
def earliest(
    spans: Any, oven: Any, free: int, changeover: int, release: int, duration: int, max_duration: int
) -> tuple[int, int]:
    """The (start, end) with the least end; both are NEVER if there is none."""
    first = _first_span(spans, oven.first_window, oven.end_window, max(free, release))
    for index in range(first, oven.end_window):
        start = max(max(free, spans[index].opens) + changeover, release)
        while True:
            start = _next_staffed(spans, oven, start)
            end = _next_staffed(spans, oven, start + duration)
            if end == NEVER:
                return NEVER, NEVER
            if end > spans[index].closes:
                break
            if end - start <= max_duration:
                return start, end
            start = end - max_duration
    return NEVER, NEVER
