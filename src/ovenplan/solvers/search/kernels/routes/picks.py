"""Choosing what to move and where to."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.chance import below, chance, hop
from ovenplan.solvers.search.kernels.load_rules import pieces_allowed
from ovenplan.solvers.search.kernels.routes.pieces import overlaps
from ovenplan.solvers.search.kernels.routes.slots import batch_before, free_slot
from ovenplan.solvers.search.kernels.routes.state import State
from ovenplan.solvers.search.kernels.state import NEVER, NONE, Record

_SCAN = 8  # Batches looked at for one of the right recipe.
_LONGEST_PATH = 24


@inline
def member(state: State, batch: Record) -> int:
    """One of the batch's lots."""
    index = batch.first + 0
    for _ in range(below(state.head[0], batch.count) if batch.count > 1 else 0):
        index = state.lots[index].link[0]
    return index  # type: ignore[no-any-return]


@inline
def oven_for(state: State, lot: Record) -> int:
    """One of the ovens that may take the lot."""
    return state.choices[lot.oven_set, below(state.head[0], lot.oven_count)] + 0  # type: ignore[no-any-return]


@inline
def pieces_alone(state: State, oven: Record, lot: Record) -> int:
    """How many of the lot's pieces an empty batch of the oven takes: all or none, unless it may be split."""
    pieces = lot.pieces if lot.size * lot.pieces <= oven.capacity else oven.capacity // lot.size
    for column in range(state.head[0].totals):
        amount = state.figures[lot.values + column]
        if amount * pieces > state.figures[oven.limits + column]:
            pieces = state.figures[oven.limits + column] // amount
    return pieces if pieces == lot.pieces or lot.order != NONE else 0


@inline
def pieces_fitting(state: State, batch: Record, lot: Record) -> int:
    """How many of the lot's pieces a batch of its recipe has room for."""
    oven = state.ovens[batch.oven]
    room, pieces = oven.capacity - batch.load, lot.pieces
    if lot.duration > batch.max_duration or lot.max_duration < batch.duration or room < lot.size:
        return 0
    if room < lot.size * pieces:
        pieces = room // lot.size
    if state.head[0].limits:
        pieces = min(pieces, pieces_allowed(state.head[0], state.figures, state.lots, oven, batch, lot))
    return pieces  # type: ignore[no-any-return]


@inline
def _hops(state: State, oven: int, slot: int, above: int, below_slot: int, least: int) -> int:
    """A batch of the oven, or its marker, some places from the slot but hardly out of bounds."""
    head, batches = state.head[0], state.batches
    index, steps = batch_before(state, oven, slot), hop(head, 4)
    for _ in range(abs(steps) - 1 + least):
        batch = batches[index]
        if steps < 0 and batch.slot > above:
            index = batch.previous + 0
        elif steps > 0 and batch.next != NONE and batches[batch.next].slot < below_slot:
            index = batch.next + 0
    return index


@subroutine
def slot_near(state: State, oven: int, slot: int, above: int, below_slot: int, least: int) -> int:
    """An empty slot within the bounds, at `least` so many of the oven's batches from `slot`; or NONE."""
    before = state.batches[_hops(state, oven, slot, above, below_slot, least)]
    if before.next != NONE:
        below_slot = min(below_slot, state.batches[before.next].slot)
    return free_slot(state, max(above, before.slot), below_slot, slot)


@subroutine
def batch_near(state: State, oven: int, own: int, recipe: int, above: int, below_slot: int) -> int:
    """Another batch between the bounds, of the recipe or (NONE) of any, near one's own; or NONE."""
    batches = state.batches
    index = _hops(state, oven, batches[own].slot + 0, above, below_slot, 0)
    forward = below(state.head[0], 2) == 0
    for _ in range(_SCAN):
        index = batches[index].next + 0 if forward else index
        if index == NONE or not above < batches[index].slot < below_slot:
            break
        if index != own and not batches[index].is_fixed and recipe in (NONE, batches[index].recipe + 0):
            return index
        index = index if forward else batches[index].previous + 0
    return NONE


@inline
def partner(state: State, lot: Record, above: int, below_slot: int) -> int:
    """Another batch of the lot's recipe between the bounds, on an oven that may take it; or NONE."""
    head = state.head[0]
    if chance(head, 0.6):
        return batch_near(state, oven_for(state, lot), lot.batch + 0, lot.recipe + 0, above, below_slot)
    other = state.lots[state.ranked[lot.recipe_from + below(head, lot.recipe_count)]]
    if not other.pieces or other.batch == NONE or other.batch == lot.batch:
        return NONE
    batch = state.batches[other.batch]
    return (
        other.batch + 0
        if above < batch.slot < below_slot and state.allowed[lot.oven_set, batch.oven]
        else NONE
    )


@inline
def _latest_source(state: State, batch: Record) -> tuple[int, int]:
    """The lot of an earlier step that the batch waits for longest, and until when."""
    lots, found, ready, index = state.lots, NONE + 0, batch.release, batch.first + 0
    while index != NONE:
        lot, other = lots[index], lots[index].before + 0
        while overlaps(lots, other, lot):
            end = state.batches[lots[other].batch].end + lot.min_wait
            if end > ready:
                found, ready = other, end
            other = lots[other].next
        index = lot.link[0]
    return found, ready


@inline
def _holder(state: State, batch: Record) -> int:
    """The lot of a later step for whose longest wait the batch is held back; or NONE."""
    lots, index = state.lots, batch.first + 0
    while index != NONE:
        lot, other = lots[index], lots[index].after + 0
        while overlaps(lots, other, lot):
            later = lots[other]
            if later.max_wait != NEVER and state.batches[later.batch].start - later.max_wait >= batch.hold:
                return other  # type: ignore[no-any-return]
            other = later.next
        index = lot.link[0]
    return NONE


@subroutine
def lot_holding_up(state: State, index: int) -> int:
    """A lot on the chain of batches, each waiting for the next, that makes this one as late as it is."""
    head, chosen = state.head[0], index
    for length in range(2, _LONGEST_PATH):
        batch = state.batches[state.lots[index].batch]
        (index, ready), before = _latest_source(state, batch), state.batches[batch.previous]
        if batch.hold > max(ready, before.end) + batch.duration:
            index = _holder(state, batch)
        elif ready < batch.start or (ready == before.end and below(head, 2)):
            index = member(state, before) if before.count else NONE
        if index == NONE:
            break
        if not below(head, length):
            chosen = index
    return chosen
