"""A valid plan under revision, which takes a change only if it comes closer to the old plan at a fair cost.

It works in the solvers' whole numbers, and retimes an oven only from the first changed batch to where
the times agree again, so that trying a change costs far less than checking a plan.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

from ovenplan.model.numbers import Number, tidy
from ovenplan.solvers.instance import Batch, FixedBatch, Instance

Pieces: TypeAlias = dict[int, int]


@dataclass(frozen=True, slots=True, eq=False)
class Home:
    """A batch of the old plan."""

    oven: int
    start: int
    jobs: Pieces


@dataclass(frozen=True, slots=True, eq=False)
class Load:
    """A batch without its times, and the old batch that it stands for, if any. Or else a fixed batch."""

    recipe: int
    fixed: FixedBatch | None = None
    jobs: Pieces = field(default_factory=dict)
    home: Home | None = None
    at_home: int = 0  # Pieces that were in the old batch too.
    kept: int = 0  # Jobs that have all their pieces of the old batch here.
    size: int = 0
    duration: int = 0
    max_duration: int | None = None
    release: int = 0
    deadline: int | None = None
    due: int | None = None
    ovens: frozenset[int] = frozenset()
    whole: Sequence[int] = ()  # Jobs whose cost depends on this batch alone.
    parts: Sequence[int] = ()
    finish_rate: int = 0


class Visit(NamedTuple):
    """When a load runs, and what that costs apart from split jobs and the maxima."""

    start: int
    end: int
    cost: int


@dataclass(frozen=True)
class Lane:
    """The loads of one oven in order, each as early as it can go."""

    oven: int
    loads: list[Load]
    visits: list[Visit]

    @cached_property
    def cost(self) -> int:
        return sum(visit.cost for visit in self.visits)

    @cached_property
    def lateness(self) -> list[int]:
        """The greatest lateness, in a list that is empty if nothing is due."""
        timed = zip(self.loads, self.visits, strict=True)
        every = [visit.end - load.due for load, visit in timed if load.due is not None]
        return [max(every)] if every else []

    @cached_property
    def part_ends(self) -> dict[int, int]:
        return {job: self.visits[at].end for at, load in enumerate(self.loads) for job in load.parts}

    @cached_property
    def _natives(self) -> list[tuple[int, int]]:
        homes = enumerate(load.home for load in self.loads)
        return [(at, home.start) for at, home in homes if home and home.oven == self.oven]

    @cached_property
    def in_order(self) -> dict[Load, int]:
        """The most loads that are on their old oven in their old order, each with its old start."""
        tails: list[int] = []
        depths = []
        for _, start in self._natives:
            depths.append(depth := bisect_right(tails, start))
            tails[depth : depth + 1] = [start]
        chain, wanted = {}, len(tails) - 1
        for (at, start), depth in zip(reversed(self._natives), reversed(depths), strict=True):
            if depth == wanted:
                chain[self.loads[at]], wanted = start, wanted - 1
        return chain

    @cached_property
    def unmoved(self) -> int:
        """The jobs that are in their old batch, on their old oven."""
        return sum(self.loads[at].kept for at, _ in self._natives)

    @cached_property
    def likeness(self) -> tuple[int, ...]:
        """How like the old plan this is, weightiest first: contents, oven, order, no delay, start."""
        delays = [self.visits[at].start - start for at, start in self._natives]
        at_home = sum(load.at_home for load in self.loads)
        return at_home, len(delays), len(self.in_order), sum(delay <= 0 for delay in delays), delays.count(0)


class Draft:
    """The lanes of all ovens, and where each job and each old batch now is."""

    def __init__(self, instance: Instance, move_cost: Number = 0) -> None:
        self.instance = instance
        self._move_cost = tidy(Fraction(move_cost) / instance.cost_unit)
        self.lanes = [Lane(oven, [], []) for oven in range(len(instance.ovens))]
        self.cost: int | None = None
        self._first_batches_cost = instance.split_rate * instance.fixed_end.count(
            None
        )  # These are no splits.
        self.oven_of: dict[Load, int] = {}
        self.holders: list[list[Load]] = [[] for _ in range(len(instance))]
        self.standing_for: dict[Home, Load] = {}
        self._allowed = {ovens: frozenset(ovens) for ovens in set(instance.allowed_ovens)}

    def load(self, jobs: Pieces, home: Home | None = None) -> Load:
        """A load of one or more jobs of one recipe."""
        data = self.instance
        whole = [job for job, n in jobs.items() if n == data.quantity[job] and data.fixed_end[job] is None]
        return Load(
            recipe=data.recipe[next(iter(jobs))],
            jobs=jobs,
            home=home,
            at_home=sum(min(n, home.jobs.get(job, 0)) for job, n in jobs.items()) if home else 0,
            kept=sum(n >= home.jobs[job] for job, n in jobs.items() if job in home.jobs) if home else 0,
            size=sum(data.size[job] * n for job, n in jobs.items()),
            duration=max(data.duration[job] for job in jobs),
            max_duration=_least(data.max_duration[job] for job in jobs),
            release=max(data.release[job] for job in jobs),
            deadline=_least(data.deadline[job] for job in jobs),
            due=_least(data.due[job] for job in jobs),
            ovens=frozenset.intersection(*{self._allowed[data.allowed_ovens[job]] for job in jobs}),
            whole=whole,
            parts=list(jobs.keys() - whole),
            finish_rate=sum(data.finish_rate[job] for job in whole),
        )

    def fits(self, held: Pieces, job: int, pieces: int, oven: int) -> bool:
        """Whether the pieces may join these others in the oven, leaving the calendar aside."""
        data, jobs = self.instance, [*held, job]
        size = sum(data.size[other] * n for other, n in held.items()) + data.size[job] * pieces
        if size > data.ovens[oven].capacity or data.recipe[jobs[0]] != data.recipe[job]:
            return False
        limit = _least(data.max_duration[other] for other in jobs)
        return oven in data.allowed_ovens[job] and (
            limit is None or all(data.duration[j] <= limit for j in jobs)
        )

    def offer(self, changed: Mapping[int, list[Load]]) -> bool:
        """Give these ovens these loads, if that is valid, worth its cost, and more like the old plan."""
        lanes = list(self.lanes)
        for oven, loads in changed.items():
            lane = self._timed(lanes[oven], loads)
            if lane is None:
                return False
            lanes[oven] = lane
        cost = self._cost(lanes)
        if self.cost is not None:
            returned = sum(lanes[oven].unmoved - self.lanes[oven].unmoved for oven in changed)
            if cost - self.cost > self._move_cost * returned:
                return False
            if _likeness(lanes, changed) <= _likeness(self.lanes, changed):
                return False
        self._index({load: oven for oven, loads in changed.items() for load in loads}, changed)
        self.lanes, self.cost = lanes, cost
        return True

    def schedule(self) -> list[Batch]:
        """The batches that are not fixed."""
        return [
            Batch(lane.oven, visit.start, visit.end, list(load.jobs), list(load.jobs.values()))
            for lane in self.lanes
            for load, visit in zip(lane.loads, lane.visits, strict=True)
            if not load.fixed
        ]

    def _index(self, placed: dict[Load, int], ovens: Iterable[int]) -> None:
        for load in [load for oven in ovens for load in self.lanes[oven].loads if load not in placed]:
            del self.oven_of[load]
            if load.home:
                del self.standing_for[load.home]
            for job in load.jobs:
                self.holders[job].remove(load)
        for load in [load for load in placed if load not in self.oven_of]:
            if load.home:
                self.standing_for[load.home] = load
            for job in load.jobs:
                self.holders[job].append(load)
        self.oven_of.update(placed)

    def _timed(self, old: Lane, loads: list[Load]) -> Lane | None:
        oven, shift = self.instance.ovens[old.oven], len(old.loads) - len(loads)
        visits = old.visits[: _common(loads, old.loads)]
        same_from = len(loads) - _common(reversed(loads), reversed(old.loads))
        free, recipe = oven.ready, oven.recipe
        if visits:
            free, recipe = visits[-1].end, loads[len(visits) - 1].recipe
        for at in range(len(visits), len(loads)):
            visit = self._visit(old.oven, loads[at], free, recipe)
            if visit is None:
                return None
            visits.append(visit)
            free, recipe = visit.end, loads[at].recipe
            if at >= same_from and free == old.visits[at + shift].end:
                visits += old.visits[at + shift + 1 :]
                break
        return Lane(old.oven, loads, visits)

    def _visit(self, oven_index: int, load: Load, free: int, recipe: int) -> Visit | None:
        data = self.instance
        oven = data.ovens[oven_index]
        changeover = oven.changeover(recipe, load.recipe)
        if fixed := load.fixed:
            return (
                Visit(fixed.start, fixed.end, changeover.cost) if oven.reaches(fixed, free, recipe) else None
            )
        if oven_index not in load.ovens or not oven.min_load <= load.size <= oven.capacity:
            return None
        run = oven.earliest(free, changeover.time, load.release, load.duration, load.max_duration)
        if run is None or (load.deadline is not None and run[1] > load.deadline):
            return None
        start, end = run
        if load.due is None or end <= load.due:
            cost = load.finish_rate * end
        else:
            cost = sum([data.job_cost(job, end) for job in load.whole])
        cost += data.run_rate * load.duration + data.batch_rate + data.split_rate * len(load.jobs)
        return Visit(start, end, cost + changeover.cost)

    def _cost(self, lanes: list[Lane]) -> int:
        data = self.instance
        part_ends: dict[int, int] = {}
        for lane in lanes:
            for job, end in lane.part_ends.items():
                part_ends[job] = max(end, part_ends.get(job, end))
        cost = data.constant + sum(lane.cost for lane in lanes) - self._first_batches_cost
        cost += sum(data.job_cost(job, end) for job, end in part_ends.items())
        if data.lateness_rate:
            lateness = [by for lane in lanes for by in lane.lateness]
            cost += data.lateness_rate * _greatest([*lateness, data.fixed_lateness])
        if data.makespan_rate:
            ends = [lane.visits[-1].end for lane in lanes if lane.visits]
            cost += data.makespan_rate * _greatest([*ends, data.fixed_makespan])
        return cost


def _likeness(lanes: list[Lane], ovens: Iterable[int]) -> list[int]:
    return [sum(figures) for figures in zip(*(lanes[oven].likeness for oven in ovens), strict=True)]


def _common(first: Iterable[Load], second: Iterable[Load]) -> int:
    same = 0
    for one, other in zip(first, second, strict=False):
        if one is not other:
            break
        same += 1
    return same


def _least(values: Iterable[int | None]) -> int | None:
    return min((value for value in values if value is not None), default=None)


def _greatest(values: Iterable[int | None]) -> int:
    return max((value for value in values if value is not None), default=0)
