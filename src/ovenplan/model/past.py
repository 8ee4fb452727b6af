"""What had happened by the plan's start: the batches that had finished, and those that were running."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from functools import cached_property
from typing import Literal, TypeAlias

from ovenplan.model.job import Job
from ovenplan.model.plan import Batch
from ovenplan.model.problem import Problem

State: TypeAlias = Literal["done", "running", "fixed", ""]


class Past:
    """Only a fixed batch can have begun. Any other that starts too soon breaks a rule."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._fixed = {_place(batch) for batch in problem.fixed}

    def state(self, batch: Batch) -> State:
        """Why the batch cannot move; empty if it can."""
        if not self._fixed or _place(batch) not in self._fixed:
            return ""
        if batch.start >= self._problem.start:
            return "fixed"
        return "done" if batch.end <= self._problem.start else "running"

    @cached_property
    def orders(self) -> list[Job]:
        """The jobs, less those that only stand in for what finished batches held.

        Planning again gives a stand-in no weight and no due date, so that it counts in no goal on lateness.
        """
        return [
            job for job in self._problem.jobs if job.weight or job.due is not None or not self.is_done(job)
        ]

    def is_done(self, job: Job) -> bool:
        """Whether all its pieces had come out of all its steps."""
        return self._made[job.name] >= job.quantity * (len(job.steps) or 1)

    @cached_property
    def _made(self) -> Counter[str]:
        problem, made = self._problem, Counter[str]()
        for batch in problem.fixed:
            for job in problem.jobs_in(batch) if self.state(batch) == "done" else ():
                made[job.name] += batch.pieces_of(job)
        return made


def _place(batch: Batch) -> Hashable:
    return batch.oven, batch.start, batch.end, frozenset(batch.jobs), frozenset(batch.steps.items())
