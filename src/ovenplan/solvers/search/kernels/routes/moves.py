"""Moves of a lot or a batch. Each says whether it has changed anything; `seal` then tests the rules."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.chance import below, chance
from ovenplan.solvers.search.kernels.routes.edits import lift, move_lot, open_batch, place, slots_around
from ovenplan.solvers.search.kernels.routes.journal import edited_batch, noted_step
from ovenplan.solvers.search.kernels.routes.picks import (
    batch_near,
    member,
    oven_for,
    partner,
    pieces_alone,
    pieces_fitting,
    slot_near,
)
from ovenplan.solvers.search.kernels.routes.pieces import cut
from ovenplan.solvers.search.kernels.routes.slots import free_slot
from ovenplan.solvers.search.kernels.routes.state import EDITED, State
from ovenplan.solvers.search.kernels.state import NONE, Record

_PUSH_ANYWAY, _SWAP, _CUT = 0.2, 0.75, 0.7  # Chances of each turn that a join can take.
_WHOLE_RUN, _LONGEST_RUN = 0.25, 6  # Where changeovers count, batches of a recipe may move together.


@subroutine
def _part_of(state: State, index: int, most: int) -> int:
    """Cut up to so many pieces off either end of a lot, and return them as a lot; or NONE."""
    head, pieces = state.head[0], state.lots[index].pieces
    part = min(most, pieces - 1)
    if not below(head, 3):
        part = 1 + below(head, min(part, 1 << 30))
    if below(head, 2):
        return cut(state, index, pieces - part)
    return NONE if cut(state, index, part) == NONE else index


@subroutine
def set_apart(state: State, index: int) -> bool:
    """Give a lot, or a part of it, a batch of its own."""
    lot = state.lots[index]
    oven, slot = oven_for(state, lot), state.batches[lot.batch].slot + 0
    room = pieces_alone(state, state.ovens[oven], lot)
    if lot.order != NONE and lot.pieces > 1 and room and (room < lot.pieces or not below(state.head[0], 4)):
        index = _part_of(state, index, room)
    if index == NONE or state.lots[index].pieces > room:
        return False
    above, below_slot = slots_around(state, state.lots[index])
    target = open_batch(state, oven, slot_near(state, oven, slot, above, below_slot, 0))
    if target != NONE:
        move_lot(state, index, target)
    return target != NONE


@inline
def join(state: State, index: int) -> bool:
    """Put a lot, or a part of it, in another batch. One that it pushes out takes its place or goes alone."""
    head, lot = state.head[0], state.lots[index]
    above, below_slot = slots_around(state, lot)
    source, target = lot.batch + 0, partner(state, lot, above, below_slot)
    if target == NONE:
        return False
    fitting, pushed = pieces_fitting(state, state.batches[target], lot), NONE + 0
    if (
        lot.order != NONE
        and fitting
        and lot.pieces > 1
        and chance(head, _CUT if fitting < lot.pieces else 1 - _CUT)
    ):
        index = _part_of(state, index, fitting)
        if index == NONE:
            return False
    elif fitting < lot.pieces or chance(head, _PUSH_ANYWAY):
        pushed = member(state, state.batches[target])
    move_lot(state, index, target)
    if pushed == NONE:
        return True
    above, below_slot = slots_around(state, state.lots[pushed])
    if above < state.batches[source].slot < below_slot and chance(head, _SWAP):
        move_lot(state, pushed, source)
        return True
    return set_apart(state, pushed)


@subroutine
def _slots_around_batch(state: State, batch: Record) -> tuple[int, int]:
    above, below_slot, index = NONE + 0, state.trial[0].slots + 0, batch.first + 0
    while index != NONE:
        own_above, own_below = slots_around(state, state.lots[index])
        above, below_slot, index = (
            max(above, own_above),
            min(below_slot, own_below),
            state.lots[index].link[0],
        )
    return above, below_slot


@subroutine
def _put_near(state: State, index: int, oven: int, slot: int, previous: int) -> bool:
    """Place a lifted batch near a slot. False if that fails, or puts it after `previous` again."""
    above, below_slot = _slots_around_batch(state, state.batches[index])
    least = 0 + (previous != NONE and state.batches[previous].oven == oven)
    slot = slot_near(state, oven, max(above + 1, min(slot, below_slot - 1)), above, below_slot, least)
    if slot != NONE:
        place(state, index, oven, slot)
    return slot != NONE and state.batches[index].previous != previous


@inline
def shift_batch(state: State, lot: Record) -> bool:
    """Move a batch to another place, in any oven; perhaps with those of its recipe that follow it."""
    index, oven = lot.batch + 0, oven_for(state, lot)
    batch, is_run = state.batches[index], lot.kind and chance(state.head[0], _WHOLE_RUN)
    if batch.load > state.ovens[oven].capacity:
        return False
    while is_run and _is_of_kind(state, batch.previous + 0, lot.kind + 0) and below(state.head[0], 4):
        index, batch = batch.previous + 0, state.batches[batch.previous]
    slot, previous, count = batch.slot + 0, batch.previous + 0, 0
    while count == 0 or (is_run and count < _LONGEST_RUN and _is_of_kind(state, index, lot.kind + 0)):
        following = state.batches[index].next + 0
        lift(state, index)
        index, count = following, count + 1
    index = state.lists[EDITED, 0] + 0
    if not _put_near(state, index, oven, slot, previous):
        return False
    for position in range(1, count):
        before, index = state.batches[index], state.lists[EDITED, position] + 0
        above, below_slot = _slots_around_batch(state, state.batches[index])
        if before.next != NONE:
            below_slot = min(below_slot, state.batches[before.next].slot)
        slot = free_slot(state, max(above, before.slot), below_slot, before.slot + 0)
        if slot == NONE:
            return False
        place(state, index, oven, slot)
    return True


@inline
def _is_of_kind(state: State, index: int, kind: int) -> bool:
    return index != NONE and state.batches[index].count > 0 and state.batches[index].kind == kind


@inline
def exchange_batches(state: State, lot: Record) -> bool:
    """Let two batches take each other's places, or as near to those as their routes allow."""
    own, batch = lot.batch + 0, state.batches[lot.batch]
    above, below_slot = _slots_around_batch(state, batch)
    found = batch_near(state, oven_for(state, lot), own, NONE, above, below_slot)
    if found == NONE or not state.allowed[state.lots[state.batches[found].first].oven_set, batch.oven]:
        return False
    other = state.batches[found]
    oven, slot, other_oven, other_slot = batch.oven + 0, batch.slot + 0, other.oven + 0, other.slot + 0
    above, below_slot = _slots_around_batch(state, other)
    lift(state, own)
    lift(state, found)
    place(state, own, other_oven, other_slot)
    if not above < slot < below_slot:
        return _put_near(state, found, oven, slot, NONE)
    place(state, found, oven, slot)
    return True


