"""Saving a plan as a seat for each lot, and building the state from one."""

from __future__ import annotations

import math

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.routes.edits import mark, move_lot, place, refresh
from ovenplan.solvers.search.kernels.routes.journal import begin, noted_batch, take_back
from ovenplan.solvers.search.kernels.routes.pieces import relink, tie_down
from ovenplan.solvers.search.kernels.routes.slots import sort_row
from ovenplan.solvers.search.kernels.routes.state import SPARES, State
from ovenplan.solvers.search.kernels.routes.timing import recost_step, settle, shortest_run
from ovenplan.solvers.search.kernels.state import NEVER, NONE, Records

_PULLS_IN_ALL, _VISITS_A_BATCH = 40, 30  # Where all batches are timed at once.


@subroutine
def save(state: State, seats: Records) -> None:
    """Write the current plan to `seats`: each step's lots in order, with their batches' slots as places."""
    for number in range(len(state.steps) >> 1):
        step = state.steps[number]
        index = step.first + 0
        for position in range(step.first_lot, step.first_lot + step.lot_count):
            seat = seats[position]
            seat.start, seat.end, seat.low, seat.pieces, seat.oven, seat.place = 0, 0, 0, 0, NONE, NONE
            if index != NONE:
                lot = state.lots[index]
                seat.low, seat.pieces, index = lot.low, lot.pieces, lot.next + 0
                if lot.batch != NONE:
                    batch = state.batches[lot.batch]
                    seat.oven, seat.place, seat.start, seat.end = (
                        batch.oven,
                        batch.slot,
                        batch.start,
                        batch.end,
                    )
    for position in range(state.head[0].movable, len(seats)):
        seats[position].place = state.batches[len(state.ovens) + position - state.head[0].movable].slot


@inline
def _empty(state: State, first_free: int) -> None:
    trial, count = state.trial[0], len(state.batches) >> 1
    for index in range(count):
        batch = state.batches[index]
        if batch.slot != NONE:
            state.row[batch.slot] = NONE
            state.bits[1 + batch.oven, batch.slot >> 6] = 0
        batch.slot, batch.next, batch.first, batch.count, batch.load = NONE, NONE, NONE, 0, 0
        batch.cost, batch.pressure, batch.broken = 0.0, 0.0, 0
    trial.spares = count - first_free
    for position in range(trial.spares):
        state.lists[SPARES, position] = count - 1 - position


@subroutine
def load(state: State, seats: Records) -> None:
    """Make `seats` the current plan. Their times count only as holds, and only if the waits need them."""
    head, trial, lots, ovens = state.head[0], state.trial[0], state.lots, len(state.ovens)
    _empty(state, ovens + len(seats) - head.movable)
    head.cost, head.pressure, head.broken = 0.0, 0.0, 0
    begin(state)
    for position in range(len(seats)):  # For now the row holds a seat of each batch.
        if seats[position].place != NONE:
            state.row[seats[position].place] = position
    for slot in range(trial.slots):
        position = state.row[slot]
        if position >= head.movable:
            place(state, ovens + position - head.movable, seats[position].oven + 0, slot)
        elif position != NONE:
            trial.spares -= 1
            place(state, state.lists[SPARES, trial.spares] + 0, seats[position].oven + 0, slot)
            batch = state.batches[state.row[slot]]
            batch.start, batch.hold, batch.stays = seats[position].start, -NEVER, 0
    has_holds = False
    for number in range(len(state.steps) >> 1):
        step = state.steps[number]
        step.first, step.cost, step.pressure, step.is_stuck = step.first_lot, 0.0, 0.0, 0
        for index in range(step.first_lot, step.first_lot + step.lot_count):
            lot, seat = lots[index], seats[index]
            lot.low, lot.pieces, lot.batch, lot.next = seat.low, seat.pieces, NONE, NONE
            if seat.pieces and index > step.first_lot:
                lots[index - 1].next = index
            if seat.place != NONE:
                move_lot(state, index, state.row[seat.place] + 0)
                if lot.is_held:
                    state.batches[lot.batch].hold, has_holds = seat.end, True
            tie_down(state, lot)
    for number in range(len(state.steps) >> 1):
        relink(state, number)
    for index in range(ovens, len(state.batches) >> 1):
        batch = state.batches[index]
        if batch.count:
            refresh(state, batch)
            if batch.hold > batch.start + batch.duration:
                batch.stays = batch.hold > shortest_run(state, batch, batch.start)[1]
                head.may_stay |= batch.stays
    trial.is_loading = 1
    retime_all(state, False)
    trial.is_loading = 0
    if has_holds and not retime_all(state, True):
        take_back(state)
    sort_row(state)


@subroutine
def retime_all(state: State, releases: bool) -> bool:
    """Work out all times and costs afresh, as one move. If it `releases` the holds, that may fail."""
    trial, count = state.trial[0], 0
    begin(state)
    for index in range(len(state.ovens), len(state.batches) >> 1):
        if state.batches[index].slot != NONE:
            batch = noted_batch(state, index)
            batch.edited, count = state.head[0].stamp, count + 1
            if releases and not batch.is_fixed:
                batch.hold = -NEVER
            mark(state, batch, False)
    trial.most_pulls, trial.releases_left = _PULLS_IN_ALL, 0
    trial.visits_left = _VISITS_A_BATCH * count if releases else NEVER
    if not settle(state, math.inf):
        return False
    for number in range(len(state.steps) >> 1):
        recost_step(state, number, NEVER)
    return True


@subroutine
def remember(state: State) -> None:
    """Save the current plan if it is valid and the best so far. The greatest of no finishes counts as 0."""
    head = state.head[0]
    head.remembered_at = head.tried
    lateness, makespan = head.fixed_lateness, head.fixed_makespan
    for number in range(len(state.steps) >> 1 if head.lateness_rate + head.makespan_rate > 0 else 0):
        step = state.steps[number]
        lot = state.lots[step.first_lot]
        if lot.is_last and step.finish != NEVER:
            makespan = max(makespan, step.finish)
            if lot.due != NEVER:
                lateness = max(lateness, step.finish - lot.due)
    lateness, makespan = lateness * (lateness != -NEVER), makespan * (makespan != -NEVER)
    value = head.cost + head.lateness_rate * lateness + head.makespan_rate * makespan
    if value < head.best and not head.broken:
        head.best, head.best_lateness, head.best_makespan = value, lateness, makespan
        save(state, state.best)
