"""Plan again, from a saved plan, a new job list and the present time."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Unpack

from ovenplan import files
from ovenplan.model import Batch, Clock, InputError, Plan, Problem, Result
from ovenplan.model.clock import SECONDS_PER_UNIT
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number, exact
from ovenplan.model.objective import ObjectiveLike
from ovenplan.model.problem import DEFAULT_OBJECTIVE
from ovenplan.replanning.batches import contents, filled, holding, members, numbered_after
from ovenplan.replanning.changes import Changes, compare_plans, indented
from ovenplan.replanning.facts import FactLike, read_facts
from ovenplan.replanning.handover import hand_over
from ovenplan.replanning.overdue import overdue, waits_under_way
from ovenplan.replanning.present import Present, present, with_lasting_facts
from ovenplan.replanning.solve_near import SolveOptions, solve_near
from ovenplan.solvers import stopwatch
from ovenplan.solvers.outcome import without_plan

_MOST_REASONS = 10
_IF_IT_WENT_IN = (
    'If that did go in, add --fact "batch NUMBER started TIME", or add its batch to the saved plan. '
)
_IF_IT_CAN_WAIT = (
    'If a job can wait longer, add --fact "job NAME may go in by TIME", or "all jobs may go in by TIME".'
)


@dataclass(frozen=True, slots=True)
class Replan:
    """The new result and, if it has a plan, what changed. Batches that had to stay are fixed in it."""

    result: Result
    changes: Changes | None

    def __str__(self) -> str:
        return f"{self.result}\n{self.changes}" if self.changes else str(self.result)


def replan(
    problem: Problem,
    saved: Result | Plan | files.SavedPlan | str | os.PathLike[str],
    objective: ObjectiveLike | None = None,
    *,
    pinned: Iterable[Batch] = (),
    facts: Iterable[FactLike] = (),
    move_cost: Number | float | str = 0,
    **options: Unpack[SolveOptions],
) -> Replan:
    """Plan today's `problem`, whose `start` is the present time, keeping to a `saved` plan where it can.

    Batches that have begun stay, and so do those `pinned` here or in the saved plan. New jobs come in and
    cancelled ones go. The rest moves only where that lowers the value, by more than `move_cost` for each job
    that leaves its batch or oven. `options` are those of `solve`.
    `facts` say what went otherwise, each as a sentence or as its JSON. Mere plans give way to them.
    A bare Plan must be on today's clock, and a job that it holds whole is taken to have today's quantity.
    """
    began = stopwatch.now()
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a Problem, not {problem!r}. To read a file, use ovenplan.read.")
    if (price := exact(move_cost, "The move cost")) < 0:
        raise InputError(f"The move cost {move_cost} is negative.")
    then = _as_saved(saved, problem, Plan(pinned).batches)
    named, objective = objective or problem.objective, objective or problem.objective or then.objective
    if not named and objective == DEFAULT_OBJECTIVE:  # Nobody named it for the saved plan, most likely.
        objective = None
    given = read_facts(facts, problem)
    today = present(problem, then, given)
    again = _planned(today, then, objective, began, price, options)
    if again.result.status == "infeasible" and problem.has_routes:
        freer = present(problem, then, given, frees_steps=True)
        if len(freer.problem.fixed) < len(today.problem.fixed):
            second = _planned(freer, then, objective, began, price, options)
            return second if second.result.plan else again
    return again


def _planned(
    today: Present,
    then: files.SavedPlan,
    objective: ObjectiveLike | None,
    began: float,
    price: Number,
    options: SolveOptions,
) -> Replan:
    too_late = overdue(today.problem)
    stuck = [text for (name, _), text in too_late.items() if not today.problem.job_named[name].may_wait]
    if stuck:
        reasons = (*indented(stuck, _MOST_REASONS, ""), _IF_IT_WENT_IN + _IF_IT_CAN_WAIT)
        chosen = today.problem.objective_for(objective)
        none = without_plan(today.problem, chosen, reasons, status="infeasible", method="checker")
        return Replan(none, None)
    result = solve_near(today.problem, objective, today.plan, began, price, **options)
    if result.plan is None:
        waits = sorted(waits_under_way(today.problem).items(), key=lambda wait: wait[1])
        if waits:
            names = listing(dict.fromkeys(name for (name, _), _ in waits), 4)
            result = replace(
                result, reasons=(*result.reasons, f"Longest waits are running for {names}. {_IF_IT_CAN_WAIT}")
            )
        return Replan(result, None)
    notes = [*today.notes, *(f"{text} So it waits." for text in too_late.values())]
    plan = numbered_after(today.as_it_went, result.plan)
    shown = replace(then.plan, recipes=then.plan.recipe_order(_recipes_run(then, today.problem)))
    plan = replace(plan, recipes=shown.recipe_order(map(today.problem.recipe_of, plan.batches)))
    changes = compare_plans(today.problem, today.as_planned, plan, notes, then.jobs)
    return Replan(replace(result, plan=plan), changes)


def _recipes_run(then: files.SavedPlan, today: Problem) -> Iterator[str | None]:
    """The recipes of a saved plan, as its jobs had them then."""
    for batch in then.plan.batches:
        for name in batch.jobs:
            if job := then.jobs.get(name) or today.job_named.get(name):
                yield job.recipe
                yield from (step.recipe for step in job.steps if step.name == batch.steps.get(name))


def _as_saved(saved: object, problem: Problem, pinned: tuple[Batch, ...]) -> files.SavedPlan:
    """Whatever was given, on today's clock and with these pins too."""
    if isinstance(saved, str | os.PathLike):
        saved = files.load_plan(saved, problem)
    if isinstance(saved, files.SavedPlan):
        return replace(saved, pinned=(*pinned, *saved.pinned))
    if isinstance(saved, Plan):
        return files.SavedPlan(saved, pinned)
    if not isinstance(saved, Result):
        raise InputError(f"Expected a Result, a Plan or the path of a saved plan, not {saved!r}.")
    if saved.plan is None:
        raise InputError("The saved result has no plan to start from.")
    then = saved.problem
    shift, scale = _conversion(then.clock, problem.clock)
    return files.SavedPlan(
        replace(saved.plan, batches=_for_today(problem, then, saved.plan.batches)),
        _for_today(problem, then, [*pinned, *then.fixed]),
        then.job_named,
        str(saved.objective),
        start=shift + scale * then.start,
    )


