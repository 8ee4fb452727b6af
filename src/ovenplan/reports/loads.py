"""A batch as every report shows it: with its number, its fill and its late jobs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ovenplan.model import Batch, Job, Problem
from ovenplan.model.fullness import fullness
from ovenplan.model.limit import Fill
from ovenplan.model.measures import PlacedBatch
from ovenplan.model.numbers import Number
from ovenplan.model.past import State


@dataclass(frozen=True)
class Load:
    """A batch in its place. That `place` counts from 1 in `Plan.batches`; people know it by `number`."""

    place: int
    number: int
    placed: PlacedBatch
    fixed: State
    """Why the batch cannot move: it is "done", "running" or "fixed"; empty if it can."""
    problem: Problem

    @property
    def batch(self) -> Batch:
        return self.placed.batch

    @property
    def is_finished(self) -> bool:
        """Whether it was out by the plan's start, and so belongs to the history."""
        return self.fixed == "done"

    @property
    def is_running(self) -> bool:
        """Whether it is in the oven at the plan's start."""
        return self.fixed == "running"

    @property
    def is_pinned(self) -> bool:
        """Whether it is still to begin, and must stay as it is."""
        return self.fixed == "fixed"

    @cached_property
    def size(self) -> Number:
        """The room that the batch takes."""
        return self.placed.load

    @cached_property
    def fills(self) -> list[Fill]:
        """How much of each of the oven's limits the batch uses."""
        rules = self.problem.load_rules
        return list(rules.fills(self.batch.oven, self.placed.held)) if rules.columns else []

    @cached_property
    def fill(self) -> Number:
        """The share of the oven that the batch takes, by the tightest of its capacity and totals."""
        return fullness(self.placed, self.fills)

    @cached_property
    def begin(self) -> Number:
        """When the changeover begins, or else the handling, or else the batch."""
        return self.batch.start - self.placed.lead_time

    def durations(self, job: Job) -> tuple[Number, Number | None]:
        """The least and the most time of one of its jobs in this oven."""
        return self.problem.load_rules.durations(job, self.batch.oven)

    @cached_property
    def late(self) -> dict[str, Number]:
        """The jobs that this batch brings out after their due date, and by how much."""
        end = self.batch.end
        return {
            job.name: end - job.due
            for job in self.placed.jobs
            if job.due is not None and end > job.due and self.finishes(job)
        }

    def finishes(self, job: Job) -> bool:
        """Whether one of its jobs is at its last step here, as a job without a route always is."""
        step = self.batch.steps.get(job.name)
        return step is None or step == self.problem.job_named[job.name].steps[-1].name

    @property
    def done(self) -> Number:
        """When every job has had the time that it needs."""
        return self.batch.start + self.placed.duration

    @cached_property
    def wait(self) -> Number:
        """How long the batch stays in, done, until staff return."""
        if self.placed.oven.staffed is None:
            return 0
        return self.batch.end - self.batch.start - self.placed.run_time

    def pieces(self, job: Job) -> str:
        """Such as "40", or "40 of 100" for part of an order."""
        held = self.batch.pieces_of(job)
        return str(held) if held == job.quantity else f"{held} of {job.quantity}"
