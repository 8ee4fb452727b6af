"""The annealing loop, and the only kernel that Python calls."""

from __future__ import annotations

import math

from ovenplan.solvers.jit import inline, lean_kernel
from ovenplan.solvers.kernels.records import by_reference
from ovenplan.solvers.search.kernels.batch_moves import exchange_runs
from ovenplan.solvers.search.kernels.chain import chain
from ovenplan.solvers.search.kernels.chance import below, chance, uniform
from ovenplan.solvers.search.kernels.commit import commit
from ovenplan.solvers.search.kernels.estimates import saving, update_prices
from ovenplan.solvers.search.kernels.focus import refocus, suspect_lot
from ovenplan.solvers.search.kernels.late_lots import list_late, lot_in_the_way
from ovenplan.solvers.search.kernels.lot_moves import join, set_apart, shift_pieces
from ovenplan.solvers.search.kernels.pieces import may_split, replay_transfers
from ovenplan.solvers.search.kernels.reinsert import reinsert
from ovenplan.solvers.search.kernels.repack import repack
from ovenplan.solvers.search.kernels.snapshot import load, recost, remember, save
from ovenplan.solvers.search.kernels.state import NONE, Records, State
from ovenplan.solvers.search.kernels.trial import energy_change

_ATTEMPTS = 2  # At a move of one kind. Most that fail cost little.
_MARGIN = 0.5  # In temperatures: how far an estimate may pass the limit.
_UNCHECKED, _UNCHECKED_SLIDING = 0.02, 0.2  # The chances that a move is costed whatever its estimate.


@inline
def _pick(state: State) -> int:
    """The lot that a move starts from, or NONE."""
    head = state.head[0]
    if head.suspects and chance(head, head.focus_share):
        return suspect_lot(state)
    if head.late and chance(head, head.late_share):
        return lot_in_the_way(state)
    index = below(head, head.movable)
    while not state.lots[index].pieces:
        index = below(head, head.movable)
    return index


@inline
def _propose(state: State, roll: int, limit: float) -> bool:
    """Draft a move that may add no more than `limit`. `roll` sets its kind, but for those that split."""
    head, index = state.head[0], _pick(state)
    head.edits, head.drafts, head.refused = 0, 0, 0
    if index == NONE or not state.lots[index].pieces:
        return False
    lot, mix = state.lots[index], head.mix
    head.sliding = chance(head, head.slide_share)
    limit += _MARGIN * head.temperature
    allowed = math.inf if chance(head, _UNCHECKED_SLIDING if head.sliding else _UNCHECKED) else limit
    head.allowance = allowed + saving(state, index)
    splitting = below(head, mix[6]) if may_split(state, lot) else 0
    if splitting >= mix[5]:
        return reinsert(state, index)
    if splitting >= mix[4]:
        return shift_pieces(state, index)
    if roll < mix[0]:
        return join(state, index)
    if roll < mix[1]:
        return exchange_runs(state, lot)
    if roll < mix[2]:
        return chain(state, index, limit)
    if roll < mix[3]:
        return repack(state, index, allowed)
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
    head.late, next_survey = 0, 0
    for move in range(moves):
        if head.focus_moves:
            if not head.broken:
                break
            if head.tried % head.focus_moves == 0:
                refocus(state)
        elif move >= next_survey:
            update_prices(state)
            list_late(state)
            next_survey = move + 200 + head.movable
        head.tried += 1
        roll = below(head, head.mix[4])
        for _ in range(_ATTEMPTS):
            head.transfers, head.wanted = 0, NONE
            limit = -head.temperature * math.log(uniform(head))
            if not _propose(state, roll, limit) or head.refused:
                replay_transfers(state, -1)
                continue
            head.costed += 1
            change = energy_change(state, limit)
            if change > limit:
                replay_transfers(state, -1)
                break
            leaves_best = has_targets or (change != 0 and head.cost < head.best)
            if leaves_best and head.tried - head.remembered_at > patience:
                replay_transfers(state, -1)
                remember(state)
                replay_transfers(state, 1)
            commit(state)
            energy += change
            break
    remember(state)
    save(state, seats)
    return energy
