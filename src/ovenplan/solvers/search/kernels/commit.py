"""Making the drafted move: change the lanes, then bring times, costs and totals up to date."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.kernels.records import copy_record
from ovenplan.solvers.search.kernels.orders import (
    forget_touched,
    looseness,
    recost_touched,
    split_cost,
    touch_orders,
)
from ovenplan.solvers.search.kernels.state import (
    DISCARD,
    DRAFT,
    DRAFTS,
    KEEP,
    LIVE,
    NEVER,
    NONE,
    STRIDE,
    Record,
    State,
)
from ovenplan.solvers.search.kernels.timing import (
    batch_times,
    breach,
    changeover_into,
    charges,
    excess,
    move_end,
    running_cost,
    waiting_cost,
)


@inline
def take_spare(state: State) -> int:
    """The index of an unused batch record."""
    state.head[0].spares -= 1
    return state.spares[state.head[0].spares]  # type: ignore[no-any-return]


@inline
def _withdraw(head: Record, batch: Record) -> None:
    head.cost -= batch.cost
    head.pressure -= batch.pressure
    head.broken -= batch.broken
    batch.cost, batch.pressure, batch.broken = 0.0, 0.0, 0


@inline
def _merged_into_sibling(state: State, batch: Record, lot: Record) -> bool:
    index = batch.first
    while index != NONE:
        sibling = state.lots[index]
        if sibling.order == lot.order:
            sibling.pieces += lot.pieces
            lot.pieces = 0
            return True
        index = sibling.link[LIVE]
    return False


@inline
def _make_live(state: State, draft: int) -> int:
    live = take_spare(state)
    copy_record(state.batches[live], state.batches[draft])
    batch = state.batches[live]
    index, batch.first, batch.side = batch.first, NONE, LIVE
    while index != NONE:
        lot = state.lots[index]
        if lot.order == NONE or not _merged_into_sibling(state, batch, lot):
            lot.batch, lot.link[LIVE], batch.first = live, batch.first, index
        index = lot.link[DRAFT]
    return live


@inline
def _narrow(stride: Record, end: int, kink: int, rate: float) -> None:
    if end > kink:
        stride.low, stride.slope = max(stride.low, kink + 1 - end), stride.slope + rate
    else:
        stride.high = min(stride.high, kink - end)


@inline
def _summarise(state: State, lane: int, number: int) -> None:
    head, oven, stride = state.head[0], state.ovens[lane], state.strides[lane, number]
    stride.low, stride.high, stride.slope = -NEVER, NEVER, 0.0
    for place in range(number * STRIDE, (number + 1) * STRIDE):
        before, batch = state.batches[state.lanes[lane, place - 1]], state.batches[state.lanes[lane, place]]
        waits = batch.start != before.end + changeover_into(state, oven, before.kind, batch).time
        if waits or batch.window != before.window or batch.is_fixed or batch.has_orders or batch.broken:
            stride.low = stride.high = 0
            return
        latest = min(batch.high, batch.deadline, state.spans[batch.window].closes)
        stride.low = max(stride.low, batch.low - batch.end, batch.release - batch.start)
        stride.high = min(stride.high, latest - batch.end, batch.latest_start - batch.start)
        stride.slope += batch.slope
        if head.lateness_rate:
            _narrow(stride, batch.end, batch.due + head.lateness_target, head.lateness_rate)
        if head.makespan_rate:
            _narrow(stride, batch.end, head.makespan_target, head.makespan_rate)


@subroutine
def _let_wait(state: State, batch: Record) -> None:
    head = state.head[0]
    _withdraw(head, batch)
    batch.start, batch.end, batch.low, batch.high = batch.release, NEVER, NEVER, -NEVER
    batch.cost = waiting_cost(state.lots, batch)
    head.cost += batch.cost
    if batch.has_orders:
        touch_orders(state, batch, NEVER)


@subroutine
def retime(state: State, lane: int, first: int, last: int, renumbered: bool) -> None:
    """Update the lane from place `first` to `last`, and beyond for as long as ends keep changing.

    If the batches after `last` were `renumbered`, all their strides are summarised again.
    """
    head, oven, place = state.head[0], state.ovens[lane], first
    if oven.waits:
        for place in range(first, min(last, oven.count) + 1):
            _let_wait(state, state.batches[state.lanes[lane, place]])
        return
    while place <= oven.count:
        before, batch = state.batches[state.lanes[lane, place - 1]], state.batches[state.lanes[lane, place]]
        changeover = changeover_into(state, oven, before.kind, batch)
        start, end, window = batch_times(
            state.spans, oven, batch, before.end, changeover.time, before.window + 0
        )
        settled = place > last and end == batch.end and window == batch.window
        move_end(state.lots, batch, end)
        if batch.has_orders:
            touch_orders(state, batch, end)
        _withdraw(head, batch)
        amount = breach(state, oven, batch, before.end, changeover.time, (start, end))
        batch.start, batch.window, batch.broken = start, window, amount > 0
        batch.cost = batch.job_cost + running_cost(head, batch) + changeover.cost
        if batch.has_orders and head.split_rate:
            batch.cost += split_cost(state, batch)
        batch.pressure = (
            head.penalty * amount + excess(head, batch, end) + charges(head, oven, batch, changeover.time)
        )
        if head.packing_per_order:
            batch.pressure += looseness(state, batch)
        head.cost += batch.cost
        head.pressure += batch.pressure
        head.broken += batch.broken
        if settled:
            break
        place += 1
    if renumbered:
        place = oven.count + 0
    if not oven.staffed_to:
        for number in range(max(1, first // STRIDE), min(place // STRIDE + 1, (oven.count + 1) // STRIDE)):
            _summarise(state, lane, number)


@inline
def _splice(state: State, edit: Record) -> None:
    lanes, oven, lane = state.lanes, state.ovens[edit.oven], edit.oven
    if edit.batch == NONE:
        for place in range(edit.place, oven.count):
            lanes[lane, place] = lanes[lane, place + 1]
        oven.count -= 1
        return
    if edit.action == KEEP:
        for place in range(oven.count, edit.place - 1, -1):
            lanes[lane, place + 1] = lanes[lane, place]
        oven.count += 1
    lanes[lane, edit.place] = edit.batch


@inline
def commit(state: State) -> None:
    """Make the drafted move."""
    head, edits = state.head[0], state.edits
    forget_touched(head)
    for position in range(head.edits):
        edit = edits[position]
        if edit.action == DISCARD:
            discarded = state.lanes[edit.oven, edit.place]
            _withdraw(head, state.batches[discarded])
            state.spares[head.spares] = discarded
            head.spares += 1
        if 0 <= edit.batch < DRAFTS:
            edit.batch = _make_live(state, edit.batch)
    position = head.edits - 1
    while position >= 0:  # From the back, so that the places of edits still to come hold.
        lane, last = edits[position].oven + 0, edits[position].place + 0
        first, count_before = last, state.ovens[lane].count
        while position >= 0 and edits[position].oven == lane:
            _splice(state, edits[position])
            first = edits[position].place + 0
            position -= 1
        count = state.ovens[lane].count
        last += count - count_before
        for place in range(first, (count if count != count_before else min(last, count)) + 1):
            batch = state.batches[state.lanes[lane, place]]
            batch.oven, batch.place = lane, place
        retime(state, lane, first, last, count != count_before)
    if head.touched:
        head.cost += recost_touched(state, True)
