"""Choosing what to move and where to: near in time, or with jobs that are alike."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.chance import below, chance, hop
from ovenplan.solvers.search.kernels.estimates import joining_cost
from ovenplan.solvers.search.kernels.state import LIVE, NONE, Record, State

_SCAN = 12  # Batches looked at for one of the right recipe.


@inline
def member(state: State, batch: Record) -> int:
    """One of the batch's lots."""
    index = batch.first + 0
    for _ in range(below(state.head[0], batch.count)):
        index = state.lots[index].link[LIVE]
    return index  # type: ignore[no-any-return]


@inline
def oven_for(state: State, lot: Record) -> int:
    """One of the ovens that may take the lot."""
    return state.choices[lot.oven_set, below(state.head[0], lot.oven_count)] + 0  # type: ignore[no-any-return]


@inline
def place_at(state: State, lane: int, time: int) -> int:
    """The first place in the lane whose batch ends after `time`, or the one past the last."""
    low, high = 1, state.ovens[lane].count + 1
    while low < high:
        middle = (low + high) >> 1
        if state.batches[state.lanes[lane, middle]].end <= time:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def place_near(state: State, lane: int, batch: Record, doublings: int) -> int:
    """A place in the lane around the time of a live batch. It may be outside the lane."""
    step = hop(state.head[0], doublings)
    if lane == batch.oven:
        return batch.place + step  # type: ignore[no-any-return]
    return place_at(state, lane, batch.start) + step + (step < 0)


@inline
def place_wanted(state: State, lane: int, lot: Record) -> int:
    """A place in the lane from which the lot would be out between its release and its due date."""
    head = state.head[0]
    earliest = place_at(state, lane, lot.release)
    latest = place_at(state, lane, min(lot.due, lot.deadline) - lot.duration)
    if latest <= earliest or chance(head, 0.25):
        return earliest + below(head, 2)
    return latest - below(head, 1 + below(head, latest - earliest + 1))


@inline
def _batch_of_similar_lot(state: State, lot: Record) -> int:
    head = state.head[0]
    ranking = below(head, 3)
    rank = lot.rank[ranking] + hop(head, 6)
    if not lot.recipe_from <= rank < lot.recipe_from + lot.recipe_count:
        rank = lot.recipe_from + below(head, lot.recipe_count)
    other = state.lots[state.ranked[ranking, rank]]
    return other.batch + 0 if other.pieces else NONE


@inline
def _batch_nearby(state: State, lot: Record) -> int:
    head, lane = state.head[0], oven_for(state, lot)
    place, step = place_near(state, lane, state.batches[lot.batch], 2), 2 * below(head, 2) - 1
    for _ in range(_SCAN):
        if not 1 <= place <= state.ovens[lane].count:
            break
        found = state.lanes[lane, place] + 0
        if state.batches[found].recipe == lot.recipe and found != lot.batch:
            return found  # type: ignore[no-any-return]
        place += step
    return NONE


@subroutine
def partner(state: State, lot: Record) -> int:
    """Another batch of the lot's recipe on an oven that may take the lot, or NONE.

    Never a fixed one, nor one that the lot would join at a cost above the move's allowance.
    """
    head = state.head[0]
    found: int = head.wanted + 0
    head.wanted = NONE
    if found == NONE:
        found = _batch_nearby(state, lot) if chance(head, 0.6) else _batch_of_similar_lot(state, lot)
    if found == NONE or found == lot.batch or not state.allowed[lot.oven_set, state.batches[found].oven]:
        return NONE
    return found if joining_cost(state, lot, state.batches[found]) <= head.allowance else NONE
