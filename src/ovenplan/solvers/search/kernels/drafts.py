"""Describing a move without making it: draft batches, and edits that put them into lanes."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.kernels.records import copy_record
from ovenplan.solvers.search.kernels.load_rules import conforms, pieces_allowed
from ovenplan.solvers.search.kernels.slide import better_place
from ovenplan.solvers.search.kernels.state import (
    DISCARD,
    DRAFT,
    KEEP,
    LIVE,
    NEVER,
    NONE,
    Record,
    Records,
    State,
)


@inline
def clear(batch: Record, oven: int, side: int) -> None:
    """Make a batch empty."""
    batch.first, batch.count, batch.load, batch.side, batch.oven = NONE, 0, 0, side, oven
    batch.duration, batch.release = 0, -NEVER
    batch.max_duration = batch.deadline = batch.due = batch.latest_start = NEVER
    batch.low, batch.high = NEVER, -NEVER
    batch.is_fixed = batch.has_orders = 0


@inline
def put(lots: Records, batch: Record, index: int) -> None:
    """Add a lot to a batch, whether or not it fits."""
    lot = lots[index]
    lot.link[batch.side] = batch.first
    batch.first = index
    batch.count += 1
    batch.load += lot.size * lot.pieces
    batch.duration = max(batch.duration, lot.duration)
    batch.max_duration = min(batch.max_duration, lot.max_duration)
    batch.release = max(batch.release, lot.release)
    batch.deadline = min(batch.deadline, lot.deadline)
    batch.due = min(batch.due, lot.due)
    batch.recipe, batch.kind = lot.recipe, lot.kind
    batch.has_orders |= lot.sets_cost


@inline
def suits(state: State, batch: Record, lot: Record) -> bool:
    """Whether the lot may share the batch, of its own recipe, leaving room aside."""
    return bool(
        lot.duration <= batch.max_duration
        and lot.max_duration >= batch.duration
        and state.allowed[lot.oven_set, batch.oven]
    )


@inline
def room(state: State, batch: Record) -> int:
    """The room left in the batch."""
    return state.ovens[batch.oven].capacity - batch.load  # type: ignore[no-any-return]


@inline
def takes(state: State, batch: Record, lot: Record) -> bool:
    """Whether the lot can be added to the batch, of its own recipe."""
    if lot.size * lot.pieces > room(state, batch) or not suits(state, batch, lot):
        return False
    return not state.head[0].limits or within_limits(state, batch, lot) == lot.pieces


@inline
def within_limits(state: State, batch: Record, lot: Record) -> int:
    """How many of the lot's pieces the limits let into the batch."""
    return pieces_allowed(state.head[0], state.figures, state.lots, state.ovens[batch.oven], batch, lot)


@inline
def finish_draft(state: State, draft: Record) -> bool:
    """Hold a draft that has all its lots to the rules for a load. If it breaks one, the move is refused."""
    head = state.head[0]
    if head.has_load_rules and not head.refused:
        head.refused = not conforms(head, state.figures, state.lots, state.ovens[draft.oven], draft)
    return not head.refused


@inline
def new_draft(state: State, oven: int) -> int:
    """An empty draft for the oven."""
    head = state.head[0]
    head.drafts += 1
    clear(state.batches[head.drafts - 1], oven, DRAFT)
    return head.drafts - 1  # type: ignore[no-any-return]


@inline
def draft_without(state: State, batch: Record, left_out: int) -> int:
    """A draft with the lots of a live batch, but for one (or NONE) and any that have lost their pieces."""
    return draft_in(state, batch.oven, batch, left_out)


@subroutine
def draft_in(state: State, oven: int, batch: Record, left_out: int) -> int:
    """Likewise, for any oven."""
    draft, index = new_draft(state, oven), batch.first
    while index != NONE:
        if index != left_out and state.lots[index].pieces:
            put(state.lots, state.batches[draft], index)
        index = state.lots[index].link[LIVE]
    return draft


@inline
def add_edit(state: State, oven: int, place: int, action: int, batch: int) -> None:
    """Add an edit. They stay sorted by oven (the first one named leads) and place, insertions first."""
    head, edits = state.head[0], state.edits
    lane = oven + 1 if head.edits and oven != edits[0].oven else 0
    key = (lane << 32) + 2 * place + (action != 0)
    position = head.edits + 0
    head.edits += 1
    while position and edits[position - 1].key > key:
        copy_record(edits[position], edits[position - 1])
        position -= 1
    edit = edits[position]
    edit.key, edit.oven, edit.place, edit.action, edit.batch = key, oven, place, action, batch


@inline
def _twins(lots: Records, draft: Record) -> int:
    """The lots that will be merged into another of their order."""
    twins, index = 0, draft.first
    while index != NONE:
        order, index = lots[index].order, lots[index].link[DRAFT]
        later = index if order != NONE else NONE
        while later != NONE and lots[later].order != order:
            later = lots[later].link[DRAFT]
        twins += later != NONE
    return twins


@subroutine
def seat_draft(state: State, number: int, place: int, action: int) -> None:
    """Put a draft before the batch at `place` or in its stead. An empty draft is left out."""
    draft, slid = state.batches[number], place
    if draft.count and not finish_draft(state, draft):
        return
    if len(state.orders):
        draft.count -= _twins(state.lots, draft)
    if draft.count and state.head[0].sliding and not state.ovens[draft.oven].waits:
        slid = better_place(state, draft, place, 0 + (action == DISCARD))
    if draft.count and slid == place:
        add_edit(state, draft.oven, place, action, number)
        return
    if action == DISCARD:
        add_edit(state, draft.oven, place, action, NONE)
    if draft.count:
        add_edit(state, draft.oven, slid, KEEP, number)


@inline
def replace(state: State, batch: Record, draft: int) -> None:
    """Put a draft in a live batch's place; an empty draft just removes the batch."""
    seat_draft(state, draft, batch.place + 0, DISCARD)
