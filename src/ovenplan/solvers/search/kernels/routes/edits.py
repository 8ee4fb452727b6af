"""What moves are made of: lots into and out of batches, and batches into and out of slots.

None of these looks at the rules. `seal` does, once the move is complete.
"""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.load_rules import conforms
from ovenplan.solvers.search.kernels.routes.journal import edited_batch, noted_batch, noted_lot, noted_step
from ovenplan.solvers.search.kernels.routes.pieces import fuse, overlaps, unchain
from ovenplan.solvers.search.kernels.routes.slots import batch_before, clear_bit, set_bit
from ovenplan.solvers.search.kernels.routes.state import DIRTY, EDITED, NOTED_STEPS, SPARES, State
from ovenplan.solvers.search.kernels.state import NEVER, NONE, Record


@inline
def mark(state: State, batch: Record, is_eased: bool) -> None:
    """Have the batch timed again. If it `is_eased`, it may get earlier or cheaper."""
    trial, slot = state.trial[0], batch.slot + 0
    set_bit(state.bits, DIRTY, slot)
    trial.cursor, trial.last_dirty = min(trial.cursor, slot), max(trial.last_dirty, slot)
    if is_eased:
        trial.last_gain, batch.eased = max(trial.last_gain, slot), state.head[0].stamp


@subroutine
def lift(state: State, index: int) -> None:
    """Take a batch out of its slot."""
    batch = edited_batch(state, index)
    noted_batch(state, batch.previous + 0).next = batch.next
    if batch.next != NONE:
        following = noted_batch(state, batch.next + 0)
        following.previous = batch.previous
        mark(state, following, True)
    state.row[batch.slot] = NONE
    clear_bit(state.bits, 1 + batch.oven, batch.slot)
    clear_bit(state.bits, DIRTY, batch.slot)
    batch.slot = NONE


@subroutine
def place(state: State, index: int, oven: int, slot: int) -> None:
    """Put a batch that has no slot into an empty one."""
    batch, previous = edited_batch(state, index), batch_before(state, oven, slot)
    before = noted_batch(state, previous)
    batch.oven, batch.slot, batch.previous, batch.next, before.next = oven, slot, previous, before.next, index
    if batch.next != NONE:
        noted_batch(state, batch.next + 0).previous = index
    state.row[slot] = index
    set_bit(state.bits, 1 + oven, slot)


@inline
def open_batch(state: State, oven: int, slot: int) -> int:
    """An empty batch in an empty slot; NONE if there is no slot or no spare."""
    trial = state.trial[0]
    if slot == NONE or not trial.spares:
        return NONE
    trial.spares -= 1
    index = state.lists[SPARES, trial.spares] + 0
    batch = edited_batch(state, index)
    batch.first, batch.count, batch.load, batch.hold, batch.stays = NONE, 0, 0, -NEVER, 0
    place(state, index, oven, slot)
    return index  # type: ignore[no-any-return]


@subroutine
def move_lot(state: State, index: int, target: int) -> None:
    """Put a lot in a batch, or with NONE in none. A batch that is left empty keeps its slot for now."""
    lot = noted_lot(state, index)
    if lot.batch != NONE:
        source = edited_batch(state, lot.batch + 0)
        unchain(state, source, index)
        source.load -= lot.size * lot.pieces
    if lot.order != NONE or NONE in (lot.batch + 0, target):
        noted_step(state, lot.step + 0)
    lot.batch = target
    if target != NONE:
        batch = edited_batch(state, target)
        lot.link[0], batch.first, batch.recipe, batch.kind = batch.first, index, lot.recipe, lot.kind
        batch.count += 1
        batch.load += lot.size * lot.pieces


@inline
def slots_around(state: State, lot: Record) -> tuple[int, int]:
    """The slots between which the lot's batch has to be."""
    lots, above, below = state.lots, NONE + 0, state.trial[0].slots + 0
    other = lot.before + 0
    while overlaps(lots, other, lot):
        if lots[other].batch != NONE:
            above = max(above, state.batches[lots[other].batch].slot)
        other = lots[other].next
    other = NONE if state.trial[0].tails_follow else lot.after + 0
    while overlaps(lots, other, lot):
        if lots[other].batch != NONE:
            below = min(below, state.batches[lots[other].batch].slot)
        other = lots[other].next
    return above, below


@inline
def _holds_another_step(state: State, batch: Record, lot: Record) -> bool:
    """Whether the batch holds the lot's order at another step too."""
    other = batch.first + 0
    while other != NONE:
        if state.lots[other].first_lot == lot.first_lot and state.lots[other].step != lot.step:
            return True
        other = state.lots[other].link[0]
    return False


@subroutine
def refresh(state: State, batch: Record) -> bool:
    """Work out what the batch's lots ask of it, and say whether it keeps the rules of a batch."""
    batch.duration, batch.release, batch.earliest_end, batch.has_waits = 0, -NEVER, -NEVER, 0
    batch.max_duration = batch.deadline = batch.latest_start = NEVER
    index, is_valid = batch.first + 0, batch.load <= state.ovens[batch.oven].capacity
    while index != NONE:
        lot = state.lots[index]
        above, below = slots_around(state, lot)
        is_valid &= above < batch.slot < below and state.allowed[lot.oven_set, batch.oven]
        is_valid &= lot.recipe == batch.recipe and (
            lot.order == NONE or not _holds_another_step(state, batch, lot)
        )
        batch.duration, batch.max_duration = (
            max(batch.duration, lot.duration),
            min(batch.max_duration, lot.max_duration),
        )
        batch.release, batch.earliest_end = (
            max(batch.release, lot.release),
            max(batch.earliest_end, lot.earliest_end),
        )
        batch.deadline = min(batch.deadline, lot.deadline)
        batch.has_waits |= lot.max_wait != NEVER
        index = lot.link[0]
    head = state.head[0]
    if is_valid and head.has_load_rules:
        is_valid = conforms(head, state.figures, state.lots, state.ovens[batch.oven], batch)
    return bool(is_valid and batch.duration <= batch.max_duration)


@inline
def seal(state: State) -> bool:
    """Drop the empty batches and have the others timed; False if one breaks a rule of a batch."""
    head, trial = state.head[0], state.trial[0]
    for position in range(trial.steps):
        number = state.lists[NOTED_STEPS, position] + 0
        if state.steps[number].lot_count > 1:
            fuse(state, number)
    for position in range(trial.edited):
        index = state.lists[EDITED, position] + 0
        batch = state.batches[index]
        if not batch.count:
            if batch.slot != NONE:
                lift(state, index)
            head.cost, head.pressure = head.cost - batch.cost, head.pressure - batch.pressure
            head.broken -= batch.broken
            batch.cost, batch.pressure, batch.broken = 0.0, 0.0, 0
        elif refresh(state, batch):
            batch.hold = -NEVER
            mark(state, batch, True)
        else:
            return False
    return True
