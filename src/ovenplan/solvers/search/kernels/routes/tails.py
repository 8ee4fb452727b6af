"""Letting the later steps follow a move.

A batch that moves by itself leaves its orders' next steps where they were in their ovens. If it is now
later, they hold up all that is behind them; if sooner, they gain nothing. So some moves take no notice of
the later steps, which are then put back wherever they get on soonest.
"""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.chance import uniform
from ovenplan.solvers.search.kernels.routes.edits import lift, refresh
from ovenplan.solvers.search.kernels.routes.reroute import put_back, take_out
from ovenplan.solvers.search.kernels.routes.state import EDITED, LEADERS, State
from ovenplan.solvers.search.kernels.routes.timing import run_of
from ovenplan.solvers.search.kernels.state import NEVER, NONE
from ovenplan.solvers.search.kernels.timing import changeover_into


@inline
def _next_edited(state: State, after: int) -> int:
    """The edited batch in the lowest slot after this one, or NONE."""
    found, lowest = NONE + 0, NEVER
    for position in range(state.trial[0].edited):
        index = state.lists[EDITED, position] + 0
        if after < state.batches[index].slot < lowest:
            found, lowest = index, state.batches[index].slot + 0
    return found


@subroutine
def bring_tails(state: State) -> bool:
    """Guess the edited batches' times, and plan anew the later steps of each lot with a new end."""
    head, lots, count, edited = state.head[0], state.lots, 0, _next_edited(state, NONE + 0)
    while edited != NONE:
        batch, slot = state.batches[edited], state.batches[edited].slot + 0
        if not batch.count:
            lift(state, edited)
        elif refresh(state, batch):
            oven, before, old_end = state.ovens[batch.oven], state.batches[batch.previous], batch.end
            batch.hold, changeover = -NEVER, changeover_into(state, oven, before.kind, batch).time
            batch.start, batch.end, batch.window = run_of(state, batch, oven, before, changeover)
            index = batch.first + 0
            while index != NONE:
                if lots[index].after != NONE and (batch.end != old_end or lots[index].stamp == head.stamp):
                    state.lists[LEADERS, count] = index
                    count += 1
                index = lots[index].link[0]
        else:
            return False
        edited = _next_edited(state, slot)
    state.trial[0].tails_follow, regard = 0, 3.0 * uniform(head) ** 2
    for position in range(count):
        lot = lots[state.lists[LEADERS, position]]
        number = state.steps[lot.step].after + 0
        while number != NONE:
            take_out(state, number, lot.low, lot.low + lot.pieces, True)
            number = state.steps[number].after + 0
    for position in range(count):
        if not put_back(state, lots[state.lists[LEADERS, position]].step + 0, -NEVER + 0, regard):
            return False
    return True
