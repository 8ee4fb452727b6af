"""The arrays that one annealer works on.

A lot is some pieces of one job; a job that may not be split is one lot. Each oven has a lane of
batches, every one as early as the rules allow, so the lanes and their lots decide the whole plan.
If orders may wait, one more lane holds the lots that do. Its batches take no time, and end at NEVER.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ovenplan.solvers.kernels import calendar

Record: TypeAlias = Any
AnyState: TypeAlias = Any  # A `State`, or that for routes.
Records: TypeAlias = NDArray[Any]

NEVER = calendar.NEVER
NONE = -1
DRAFTS = 8  # The first batch records are scratch space for the move being tried.
MAX_EDITS = 96
MAX_TRANSFERS = 32
POOL = 512  # The most lots that one move repacks.
STRIDE = 8  # Batches that a uniform shift passes in one step.
LIVE, DRAFT = 0, 1  # Which of a lot's two links to follow.
KEEP, LIFT, DISCARD = 0, 1, 2  # What an edit does to the batch in its place.
BY_DURATION, BY_DUE, BY_RELEASE = 0, 1, 2  # The orders in which lots are ranked.
MOVES = ("join", "exchange runs", "chain", "repack", "set apart", "shift pieces", "reinsert")


def record(whole: str, real: str = "", small: str = "", **arrays: tuple[str, int]) -> np.dtype[Any]:
    """A row with fields of these names: of 64 bits, floats, of 32 bits, and short arrays."""
    kinds = (("i8", whole), ("f8", real), ("i4", small))
    fields: list[Any] = [(name, kind) for kind, names in kinds for name in names.split()]
    return np.dtype(fields + [(name, *array) for name, array in arrays.items()], align=True)


# A job's `first_lot` holds its `blame`; see focus.py. `sets_cost` if it is of an order that has a cost.
# `order` is NONE unless the job is more than this lot. `recipe_*` delimit its recipe in
# `ranked`; `oven_set` is its row of `allowed` and `choices`. Lots without pieces are in no batch.
# Its durations are the loosest of any oven; see load_rules.py for `values` and `times`.
LOT = record(
    "size pieces duration max_duration release deadline due trial_end stamp latest_start",
    "tardy_rate late_cost finish_rate wait_rate blame",
    "batch order recipe kind oven_set oven_count recipe_from recipe_count is_fixed first_lot sets_cost "
    "values times",
    link=("i4", 2),
    rank=("i4", 3),
)
# A job whose cost is set by the last of its lots, `first` to `first + count`, or by `fixed_end`.
# Its `finish` is NEVER if some of it waits. After the move being tried it costs at `least` so much.
ORDER = record("fixed_end finish stamp", "cost least", "first count")
# Its jobs cost `job_cost + slope * (t - end)` for any end t from `low` to `high`. `cost` adds run time
# and changeover. `pressure` is what it pays for broken rules and for passing a target.
# `kind` is its recipe's index in the changeover tables. A fixed one's `release` is when its window opens.
# A draft may note the `action` of the edit that will seat it.
BATCH = record(
    "start end duration max_duration release deadline due low high load latest_start",
    "job_cost slope cost pressure",
    "first count side recipe kind oven place window is_fixed has_orders broken action",
)
# Place 0 of a lane holds a marker for the oven's starting state. A batch that ends after `horizon`
# is in a made-up last window, and broken. `staffed_*` delimit its staffed hours in `spans`.
# In ovens of one `pace`, every job has the same durations.
OVEN = record(
    "capacity min_load horizon ready",
    "",
    "count kind changeovers window staffed_from staffed_to waits limits pace",
)
CHANGEOVER = record("time", "cost")
# Shifting all its batches by any time from `low` to `high` changes the energy by `slope` a tick.
STRIDE_SUMMARY = record("low high", "slope")
# Put `batch` (or NONE) before the one at `place`, which is kept, lifted out for use elsewhere, or discarded.
EDIT = record("key", "", "oven place action batch")
PICK = record("", "key", "lot is_poured")
TRANSFER = record("pieces", "", "donor receiver")  # Between two lots of one order.
SEAT = record("start end pieces", "", "oven place")  # Where a lot is in a saved plan.
# A batch under its minimum load pays most when it holds `worst_fill` of that load.
# Batches pay for `looseness` if `packing_per_order` is above 0. `per_room` is 1 over the greatest capacity.
# `mix` holds running totals of the weights of MOVES. A move may add about `allowance` more to the energy.
# Batches pay `tick_charge` for each tick and unit of capacity that they take, and `lot_charge` for each lot.
# With `only_tardiness`, an order on time costs nothing, and the `touched` change by `least_change` or more.
# Of the `limits`, so many are `totals`. A move is `refused` if a draft of it breaks a rule for a load.
# With routes, batches `may_stay` in for longer than they need, and then each pays the `stay_charge`.
HEAD = record(
    "stamp lateness_target makespan_target fixed_lateness fixed_makespan typical_duration "
    "best_lateness best_makespan tried costed remembered_at",
    "temperature penalty run_rate batch_rate split_rate lateness_rate makespan_rate cost pressure best "
    "slide_share late_share worst_fill focus_share blame_added blame_kept packing_per_tick packing_per_batch "
    "packing_per_order per_room stay_charge tick_charge lot_charge allowance least_change",
    "movable kinds edits drafts spares touched broken transfers only_tardiness late sliding "
    "suspects wanted focus_moves has_load_rules has_own_times limits totals refused may_stay",
    random=("u8", 1),
    mix=("i8", len(MOVES)),
)


class State(NamedTuple):
    """Everything a kernel reads and writes."""

    head: Records  # One HEAD.
    lots: Records  # The movable lots, then one for each fixed batch.
    orders: Records
    batches: Records  # The drafts, a marker for each oven, then real batches and spares.
    ovens: Records
    lanes: NDArray[np.int32]  # [oven, place] -> batch
    strides: Records  # [oven, place // STRIDE]
    prices: NDArray[np.float64]  # [oven, place]; see estimates.py
    spans: Records
    changeovers: Records  # With the handling.
    figures: NDArray[np.int64]
    allowed: NDArray[np.bool_]  # [oven set, oven]
    choices: NDArray[np.int32]  # [oven set, :oven_count] -> oven
    ranked: NDArray[np.int32]  # [BY_..., rank] -> lot, recipe by recipe
    edits: Records
    pool: Records
    transfers: Records
    spares: NDArray[np.int32]
    touched: NDArray[np.int32]
    suspects: NDArray[np.int32]  # A lot of each batch that was broken when last looked at, or the late lots.
    best: Records  # A SEAT for each lot.
