"""What a saved plan holds, and how it is fitted to today's problem."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import TypeVar

from ovenplan.files.cells.durations import SECONDS
from ovenplan.files.tables.step_names import step_meant
from ovenplan.model import Batch, Job, Plan, Problem, Step
from ovenplan.model.numbers import Number, tidy

_Timed = TypeVar("_Timed", Job, Step)
_ROUNDING = Fraction(1, 10**12)
_FLOAT_DIGITS = Fraction(1, 10**14)


@dataclass(frozen=True, slots=True)
class PlanHeader:
    """What a saved plan says of itself. The start is an ISO 8601 date, or a number."""

    start: str | None = None
    timezone: str | None = None
    unit: str | None = None
    objective: str | None = None
    last_number: int = 0
    facts: tuple[str, ...] = ()
    recipes: tuple[str, ...] = ()
    pieces: int | None = None
    """The pieces of every job, on a sheet that has no column for them."""

    def plan(self, batches: Iterable[Batch]) -> Plan:
        """A plan of these batches, with all that lasts from day to day."""
        return Plan(batches, last_number=self.last_number, facts=self.facts, recipes=self.recipes)


@dataclass(frozen=True, slots=True)
class SavedPlan:
    """A plan on today's time axis, with its `pinned` batches and with notes on how it was read.

    `jobs` has the duration, size, quantity and recipe that each job had then, even if it has left the list,
    and the same of its steps.
    A batch gives a job's pieces wherever they differ from today's quantity.
    """

    plan: Plan
    pinned: tuple[Batch, ...] = ()
    jobs: Mapping[str, Job] = field(default_factory=dict, hash=False)
    objective: str | None = None
    notes: tuple[str, ...] = ()
    start: Number | None = None


class Fitting:
    """Turns saved numbers back into the problem's exact ones."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def time(self, saved: Number) -> Number:
        """Undo the rounding of a time whose decimals never end, such as 20 minutes in hours."""
        clock = self._problem.clock
        if isinstance(saved, int) or saved.denominator < 1000:
            return saved
        tolerance = max(_ROUNDING, abs(saved) * _FLOAT_DIGITS)
        if clock.origin and clock.unit:
            tolerance = max(tolerance, Fraction(1, 10**6 * SECONDS[clock.unit]))
        nearest = Fraction(round(saved * self._ticks), self._ticks)
        return tidy(nearest) if abs(nearest - saved) <= tolerance else saved

    def scale(self, unit: str | None) -> Number:
        """The factor from the saved plan's unit to the problem's."""
        own = self._problem.clock.unit
        return tidy(Fraction(SECONDS[unit], SECONDS[own])) if unit and own else 1

    def batch(
        self,
        oven: str,
        start: Number,
        end: Number,
        held: Iterable[tuple[str, int | None]],
        steps: Mapping[str, str],
        number: int | None,
    ) -> Batch:
        """A batch of (job, pieces), where None is the whole job."""
        pairs, today = list(held), self._problem.job_named
        pieces = {name: n for name, n in pairs if n and n != (today[name].quantity if name in today else 1)}
        names = [name for name, _ in pairs]
        return Batch(oven, self.time(start), self.time(end), names, pieces, steps, number=number)

    def step(self, job: str, saved: str, oven: str | None) -> str:
        """The step as today's list spells it. Where none is saved, the oven may tell which it is."""
        today = self._problem.job_named.get(job)
        return (today and step_meant(today, saved, oven, self._problem.load_rules)) or saved

    def job(self, saved: Job, unit: str | None) -> Job:
        """A saved job, with its durations in the problem's unit."""
        if not saved.steps:
            return self._timed(saved, unit)
        names = [self.step(saved.name, step.label, None) for step in saved.steps]
        pairs = zip((self._timed(step, unit) for step in saved.steps), names, strict=True)
        return replace(
            saved,
            steps=tuple(step if step.name == name else replace(step, name=name) for step, name in pairs),
        )

    def _timed(self, saved: _Timed, unit: str | None) -> _Timed:
        duration = self.time(tidy((saved.duration or 0) * self.scale(unit)))
        return saved if duration == saved.duration else replace(saved, duration=duration)

    @cached_property
    def _ticks(self) -> int:
        """Ticks to the unit, such that all of the problem's times and every second fall on one."""
        problem = self._problem
        times: list[Number | None] = [problem.start, *(entry.time for entry in problem.changeovers)]
        for job in problem.jobs:
            times += job.duration, job.max_duration, job.release, job.due, job.deadline, job.max_wait
            for step in job.steps:
                times += step.duration, step.max_duration, step.min_wait, step.max_wait
        for recipe in problem.recipes:
            times += recipe.duration, recipe.max_duration
        for oven in problem.ovens:
            times.append(oven.handling)
            times += (time for window in (*(oven.windows or ()), *(oven.staffed or ())) for time in window)
        times += (time for batch in problem.fixed for time in (batch.start, batch.end))
        return lcm(int(SECONDS[problem.clock.unit or "s"]), *{time.denominator for time in times if time})
