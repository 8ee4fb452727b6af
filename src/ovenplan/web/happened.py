"""Where things stand, by the saved plan and what the planner has said since."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ovenplan import files
from ovenplan.files.plans.with_job_list import load_with_plan
from ovenplan.model import Batch, Clock, InputError, Job, Problem
from ovenplan.model.numbers import Number, show
from ovenplan.replanning import UndecidedError
from ovenplan.replanning.batches import slot
from ovenplan.replanning.facts import read_facts
from ovenplan.replanning.outages import span
from ovenplan.replanning.present import Present, present
from ovenplan.reports.words import when
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.schema.happened import Fact, LoadNow, Moment, Outlook, OvenNow
from ovenplan.web.schema.solve import Settings
from ovenplan.web.wording import ASKS_WHAT_BECAME, on_page, without_accept

_NEXT_SHOWN = 2
_WAYS_TO_SAY = "Say below that it must be run again or, if it is good, when it comes or came out."
_WARNINGS = ("what happened", "saved ovens")


@dataclass(frozen=True, slots=True)
class Today:
    """Today's list, and the saved plan on its clock."""

    problem: Problem
    saved: files.SavedPlan

    @classmethod
    def read(cls, inputs: Inputs, settings: Settings, saved_plan: files.Upload, *, is_issued: bool) -> Today:
        options = inputs.options(settings.capacity, settings.ovens)
        reading, saved = load_with_plan(inputs.job_list, saved_plan, options, carry_on=True)
        return cls(reading.problem, _without_history(reading.problem, saved) if is_issued else saved)

    def present(self, facts: Sequence[Fact]) -> Present:
        return present(self.problem, self.saved, read_facts(as_given(facts), self.problem))

    def refuse_impossible(self, facts: Sequence[Fact]) -> None:
        """Facts that only leave a question open are fine."""
        try:
            self.present(facts)
        except UndecidedError:
            return

    def outlook(self, facts: Sequence[Fact]) -> Outlook:
        problem, trouble, undecided = self.problem, list[str](), tuple[int, ...]()
        now: Present | None = None
        try:
            now = self.present(facts)
        except InputError as error:
            trouble = on_page(str(error)).replace(ASKS_WHAT_BECAME, _WAYS_TO_SAY).splitlines()
            undecided = error.batches if isinstance(error, UndecidedError) else ()
        warnings = [now.problem.warnings.get(topic, "") for topic in _WARNINGS] if now else []
        notes = [*self.saved.notes, *(now.notes if now else ()), *filter(None, warnings)]
        ovens = [*dict.fromkeys([*problem.oven_named, *self.saved.plan.by_oven()])]
        if now:
            ovens = [oven.name for oven in now.problem.ovens if oven.windows != ()]
        return Outlook(
            now=_moment(problem.clock, problem.start),
            has_dates=problem.clock.origin is not None,
            loads=self._loads(now, facts, undecided),
            ovens=[OvenNow(name=oven, down=self._outages(now, oven)) for oven in ovens],
            todays_ovens=[*problem.oven_named],
            former_ovens=[oven for oven in self.saved.plan.by_oven() if oven not in problem.oven_named],
            has_longest_waits=any(map(_has_longest_wait, problem.jobs)),
            notes=[*map(without_accept, notes)],
            trouble=trouble,
        )

    def _loads(self, now: Present | None, facts: Sequence[Fact], undecided: Sequence[int]) -> list[LoadNow]:
        problem, since = self.problem, self.saved.start
        went = {batch.number: batch for batch in now.as_it_went.batches} if now else {}
        begun = {slot(batch) for batch in now.problem.fixed} if now else set()
        told, loads, to_come = {fact.batch for fact in facts}, [], Counter[str]()
        again = {fact.batch for fact in facts if fact.what in ("never", "rerun")}
        for planned in self.saved.plan.numbered().batches:
            number, batch = planned.number or 0, went.get(planned.number, planned)
            state: Literal["finished", "running", "again", "ahead", "undecided"] = "ahead"
            if number in undecided:
                state = "undecided"
            elif number in again or (now and batch.start < problem.start and slot(batch) not in begun):
                state = "again"
            elif batch.start < problem.start or number in told:
                state = "finished" if batch.end <= problem.start else "running"
            to_come[batch.oven] += state == "ahead"
            is_old = since is not None and planned.end <= since
            is_near = state != "ahead" or to_come[batch.oven] <= _NEXT_SHOWN
            loads.append(
                LoadNow(
                    number=number,
                    oven=batch.oven,
                    recipe=self._recipe(planned),
                    jobs=[*planned.jobs],
                    start=_moment(problem.clock, batch.start),
                    end=_moment(problem.clock, batch.end),
                    state=state,
                    has_begun=batch.start < problem.start,
                    is_current=number in (*told, *undecided) or (is_near and not is_old),
                    is_still_listed=state == "finished" and number not in told and self._is_listed(planned),
                )
            )
        # A list that keeps its finished orders tells nothing by having these.
        if all(load.is_still_listed for load in loads if load.state == "finished"):
            return [load.model_copy(update={"is_still_listed": False}) for load in loads]
        return loads

    def _is_listed(self, batch: Batch) -> bool:
        """Whether the list has every order that the batch was to complete, and there is one."""
        jobs = [job for name in batch.jobs if name not in batch.pieces and (job := self.saved.jobs.get(name))]
        completed = [job for job in jobs if not job.steps or batch.steps.get(job.name) == job.steps[-1].name]
        return bool(completed) and all(job.name in self.problem.job_named for job in completed)

    def _recipe(self, batch: Batch) -> str | None:
        for job in filter(None, map(self.saved.jobs.get, batch.jobs)):
            step = next((step for step in job.steps if step.name == batch.steps.get(job.name)), None)
            return step.recipe if step else job.recipe
        return None

    def _outages(self, now: Present | None, oven: str) -> list[str]:
        clock, facts = self.problem.clock, now.as_it_went.facts if now else self.saved.plan.facts
        spans = (span(f) for f in read_facts(facts, self.problem) if f.what == "down" and f.oven == oven)
        return [
            f"Down from {when(clock, start)} until {'further notice' if end is None else when(clock, end)}"
            for start, end in spans
        ]


def as_given(facts: Sequence[Fact]) -> list[dict[str, object]]:
    """As the library takes them."""
    return [fact.model_dump(exclude_none=True) for fact in facts]


def _has_longest_wait(job: Job) -> bool:
    return job.max_wait is not None or any(step.max_wait is not None for step in job.steps)


def _moment(clock: Clock, time: Number) -> Moment:
    if clock.origin is None:
        return Moment(shown=when(clock, time), value=show(time, 6))
    moment = clock.to_datetime(time).replace(tzinfo=None)
    return Moment(shown=when(clock, time), value=moment.isoformat(timespec="minutes"))


def _without_history(problem: Problem, saved: files.SavedPlan) -> files.SavedPlan:
    """Drop the loads that the plant's history has, once their orders have left the list.

    The last on each oven stays, since the next changeover depends on it.
    """
    if (since := saved.start) is None:
        return saved
    plan, gone = saved.plan.numbered(), set()
    for batches in plan.by_oven().values():
        finished = [batch for batch in batches if batch.end <= since]
        gone |= {slot(batch) for batch in finished[:-1] if problem.job_named.keys().isdisjoint(batch.jobs)}
    return replace(
        saved,
        plan=replace(plan, batches=tuple(batch for batch in plan.batches if slot(batch) not in gone)),
        pinned=tuple(batch for batch in saved.pinned if slot(batch) not in gone),
    )
