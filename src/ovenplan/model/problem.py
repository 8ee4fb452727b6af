"""A job list together with the plant that runs it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from ovenplan.model.arguments import all_of, mapping
from ovenplan.model.clock import Clock
from ovenplan.model.errors import InputError
from ovenplan.model.job import Job, Recipe
from ovenplan.model.names import listing, names_of, text_of
from ovenplan.model.numbers import Number, NumberLike, exact
from ovenplan.model.objective import Objective, ObjectiveLike
from ovenplan.model.oven import Changeover, Oven
from ovenplan.model.plan import Batch, Plan

MAX_JOBS = 200_000
MAX_OVENS = 500
DEFAULT_OBJECTIVE = "weighted-tardiness"

_Named = TypeVar("_Named", Job, Oven, Recipe)


@dataclass(frozen=True, init=False, repr=False)
class Problem:
    """Jobs, ovens and the rules between them. Change one with `dataclasses.replace`.

    Nothing starts before `start`, except `fixed` batches, which stay exactly where and as they are.
    `objective` is used when `solve` or `check` is given none. `clock` ties times to units and dates.
    `warnings` holds, by topic, what reading found doubtful; no result warns of a topic that is `accepted`.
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
    ) -> None:
        put = object.__setattr__
        put(self, "recipes", _distinct(all_of(Recipe, recipes), "recipes"))
        put(self, "ovens", _distinct(all_of(Oven, ovens), "ovens"))
        given = _distinct(all_of(Job, jobs), "jobs")
        _check_count(len(given), MAX_JOBS, "jobs")
        _check_count(len(self.ovens), MAX_OVENS, "ovens")
        recipe_named = {recipe.name: recipe for recipe in self.recipes}
        put(self, "jobs", tuple(_with_durations(job, recipe_named.get(job.recipe or "")) for job in given))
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
        self._check_references()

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
    def _changeover_at(self) -> dict[tuple[str | None, str | None, str | None], Changeover]:
        return {(entry.oven, entry.before, entry.after): entry for entry in self.changeovers}

    def changeover(self, oven: str, before: str | None, after: str | None) -> tuple[Number, Number]:
        """The (time, cost) of going from one recipe to another on the named oven."""
        entry = self._changeover_at.get((oven, before, after)) or self._changeover_at.get(
            (None, before, after)
        )
        return (entry.time, entry.cost) if entry else (0, 0)

    def may_split(self, job: Job) -> bool:
        """Whether the job's pieces may go in several batches: it says so, or no oven holds them all."""
        load = job.size * job.quantity
        return job.quantity > 1 and (
            job.split or not any(load <= oven.capacity and job.allows(oven.name) for oven in self.ovens)
        )

    def recipe_of(self, batch: Batch) -> str | None:
        """The recipe that a batch runs: that of its first known job."""
        return next((self.job_named[name].recipe for name in batch.jobs if name in self.job_named), None)

    def under_way(self, oven: Oven) -> list[Batch]:
        """The oven's first fixed batches that, with their changeover, began before the plan's start."""
        begun, recipe = [], oven.start_recipe
        for batch in self.fixed:
            if batch.oven == oven.name:
                before, recipe = recipe, self.recipe_of(batch)
                if batch.start - self.changeover(oven.name, before, recipe)[0] >= self.start:
                    break
                begun.append(batch)
        return begun

    def objective_for(self, chosen: ObjectiveLike | None) -> Objective:
        """The chosen objective, or else the problem's own, or else the default."""
        return Objective(chosen if chosen is not None else self.objective or DEFAULT_OBJECTIVE)

    def _check_references(self) -> None:
        for job in self.jobs:
            for oven in job.ovens or ():
                self._need_oven(oven, f'Job "{job.name}"')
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


def _with_durations(job: Job, recipe: Recipe | None) -> Job:
    duration: Number | None = job.duration
    max_duration = job.max_duration
    if recipe is not None:
        duration = recipe.duration if duration is None else duration
        max_duration = recipe.max_duration if max_duration is None else max_duration
    if duration is None:
        source = f', and recipe "{job.recipe}" gives none' if job.recipe else ""
        raise InputError(f'Job "{job.name}" has no duration{source}.')
    if duration is job.duration and max_duration is job.max_duration:
        return job
    return replace(job, duration=duration, max_duration=max_duration)
