"""Why each late job is late, as far as the plan and the plant tell.

A job is *late even alone* if it would miss its due date with the whole plant to itself and no
changeover, so that no plan has it on time. The other causes describe this plan only.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ovenplan.model import Batch, Job, Result, Step
from ovenplan.model.numbers import Number, tidy
from ovenplan.reports.alone import Alone, alone, ready_time
from ovenplan.reports.delays import Cause, Delays, Finding
from ovenplan.reports.directions import longest_wait, step_title
from ovenplan.reports.layout import Layout, layout_of, once_per_layout
from ovenplan.reports.legs import Leg, last_in
from ovenplan.reports.loads import Load
from ovenplan.reports.words import how_long, when


@dataclass(frozen=True, slots=True, kw_only=True)
class LateJob:
    """A late job, the batch that finishes it, and the reason in plain words.

    `batch` is that batch's place in the plan, from 1, and `number` is what the reports call it.
    `unavoidable` is how late it would be even alone. `causes` names what `reason` says, and is empty
    if nothing in the plan explains the delay. `step` is the step of its route that lost the most time.
    """

    job: str
    due: Number
    finish: Number
    late_by: Number
    unavoidable: Number
    batch: int
    causes: tuple[Cause, ...]
    reason: str
    step: str | None = None
    number: int = 0


def why_late(result: Result) -> list[LateJob]:
    """Every late job of a result, the latest first, each with its reason."""
    return explain(layout_of(result))


def explain(layout: Layout, most: int | None = None) -> list[LateJob]:
    """The `most` latest jobs, or all of them."""
    return [*_all_explained(layout)] if most is None else _explained(layout, most)


@once_per_layout
def _all_explained(layout: Layout) -> list[LateJob]:
    return _explained(layout, len(layout.measures.late))


def _explained(layout: Layout, most: int) -> list[LateJob]:
    inquiry, worst = _Inquiry(layout), heapq.nlargest(most, layout.measures.late, key=lambda entry: entry[1])
    return [inquiry.about(job, by) for job, by in worst if job.name in inquiry.last_load]


class _Loss(NamedTuple):
    """The `time` by which a step put an order further behind what it could do alone."""

    time: Number
    step: Step
    job: Job
    load: Load
    ready: Number
    holding: Leg | None = None
    """The leg into this step, if the step before was held back for it. That time counts here."""


class _Inquiry:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.problem, self.clock = layout, layout.problem, layout.clock
        self.delays = Delays(layout)

    @cached_property
    def last_load(self) -> dict[str, Load]:
        by_end = sorted(self.layout.loads, key=lambda load: load.batch.end)
        return {job.name: load for load in by_end for job in load.placed.jobs if load.finishes(job)}

    @cached_property
    def fixed(self) -> dict[str, dict[str | None, list[Batch]]]:
        """The fixed batches of each job, step by step."""
        found: dict[str, dict[str | None, list[Batch]]] = {}
        for batch in self.problem.fixed:
            for name in batch.jobs:
                found.setdefault(name, {}).setdefault(batch.steps.get(name), []).append(batch)
        return found

    def about(self, job: Job, late_by: Number) -> LateJob:
        load = self.last_load[job.name]
        due, step = load.batch.end - late_by, None
        unavoidable: Number = 0
        findings: list[Finding] = []
        if load.fixed:
            findings.append(("fixed", f"It is in batch {load.number}, which is {load.fixed}."))
        else:
            best = alone(self.problem, job, self.fixed.get(job.name, {}))
            unavoidable = min(max(0, best[load.batch.steps.get(job.name)].end - due), late_by)
            if unavoidable:
                by = how_long(self.clock, unavoidable)
                findings += [
                    ("alone", f"It would be late even alone, by {by}:"),
                    self._late_alone(job, due, best),
                ]
            if unavoidable < late_by and job.steps:
                losses = _worst(self._passed_on(self._losses(job, load, best)), late_by - unavoidable)
                findings += [found for loss in losses for found in self._lost_at_step(loss, late_by)]
                step = losses[0].step.name if losses else None
            elif unavoidable < late_by:
                told = {cause for cause, _ in findings}
                findings += [found for found in self._held_up(job, load, due) if found[0] not in told]
        return LateJob(
            job=job.name,
            due=tidy(due),
            finish=load.batch.end,
            late_by=tidy(late_by),
            unavoidable=tidy(unavoidable),
            batch=load.place,
            number=load.number,
            causes=tuple(dict.fromkeys(cause for cause, _ in findings)),
            reason=" ".join(words for _, words in findings) or "Nothing in the plan explains the delay.",
            step=step,
        )

    def _late_alone(self, order: Job, due: Number, best: Mapping[str | None, Alone]) -> Finding:
        start, ready = self.problem.start, ready_time(self.problem, order)
        jobs, waits = [*self.problem.at_steps(order).values()], sum(step.min_wait for step in order.steps)
        least = sum(map(self.delays.obstacles.quickest, jobs)) + waits
        needs = how_long(self.clock, least)
        if due < start:
            return "alone", "it was overdue when the plan began."
        if order.steps and (fixed := self.fixed.get(order.name)):
            step = next(step for step in reversed(order.steps) if step.name in fixed)
            out = when(self.clock, best[step.name].end)
            words = f"with its fixed batches, it is not through step {step_title(step)} before {out}"
            if rest := best[order.steps[-1].name].end - best[step.name].end:
                words += f", and the later steps take {how_long(self.clock, rest)}"
            return "fixed", f"{words}."
        if start + least > due:
            if order.steps:
                return "alone", f"its steps {'and least waits ' * bool(waits)}need {needs}."
            return "alone", f"it needs {needs} in the {'quickest ' * (order.duration is None)}oven."
        if ready + least > due:
            return "release", f"it waits for its release at {when(self.clock, ready)}, and needs {needs}."
        if any(at_step.batches > 1 for at_step in best.values()):
            return "alone", f"its {order.quantity:,} pieces take several batches."
        return self._plant(jobs)

    def _plant(self, jobs: list[Job]) -> Finding:
        """What is left to blame when the durations alone would do."""
        rules = self.problem.load_rules
        ovens = [oven for oven in self.problem.ovens if any(rules.most_pieces(job, oven) for job in jobs)]
        has_handling = any(oven.handling for oven in ovens)
        if any(oven.windows is not None or oven.staffed is not None for oven in ovens):
            return "hours", f"it waits for {'handling, or for ' * has_handling}opening or staffed hours."
        return "handling", "it waits for handling."

    def _held_up(self, job: Job, load: Load, due: Number) -> Iterator[Finding]:
        if (ready := ready_time(self.problem, job)) > self.problem.start:
            yield "release", f"It waited for its release at {when(self.clock, ready)}."
        yield from self.delays.of(job, load, ready, due)

    def _losses(self, order: Job, load: Load, best: Mapping[str | None, Alone]) -> Iterator[_Loss]:
        """Follow the last pieces back from the batch that finishes the order, as far as a fixed batch."""
        at_steps = self.problem.at_steps(order)

        def behind(load: Load) -> Number:
            return max(0, load.batch.end - best[load.batch.steps[order.name]].end)

        for step in reversed(order.steps):
            job, leg = at_steps[step.name], last_in(self.layout.legs.into(load, order.name))
            ready = max(leg.earliest, self.problem.start) if leg else ready_time(self.problem, job)
            yield _Loss(behind(load) - (behind(leg.source) if leg else 0), step, job, load, ready)
            if leg is None or leg.source.fixed:
                return
            load = leg.source

    def _passed_on(self, losses: Iterable[_Loss]) -> list[_Loss]:
        """A step that was held back for the next is not to blame: the next one is."""
        found: list[_Loss] = []
        for loss in reversed([*losses]):
            if found and (before := found[-1]).time > 0:
                leg = self.delays.holding(before.job, before.load, before.ready)
                if leg and leg.target is loss.load and leg.job == loss.job.name:
                    found.pop()
                    ready = max(loss.ready - before.time, self.problem.start)
                    loss = loss._replace(time=loss.time + before.time, ready=ready, holding=leg)
            found.append(loss)
        return found[::-1]

    def _lost_at_step(self, loss: _Loss, late_by: Number) -> Iterator[Finding]:
        time, step, job, load, ready, leg = loss
        yield "step", f"Step {step_title(step)} lost {how_long(self.clock, time)}, in batch {load.number}."
        yield from self.delays.of(job, load, ready, load.batch.end - min(time, late_by))
        if leg:
            yield "wait", f"Batch {leg.source.number} was held back for it: {longest_wait(self.layout, leg)}."


def _worst(losses: Iterable[_Loss], avoidable: Number) -> list[_Loss]:
    """The greatest loss, and the next if the order would be late without the first."""
    worst = heapq.nlargest(2, (loss for loss in losses if loss.time > 0), key=lambda loss: loss.time)
    return worst[:1] if worst and worst[0].time >= avoidable else worst