def with_history(problem: Problem, saved: files.SavedPlan) -> tuple[Problem, Plan]:
    """The problem and plan to check, for a saved plan that may carry on from an earlier one.

    Its pinned batches that had begun by the start are facts, even if their jobs have left the list.
    """
    problem, extended = with_lasting_facts(problem, saved.plan)
    today = hand_over(problem, Plan(saved.pinned), (), saved.jobs, whole=saved.plan, extended=extended)
    if today.problem is problem:
        return problem, saved.plan
    facts = {batch for batch in saved.pinned if batch.start < problem.start}

    def restated(batch: Batch) -> Batch:
        if len(set(batch.jobs)) < len(batch.jobs):
            return batch
        return (
            today.restated(batch)
            if batch in facts
            else filled(today.problem, batch, contents(problem, batch))
        )

    return today.problem, replace(saved.plan, batches=tuple(map(restated, saved.plan.batches)))


def _for_today(today: Problem, then: Problem, batches: Iterable[Batch]) -> tuple[Batch, ...]:
    """Batches of an earlier problem, on today's clock and counted against today's quantities."""
    shift, scale = _conversion(then.clock, today.clock)
    return tuple(
        holding(today, replace(b, start=shift + scale * b.start, end=shift + scale * b.end), members(then, b))
        for b in batches
    )


def _conversion(then: Clock, today: Clock) -> tuple[int | Fraction, int | Fraction]:
    if (then.origin is None) != (today.origin is None):
        raise InputError("Only one of the saved plan and today's problem has dates, so their times differ.")
    shift = 0 if then.origin is None else today.from_datetime(then.origin)
    if then.unit is None or today.unit is None:
        return shift, 1
    return shift, Fraction(SECONDS_PER_UNIT[then.unit], SECONDS_PER_UNIT[today.unit])
