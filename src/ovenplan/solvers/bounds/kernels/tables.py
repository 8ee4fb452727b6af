"""The arrays that the kernels work on. Times are in slots, and costs are scaled whole numbers.

No sum overflows: a batch earns under 2 * MOST_JOBS * MOST_PRICE = 2**48, and a path has at most
MOST_SLOTS = 2**14 batches. The cuts add under MOST_RATES = 2**46 to each, with its changeover.
A price times a number of pieces stays under 2**62.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

MOST_JOBS = 1 << 13
MOST_SLOTS = 1 << 14
MOST_PRICE = 1 << 34
MOST_RATES = 1 << 46
"""What the cuts pay and charge for all things together."""
MOST_PIECES = 1 << 28
FORBIDDEN = 2 * MOST_PRICE
"""A job's cost that no price makes up for."""
NEVER = 2 * MOST_SLOTS
UNREACHED = -(1 << 62)


def _record(*fields: str) -> np.dtype[Any]:
    return np.dtype([(field, np.int64) for field in fields], align=True)


JOB = _record(
    "price",
    "pieces",  # 1 if it may not be split.
    "release",
    "deadline",
    "soonest",  # An earlier end counts as this one.
    # Beyond its cost alone, ending in slot t costs `late` from `late_from` on, and two ramps,
    # max(0, rate * t - offset), which are both 0 before `ramps_from`. It never costs more than `untimed`.
    "late",
    "late_from",
    "tardy_rate",
    "tardy_offset",
    "finish_rate",
    "finish_offset",
    "ramps_from",
    "untimed",
    # What the cuts add to that in the period at hand, and the least that a later period would cost.
    "charge",
    "ceiling",
)

ITEM = _record("job", "pieces", "cells", "last_lane", "batch_cost")
"""A job, or some pieces of it, on one oven. In order of recipe and duration."""

LANE = _record(
    "state",
    "length",
    "longest",  # With the wait for staff.
    "batch_cost",
    "first_item",  # Its recipe's items begin here,
    "own_item",  # those of its own duration here,
    "stop_item",  # and they end here.
    "restart",  # Whether some item of the lane before may not be in this one.
    "first_member",
    "stop_member",
    # The rest changes during a sweep over time.
    "next_member",
    "next_release",
    "waiting",
    "awake",
    "profit",
    "exact_until",
    "bonus",
    "may_settle",
    "reach",
)
"""The batches of one recipe and duration on one oven."""

FIXED_BATCH = _record("start", "end", "state")

ENTRY = np.dtype(
    [("column", "i4"), ("thing", "i4"), ("end", "i8"), ("amount", "f8"), ("cost", "f8")], align=True
)
"""A part of a path or an untimed batch.

The things are the jobs, then each kind of oven with its lanes and states.
"""


class Log(NamedTuple):
    """The paths and untimed batches that were best, each as a column. It takes no more once it is full."""

    entries: Array
    size: Array  # Of the entries, and of the columns.


class Periods(NamedTuple):
    """What the cuts pay and charge for an end in each stretch of time."""

    first: Array  # The first slot of each period, and then NEVER.
    rates: Array  # [period, thing] -> a job's charge, or the bonus for a batch or for a change to a state.
    ceiling: Array  # Scratch: [period, job].
    ceiling_at: Array  # Scratch: the slot in which the job would cost that.


class Hold(NamedTuple):
    """What an oven can be loaded with."""

    items: Array
    lanes: Array
    members: Array  # Each lane's items, in order of release.
    knapsack: Array  # Scratch: [items packed, cells used] -> profit.
    packed: Array  # Scratch: the item behind each row of `knapsack`.
    thing: int  # Its own number among the things. Its lanes follow, and then its states.


class Timetable(NamedTuple):
    """When an oven can run. Its state is the recipe of its last batch."""

    first_state: int
    changeover_time: Array  # [before, after]
    changeover_cost: Array  # Beyond what `batch_cost` holds.
    shortest: Array  # For each state, the length of its shortest lane; NEVER if a detour is no use.
    staffed: Array  # For each slot, the first slot from there on with staff.
    opened: Array  # For each slot, the start of the first window that lasts until then.
    fixed_batches: Array  # The fixed batches that the path must go through.


class Sweep(NamedTuple):
    """Scratch for a longest path. The first five are indexed by [slot, state]."""

    free: Array  # The most profit with the oven free by then.
    loaded: Array  # The most profit with the changeover into the state done by then.
    last_lane: Array
    last_done: Array
    last_state: Array
    settled: Array  # For each lane, the knapsack of the items whose profit changes no more.
    waiting: Array  # For each lane, its other items that are released; laid out like `members`.
    rates: Array  # For each of those, the most that it still earns for a cell.


class Leaders(NamedTuple):
    """For each job, the best untimed batch in which it is the longest."""

    profit: Array
    batch_cost: Array
    length: Array
    jobs: Array  # [leader, place]
    parts: Array  # [leader, place] -> the part of that job in the batch.


class Programme(NamedTuple):
    """The least costs·x, with matrix·x given and x ≥ 0, and a feasible basis."""

    matrix: Array  # [row, column]
    basis: Array  # The column in each place.
    inverse: Array  # [row, place]
    levels: Array  # For each place.
    duals: Array
    change: Array  # Scratch, for each place.
    costs: Array
    reduced: Array  # Scratch, for each column; so are the next two.
    norms: Array
    effect: Array
    unit: float  # The scaled cost that counts as 1 here.
    most: float  # No job costs more.


BREACH = np.dtype([("breach", "f8"), ("date", "i8"), ("jobs", "i8"), ("kind", "i8")], align=True)
