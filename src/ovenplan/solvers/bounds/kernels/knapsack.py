"""What items earn, and the most that a load of them can earn."""

from __future__ import annotations

from typing import Any

import numpy as np

from ovenplan.solvers.bounds.kernels.tables import FORBIDDEN, Array, Log
from ovenplan.solvers.jit import inline, subroutine


@inline
def cost_at(job: Any, end: int) -> int:
    """What a job costs, beyond its cost alone, if it ends in this slot. It never falls with time."""
    if end > job.deadline:
        return FORBIDDEN
    end = max(end, job.soonest)
    cost = job.late if end >= job.late_from else 0
    cost += max(0, job.tardy_rate * end - job.tardy_offset)
    cost += max(0, job.finish_rate * end - job.finish_offset)
    least: int = min(cost, job.untimed)
    return least


@inline
def charged_at(job: Any, end: int) -> int:
    """As `cost_at`, with the cuts' charges, in the period at hand. It never falls with time either."""
    least: int = min(cost_at(job, end) + job.charge, job.ceiling)
    return least


@subroutine
def note(log: Log, thing: int, end: int, amount: float, cost: float) -> None:
    """Add to the last column of the log."""
    if log.size[0] < len(log.entries):
        entry = log.entries[log.size[0]]
        entry.column, entry.thing, entry.end = log.size[1], thing, end
        entry.amount, entry.cost = amount, cost
        log.size[0] += 1


@inline
def profit_of(item: Any, job: Any, cost: int) -> int:
    """The item's share of its job's price less that cost, rounded up."""
    gain: int = job.price - cost
    if gain > 0 and item.pieces != job.pieces:
        gain = (gain * item.pieces + job.pieces - 1) // job.pieces
    return gain


@subroutine
def add_item(before: Array, after: Array, cells: int, profit: int) -> None:
    """One step of the knapsack table. Unsigned indices let the loops be vectorised."""
    size = np.uint64(cells)
    for used in range(size):
        after[used] = before[used]
    for rest in range(np.uint64(len(before) - cells)):
        after[rest + size] = max(before[rest + size], before[rest] + profit)


@inline
def least_gain(table: Array) -> int:
    """The least that one more cell adds. An item that earns no more for each cell changes nothing."""
    least = FORBIDDEN
    for used in range(1, len(table)):
        least = min(least, table[used] - table[used - 1])
        if not least:
            break
    return least


@subroutine
def unpack(knapsack: Array, packed: Array, items: Array, rows: int, room: int, load: Array) -> int:
    """Write the items of the best load within `room` cells to `load`, as far as it goes; say how many."""
    count = 0
    for row in range(rows, 0, -1):
        if count < len(load) and knapsack[row, room] != knapsack[row - 1, room]:
            load[count] = packed[row]
            room -= items[packed[row]].cells
            count += 1
    return count
