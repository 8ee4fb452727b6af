"""When a batch runs and what it costs, given the batch before it."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.kernels.calendar import earliest_run
from ovenplan.solvers.search.kernels.state import NEVER, NONE, AnyState, Record, Records


@inline
def batch_times(
    spans: Records, oven: Record, batch: Record, free: int, changeover: int, window: int
) -> tuple[int, int, int]:
    """The batch's start, end and window."""
    if batch.is_fixed:
        return batch.start, batch.end, batch.window + 0
    need = batch.release, batch.duration, batch.max_duration
    return earliest_run(spans, oven, window, free, changeover, need)


@inline
def changeover_into(state: AnyState, oven: Record, kind: int, batch: Record) -> Record:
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
def running_cost(head: Record, batch: Record) -> float:
    """What the batch costs wherever it runs. A fixed one is already paid for."""
    return head.run_rate * batch.duration + head.batch_rate * (1 - batch.is_fixed)  # type: ignore[no-any-return]


@subroutine
def waiting_cost(lots: Records, batch: Record) -> float:
    """What it costs to leave the batch's lots out."""
    cost, index = 0.0, batch.first
    while index != NONE:
        cost += lots[index].wait_rate * lots[index].pieces
        index = lots[index].link[batch.side]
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


@subroutine
def blame_of(lots: Records, batch: Record) -> float:
    """The greatest blame among the batch's jobs; see focus.py."""
    most, index = 0.0, batch.first
    while index != NONE:
        most, index = max(most, lots[lots[index].first_lot].blame), lots[index].link[batch.side]
    return most


@inline
def breach(
    state: AnyState, oven: Record, batch: Record, free: int, changeover: int, run: tuple[int, int]
) -> float:
    """How badly the batch breaks hard rules in this (start, end): 0 if not at all, otherwise more than 1."""
    head, over = state.head[0], max(run[0] - batch.latest_start, run[1] - min(batch.deadline, oven.horizon))
    if batch.is_fixed:
        over = max(free, batch.release) + changeover - batch.start
    if over <= 0 and batch.load >= oven.min_load:  # Nearly every batch, so worth a way out.
        return 0.0
    amount = 1.0 + over / head.typical_duration if over > 0 else 0.0
    if batch.load < oven.min_load and not batch.is_fixed:
        # Filling the batch up mends it, and so does emptying it: both ways must lead downhill.
        fill, worst = batch.load / oven.min_load, head.worst_fill
        amount += 1.0 + (fill / worst if fill < worst else (1.0 - fill) / (1.0 - worst))
    return amount * (1.0 + blame_of(state.lots, batch)) if head.focus_moves else amount


@inline
def excess(head: Record, batch: Record, end: int) -> float:
    """What the batch pays for passing the targets, which stand in for maximum lateness and makespan."""
    amount = 0.0
    if end - batch.due > head.lateness_target:
        amount += head.lateness_rate * (end - batch.due - head.lateness_target)
    if end > head.makespan_target:
        amount += head.makespan_rate * (end - head.makespan_target)
    return amount


@inline
def charges(head: Record, oven: Record, batch: Record, changeover: int) -> float:
    """What the batch pays for the oven time that it takes, and for each of its lots."""
    taken = (batch.duration + changeover) * float(oven.capacity)
    return head.tick_charge * taken + head.lot_charge * batch.count  # type: ignore[no-any-return]
