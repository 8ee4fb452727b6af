"""A heap, a sort and a binary search that compiled functions can use on columns."""

from __future__ import annotations

from ovenplan.solvers.agreeable.engine import Column, compiled_as, helper


@helper
def push(heap: Column, size: int, key: Column, item: int) -> None:
    """Add an index to the heap of `size` indices, which has the one of least key on top."""
    place = size
    while place > 0 and key[heap[(place - 1) >> 1]] > key[item]:
        heap[place] = heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap[place] = item


@helper
def pop(heap: Column, size: int, key: Column) -> int:
    """Take the index of least key off the heap of `size` indices."""
    top, item, place, child = heap[0], heap[size - 1], 0, 1
    while child < size - 1:
        if child + 2 < size and key[heap[child + 1]] < key[heap[child]]:
            child += 1
        if key[heap[child]] >= key[item]:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = item
    return top


def _heap_sort(order: Column, size: int, key: Column) -> None:
    for item in range(size):
        push(order, item, key, item)
    for left in range(size, 0, -1):
        order[left - 1] = pop(order, left, key)


@compiled_as(_heap_sort)
def sort_falling(order: Column, size: int, key: Column) -> None:
    """Fill `order` with the first `size` indices, by falling key."""
    order[:size] = sorted(range(size), key=key.__getitem__, reverse=True)


@helper
def first_above(ordered: Column, low: int, high: int, value: int) -> int:
    """The first place from `low` on that holds more than `value`, or else `high`."""
    while low < high:
        middle = (low + high) >> 1
        if ordered[middle] > value:
            high = middle
        else:
            low = middle + 1
    return low
