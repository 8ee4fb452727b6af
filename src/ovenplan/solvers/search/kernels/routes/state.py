"""The arrays that one annealer works on, for a list with routes.

Every batch has a slot in one long row, most of which is empty. An oven runs its batches in the order of
their slots, and a step's slot comes after that of the step before. So one pass along the row gives every
start, and no move that keeps this order can make two batches wait for each other.

The pieces of an order are numbered, and keep their numbers along the route. A lot is a range of them at one
step; it follows the lots of the step before whose ranges overlap its own. A plain job is a route of one step.

A move changes the records in place, and is taken back from a journal if it is refused. The journal of
`lots`, `steps` and `batches` is the second half of each array.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ovenplan.solvers.search.kernels.state import Records, record

SPACING = 8  # Slots for each batch that there can be.
MOVES = ("join", "set apart", "shift batch", "exchange batches", "exchange orders", "merge", "reroute")
NOTED_LOTS, NOTED_STEPS, NOTED_BATCHES, EDITED, SPARES, SUSPECTS, LEADERS, LISTS = range(8)  # Of `lists`.
KEYS, ORDER, SORTING_ROWS = 0, 2, 4  # Rows of `sorting`; each has a spare one after it.
DIRTY = 0  # The row of `bits` with the slots to be timed again. Each oven has a row after it.

# It has the pieces from `low` on, and is in no `batch` if they wait. `next` is the step's lot with higher
# numbers; `before` and `after` are the first lots that overlap it in the neighbouring steps. The waits are
# those before it, and it `is_held` back if the next step has a longest wait. It `is_out` while a move
# finds it a new batch. Otherwise it is as in ../state.py.
LOT = record(
    "low pieces min_wait max_wait due stamp size duration max_duration release latest_start deadline "
    "earliest_end",
    "tardy_rate late_cost finish_rate wait_rate blame",
    "batch before after next step is_last is_held is_out order recipe kind oven_set oven_count values times "
    "first_lot recipe_from recipe_count",
    link=("i4", 1),
)
# Its lots are among the `lot_count` from `first_lot`, in a list from `first`. `ties_*` delimit its TIEs.
# An order that `is_rigid` waits whole or not at all. A step `is_stuck` if holding back cannot keep its wait.
STEP = record(
    "release latest_start deadline fixed_end finish stamp",
    "cost pressure",
    "first first_lot lot_count before after ties_from ties_to may_wait is_rigid is_stuck",
)
# What fixed batches at the neighbouring steps ask of the pieces from `low` up to `high`.
TIE = record("low high release latest_start earliest_end deadline")
# It ends no earlier than its `hold`, which is a fixed batch's own end. `previous` and `next` are in its oven.
# The last five stamps and counts are about the move being tried.
BATCH = record(
    "start end duration max_duration release latest_start deadline earliest_end hold load "
    "stamp edited eased released overdue",
    "cost pressure",
    "first count side recipe kind oven slot previous next window is_fixed broken has_waits pulls stays",
)
SEAT = record(
    "start end low pieces", "", "oven place"
)  # Fixed batches follow the lots. A lot that waits has no oven.
# `cursor` and `last_dirty` delimit the dirty slots. Past `last_gain`, batches can only get later.
# While `tails_follow`, a lot's later steps do not bound its slot; see tails.py.
TRIAL = record(
    "cursor last_gain last_dirty visits_left releases_left most_pulls sorted_at spares_before broken_before",
    "cost_before pressure_before critical_share follow_share",
    "lots steps batches edited spares slots gap in_use is_loading tails_follow",
    mix=("i8", len(MOVES)),
)


class State(NamedTuple):
    """Everything a kernel reads and writes. What has the same name as in ../state.py is the same."""

    head: Records
    trial: Records  # One TRIAL.
    lots: Records
    steps: Records
    batches: Records  # A marker for each oven's starting state, the fixed batches, and then the others.
    ovens: Records
    ties: Records
    spans: Records
    changeovers: Records
    figures: NDArray[np.int64]
    allowed: NDArray[np.bool_]
    choices: NDArray[np.int32]
    ranked: NDArray[np.int32]  # The lots, recipe by recipe.
    row: NDArray[np.int32]  # [slot] -> batch
    bits: NDArray[np.int64]
    lists: NDArray[np.int32]
    sorting: NDArray[np.int64]
    best: Records
