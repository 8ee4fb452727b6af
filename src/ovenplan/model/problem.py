"""A job list together with the plant that runs it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from ovenplan.model.arguments import all_of, mapping
from ovenplan.model.clock import Clock
from ovenplan.model.errors import InputError
from ovenplan.model.job import Job, Recipe, Step, describe
from ovenplan.model.limit import Limit
from ovenplan.model.load_rules import LoadRules
from ovenplan.model.names import listing, names_of, text_of
from ovenplan.model.numbers import Number, NumberLike, exact, show
from ovenplan.model.objective import Objective, ObjectiveLike
from ovenplan.model.oven import Changeover, Oven
from ovenplan.model.plan import Batch, Plan

MAX_JOBS = 200_000
MAX_STEPS = 200_000
MAX_OVENS = 500
DEFAULT_OBJECTIVE = "weighted-tardiness"

_Named = TypeVar("_Named", Job, Oven)


@dataclass(frozen=True, init=False, repr=False)
class Problem:
    """Jobs, ovens and the rules between them. Change one with `dataclasses.replace`.

    Nothing starts before `start`, except `fixed` batches, which stay exactly where and as they are.
    `objective` is used when `solve` or `check` is given none. `clock` ties times to units and dates.
    `warnings` holds, by topic, what reading found doubtful; no result warns of a topic that is `accepted`.
    `units` are for the reports to show: under "size" that of sizes and capacities, and those of own columns.
    """

    jobs: tuple[Job, ...]
    ovens: tuple[Oven, ...]
    recipes: tuple[Recipe, ...]
    changeovers: tuple[Changeover, ...]
    fixed: tuple[Batch, ...]
    start: Number
    objective: Objective | None
    clock: Clock
    warnings: Mapping[str, str] = field(compare=False)
    accepted: tuple[str, ...] = field(compare=False)
    limits: tuple[Limit, ...]
    units: Mapping[str, str] = field(compare=False)

    def __init__(
        self,
        jobs: Iterable[Job],
        ovens: Iterable[Oven],
        *,
        recipes: Iterable[Recipe] = (),
        changeovers: Iterable[Changeover] = (),
        fixed: Iterable[Batch] = (),
        start: NumberLike = 0,
        objective: ObjectiveLike | None = None,
        clock: Clock | None = None,
        warnings: Mapping[str, str] | None = None,
        accepted: Iterable[str] = (),
        limits: Iterable[Limit] = (),
        units: Mapping[str, str] | None = None,
    ) -> None:
        put = object.__setattr__
        put(self, "recipes", all_of(Recipe, recipes))
        put(self, "limits", all_of(Limit, limits))
        put(self, "ovens", _distinct(all_of(Oven, ovens), "ovens"))
        given = _distinct(all_of(Job, jobs), "jobs")
        _check_count(len(given), MAX_JOBS, "jobs")
        _check_count(len(self.ovens), MAX_OVENS, "ovens")
        if (steps := sum(len(job.steps) for job in given)) > MAX_STEPS:
            raise InputError(f"There are {steps:,} steps; the limit is {MAX_STEPS:,}.")
        put(self, "jobs", tuple(job if job.steps else self._with_durations(job) for job in given))
        put(self, "changeovers", all_of(Changeover, changeovers))
        put(self, "fixed", Plan(fixed).batches)
        put(self, "start", exact(start, "The plan's start"))
        put(self, "objective", None if objective is None else Objective(objective))
        put(self, "clock", Clock() if clock is None else all_of(Clock, [clock])[0])
        doubts = mapping(warnings, "The warnings").items()
        put(
            self,
            "warnings",
            {text_of(topic, "A topic"): text_of(text, "A warning") for topic, text in doubts},
        )
        put(self, "accepted", names_of(accepted, "The accepted warnings"))
        named = mapping(units, "The units").items()
        put(self, "units", {text_of(column, "A column"): text_of(unit, "A unit") for column, unit in named})
        self._check_references()
        self._check_amounts()

    def __repr__(self) -> str:
        return f"<Problem: {len(self.jobs)} jobs, {len(self.ovens)} ovens>"

    @cached_property
    def job_named(self) -> dict[str, Job]:
        """The jobs by name."""
        return {job.name: job for job in self.jobs}

    @cached_property
    def oven_named(self) -> dict[str, Oven]:
        """The ovens by name."""
        return {oven.name: oven for oven in self.ovens}

    @cached_property
    def load_rules(self) -> LoadRules:
        """What each oven can run, for how long, and how much of it."""
        return LoadRules(self.ovens, self.recipes, self.limits)

    @cached_property
    def has_routes(self) -> bool:
        """Whether any job has steps."""
        return any(job.steps for job in self.jobs)

    @cached_property
    def visits(self) -> tuple[Job, ...]:
        """Every job at each of its steps."""
        if not self.has_routes:
            return self.jobs
        return tuple(visit for job in self.jobs for visit in self.at_steps(job).values())

    @cached_property
    def capacity_counts(self) -> str | None:
        """What a capacity counts where nothing has a size: "job" or "piece"."""
        if any(visit.size != 1 for visit in self.visits):
            return None
        return "piece" if any(job.quantity > 1 for job in self.jobs) else "job"

    def at_steps(self, job: Job) -> Mapping[str | None, Job]:
        """The job as the oven of each step sees it, without steps. A plain job is itself, at step None.

        The first step has the release, put off by its min_wait, and the max_wait from then on. The last has
        the deadline. The waits between steps are in `job.steps`.
        """
        return self._routed[job.name] if job.steps else {None: job}

    def job_in(self, batch: Batch, name: str) -> Job | None:
        """One of the batch's jobs, at its step there. None if there is no such job or step."""
        job = self.job_named.get(name)
        if job is None or not (job.steps or batch.steps):
            return job
        return self.at_steps(job).get(batch.steps.get(name))

    def jobs_in(self, batch: Batch) -> list[Job]:
        """The batch's known jobs, each at its step there."""
        if not (self.has_routes or batch.steps):
            return [*filter(None, map(self.job_named.get, batch.jobs))]
        return [job for name in batch.jobs if (job := self.job_in(batch, name))]

    def latest_start(self, job: Job) -> Number | None:
        """When the max_wait of a job without steps runs out."""
        if job.max_wait is None:
            return None
        return (self.start if job.release is None else job.release) + job.max_wait

    @cached_property
    def _routed(self) -> dict[str, dict[str | None, Job]]:
        return {
            job.name: {step.name: self._at_step(job, step) for step in job.steps}
            for job in self.jobs
            if job.steps
        }

    def _at_step(self, job: Job, step: Step) -> Job:
        release, max_wait = None, None
        if step is job.steps[0]:
            release = job.release
            if step.min_wait:
                release = (self.start if release is None else release) + step.min_wait
            waits = (most - step.min_wait for most in (job.max_wait, step.max_wait) if most is not None)
            max_wait = min(waits, default=None)
        least, most = self._durations(step.recipe, step.duration, step.max_duration, job.name, step.name)
        return job.changed(
            steps=(),
            recipe=step.recipe,
            duration=least,
            max_duration=most,
            size=job.size if step.size is None else step.size,
            ovens=step.ovens,
            release=release,
            max_wait=max_wait,
            deadline=job.deadline if step is job.steps[-1] else None,
            extra={**job.extra, **step.extra} if step.extra else job.extra,
        )

    def _with_durations(self, job: Job) -> Job:
        least, most = self._durations(job.recipe, job.duration, job.max_duration, job.name, None)
        if least is job.duration and most is job.max_duration:
            return job
        return job.changed(duration=least, max_duration=most)

    def _durations(
        self, recipe: str | None, least: Number | None, most: Number | None, job: str, step: str | None
    ) -> tuple[Number | None, Number | None]:
        """A job's own durations, or else those that its recipe has in every oven."""
        if least is not None and recipe is None:
            return least, most
        usual, usual_most, is_lacking = self.load_rules.common_durations(recipe)
        if least is None and is_lacking:
            source = f', and recipe "{recipe}" gives none' if recipe else ""
            raise InputError(f"{describe(job, step)} has no duration{source}.")
        least, most = usual if least is None else least, usual_most if most is None else most
        if least is not None and most is not None and most < least:
            raise InputError(
                f"{describe(job, step)}: max_duration {show(most)} is less than duration {show(least)}."
            )
        return least, most

    @cached_property
    def _changeover_at(self) -> dict[tuple[str | None, str | None, str | None], Changeover]:
        return {(entry.oven, entry.before, entry.after): entry for entry in self.changeovers}

    def changeover(self, oven: str, before: str | None, after: str | None) -> tuple[Number, Number]:
        """The (time, cost) of going from one recipe to another on the named oven."""
        entry = self._changeover_at.get((oven, before, after)) or self._changeover_at.get(
            (None, before, after)
        )
        return (entry.time, entry.cost) if entry else (0, 0)

    def lead_time(self, oven: Oven, before: str | None, after: str | None) -> Number:
        """The time that the oven needs before a batch: the changeover and the handling."""
        return self.changeover(oven.name, before, after)[0] + oven.handling

    def may_split(self, job: Job) -> bool:
        """Whether the job's pieces may go in several batches: it says so, or no oven holds them all.

        That is settled step by step; for a whole route, this says whether it holds at any.
        """
        if job.quantity == 1 or job.split:
            return job.quantity > 1
        if job.steps:
            return any(map(self.may_split, self.at_steps(job).values()))
        load = job.size * job.quantity
        return not any(
            load <= oven.capacity and self.load_rules.most_pieces(job, oven) == job.quantity
            for oven in self.ovens
        )

    def recipe_of(self, batch: Batch) -> str | None:
        """The recipe that a batch runs: that of its first known job."""
        return next((job.recipe for name in batch.jobs if (job := self.job_in(batch, name))), None)

    def under_way(self, oven: Oven) -> list[Batch]:
        """The oven's first fixed batches that, with their lead time, began before the plan's start."""
        begun, recipe = [], oven.start_recipe
        for batch in self.fixed:
            if batch.oven == oven.name:
                before, recipe = recipe, self.recipe_of(batch)
                if batch.start - self.lead_time(oven, before, recipe) >= self.start:
                    break
                begun.append(batch)
        return begun

    def objective_for(self, chosen: ObjectiveLike | None) -> Objective:
        """The chosen objective, or else the problem's own, or else the default."""
        return Objective(chosen if chosen is not None else self.objective or DEFAULT_OBJECTIVE)

    def _check_references(self) -> None:
        for job in self.jobs:
            for step, at_step in self.at_steps(job).items():
                for oven in at_step.ovens or ():
                    if oven not in self.oven_named:
                        self._need_oven(oven, describe(job.name, step))
        for recipe in self.recipes:
            for oven in recipe.ovens or ():
                self._need_oven(oven, f'Recipe "{recipe.name}"')
        for limit in self.limits:
            if limit.oven is not None:
                self._need_oven(limit.oven, f'The limit on "{limit.column}"')
        for entry in self.changeovers:
            who = f'The changeover from "{entry.before}" to "{entry.after}"'
            if entry.oven is not None:
                self._need_oven(entry.oven, who)
            if self._changeover_at[entry.oven, entry.before, entry.after] != entry:
                raise InputError(f"{who} is given twice, with different values.")
        for batch in self.fixed:
            who = f"The fixed batch at {self.clock.show(batch.start)}"
            self._need_oven(batch.oven, who)
            if unknown := [name for name in batch.jobs if name not in self.job_named]:
                raise InputError(f"{who} holds {listing(unknown)}, which the job list lacks.")
            for name in batch.jobs:
                if self.job_in(batch, name) is None:
                    raise InputError(f"{who} {wrong_step(self.job_named[name], batch)}.")

    def _check_amounts(self) -> None:
        """What has all gone into an oven already needs no amounts: it may have left the list."""
        if not self.load_rules.columns:
            return
        begun: Counter[tuple[str, str | None]] = Counter()
        for batch in self.fixed:
            for job in self.jobs_in(batch) if batch.start < self.start else ():
                begun[job.name, batch.steps.get(job.name)] += batch.pieces_of(job)
        for job in self.jobs:
            for step, at_step in self.at_steps(job).items():
                if not begun or begun[job.name, step] < job.quantity:
                    self.load_rules.check_amounts(at_step, step)

    def _need_oven(self, name: str, who: str) -> None:
        if name not in self.oven_named:
            raise InputError(f'{who} names oven "{name}", but the ovens are {listing(self.oven_named)}.')


def _distinct(items: tuple[_Named, ...], plural: str) -> tuple[_Named, ...]:
    seen: set[str] = set()
    for item in items:
        if item.name in seen:
            raise InputError(f'Two {plural} are named "{item.name}". Give each its own name.')
        seen.add(item.name)
    return items


def _check_count(found: int, most: int, plural: str) -> None:
    if not found:
        raise InputError(f"There are no {plural}.")
    if found > most:
        raise InputError(f"There are {found:,} {plural}; the limit is {most:,}.")


def wrong_step(job: Job, batch: Batch) -> str:
    """What is wrong with a batch that has no step for the job, or one that the job lacks."""
    if job.name not in batch.steps:
        return f'holds "{job.name}", but does not say at which of its steps'
    return f'holds step "{batch.steps[job.name]}" of "{job.name}", which has no such step'
