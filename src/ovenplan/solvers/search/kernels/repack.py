"""Ruin and recreate: empty a few batches of one recipe, and fill them again in a chosen order."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.kernels.records import copy_record
from ovenplan.solvers.search.kernels.chance import below, chance, uniform
from ovenplan.solvers.search.kernels.drafts import new_draft, put, room, seat_draft, suits, takes
from ovenplan.solvers.search.kernels.estimates import saving
from ovenplan.solvers.search.kernels.picks import member, partner
from ovenplan.solvers.search.kernels.pieces import may_split, split_off, transfer
from ovenplan.solvers.search.kernels.state import DISCARD, KEEP, LIVE, NONE, POOL, Record, State

_RULES = 6
_LONGEST, _BULKIEST, _DUE, _RELEASED, _RANDOM, _COSTLIEST = range(_RULES)  # Which lots go in first.
_POURED = 0.8  # The chance that split orders are joined up, and then poured into the room that others leave.
_CHEAP = 24  # Larger pools are sorted less often, in proportion to the work.


@inline
def _priority(head: Record, lot: Record, rule: int) -> float:
    noise = uniform(head)
    if rule == _LONGEST:
        return -lot.duration * (1.0 + 0.3 * noise)  # type: ignore[no-any-return]
    if rule == _BULKIEST:
        return -lot.duration * (1.0 + noise) * lot.size * lot.pieces  # type: ignore[no-any-return]
    if rule == _DUE:
        return min(lot.due, lot.deadline) + noise * head.typical_duration  # type: ignore[no-any-return]
    if rule == _RELEASED:
        return lot.release + noise * head.typical_duration  # type: ignore[no-any-return]
    if rule == _RANDOM:
        return noise
    urgency = lot.tardy_rate + lot.finish_rate + lot.late_cost / head.typical_duration
    return -(urgency + 1e-9) * (1.0 + noise) / (lot.size * lot.pieces)  # type: ignore[no-any-return]


@inline
def _empty(state: State, batch: Record, rule: int, pooled: int, pours: bool) -> int:
    """Sort the batch's lots into the pool, and open a draft that remembers its place and times."""
    draft, pool, index = state.batches[new_draft(state, batch.oven)], state.pool, batch.first
    draft.place, draft.start, draft.end = batch.place, batch.start, batch.end
    while index != NONE:
        lot, twin = state.lots[index], NONE
        for position in range(pooled if pours and lot.order != NONE else 0):
            if state.lots[pool[position].lot].order == lot.order:
                twin = pool[position].lot
        if twin == NONE or not transfer(state, index, twin, lot.pieces):
            key, position = _priority(state.head[0], lot, rule), pooled
            is_poured = pours and may_split(state, lot)
            while position and (pool[position - 1].is_poured, pool[position - 1].key) > (is_poured, key):
                copy_record(pool[position], pool[position - 1])
                position -= 1
            pool[position].key, pool[position].lot, pool[position].is_poured = key, index, is_poured
            pooled += 1
        index = state.lots[index].link[LIVE]
    return pooled


@inline
def _is_emptied(state: State, batch: Record) -> bool:
    for draft in range(state.head[0].drafts):
        if state.batches[draft].oven == batch.oven and state.batches[draft].place == batch.place:
            return True
    return False


@subroutine
def _refill(state: State, index: int, keep_times: bool) -> bool:
    """Put the lot in the first draft that takes it; with `keep_times`, preferably without harm."""
    lot, choice = state.lots[index], NONE
    end = state.batches[lot.batch].end
    for number in range(state.head[0].drafts):
        draft = state.batches[number]
        if takes(state, draft, lot):
            if not keep_times or (lot.release <= draft.start and (draft.end <= lot.due or end > lot.due)):
                choice = number
                break
            if choice == NONE or draft.start > state.batches[choice].start:
                choice = number
    if choice != NONE:
        put(state.lots, state.batches[choice], index)
    return choice != NONE


@inline
def _pour(state: State, index: int, keep_times: bool) -> bool:
    """Top up the drafts in turn with pieces of the lot, passing over those that it would harm if it can."""
    lot = state.lots[index]
    end = state.batches[lot.batch].end
    for careful in range(0 + keep_times, -1, -1):
        for number in range(state.head[0].drafts):
            draft = state.batches[number]
            if room(state, draft) < lot.size or not suits(state, draft, lot):
                continue
            is_timely = lot.release <= draft.start and draft.end <= max(lot.due, end)
            if careful and not (is_timely and draft.start + lot.duration <= draft.end):
                continue
            if lot.size * lot.pieces <= room(state, draft):
                put(state.lots, draft, index)
                return True
            part = split_off(state, index, room(state, draft) // lot.size)
            if part == NONE:
                return False
            put(state.lots, draft, part)
    return False


@inline
def repack(state: State, index: int, limit: float) -> bool:
    """Repack the lot's batch and up to three more, with one new batch if need be."""
    head, batches = state.head[0], state.batches
    batch, rule, pooled = batches[state.lots[index].batch], below(head, _RULES), 0
    pours = len(state.orders) > 0 and chance(head, _POURED)
    for _ in range(2 + below(head, 3)):
        if not _is_emptied(state, batch):
            size = pooled + batch.count
            if size > POOL or (size > _CHEAP and not chance(head, _CHEAP / size)):
                break
            pooled = _empty(state, batch, rule, pooled, pours)
        index = member(state, batch)
        head.allowance = limit + saving(state, index)
        found = partner(state, state.lots[index])
        if found != NONE:
            batch = batches[found]
    emptied, keep_times = head.drafts + 0, chance(head, 0.5)
    if emptied < 2:
        return False
    for position in range(pooled):
        lot = state.pool[position].lot + 0
        if state.pool[position].is_poured:
            if (chance(head, 0.5) and _refill(state, lot, keep_times)) or _pour(state, lot, keep_times):
                continue
        elif _refill(state, lot, keep_times):
            continue
        home = batches[state.lots[lot].batch]
        if head.drafts > emptied or not chance(head, 0.3):
            return False
        extra = batches[new_draft(state, home.oven)]
        extra.place, extra.start, extra.end = home.place + below(head, 2), home.start, home.end
        if not takes(state, extra, state.lots[lot]):
            return False
        put(state.lots, extra, lot)
    for number in range(head.drafts):
        draft = batches[number]
        action = DISCARD if number < emptied else KEEP
        seat_draft(state, number, draft.place + 0, action)
    return True