@inline
def merge(state: State, lot: Record) -> bool:
    """Move all that can go from the lot's batch to another."""
    above, below_slot = slots_around(state, lot)
    source, target, moved = state.batches[lot.batch], partner(state, lot, above, below_slot), 0
    index = NONE if target == NONE or source.count < 2 else source.first + 0
    while index != NONE:
        lot, following = state.lots[index], state.lots[index].link[0] + 0
        above, below_slot = slots_around(state, lot)
        batch = state.batches[target]
        if above < batch.slot < below_slot and pieces_fitting(state, batch, lot) == lot.pieces:
            move_lot(state, index, target)
            moved += 1
        index = following
    return moved > 0


@inline
def exchange_orders(state: State, index: int) -> bool:
    """Let two orders take each other's batches, at all neighbouring steps at which their recipes agree."""
    lots = state.lots
    found = partner(state, lots[index], NONE, state.trial[0].slots + 0)
    if found == NONE:
        return False
    other = member(state, state.batches[found])
    if lots[other].first_lot == lots[index].first_lot:
        return False
    while chance(state.head[0], 0.8) and _are_alike(state, lots[index].before + 0, lots[other].before + 0):
        index, other = lots[index].before + 0, lots[other].before + 0
    while _are_alike(state, index, other):
        batch = lots[index].batch + 0
        if batch != lots[other].batch:
            move_lot(state, index, lots[other].batch + 0)
            move_lot(state, other, batch)
        index, other = lots[index].after + 0, lots[other].after + 0
    return True


@inline
def _are_alike(state: State, index: int, other: int) -> bool:
    if index == NONE or other == NONE:
        return False
    one, two = state.lots[index], state.lots[other]
    return bool(one.recipe == two.recipe and one.batch != NONE and two.batch != NONE)


@subroutine
def stay_in(state: State, lot: Record) -> bool:
    """Decide anew, step by step, whether the order's batches stay in or start later to keep its waits."""
    number = lot.step + 0
    while state.steps[number].before != NONE:
        number = state.steps[number].before + 0
    while number != NONE:
        step, stays = noted_step(state, number), below(state.head[0], 2)
        step.is_stuck, index = 0, step.first + 0
        while index != NONE:
            if state.lots[index].batch != NONE:
                edited_batch(state, state.lots[index].batch + 0).stays = stays
            index = state.lots[index].next
        number = step.after + 0
    return True
