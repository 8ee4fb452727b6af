"""When a batch runs and what it costs, given the batch before it."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.state import NEVER, NONE, Record, Records, State


@inline
def _next_staffed(spans: Records, low: int, high: int, time: int) -> tuple[int, int]:
    while low < high:
        middle = (low + high) >> 1
        if spans[middle].closes < time:
            low = middle + 1
        else:
            high = middle
    return max(time, spans[low].opens), low


@subroutine
def _staffed_run(spans: Records, oven: Record, batch: Record, earliest: int, closes: int) -> tuple[int, int]:
    shift, last = oven.staffed_from + 0, oven.staffed_to - 1
    while True:
        start, shift = _next_staffed(spans, shift, last, earliest)
        end = start + batch.duration
        if end > spans[shift].closes:
            end = _next_staffed(spans, shift, last, end)[0]
        if end > closes or end - start <= batch.max_duration:
            return start, end
        earliest = end - batch.max_duration


@inline
def earliest_run(
    spans: Records, oven: Record, batch: Record, free: int, changeover: int, window: int
) -> tuple[int, int, int]:
    """The batch's start, end and window. The last window and the last shift never close."""
    if batch.is_fixed:
        return batch.start, batch.end, batch.window + 0
    while True:
        span = spans[window]
        start = max(max(free, span.opens) + changeover, batch.release)
        end = start + batch.duration
        if oven.staffed_to and end <= span.closes:
            start, end = _staffed_run(spans, oven, batch, start, span.closes)
        if end <= span.closes:
            return start, end, window
        window += 1


@inline
def changeover_into(state: State, oven: Record, kind: int, batch: Record) -> Record:
    """The changeover from a kind of recipe to the batch's."""
    return state.changeovers[oven.changeovers + kind * state.head[0].kinds + batch.kind]


@inline
def finish_cost(lot: Record, end: int) -> float:
    """What the lot's job costs if it is finished at `end`."""
    cost: float = lot.finish_rate * end
    if end > lot.due:
        cost += lot.late_cost + lot.tardy_rate * (end - lot.due)
    return cost


@inline
def job_cost(lots: Records, batch: Record, end: int) -> float:
    """The cost of the batch's jobs at a new end, without those that are costed as orders."""
    if batch.low <= end <= batch.high:
        return batch.job_cost + batch.slope * (end - batch.end)  # type: ignore[no-any-return]
    cost, index = 0.0, batch.first
    while index != NONE:
        lot = lots[index]
        if lot.order == NONE:
            cost += finish_cost(lot, end)
        index = lot.link[batch.side]
    return cost


@inline
def move_end(lots: Records, batch: Record, end: int) -> None:
    """Give a live batch a new end, and find the range around it in which its jobs' cost is linear."""
    batch.job_cost = job_cost(lots, batch, end)
    batch.end = end
    if batch.low <= end <= batch.high:
        return
    batch.slope, batch.low, batch.high = 0.0, -NEVER, NEVER
    index = batch.first
    while index != NONE:
        lot = lots[index]
        if lot.order == NONE:
            batch.slope += lot.finish_rate
            if lot.tardy_rate + lot.late_cost > 0:
                if end > lot.due:
                    batch.slope += lot.tardy_rate
                    batch.low = max(batch.low, lot.due + 1)
                else:
                    batch.high = min(batch.high, lot.due)
        index = lot.link[batch.side]


@inline
def breach(head: Record, oven: Record, batch: Record, free: int, changeover: int, end: int) -> float:
    """How badly the batch breaks hard rules: 0 if not at all, otherwise more than 1."""
    if batch.is_fixed:
        over = max(free, batch.release) + changeover - batch.start
        return 1.0 + over / head.typical_duration if over > 0 else 0.0
    over = end - min(batch.deadline, oven.horizon)
    amount = 1.0 + over / head.typical_duration if over > 0 else 0.0
    if batch.load < oven.min_load:
        amount += 2.0 - batch.load / oven.min_load
    return amount


@inline
def excess(head: Record, batch: Record, end: int) -> float:
    """What the batch pays for passing the targets, which stand in for maximum lateness and makespan."""
    amount = 0.0
    if end - batch.due > head.lateness_target:
        amount += head.lateness_rate * (end - batch.due - head.lateness_target)
    if end > head.makespan_target:
        amount += head.makespan_rate * (end - head.makespan_target)
    return amount
