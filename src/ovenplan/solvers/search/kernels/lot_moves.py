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
from ovenplan.solvers.search.kernels.estimates import joining_cost, opening_cost, saving
from ovenplan.solvers.search.kernels.picks import member, oven_for, partner, place_near, place_wanted
from ovenplan.solvers.search.kernels.pieces import may_split, split_off, transfer, unused_lot
from ovenplan.solvers.search.kernels.state import KEEP, LIVE, NONE, Record, State

_PUSH_ANYWAY, _PUSH_PART, _SWAP, _GO_ALONE = 0.3, 0.7, 0.7, 0.3  # Chances of each turn that a join can take.


@subroutine
def _place_alone(state: State, lot: Record, lane: int, beside: Record) -> int:
    """A place for a batch of the lot's own: near another batch, or where the lot wants to be; or NONE."""
    head = state.head[0]
    oven, kind = state.ovens[lane], below(head, 8)
    if lot.size * lot.pieces > oven.capacity:
        return NONE
    if kind < 4:
        place = place_near(state, lane, beside, 1)
        place += lane == beside.oven and place < beside.place
    elif kind < 7:
        place = place_wanted(state, lane, lot)
    else:
        place = 1 + below(head, oven.count + 1)
    place = max(1, min(place, oven.count + 1))
    return place if opening_cost(state, lot, lane, place) <= head.allowance else NONE


@inline
def _open_batch(state: State, index: int, lane: int, place: int) -> None:
    draft = new_draft(state, lane)
    put(state.lots, state.batches[draft], index)
    seat_draft(state, draft, place, KEEP)


@inline
def set_apart(state: State, index: int) -> bool:
    """Give a lot a batch of its own."""
    lot = state.lots[index]
    source, lane = state.batches[lot.batch], oven_for(state, lot)
    place = _place_alone(state, lot, lane, source)
    if place == NONE:
        return False
    replace(state, source, draft_without(state, source, index))
    _open_batch(state, index, lane, place)
    return True


@inline
def join(state: State, index: int) -> bool:
    """Put a lot in another batch. One it pushes out takes its place, joins a third batch, or goes alone.

    Of a split order, it may push out only as many pieces as it must.
    """
    head, lots, batches = state.head[0], state.lots, state.batches
    lot = lots[index]
    found = partner(state, lot)
    if found == NONE:
        return False
    source, target = batches[lot.batch], batches[found]
    pushed, refuge, gone, lane, place = NONE, NONE, NONE, NONE, NONE
    if not takes(state, target, lot) or chance(head, _PUSH_ANYWAY):
        pushed = gone = member(state, target)
        other, load = lots[pushed], lot.size * lot.pieces
        over = load - room(state, target)
        if over > other.size * other.pieces:
            return False
        head.allowance += saving(state, pushed) - joining_cost(state, lot, target)
        if (
            0 < over <= other.size * (other.pieces - 1)
            and may_split(state, other)
            and chance(head, _PUSH_PART)
        ):
            pushed, gone = split_off(state, pushed, (over + other.size - 1) // other.size), NONE
            if pushed == NONE:
                return False
            other = lots[pushed]
        swappable = other.size * other.pieces - load <= room(state, source)
        if swappable and state.allowed[other.oven_set, source.oven] and chance(head, _SWAP):
            refuge = lot.batch + 0
            if joining_cost(state, other, source) > head.allowance:
                return False
        elif not chance(head, _GO_ALONE):
            refuge = partner(state, other)
            if refuge == NONE or refuge == lot.batch or not takes(state, batches[refuge], other):
                return False
        else:
            lane = oven_for(state, other)
            place = _place_alone(state, other, lane, target)
            if place == NONE:
                return False
    grown = draft_without(state, target, gone)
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
        _open_batch(state, pushed, lane, place)
        return True
    third = draft_without(state, batches[refuge], NONE)
    put(lots, batches[third], pushed)
    replace(state, batches[refuge], third)
    return True


@inline
def _receiver(state: State, lot: Record, target: int) -> int:
    """The order's lot in the target batch, or else one of its unused lots, or NONE."""
    index = NONE if target == NONE else state.batches[target].first + 0
    while index != NONE:
        if state.lots[index].order == lot.order:
            return index
        index = state.lots[index].link[LIVE]
    return unused_lot(state, lot)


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
    """Move some pieces of a split order to another batch or to a new one."""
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
    pieces = _pieces_to_shift(state, lot, most, state.ovens[lane].min_load - load)
    transfer(state, index, receiver, min(most, pieces))
    place = _place_alone(state, state.lots[receiver], lane, source) if found == NONE else 0
    if place == NONE:
        return False
    replace(state, source, draft_without(state, source, NONE))
    if found == NONE:
        _open_batch(state, receiver, lane, place)
        return True
    grown = draft_without(state, state.batches[found], NONE)
    if was_unused:
        put(state.lots, state.batches[grown], receiver)
    replace(state, state.batches[found], grown)
    return True
