"""The rules for a load beyond its size: limits, durations that depend on the oven, and latest starts.

They are tested by walking a batch's lots, and only if `head.has_load_rules`. So a batch keeps no figures
for them, and a list without them pays nothing. Their numbers lie in one array, `figures`: from
`lot.values` on, a piece's amounts and then its levels; from `oven.limits` on, the limits on those; and from
`lot.times` on, the least and most duration in each oven.
"""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.state import NEVER, NONE, Record, Records


@inline
def _total(figures: Records, lots: Records, index: int, side: int, column: int) -> int:
    total = 0
    while index != NONE:
        lot = lots[index]
        total += figures[lot.values + column] * lot.pieces
        index = lot.link[side]
    return total


@inline
def _range(figures: Records, lots: Records, index: int, side: int, column: int) -> tuple[int, int]:
    low, high = NEVER, -NEVER
    while index != NONE:
        level = figures[lots[index].values + column]
        low, high, index = min(low, level), max(high, level), lots[index].link[side]
    return low, high


@subroutine
def pieces_allowed(
    head: Record, figures: Records, lots: Records, oven: Record, batch: Record, lot: Record
) -> int:
    """How many of the lot's pieces the oven's limits let into the batch."""
    pieces: int = lot.pieces
    for column in range(head.limits):
        most, own = figures[oven.limits + column], figures[lot.values + column]
        if most == NEVER:
            continue
        if column >= head.totals:
            low, high = _range(figures, lots, batch.first, batch.side, column)
            if max(high, own) - min(low, own) > most:
                return 0
        elif own:
            room = most - _total(figures, lots, batch.first, batch.side, column)
            if room < own:
                return 0
            if room < own * pieces:
                pieces = room // own
    return pieces


@subroutine
def keeps_limits(head: Record, figures: Records, lots: Records, oven: Record, batch: Record) -> bool:
    """Whether the batch is within the limits of this oven, which need not be its own."""
    for column in range(head.limits):
        most = figures[oven.limits + column]
        if most == NEVER:
            continue
        if column >= head.totals:
            low, high = _range(figures, lots, batch.first, batch.side, column)
            if high - low > most:
                return False
        elif _total(figures, lots, batch.first, batch.side, column) > most:
            return False
    return True


@subroutine
def time_in_oven(figures: Records, lots: Records, batch: Record) -> bool:
    """Give the batch its latest start, and its durations in its oven. False if those contradict."""
    index = batch.first
    while index != NONE:
        lot = lots[index]
        batch.latest_start = min(batch.latest_start, lot.latest_start)
        if lot.times != NONE:
            batch.duration = max(batch.duration, figures[lot.times + 2 * batch.oven])
            batch.max_duration = min(batch.max_duration, figures[lot.times + 2 * batch.oven + 1])
        index = lot.link[batch.side]
    return bool(batch.duration <= batch.max_duration)


@subroutine
def conforms(head: Record, figures: Records, lots: Records, oven: Record, batch: Record) -> bool:
    """Finish a batch whose lots are all in, and say whether it keeps these rules."""
    if head.limits and not keeps_limits(head, figures, lots, oven, batch):
        return False
    return not head.has_own_times or time_in_oven(figures, lots, batch)
