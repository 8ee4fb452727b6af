"""Today's problem with the batches that have begun: they are facts, so the list is fitted to them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ovenplan.model import Batch, InputError, Job, Oven, Problem, Step
from ovenplan.model.job import describe
from ovenplan.model.numbers import Number
from ovenplan.replanning.batches import Member, holding, members, written
from ovenplan.replanning.saved_routes import SavedRoutes, name_apart

Record = tuple[Batch, dict[Member, int]]


class History:
    """`problem` has the `begun` batches fixed, and stand-ins for what they name and today's tables lack."""

    def __init__(self, routes: SavedRoutes, begun: Sequence[Record]) -> None:
        self._routes, self.problem = routes, routes.problem
        self.notes: list[str] = []
        self._apart: dict[Member, Job] = {}
        self._placed, self._places, self._gone_in = Counter[Member](), Counter[Member](), Counter[Member]()
        self._out: dict[Member, Number] = {}
        records = [*((batch, members(self.problem, batch)) for batch in self.problem.fixed), *begun]
        for batch, held in records if begun else ():
            self._placed.update(held)
            self._places.update(held.keys())
            self._gone_in.update(held if batch.start < self.problem.start else {})
            self._out |= {member: max(batch.end, self._out.get(member, batch.end)) for member in held}
        if begun:
            self.problem = self._with(records)

    def restated(self, batch: Batch, held: Mapping[Member, int]) -> Batch:
        """A saved batch that holds this, as `problem` writes it."""
        return holding(self.problem, batch, self._named(held) if self._routes.has_begun(batch) else held)

    def _named(self, held: Mapping[Member, int]) -> dict[Member, int]:
        return {(name_apart(one), None) if one in self._apart else one: n for one, n in held.items()}

    def _with(self, records: Sequence[Record]) -> Problem:
        problem = self.problem
        jobs = dict(problem.job_named)
        for name in dict.fromkeys(name for name, _ in self._placed):
            job = jobs.get(name)
            jobs[name] = self._stand_in(name) if job is None else self._with_past_steps(self._counted(job))
        jobs |= {job.name: job for job in self._apart.values()}
        plant = _with_ovens(problem, sorted({batch.oven for batch, _ in records} - problem.oven_named.keys()))
        fixed = [written(jobs, batch, self._named(held)) for batch, held in records]
        return replace(plant, jobs=tuple(jobs.values()), fixed=tuple(fixed))

    def _counted(self, job: Job) -> Job:
        """The job with room for the pieces that have gone in, split as they were."""
        steps = self.problem.at_steps(job)
        made = max(self._placed[job.name, step] for step in steps)
        if made > job.quantity:
            self.notes.append(
                f'Job "{job.name}" now asks for {job.quantity}, but {made} pieces have already gone in, '
                + ("so all of them finish its route." if job.steps else "so it counts as made.")
            )
            job = replace(job, quantity=made, split=job.split or not job.steps)
        for step, at_step in steps.items():
            pieces, places = self._placed[job.name, step], self._places[job.name, step]
            is_split = pieces and (pieces < job.quantity or places > 1)
            if is_split and not self.problem.may_split(
                at_step.changed(quantity=job.quantity, split=job.split)
            ):
                if pieces < job.quantity:
                    self.notes.append(
                        f"{describe(job.name, step)} asks for {job.quantity} pieces and {pieces} have "
                        "already gone in, so it is split."
                    )
                return replace(job, split=True)
        return job

    def _with_past_steps(self, job: Job) -> Job:
        """Begun steps that the list has dropped go back in, since the next wait runs from them."""
        if not job.steps:
            return job
        name, steps, was = job.name, self._without_steps_passed(job), self._routes.route(job.name)
        listed, release, split = {step.label for step in job.steps}, job.release, job.split
        is_withheld = release is not None and release > self.problem.start
        at = 0
        for label in was:
            member = name, label
            if label in listed:
                at = next((place + 1 for place, step in enumerate(steps) if step.label == label), at)
            elif self._placed[member] == job.quantity and (at or not is_withheld):
                steps.insert(at, self._routes.as_it_was(member))
                split = split or not self._keeps_its_parts(job, steps[at], member)
                at += 1
            elif self._placed[member]:
                self._set_apart(member)
                self.notes.append(
                    f"{describe(*member)} has left the list after {self._placed[member]} of {job.quantity} "
                    f'pieces went in. Those stay in the plan as "{name_apart(member)}".'
                )
                if not at:
                    release = self._out[member] if release is None else max(release, self._out[member])
        return job.changed(steps=tuple(steps), release=release, split=split)

    def _keeps_its_parts(self, job: Job, step: Step, member: Member) -> bool:
        """Whether the step was whole, or would be split anyway."""
        alone = job.changed(steps=(), recipe=step.recipe, duration=step.duration, size=step.size)
        alone = alone.changed(extra={**job.extra, **step.extra})
        return self._places[member] == 1 or self.problem.may_split(alone)

    def _without_steps_passed(self, job: Job) -> list[Step]:
        """A step that is new to the route comes too late for an order that is past it."""
        steps, was, passed = [], self._routes.route(job.name), 0
        for step in reversed(job.steps):
            member = job.name, step.label
            if not passed or step.label in was or self._placed[member]:
                steps.append(step)
            elif passed < job.quantity:
                raise InputError(
                    f"{describe(*member)} is new, and {passed} of the {job.quantity} pieces are already past "
                    "it. List the other pieces as an order of their own."
                )
            else:
                self.notes.append(f"{describe(*member)} is left out, as the order is already past it.")
            passed = max(passed, self._gone_in[member])
        return steps[::-1]

    def _stand_in(self, name: str) -> Job:
        """An order that has left the list is just what has begun of it."""
        begun = [(name, step) for step in self._routes.route(name) if self._placed[name, step]]
        if self._placed[name, None]:
            job, apart = self._alone(name, (name, None)), begun
        else:
            quantity = self._placed[begun[0]]
            steps = [self._routes.as_it_was(member) for member in begun if self._placed[member] == quantity]
            job = Job(name, weight=0, quantity=quantity, split=True, steps=steps)
            apart = [member for member in begun if self._placed[member] != quantity]
        for member in apart:
            self._set_apart(member)
        return job

    def _set_apart(self, member: Member) -> None:
        self._apart[member] = self._alone(name_apart(member), member)

    def _alone(self, name: str, member: Member) -> Job:
        was = self._routes.as_it_was(member)
        return Job(
            name,
            was.duration,
            weight=0,
            size=was.size or 1,
            quantity=self._placed[member],
            max_duration=was.max_duration,
            recipe=was.recipe,
            split=True,
            extra=was.extra,
        )


def _with_ovens(problem: Problem, gone: list[str]) -> Problem:
    """Each stand-in is a closed copy of the smallest oven, so that it changes no job's times or splitting."""
    if not gone:
        return problem
    model = min(problem.ovens, key=lambda oven: oven.capacity)
    recipes = (
        replace(row, ovens=(*row.ovens, *gone)) if row.ovens and model.name in row.ovens else row
        for row in problem.recipes
    )
    limits = (replace(row, oven=name) for row in problem.limits if row.oven == model.name for name in gone)
    return replace(
        problem,
        ovens=(*problem.ovens, *(Oven(name, model.capacity, windows=()) for name in gone)),
        recipes=tuple(recipes),
        limits=(*problem.limits, *limits),
    )
