"""What a solve returns, and what it reports on the way."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ovenplan.model.measures import Measures
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number, show
from ovenplan.model.objective import Objective
from ovenplan.model.plan import Batch, Plan
from ovenplan.model.problem import Problem
from ovenplan.model.warnings import warnings_for
from ovenplan.model.words import method_name

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]
WAITING = "waiting"
"""In `Result.proven`: no plan leaves out less weight."""


@dataclass(frozen=True, slots=True)
class Progress:
    """The best value and the best lower bound so far; None until there is one."""

    seconds: float
    value: Number | None
    lower_bound: Number | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """The outcome of a solve.

    `optimal` and `infeasible` are proven. `feasible` has a plan, and no plan is below `lower_bound`.
    `unknown` found neither a plan nor a proof in time. Without a plan, `reasons` says what is in the way.
    Those, and `value`, are about the first goal. `proven` names each later goal that is proven least as well,
    and `mishaps` tells of any method that failed on the way.
    """

    status: Status
    objective: Objective
    value: Number | None
    lower_bound: Number | None
    method: str
    seconds: float
    plan: Plan | None
    problem: Problem = field(repr=False)
    reasons: tuple[str, ...] = ()
    proven: tuple[str, ...] = ()
    mishaps: tuple[str, ...] = ()

    @property
    def values(self) -> list[Number]:
        """The plan's value under each goal of the objective, in order of rank; none without a plan."""
        if self.plan is None or self.value is None:
            return []
        measures = Measures(self.problem, self.plan)
        return [self.value, *map(measures.value, self.objective.later)]

    @property
    def waiting(self) -> list[str]:
        """The orders that may wait and that the plan leaves out, whole or in part."""
        return [] if self.plan is None else list(Measures(self.problem, self.plan).waiting)

    @property
    def warnings(self) -> list[str]:
        """What may make this plan wrong for the plant, and how to settle it: a sentence or two each."""
        return [*warnings_for(self.problem, self.plan), *map(method_name, self.mishaps)]

    @property
    def gap(self) -> float | None:
        """The most that a better plan could save, as a share of the value; None without both figures."""
        if self.value is None or self.lower_bound is None:
            return None
        if self.value == self.lower_bound:
            return 0.0
        return float((self.value - self.lower_bound) / max(self.value, -self.lower_bound))

    def __str__(self) -> str:
        warnings = [f"Warning: {warning}" for warning in self.warnings]
        if self.plan is None or self.value is None:
            headline = "No plan exists." if self.status == "infeasible" else "No plan was found."
            return "\n".join([headline, *self.reasons, *warnings])
        if self.status == "optimal":
            proof = "proven best"
        elif self.lower_bound is None:
            proof = "not proven best"
        else:
            proof = f"no plan is below {show(self.lower_bound)}"
        when = self.problem.clock.show
        values = ", ".join(map(show, self.values))
        lines = [
            f"{self.objective}: {values} ({proof}; {method_name(self.method)})",
            *self.reasons,
            *warnings,
        ]
        if waiting := self.waiting:
            lines.append(f"Waiting: {listing(waiting)}")
        for batch in self.plan.batches:
            jobs = (_entry(batch, job) for job in batch.jobs)
            lines.append(f"oven {batch.oven}, {when(batch.start)} to {when(batch.end)}: {', '.join(jobs)}")
        return "\n".join(lines)


def _entry(batch: Batch, job: str) -> str:
    step = f" (step {batch.steps[job]})" if job in batch.steps else ""
    return f"{job}{step} ×{batch.pieces[job]}" if job in batch.pieces else job + step
