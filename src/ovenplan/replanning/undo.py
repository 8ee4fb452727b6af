"""Undo the changes to a plan that gain nothing.

A search wanders freely among plans of equal value, but a shop floor pays for every change. So walk from
the new plan back toward the old, in large steps first and then in small ones, and take each step that
keeps the plan valid and its value no worse, or worse by at most the move cost of the jobs that it brings
back. Every step taken raises `Lane.likeness`, so the walk ends.
It is a heuristic: a plan of the same value with still fewer changes may exist.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from threading import Event
from typing import Any

from ovenplan.model import Batch, Objective, Plan, Problem, check
from ovenplan.model.measures import Measures, placed_batches
from ovenplan.model.numbers import Number
from ovenplan.replanning.batches import Member, identity, match, members, unfixed
from ovenplan.replanning.calendars import Run
from ovenplan.replanning.draft import Draft, Home, Load
from ovenplan.replanning.insertion import tuck_in
from ovenplan.replanning.reversals import restore, swap_ovens, wait_for_old_starts
from ovenplan.solvers import stopwatch
from ovenplan.solvers.instance import JOB_RATES, Instance
from ovenplan.solvers.scaling import to_instance

_SHARE_FOR_STARTS = 0.2
_NEXT_GOAL = Fraction(1, 10**18)


def undo_needless(
    problem: Problem,
    objective: Objective,
    old: Plan,
    new: Plan,
    value: Number,
    seconds: float,
    stop: Event | None = None,
    move_cost: Number = 0,
) -> tuple[Plan, Number]:
    """A plan as like `old` as can be found, and no worse than the valid plan `new`, of this `value`.

    In that comparison each job that has left its old batch or oven counts as `move_cost`.
    """
    ends = stopwatch.now() + seconds
    reached = Measures(problem, new)

    def is_as_good(plan: Plan, allowance: Number = 0) -> bool:
        measures, (first, *later) = Measures(problem, plan), reached.values(objective)
        standing = measures.weight_left_out, measures.values(objective)
        limit = reached.weight_left_out, [first + allowance, *([] if allowance else later)]
        return (standing[0], standing[1][: len(limit[1])]) <= limit and check(problem, plan).valid

    if is_as_good(old):
        return old, Measures(problem, old).value(objective)
    data = _planned_part(problem, objective, new)
    walks = (
        _Walk(Draft(data, move_cost, lingers=way), old, stop) for way in _ways_to_wait(problem, old, new)
    )
    walk = next((walk for walk in walks if walk.begin_at(new)), None)
    if walk is None:
        return new, value
    unmoved = walk.unmoved()
    walk.until = ends - _SHARE_FOR_STARTS * seconds if seconds < float("inf") else ends
    walk.restore_batches()
    walk.until = ends
    walk.restore_starts()
    plan = _as_written(problem, walk.draft.plan(), old)
    # Batches of no length can tie with a fixed one, and the checker may then see them in another order.
    if is_as_good(plan, move_cost * (walk.unmoved() - unmoved)):
        return plan, Measures(problem, plan).value(objective)
    return new, value


def _ways_to_wait(problem: Problem, *plans: Plan) -> list[bool]:
    """Whether batches may linger, as `Timing` has it: only if these plans' do, or nothing else serves."""
    if not problem.has_routes:
        return [False]
    every = (placed for plan in plans for placed in placed_batches(problem, Plan(unfixed(problem, plan))))
    return [True] if any(placed.run_time > placed.duration for placed in every) else [False, True]


