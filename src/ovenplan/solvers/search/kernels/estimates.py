"""First-order guesses at what a move costs, so that hopeless ones are dropped before they are drafted.

A place's price is the slope of its batch's jobs plus, if the next batch follows at once, that one's price.
Tardiness is convex in a delay, so price times delay errs on the cheap side. Prices are brought up to date
only now and then. They steer the choice of moves, and never enter a cost.
"""

from __future__ import annotations

import math

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.state import LIVE, NEVER, NONE, Record, State
from ovenplan.solvers.search.kernels.timing import changeover_into, finish_cost


@subroutine
def update_prices(state: State) -> None:
    """Price every place of every lane."""
    for lane in range(len(state.ovens)):
        oven, price = state.ovens[lane], 0.0
        state.prices[lane, oven.count + 1] = 0.0
        for place in range(0 if oven.waits else oven.count, 0, -1):
            before, batch = (
                state.batches[state.lanes[lane, place - 1]],
                state.batches[state.lanes[lane, place]],
            )
            price += batch.slope
            state.prices[lane, place] = price
            if batch.start > before.end + changeover_into(state, oven, before.kind, batch).time:
                price = 0.0


@subroutine
def run_without(state: State, index: int) -> tuple[int, int]:
    """The start and duration that the lot's batch would have without it."""
    lot = state.lots[index]
    batch = state.batches[lot.batch]
    if lot.duration < batch.duration and lot.release < batch.start:
        return batch.start, batch.duration
    start, duration, other = batch.start, 0, batch.first
    if lot.release == start:
        start = state.batches[state.lanes[batch.oven, batch.place - 1]].end
    while other != NONE:
        if other != index:
            start, duration = max(start, state.lots[other].release), max(duration, state.lots[other].duration)
        other = state.lots[other].link[LIVE]
    return start, duration


@inline
def _own_cost(state: State, lot: Record, batch: Record) -> float:
    return finish_cost(lot, batch.end) if lot.order == NONE else state.orders[lot.order].cost


@subroutine
def saving(state: State, index: int) -> float:
    """What is saved by taking the lot out of the plan."""
    lot = state.lots[index]
    batch = state.batches[lot.batch]
    if batch.end == NEVER or batch.broken:
        return math.inf
    saved, price = _own_cost(state, lot, batch), state.prices[batch.oven, batch.place]
    if batch.count == 1:
        return saved + batch.cost - batch.job_cost + batch.pressure + price * batch.duration  # type: ignore[no-any-return]
    start, duration = run_without(state, index)
    shorter = batch.duration - duration
    return saved + state.head[0].run_rate * shorter + price * (batch.start - start + shorter)  # type: ignore[no-any-return]


@inline
def replacing_cost(state: State, lot: Record, leaving: Record, rest: tuple[int, int]) -> float:
    """The change in cost if the lot takes the seat of another, whose `run_without` is `rest`."""
    batch, duration = state.batches[leaving.batch], max(rest[1], lot.duration)
    if batch.end == NEVER:
        return lot.wait_rate * lot.pieces - leaving.wait_rate * leaving.pieces  # type: ignore[no-any-return]
    longer = duration - batch.duration
    delay = max(rest[0], lot.release) - batch.start + longer
    change = state.prices[batch.oven, batch.place] * delay + state.head[0].run_rate * longer
    return change + finish_cost(lot, batch.end + delay) - _own_cost(state, leaving, batch)  # type: ignore[no-any-return]


@inline
def joining_cost(state: State, lot: Record, batch: Record) -> float:
    """What it costs to add the lot to a live batch."""
    if batch.end == NEVER:
        return 0.0
    end = max(batch.end, max(batch.start, lot.release) + max(batch.duration, lot.duration))
    running = state.head[0].run_rate * max(0, lot.duration - batch.duration)
    return running + state.prices[batch.oven, batch.place] * (end - batch.end) + finish_cost(lot, end)  # type: ignore[no-any-return]


@inline
def opening_cost(state: State, lot: Record, lane: int, place: int) -> float:
    """What a batch for the lot alone costs, before that at `place`."""
    if state.ovens[lane].waits:
        return 0.0
    end = max(state.batches[state.lanes[lane, place - 1]].end, lot.release) + lot.duration
    delay = end - state.batches[state.lanes[lane, place]].start if place <= state.ovens[lane].count else 0
    running = state.head[0].run_rate * lot.duration + state.head[0].batch_rate
    return running + state.prices[lane, place] * max(0, delay) + finish_cost(lot, end)  # type: ignore[no-any-return]
