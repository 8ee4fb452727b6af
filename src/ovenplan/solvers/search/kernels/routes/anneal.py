"""The annealing loop for routes, and the only kernel here that Python calls."""

from __future__ import annotations

import math

from ovenplan.solvers.jit import inline, lean_kernel, subroutine
from ovenplan.solvers.kernels.records import by_reference
from ovenplan.solvers.search.kernels.chance import below, chance, uniform
from ovenplan.solvers.search.kernels.routes.edits import seal
from ovenplan.solvers.search.kernels.routes.journal import begin, keep, take_back
from ovenplan.solvers.search.kernels.routes.moves import (
    exchange_batches,
    exchange_orders,
    join,
    merge,
    set_apart,
    shift_batch,
    stay_in,
)
from ovenplan.solvers.search.kernels.routes.picks import lot_holding_up, member, partner
from ovenplan.solvers.search.kernels.routes.reroute import reroute
from ovenplan.solvers.search.kernels.routes.slots import sort_row
from ovenplan.solvers.search.kernels.routes.snapshot import load, remember, retime_all, save
from ovenplan.solvers.search.kernels.routes.state import SUSPECTS, State
from ovenplan.solvers.search.kernels.routes.tails import bring_tails
from ovenplan.solvers.search.kernels.routes.timing import settle
from ovenplan.solvers.search.kernels.state import NONE, Records

_TRIES_A_SORT = 4  # For each lot.
_STAY_SHARE = 0.02


@subroutine
def _refocus(state: State) -> None:
    """List the broken batches and blame their orders, as in ../focus.py."""
    head, lots = state.head[0], state.lots
    head.suspects = 0
    for index in range(head.movable):
        lots[index].blame *= head.blame_kept
    for number in range(len(state.ovens), len(state.batches) >> 1):
        batch = state.batches[number]
        if batch.broken:
            index = state.batches[batch.previous].first + 0 if batch.is_fixed else batch.first + 0
            state.lists[SUSPECTS, head.suspects] = index
            head.suspects += index != NONE
            while index != NONE:
                lots[lots[index].first_lot].blame += head.blame_added
                index = lots[index].link[0]
    if not retime_all(state, False):
        take_back(state)


@inline
def _suspect(state: State) -> int:
    """A lot of a broken batch, of one that holds it up, or of one that could top it up."""
    head = state.head[0]
    index = state.lists[SUSPECTS, below(head, head.suspects)] + 0
    lot = state.lots[index]
    if not lot.pieces or lot.batch == NONE:
        return index  # type: ignore[no-any-return]
    batch = state.batches[lot.batch]
    if batch.load >= state.ovens[batch.oven].min_load:
        return lot_holding_up(state, member(state, batch)) if chance(head, 0.6) else member(state, batch)
    donor = partner(state, lot, NONE, state.trial[0].slots + 0) if below(head, 2) else NONE
    return member(state, batch if donor == NONE else state.batches[donor])


@inline
def _pick(state: State) -> int:
    head = state.head[0]
    if head.suspects and chance(head, head.focus_share):
        return _suspect(state)
    is_critical = chance(head, state.trial[0].critical_share)
    for _ in range(4):
        step = state.steps[below(head, len(state.steps) >> 1)]
        index = step.first_lot + below(head, step.lot_count) if step.lot_count > 1 else step.first + 0
        if not state.lots[index].pieces:
            index = step.first + 0
        if not is_critical:
            break
        while step.after != NONE:
            step = state.steps[step.after]
        if step.cost + step.pressure > 0 and state.lots[step.first].batch != NONE:
            return lot_holding_up(state, step.first + 0)
    return index  # type: ignore[no-any-return]


@inline
def _propose(state: State) -> bool:
    head, trial, index = state.head[0], state.trial[0], _pick(state)
    lot, roll = state.lots[index], below(head, trial.mix[-1])
    if not lot.pieces:
        return False
    if lot.batch != NONE and head.may_stay and chance(head, _STAY_SHARE):
        return stay_in(state, lot)
    if lot.batch == NONE or roll >= trial.mix[5]:
        return reroute(state, index)
    trial.tails_follow = chance(head, trial.follow_share)
    return _move(state, index, roll) and (not trial.tails_follow or bring_tails(state))


@inline
def _move(state: State, index: int, roll: int) -> bool:
    lot, mix = state.lots[index], state.trial[0].mix
    if roll < mix[0]:
        return join(state, index)
    if roll < mix[1]:
        return set_apart(state, index)
    if roll < mix[2]:
        return shift_batch(state, lot)
    if roll < mix[3]:
        return exchange_batches(state, lot)
    if roll < mix[4]:
        return exchange_orders(state, index)
    return merge(state, lot)


@lean_kernel
def anneal(arrays: State, seats: Records, moves: int) -> float:
    """Try so many moves on the plan in `seats`, at the state's temperature, and write it back.

    Returns the energy as summed from the moves' changes.
    """
    state = by_reference(arrays)
    head, trial = state.head[0], state.trial[0]
    load(state, seats)
    remember(state)
    has_targets = head.lateness_rate + head.makespan_rate > 0
    patience = head.movable >> 4  # Looking at the whole plan must not outweigh the moves.
    for _ in range(moves):
        if head.focus_moves:
            if not head.broken:
                break
            if head.tried % head.focus_moves == 0:
                _refocus(state)
        head.tried += 1
        if head.tried - trial.sorted_at > _TRIES_A_SORT * head.movable:
            sort_row(state)
        begin(state)
        if _propose(state) and seal(state):
            head.costed += 1
            if settle(state, -head.temperature * math.log(uniform(head))):
                keep(state)
                may_be_best = not head.broken and (has_targets or head.cost < head.best)
                if may_be_best and head.tried - head.remembered_at > patience:
                    remember(state)
                continue
        take_back(state)
    energy: float = head.cost + head.pressure
    remember(state)
    save(state, seats)
    return energy
