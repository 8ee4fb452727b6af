"""What held a job up in one batch of this plan."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import Literal, TypeAlias

from ovenplan.model import Job
from ovenplan.model.calendar import earliest_run
from ovenplan.model.numbers import Number
from ovenplan.model.words import counted
from ovenplan.reports.alone import ready_time
from ovenplan.reports.directions import longest_wait
from ovenplan.reports.layout import Layout
from ovenplan.reports.legs import Leg, last_in
from ovenplan.reports.loads import Load
from ovenplan.reports.obstacles import Obstacles
from ovenplan.reports.words import how_long, joined, when

Cause: TypeAlias = Literal[
    "alone",
    "release",
    "hours",
    "busy",
    "changeover",
    "handling",
    "shared",
    "fixed",
    "limit",
    "oven",
    "step",
    "wait",
]
Finding: TypeAlias = tuple[Cause, str]

_BATCHES_NAMED = 5


class Delays:
    """A job here passes a single oven."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.problem, self.clock = layout, layout.problem, layout.clock
        self.obstacles = Obstacles(layout)
        self._last_ready: dict[int, tuple[Number, str]] = {}

    def of(self, job: Job, load: Load, ready: Number, wanted: Number) -> Iterator[Finding]:
        """Why a job that could go in at `ready` was not out by `wanted`."""
        yield from self._start(job, load, ready)
        if words := self.obstacles.missed_batch(job, load, ready, wanted):
            yield "limit", words
        yield from self._length(job, load, wanted)

    def holding(self, job: Job, load: Load, ready: Number) -> Leg | None:
        """The leg whose longest wait keeps the batch from coming out as soon as it could."""
        if self.layout.legs.forbidding(load, load.batch.start) is None:
            return None
        release, name = self._last_to_come(load)
        run = self._earliest_run(load, ready if name == job.name else max(ready, release))
        return run and self.layout.legs.forbidding(load, run[1])

    def _idle_since(self, load: Load) -> Number:
        before = load.placed.previous
        return max(self.problem.start, before.end if before else self.problem.start)

    def _earliest_run(self, load: Load, release: Number) -> tuple[Number, Number] | None:
        placed = load.placed
        stays = (load.durations(job)[1] for job in placed.jobs)
        return earliest_run(
            placed.oven.windows,
            placed.oven.staffed,
            free=self._idle_since(load),
            changeover=placed.lead_time,
            release=release,
            duration=placed.duration,
            max_duration=min((most for most in stays if most is not None), default=None),
        )

    def _start(self, job: Job, load: Load, ready: Number) -> Iterator[Finding]:
        placed, clock = load.placed, self.clock
        idle_since = self._idle_since(load)
        if idle_since > ready:
            yield "busy", f"The oven was busy with {self._before(load, ready)}."
            if words := self.obstacles.barred_ovens(job):
                yield "oven", words
        free, set_up = max(ready, idle_since), idle_since + placed.lead_time
        if load.batch.start > free and (set_up > free or placed.oven.windows):
            if placed.changeover_time:
                yield "changeover", f"Its changeover takes {how_long(clock, placed.changeover_time)}."
            if placed.oven.handling:
                yield "handling", f"Handling takes {how_long(clock, placed.oven.handling)}."
        if load.batch.start > max(free, set_up):
            yield from self._idle(job, load, max(free, set_up))
        elif leg := self.layout.legs.keeping_in(load):
            yield self._held_back(leg)

    def _before(self, load: Load, ready: Number) -> str:
        lane = self.layout.by_oven[load.batch.oven]
        own = bisect_left(lane, load.place, key=lambda other: other.place)
        first = min(own - 1, bisect_right(lane, ready, hi=own, key=lambda other: other.batch.end))
        if own - first > _BATCHES_NAMED:
            span = f"from batch {lane[first].number} to batch {lane[own - 1].number}"
            return f"{counted(own - first, 'batch', 'batches')}, {span}"
        numbers = [str(other.number) for other in lane[first:own]]
        return f"{'batch' if len(numbers) == 1 else 'batches'} {joined(numbers)}"

    def _idle(self, job: Job, load: Load, possible: Number) -> Iterator[Finding]:
        """What kept the batch from starting once both the oven and the job were there."""
        start = load.batch.start
        release, name = self._last_to_come(load)
        if release > possible and name != job.name:
            was = "ready" if name in load.batch.steps else "released"
            yield "shared", f'Its batch waited for "{name}", {was} at {when(self.clock, release)}.'
            possible = release
        run = self._earliest_run(load, possible)
        if run and min(run[0], start) > possible:
            waited = how_long(self.clock, min(run[0], start) - possible)
            yield "hours", f"It waited {waited} for opening or staffed hours."
        if run and (leg := self.layout.legs.forbidding(load, run[1])):
            yield self._held_back(leg)

    def _last_to_come(self, load: Load) -> tuple[Number, str]:
        """The job of the batch that is ready last, and when."""

        def ready(job: Job) -> Number:
            leg = last_in(self.layout.legs.into(load, job.name))
            return leg.earliest if leg else ready_time(self.problem, job)

        if load.number not in self._last_ready:
            self._last_ready[load.number] = max((ready(job), job.name) for job in load.placed.jobs)
        return self._last_ready[load.number]

    def _held_back(self, leg: Leg) -> Finding:
        target, before = leg.target, leg.target.placed.previous
        starts = f"batch {target.number} starts at {when(self.clock, target.batch.start)}"
        if before and before.end >= target.begin:
            starts += ", as soon as its oven is free"
        return "wait", f"It was held back: {longest_wait(self.layout, leg)}, and {starts}."

    def _length(self, job: Job, load: Load, wanted: Number) -> Iterator[Finding]:
        """What kept the job in, if it went in soon enough."""
        placed, clock = load.placed, self.clock
        room, needs = wanted - load.batch.start, load.durations(job)[0]
        if needs > room:
            if (quickest := self.obstacles.quickest(job)) <= room:
                times = how_long(clock, needs), how_long(clock, quickest)
                yield "oven", "It needs {} in this oven, and {} in the quickest.".format(*times)
        elif placed.duration > room:
            longest = max(placed.jobs, key=lambda other: load.durations(other)[0])
            length = how_long(clock, placed.duration)
            yield "shared", f'It shares its batch with "{longest.name}", which needs {length}.'
        elif load.wait and job.name in load.batch.steps:
            yield "hours", f"Once done, it waits {how_long(clock, load.wait)} for staff to unload it."
        elif load.wait:
            yield "hours", "It is done in time, but nobody is there to unload it."
