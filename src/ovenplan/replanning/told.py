"""The facts on one batch, taken together."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from ovenplan.files.problems.fixed import unloading
from ovenplan.model import Batch, Job, Problem
from ovenplan.model.numbers import Number
from ovenplan.replanning.facts import Fact, meant

_AT_ODDS = (
    {"finished", "running"},
    *({"never", what} for what in ("started", "finished", "running", "rerun")),
)


@dataclass(frozen=True)
class Told:
    """A batch as it was `planned`, the time that it `needs` in the oven that it went into, and its facts."""

    planned: Batch
    batch: Batch
    needs: Number
    facts: Mapping[str, Fact]

    @property
    def never(self) -> bool:
        return "never" in self.facts

    @property
    def rerun(self) -> bool:
        return "rerun" in self.facts

    @property
    def has_start(self) -> bool:
        """Whether its start is certain. If not, it went in as planned or as soon after as it could."""
        return "started" in self.facts and (
            self.facts["started"].at is not None or self.batch != self.planned
        )

    @property
    def is_settled(self) -> bool:
        """Whether it is said to come out good."""
        return "finished" in self.facts or "running" in self.facts

    @property
    def has_end(self) -> bool:
        return self._end is not None

    @property
    def _end(self) -> Number | None:
        finished, running = self.facts.get("finished"), self.facts.get("running")
        return finished.at if finished else running.until if running else None

    def from_time(self, start: Number, problem: Problem) -> Batch:
        """The batch, if it went in then."""
        batch, end = replace(self.batch, start=start), self._end
        if end is None:
            is_as_planned = (batch.oven, start) == (self.planned.oven, self.planned.start)
            end = self.planned.end if is_as_planned else unloading(problem, batch.oven, start + self.needs)
            if "finished" in self.facts or (self.rerun and "running" not in self.facts):
                end = min(end, problem.start)
        return replace(batch, end=end)


def told_of(
    problem: Problem, batches: Mapping[int, Batch], facts: Iterable[Fact], known: Mapping[str, Job]
) -> dict[int, Told]:
    """Each of the `batches` that has facts, by number. Facts that cannot be true are refused."""
    by_batch: dict[int, dict[str, Fact]] = {}
    for fact in (fact for fact in facts if fact.batch):
        if fact.batch not in batches:
            raise fact.refusal(f"the saved plan has no batch {fact.batch}.")
        own = by_batch.setdefault(fact.batch, {})
        for other in own.values():
            if {fact.what, other.what} in _AT_ODDS or (fact.what == other.what and fact != other):
                raise fact.refusal(f"it is at odds with {other.said}.")
        own[fact.what] = fact
    return {number: _told(problem, batches[number], own, known) for number, own in by_batch.items()}


def _told(problem: Problem, planned: Batch, facts: Mapping[str, Fact], known: Mapping[str, Job]) -> Told:
    now, show, batch, started = problem.start, problem.clock.show, planned, facts.get("started")
    if "never" in facts:
        return Told(planned, planned, 0, facts)
    for fact in facts.values():
        if fact.at is not None and fact.at > now:
            advice = ' If it is still in, say "running until".' * (fact.what == "finished")
            raise fact.refusal(f"{show(fact.at)} is still to come, as it is now {show(now)}.{advice}")
    if started:
        oven = meant(started.oven, problem.oven_named, "oven", started) if started.oven else planned.oven
        batch = replace(
            planned, oven=oven, start=min(planned.start, now) if started.at is None else started.at
        )
    told = Told(planned, batch, needed(problem, replace(planned, oven=batch.oven), known), facts)
    batch = told.from_time(batch.start, problem)
    last = facts.get("finished") or facts.get("running") or facts.get("rerun")
    if "running" in facts and batch.end < now:
        words = f"{show(batch.end)} is past, as it is now {show(now)}."
        raise facts["running"].refusal(f'{words} Say until when it runs, or that it has "finished".')
    if last and not started and batch.start >= min(batch.end, now):
        words = f"it was not to go in before {show(batch.start)}."
        raise last.refusal(f'{words} Say when it did: "batch {last.batch} started TIME".')
    if last and (batch.end < batch.start or (batch.start >= now and last.what != "running")):
        raise last.refusal(f"it went in only at {show(batch.start)}. Check when it started.")
    return replace(told, batch=batch)


def needed(problem: Problem, batch: Batch, known: Mapping[str, Job]) -> Number:
    """The time that the batch needs in its oven: by today's list, or else as the saved plan had it."""
    jobs = problem.jobs_in(batch) if batch.oven in problem.oven_named else []
    times = [problem.load_rules.durations(job, batch.oven)[0] for job in jobs]
    for name in set(batch.jobs).difference(job.name for job in jobs):
        job, step = known.get(name), batch.steps.get(name)
        was = next((one for one in job.steps if one.name == step), job) if job else None
        times.append(batch.end - batch.start if was is None or was.duration is None else was.duration)
    return max(times, default=0)
