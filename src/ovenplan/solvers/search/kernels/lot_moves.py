"""Moves of a few lots. Each drafts its edits and says whether they keep the rules of a batch."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.chance import below, chance, uniform
from ovenplan.solvers.search.kernels.drafts import (
    draft_without,
    new_draft,
    put,
    replace,
    room,
    seat_draft,
    suits,
    takes,
    within_limits,
)
from ovenplan.solvers.search.kernels.picks import member, oven_for, partner, place_near, place_wanted
from ovenplan.solvers.search.kernels.state import KEEP, LIVE, NONE, Record, State

_PUSH_ANYWAY, _SWAP, _GO_ALONE = 0.3, 0.7, 0.3  # Chances of each turn that a join can take.
_FEWEST_TRADED, _MOST_TRADED = 3, 5


@subroutine
def _open_batch(state: State, index: int, lane: int, beside: Record) -> bool:
    """Draft a batch for the lot alone: near another batch, or where the lot wants to be."""
    head, lot = state.head[0], state.lots[index]
    oven, kind = state.ovens[lane], below(head, 8)
    if lot.size * lot.pieces > oven.capacity:
        return False
    if kind < 4:
        place = place_near(state, lane, beside, 1)
        place += lane == beside.oven and place < beside.place
    elif kind < 7:
        place = place_wanted(state, lane, lot)
    else:
        place = 1 + below(head, oven.count + 1)
    draft = new_draft(state, lane)
    put(state.lots, state.batches[draft], index)
    seat_draft(state, draft, max(1, min(place, oven.count + 1)), KEEP)
    return True


@inline
def set_apart(state: State, index: int) -> bool:
    """Give a lot a batch of its own."""
    source = state.batches[state.lots[index].batch]
    replace(state, source, draft_without(state, source, index))
    return _open_batch(state, index, oven_for(state, state.lots[index]), source)


@inline
def join(state: State, index: int) -> bool:
    """Put a lot in another batch. One it pushes out takes its place, joins a third batch, or goes alone."""
    head, lots, batches = state.head[0], state.lots, state.batches
    lot = lots[index]
    found = partner(state, lot)
    if found == NONE:
        return False
    source, target = batches[lot.batch], batches[found]
    pushed, refuge = NONE, NONE
    if not takes(state, target, lot) or chance(head, _PUSH_ANYWAY):
        pushed = member(state, target)
        other, load = lots[pushed], lot.size * lot.pieces
        if load - other.size * other.pieces > room(state, target):
            return False
        swappable = other.size * other.pieces - load <= room(state, source)
        if swappable and state.allowed[other.oven_set, source.oven] and chance(head, _SWAP):
            refuge = lot.batch + 0
        elif not chance(head, _GO_ALONE):
            refuge = partner(state, other)
            if refuge == NONE or refuge == lot.batch or not takes(state, batches[refuge], other):
                return False
    grown = draft_without(state, target, pushed)
    if not suits(state, batches[grown], lot):
        return False
    put(lots, batches[grown], index)
    rest = draft_without(state, source, index)
    if refuge == lot.batch:
        if not suits(state, batches[rest], lots[pushed]):
            return False
        put(lots, batches[rest], pushed)
    replace(state, source, rest)
    replace(state, target, grown)
    if pushed == NONE or refuge == lot.batch:
        return True
    if refuge == NONE:
        return _open_batch(state, pushed, oven_for(state, lots[pushed]), target)
    third = draft_without(state, batches[refuge], NONE)
    put(lots, batches[third], pushed)
    replace(state, batches[refuge], third)
    return True


@inline
def trade(state: State, index: int) -> bool:
    """Trade lots between two batches, from whichever is overfull, until both fit."""
    head, lots, batches = state.head[0], state.lots, state.batches
    found = partner(state, lots[index])
    if found == NONE:
        return False
    source, target = batches[lots[index].batch], batches[found]
    head.stamp += 1  # Marks the lots that change sides.
    lots[index].stamp, sent = head.stamp, lots[index].size * lots[index].pieces
    for traded in range(1, _MOST_TRADED + 1):
        overfull = sent > room(state, target) or -sent > room(state, source)
        if not overfull and traded >= _FEWEST_TRADED:
            break
        from_target = sent > room(state, target) if overfull else below(head, 2) == 0
        lot = lots[member(state, target if from_target else source)]
        if lot.stamp == head.stamp or traded == _MOST_TRADED:
            return False
        lot.stamp = head.stamp
        sent += -lot.size * lot.pieces if from_target else lot.size * lot.pieces
    drafts = new_draft(state, source.oven), new_draft(state, target.oven)
    for side in range(2):
        index = target.first if side else source.first
        while index != NONE:
            draft = batches[drafts[side ^ (lots[index].stamp == head.stamp)]]
            if not suits(state, draft, lots[index]):
                return False
            put(lots, draft, index)
            index = lots[index].link[LIVE]
    replace(state, source, drafts[0])
    replace(state, target, drafts[1])
    return True


@inline
def _receiver(state: State, lot: Record, target: int) -> int:
    """The order's lot in the target batch, or else one of its unused lots, or NONE."""
    index = NONE if target == NONE else state.batches[target].first + 0
    while index != NONE:
        if state.lots[index].order == lot.order:
            return index
        index = state.lots[index].link[LIVE]
    order = state.orders[lot.order]
    for _ in range(4):
        index = order.first + below(state.head[0], order.count)
        if not state.lots[index].pieces:
            return index  # type: ignore[no-any-return]
    return NONE


