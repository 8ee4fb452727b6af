"""Split orders, whose cost is set by whichever of their lots comes out last."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.state import NEVER, NONE, AnyState, Record, Records, State
from ovenplan.solvers.search.kernels.timing import finish_cost


@subroutine
def touch_orders(state: State, batch: Record, end: int) -> None:
    """Note that the batch's lots would come out at `end`, and list the orders whose cost may change."""
    head, index = state.head[0], batch.first
    while index != NONE:
        lot = state.lots[index]
        if lot.sets_cost:
            lot.trial_end, lot.stamp = end, head.stamp
            order = state.orders[lot.order]
            if end > lot.due or order.cost or not head.only_tardiness:
                if order.stamp != head.stamp:
                    order.stamp, order.least = head.stamp, 0.0
                    state.touched[head.touched] = lot.order
                    head.touched += 1
                    head.least_change -= order.cost
                least = max(order.least, finish_cost(lot, end))
                head.least_change += least - order.least
                order.least = least
        index = lot.link[batch.side]


@subroutine
def orders_in(lots: Records, batch: Record) -> int:
    """The number of orders in the batch. A draft may hold two lots of one."""
    orders, index = 0, batch.first
    while index != NONE:
        later = lots[index].link[batch.side]
        while later != NONE and lots[later].order != lots[index].order:
            later = lots[later].link[batch.side]
        orders += lots[index].order != NONE and later == NONE
        index = lots[index].link[batch.side]
    return orders


@inline
def split_cost(state: AnyState, batch: Record) -> float:
    """The charge for each order in the batch. An order gets that for its first batch back."""
    return state.head[0].split_rate * orders_in(state.lots, batch)  # type: ignore[no-any-return]


@inline
def looseness(state: AnyState, batch: Record) -> float:
    """What the batch pays for being neither full nor empty, so that there is a way downhill to one less.

    It pays a little for each order too, or they would be cut up for nothing on the way.
    """
    head = state.head[0]
    fill: float = batch.load * head.per_room
    worth: float = head.packing_per_tick * batch.duration + head.packing_per_batch
    return worth * fill * (1.0 - fill) + head.packing_per_order * orders_in(state.lots, batch)  # type: ignore[no-any-return]


@inline
def forget_touched(head: Record) -> None:
    """Begin a new list of touched orders."""
    head.stamp += 1
    head.touched, head.least_change = 0, 0.0


@subroutine
def recost_touched(state: State, keep: bool) -> float:
    """The change in cost of the touched orders; with `keep`, their new costs are stored."""
    head, change = state.head[0], 0.0
    for position in range(head.touched):
        order = state.orders[state.touched[position]]
        finish, first_end = order.fixed_end, NEVER
        for index in range(order.first, order.first + order.count):
            lot = state.lots[index]
            if lot.pieces:
                end = lot.trial_end if lot.stamp == head.stamp else state.batches[lot.batch].end
                finish, first_end = max(finish, end), min(first_end, end)
        cost = finish_cost(state.lots[order.first], finish) if finish != NEVER else 0.0
        if first_end != NEVER and order.fixed_end == -NEVER:
            cost -= head.split_rate
        change += cost - order.cost
        if keep:
            order.cost, order.finish = cost, finish
    return change
