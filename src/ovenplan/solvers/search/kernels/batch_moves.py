"""Moves of whole batches."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.chance import below, chance
from ovenplan.solvers.search.kernels.drafts import add_edit, draft_in, finish_draft
from ovenplan.solvers.search.kernels.load_rules import keeps_limits
from ovenplan.solvers.search.kernels.picks import oven_for, place_at, place_near, place_wanted
from ovenplan.solvers.search.kernels.state import (
    DISCARD,
    DRAFTS,
    KEEP,
    LIFT,
    LIVE,
    MAX_EDITS,
    NONE,
    Record,
    State,
)

_MATCHED = 0.2  # The chance that the other run is chosen to take as long as the first.


@inline
def _may_go(state: State, lane: int, place: int, length: int, to_lane: int) -> bool:
    head, oven = state.head[0], state.ovens[to_lane]
    for offset in range(length):
        batch = state.batches[state.lanes[lane, place + offset]]
        if batch.is_fixed or batch.load > oven.capacity:
            return False
        index = batch.first if to_lane != lane else NONE
        while index != NONE:
            if not state.allowed[state.lots[index].oven_set, to_lane]:
                return False
            index = state.lots[index].link[LIVE]
        if head.limits and to_lane != lane and not keeps_limits(head, state.figures, state.lots, oven, batch):
            return False
    return True


@inline
def _overwrite(state: State, lane: int, place: int, length: int, source: int, start: int, count: int) -> None:
    for offset in range(max(length, count)):
        batch = state.lanes[source, start + offset] if offset < count else NONE
        add_edit(state, lane, place + min(offset, length), LIFT if offset < length else KEEP, batch)


@subroutine
def _overwrite_with_copies(
    state: State, lane: int, place: int, length: int, source: int, start: int, count: int
) -> None:
    """In an oven of another pace the batches last longer or less long, so they are drafted anew."""
    for offset in range(max(length, count)):
        draft = NONE
        if offset < count:
            draft = draft_in(state, lane, state.batches[state.lanes[source, start + offset]], NONE)
            finish_draft(state, state.batches[draft])
        add_edit(state, lane, place + min(offset, length), DISCARD if offset < length else KEEP, draft)


@inline
def exchange_runs(state: State, lot: Record) -> bool:
    """Swap a run of batches, starting with the lot's, for another run, which may be empty."""
    head, batch = state.head[0], state.batches[lot.batch]
    lane, place, other_lane = batch.oven + 0, batch.place + 0, oven_for(state, lot)
    count, other_count = state.ovens[lane].count, state.ovens[other_lane].count
    length, other_length = 1, below(head, 2)
    if chance(head, 0.25):
        length, other_length = 1 + below(head, 4), below(head, 4)
    kind = below(head, 8)
    if kind < 6:
        other_place = place_near(state, other_lane, batch, kind)
    elif kind < 7:
        other_place = place_wanted(state, other_lane, lot)
    else:
        other_place = 1 + below(head, other_count + 1)
    if lane != other_lane and kind < 2 and chance(head, 0.1):  # The two ovens trade all that is left.
        length, other_length = count + 1 - place, other_count + 1 - other_place
    elif chance(head, _MATCHED) and 1 <= other_place <= other_count and place + length <= count + 1:
        first = other_place + (length - 1 if lane == other_lane and other_place > place else 0)
        if first > other_count:
            return False
        taken = state.batches[state.lanes[lane, place + length - 1]].end - batch.start
        until = state.batches[state.lanes[other_lane, first]].start + taken
        other_length = max(1, place_at(state, other_lane, until) - first + below(head, 2))
    if lane == other_lane and other_place > place:
        other_place += length - 1 if other_length else length
    if other_place < 1 or other_place + other_length > other_count + 1 or place + length > count + 1:
        return False
    if lane == other_lane and not other_length and other_place == place + length:
        return False
    if other_length < 0 or 2 * max(length, other_length) > MAX_EDITS:
        return False
    if lane == other_lane and other_place <= place < other_place + max(1, other_length):
        return False
    if not (
        _may_go(state, lane, place, length, other_lane)
        and _may_go(state, other_lane, other_place, other_length, lane)
    ):
        return False
    if state.ovens[lane].pace != state.ovens[other_lane].pace:
        if length + other_length > DRAFTS:
            return False
        _overwrite_with_copies(state, lane, place, length, other_lane, other_place, other_length)
        _overwrite_with_copies(state, other_lane, other_place, other_length, lane, place, length)
        return True
    _overwrite(state, lane, place, length, other_lane, other_place, other_length)
    _overwrite(state, other_lane, other_place, other_length, lane, place, length)
    return True
