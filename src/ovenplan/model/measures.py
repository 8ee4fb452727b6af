"""The value of a plan under each objective term, in exact arithmetic."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ovenplan.model.calendar import next_open
from ovenplan.model.job import Job
from ovenplan.model.numbers import Number, sum_of_multiples, tidy
from ovenplan.model.objective import Objective
from ovenplan.model.oven import Oven
from ovenplan.model.plan import Batch, Plan
from ovenplan.model.problem import Problem


@dataclass(frozen=True, slots=True)
class PlacedBatch:
    """A batch in its place on an oven, with what follows from its jobs and from the batch before.

    Each of its `jobs` is at its step there, and `duration` is the longest that one needs in this oven.
    """

    batch: Batch
    oven: Oven
    jobs: list[Job]
    previous: Batch | None
    recipe: str | None
    changeover_time: Number
    changeover_cost: Number
    duration: Number

    @property
    def lead_time(self) -> Number:
        """The changeover and the handling, which come directly before the batch."""
        return self.changeover_time + self.oven.handling

    @property
    def held(self) -> list[tuple[Job, int]]:
        """Each job with its pieces here."""
        return [(job, self.batch.pieces_of(job)) for job in self.jobs]

    @property
    def load(self) -> Number:
        """The room that the batch takes."""
        return sum_of_multiples((job.size, self.batch.pieces_of(job)) for job in self.jobs)

    @property
    def run_time(self) -> Number:
        """The batch's length, less the time it waited, done, for staff to unload it."""
        if self.oven.staffed is None:
            return self.batch.end - self.batch.start
        done = self.batch.start + self.duration
        staffed = next_open(self.oven.staffed, done)
        waited = 0 if staffed is None else max(0, min(staffed, self.batch.end) - done)
        return self.batch.end - self.batch.start - waited


def placed_batches(problem: Problem, plan: Plan) -> Iterator[PlacedBatch]:
    """Walk the plan oven by oven, in order of time. Unknown ovens and jobs are passed over."""
    by_oven, durations = plan.by_oven(), problem.load_rules.durations
    for oven in problem.ovens:
        previous, recipe = None, oven.start_recipe
        for batch in by_oven.get(oven.name, ()):
            jobs = problem.jobs_in(batch)
            before, recipe = recipe, jobs[0].recipe if jobs else recipe
            time, cost = problem.changeover(oven.name, before, recipe)
            needs = (durations(job, oven.name)[0] if job.duration is None else job.duration for job in jobs)
            yield PlacedBatch(batch, oven, jobs, previous, recipe, time, cost, max(needs, default=0))
            previous = batch


class Measures:
    """Computes terms on demand. Jobs that the plan lacks, or that wait in part, have no finish."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._plan = problem, plan

    @cached_property
    def placed(self) -> list[PlacedBatch]:
        """Every batch in its place."""
        return list(placed_batches(self._problem, self._plan))

    @cached_property
    def waiting(self) -> dict[str, int]:
        """The orders that may wait and that the plan leaves out, each with the pieces left out."""
        left = {job.name: job.quantity for job in self._problem.jobs if job.may_wait}
        for batch in self._plan.batches if left else ():
            for name in batch.jobs:
                if name in left and self._finishes(batch, name):
                    left[name] -= batch.pieces_of(self._problem.job_named[name])
        return {name: pieces for name, pieces in left.items() if pieces > 0}

    def _finishes(self, batch: Batch, name: str) -> bool:
        """Whether the batch is at the job's last step."""
        job = self._problem.job_named.get(name)
        return job is not None and (not job.steps or batch.steps.get(name) == job.steps[-1].name)

    @property
    def weight_left_out(self) -> tuple[Number, Number]:
        """What is minimised before any goal: the weight that waits, and then the orders of no weight.

        A part of an order counts by its share of the pieces.
        """
        jobs = (self._problem.job_named[name] for name in self.waiting)
        shares = [(job.weight, Fraction(self.waiting[job.name], job.quantity)) for job in jobs]
        weighed = sum(weight * share for weight, share in shares)
        return tidy(weighed), tidy(sum(share for weight, share in shares if not weight))

    @cached_property
    def finishes(self) -> list[tuple[Job, Number]]:
        """Each planned job with the time its last piece comes out."""
        if self._problem.has_routes:
            by_end = sorted(self._plan.batches, key=lambda batch: batch.end)
            ends = {name: batch.end for batch in by_end for name in batch.jobs if self._finishes(batch, name)}
        else:
            ends = self._plan.finishes()
        for name in self.waiting:
            ends.pop(name, None)
        return [(job, ends[job.name]) for job in self._problem.jobs if job.name in ends]

    @cached_property
    def lateness(self) -> list[tuple[Job, Number]]:
        """Each planned job that has a due date, with its finish minus that date."""
        return [(job, end - job.due) for job, end in self.finishes if job.due is not None]

    @cached_property
    def late(self) -> list[tuple[Job, Number]]:
        """Each late job, with how late it is."""
        return [(job, by) for job, by in self.lateness if by > 0]

    def term(self, name: str) -> Number:
        """The value of one objective term."""
        return tidy(_FORMULAS[name](self))

    def value(self, objective: Objective) -> Number:
        """The value of a weighted sum of terms: an objective's first goal."""
        return tidy(sum(weight * self.term(name) for name, weight in objective.terms))

    def values(self, objective: Objective) -> list[Number]:
        """The value of each goal, in order of rank."""
        return [self.value(goal) for goal in objective.goals]


def _splits(plan: Measures) -> int:
    batches = Counter((job.name, one.batch.steps.get(job.name)) for one in plan.placed for job in one.jobs)
    return batches.total() - len(batches)


_FORMULAS: dict[str, Callable[[Measures], Number]] = {
    "tardiness": lambda plan: sum(by for _, by in plan.late),
    "weighted-tardiness": lambda plan: sum(job.weight * by for job, by in plan.late),
    "late-jobs": lambda plan: len(plan.late),
    "weighted-late-jobs": lambda plan: sum(job.weight for job, _ in plan.late),
    "max-lateness": lambda plan: max((by for _, by in plan.lateness), default=0),
    "makespan": lambda plan: max((end for _, end in plan.finishes), default=0),
    "weighted-completion": lambda plan: sum(job.weight * end for job, end in plan.finishes),
    "run-time": lambda plan: sum(batch.run_time for batch in plan.placed),
    "changeover-time": lambda plan: sum(batch.changeover_time for batch in plan.placed),
    "changeover-cost": lambda plan: sum(batch.changeover_cost for batch in plan.placed),
    "batches": lambda plan: len(plan.placed),
    "splits": _splits,
}
