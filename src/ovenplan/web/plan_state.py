"""A plan as it stands after a solve or an edit. States never change, so undo and copies are free."""

from __future__ import annotations

import secrets
from dataclasses import dataclass, field, replace
from functools import cached_property

from ovenplan import replanning
from ovenplan.model import Batch, InputError, Plan, Problem, Result, Violation, check
from ovenplan.reports import headline
from ovenplan.reports.loads import Layout
from ovenplan.web.requests import Guidance, Move


@dataclass(frozen=True)
class PlanState:
    """`result` holds the plan, with the pins in its problem. `solved` is the last solve, for its bound."""

    result: Result
    plan: Plan
    solved: Result
    hints: Guidance
    story: tuple[str, ...] = ()
    revision: str = field(init=False, default_factory=lambda: secrets.token_hex(8))

    @classmethod
    def of_solve(cls, result: Result, hints: Guidance, story: tuple[str, ...] = ()) -> PlanState:
        """The state that a solve leads to; if it found no plan, an error that says why."""
        if result.plan is None:
            raise InputError("\n".join([headline.proof(result), *result.reasons]))
        return cls(result, result.plan, result, hints, story)

    @cached_property
    def layout(self) -> Layout:
        """The batches as the reports number them."""
        return Layout(self.result)

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """The rules that the plan breaks."""
        return check(self.result.problem, self.plan).violations if self.result.status == "unknown" else ()

    def edit(self, move: Move) -> replanning.Edit:
        """The move's outcome, not yet taken."""
        target = None if move.target is None else self._batch(move.target)
        to = target if move.oven is None else replanning.NewBatch(move.oven, target.start if target else None)
        if to is None:
            raise InputError("Say where the job goes: to a target batch, or to a new batch on an oven.")
        problem, objective = self.result.problem, self.result.objective
        return replanning.move_job(
            problem, self.plan, move.job, to, objective, source=self._batch(move.source)
        )

    def moved(self, move: Move) -> PlanState:
        """The state after a move."""
        edit = self.edit(move)
        advice = " Pin its batch to keep it there." if edit.verdict.valid else ""
        return self.followed_by(edit.plan, f'Moved "{move.job}". {price(edit)}{advice}')

    def pinned(self, number: int, pinned: bool) -> PlanState:
        """The state with a batch pinned, or freed."""
        problem = (replanning.pin if pinned else replanning.unpin)(self.result.problem, self._batch(number))
        story = f"Batch {number} is {'pinned: it stays as it is' if pinned else 'free to move again'}."
        return self.followed_by(self.plan, story, problem)

    def followed_by(self, plan: Plan, story: str, problem: Problem | None = None) -> PlanState:
        """The state with a plan that no solver vouches for."""
        problem = problem or self.result.problem
        # A bound that was proven with a batch pinned says nothing once that batch is free.
        bound = self.solved.lower_bound if set(self.solved.problem.fixed) <= set(problem.fixed) else None
        result = replanning.assess(problem, plan, self.result.objective, lower_bound=bound)
        if plan == self.solved.plan:
            result = replace(result, method=self.solved.method, seconds=self.solved.seconds)
        return replace(self, result=result, plan=plan, story=(story,))

    def _batch(self, number: int) -> Batch:
        if not 1 <= number <= len(self.plan.batches):
            raise InputError(f"There is no batch {number}; the plan has {len(self.plan.batches):,}.")
        return self.plan.batches[number - 1]


def price(edit: replanning.Edit) -> str:
    """What an edit does to the value, in a sentence."""
    return str(edit).partition("\n")[0]
