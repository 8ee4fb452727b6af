"""Moving pieces between the lots of an order: the one change that a move makes before it is accepted."""

from __future__ import annotations

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.chance import below
from ovenplan.solvers.search.kernels.state import MAX_TRANSFERS, NONE, Record, State


@subroutine
def transfer(state: State, donor: int, receiver: int, pieces: int) -> bool:
    """Move pieces from one lot to another, unless the move has made too many transfers."""
    head = state.head[0]
    if receiver == NONE or head.transfers == MAX_TRANSFERS:
        return False
    noted = state.transfers[head.transfers]
    noted.donor, noted.receiver, noted.pieces = donor, receiver, pieces
    head.transfers += 1
    state.lots[donor].pieces -= pieces
    state.lots[receiver].pieces += pieces
    return True


@inline
def replay_transfers(state: State, sign: int) -> None:
    """Take the move's transfers back with a `sign` of -1, and make them again with 1."""
    for position in range(state.head[0].transfers):
        noted = state.transfers[position]
        state.lots[noted.donor].pieces -= sign * noted.pieces
        state.lots[noted.receiver].pieces += sign * noted.pieces


@subroutine
def unused_lot(state: State, lot: Record) -> int:
    """A lot of the same order that has no pieces, or NONE."""
    order = state.orders[lot.order]
    for _ in range(4):
        index = order.first + below(state.head[0], order.count)
        if not state.lots[index].pieces:
            return index  # type: ignore[no-any-return]
    return NONE


@subroutine
def split_off(state: State, index: int, pieces: int) -> int:
    """A new lot with so many of this one's pieces, or NONE."""
    part = unused_lot(state, state.lots[index])
    if not transfer(state, index, part, pieces):
        return NONE
    for position in range(state.head[0].transfers):
        if state.transfers[position].donor == part:  # Emptied by this move, so it may have to go back.
            return part
    state.lots[part].batch = state.lots[index].batch
    return part


@inline
def may_split(state: State, lot: Record) -> bool:
    """Whether the lot can be cut in two."""
    return bool(lot.order != NONE and lot.pieces > 1 and state.orders[lot.order].count > 1)
