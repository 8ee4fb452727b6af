"""Which orders wait, with how many pieces, and why."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from ovenplan.model import Job, Oven, Result
from ovenplan.model.checker import check_fixed
from ovenplan.model.numbers import Number
from ovenplan.reports.loads import Layout
from ovenplan.reports.obstacles import Obstacles
from ovenplan.reports.words import by_when, figure, joined, when
from ovenplan.solvers.waiting import reasons_never_planned


@dataclass(frozen=True, slots=True, kw_only=True)
class WaitingOrder:
    """An order that the plan leaves out, the `pieces` of its `quantity` that wait, and the reason."""

    job: str
    pieces: int
    quantity: int
    reason: str

    @property
    def share(self) -> str:
        """Such as "all 40", or "2 of 100"."""
        if self.pieces < self.quantity:
            return f"{self.pieces} of {self.quantity}"
        return "1" if self.pieces == 1 else f"all {self.pieces}"


def why_waiting(result: Result) -> list[WaitingOrder]:
    """Every order that a result leaves out, in the order of the list."""
    return [] if result.plan is None else waiting_orders(Layout(result))


def waiting_orders(layout: Layout) -> list[WaitingOrder]:
    """Like `why_waiting`, for a plan that is already laid out."""
    problem, waiting = layout.problem, layout.measures.waiting
    if not waiting:
        return []
    never = {} if check_fixed(problem) else reasons_never_planned(problem)
    jobs = [problem.job_named[name] for name in waiting]
    obstacles = Obstacles(layout)
    left: dict[str | None, Number] = defaultdict(int)
    for job in jobs:
        left[job.recipe] += job.size * waiting[job.name] * (job.name not in never)
    return [
        WaitingOrder(
            job=job.name,
            pieces=waiting[job.name],
            quantity=job.quantity,
            reason=f"It {never[job.name]}."
            if job.name in never
            else f"{_in_this_plan(layout, job, left[job.recipe])} {obstacles.barred_ovens(job)}".rstrip(),
        )
        for job in jobs
    ]


def _in_this_plan(layout: Layout, job: Job, left: Number) -> str:
    """What stands in the way of an order that some other plan might hold."""
    problem, clock = layout.problem, layout.clock
    pieces = 1 if problem.may_split(job) else job.quantity
    ovens = [oven for oven in problem.ovens if problem.load_rules.most_pieces(job, oven) >= pieces]
    least = min((oven.min_load for oven in ovens), default=0)
    if left < least:
        recipe = f" of recipe {job.recipe}" if job.recipe else ""
        return (
            f"What is left{recipe} makes a load of {figure(left)}, under the minimum load of {figure(least)}."
        )
    limits = []
    if job.deadline is not None:
        limits.append(f"ends by its deadline at {by_when(clock, job.deadline)}")
    closings = [closes for oven in ovens if (closes := _closing(oven)) is not None]
    if closings and len(closings) == len(ovens) and (job.deadline is None or max(closings) < job.deadline):
        limits = [f"ends before its ovens' hours do, at {when(clock, max(closings))}"]
    if (latest := problem.latest_start(job)) is not None:
        limits.insert(0, f"starts within its longest wait, by {when(clock, latest)}")
    if any(oven.min_load for oven in ovens):
        limits.append("reaches the minimum load")
    columns = dict.fromkeys(
        column for oven in ovens for column, kind in problem.load_rules.limits_of(oven.name) if kind != "each"
    )
    if limits and columns:
        limits.append(f"keeps the limits on {', '.join(columns)}")
    if not limits:
        return "No place was found for it."
    return f"Beside the other orders, no batch was found for it that {joined(limits)}."


def _closing(oven: Oven) -> Number | None:
    ends = (spans[-1][1] for spans in (oven.windows, oven.staffed) if spans)
    return min((end for end in ends if end is not None), default=None)
