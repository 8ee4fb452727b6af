"""The lots of a step: cutting one in two, fusing neighbours, and finding those that overlap."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.routes.journal import edited_batch, noted_lot, noted_step
from ovenplan.solvers.search.kernels.routes.state import State
from ovenplan.solvers.search.kernels.state import NEVER, NONE, Record, Records


@inline
def overlaps(lots: Records, index: int, lot: Record) -> bool:
    """In a walk from a lot's `before` or `after` by `next`, whether the walk is still within its pieces."""
    return index != NONE and lots[index].low < lot.low + lot.pieces


@inline
def tie_down(state: State, lot: Record) -> None:
    """Give the lot its step's dates, and those that fixed batches set for its pieces."""
    step = state.steps[lot.step]
    lot.release, lot.latest_start, lot.deadline = step.release, step.latest_start, step.deadline
    lot.earliest_end = -NEVER
    for number in range(step.ties_from, step.ties_to):
        tie = state.ties[number]
        if tie.low < lot.low + lot.pieces and lot.low < tie.high:
            lot.release, lot.earliest_end = (
                max(lot.release, tie.release),
                max(lot.earliest_end, tie.earliest_end),
            )
            lot.latest_start, lot.deadline = (
                min(lot.latest_start, tie.latest_start),
                min(lot.deadline, tie.deadline),
            )


@inline
def _first_overlapping(lots: Records, index: int, lot: Record) -> int:
    while index != NONE and lots[index].low + lots[index].pieces <= lot.low:
        index = lots[index].next
    return index


@subroutine
def relink(state: State, number: int) -> None:
    """Set `before` and `after` in the lots of a step."""
    step, lots = state.steps[number], state.lots
    before = NONE if step.before == NONE else state.steps[step.before].first + 0
    after = NONE if step.after == NONE else state.steps[step.after].first + 0
    index = step.first + 0
    while index != NONE:
        lot = lots[index]
        before, after = _first_overlapping(lots, before, lot), _first_overlapping(lots, after, lot)
        if lot.before != before or lot.after != after:
            noted_lot(state, index)
            lot.before, lot.after = before, after
        index = lot.next


@subroutine
def _relink_around(state: State, number: int) -> None:
    for neighbour in (state.steps[number].before + 0, number, state.steps[number].after + 0):
        if neighbour != NONE:
            relink(state, neighbour)


@subroutine
def cut(state: State, index: int, kept: int) -> int:
    """Leave the lot so many pieces, and return a new lot with the rest; NONE if the step has no spare."""
    step = state.steps[state.lots[index].step]
    for spare in range(step.first_lot, step.first_lot + step.lot_count):
        if not state.lots[spare].pieces:
            lot, rest = noted_lot(state, index), noted_lot(state, spare)
            rest.low, rest.pieces, rest.next, rest.batch = (
                lot.low + kept,
                lot.pieces - kept,
                lot.next,
                lot.batch,
            )
            lot.pieces, lot.next, rest.is_out = kept, spare, lot.is_out
            if lot.batch != NONE:
                edited_batch(state, lot.batch + 0).count += 1
                rest.link[0], lot.link[0] = lot.link[0], spare
            tie_down(state, lot)
            tie_down(state, rest)
            _relink_around(state, lot.step + 0)
            noted_step(state, lot.step + 0)
            return spare
    return NONE


@inline
def unchain(state: State, batch: Record, index: int) -> None:
    """Take a lot out of an edited batch's list."""
    lots = state.lots
    if batch.first == index:
        batch.first = lots[index].link[0]
    else:
        earlier = batch.first + 0
        while lots[earlier].link[0] != index:
            earlier = lots[earlier].link[0]
        noted_lot(state, earlier).link[0] = lots[index].link[0]
    batch.count -= 1


@subroutine
def fuse(state: State, number: int) -> None:
    """Make one lot of any two of the step that adjoin, and share a batch or both wait."""
    lots, index, fused = state.lots, state.steps[number].first + 0, False
    while lots[index].next != NONE:
        lot, following = lots[index], lots[index].next + 0
        other = lots[following]
        if lot.batch != other.batch or lot.low + lot.pieces != other.low:
            index = following
            continue
        if lot.batch != NONE:
            unchain(state, edited_batch(state, lot.batch + 0), following)
        noted_lot(state, index)
        noted_lot(state, following)
        lot.pieces, lot.next, other.pieces, fused = lot.pieces + other.pieces, other.next, 0, True
        tie_down(state, lot)
    if fused:
        _relink_around(state, number)
