"""Aiming moves at late lots and at what runs before them, since much of a plan may have time to spare."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.chance import below, chance
from ovenplan.solvers.search.kernels.picks import member, oven_for, place_at
from ovenplan.solvers.search.kernels.state import NEVER, NONE, State

_ITSELF = 0.3


@subroutine
def list_late(state: State) -> None:
    """List the lots that are late at a cost."""
    head = state.head[0]
    head.late = 0
    for index in range(head.movable):
        lot = state.lots[index]
        if (
            lot.pieces
            and lot.tardy_rate + lot.late_cost > 0
            and lot.due < state.batches[lot.batch].end < NEVER
        ):
            state.suspects[head.late] = index
            head.late += 1


@inline
def lot_in_the_way(state: State) -> int:
    """A late lot, or one that runs between its release and its end in an oven that could take it; or NONE."""
    head = state.head[0]
    index = state.suspects[below(head, head.late)]
    lot = state.lots[index]
    if not lot.pieces or chance(head, _ITSELF):
        return index  # type: ignore[no-any-return]
    lane = oven_for(state, lot)
    first = place_at(state, lane, lot.release)
    last = min(place_at(state, lane, state.batches[lot.batch].end), state.ovens[lane].count)
    if last < first:
        return NONE
    batch = state.batches[state.lanes[lane, first + below(head, last - first + 1)]]
    return NONE if batch.is_fixed else member(state, batch)
