"""Bringing times and costs up to date after a move, as far as it disturbs them.

Dirty batches are timed in the order of their slots, and each one that changes makes those that wait for it
dirty. A batch that starts too long after the step before pulls that step's batch: it gives it a `hold`, and
the walk goes back there. The times thus rise to the least that keep all waits. If the pulls go in a circle
they never end, and the move is given up. A batch that may get earlier releases the holds behind it first.
A batch that `stays` meets its hold by staying in for longer, where others start later.
"""

from __future__ import annotations

import math

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.kernels.calendar import earliest_run, first_span
from ovenplan.solvers.search.kernels.orders import looseness, split_cost
from ovenplan.solvers.search.kernels.routes.edits import mark
from ovenplan.solvers.search.kernels.routes.journal import noted_batch, noted_step
from ovenplan.solvers.search.kernels.routes.pieces import overlaps
from ovenplan.solvers.search.kernels.routes.slots import clear_bit, next_bit
from ovenplan.solvers.search.kernels.routes.state import DIRTY, NOTED_STEPS, State
from ovenplan.solvers.search.kernels.state import NEVER, NONE, Record, Records
from ovenplan.solvers.search.kernels.timing import (
    blame_of,
    breach,
    changeover_into,
    excess,
    finish_cost,
    running_cost,
)

_PULLED, _ENDLESS = -1, -2  # Instead of the time by which a batch's waits are over.
_SAME_AGAIN = 4  # What a pull counts for if it is as long as the last: that is the mark of a circle.
_HOPE = 3  # In temperatures: a move that is so much too dear past its last edit hardly ever recovers.


@inline
def arrival(state: State, lot: Record) -> int:
    """When the lot's pieces are out of the step before, and have waited long enough."""
    ready, other = lot.release, lot.before + 0
    while overlaps(state.lots, other, lot):
        ready = max(ready, state.batches[state.lots[other].batch].end + lot.min_wait)
        other = state.lots[other].next
    return ready  # type: ignore[no-any-return]


@inline
def _done_by(spans: Records, oven: Record, end: int) -> int:
    """The first moment at which a batch can be done and yet come out no earlier than `end`."""
    if not oven.staffed_to:
        return end
    shift = first_span(spans, oven.staffed_from + 0, oven.staffed_to - 1, end)
    if end > spans[shift].opens:
        return end
    return spans[shift - 1].closes + 1 if shift > oven.staffed_from else -NEVER


@subroutine
def shortest_run(state: State, batch: Record, ready: int) -> tuple[int, int]:
    """The batch's start and end if it goes in from `ready` on, and stays no longer than it needs."""
    oven, need = state.ovens[batch.oven], (ready, batch.duration, batch.max_duration)
    start, end, _ = earliest_run(state.spans, oven, oven.window + 0, ready, 0, need)
    return start, end


@inline
def run_of(
    state: State, batch: Record, oven: Record, before: Record, changeover: int
) -> tuple[int, int, int]:
    """The batch's start, end and window, after the batch `before` it."""
    if batch.is_fixed:
        return batch.start, max(batch.hold, before.end), batch.window + 0
    ready, index = batch.release, batch.first + 0
    while index != NONE:
        ready, index = max(ready, arrival(state, state.lots[index])), state.lots[index].link[0]
    least_end, duration = max(batch.hold, batch.earliest_end), batch.duration
    if least_end > ready + duration:
        done = _done_by(state.spans, oven, least_end)
        if batch.stays:
            soonest, _ = shortest_run(state, batch, max(ready, before.end + changeover))
            duration = min(max(duration, done - soonest), batch.max_duration)
        ready = max(ready, done - duration)
    need = ready, duration, batch.max_duration
    return earliest_run(state.spans, oven, before.window + 0, before.end, changeover, need)


@subroutine
def _release_holds(state: State, batch: Record) -> bool:
    """Let the batches that this one may be holding back find their times anew. True if there are any."""
    lots, trial, stamp, index, found = state.lots, state.trial[0], state.head[0].stamp, batch.first + 0, False
    while index != NONE and trial.releases_left > 0:
        lot, other = lots[index], lots[index].before + 0
        while lot.max_wait != NEVER and overlaps(lots, other, lot):
            source = state.batches[lots[other].batch]
            if source.hold != -NEVER and source.released != stamp and source.edited != stamp:
                noted_batch(state, lots[other].batch + 0)
                source.hold, source.released, found = -NEVER, stamp, True
                trial.releases_left -= 1
                mark(state, source, True)
            other = lots[other].next
        index = lot.link[0]
    return found


@subroutine
def _pull(state: State, batch: Record, start: int) -> int:
    """Hold back the batches that end too long before this start, or say how far stuck waits are over."""
    lots, trial, index, over, pulled = state.lots, state.trial[0], batch.first + 0, 0, False
    while index != NONE:
        lot, other = lots[index], lots[index].before + 0
        while lot.max_wait != NEVER and overlaps(lots, other, lot):
            source = state.batches[lots[other].batch]
            late = start - lot.max_wait - source.end
            if late > 0 and not state.steps[lot.step].is_stuck and source.hold < start - lot.max_wait:
                noted_batch(state, lots[other].batch + 0)
                source.pulls += _SAME_AGAIN if late == source.overdue else 1
                source.hold, source.overdue, pulled = start - lot.max_wait, late, True
                mark(state, source, False)
                if source.pulls > trial.most_pulls:
                    if not trial.is_loading:
                        return _ENDLESS
                    state.steps[lot.step].is_stuck = 1
            over, other = max(over, late), lots[other].next
        index = lot.link[0]
    return _PULLED if pulled else over