def _planned_part(problem: Problem, objective: Objective, plan: Plan) -> Instance:
    """The pieces that the plan holds, at a cost in which each goal far outweighs the next."""
    weights = Counter[str]()
    for rank, goal in enumerate(objective.goals):
        weights.update({term: weight * _NEXT_GOAL**rank for term, weight in goal.terms})
    data, waiting = to_instance(problem, Objective(weights)), Measures(problem, plan).waiting
    if not waiting:
        return data
    planned = Counter[Member]()
    for batch in unfixed(problem, plan):
        planned.update(members(problem, batch))
    columns: dict[str, Any] = {
        column: [
            nothing if name in waiting else value
            for name, value in zip(data.names, getattr(data, column), strict=True)
        ]
        for column, nothing in (dict.fromkeys(JOB_RATES, 0) | {"due": None}).items()
    }
    return replace(
        data, quantity=[planned[key] for key in zip(data.names, data.step, strict=True)], **columns
    )


def _as_written(problem: Problem, plan: Plan, old: Plan) -> Plan:
    """An unchanged batch keeps the order of its jobs."""
    written = {identity(problem, batch): batch for batch in old.batches}
    return Plan(written.get(identity(problem, batch), batch) for batch in plan.batches)


class _Walk:
    def __init__(self, draft: Draft, old: Plan, stop: Event | None = None) -> None:
        self.draft, self.stop = draft, stop
        self.problem = problem = draft.problem
        self.homeless = list(draft.instance.quantity)
        self.until = 0.0
        self.oven_index = {oven.name: index for index, oven in enumerate(problem.ovens)}
        homes = [(batch, self._home(batch)) for batch in unfixed(problem, old)]
        self.old = [batch for batch, home in homes if home.jobs]
        self.homes = [home for _, home in homes if home.jobs]

    def over(self) -> bool:
        return stopwatch.now() > self.until or (self.stop is not None and self.stop.is_set())

    def unmoved(self) -> int:
        return sum(lane.unmoved for lane in self.draft.lanes)

    def _run(self, batch: Batch) -> Run:
        return Run(*map(self.draft.calendars[0].ticks, (batch.start, batch.end)))

    def _home(self, batch: Batch) -> Home:
        """An old batch, less the jobs that today's rules keep out of it and the pieces that now wait."""
        home = Home(self.oven_index[batch.oven], *self._run(batch), {})
        for job, pieces in self.draft.pieces(batch).items():
            pieces = min(pieces, self.homeless[job])
            if pieces and self.draft.fits(home.jobs, job, pieces, home.oven):
                home.jobs[job] = pieces
                self.homeless[job] -= pieces
        return home

    def _lanes(self, placed: Iterable[tuple[int, Load]]) -> dict[int, list[Load]]:
        days = [self.draft.fixed_loads(oven) for oven in range(len(self.draft.lanes))]
        for oven, load in placed:
            days[oven].append(load)
        return {oven: sorted(day, key=lambda load: load.near) for oven, day in enumerate(days)}

    def begin_at(self, new: Plan) -> bool:
        draft, batches = self.draft, list(unfixed(self.problem, new))
        homes = {index: self.homes[home] for index, home in match(self.old, batches).items()}
        return draft.offer(
            self._lanes(
                (
                    self.oven_index[batch.oven],
                    draft.load(draft.pieces(batch), self._run(batch), homes.get(at)),
                )
                for at, batch in enumerate(batches)
            )
        )

    def restore_batches(self) -> None:
        draft = self.draft
        whole_old_plan = self._lanes(
            (home.oven, draft.load(home.jobs, home.run, home)) for home in self.homes
        )
        loose = {job: n for job, n in enumerate(self.homeless) if n}
        if not tuck_in(draft, whole_old_plan, loose, self.over) and loose and draft.instance.links:
            tuck_in(draft, whole_old_plan, loose, self.over, pushes=True)
        progress = True
        while progress:
            progress = False
            for taken in self._steps():
                if self.over():
                    return
                progress |= taken

    def restore_starts(self) -> None:
        draft = self.draft
        # On a route, a batch that is held back may start later than it did, and ovens depend on each other.
        has_routes = bool(draft.instance.links)
        if has_routes:
            wait_for_old_starts(draft, self.homes)
        for oven in range(len(draft.lanes)):
            timed = zip(draft.lanes[oven].loads, draft.lanes[oven].visits, strict=True)
            shifts = [(load.home, visit.start - load.home.start) for load, visit in timed if load.home]
            moved = [home for home, shift in shifts if shift < 0 or (shift and has_routes)]
            for _ in _by_halves(moved[::-1], lambda homes: wait_for_old_starts(draft, homes)):
                if self.over():
                    break

    def _is_intact(self, home: Home) -> bool:
        load = self.draft.standing_for.get(home)
        return load is not None and load.at_home == sum(home.jobs.values())

    def _changed(self, homes: Iterable[Home]) -> list[Home]:
        draft = self.draft
        return [
            home
            for home in homes
            if not self._is_intact(home) or draft.standing_for[home] not in draft.lanes[home.oven].in_order
        ]

    def _restore(self, homes: Sequence[Home]) -> bool:
        changed = self._changed(homes)
        return bool(changed) and (
            restore(self.draft, changed)
            or restore(self.draft, changed, places=False)
            or restore(self.draft, changed, jobs=False)
        )

    def _steps(self) -> Iterator[bool]:
        """One round of every kind of step."""
        draft = self.draft
        yield self._restore(self.homes)
        for home in self._changed(self.homes):
            yield swap_ovens(draft, home)
        for oven in range(len(draft.lanes)):
            yield self._restore([home for home in self.homes if home.oven == oven])
        for group in self._groups():
            yield self._restore(group)
        yield from _by_halves(self._changed(self.homes)[::-1], self._restore)
        for home in self.homes:
            for job in home.jobs:
                load = draft.standing_for.get(home)
                if load and load.jobs.get(job, 0) < home.jobs[job]:
                    yield restore(draft, [home], places=False, only=job)
        for load in list(draft.oven_of):
            if load in draft.oven_of and load.at_home < sum(load.jobs.values()):
                yield self._move_guests_aside(load)

    def _groups(self) -> Iterator[list[Home]]:
        """Sets of old batches that have traded jobs only among themselves."""
        draft = self.draft
        origins: dict[Load, list[Home]] = {}
        hosts: dict[Home, set[Load]] = {}
        for home in self._changed(self.homes):
            # An order in very many batches would tie them all into one group, which is tried anyway.
            hosts[home] = {load for job in home.jobs for load in draft.holders[job][:8]}
            for load in hosts[home]:
                origins.setdefault(load, []).append(home)
        rank = {home: index for index, home in enumerate(hosts)}
        seen: set[Home] = set()
        for first in hosts:
            group = [] if first in seen else [first]
            seen.add(first)
            for home in group:
                for load in hosts[home]:
                    found = [other for other in origins.pop(load, ()) if other not in seen]
                    seen.update(found)
                    group += found
            if len(group) > 1:
                yield sorted(group, key=rank.__getitem__)

    def _move_guests_aside(self, load: Load) -> bool:
        """Find quieter places for the jobs that are new to a batch, if they delay an old one."""
        draft = self.draft
        lane = draft.lanes[draft.oven_of[load]]
        at = lane.loads.index(load)
        later = zip(lane.loads[at : at + 2], lane.visits[at : at + 2], strict=True)
        if not any(other.home and visit.start > other.home.start for other, visit in later):
            return False
        own = Counter(load.jobs) & Counter(load.home.jobs if load.home else {})
        lanes = {other.oven: other.loads for other in draft.lanes}
        rest = [draft.load(dict(own), load.near, load.home)] if own else []
        lanes[lane.oven] = [*lane.loads[:at], *rest, *lane.loads[at + 1 :]]
        return tuck_in(draft, lanes, dict(Counter(load.jobs) - own), self.over)


def _by_halves(homes: list[Home], attempt: Callable[[Sequence[Home]], bool]) -> Iterator[bool]:
    """Attempt all at once; failing that each half, and so on down to single batches."""
    queue = deque([homes] if homes else [])
    while queue:
        part = queue.popleft()
        taken = attempt(part)
        if not taken and len(part) > 1:
            queue += part[: len(part) // 2], part[len(part) // 2 :]
        yield taken
