"""What it would cost to get one job out on time."""

from __future__ import annotations

from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Unpack

from ovenplan.model import InputError, Job, Problem, Result
from ovenplan.model.measures import Measures
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number, show, tidy
from ovenplan.model.words import counted
from ovenplan.replanning.batches import numbered_after
from ovenplan.replanning.changes import indented
from ovenplan.replanning.solve_near import SolveOptions, solve_near
from ovenplan.solvers import stopwatch


@dataclass(frozen=True, slots=True)
class Payer:
    """Another job that ends up late, or later than it was. A job on time is late by 0."""

    job: str
    late_before: Number
    late_after: Number


@dataclass(frozen=True, slots=True)
class OnTime:
    """The plan as it was, and the best one found with the job's due date as a hard deadline.

    `after.problem` has that deadline, and the status and bound of `after` are about that problem.
    """

    job: str
    before: Result
    after: Result

    @property
    def cost(self) -> Number | None:
        """What going from the one plan to the other adds to the value; None without a second plan."""
        if self.before.value is None or self.after.value is None:
            return None
        return tidy(self.after.value - self.before.value)

    @property
    def proven(self) -> bool:
        """Whether the answer is certain: both plans are best, or no plan has the job on time."""
        return self.after.status == "infeasible" or self.before.status == self.after.status == "optimal"

    @property
    def payers(self) -> tuple[Payer, ...]:
        """The jobs that lose, the worst hit first."""
        was, now = _lateness(self.before), _lateness(self.after)
        payers = [Payer(name, was.get(name, 0), by) for name, by in now.items() if by > was.get(name, 0)]
        return tuple(sorted(payers, key=lambda payer: payer.late_before - payer.late_after))

    def lines(self, most: int | None = 10) -> list[str]:
        """The answer in plain text, naming at most `most` other jobs."""
        who, length = f'"{self.job}"', self.before.problem.clock.show_length
        late_by = _lateness(self.before).get(self.job)
        if not late_by and self.job not in self.before.waiting:
            return [f"{who} is already on time in this plan, so that costs nothing."]
        if self.after.status == "infeasible":
            return [f"No plan gets {who} out on time. With its due date as a deadline:", *self.after.reasons]
        if self.cost is None:
            return [f"No plan was found that gets {who} out on time, but one may exist.", *self.after.reasons]
        payers = [
            f"{payer.job}: {length(payer.late_after)} late "
            + (f"(was {length(payer.late_before)} late)" if payer.late_before else "(was on time)")
            for payer in self.payers
        ]
        waited = set(self.before.waiting)
        displaced = [name for name in self.after.waiting if name not in waited]
        return [
            f"{who} was {f'{length(late_by)} late' if late_by else 'waiting'}. {self._price(self.cost)}",
            *([f"These orders then wait: {listing(displaced)}."] if displaced else []),
            self._certainty(),
            f"It makes {counted(len(payers), 'other job')} late or later:"
            if payers
            else "It makes no other job late or later.",
            *indented(payers, most),
        ]

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def _price(self, cost: Number) -> str:
        was, now = (show(result.value or 0, 3) for result in (self.before, self.after))
        if not cost:
            return f"Getting it out on time costs nothing: {self.before.objective} stays at {was}."
        price = show(cost, 3) if cost > 0 else "nothing"
        if cost < 0 and not self.after.waiting:
            price += ", as a better plan turned up"
        return f"Getting it out on time costs {price}: {self.before.objective} goes from {was} to {now}."

    def _certainty(self) -> str:
        before, after = self.before, self.after
        if self.proven:
            return "Both plans are proven best, so this cost is exact."
        words = "The two plans are not both proven best"
        if (
            before.value is None
            or after.value is None
            or before.lower_bound is None
            or after.lower_bound is None
            or after.waiting
            or before.waiting
        ):
            return f"{words}, so the cost between the best plans may be more or less."
        least, most = max(0, after.lower_bound - before.value), after.value - before.lower_bound
        return f"{words}: between the best plans, the cost is from {show(least, 3)} to {show(most, 3)}."


def cost_of_on_time(result: Result, job: str, **options: Unpack[SolveOptions]) -> OnTime:
    """Plan again with the job's due date as a hard deadline, keeping to `result` where that costs nothing.

    `options` are those of `solve`.
    """
    began = stopwatch.now()
    if not isinstance(result, Result) or result.plan is None or result.status == "unknown":
        raise InputError("The cost of getting a job out on time needs a result with a valid plan.")
    problem = result.problem
    urgent = job_with_due_date(problem, job)
    deadline = min(date for date in (urgent.due, urgent.deadline) if date is not None)
    jobs = [
        replace(other, deadline=deadline, may_wait=False) if other is urgent else other
        for other in problem.jobs
    ]
    stricter = replace(problem, jobs=tuple(jobs))
    if job not in _lateness(result) and job not in result.waiting:
        return OnTime(job, result, replace(result, problem=stricter))
    gone_in = [batch for batch in problem.fixed if job in batch.jobs and batch.end > deadline]
    if gone_in:  # The checker takes a begun batch as it is, so a deadline would not rule this one out.
        state = "has already begun" if gone_in[0].start < problem.start else "is pinned"
        step = f' at step "{gone_in[0].steps[job]}"' if job in gone_in[0].steps else ""
        reason = f"Its batch{step} {state}, and ends at {problem.clock.show(gone_in[0].end)}."
        none = replace(
            result, status="infeasible", value=None, lower_bound=None, plan=None, reasons=(reason,)
        )
        return OnTime(job, result, replace(none, problem=stricter, method="checker", seconds=0.0))
    after = solve_near(stricter, result.objective, result.plan, began, **options)
    if after.plan is not None and result.plan.keeps_numbers:
        after = replace(after, plan=numbered_after(result.plan, after.plan))
    bounds = [bound for bound in (result.lower_bound, after.lower_bound) if bound is not None]
    # One more rule cannot lower the best value, unless it makes other orders wait.
    if after.plan is not None and bounds and not after.waiting:
        status = "optimal" if max(bounds) == after.value else after.status
        after = replace(after, lower_bound=max(bounds), status=status)
    return OnTime(job, result, after)


def job_with_due_date(problem: Problem, name: str) -> Job:
    """The named job, if the question makes sense for it."""
    if name not in problem.job_named:
        close = get_close_matches(str(name), list(problem.job_named)[:5000], 1)
        raise InputError(f'There is no job "{name}".' + (f' Did you mean "{close[0]}"?' if close else ""))
    if problem.job_named[name].due is None:
        raise InputError(f'Job "{name}" has no due date, so it is never late.')
    return problem.job_named[name]


def _lateness(result: Result) -> dict[str, Number]:
    late = Measures(result.problem, result.plan).late if result.plan else []
    return {job.name: tidy(by) for job, by in late}
