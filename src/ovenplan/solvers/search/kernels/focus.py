"""While there is no plan yet: aim the moves at broken batches, and weigh those that stay broken more.

This is the breakout method. A rule that stays broken grows dearer until it pays to break others instead,
so the search cannot settle a rule short of a plan.
"""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.chance import below, chance, hop
from ovenplan.solvers.search.kernels.picks import member, partner
from ovenplan.solvers.search.kernels.snapshot import recost
from ovenplan.solvers.search.kernels.state import LIVE, NONE, State


@subroutine
def refocus(state: State) -> None:
    """List the broken batches, and add to the blame of their jobs while all older blame fades."""
    head, lots = state.head[0], state.lots
    head.suspects = 0
    for index in range(len(lots)):
        lots[index].blame *= head.blame_kept
    for lane in range(len(state.ovens)):
        for place in range(1, state.ovens[lane].count + 1):
            batch = state.batches[state.lanes[lane, place]]
            if batch.broken:
                state.suspects[head.suspects] = index = batch.first
                head.suspects += 1
                while index != NONE:
                    lots[lots[index].first_lot].blame += head.blame_added
                    index = lots[index].link[LIVE]
    recost(state)


@inline
def suspect_lot(state: State) -> int:
    """A lot of a broken batch, of one that holds it up, or of one that could top it up; or NONE."""
    head = state.head[0]
    lot = state.lots[state.suspects[below(head, head.suspects)]]
    if not lot.pieces:
        return NONE
    broken, found = state.batches[lot.batch], lot.batch + 0
    if broken.load < state.ovens[broken.oven].min_load and not broken.is_fixed:
        donor = partner(state, lot) if chance(head, 0.5) else NONE
        if donor != NONE:
            head.wanted, found = found, donor
    elif chance(head, 0.7):
        found = state.lanes[broken.oven, max(1, broken.place - abs(hop(head, 3)))] + 0
    if state.batches[found].is_fixed:
        return NONE
    return member(state, state.batches[found])
