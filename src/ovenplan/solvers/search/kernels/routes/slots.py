"""The row of slots: finding batches in it by bits, and spreading them out again in order of time."""

from __future__ import annotations

from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from ovenplan.solvers.jit import inline, subroutine
from ovenplan.solvers.search.kernels.chance import uniform
from ovenplan.solvers.search.kernels.routes.state import KEYS, ORDER, State
from ovenplan.solvers.search.kernels.state import NONE, Records


@inline
def set_bit(bits: Records, row: int, slot: int) -> None:
    """Mark a slot."""
    bits[row, slot >> 6] |= 1 << (slot & 63)


@inline
def clear_bit(bits: Records, row: int, slot: int) -> None:
    """Unmark a slot."""
    bits[row, slot >> 6] &= ~(1 << (slot & 63))


@inline
def next_bit(bits: Records, row: int, slot: int, last: int) -> int:
    """The first marked slot from `slot` on, in the words up to that of `last`; or NONE."""
    number = slot >> 6
    word = bits[row, number] & (-1 << (slot & 63))
    while not word:
        number += 1
        if number > last >> 6:
            return NONE
        word = bits[row, number]
    return (number << 6) + trailing_zeros(word)  # type: ignore[no-any-return]


@inline
def batch_before(state: State, oven: int, slot: int) -> int:
    """The oven's last batch in a slot below this one, or else its marker."""
    number = slot >> 6
    word = state.bits[1 + oven, number] & ~(-1 << (slot & 63))
    while not word:
        number -= 1
        if number < 0:
            return oven + 0
        word = state.bits[1 + oven, number]
    return state.row[(number << 6) + 63 - leading_zeros(word)] + 0  # type: ignore[no-any-return]


@inline
def slot_at(state: State, time: int) -> int:
    """About where the batches of this time were when the row was last sorted."""
    trial = state.trial[0]
    low, high = 0, trial.in_use + 0
    while low < high:
        middle = (low + high) >> 1
        if state.sorting[KEYS, middle] < time:
            low = middle + 1
        else:
            high = middle
    return low * trial.gap + trial.gap // 2  # type: ignore[no-any-return]


@inline
def free_slot(state: State, above: int, below: int, near: int) -> int:
    """An empty slot between two others, close to `near`; or NONE."""
    margin = min(state.trial[0].gap >> 1, (below - above) >> 1)
    near = max(above + max(1, margin), min(near, below - max(1, margin)))
    for step in range(8):
        slot = near + (step + 1 >> 1) * (1 if step & 1 else -1)
        if above < slot < below and state.row[slot] == NONE:
            return slot
    return NONE


@inline
def _merge_sort(sorting: Records, count: int) -> None:
    """Sort the keys and the order with them. Equal keys keep their order."""
    side, width = 0, 1
    while width < count or side:
        keys, order, other = KEYS + side, ORDER + side, 1 - side
        for left in range(0, count, 2 * width):
            middle, end = min(left + width, count), min(left + 2 * width, count)
            one, two = left, middle
            for place in range(left, end):
                takes_one = two == end or (one < middle and sorting[keys, one] <= sorting[keys, two])
                taken = one if takes_one else two
                sorting[KEYS + other, place] = sorting[keys, taken]
                sorting[ORDER + other, place] = sorting[order, taken]
                one, two = one + takes_one, two + 1 - takes_one
        side, width = other, 2 * width


@subroutine
def sort_row(state: State) -> None:
    """Order the batches by a random moment in each one's run, so that neighbours in time are neighbours here.

    No batch changes places with one that it waits for, since that has ended before it starts.
    """
    head, trial, sorting, count = state.head[0], state.trial[0], state.sorting, 0
    for slot in range(trial.slots):
        if state.row[slot] != NONE:
            batch = state.batches[state.row[slot]]
            moment = min(batch.end, batch.start + int(uniform(head) * (batch.end - batch.start)))
            sorting[KEYS, count] = max(moment, state.batches[batch.previous].end)
            sorting[ORDER, count], state.row[slot] = state.row[slot], NONE
            clear_bit(state.bits, 1 + batch.oven, slot)
            count += 1
    _merge_sort(sorting, count)
    trial.in_use, trial.gap, trial.sorted_at = count, trial.slots // (count + 1), head.tried
    for rank in range(count):
        batch = state.batches[sorting[ORDER, rank]]
        batch.slot = (rank + 1) * trial.gap
        state.row[batch.slot] = sorting[ORDER, rank]
        set_bit(state.bits, 1 + batch.oven, batch.slot)