@subroutine
def _finish_of(state: State, step: Record) -> tuple[int, int, bool]:
    """When the step's last piece is out, how many wait, and whether any is planned."""
    finish, waiting, is_planned, index = step.fixed_end, 0, False, step.first + 0
    while index != NONE:
        lot = state.lots[index]
        if lot.batch == NONE:
            finish, waiting = NEVER, waiting + lot.pieces
        else:
            finish, is_planned = max(finish, state.batches[lot.batch].end), True
        index = lot.next
    return finish, waiting, is_planned


@inline
def recost_step(state: State, number: int, end: int) -> None:
    """Cost a step anew. `end` is that of its batch if it is one lot and planned, or else NEVER."""
    head, step = state.head[0], noted_step(state, number)
    lot, finish, cost, pressure = state.lots[step.first], max(end, step.fixed_end), 0.0, 0.0
    if end == NEVER:
        finish, waiting, is_planned = _finish_of(state, step)
        cost = lot.wait_rate * waiting
        if is_planned and lot.order != NONE and step.fixed_end == -NEVER:
            cost -= head.split_rate  # Its first batch is no split.
    if lot.is_last and finish != NEVER:
        cost, pressure = cost + finish_cost(lot, finish), excess(head, lot, finish)
    head.cost, head.pressure = head.cost + (cost - step.cost), head.pressure + (pressure - step.pressure)
    step.finish, step.cost, step.pressure = finish, cost, pressure


@inline
def _pass_on(state: State, batch: Record, is_eased: bool) -> None:
    """Mark all that wait for the batch, and cost the orders that it finishes."""
    lots, index = state.lots, batch.first + 0
    if batch.next != NONE:
        if batch.edited == state.head[0].stamp:
            noted_batch(state, batch.next + 0)  # Its changeover may differ though its times do not.
        mark(state, state.batches[batch.next], is_eased)
    while index != NONE:
        lot, other = lots[index], lots[index].after + 0
        while overlaps(lots, other, lot):
            mark(state, state.batches[lots[other].batch], is_eased)
            other = lots[other].next
        if lot.is_last:
            recost_step(state, lot.step + 0, batch.end if lot.order == NONE else NEVER)
        index = lot.link[0]


@inline
def _retime(state: State, index: int) -> bool:
    """False if the pulls are endless."""
    head, batch = state.head[0], state.batches[index]
    if batch.has_waits and batch.eased == head.stamp and _release_holds(state, batch):
        mark(state, batch, True)
        return True
    oven, before = state.ovens[batch.oven], state.batches[batch.previous]
    changeover = changeover_into(state, oven, before.kind, batch)
    start, end, window = run_of(state, batch, oven, before, changeover.time)
    over = _pull(state, batch, start) if batch.has_waits else 0
    if over < 0:
        mark(state, batch, False)
        return over == _PULLED
    has_moved, is_earlier = end != batch.end or window != batch.window, end < batch.end
    if not (
        has_moved
        or start != batch.start
        or batch.stamp == head.stamp
        or batch.is_fixed
        or batch.broken
        or over
    ):
        return True
    noted_batch(state, index)
    batch.start, batch.end, batch.window = start, end, window
    amount = breach(state, oven, batch, before.end, changeover.time, (start, end))
    if over:
        amount += (1.0 + over / head.typical_duration) * (
            1.0 + blame_of(state.lots, batch) * (head.focus_moves > 0)
        )
    cost, pressure = running_cost(head, batch) + changeover.cost, head.penalty * amount
    if batch.stays:
        longer = end - shortest_run(state, batch, start)[1]
        cost, pressure = cost + head.run_rate * longer, pressure + head.stay_charge * (longer > 0)
    if head.split_rate:
        cost += split_cost(state, batch)
    if head.packing_per_order:
        pressure += looseness(state, batch)
    head.cost, head.pressure = head.cost + (cost - batch.cost), head.pressure + (pressure - batch.pressure)
    head.broken += (amount > 0) - batch.broken
    batch.cost, batch.pressure, batch.broken = cost, pressure, amount > 0
    if has_moved or batch.edited == head.stamp:
        _pass_on(state, batch, is_earlier or batch.edited == head.stamp)
    return True


@subroutine
def settle(state: State, limit: float) -> bool:
    """Time all dirty batches. False, perhaps half way, if the energy rises by over `limit`."""
    head, trial = state.head[0], state.trial[0]
    ceiling = trial.cost_before + trial.pressure_before + limit
    for position in range(trial.steps):
        number = state.lists[NOTED_STEPS, position] + 0
        lot = state.lots[state.steps[number].first]
        if not lot.is_last or state.steps[number].may_wait:
            recost_step(state, number, NEVER)
    last_edit, hopeless = trial.last_gain, ceiling + _HOPE * head.temperature
    while True:
        slot = next_bit(state.bits, DIRTY, trial.cursor, trial.last_dirty)
        if slot == NONE:
            return bool(head.cost + head.pressure <= ceiling)
        trial.visits_left -= 1
        most = ceiling if slot > trial.last_gain else hopeless if slot > last_edit else math.inf
        if head.cost + head.pressure > most or trial.visits_left < 0:
            return False
        trial.cursor = slot
        clear_bit(state.bits, DIRTY, slot)
        if not _retime(state, state.row[slot] + 0):
            return False
