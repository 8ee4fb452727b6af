"""A plan as it stands after a solve or an edit. States never change, so undo and copies are free."""

from __future__ import annotations

import secrets
from dataclasses import dataclass, field, replace
from functools import cached_property

from ovenplan import replanning
from ovenplan.model import Batch, InputError, Plan, Problem, Result, Violation, check
from ovenplan.reports import headline
from ovenplan.reports.layout import Layout
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.schema.happened import Fact
from ovenplan.web.schema.reading import Hints
from ovenplan.web.schema.solve import Settings


class NoPlanError(InputError):
    """A solve that ended without a plan, and why."""

    def __init__(self, result: Result, hints: Hints) -> None:
        super().__init__("\n".join([headline.proof(result), *result.reasons]))
        self.waiting_may_help = not (hints.may_wait or all(job.may_wait for job in result.problem.jobs))


@dataclass(frozen=True)
class PlanState:
    """`result` holds the plan, with the pins in its problem. `solved` is the last solve, for its bound."""

    result: Result
    plan: Plan
    solved: Result
    inputs: Inputs
    settings: Settings
    story: tuple[str, ...] = ()
    changes: replanning.Changes | None = None
    """If the last solve carried on from another plan: what it changed."""
    facts: tuple[Fact, ...] = ()
    """What the planner had said happened, and whether that was since the plant's issued plan."""
    follows_issued: bool = False
    issued: int | None = None
    """Its number among the plant's issued plans, until it is changed."""
    revision: str = field(init=False, default_factory=lambda: secrets.token_hex(8))

    @classmethod
    def of_solve(
        cls,
        result: Result,
        inputs: Inputs,
        settings: Settings,
        story: tuple[str, ...] = (),
        changes: replanning.Changes | None = None,
    ) -> PlanState:
        """The state that a solve leads to; if it found no plan, an error that says why."""
        if result.plan is None:
            raise NoPlanError(result, inputs.hints)
        return cls(result, result.plan, result, inputs, settings, story, changes)

    def accepting(self, topics: list[str]) -> PlanState:
        """The same plan, with these warnings accepted in place of those that its hints had."""
        if topics == (before := self.inputs.hints.accept):
            return self
        problem = self.result.problem
        accepted = [*(topic for topic in problem.accepted if topic not in before), *topics]
        result = replace(self.result, problem=replace(problem, accepted=tuple(accepted)))
        return replace(self, result=result, inputs=self.inputs.with_hints(accept=topics))

    @cached_property
    def layout(self) -> Layout:
        """The batches as the reports number them."""
        return Layout(self.result)

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """The rules that the plan breaks."""
        return check(self.result.problem, self.plan).violations if self.result.status == "unknown" else ()

    def pinned(self, number: int, pinned: bool) -> PlanState:
        """The state with a batch pinned, or freed."""
        problem = (replanning.pin if pinned else replanning.unpin)(self.result.problem, self.batch(number))
        story = f"Batch {number} is {'pinned: it stays as it is' if pinned else 'free to move again'}."
        return self.followed_by(self.plan, story, problem)

    def followed_by(self, plan: Plan, story: str, problem: Problem | None = None) -> PlanState:
        """The state with a plan that no solver vouches for."""
        problem, solved = problem or self.result.problem, self.solved
        # What was proven with a batch pinned says nothing once that batch is free.
        proofs_hold = set(solved.problem.fixed) <= set(problem.fixed)
        bound = solved.lower_bound if proofs_hold and not solved.waiting else None
        result = replanning.assess(problem, plan, self.result.objective, lower_bound=bound)
        if plan == solved.plan and proofs_hold and result.status != "unknown":
            result = replace(solved, problem=problem, plan=plan)
        elif plan == solved.plan:
            result = replace(result, method=solved.method, seconds=solved.seconds)
        return replace(self, result=result, plan=plan, story=(story,), issued=None)

    def next_step(self, job: str) -> str | None:
        """The first step of a routed order at which the plan lacks pieces."""
        order = self.result.problem.job_named.get(job)
        return next(iter(self.layout.steps_left(order)), None) if order and order.steps else None

    def batch(self, number: int) -> Batch:
        """The batch that the reports call so."""
        if number not in (numbers := self.plan.numbers):
            raise InputError(f"There is no batch {number}; the plan has {len(self.plan.batches):,}.")
        return self.plan.batches[numbers.index(number)]
