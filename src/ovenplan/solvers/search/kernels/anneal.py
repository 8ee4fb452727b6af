"""The annealing loop, and the only kernel that Python calls."""

from __future__ import annotations

import math

from ovenplan.solvers.jit import inline, lean_kernel
from ovenplan.solvers.kernels.records import by_reference
from ovenplan.solvers.search.kernels.batch_moves import exchange_runs
from ovenplan.solvers.search.kernels.chance import below, chance, uniform
from ovenplan.solvers.search.kernels.commit import commit
from ovenplan.solvers.search.kernels.focus import refocus, suspect_lot
from ovenplan.solvers.search.kernels.lot_moves import join, return_pieces, set_apart, shift_pieces, trade
from ovenplan.solvers.search.kernels.repack import repack
from ovenplan.solvers.search.kernels.snapshot import load, recost, remember, save
from ovenplan.solvers.search.kernels.state import NONE, Records, State
from ovenplan.solvers.search.kernels.trial import energy_change


@inline
def _propose(state: State) -> bool:
    head = state.head[0]
    head.edits, head.drafts, head.donated, head.refused = 0, 0, 0, 0
    head.sliding = chance(head, head.slide_share)
    head.wanted = NONE
    index = (
        suspect_lot(state) if head.suspects and chance(head, head.focus_share) else below(head, head.movable)
    )
    if index == NONE or not state.lots[index].pieces:
        return False
    lot = state.lots[index]
    if lot.order != NONE and lot.pieces > 1 and not below(head, 3):
        return shift_pieces(state, index)
    roll = below(head, head.mix[-1])
    if roll < head.mix[0]:
        return join(state, index)
    if roll < head.mix[1]:
        return exchange_runs(state, lot)
    if roll < head.mix[2]:
        return trade(state, index)
    if roll < head.mix[3]:
        return repack(state, index)
    return set_apart(state, index)


@lean_kernel
def anneal(arrays: State, seats: Records, moves: int) -> float:
    """Try so many moves on the plan in `seats`, at the state's temperature, and write it back.

    Returns the energy as summed from the moves' changes.
    """
    state = by_reference(arrays)
    head = state.head[0]
    load(state, seats)
    recost(state)
    remember(state)
    energy: float = head.cost + head.pressure
    has_targets = head.lateness_rate + head.makespan_rate > 0
    patience = head.movable >> 6  # Looking at the whole plan must not outweigh the moves.
    for _ in range(moves):
        if head.focus_moves:
            if not head.broken:
                break
            if head.tried % head.focus_moves == 0:
                refocus(state)
        head.tried += 1
        if _propose(state) and not head.refused:
            head.costed += 1
            limit = -head.temperature * math.log(uniform(head))
            change = energy_change(state, limit)
            if change <= limit:
                leaves_best = has_targets or (change > 0 and head.cost < head.best)
                if leaves_best and not head.donated and head.tried - head.remembered_at > patience:
                    remember(state)
                commit(state)
                energy += change
                continue
        return_pieces(state)
    remember(state)
    save(state, seats)
    return energy
