"""Taking an order out at several steps, and putting it back step by step wherever it gets on soonest.

Alone, a step cannot move past its neighbours, nor far from them under a longest wait. This moves them
together. It also lets orders wait, and plans those that do.
"""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.kernels.calendar import earliest_run
from ovenplan.solvers.search.kernels.chance import below, chance, hop, uniform
from ovenplan.solvers.search.kernels.routes.edits import lift, move_lot, open_batch, slots_around
from ovenplan.solvers.search.kernels.routes.journal import noted_lot, noted_step
from ovenplan.solvers.search.kernels.routes.picks import pieces_alone, pieces_fitting
from ovenplan.solvers.search.kernels.routes.pieces import cut
from ovenplan.solvers.search.kernels.routes.slots import batch_before, free_slot, slot_at
from ovenplan.solvers.search.kernels.routes.state import KEYS, State
from ovenplan.solvers.search.kernels.routes.timing import arrival
from ovenplan.solvers.search.kernels.state import NEVER, NONE, Record

_OVENS_TRIED, _PLACES_TRIED = 4, 5
_MOST_LOTS = 6  # Of one step; a larger order moves in strands.
_LEAVE_OUT = 0.2


@inline
def _setup(state: State, oven: Record, before: int, after: int) -> int:
    return state.changeovers[oven.changeovers + before * state.head[0].kinds + after].time  # type: ignore[no-any-return]


@inline
def _duration(state: State, lot: Record, oven: int) -> int:
    return lot.duration if lot.times == NONE else state.figures[lot.times + 2 * oven]  # type: ignore[no-any-return]


@subroutine
def _insert(state: State, index: int, wanted: int, regard: float) -> bool:
    """Give a lot, or as much of it as fits, the place from `wanted` on that looks best.

    A place is judged by its end, and by how far it pushes the oven's other batches, times `regard`.
    """
    head, batches, lot = state.head[0], state.batches, state.lots[index]
    ready = max(wanted, arrival(state, lot))
    above, below_slot = slots_around(state, lot)
    near = max(above + 1, min(slot_at(state, ready + (lot.duration >> 1)), below_slot - 1))
    least, chosen, slot, pieces, start, end = float(NEVER), NONE + 0, NONE + 0, 0, 0, 0
    first = below(head, lot.oven_count)
    for number in range(min(lot.oven_count, _OVENS_TRIED) if near < below_slot else 0):
        lane = state.choices[lot.oven_set, (first + number) % lot.oven_count] + 0
        oven, duration = state.ovens[lane], _duration(state, lot, lane)
        alone, place = pieces_alone(state, oven, lot), batch_before(state, lane, near)
        if batches[place].slot > above:
            place = batches[place].previous + 0
        for _ in range(_PLACES_TRIED if alone else 0):
            before = batches[place]
            if before.slot >= below_slot or before.start > least:
                break
            if before.slot > above and before.count and before.recipe == lot.recipe:
                pushed = max(0, ready - before.start) + max(0, duration - before.duration)
                score = (
                    before.end
                    + pushed
                    + regard * pushed * (1 + before.count)
                    - regard * uniform(head) * duration
                )
                fitting = pieces_fitting(state, before, lot) if score < least else 0
                if fitting == lot.pieces or (fitting and lot.order != NONE and below(head, 2)):
                    least, chosen, slot, pieces, start, end = (
                        score,
                        place,
                        NONE,
                        fitting,
                        0,
                        before.end + pushed,
                    )
            need = ready, duration, max(duration, lot.max_duration)
            setup = _setup(state, oven, before.kind, lot.kind)
            opens, closes, _ = earliest_run(state.spans, oven, before.window + 0, before.end, setup, need)
            score, limit = float(closes), below_slot
            if before.next != NONE:
                after = batches[before.next]
                pushed = max(0, closes + _setup(state, oven, lot.kind, after.kind) - after.start)
                score, limit = score + (regard + 100.0 * after.is_fixed) * pushed, min(limit, after.slot)
            if score < least:
                found = free_slot(state, max(above, before.slot), limit, near)
                if found != NONE:
                    least, chosen, slot, pieces, start, end = score, place, found, alone, opens, closes
            if before.next == NONE:
                break
            place = before.next + 0
    if chosen == NONE or (pieces < lot.pieces and cut(state, index, pieces) == NONE):
        return False
    if slot != NONE:
        window = batches[chosen].window
        chosen = open_batch(state, batches[chosen].oven + 0, slot)
        if chosen == NONE:
            return False
        batch = batches[chosen]
        batch.start, batch.window, batch.duration, batch.max_duration = start, window, end - start, NEVER
    move_lot(state, index, chosen)
    lot.is_out = 0
    batches[chosen].end = end  # Only a guess, for the next step.
    return True


