"""Saving a plan as a seat for each lot, and building the state from one."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.commit import retime, take_spare
from ovenplan.solvers.search.kernels.drafts import clear, put
from ovenplan.solvers.search.kernels.load_rules import time_in_oven
from ovenplan.solvers.search.kernels.orders import forget_touched, recost_touched
from ovenplan.solvers.search.kernels.state import DRAFTS, LIVE, NEVER, NONE, Records, State


@subroutine
def save(state: State, seats: Records) -> None:
    """Write the current plan to `seats`."""
    for index in range(len(seats)):
        lot, seat = state.lots[index], seats[index]
        seat.pieces = lot.pieces
        if lot.pieces:
            batch = state.batches[lot.batch]
            seat.oven, seat.place, seat.start, seat.end = batch.oven, batch.place, batch.start, batch.end


@subroutine
def load(state: State, seats: Records) -> None:
    """Make `seats` the current plan; `recost` must follow. Only the times of fixed batches are read."""
    head, first_real = state.head[0], DRAFTS + len(state.ovens)
    head.spares = len(state.spares)
    for position in range(head.spares):
        state.spares[position] = first_real + head.spares - 1 - position
    for lane in range(len(state.ovens)):
        oven, marker = state.ovens[lane], state.batches[DRAFTS + lane]
        marker.end, marker.kind, marker.window = oven.ready, oven.kind, oven.window
        state.lanes[lane, 0], oven.count = DRAFTS + lane, 0
    for index in range(len(seats)):
        lot, seat = state.lots[index], seats[index]
        lot.pieces = seat.pieces
        if not seat.pieces:
            continue
        oven = state.ovens[seat.oven]
        while oven.count < seat.place:
            oven.count += 1
            spare = state.lanes[seat.oven, oven.count] = take_spare(state)
            clear(state.batches[spare], seat.oven, LIVE)
        lot.batch = state.lanes[seat.oven, seat.place]
        batch = state.batches[lot.batch]
        put(state.lots, batch, index)
        batch.place = seat.place
        if lot.is_fixed:
            batch.is_fixed, batch.start, batch.end, batch.window = 1, seat.start, seat.end, oven.window
            while state.spans[batch.window].closes < seat.end:
                batch.window += 1
            batch.release = state.spans[batch.window].opens
    for lane in range(len(state.ovens) * head.has_own_times):
        for place in range(1, state.ovens[lane].count + 1):
            time_in_oven(state.figures, state.lots, state.batches[state.lanes[lane, place]])


@subroutine
def recost(state: State) -> None:
    """Work out all times and costs afresh, as needed after a change of penalty or target."""
    head = state.head[0]
    head.cost, head.pressure, head.broken = 0.0, 0.0, 0
    forget_touched(head)
    for index in range(len(state.orders)):
        state.orders[index].cost = 0.0
    for lane in range(len(state.ovens)):
        count = state.ovens[lane].count + 0
        for place in range(1, count + 1):
            batch = state.batches[state.lanes[lane, place]]
            batch.cost, batch.pressure, batch.broken, batch.low = 0.0, 0.0, 0, NEVER
        retime(state, lane, 1, count, count > 0)
    head.cost += recost_touched(state, True)


@subroutine
def _maxima_of_finished(state: State) -> tuple[int, int]:
    """As `_maxima`, job by job, as an order that waits in part has no finish. The greatest of none is 0."""
    head = state.head[0]
    lateness, makespan = head.fixed_lateness, head.fixed_makespan
    for index in range(head.movable):
        lot = state.lots[index]
        finish = state.batches[lot.batch].end if lot.order == NONE else state.orders[lot.order].finish
        if finish != NEVER:
            makespan = max(makespan, finish)
            if lot.due != NEVER:
                lateness = max(lateness, finish - lot.due)
    return lateness * (lateness != -NEVER), makespan * (makespan != -NEVER)


@inline
def _maxima(state: State) -> tuple[int, int]:
    if state.ovens[len(state.ovens) - 1].waits:
        return _maxima_of_finished(state)
    lateness, makespan = state.head[0].fixed_lateness, state.head[0].fixed_makespan
    for lane in range(len(state.ovens)):
        for place in range(1, state.ovens[lane].count + 1):
            batch = state.batches[state.lanes[lane, place]]
            lateness, makespan = max(lateness, batch.end - batch.due), max(makespan, batch.end)
    return lateness, makespan


@subroutine
def remember(state: State) -> None:
    """Save the current plan if it is valid and the best so far."""
    head = state.head[0]
    if head.broken:
        return
    value, lateness, makespan = head.cost, NONE + 0, NONE + 0
    if head.lateness_rate or head.makespan_rate:
        lateness, makespan = _maxima(state)
        value += head.lateness_rate * lateness + head.makespan_rate * makespan
    head.remembered_at = head.tried
    if value < head.best:
        head.best, head.best_lateness, head.best_makespan = value, lateness, makespan
        save(state, state.best)
