"""From an instance and a schedule to the kernels' arrays, and back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ovenplan.solvers.dispatch import batches_alone
from ovenplan.solvers.instance import JOB_RATES, Batch, Instance, Schedule
from ovenplan.solvers.kernels.calendar import SPAN, add_calendar
from ovenplan.solvers.search.kernels import state as records
from ovenplan.solvers.search.kernels.state import DRAFTS, NEVER, NONE, Records, State

_SPARE_LOTS = 6  # Beyond twice as many as a split order has at first.


class Encoding:
    """The arrays for one instance whose numbers fit; `schedule` sets how finely orders can be split."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance = instance
        parts = np.bincount(
            np.array([job for batch in schedule for job in batch.jobs], int), minlength=len(instance)
        )
        for job, pieces in instance.waiting(schedule).items():  # These would need lots of their own.
            parts[job] += len(batches_alone(instance, job, pieces, 0))
        most = np.minimum(instance.quantity, 2 * parts + _SPARE_LOTS)
        self._lot_count = np.where(instance.splittable, most, 1)
        self._first_lot = np.cumsum(self._lot_count) - self._lot_count
        self._job_of = np.repeat(np.arange(len(instance)), self._lot_count)
        self._fixed_batches = [
            (oven_index, fixed)
            for oven_index, oven in enumerate(instance.ovens)
            for fixed in oven.fixed_batches
        ]
        self.movable = len(self._job_of)

        tables = instance.changeover_tables()
        changing = sorted({recipe for table in tables.values() for pair in table for recipe in pair})
        self._kinds = len(changing) + 1
        self._kind_of = np.zeros(len(instance.recipe_names), np.int32)
        self._kind_of[changing] = np.arange(1, self._kinds)
        self._changeovers = np.zeros((len(tables), self._kinds, self._kinds), records.CHANGEOVER)
        for number, table in enumerate(tables.values()):
            for (before, after), changeover in table.items():
                self._changeovers[number, self._kind_of[before], self._kind_of[after]] = tuple(changeover)
        self._ovens, self._spans = self._plant({key: number for number, key in enumerate(tables)})

        self._lots = np.zeros(self.movable + len(self._fixed_batches), records.LOT)
        self._describe_lots()
        self._orders = self._group_orders()
        self._allowed, self._choices = self._oven_sets()
        self._ranked = self._rank_lots()

    def new_state(self, seed: int) -> State:
        """A state of its own for one annealer; a plan must still be loaded."""
        data, lots, ovens = self.instance, len(self._lots), len(self._ovens)
        head = np.zeros(1, records.HEAD)
        head["random"] = seed
        head["movable"], head["kinds"], head["best"] = self.movable, self._kinds, np.inf
        head["typical_duration"] = max(1, sum(data.duration) // len(data))
        for rate in ("run_rate", "batch_rate", "split_rate", "lateness_rate", "makespan_rate"):
            head[rate] = float(getattr(data, rate))
        head["fixed_lateness"] = -NEVER if data.fixed_lateness is None else data.fixed_lateness
        head["fixed_makespan"] = -NEVER if data.fixed_makespan is None else data.fixed_makespan
        head["lateness_target"] = head["makespan_target"] = NEVER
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
            spans=self._spans,
            changeovers=self._changeovers.ravel(),
            allowed=self._allowed,
            choices=self._choices,
            ranked=self._ranked,
            edits=np.zeros(records.MAX_EDITS, records.EDIT),
            pool=np.zeros(records.POOL, records.PICK),
            spares=np.zeros(spares, np.int32),
            touched=np.zeros(len(self._orders), np.int32),
            suspects=np.zeros(lots, np.int32),
            best=np.zeros(lots, records.SEAT),
        )

    def seats(self, schedule: Schedule) -> Records:
        """The seat of each lot in the schedule that this encoding was made for."""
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
            self._job_of[lots].tolist(),
            taken["pieces"].tolist(),
            [*firsts.tolist(), len(lots)],
        )
        ovens, starts, ends = (taken[field][firsts].tolist() for field in ("oven", "start", "end"))
        return [
            Batch(oven, start, end, jobs[first:stop], pieces[first:stop])
            for oven, start, end, first, stop in zip(ovens, starts, ends, edges, edges[1:], strict=False)
        ]

    def _plant(self, table_number: dict[int, int]) -> tuple[Records, Records]:
        data, spans = self.instance, list[tuple[int, int]]()
        rows = np.zeros(len(data.ovens) + any(data.may_wait), records.OVEN)
        for row, oven in zip(rows, data.ovens, strict=False):
            row["capacity"], row["min_load"] = oven.capacity, oven.min_load
            row["ready"], row["kind"] = oven.ready, self._kind_of[oven.recipe]
            row["changeovers"] = table_number[id(oven.changeovers)] * self._kinds**2
            add_calendar(oven, row, spans)
        waiting_lane = rows[len(data.ovens) :]
        waiting_lane["capacity"], waiting_lane["waits"] = NEVER, 1
        return rows, np.array(spans, SPAN)

    def _describe_lots(self) -> None:
        data, lots = self.instance, self._lots
        for field in ("max_duration", "deadline", "due"):
            lots[field] = NEVER
            lots[field][: self.movable] = self._per_lot(
                [NEVER if x is None else x for x in getattr(data, field)]
            )
        for field in ("size", "duration", "release", "recipe", *JOB_RATES):
            lots[field][: self.movable] = np.array(getattr(data, field), lots[field].dtype)[self._job_of]
        lots["recipe"][self.movable :] = [fixed.recipe for _, fixed in self._fixed_batches]
        lots["kind"] = self._kind_of[lots["recipe"]]
        # No move finds a fixed batch, since none has its recipe.
        lots["recipe"][self.movable :], lots["is_fixed"][self.movable :], lots["order"] = NONE, 1, NONE

    def _per_lot(self, values: Sequence[int]) -> NDArray[Any]:
        return np.array(values, np.int64)[self._job_of]

    def _group_orders(self) -> Records:
        fixed_end = np.array([-NEVER if end is None else end for end in self.instance.fixed_end], np.int64)
        is_order = (self._lot_count > 1) | (fixed_end != -NEVER)
        orders = np.zeros(np.count_nonzero(is_order), records.ORDER)
        orders["first"], orders["count"] = self._first_lot[is_order], self._lot_count[is_order]
        orders["fixed_end"] = fixed_end[is_order]
        self._lots["order"][: self.movable] = np.where(is_order, np.cumsum(is_order) - 1, NONE)[self._job_of]
        data = self.instance
        all_count = bool(data.split_rate or (data.has_maxima and any(data.may_wait)))
        has_cost = np.array([all_count or data.has_own_cost(job) for job in range(len(data))])
        self._lots["sets_cost"][: self.movable] = (is_order & has_cost)[self._job_of]
        self._lots["first_lot"] = np.arange(len(self._lots))
        self._lots["first_lot"][: self.movable] = self._first_lot[self._job_of]
        return orders

    def _oven_sets(self) -> tuple[NDArray[np.bool_], NDArray[np.int32]]:
        numbers: dict[tuple[int, ...], int] = {}
        data = self.instance
        lanes = zip(data.allowed_ovens, data.may_wait, strict=True)
        of_job = [
            numbers.setdefault((*ovens, len(data.ovens)) if may else ovens, len(numbers))
            for ovens, may in lanes
        ]
        allowed = np.zeros((len(numbers), len(self._ovens)), np.bool_)
        choices = np.zeros(allowed.shape, np.int32)
        for ovens, number in numbers.items():
            allowed[number, ovens], choices[number, : len(ovens)] = True, ovens
        self._lots["oven_set"][: self.movable] = self._per_lot(of_job)
        self._lots["oven_count"] = allowed.sum(axis=1)[self._lots["oven_set"]]
        return allowed, choices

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
