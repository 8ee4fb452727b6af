"""A planner's own changes to a plan: move a job, or pin a batch. They may break rules."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ovenplan.model import Batch, InputError, Plan, Problem, Result, Verdict, Violation, check
from ovenplan.model.names import listing, name_of
from ovenplan.model.numbers import Number, NumberLike, exact, show, tidy
from ovenplan.model.objective import ObjectiveLike
from ovenplan.replanning.batches import holding, identity, members, places
from ovenplan.replanning.retiming import retime


@dataclass(frozen=True, slots=True)
class NewBatch:
    """A batch of its own on `oven`, ahead of the batches from `start` on; by default after them all."""

    oven: str
    start: NumberLike | None = None


@dataclass(frozen=True, slots=True)
class Edit:
    """An edited plan and its verdict, with the rules that the edit broke and what it added to the value."""

    plan: Plan
    verdict: Verdict
    broken: tuple[Violation, ...]
    cost: Number

    def __str__(self) -> str:
        value = show(self.verdict.value, 3)
        if self.cost:
            verb, amount = ("rises", self.cost) if self.cost > 0 else ("falls", -self.cost)
            price = f"The value {verb} by {show(amount, 3)} to {value}."
        else:
            price = f"The value stays at {value}."
        return "\n".join([price, *map(str, self.broken)])


def assess(
    problem: Problem,
    plan: Plan,
    objective: ObjectiveLike | None = None,
    *,
    lower_bound: Number | None = None,
) -> Result:
    """A result for a plan that no solver made, so that it can be reported.

    `lower_bound` is one from an earlier solve of the same problem and objective. A plan that breaks
    rules is kept, with the status `unknown` and the broken rules as `reasons`.
    """
    verdict = check(problem, plan, objective)
    # A bound holds only for plans that leave out no more than the solve did.
    if not verdict.valid or verdict.waiting or (lower_bound is not None and lower_bound > verdict.value):
        lower_bound = None
    return Result(
        status="unknown" if not verdict.valid else "optimal" if verdict.value == lower_bound else "feasible",
        objective=verdict.objective,
        value=verdict.value,
        lower_bound=lower_bound,
        method="given plan",
        seconds=0.0,
        plan=plan,
        problem=problem,
        reasons=tuple(map(str, verdict.violations)),
    )


def pin(problem: Problem, batch: Batch) -> Problem:
    """The problem with the batch fixed in place."""
    if identity(problem, batch) in {identity(problem, fixed) for fixed in problem.fixed}:
        return problem
    return replace(problem, fixed=(*problem.fixed, batch))


def unpin(problem: Problem, batch: Batch) -> Problem:
    """The problem with the batch free to move again."""
    freed = identity(problem, batch)
    kept = [fixed for fixed in problem.fixed if identity(problem, fixed) != freed]
    if len(kept) < len(problem.fixed) and batch.start < problem.start:
        raise InputError(f"{_name(problem, batch)} has already begun, so it cannot move.")
    return replace(problem, fixed=tuple(kept))


def move_job(
    problem: Problem,
    plan: Plan,
    job: str,
    to: Batch | NewBatch,
    objective: ObjectiveLike | None = None,
    *,
    source: Batch | None = None,
    step: str | None = None,
) -> Edit:
    """Move a job to another batch of the plan or to a new one, and retime the ovens concerned.

    Of a split job, the pieces in `source` move; by default, all that are not in fixed batches.
    Of an order with a route, one `step` moves; by default, the one in `source`.
    """
    if job not in problem.job_named:
        raise InputError(f'There is no job "{job}".')
    if to.oven not in problem.oven_named:
        raise InputError(f'There is no oven "{to.oven}".')
    fixed = {identity(problem, batch) for batch in problem.fixed}
    plan = plan.numbered() if plan.keeps_numbers else plan
    batches = list(plan.batches)
    step = _step_to_move(problem, job, step, source)
    member, named = (job, step), f'"{job}"' if step is None else f'step "{step}" of "{job}"'
    holders = places(batches).get(member, [])
    movable = [at for at in holders if identity(problem, batches[at]) not in fixed]
    sources = (movable or holders) if source is None else [_place(problem, plan, source)]
    if source is not None and sources[0] not in holders:
        raise InputError(f"{_name(problem, source)} does not hold {named}.")
    if isinstance(to, Batch) and job in to.jobs and to.steps.get(job) != step:
        raise InputError(f'{_name(problem, to)} holds "{job}" at another step, so it cannot take {named}.')
    target = [_place(problem, plan, to)] if isinstance(to, Batch) else []
    for at in (*sources, *target):
        if identity(problem, batches[at]) in fixed:
            advice = "has already begun" if batches[at].start < problem.start else "is pinned. Unpin it first"
            raise InputError(f"{_name(problem, batches[at])} {advice}.")

    pieces = 0 if sources else problem.job_named[job].quantity
    for at in sources:
        held = members(problem, batches[at])
        pieces += held.pop(member)
        batches[at] = holding(problem, batches[at], held)
    if isinstance(to, Batch):
        held = members(problem, batches[target[0]])
        batches[target[0]] = holding(
            problem, batches[target[0]], held | {member: held.get(member, 0) + pieces}
        )
    else:
        last = max([problem.start, *(batch.end for batch in batches)])
        start = last if to.start is None else exact(to.start, "The new batch's start")
        batches.append(holding(problem, Batch(to.oven, start, start, ()), {member: pieces}))
    ovens = {to.oven, *(batches[at].oven for at in sources), *(b.oven for b in batches if job in b.steps)}
    edited = retime(problem, replace(plan, batches=tuple(batch for batch in batches if batch.jobs)), ovens)
    edited = edited.numbered() if edited.keeps_numbers else edited

    before, after = check(problem, plan, objective), check(problem, edited, objective)
    known = set(map(_fault, before.violations))
    broken = tuple(violation for violation in after.violations if _fault(violation) not in known)
    return Edit(edited, after, broken, tidy(after.value - before.value))


def _step_to_move(problem: Problem, job: str, step: str | None, source: Batch | None) -> str | None:
    steps = problem.at_steps(problem.job_named[job])
    if step is None and source is not None:
        step = source.steps.get(job)
    if step is None and len(steps) == 1:
        return next(iter(steps))
    step = None if step is None else name_of(step, "The step")
    if step in steps:
        return step
    if None in steps:
        raise InputError(f'Job "{job}" has no step "{step}", as it has no route.')
    choices = listing([name for name in steps if name])
    asked = "has a route, so say which step moves" if step is None else f'has no step "{step}"'
    raise InputError(f'Job "{job}" {asked}. Its steps are {choices}.')


def _place(problem: Problem, plan: Plan, batch: Batch) -> int:
    if batch not in plan.batches:
        raise InputError(f"{_name(problem, batch)} is not in the plan.")
    return plan.batches.index(batch)


def _name(problem: Problem, batch: Batch) -> str:
    return f'The batch at {problem.clock.show(batch.start)} on oven "{batch.oven}"'


def _fault(violation: Violation) -> object:
    """A violation without its times, so that it is still known after retiming."""
    return violation.rule, violation.jobs or (violation.batch and violation.batch.jobs)
