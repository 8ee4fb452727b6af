"""A planner's own changes to a plan: move a job, retime an oven, pin a batch. They may break rules."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from ovenplan.model import Batch, InputError, Oven, Plan, Problem, Result, Verdict, Violation, check
from ovenplan.model.calendar import earliest_run
from ovenplan.model.numbers import Number, NumberLike, exact, show, tidy
from ovenplan.model.objective import ObjectiveLike
from ovenplan.replanning.batches import contents, filled, identity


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
) -> Edit:
    """Move a job to another batch of the plan or to a new one, and retime the ovens concerned.

    Of a split job, the pieces in `source` move; by default, all that are not in fixed batches.
    """
    if job not in problem.job_named:
        raise InputError(f'There is no job "{job}".')
    if to.oven not in problem.oven_named:
        raise InputError(f'There is no oven "{to.oven}".')
    fixed = {identity(problem, batch) for batch in problem.fixed}
    batches = list(plan.batches)
    holders = [at for at, batch in enumerate(batches) if job in batch.jobs]
    movable = [at for at in holders if identity(problem, batches[at]) not in fixed]
    sources = (movable or holders) if source is None else [_place(problem, plan, source)]
    if source is not None and job not in source.jobs:
        raise InputError(f'{_name(problem, source)} does not hold "{job}".')
    target = [_place(problem, plan, to)] if isinstance(to, Batch) else []
    for at in (*sources, *target):
        if identity(problem, batches[at]) in fixed:
            advice = "has already begun" if batches[at].start < problem.start else "is pinned. Unpin it first"
            raise InputError(f"{_name(problem, batches[at])} {advice}.")

    pieces = 0 if sources else problem.job_named[job].quantity
    for at in sources:
        held = contents(problem, batches[at])
        pieces += held.pop(job)
        batches[at] = filled(problem, batches[at], held)
    if isinstance(to, Batch):
        held = contents(problem, batches[target[0]])
        batches[target[0]] = filled(problem, to, held | {job: held.get(job, 0) + pieces})
    else:
        last = max([problem.start, *(batch.end for batch in batches)])
        start = last if to.start is None else exact(to.start, "The new batch's start")
        batches.append(filled(problem, Batch(to.oven, start, start, ()), {job: pieces}))
    ovens = {to.oven, *(batches[at].oven for at in sources)}
    edited = retime(problem, Plan(batch for batch in batches if batch.jobs), ovens)

    before, after = check(problem, plan, objective), check(problem, edited, objective)
    known = set(map(_fault, before.violations))
    broken = tuple(violation for violation in after.violations if _fault(violation) not in known)
    return Edit(edited, after, broken, tidy(after.value - before.value))


def retime(problem: Problem, plan: Plan, ovens: Iterable[str] | None = None) -> Plan:
    """Run the batches of the named ovens (default: all) in the same order, each as early as it can go.

    Fixed batches stay, and a batch that no longer fits before one goes after it.
    """
    lanes = plan.by_oven()
    chosen = set(lanes if ovens is None else ovens)
    for oven in problem.ovens:
        if oven.name in chosen and oven.name in lanes:
            lanes[oven.name] = list(_retimed(problem, oven, lanes[oven.name]))
    return Plan(batch for lane in lanes.values() for batch in lane)


def _retimed(problem: Problem, oven: Oven, lane: list[Batch]) -> Iterator[Batch]:
    fixed = Counter(identity(problem, batch) for batch in problem.fixed)
    pins: deque[Batch] = deque()
    free_batches = []
    for batch in lane:
        if fixed[key := identity(problem, batch)]:
            fixed[key] -= 1
            pins.append(batch)
        else:
            free_batches.append(batch)
    free, recipe = problem.start, oven.start_recipe
    for batch in free_batches:
        placed = _earliest(problem, oven, batch, free, recipe)
        while pins and (pins[0].start < batch.start or not _leaves_room(problem, placed, pins[0])):
            free, recipe = max(free, pins[0].end), problem.recipe_of(pins[0])
            yield pins.popleft()
            placed = _earliest(problem, oven, batch, free, recipe)
        free, recipe = placed.end, problem.recipe_of(placed)
        yield placed
    yield from pins


def _earliest(problem: Problem, oven: Oven, batch: Batch, free: Number, recipe: str | None) -> Batch:
    jobs = [problem.job_named[name] for name in batch.jobs if name in problem.job_named]
    duration = max((job.duration for job in jobs), default=batch.end - batch.start)
    release = max([free, *(job.release for job in jobs if job.release is not None)])
    limit = min((job.max_duration for job in jobs if job.max_duration is not None), default=None)
    changeover, _ = problem.changeover(oven.name, recipe, problem.recipe_of(batch))
    for most in limit, None:
        if run := earliest_run(
            oven.windows,
            oven.staffed,
            free=free,
            changeover=changeover,
            release=release,
            duration=duration,
            max_duration=most,
        ):
            return replace(batch, start=run[0], end=run[1])
    start = max(free + changeover, release)  # No window is left, which the checker will say.
    return replace(batch, start=start, end=start + duration)


def _leaves_room(problem: Problem, batch: Batch, pinned: Batch) -> bool:
    changeover, _ = problem.changeover(batch.oven, problem.recipe_of(batch), problem.recipe_of(pinned))
    return batch.end + changeover <= pinned.start


def _place(problem: Problem, plan: Plan, batch: Batch) -> int:
    if batch not in plan.batches:
        raise InputError(f"{_name(problem, batch)} is not in the plan.")
    return plan.batches.index(batch)


def _name(problem: Problem, batch: Batch) -> str:
    return f'The batch at {problem.clock.show(batch.start)} on oven "{batch.oven}"'


def _fault(violation: Violation) -> object:
    """A violation without its times, so that it is still known after retiming."""
    return violation.rule, violation.jobs or (violation.batch and violation.batch.jobs)
