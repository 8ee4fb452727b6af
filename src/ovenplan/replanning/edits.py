"""A planner's own changes to a plan: move a job or a batch, or pin a batch. They may break rules."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ovenplan.model import Batch, InputError, Plan, Problem, Result, Verdict, Violation, check
from ovenplan.model.names import listing, name_of
from ovenplan.model.numbers import Number, NumberLike, exact, show, tidy
from ovenplan.model.objective import ObjectiveLike
from ovenplan.replanning.batches import holding, identity, members, places, slot
from ovenplan.replanning.calendars import Calendar
from ovenplan.replanning.retiming import retime


@dataclass(frozen=True, slots=True)
class NewBatch:
    """A batch of its own on `oven`, ahead of the batches from `start` on; by default after them all.

    It runs as early as it can. With `exactly`, it goes in at `start`, or at the first time after that which
    its jobs and the oven's hours allow, and the oven's other batches give way.
    """

    oven: str
    start: NumberLike | None = None
    exactly: bool = False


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
    _need_oven(problem, to.oven)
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
        _need_free(problem, batches[at])

    pieces = 0 if sources else problem.job_named[job].quantity
    for at in sources:
        held = members(problem, batches[at])
        pieces += held.pop(member)
        batches[at] = holding(problem, batches[at], held)
    ovens = {to.oven, *(batches[at].oven for at in sources)}
    if isinstance(to, Batch):
        held = members(problem, batches[target[0]])
        batches[target[0]] = holding(
            problem, batches[target[0]], held | {member: held.get(member, 0) + pieces}
        )
    else:
        own = holding(problem, Batch(to.oven, 0, 0, ()), {member: pieces})
        batches.append(_put(problem, batches, own, to))
    ovens |= {batch.oven for batch in batches if job in batch.steps}
    return _retimed(problem, plan, batches, ovens, to, objective)


def move_batch(
    problem: Problem, plan: Plan, batch: Batch, to: NewBatch, objective: ObjectiveLike | None = None
) -> Edit:
    """Move a whole batch to another place or oven, and retime the ovens concerned. All keep their numbers."""
    _need_oven(problem, to.oven)
    plan = plan.numbered()
    batches = list(plan.batches)
    moving = batches.pop(_place(problem, plan, batch))
    _need_free(problem, moving)
    routes = (other.oven for other in batches if not moving.steps.keys().isdisjoint(other.steps))
    ovens = {to.oven, moving.oven, *routes}
    return _retimed(problem, plan, [*batches, _put(problem, batches, moving, to)], ovens, to, objective)


def has_begun(problem: Problem, batch: Batch) -> bool:
    """Whether it is a fixed batch that went in, or whose changeover began, before the plan's start."""
    oven = problem.oven_named.get(batch.oven)
    return oven is not None and slot(batch) in map(slot, problem.under_way(oven))


def _put(problem: Problem, others: list[Batch], batch: Batch, to: NewBatch) -> Batch:
    """The batch in its new place. Unless that is exact, its times only say where it comes in the order."""
    last = max([problem.start, *(other.end for other in others)])
    start = end = last if to.start is None else exact(to.start, "The new batch's start")
    if to.exactly and (jobs := problem.jobs_in(batch)):
        if start < problem.start:
            show_time = problem.clock.show
            raise InputError(f"{show_time(start)} is before the plan starts, at {show_time(problem.start)}.")
        calendar = Calendar(problem, problem.oven_named[to.oven])
        earlier = [other for other in others if other.oven == to.oven and other.jobs and other.start < start]
        before = problem.recipe_of(earlier[-1]) if earlier else calendar.recipe
        start, end = calendar.anyhow(calendar.ready, before, calendar.need(jobs), calendar.ticks(start))
    return replace(batch, oven=to.oven, start=start, end=end)


def _retimed(
    problem: Problem,
    plan: Plan,
    batches: list[Batch],
    ovens: set[str],
    to: Batch | NewBatch,
    objective: ObjectiveLike | None,
) -> Edit:
    """The edit that gives the plan these batches. If one has a new place, it is their last."""
    timed_by = pin(problem, batches[-1]) if isinstance(to, NewBatch) and to.exactly else problem
    edited = retime(timed_by, replace(plan, batches=tuple(batch for batch in batches if batch.jobs)), ovens)
    edited = edited.numbered() if edited.keeps_numbers else edited
    before, after = check(problem, plan, objective), check(problem, edited, objective)
    known = set(map(_fault, before.violations))
    broken = tuple(violation for violation in after.violations if _fault(violation) not in known)
    return Edit(edited, after, broken, tidy(after.value - before.value))


def _need_oven(problem: Problem, oven: str) -> None:
    if oven not in problem.oven_named:
        raise InputError(f'There is no oven "{oven}".')


def _need_free(problem: Problem, batch: Batch) -> None:
    alike = (fixed for fixed in problem.fixed if slot(fixed) == slot(batch))
    if any(identity(problem, fixed) == identity(problem, batch) for fixed in alike):
        advice = "has already begun" if has_begun(problem, batch) else "is pinned. Unpin it first"
        raise InputError(f"{_name(problem, batch)} {advice}.")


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
