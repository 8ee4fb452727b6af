"""Why each late job is late, as far as the plan and the plant tell.

A job is *late even alone* if it would miss its due date with the whole plant to itself and no
changeover, so that no plan has it on time. The other causes describe this plan only.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ovenplan.model import Job, Result
from ovenplan.model.numbers import Number, tidy
from ovenplan.reports.alone import alone, ready_time
from ovenplan.reports.delays import Cause, Delays, Finding
from ovenplan.reports.loads import Layout, Load
from ovenplan.reports.words import how_long, when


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
        self.delays = Delays(layout)

    @cached_property
    def last_load(self) -> dict[str, Load]:
        by_end = sorted(self.layout.loads, key=lambda load: load.batch.end)
        return {job.name: load for load in by_end for job in load.placed.jobs}

    @cached_property
    def partly_fixed(self) -> set[str]:
        return {name for batch in self.problem.fixed for name in batch.jobs}

    def about(self, job: Job, late_by: Number) -> LateJob:
        load = self.last_load[job.name]
        due, ready = load.batch.end - late_by, ready_time(self.problem, job)
        unavoidable: Number = 0
        findings: list[Finding] = []
        if load.fixed:
            findings.append(("fixed", f"It is in batch {load.number}, which is {load.fixed}."))
        else:
            # Pieces in fixed batches are not this plan's to place; at least one other piece is.
            best = alone(self.problem, job, ready, 1 if job.name in self.partly_fixed else job.quantity)
            unavoidable = min(max(0, best.end - due), late_by)
            if unavoidable:
                findings.append(
                    ("alone", f"It would be late even alone, by {how_long(self.clock, unavoidable)}:")
                )
                findings.append(self._late_alone(job, due, ready, best.batches))
            if unavoidable < late_by:
                told = {cause for cause, _ in findings}
                findings += [found for found in self._held_up(job, load, ready, due) if found[0] not in told]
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

    def _late_alone(self, job: Job, due: Number, ready: Number, batches: int) -> Finding:
        start, least = self.problem.start, self.delays.obstacles.quickest(job)
        needs = how_long(self.clock, least)
        if due < start:
            return "alone", "it was overdue when the plan began."
        if start + least > due:
            return "alone", f"it needs {needs} in the {'quickest ' * (job.duration is None)}oven."
        if ready + least > due:
            return "release", f"it waits for its release at {when(self.clock, ready)}, and needs {needs}."
        if batches > 1:
            return "alone", f"its {job.quantity:,} pieces take several batches."
        return self._plant([job])

    def _plant(self, jobs: list[Job]) -> Finding:
        """What is left to blame when the durations alone would do."""
        rules = self.problem.load_rules
        ovens = [oven for oven in self.problem.ovens if any(rules.most_pieces(job, oven) for job in jobs)]
        has_handling = any(oven.handling for oven in ovens)
        if any(oven.windows is not None or oven.staffed is not None for oven in ovens):
            return "hours", f"it waits for {'handling, or for ' * has_handling}opening or staffed hours."
        return "handling", "it waits for handling."

    def _held_up(self, job: Job, load: Load, ready: Number, due: Number) -> Iterator[Finding]:
        if ready > self.problem.start:
            yield "release", f"It waited for its release at {when(self.clock, ready)}."
        yield from self.delays.of(job, load, ready, due)