@subroutine
def _cut_at(state: State, number: int, piece: int) -> bool:
    """Make sure that a lot of the step begins with this piece, if the step has it."""
    index = state.steps[number].first + 0
    while index != NONE:
        lot = state.lots[index]
        if lot.low < piece < lot.low + lot.pieces:
            return cut(state, index, piece - lot.low) != NONE
        index = lot.next
    return True


@subroutine
def take_out(state: State, number: int, low: int, high: int, is_back_soon: bool) -> None:
    index = state.steps[number].first + 0
    while index != NONE:
        lot, source = state.lots[index], state.lots[index].batch + 0
        if lot.low < high and low < lot.low + lot.pieces:
            noted_lot(state, index).is_out = is_back_soon
            move_lot(state, index, NONE)
            if source != NONE and not state.batches[source].count:
                lift(state, source)
        index = lot.next


@subroutine
def put_back(state: State, number: int, wanted: int, regard: float) -> bool:
    """Insert the lots that are out, from this step on."""
    while number != NONE:
        index = state.steps[number].first + 0
        while index != NONE:
            if state.lots[index].is_out and not _insert(state, index, wanted, regard):
                return False
            index = state.lots[index].next
        number = state.steps[number].after + 0
    return True


@inline
def _wanted_start(state: State, lot: Record, start: int) -> int:
    """When to put back the first step: at once, around its old `start`, or with any batch of the plan."""
    head, trial = state.head[0], state.trial[0]
    kind = below(head, 8)
    if kind < 2 or not trial.in_use:
        return -NEVER
    if kind < 7 and lot.batch != NONE:
        return start + int(hop(head, 4) * uniform(head) * head.typical_duration)
    return state.sorting[KEYS, below(head, trial.in_use)]  # type: ignore[no-any-return]


@subroutine
def reroute(state: State, index: int) -> bool:
    """Plan the lot's pieces anew, at all steps or from or up to the lot's; or leave them out."""
    head, lot, steps = state.head[0], state.lots[index], state.steps
    low, high, first, last = lot.low, lot.low + lot.pieces, lot.step + 0, lot.step + 0
    leaves = lot.batch != NONE and steps[first].may_wait and chance(head, _LEAVE_OUT)
    toggles, extent = leaves or lot.batch == NONE, below(head, 4)
    while steps[first].before != NONE and (toggles or extent != 0):
        first = steps[first].before + 0
    while steps[last].after != NONE and (toggles or extent != 1):
        last = steps[last].after + 0
    is_few = steps[lot.step].lot_count <= 3 * _MOST_LOTS and not steps[first].may_wait
    if steps[first].is_rigid if toggles else is_few and below(head, 2):
        low, high = 0, NEVER
    elif toggles and lot.pieces > 1 and below(head, 2):
        low += below(head, min(lot.pieces, 1 << 30))
    start = 0
    for number in range(first, last + 1):
        if toggles and not (_cut_at(state, number, low) and _cut_at(state, number, high)):
            return False
        if below(head, 2):
            noted_step(state, number).is_stuck = 0
    leader = steps[first].first + 0
    while state.lots[leader].next != NONE and state.lots[leader].low + state.lots[leader].pieces <= low:
        leader = state.lots[leader].next + 0
    if state.lots[leader].batch != NONE:
        start = state.batches[state.lots[leader].batch].start
    wanted, regard = _wanted_start(state, state.lots[leader], start), 3.0 * uniform(head) ** 2
    for number in range(first, last + 1):
        take_out(state, number, low, high, not leaves)
    return put_back(state, first, wanted, regard)
