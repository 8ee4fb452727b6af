"""The change in energy that the drafted move would make, found without making it.

Energy is cost plus pressure. Only the batches after an edit can move, and the walk along them ends as
soon as one keeps its end, or as soon as the move is too dear and all that is left can only get later.
"""

from __future__ import annotations

import math

from ovenplan.solvers.jit import inline
from ovenplan.solvers.search.kernels.orders import (
    forget_touched,
    looseness,
    recost_touched,
    split_cost,
    touch_orders,
)
from ovenplan.solvers.search.kernels.state import DRAFT, KEEP, NEVER, NONE, STRIDE, Record, State
from ovenplan.solvers.search.kernels.timing import (
    batch_times,
    breach,
    changeover_into,
    charges,
    excess,
    job_cost,
    running_cost,
    waiting_cost,
)


@inline
def _energy_after(
    state: State, oven: Record, batch: Record, free: int, kind: int, window: int
) -> tuple[float, int, int]:
    if oven.waits:
        if batch.has_orders:
            touch_orders(state, batch, NEVER)
        return waiting_cost(state.lots, batch), NEVER, window
    head, changeover = state.head[0], changeover_into(state, oven, kind, batch)
    start, end, window = batch_times(state.spans, oven, batch, free, changeover.time, window)
    cost = job_cost(state.lots, batch, end) + running_cost(head, batch) + changeover.cost
    if batch.has_orders:
        if batch.side == DRAFT or max(end, batch.end) > batch.due or not head.only_tardiness:
            touch_orders(state, batch, end)
        if head.split_rate:
            cost += split_cost(state, batch)
    amount = breach(state, oven, batch, free, changeover.time, (start, end))
    pressure = head.penalty * amount + excess(head, batch, end) + charges(head, oven, batch, changeover.time)
    if head.packing_per_order:
        pressure += looseness(state, batch)
    return cost + pressure, end, window


@inline
def _is_too_dear(head: Record, change: float, limit: float) -> bool:
    """Whether the change is sure to be above the limit once the touched orders are costed."""
    return bool(change + head.least_change > limit and (head.only_tardiness or not head.touched))


@inline
def energy_change(state: State, limit: float) -> float:
    """The exact change in energy, or infinity once it is sure to be above `limit`."""
    head, edits, batches = state.head[0], state.edits, state.batches
    forget_touched(head)
    change, done, count = 0.0, 0, head.edits
    while done < count:
        lane, place = edits[done].oven, edits[done].place + 0
        oven, last = state.ovens[lane], batches[state.lanes[lane, place - 1]]
        free, kind, window = last.end, last.kind, last.window + 0
        while done < count and edits[done].oven == lane:
            edit = edits[done]
            done += 1
            if edit.action != KEEP:
                last = batches[state.lanes[lane, place]]
                change -= last.cost + last.pressure
                place += 1
            if edit.batch != NONE:
                energy, free, window = _energy_after(state, oven, batches[edit.batch], free, kind, window)
                change, kind = change + energy, batches[edit.batch].kind
            stop = edits[done].place if done < count and edits[done].oven == lane else oven.count + 1
            while place < stop:
                last = batches[state.lanes[lane, place]]
                energy, free, window = _energy_after(state, oven, last, free, kind, window)
                change += energy - (last.cost + last.pressure)
                place += 1
                shift = free - last.end
                if shift > 0 and done == count and _is_too_dear(head, change, limit):
                    return math.inf
                if shift == 0:
                    place = stop
                elif place % STRIDE == 0 and window == last.window:
                    while place + STRIDE <= stop:
                        stride = state.strides[lane, place // STRIDE]
                        if not stride.low <= shift <= stride.high:
                            break
                        change += stride.slope * shift
                        place += STRIDE
                else:
                    kind = last.kind
                    continue
                last = batches[state.lanes[lane, place - 1]]
                free, kind, window = last.end + shift, last.kind, last.window + 0
    if _is_too_dear(head, change, limit):
        return math.inf
    return change + recost_touched(state, False) if head.touched else change
