"""From an instance and a schedule to the kernels' arrays, and back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ovenplan.solvers.instance import Batch, Instance, Oven, Schedule, Span
from ovenplan.solvers.search.kernels import state as records
from ovenplan.solvers.search.kernels.state import DRAFTS, NEVER, NONE, Records, State

_SPARE_LOTS = 6  # Beyond twice as many as a split order has at first.


class Encoding:
    """The arrays for one instance whose numbers fit; `schedule` sets how finely orders can be split."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance = instance
        parts = np.bincount([job for batch in schedule for job in batch.jobs], minlength=len(instance))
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

        tables = {id(oven.changeovers): oven.changeovers for oven in instance.ovens}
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
        for rate in ("run_rate", "lateness_rate", "makespan_rate"):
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
                rows[next_lot[job]] = (
                    0,
                    0,
                    batch.pieces[position] if batch.pieces else quantity[job],
                    *where,
                )
                next_lot[job] += 1
        return np.array(rows, records.SEAT)

    def schedule(self, seats: Records) -> list[Batch]:
        """The batches that the seats make up."""
        lots = np.flatnonzero(seats["pieces"][: self.movable])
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
        ovens, spans = np.zeros(len(self.instance.ovens), records.OVEN), list[tuple[int, int]]()
        for oven_index, oven in zip(ovens, self.instance.ovens, strict=True):
            horizon = _horizon(oven)
            oven_index["capacity"], oven_index["min_load"] = oven.capacity, oven.min_load
            oven_index["ready"], oven_index["horizon"], oven_index["kind"] = (
                oven.ready,
                horizon,
                self._kind_of[oven.recipe],
            )
            oven_index["changeovers"] = table_number[id(oven.changeovers)] * self._kinds**2
            oven_index["window"] = len(spans)
            spans += _endless(oven.windows, horizon)
            if oven.staffed is not None:
                oven_index["staffed_from"] = len(spans)
                spans += _endless(oven.staffed, horizon)
                oven_index["staffed_to"] = len(spans)
        return ovens, np.array(spans, records.SPAN)

    def _describe_lots(self) -> None:
        data, lots = self.instance, self._lots
        for field in ("max_duration", "deadline", "due"):
            lots[field] = NEVER
            lots[field][: self.movable] = self._per_lot(
                [NEVER if x is None else x for x in getattr(data, field)]
            )
        for field in ("size", "duration", "release", "recipe", "tardy_rate", "late_cost", "finish_rate"):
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
        return orders

    def _oven_sets(self) -> tuple[NDArray[np.bool_], NDArray[np.int32]]:
        numbers: dict[tuple[int, ...], int] = {}
        of_job = [numbers.setdefault(ovens, len(numbers)) for ovens in self.instance.allowed_ovens]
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


def _horizon(oven: Oven) -> int:
    """The last moment at which a batch can end."""
    calendars = [oven.windows] if oven.staffed is None else [oven.windows, oven.staffed]
    ends = [spans[-1][1] if spans else oven.ready - 1 for spans in calendars]
    return min((end for end in ends if end is not None), default=NEVER)


def _endless(spans: Sequence[Span], horizon: int) -> list[tuple[int, int]]:
    """The spans up to the horizon, and then one that takes whatever fits no other."""
    real = [
        (opens, horizon if closes is None else min(closes, horizon))
        for opens, closes in spans
        if opens <= horizon
    ]
    return real if horizon == NEVER else [*real, (horizon + 1, NEVER)]