@inline
def _pieces_to_shift(state: State, lot: Record, most: int, lacking: int) -> int:
    """All that fit, any number, or just what one of the two batches' minimum loads asks or allows."""
    head, source = state.head[0], state.batches[lot.batch]
    roll, least = below(head, 4), state.ovens[source.oven].min_load
    if roll == 0:
        return 1 + int(uniform(head) * most)
    if roll == 1 and lacking > 0:
        return (lacking + lot.size - 1) // lot.size  # type: ignore[no-any-return]
    if roll == 2 and least and source.load - least >= lot.size:
        return (source.load - least) // lot.size  # type: ignore[no-any-return]
    return most


@subroutine
def shift_pieces(state: State, index: int) -> bool:
    """Move some pieces of a split order to another batch or to a new one. `return_pieces` undoes it."""
    head, lot = state.head[0], state.lots[index]
    source, found, most = state.batches[lot.batch], partner(state, lot), lot.pieces - 1
    if found != NONE and suits(state, state.batches[found], lot):
        lane, load = state.batches[found].oven + 0, state.batches[found].load
    else:
        found, lane, load = NONE, oven_for(state, lot), 0
    most = min(most, (state.ovens[lane].capacity - load) // lot.size)
    if head.limits:
        most = min(
            most, within_limits(state, state.batches[new_draft(state, lane) if found == NONE else found], lot)
        )
    receiver = _receiver(state, lot, found)
    if most < 1 or receiver == NONE:
        return False
    was_unused = not state.lots[receiver].pieces
    head.donor, head.receiver = index, receiver
    head.donated = min(most, _pieces_to_shift(state, lot, most, state.ovens[lane].min_load - load))
    lot.pieces -= head.donated
    state.lots[receiver].pieces += head.donated
    replace(state, source, draft_without(state, source, NONE))
    if found == NONE:
        return _open_batch(state, receiver, lane, source)
    grown = draft_without(state, state.batches[found], NONE)
    if was_unused:
        put(state.lots, state.batches[grown], receiver)
    replace(state, state.batches[found], grown)
    return True


@inline
def return_pieces(state: State) -> None:
    """Undo the one change that a move makes before it is accepted."""
    head = state.head[0]
    if head.donated:
        state.lots[head.donor].pieces += head.donated
        state.lots[head.receiver].pieces -= head.donated
