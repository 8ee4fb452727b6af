"""From an instance without routes and a schedule to the kernels' arrays, and back."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ovenplan.solvers.dispatch import batches_alone
from ovenplan.solvers.instance import Batch, Instance, Schedule
from ovenplan.solvers.search.cooling import Cooling
from ovenplan.solvers.search.kernels import state as records
from ovenplan.solvers.search.kernels.anneal import anneal
from ovenplan.solvers.search.kernels.state import DRAFTS, NEVER, NONE, Records, State
from ovenplan.solvers.search.tables import Tables

_SPARE_LOTS = 6  # Beyond twice as many as a split order has at first.


class LaneEncoding:
    """The arrays for one instance whose numbers fit; `schedule` sets how finely orders can be split."""

    kernel = staticmethod(anneal)
    cooling = Cooling(hot=0.4, depth=14, breadth=0.8)

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance, self._schedule = instance, schedule
        parts = np.bincount(
            np.array([job for batch in schedule for job in batch.jobs], int), minlength=len(instance)
        )
        for job, pieces in instance.waiting(schedule).items():  # These would need lots of their own.
            parts[job] += len(batches_alone(instance, job, pieces, 0))
        most = np.minimum(instance.quantity, 2 * parts + _SPARE_LOTS)
        self._lot_count = np.where(instance.splittable, most, 1)
        self._first_lot = np.cumsum(self._lot_count) - self._lot_count
        self.job_of = np.repeat(np.arange(len(instance)), self._lot_count)
        self._fixed_batches = [
            (oven_index, fixed)
            for oven_index, oven in enumerate(instance.ovens)
            for fixed in oven.fixed_batches
        ]
        self.movable = len(self.job_of)

        self._tables = Tables(instance, has_waiting_lane=any(instance.may_wait))
        self._ovens = self._tables.ovens
        self._lots = np.zeros(self.movable + len(self._fixed_batches), records.LOT)
        self._describe_lots()
        self._orders = self._group_orders()
        self._ranked = self._rank_lots()

    def new_state(self, seed: int) -> State:
        """A state of its own for one annealer; a plan must still be loaded."""
        lots, ovens = len(self._lots), len(self._ovens)
        head, tables = self._tables.new_head(seed, self.movable), self._tables
        data = self.instance
        # An order whose fixed batch ends late has a cost even if all its lots are on time.
        fixed_late = (self._orders["fixed_end"] > self._lots["due"][self._orders["first"]]).any()
        head["only_tardiness"] = not (
            data.split_rate or any(data.finish_rate) or any(data.may_wait) or fixed_late
        )
        spares = lots + DRAFTS
        places = lots + records.MAX_EDITS
        return State(
            head=head,
            lots=self._lots.copy(),
            orders=self._orders.copy(),
            batches=np.zeros(DRAFTS + ovens + spares, records.BATCH),
            ovens=self._ovens.copy(),
            lanes=np.zeros((ovens, places), np.int32),
            strides=np.zeros((ovens, places // records.STRIDE), records.STRIDE_SUMMARY),
            prices=np.zeros((ovens, places)),
            spans=tables.spans,
            changeovers=tables.changeovers,
            figures=tables.figures,
            allowed=tables.allowed,
            choices=tables.choices,
            ranked=self._ranked,
            edits=np.zeros(records.MAX_EDITS, records.EDIT),
            pool=np.zeros(records.POOL, records.PICK),
            transfers=np.zeros(records.MAX_TRANSFERS, records.TRANSFER),
            spares=np.zeros(spares, np.int32),
            touched=np.zeros(len(self._orders), np.int32),
            suspects=np.zeros(lots, np.int32),
            best=np.zeros(lots, records.SEAT),
        )

    def start(self) -> Records:
        """The seat of each lot in the schedule that this encoding was made for."""
        schedule = self._schedule
        rows: list[tuple[int, ...]] = [(0, 0, 0, 0, 0)] * len(self._lots)
        next_lot, quantity = self._first_lot.tolist(), self.instance.quantity
        fixed_batches = [
            Batch(oven, fixed.start, fixed.end, [], [lot])
            for lot, (oven, fixed) in enumerate(self._fixed_batches, self.movable)
        ]
        places = [0] * len(self._ovens)
        for batch in sorted([*fixed_batches, *schedule], key=lambda batch: (batch.start, batch.end)):
            places[batch.oven] += 1
            where = batch.oven, places[batch.oven]
            if not batch.jobs and batch.pieces:
                rows[batch.pieces[0]] = (batch.start, batch.end, 1, *where)
            for position, job in enumerate(batch.jobs):
                pieces = batch.pieces[position] if batch.pieces else quantity[job]
                rows[next_lot[job]] = (0, 0, pieces, *where)
                next_lot[job] += 1
        for place, (job, pieces) in enumerate(self.instance.waiting(schedule).items(), 1):
            rows[next_lot[job]] = (0, 0, pieces, len(self.instance.ovens), place)
        return np.array(rows, records.SEAT)

    def schedule(self, seats: Records) -> list[Batch]:
        """The batches that the seats make up."""
        movable = seats[: self.movable]
        lots = np.flatnonzero((movable["pieces"] > 0) & (movable["oven"] < len(self.instance.ovens)))
        lots = lots[np.lexsort((seats["place"][lots], seats["oven"][lots]))]
        taken = seats[lots]
        firsts = np.flatnonzero(np.diff(taken["oven"], prepend=NONE) | np.diff(taken["place"], prepend=NONE))
        jobs, pieces, edges = (
            self.job_of[lots].tolist(),
            taken["pieces"].tolist(),
            [*firsts.tolist(), len(lots)],
        )
        ovens, starts, ends = (taken[field][firsts].tolist() for field in ("oven", "start", "end"))
        return [
            Batch(oven, start, end, jobs[first:stop], pieces[first:stop])
            for oven, start, end, first, stop in zip(ovens, starts, ends, edges, edges[1:], strict=False)
        ]

    def _describe_lots(self) -> None:
        self._tables.describe(self._lots[: self.movable], self.job_of)
        fixed = self._lots[self.movable :]
        for field in ("max_duration", "deadline", "due", "latest_start"):
            fixed[field] = NEVER
        fixed["kind"] = self._tables.kind_of[[batch.recipe for _, batch in self._fixed_batches]]
        # No move finds a fixed batch, since none has its recipe.
        fixed["recipe"], fixed["is_fixed"], fixed["times"], self._lots["order"] = NONE, 1, NONE, NONE

    def _group_orders(self) -> Records:
        fixed_end = np.array([-NEVER if end is None else end for end in self.instance.fixed_end], np.int64)
        is_order = (self._lot_count > 1) | (fixed_end != -NEVER)
        orders = np.zeros(np.count_nonzero(is_order), records.ORDER)
        orders["first"], orders["count"] = self._first_lot[is_order], self._lot_count[is_order]
        orders["fixed_end"] = fixed_end[is_order]
        self._lots["order"][: self.movable] = np.where(is_order, np.cumsum(is_order) - 1, NONE)[self.job_of]
        data = self.instance
        all_count = bool(data.split_rate or (data.has_maxima and any(data.may_wait)))
        has_cost = np.array([all_count or data.has_own_cost(job) for job in range(len(data))])
        self._lots["sets_cost"][: self.movable] = (is_order & has_cost)[self.job_of]
        self._lots["first_lot"] = np.arange(len(self._lots))
        self._lots["first_lot"][: self.movable] = self._first_lot[self.job_of]
        return orders

    def _rank_lots(self) -> NDArray[np.int32]:
        lots = self._lots[: self.movable]
        counts = np.bincount(lots["recipe"])
        lots["recipe_count"] = counts[lots["recipe"]]
        lots["recipe_from"] = (np.cumsum(counts) - counts)[lots["recipe"]]
        ranked = np.zeros((3, self.movable), np.int32)
        for ranking, field in enumerate(("duration", "due", "release")):
            ranked[ranking] = np.lexsort((lots["due"], lots["duration"], lots[field], lots["recipe"]))
            lots["rank"][ranked[ranking], ranking] = np.arange(self.movable)
        return ranked
