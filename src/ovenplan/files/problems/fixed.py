"""The table of fixed batches, and what it says of the orders' steps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ovenplan.files.errors import quoted
from ovenplan.files.tables.columns import Names, amounts
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.route_columns import find_step_column
from ovenplan.files.tables.step_names import step_key, step_meant
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.timeline import Timeline
from ovenplan.files.tables.vocabulary import is_step
from ovenplan.model import Batch, Job, Problem
from ovenplan.model.calendar import next_open
from ovenplan.model.load_rules import LoadRules
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number
from ovenplan.model.routes import batches_by_step


class Fixed:
    """Rows with one oven and start are one batch. Without an end, it ends at its start for now."""

    def __init__(self, sheet: Sheet, timeline: Timeline, ovens: Names, jobs: Names) -> None:
        self._sheet, self._now = sheet, timeline.start
        find_step_column(sheet)
        self._steps = ["" if is_nothing(step or "") else step or "" for step in sheet.texts("step")]
        self._positions: dict[tuple[str, Number, str], int] = {}
        self.batches = self._read(timeline, ovens, jobs)

    @property
    def begun(self) -> set[str]:
        """The orders that have gone into an oven."""
        return {name for batch in self.batches if batch.start <= self._now for name in batch.jobs}

    def settle_steps(self, jobs: Sequence[Job], rules: LoadRules) -> list[Job]:
        """Give each batch its steps, and return the jobs without the steps that are done."""
        named = {job.name: job for job in jobs}
        for index, batch in enumerate(self.batches if jobs else ()):
            steps = {name: step for name in batch.jobs if (step := self._step(batch, named[name], rules))}
            self.batches[index] = replace(batch, steps=steps)
        at_step, begun = batches_by_step(self.batches), self.begun
        return [self._rest_of(job, at_step) if job.steps and job.name in begun else job for job in jobs]

    def check_sources(self, problem: Problem) -> None:
        """A step is done for all pieces or recorded for all that passed it: the model has nothing between."""
        at_step = batches_by_step(problem.fixed)
        for name in dict.fromkeys(name for name, _ in at_step):
            job = problem.job_named[name]
            for before, step in zip(job.steps, job.steps[1:], strict=False):
                sources = at_step.get((name, before.label), [])
                targets = [batch for batch in at_step.get((name, step.label), ()) if batch.start <= self._now]
                out = [batch for batch in sources if batch.end <= self._now]
                if _pieces(job, sources) < job.quantity and _pieces(job, out) < _pieces(job, targets):
                    self._sheet.findings.bad(
                        self._sheet.place(None, self._position(targets[-1], name)),
                        f"Step {quoted(step.label)} of job {quoted(name)} has begun for more pieces than "
                        f"have left step {quoted(before.label)}. Add the batch that they came from.",
                    )

    def _read(self, timeline: Timeline, ovens: Names, jobs: Names) -> list[Batch]:
        sheet = self._sheet
        rows = zip(
            sheet.values("oven", ovens.several, required=True),
            timeline.moments(sheet, "start", required=True),
            timeline.moments(sheet, "end"),
            sheet.values("job", jobs.several, required=True),
            amounts(sheet, "pieces", "count"),
            strict=True,
        )
        contents: dict[tuple[str, Number], dict[str, Number | None]] = {}
        ends: dict[tuple[str, Number], Number] = {}
        for position, (oven, start, end, names, pieces) in enumerate(rows):
            if oven is None or start is None or names is None:
                continue
            held = contents.setdefault((oven[0], start), {})
            if len(oven) > 1:
                sheet.bad("oven", position, "is more than one oven.")
            if end is not None and end < start:
                sheet.bad("end", position, "is before the start.")
            elif end is not None and ends.setdefault((oven[0], start), end) != end:
                sheet.bad("end", position, "is not the end that an earlier row gives this batch.")
            if pieces and len(names) > 1:
                sheet.bad("pieces", position, "is for several jobs. Give each job its own row.")
            if held.keys() & set(names):
                sheet.bad("job", position, "is in this batch twice.")
            held |= dict.fromkeys(names, pieces)
            self._positions |= {(oven[0], start, name): position for name in names}
        return [
            Batch(
                oven,
                start,
                ends.get((oven, start), start),
                held,
                {job: int(n) for job, n in held.items() if n},
            )
            for (oven, start), held in contents.items()
        ]

    def _position(self, batch: Batch, name: str) -> int:
        return self._positions[batch.oven, batch.start, name]

    def _step(self, batch: Batch, job: Job, rules: LoadRules) -> str | None:
        position = self._position(batch, job.name)
        given, who = self._steps[position], f"job {quoted(job.name)}"
        if (step := step_meant(job, given, batch.oven, rules)) is not None:
            return step
        # A list with one row for each order may still say which operation that is.
        steps = [step.label for step in job.steps] or [
            text for header, text in job.extra.items() if given and is_step(header) and _is_alike(text, given)
        ]
        if job.steps and not given:
            words = f"The batch does not say which step of {who} it holds: one of {listing(steps)}."
            self._sheet.findings.bad(self._sheet.place("step", position), f"{words} Give that under step.")
        elif steps and step_key(given) not in map(step_key, steps):
            self._sheet.bad("step", position, f"is not a step of {who}, which has {listing(steps)}.")
        return None

    def _rest_of(self, job: Job, at_step: dict[tuple[str, str], list[Batch]]) -> Job:
        """The steps before one that has begun are done, unless they have batches here.

        When they ended is not known, so no wait counts from them.
        """
        batches = [at_step.get((job.name, step.label), []) for step in job.steps]
        last = max(
            (at for at, own in enumerate(batches) if any(b.start <= self._now for b in own)), default=0
        )
        done = [at for at in range(last) if not batches[at]]
        if not done:
            return job
        findings, steps = self._sheet.findings, []
        findings.note("The steps before one that has begun are taken as done, unless Fixed lists them too.")
        for at, step in enumerate(job.steps):
            if at - 1 in done and at not in done:
                if step.max_wait is not None and _pieces(job, batches[at]) < job.quantity:
                    findings.warn(
                        "unknown wait",
                        f"Some pieces of job {quoted(job.name)} still wait for step {quoted(step.label)}, "
                        "whose longest wait may be passed: Fixed does not say when the step before it "
                        "ended. Add that batch.",
                    )
                steps.append(replace(step, min_wait=0, max_wait=None))
            elif at not in done:
                steps.append(step)
        return job.changed(steps=tuple(steps), **({"max_wait": None, "release": None} if 0 in done else {}))


def _is_alike(one: str, other: str) -> bool:
    """Whether two names of steps can be compared: "10" and "Harden" may well be the same."""
    return isinstance(step_key(one), str) == isinstance(step_key(other), str)


def _pieces(job: Job, batches: Sequence[Batch]) -> int:
    return sum(batch.pieces_of(job) for batch in batches)


def with_fixed_ends(problem: Problem) -> Problem:
    """Give each fixed batch that has no end the earliest one."""
    if all(batch.end > batch.start for batch in problem.fixed):
        return problem
    fixed = []
    for batch in problem.fixed:
        longest = max(problem.load_rules.durations(job, batch.oven)[0] for job in problem.jobs_in(batch))
        end = batch.end if batch.end > batch.start else unloading(problem, batch.oven, batch.start + longest)
        fixed.append(replace(batch, end=end))
    return replace(problem, fixed=tuple(fixed))


def unloading(problem: Problem, oven: str, done: Number) -> Number:
    """When a batch that is done can come out."""
    staffed = problem.oven_named[oven].staffed if oven in problem.oven_named else None
    end = next_open(staffed, done)
    return done if end is None else end
