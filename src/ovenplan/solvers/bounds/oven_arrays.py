"""Lay out each kind of oven for the kernels."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.bounds.grid import Grid, Money
from ovenplan.solvers.bounds.kernels.tables import (
    FIXED_BATCH,
    ITEM,
    LANE,
    NEVER,
    Array,
    Hold,
    Sweep,
    Timetable,
)
from ovenplan.solvers.instance import Oven

_MOST_LANES = 128  # Of one recipe; more durations than this are rounded down.
_MOST_STATES = 24  # With more recipes than this, each batch pays its cheapest changeover.
_CELLS_PER_JOB = 48  # Sizes are rounded down to cells, which loses about 1% of the room.
_MOST_CELLS = 512
_FEW_JOBS = 100


class Kind(NamedTuple):
    """Ovens that are alike in every way, and the jobs that they can take by recipe and duration."""

    oven: Oven
    ovens: int
    jobs: list[int]


def kinds_of_oven(facts: Facts) -> list[Kind]:
    """Group the ovens that some job can use."""
    data = facts.instance
    takes: list[list[int]] = [[] for _ in data.ovens]
    for job in sorted(range(len(data)), key=lambda job: (data.recipe[job], data.duration[job])):
        for oven_index in data.allowed_ovens[job]:
            if facts.instance.pieces_per_load(job, data.ovens[oven_index]):
                takes[oven_index].append(job)
    kinds: dict[object, Kind] = {}
    for oven, jobs in zip(data.ovens, takes, strict=True):
        if jobs:
            calendar = oven.windows, oven.staffed, oven.fixed_batches
            key = oven.capacity, calendar, id(oven.changeovers), oven.recipe, tuple(jobs)
            kinds[key] = Kind(oven, kinds[key].ovens + 1 if key in kinds else 1, jobs)
    return list(kinds.values())


def lane_durations(facts: Facts, kind: Kind, step: int) -> dict[int, list[int]]:
    """For each recipe, the rising durations that a batch's own is rounded down to."""
    data, lanes = facts.instance, {}
    for recipe, jobs in groupby(kind.jobs, data.recipe.__getitem__):
        durations = (data.duration[job] for job in jobs)
        distinct = [next(alike) for _, alike in groupby(durations, lambda duration: duration // step)]
        # No duration of a slot or more may be rounded down to less.
        brief = distinct[0] < step
        lanes[recipe] = distinct[:brief] + distinct[brief :: -(-len(distinct) // _MOST_LANES)]
    return lanes


def cells_of(facts: Facts, kind: Kind) -> int:
    """The number of parts into which the oven's room is cut."""
    data, capacity = facts.instance, kind.oven.capacity
    if len(data) <= _FEW_JOBS and any(data.splittable):  # Each of an order's parts is rounded by itself.
        return min(capacity, _MOST_CELLS)
    load = sum(data.size[job] * facts.instance.pieces_per_load(job, kind.oven) for job in kind.jobs)
    wanted = min(_MOST_CELLS, _CELLS_PER_JOB * capacity * len(kind.jobs) // load)
    return capacity if capacity <= max(128, wanted) else max(100, wanted)


class Layout:
    """The arrays of one kind of oven."""

    def __init__(
        self, facts: Facts, kind: Kind, grid: Grid, money: Money, release: Array, thing: int
    ) -> None:
        self._facts, self._kind, self._grid, self._money = facts, kind, grid, money
        self.oven, self.ovens = kind.oven, kind.ovens
        self._durations = lane_durations(facts, kind, grid.step)
        recipes = list(
            dict.fromkeys(
                [kind.oven.recipe, *self._durations, *(fixed.recipe for fixed in kind.oven.fixed_batches)]
            )
        )
        self.states = recipes if kind.oven.changeovers and len(recipes) <= _MOST_STATES else []
        self.hold = self._hold(release, thing)
        self.timetable = self._timetable()
        shape = grid.slots, len(self.timetable.shortest)
        self.sweep = Sweep(
            free=np.zeros(shape, np.int64),
            loaded=np.zeros(shape, np.int64),
            last_lane=np.zeros(shape, np.int32),
            last_done=np.zeros(shape, np.int32),
            last_state=np.zeros(shape, np.int32),
            settled=np.zeros((len(self.hold.lanes), self.hold.knapsack.shape[1]), np.int64),
            waiting=np.zeros_like(self.hold.members),
            rates=np.zeros(len(self.hold.members), np.int64),
        )

    def _batch_cost(self, recipe: int, duration: int) -> int:
        entry = self._facts.entry(self._kind.oven, recipe).cost
        data = self._facts.instance
        return self._money.down(data.run_rate * duration + data.batch_rate + entry)

    def _hold(self, release: Array, thing: int) -> Hold:
        data, cells = self._facts.instance, cells_of(self._facts, self._kind)
        rows: list[tuple[int, ...]] = []
        lanes = np.zeros(sum(map(len, self._durations.values())), LANE)
        first_lane, counts, longest = 0, [0] * len(lanes), [0] * len(lanes)
        for recipe, jobs in groupby(self._kind.jobs, data.recipe.__getitem__):
            durations = self._durations[recipe]
            own = lanes[first_lane : first_lane + len(durations)]
            own["state"] = self.states.index(recipe) if self.states else 0
            own["length"] = [self._grid.length(duration) for duration in durations]
            own["batch_cost"] = [self._batch_cost(recipe, duration) for duration in durations]
            own["first_item"] = len(rows)
            for job in jobs:
                most = data.max_duration[job]
                last = first_lane - 1 + (len(durations) if most is None else bisect_right(durations, most))
                cost = self._batch_cost(recipe, data.duration[job])
                lane = first_lane - 1 + bisect_right(durations, data.duration[job])
                stay = NEVER if most is None else self._grid.length(most + self._grid.step - 1)
                longest[lane] = max(longest[lane], stay)
                for pieces, size in self._parts(job):
                    rows.append((job, pieces, size * cells // self._kind.oven.capacity, last, cost))
                    counts[lane] += 1
            first_lane += len(durations)
        items = np.array(rows, ITEM)
        lanes["longest"] = longest
        lanes["stop_item"] = np.cumsum(counts)
        lanes["own_item"] = lanes["stop_item"] - counts
        lanes["restart"] = np.isin(np.arange(len(lanes)) - 1, [-1, *np.unique(items["last_lane"])])
        most_rows = int((lanes["stop_item"] - lanes["first_item"]).max()) + 2
        knapsack = np.zeros((most_rows, cells + 1), np.int64)
        return Hold(
            items,
            lanes,
            self._members(items, lanes, release),
            knapsack,
            np.zeros(most_rows + len(lanes), np.int64),
            thing,
        )

    def _parts(self, job: int) -> Iterator[tuple[int, int]]:
        """Parts of 1, 2, 4, ... pieces, with their sizes, that add up to any number that fits."""
        data = self._facts.instance
        left, pieces = self._facts.instance.pieces_per_load(job, self._kind.oven), 1
        if not data.splittable[job]:
            yield 1, left * data.size[job]
            return
        while left:
            pieces = min(pieces, left)
            yield pieces, pieces * data.size[job]
            left, pieces = left - pieces, 2 * pieces

    def _members(self, items: Array, lanes: Array, release: Array) -> Array:
        if not self._grid.slots:
            return np.zeros(0, np.int32)
        groups = []
        last_lane, released = items["last_lane"], release[items["job"]]
        for index, (first, stop) in enumerate(lanes[["first_item", "stop_item"]].tolist()):
            fitting = first + np.flatnonzero(last_lane[first:stop] >= index)
            groups.append(fitting[np.argsort(released[fitting], kind="stable")])
        counts = [len(group) for group in groups]
        lanes["stop_member"] = np.cumsum(counts)
        lanes["first_member"] = lanes["stop_member"] - counts
        return np.concatenate(groups).astype(np.int32)

    def _timetable(self) -> Timetable:
        oven, grid, states = self._kind.oven, self._grid, self.states
        size = max(1, len(states))
        times, costs = np.zeros((size, size), np.int64), np.zeros((size, size), np.int64)
        shortest = np.full(size, NEVER, np.int64)
        last = grid.slots - 1
        fixed_batches = [
            (grid.slot(fixed.start), min(last, grid.slot(fixed.end)), fixed.recipe)
            for fixed in oven.fixed_batches
        ]
        fixed_batches = [fixed for fixed in fixed_batches if fixed[0] < last]
        # Batches that begin and end in one slot are not on the path, yet may come before any batch.
        unseen = {recipe for start, end, recipe in fixed_batches if start == end}
        unseen.update(recipe for recipe, durations in self._durations.items() if durations[0] < grid.step)
        on_path = [
            (start, end, states.index(recipe))
            for start, end, recipe in fixed_batches
            if states and start < end
        ]
        for after, recipe in enumerate(states):
            lengths = (grid.length(duration) for duration in self._durations.get(recipe, ()))
            shortest[after] = next((length for length in lengths if length), NEVER)
            detours = [oven.changeover(other, recipe) for other in unseen]
            for before, previous in enumerate(states):
                ways = [oven.changeover(previous, recipe), *detours]
                times[before, after] = grid.length(min(way.time for way in ways))
                cost = min(way.cost for way in ways) - self._facts.entry(oven, recipe).cost
                costs[before, after] = self._money.down(cost)
        return Timetable(
            0, times, costs, shortest, grid.staffed(oven), grid.opened(oven), np.array(on_path, FIXED_BATCH)
        )
