"""Which orders wait, with how many pieces, and why."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from ovenplan.model import Job, Oven, Result
from ovenplan.model.checker import check_fixed
from ovenplan.model.numbers import Number
from ovenplan.reports.layout import Layout, layout_of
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
    return [] if result.plan is None else waiting_orders(layout_of(result))


def waiting_orders(layout: Layout) -> list[WaitingOrder]:
    """Like `why_waiting`, for a plan that is already laid out."""
    problem, waiting = layout.problem, layout.measures.waiting
    if not waiting:
        return []
    never = {} if check_fixed(problem) else reasons_never_planned(problem)
    inquiry = _Inquiry(layout, [name for name in waiting if name not in never])
    return [
        WaitingOrder(
            job=name,
            pieces=pieces,
            quantity=problem.job_named[name].quantity,
            reason=f"It {never[name]}." if name in never else inquiry.about(problem.job_named[name]),
        )
        for name, pieces in waiting.items()
    ]


class _Inquiry:
    """What stands in the way of the orders that some other plan might hold."""

    def __init__(self, layout: Layout, orders: list[str]) -> None:
        self.problem, self.clock, self.obstacles = layout.problem, layout.clock, Obstacles(layout)
        self.steps_left = {name: layout.steps_left(self.problem.job_named[name]) for name in orders}
        self.left: dict[str | None, Number] = defaultdict(int)
        for name, steps in self.steps_left.items():
            at_steps = self.problem.at_steps(self.problem.job_named[name])
            for step, pieces in steps.items():
                self.left[at_steps[step].recipe] += at_steps[step].size * pieces

    def about(self, order: Job) -> str:
        at_steps = self.problem.at_steps(order)
        jobs = [at_steps[step] for step in self.steps_left[order.name]]
        ovens = [self._ovens(job) for job in jobs]
        words = next(filter(None, map(self._too_little, jobs, ovens)), "")
        if not words:
            place = "way through the ovens" if order.steps else "batch"
            needs = joined([*self._needs(order, jobs, ovens)])
            words = f"Beside the other orders, no {place} was found for it that {needs}."
            words = words if needs else "No place was found for it."
        return words if order.steps else f"{words} {self.obstacles.barred_ovens(order)}".rstrip()

    def _ovens(self, job: Job) -> list[Oven]:
        pieces = 1 if self.problem.may_split(job) else job.quantity
        return [
            oven for oven in self.problem.ovens if self.problem.load_rules.most_pieces(job, oven) >= pieces
        ]

    def _too_little(self, job: Job, ovens: list[Oven]) -> str:
        left, least = self.left[job.recipe], min((oven.min_load for oven in ovens), default=0)
        if left >= least:
            return ""
        recipe = f" of recipe {job.recipe}" if job.recipe else ""
        return (
            f"What is left{recipe} makes a load of {figure(left)}, under the minimum load of {figure(least)}."
        )

    def _needs(self, order: Job, jobs: list[Job], ovens_by_step: list[list[Oven]]) -> list[str]:
        needs, clock = [], self.clock
        if (latest := self.problem.latest_start(jobs[0])) is not None:
            needs.append(f"starts within its longest wait, by {when(clock, latest)}")
        if any(step.max_wait is not None for step in order.steps[1:]):
            needs.append("keeps the longest waits between its steps")
        closing = _closing(ovens_by_step[-1])
        if closing is not None and (order.deadline is None or closing < order.deadline):
            needs.append(f"ends before its ovens' hours do, at {when(clock, closing)}")
        elif order.deadline is not None:
            needs.append(f"ends by its deadline at {by_when(clock, order.deadline)}")
        elif any(_closing(ovens) is not None for ovens in ovens_by_step):
            needs.append("lies within its ovens' hours")
        ovens = [oven for of_step in ovens_by_step for oven in of_step]
        if any(oven.min_load for oven in ovens):
            needs.append("reaches the minimum load")
        limits = (limit for oven in ovens for limit in self.problem.load_rules.limits_of(oven.name))
        if needs and (columns := dict.fromkeys(column for column, kind in limits if kind != "each")):
            needs.append(f"keeps the limits on {', '.join(columns)}")
        return needs


def _closing(ovens: list[Oven]) -> Number | None:
    """When the hours of the last of the ovens end."""
    closings = []
    for oven in ovens:
        ends = [spans[-1][1] for spans in (oven.windows, oven.staffed) if spans]
        if all(end is None for end in ends):
            return None
        closings.append(min(end for end in ends if end is not None))
    return max(closings, default=None)
