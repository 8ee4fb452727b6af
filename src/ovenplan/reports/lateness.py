"""Why each late job is late, as far as the plan and the plant tell.

A job is *late even alone* if it would miss its due date with the whole plant to itself and no
changeover, so that no plan has it on time. The other causes describe this plan only.
"""

from __future__ import annotations

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from ovenplan.model import Job, Oven, Result
from ovenplan.model.calendar import earliest_run
from ovenplan.model.numbers import Number, tidy
from ovenplan.model.words import counted
from ovenplan.reports.loads import Layout, Load
from ovenplan.reports.words import how_long, joined, when

Cause: TypeAlias = Literal["alone", "release", "hours", "busy", "changeover", "shared", "fixed"]
_Finding: TypeAlias = tuple[Cause, str]

_BATCHES_NAMED = 5
_ROUNDS = 1000  # Stopping here for a huge order understates what is unavoidable, which is the safe side.


@dataclass(frozen=True, slots=True, kw_only=True)
class LateJob:
    """A late job, the number (from 1) of the batch that finishes it, and the reason in plain words.

    `unavoidable` is how late it would be even alone. `causes` names what `reason` says, and is empty
    if nothing in the plan explains the delay.
    """

    job: str
    due: Number
    finish: Number
    late_by: Number
    unavoidable: Number
    batch: int
    causes: tuple[Cause, ...]
    reason: str


def why_late(result: Result) -> list[LateJob]:
    """Every late job of a result, the latest first, each with its reason."""
    return explain(Layout(result))


def explain(layout: Layout, most: int | None = None) -> list[LateJob]:
    """The `most` latest jobs, or all of them."""
    late = layout.measures.late
    inquiry = _Inquiry(layout)
    worst = heapq.nlargest(len(late) if most is None else most, late, key=lambda entry: entry[1])
    return [inquiry.about(job, by) for job, by in worst if job.name in inquiry.last_load]


