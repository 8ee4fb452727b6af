"""What a solve returns, and what it reports on the way."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ovenplan.model.numbers import Number, show
from ovenplan.model.objective import Objective
from ovenplan.model.plan import Plan
from ovenplan.model.problem import Problem

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]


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

    @property
    def gap(self) -> float | None:
        """The most that a better plan could save, as a share of the value; None without both figures."""
        if self.value is None or self.lower_bound is None:
            return None
        if self.value == self.lower_bound:
            return 0.0
        return float((self.value - self.lower_bound) / max(self.value, -self.lower_bound))

    def __str__(self) -> str:
        if self.plan is None or self.value is None:
            headline = "No plan exists." if self.status == "infeasible" else "No plan was found."
            return "\n".join([headline, *self.reasons])
        if self.status == "optimal":
            proof = "proven best"
        elif self.lower_bound is None:
            proof = "not proven best"
        else:
            proof = f"no plan is below {show(self.lower_bound)}"
        when = self.problem.clock.show
        lines = [f"{self.objective}: {show(self.value)} ({proof}; {self.method})", *self.reasons]
        for batch in self.plan.batches:
            jobs = (f"{job} ×{batch.pieces[job]}" if job in batch.pieces else job for job in batch.jobs)
            lines.append(f"oven {batch.oven}, {when(batch.start)} to {when(batch.end)}: {', '.join(jobs)}")
        return "\n".join(lines)
