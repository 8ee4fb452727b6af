"""Noting each record before a move first changes it, and then keeping the move or taking it back."""

from __future__ import annotations

from ovenplan.solvers.jit import inline
from ovenplan.solvers.kernels.records import copy_record
from ovenplan.solvers.search.kernels.routes.slots import clear_bit, set_bit
from ovenplan.solvers.search.kernels.routes.state import (
    DIRTY,
    EDITED,
    NOTED_BATCHES,
    NOTED_LOTS,
    NOTED_STEPS,
    SPARES,
    State,
)
from ovenplan.solvers.search.kernels.state import NEVER, NONE, Record, Records

_MOST_PULLS, _MOST_RELEASES = 8, 16


@inline
def begin(state: State) -> None:
    """Start a move."""
    head, trial = state.head[0], state.trial[0]
    head.stamp += 1
    trial.lots = trial.steps = trial.batches = trial.edited = trial.tails_follow = 0
    trial.cost_before, trial.pressure_before = head.cost, head.pressure
    trial.broken_before, trial.spares_before = head.broken, trial.spares
    trial.cursor, trial.last_gain, trial.last_dirty = trial.slots - 1, 0, 0
    trial.most_pulls, trial.releases_left, trial.visits_left = _MOST_PULLS, _MOST_RELEASES, NEVER


@inline
def _note(records: Records, lists: Records, kind: int, count: int, index: int, stamp: int) -> None:
    copy_record(records[(len(records) >> 1) + count], records[index])
    lists[kind, count], records[index].stamp = index, stamp


@inline
def noted_lot(state: State, index: int) -> Record:
    """The lot, ready to be changed."""
    if state.lots[index].stamp != state.head[0].stamp:
        _note(state.lots, state.lists, NOTED_LOTS, state.trial[0].lots, index, state.head[0].stamp)
        state.trial[0].lots += 1
    return state.lots[index]


@inline
def noted_step(state: State, index: int) -> Record:
    """The step, ready to be changed."""
    if state.steps[index].stamp != state.head[0].stamp:
        _note(state.steps, state.lists, NOTED_STEPS, state.trial[0].steps, index, state.head[0].stamp)
        state.trial[0].steps += 1
    return state.steps[index]


@inline
def noted_batch(state: State, index: int) -> Record:
    """The batch, ready to be changed."""
    batch = state.batches[index]
    if batch.stamp != state.head[0].stamp:
        _note(state.batches, state.lists, NOTED_BATCHES, state.trial[0].batches, index, state.head[0].stamp)
        state.trial[0].batches += 1
        batch.pulls = batch.overdue = 0
    return batch


@inline
def edited_batch(state: State, index: int) -> Record:
    """The batch, ready to get other lots or another place."""
    batch, trial = noted_batch(state, index), state.trial[0]
    if batch.edited != state.head[0].stamp:
        batch.edited, state.lists[EDITED, trial.edited] = state.head[0].stamp, index
        trial.edited += 1
    return batch


@inline
def keep(state: State) -> None:
    """End a move by keeping it."""
    trial = state.trial[0]
    for position in range(trial.edited):
        index = state.lists[EDITED, position]
        if state.batches[index].slot == NONE:
            state.lists[SPARES, trial.spares] = index
            trial.spares += 1


@inline
def _restore(records: Records, lists: Records, kind: int, count: int) -> None:
    for position in range(count):
        copy_record(records[lists[kind, position]], records[(len(records) >> 1) + position])


@inline
def take_back(state: State) -> None:
    """End a move by undoing it."""
    head, trial = state.head[0], state.trial[0]
    for number in range(trial.cursor >> 6, (trial.last_dirty >> 6) + 1):
        state.bits[DIRTY, number] = 0
    for position in range(trial.edited):
        batch = state.batches[state.lists[EDITED, position]]
        if batch.slot != NONE:
            state.row[batch.slot] = NONE
            clear_bit(state.bits, 1 + batch.oven, batch.slot)
    _restore(state.lots, state.lists, NOTED_LOTS, trial.lots)
    _restore(state.steps, state.lists, NOTED_STEPS, trial.steps)
    _restore(state.batches, state.lists, NOTED_BATCHES, trial.batches)
    for position in range(trial.edited):
        batch = state.batches[state.lists[EDITED, position]]
        if batch.slot != NONE:
            state.row[batch.slot] = state.lists[EDITED, position]
            set_bit(state.bits, 1 + batch.oven, batch.slot)
    head.cost, head.pressure = trial.cost_before, trial.pressure_before
    head.broken, trial.spares = trial.broken_before, trial.spares_before