class _Inquiry:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.problem, self.clock = layout, layout.problem, layout.clock

    @cached_property
    def last_load(self) -> dict[str, Load]:
        by_end = sorted(self.layout.loads, key=lambda load: load.batch.end)
        return {name: load for load in by_end for name in load.batch.jobs}

    @cached_property
    def partly_fixed(self) -> set[str]:
        return {name for batch in self.problem.fixed for name in batch.jobs}

    def about(self, job: Job, late_by: Number) -> LateJob:
        load = self.last_load[job.name]
        due = load.batch.end - late_by
        ready = self.problem.start if job.release is None else max(job.release, self.problem.start)
        unavoidable: Number = 0
        findings: list[_Finding] = []
        if load.fixed:
            findings.append(("fixed", f"It is in batch {load.number}, which is {load.fixed}."))
        else:
            end, batches = self._alone(job, ready)
            unavoidable = min(max(0, end - due), late_by)
            if unavoidable:
                findings += self._late_alone(job, due, ready, unavoidable, batches)
            if unavoidable < late_by:
                told = {cause for cause, _ in findings}
                findings += [found for found in self._held_up(job, load, ready) if found[0] not in told]
        return LateJob(
            job=job.name,
            due=tidy(due),
            finish=load.batch.end,
            late_by=tidy(late_by),
            unavoidable=tidy(unavoidable),
            batch=load.number,
            causes=tuple(dict.fromkeys(cause for cause, _ in findings)),
            reason=" ".join(words for _, words in findings) or "Nothing in the plan explains the delay.",
        )

    def _run(self, oven: Oven, job: Job, free: Number) -> tuple[Number, Number] | None:
        return earliest_run(
            oven.windows,
            oven.staffed,
            free=free,
            changeover=0,
            release=free,
            duration=job.duration,
            max_duration=job.max_duration,
        )

    def _alone(self, job: Job, ready: Number) -> tuple[Number, int]:
        """The earliest finish with the plant to itself, and the batches that it takes."""
        # Pieces in fixed batches are not this plan's to place; at least one other piece is.
        left = 1 if job.name in self.partly_fixed else job.quantity
        together = 1 if self.problem.may_split(job) else left
        runs: list[tuple[Number, int, Oven]] = []
        for place, oven in enumerate(self.problem.ovens):
            fits = job.allows(oven.name) and job.size * together <= oven.capacity
            if fits and (run := self._run(oven, job, ready)):
                if run[1] == ready + job.duration and job.size * left <= oven.capacity:
                    return run[1], 1
                heapq.heappush(runs, (run[1], place, oven))
        end, batches = ready + job.duration, 0
        while runs and left > 0 and batches < _ROUNDS:
            end, place, oven = heapq.heappop(runs)
            left, batches = left - oven.capacity // job.size, batches + 1
            if run := self._run(oven, job, end):
                heapq.heappush(runs, (run[1], place, oven))
        return end, batches

    def _late_alone(self, job: Job, due: Number, ready: Number, by: Number, batches: int) -> list[_Finding]:
        start, needs = self.problem.start, how_long(self.clock, job.duration)
        opening = f"It would be late even alone, by {how_long(self.clock, by)}:"
        if due < start:
            return [("alone", f"{opening} it was overdue when the plan began.")]
        if start + job.duration > due:
            return [("alone", f"{opening} it needs {needs} in the oven.")]
        if ready + job.duration > due:
            words = f"it waits for its release at {when(self.clock, ready)}, and needs {needs}."
            return [("alone", opening), ("release", words)]
        if batches > 1:
            return [("alone", f"{opening} its {job.quantity:,} pieces take several batches.")]
        return [("alone", opening), ("hours", "it waits for opening or staffed hours.")]

    def _held_up(self, job: Job, load: Load, ready: Number) -> Iterator[_Finding]:
        step, batch, clock = load.step, load.batch, self.clock
        if ready > self.problem.start:
            yield "release", f"It waited for its release at {when(clock, ready)}."
        free = ready
        if step.previous is not None and step.previous.end > ready:
            free = step.previous.end
            yield "busy", f"The oven was busy with {self._before(load, ready)}."
        if step.changeover_time and batch.start > free:
            yield "changeover", f"Its changeover takes {how_long(clock, step.changeover_time)}."
        yield from self._idle(load, free)
        longest = max(step.jobs, key=lambda other: other.duration)
        if job.due is not None and batch.start + job.duration <= job.due:
            if batch.start + longest.duration > job.due:
                needs = how_long(clock, longest.duration)
                yield "shared", f'It shares its batch with "{longest.name}", which needs {needs}.'
            elif load.wait:
                yield "hours", "It is done in time, but nobody is there to unload it."

    def _before(self, load: Load, ready: Number) -> str:
        lane = self.layout.by_oven[load.batch.oven]
        own = bisect_left(lane, load.number, key=lambda other: other.number)
        first = min(own - 1, bisect_right(lane, ready, hi=own, key=lambda other: other.batch.end))
        if own - first > _BATCHES_NAMED:
            span = f"from batch {lane[first].number} to batch {lane[own - 1].number}"
            return f"{counted(own - first, 'batch', 'batches')}, {span}"
        numbers = [str(other.number) for other in lane[first:own]]
        return f"{'batch' if len(numbers) == 1 else 'batches'} {joined(numbers)}"

    def _idle(self, load: Load, free: Number) -> Iterator[_Finding]:
        """What kept the batch from starting once both the oven and the job were there."""
        step, start = load.step, load.batch.start
        idle_since = max(self.problem.start, step.previous.end if step.previous else self.problem.start)
        possible = max(free, idle_since + step.changeover_time)
        if start <= possible:
            return
        release, name = max((possible if job.release is None else job.release, job.name) for job in step.jobs)
        if release > possible:
            yield "shared", f'Its batch waited for "{name}", released at {when(self.clock, release)}.'
            possible = release
        run = earliest_run(
            step.oven.windows,
            step.oven.staffed,
            free=idle_since,
            changeover=step.changeover_time,
            release=possible,
            duration=max(job.duration for job in step.jobs),
            max_duration=min((j.max_duration for j in step.jobs if j.max_duration is not None), default=None),
        )
        if run and min(run[0], start) > possible:
            waited = how_long(self.clock, min(run[0], start) - possible)
            yield "hours", f"It waited {waited} for opening or staffed hours."
