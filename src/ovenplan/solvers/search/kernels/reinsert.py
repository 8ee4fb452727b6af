"""Taking a split order out, and pouring it into other batches and new ones.

An order is as late as its last lot, so moving its lots one by one gains nothing until all have moved.
"""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.chance import chance
from ovenplan.solvers.search.kernels.drafts import draft_without, new_draft, put, room, seat_draft, suits
from ovenplan.solvers.search.kernels.picks import oven_for, partner, place_wanted
from ovenplan.solvers.search.kernels.pieces import split_off, transfer
from ovenplan.solvers.search.kernels.state import DISCARD, DRAFTS, KEEP, NONE, Record, State

_LOOK_AGAIN = 0.6  # The chance of looking for another batch with room, before a new one is opened.


@subroutine
def _draft_of(state: State, batch: Record, left_out: int) -> int:
    """The draft that will replace a live batch, which is made if there is none yet."""
    for number in range(state.head[0].drafts):
        draft = state.batches[number]
        if draft.oven == batch.oven and draft.place == batch.place and draft.action == DISCARD:
            return number
    number = draft_without(state, batch, left_out)
    state.batches[number].place, state.batches[number].action = batch.place, DISCARD
    return number


@inline
def _gather(state: State, index: int) -> None:
    """Take the lot out, and give it the pieces of its order's late lots and of half the others."""
    head, lot = state.head[0], state.lots[index]
    order = state.orders[lot.order]
    _draft_of(state, state.batches[lot.batch], index)
    for other in range(order.first, order.first + order.count):
        if other != index and state.lots[other].pieces and head.drafts < DRAFTS // 2:
            batch = state.batches[state.lots[other].batch]
            if batch.end > lot.due or chance(head, 0.5):
                _draft_of(state, batch, other)
                transfer(state, other, index, state.lots[other].pieces)


@inline
def _next_draft(state: State, lot: Record) -> int:
    """That of a batch with room at a time that suits the lot, or a new one where the lot wants to be."""
    latest = max(lot.due, state.batches[lot.batch].end)
    while True:
        found = partner(state, lot)
        if found != NONE:
            batch = state.batches[found]
            if room(state, batch) >= lot.size and lot.release <= batch.start and batch.end <= latest:
                return _draft_of(state, batch, NONE)
        if not chance(state.head[0], _LOOK_AGAIN):
            break
    lane = oven_for(state, lot)
    number, place = new_draft(state, lane), place_wanted(state, lane, lot)
    draft = state.batches[number]
    draft.place, draft.action = max(1, min(place, state.ovens[lane].count + 1)), KEEP
    return number


@inline
def reinsert(state: State, index: int) -> bool:
    """Gather the lot's order, and fill one batch after another with it."""
    head, lot, batches = state.head[0], state.lots[index], state.batches
    _gather(state, index)
    while head.drafts < DRAFTS:
        draft = batches[_next_draft(state, lot)]
        if room(state, draft) < lot.size or not suits(state, draft, lot):
            return False
        if room(state, draft) >= lot.size * lot.pieces:
            put(state.lots, draft, index)
            for number in range(head.drafts):
                seat_draft(state, number, batches[number].place, batches[number].action)
            return True
        part = split_off(state, index, room(state, draft) // lot.size)
        if part == NONE:
            return False
        put(state.lots, draft, part)
    return False
