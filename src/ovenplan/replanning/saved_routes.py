"""Which of today's steps each step of the saved plan is, and what the saved plan knew of it."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction

from ovenplan.model import Batch, Job, Plan, Problem, Step
from ovenplan.replanning.batches import Member, members

_APART = re.compile(r"(.+) \(step (.+)\)", re.DOTALL)
_EARLIER, _NEXT = "earlier", "next"


def name_apart(member: Member) -> str:
    """The name under which a begun step stands alone, because its count differs from its order's."""
    return f"{member[0]} (step {member[1]})"


class SavedRoutes:
    """A list may give a job as one row today and with steps tomorrow, or the other way round.

    `problem` is today's, in which a job without steps has one if some of its saved route has begun.
    """

    def __init__(
        self, problem: Problem, saved: Plan, known: Mapping[str, Job], unstarted: Collection[Batch]
    ) -> None:
        self._listed, self._known, self._unstarted = problem, known, unstarted
        self._today: dict[Member, Member] = {}
        self._first: dict[Member, tuple[Member, Batch]] = {}
        self._routes: dict[str, list[str]] = {}
        self.notes: list[str] = []
        for batch in sorted(saved.batches, key=lambda batch: not self.has_begun(batch)):
            for name in batch.jobs:
                written = name, batch.steps.get(name)
                if written not in self._today:
                    self._today[written] = member = self._as_step(written, batch)
                    self._first.setdefault(member, (written, batch))
        for name, step in self._first:
            if step is not None:
                self._routes.setdefault(name, []).append(step)
        for name, route in self._routes.items():
            was = [step.label for step in known[name].steps] if name in known else []
            route[:] = was if set(was).issuperset(route) else dict.fromkeys([*route, *was])
        self.problem = self._with_last_rows_as_steps()

    def has_begun(self, batch: Batch) -> bool:
        """Whether a saved batch has gone in."""
        return batch.start < self._listed.start and batch not in self._unstarted

    def members(self, batch: Batch) -> dict[Member, int]:
        """What a saved batch holds, under today's names."""
        return {self._today.get(member, member): n for member, n in members(self._listed, batch).items()}

    def route(self, job: str) -> list[str]:
        """The steps that the job had, in order."""
        return self._routes.get(job, [])

    def as_it_was(self, member: Member) -> Step:
        """A job or a step that has begun, as a step that no rule of today's refuses."""
        problem, (written, batch) = self._listed, self._first[member]
        length = max(0, batch.end - batch.start)
        was = self._known_step(written) or Step(None, length)
        recipe = was.recipe or problem.recipe_of(batch)
        duration = was.duration
        usual, most, is_lacking = problem.load_rules.common_durations(recipe)
        if duration is None:
            duration = length if usual is None or is_lacking else usual
        if was.size is None:
            room = Fraction(min(oven.capacity for oven in problem.ovens))
            was = replace(was, size=min(Fraction(1), room / sum(self.members(batch).values())))
        most = duration if most is not None and most < duration else None
        return Step(recipe, duration, name=member[1], max_duration=most, size=was.size, extra=was.extra)

    def _known_step(self, written: Member) -> Step | None:
        job = self._known.get(written[0])
        if job is None:
            return None
        if not job.steps:
            return Step(job.recipe, job.duration, size=job.size, extra=job.extra) if not written[1] else None
        step = next((step for step in job.steps if step.name == written[1]), None)
        return step and replace(step, size=step.size or job.size, extra={**job.extra, **step.extra})

    def _is_alike(self, today: Job, written: Member, batch: Batch) -> bool:
        was = self._known_step(written)
        may_run = today.allows(batch.oven) and self._listed.load_rules.runs(today.recipe, batch.oven)
        return today.recipe == was.recipe if was and was.recipe else may_run

    def _as_step(self, written: Member, batch: Batch) -> Member:
        (name, step), problem = written, self._listed
        job = problem.job_named.get(name)
        if step is not None or (job and not job.steps):
            return written
        if job is None:
            apart = _APART.fullmatch(name) if self.has_begun(batch) else None
            return (apart[1], apart[2]) if apart else written
        alike = (step for step, own in problem.at_steps(job).items() if self._is_alike(own, written, batch))
        return name, next(alike, _EARLIER)

    def _with_last_rows_as_steps(self) -> Problem:
        problem, routed = self._listed, {}
        for name, route in self._routes.items():
            job = problem.job_named.get(name)
            if job is None or job.steps:
                continue
            saved = {step: self._first[name, step] for step in route if (name, step) in self._first}
            alike = [step for step in route if step not in saved or self._is_alike(job, *saved[step])]
            step = alike[-1] if alike else _NEXT
            if any(self.has_begun(batch) for _, batch in saved.values()):
                routed[name] = _with_one_step(job, step)
                if step != route[-1]:
                    self.notes.append(
                        f'Job "{name}" has no route any more, and is taken to be step "{step}".'
                    )
            else:
                self._today[name, step] = name, None
        if not routed:
            return problem
        fixed = [
            replace(
                batch,
                steps={**batch.steps, **{n: routed[n].steps[0].label for n in batch.jobs if n in routed}},
            )
            for batch in problem.fixed
        ]
        return replace(
            problem, jobs=tuple(routed.get(job.name, job) for job in problem.jobs), fixed=tuple(fixed)
        )


def _with_one_step(job: Job, name: str) -> Job:
    own = {key: getattr(job, key) for key in ("recipe", "duration", "max_duration", "ovens", "max_wait")}
    return job.changed(steps=(Step(name=name, **own),), **dict.fromkeys(own))
