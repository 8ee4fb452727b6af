"""A batch with new members may belong elsewhere in its lane. This guesses where."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.state import Record, State
from ovenplan.solvers.search.kernels.timing import job_cost

_FURTHEST = 24


@inline
def _goes_first(state: State, draft: Record, other: Record, start: int) -> bool:
    """Whether, of two batches that run back to back from `start`, the draft should lead."""
    if max(draft.release, other.release) > start:
        return bool(draft.release < other.release)
    if state.head[0].lateness_rate:
        return bool(draft.due < other.due)
    lots, both = state.lots, start + draft.duration + other.duration
    leading = job_cost(lots, draft, start + draft.duration) + job_cost(lots, other, both)
    return leading < job_cost(lots, other, start + other.duration) + job_cost(lots, draft, both)


@subroutine
def better_place(state: State, draft: Record, place: int, skipped: int) -> int:
    """Slide the draft from before `place` past neighbours while that looks cheaper. `skipped` is 1
    if the batch at `place` is leaving."""
    lane, batches = draft.oven, state.batches
    first = place
    while first > max(1, place - _FURTHEST):
        other = batches[state.lanes[lane, first - 1]]
        if not _goes_first(state, draft, other, other.start):
            break
        first -= 1
    if first < place:
        return first
    last, start = place + skipped, batches[state.lanes[lane, place - 1]].end
    while last <= min(state.ovens[lane].count, place + _FURTHEST):
        other = batches[state.lanes[lane, last]]
        if other.release > max(start, draft.release) or _goes_first(state, draft, other, start):
            break
        start, last = max(start, other.release) + other.duration, last + 1
    return place if last == place + skipped else last
