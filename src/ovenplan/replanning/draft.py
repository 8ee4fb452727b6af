"""A valid plan under revision, which takes a change only if it comes closer to the old plan at a fair cost.

It works in the solvers' whole numbers. Without routes it retimes an oven only from the first changed batch
to where the times agree again, so that trying a change costs far less than checking a plan.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

from ovenplan.model import Batch, Plan
from ovenplan.model.numbers import Number, tidy
from ovenplan.replanning.batches import Member, holding, members
from ovenplan.replanning.calendars import Calendar, Need, Run
from ovenplan.replanning.timing import Stop, Timing, fixed_stop
from ovenplan.solvers.instance import Instance

Pieces: TypeAlias = dict[int, int]
_MOST_HOLDS = 20


@dataclass(frozen=True, slots=True, eq=False)
class Home:
    """A batch of the old plan."""

    oven: int
    start: int
    end: int
    jobs: Pieces

    @property
    def run(self) -> Run:
        return Run(self.start, self.end)


@dataclass(frozen=True, slots=True, eq=False)
class Load:
    """A batch without its times, and the old batch that it stands for, if any. Or else a fixed batch."""

    recipe: int
    near: Run  # Roughly when it runs, which tells the parts of a split order apart from step to step.
    fixed: Stop | None = None
    jobs: Pieces = field(default_factory=dict)
    home: Home | None = None
    at_home: int = 0  # Pieces that were in the old batch too.
    kept: int = 0  # Jobs that have all their pieces of the old batch here.
    size: int = 0
    not_before: int | None = None
    due: int | None = None
    whole: Sequence[int] = ()  # Jobs whose cost depends on this batch alone.
    parts: Sequence[int] = ()
    finish_rate: int = 0
    needs: dict[int, Need | None] = field(default_factory=dict, init=False)  # By oven, once asked for.
    stops: dict[int, Stop] = field(default_factory=dict, init=False)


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

    def __init__(self, instance: Instance, move_cost: Number = 0, *, lingers: bool = False) -> None:
        self.instance = instance
        self.problem = problem = instance.problem
        self.calendars = [Calendar(problem, oven, instance.tick) for oven in problem.ovens]
        self._members: list[Member] = list(zip(instance.names, instance.step, strict=True))
        self.index = {member: job for job, member in enumerate(self._members)}
        self.jobs = [problem.at_steps(problem.job_named[name])[step] for name, step in self._members]
        self._move_cost, self._lingers = tidy(Fraction(move_cost) / instance.cost_unit), lingers
        self.lanes = [Lane(oven, [], []) for oven in range(len(instance.ovens))]
        self.cost: int | None = None
        planned = zip(instance.quantity, instance.fixed_end, strict=True)
        self._no_splits = sum(pieces > 0 and end is None for pieces, end in planned)  # Their first batches.
        self.oven_of: dict[Load, int] = {}
        self.holders: list[list[Load]] = [[] for _ in range(len(instance))]
        self.standing_for: dict[Home, Load] = {}

    def pieces(self, batch: Batch) -> Pieces:
        """What a batch holds of the jobs that are still to be planned."""
        held = members(self.problem, batch).items()
        return {self.index[member]: n for member, n in held if member in self.index}

    def load(self, jobs: Pieces, near: Run, home: Home | None = None) -> Load:
        """A load of one or more jobs of one recipe."""
        data = self.instance
        whole = [job for job, n in jobs.items() if n == data.quantity[job] and data.fixed_end[job] is None]
        return Load(
            recipe=data.recipe[next(iter(jobs))],
            near=near,
            jobs=jobs,
            home=home,
            at_home=sum(min(n, home.jobs.get(job, 0)) for job, n in jobs.items()) if home else 0,
            kept=sum(n >= home.jobs[job] for job, n in jobs.items() if job in home.jobs) if home else 0,
            size=sum(data.size[job] * n for job, n in jobs.items()),
            due=min((due for job in jobs if (due := data.due[job]) is not None), default=None),
            whole=whole,
            parts=list(jobs.keys() - whole),
            finish_rate=sum(data.finish_rate[job] for job in whole),
        )

    def fixed_loads(self, oven: int) -> list[Load]:
        """The oven's fixed batches that are still to come."""
        calendar = self.calendars[oven]
        to_come = [batch for batch in self.problem.fixed if batch.oven == calendar.oven.name]
        stops = (fixed_stop(calendar, batch) for batch in to_come[len(calendar.begun) :])
        return [
            Load(fixed.recipe, Run(fixed.start, fixed.end), stop)
            for fixed, stop in zip(self.instance.ovens[oven].fixed_batches, stops, strict=True)
        ]

    def fits(self, held: Pieces, job: int, pieces: int, oven: int) -> bool:
        """Whether the pieces may join these others in the oven, leaving the calendar aside."""
        return self._holds(held | {job: held.get(job, 0) + pieces}, oven)

    def _holds(self, held: Pieces, oven: int) -> bool:
        data, rules = self.instance, self.problem.load_rules
        if sum(data.size[job] * n for job, n in held.items()) > data.ovens[oven].capacity:
            return False
        name, recipe = data.ovens[oven].name, data.recipe[next(iter(held))]
        if not all(data.recipe[job] == recipe and oven in data.allowed_ovens[job] for job in held):
            return False
        if data.links and len({data.names[job] for job in held}) < len(held):  # An order at two steps.
            return False
        durations = [rules.durations(self.jobs[job], name) for job in held]
        limits = [most for _, most in durations if most is not None]
        if limits and min(limits) < max(least for least, _ in durations):
            return False
        fills = rules.fills(name, [(self.jobs[job], n) for job, n in held.items()]) if rules.columns else ()
        return all(fill.amount <= fill.most for fill in fills)

    def need(self, load: Load, oven: int) -> Need | None:
        """What the load asks of the oven; None if it cannot run there."""
        if oven not in load.needs:
            need = load.fixed.need if load.fixed else None
            if load.jobs and self.instance.ovens[oven].min_load <= load.size and self._holds(load.jobs, oven):
                need = self.calendars[oven].need([self.jobs[job] for job in load.jobs])
                if load.not_before is not None:
                    need = need._replace(release=max(need.release, load.not_before))
            load.needs[oven] = need
        return load.needs[oven]

    def offer(self, changed: Mapping[int, list[Load]]) -> bool:
        """Give these ovens these loads, if that is valid, worth its cost, and more like the old plan."""
        lanes = self._along_routes(changed) if self.instance.links else self._oven_by_oven(changed)
        if lanes is None:
            return False
        cost = self._cost(lanes)
        if self.cost is not None:
            returned = sum(lanes[oven].unmoved - self.lanes[oven].unmoved for oven in changed)
            if cost - self.cost > self._move_cost * returned:
                return False
            retimed = [lane.oven for lane, was in zip(lanes, self.lanes, strict=True) if lane is not was]
            if _likeness(lanes, retimed) <= _likeness(self.lanes, retimed):
                return False
        self._index({load: oven for oven, loads in changed.items() for load in loads}, changed)
        self.lanes, self.cost = lanes, cost
        return True

    def plan(self) -> Plan:
        """The plan as it stands."""
        batches = [
            self._batch(load, lane.oven, Run(visit.start, visit.end))
            for lane in self.lanes
            for load, visit in zip(lane.loads, lane.visits, strict=True)
            if not load.fixed
        ]
        return Plan([*self.problem.fixed, *batches])

    def _batch(self, load: Load, oven: int, run: Run) -> Batch:
        data = self.instance
        empty = Batch(data.ovens[oven].name, run.start * data.tick, run.end * data.tick, ())
        return holding(self.problem, empty, {self._members[job]: n for job, n in sorted(load.jobs.items())})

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

    def _oven_by_oven(self, changed: Mapping[int, list[Load]]) -> list[Lane] | None:
        lanes = list(self.lanes)
        for oven, loads in changed.items():
            lane = self._timed(lanes[oven], loads)
            if lane is None:
                return None
            lanes[oven] = lane
        return lanes

    def _timed(self, old: Lane, loads: list[Load]) -> Lane | None:
        calendar, shift = self.calendars[old.oven], len(old.loads) - len(loads)
        visits = old.visits[: _common(loads, old.loads)]
        same_from = len(loads) - _common(reversed(loads), reversed(old.loads))
        free, before = calendar.ready, calendar.recipe
        if visits:
            free, before = visits[-1].end, self.instance.recipe_names[loads[len(visits) - 1].recipe]
        for at in range(len(visits), len(loads)):
            load = loads[at]
            need = self.need(load, old.oven)
            run = need and calendar.earliest(free, before, need)
            if need is None or run is None or not need.is_met_by(run) or (load.fixed and run != load.near):
                return None
            visits.append(self._visit(old.oven, loads, at, run))
            free, before = run.end, need.recipe
            if at >= same_from and free == old.visits[at + shift].end:
                visits += old.visits[at + shift + 1 :]
                break
        return Lane(old.oven, loads, visits)

    def _along_routes(self, changed: Mapping[int, list[Load]]) -> list[Lane] | None:
        """A change on one oven may move batches on all, earlier ones too."""
        every = [changed.get(lane.oven, lane.loads) for lane in self.lanes]
        for oven, loads in changed.items():
            for load in loads:
                if oven not in load.stops:
                    if (need := self.need(load, oven)) is None:
                        return None
                    load.stops[oven] = load.fixed or Stop(self._batch(load, oven, load.near), need)
        stops = [[load.stops[oven] for load in loads] for oven, loads in enumerate(every)]
        timing = Timing(self.calendars, stops, lingers=self._lingers)
        if not timing.settle(_MOST_HOLDS):
            return None
        return [
            old
            if loads is old.loads and runs == [visit[:2] for visit in old.visits]
            else Lane(old.oven, loads, [self._visit(old.oven, loads, at, run) for at, run in enumerate(runs)])
            for old, loads, runs in zip(self.lanes, every, timing.runs, strict=True)
        ]

    def _visit(self, oven_index: int, loads: list[Load], at: int, run: Run) -> Visit:
        data, load = self.instance, loads[at]
        oven = data.ovens[oven_index]
        cost = oven.changeover(loads[at - 1].recipe if at else oven.recipe, load.recipe).cost
        if not load.fixed:
            if load.due is None or run.end <= load.due:
                cost += load.finish_rate * run.end
            else:
                cost += sum([data.job_cost(job, run.end) for job in load.whole])
            if data.run_rate and (need := load.needs[oven_index]):
                cost += data.run_rate * self.calendars[oven_index].run_time(run, need.duration)
            cost += data.batch_rate + data.split_rate * len(load.jobs)
        return Visit(run.start, run.end, cost)

    def _cost(self, lanes: list[Lane]) -> int:
        data = self.instance
        part_ends: dict[int, int] = {}
        for lane in lanes:
            for job, end in lane.part_ends.items():
                part_ends[job] = max(end, part_ends.get(job, end))
        cost = data.constant + sum(lane.cost for lane in lanes) - data.split_rate * self._no_splits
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


def _greatest(values: Iterable[int | None]) -> int:
    return max((value for value in values if value is not None), default=0)
