"""The checker: plain Python, exact arithmetic, and no code shared with any solver's search."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from ovenplan.model.calendar import first_window, next_open
from ovenplan.model.errors import InputError
from ovenplan.model.job import Job, describe
from ovenplan.model.measures import Measures, PlacedBatch
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number, show
from ovenplan.model.objective import Objective, ObjectiveLike
from ovenplan.model.plan import Batch, Plan
from ovenplan.model.problem import Problem, wrong_step
from ovenplan.model.route_checks import route_faults
from ovenplan.model.violation import Fault, Violation, about


@dataclass(frozen=True, slots=True)
class Verdict:
    """Every rule that a plan breaks, and its value as it stands. True if the plan is valid.

    `values` has one value for each goal. `waiting` names the orders that may wait and are left out.
    """

    violations: tuple[Violation, ...]
    objective: Objective
    value: Number
    values: list[Number] = field(default_factory=list, hash=False)
    waiting: list[str] = field(default_factory=list, hash=False)

    @property
    def valid(self) -> bool:
        """Whether no rule is broken."""
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid


def check(problem: Problem, plan: Plan, objective: ObjectiveLike | None = None) -> Verdict:
    """List every rule of the problem that the plan breaks, and give the plan's value.

    A fixed batch that started before the plan's start is a fact, and is taken as it is.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a Problem, not {problem!r}. To read a file, use ovenplan.read.")
    if not isinstance(plan, Plan):
        raise InputError(f"Expected a Plan to check, not {plan!r}.")
    chosen = problem.objective_for(objective)
    measures = Measures(problem, plan)
    violations = (*_within_ovens(problem, plan, measures), *route_faults(problem, plan))
    values = measures.values(chosen)
    return Verdict(violations, chosen, values[0], values, list(measures.waiting))


def check_fixed(problem: Problem) -> list[Violation]:
    """The rules that the fixed batches break whatever is planned around them."""
    # A batch put in between can shorten a changeover, so those are left to the solvers.
    open_questions = ("missing", "changeover", "changeover-window")
    if not problem.fixed:
        return []
    plan = Plan(problem.fixed)
    faults = _within_ovens(problem, plan, Measures(problem, plan))
    return [
        *(fault for fault in faults if fault.rule not in open_questions),
        *route_faults(problem, plan, is_partial=True),
    ]


def _within_ovens(problem: Problem, plan: Plan, measures: Measures) -> Iterator[Violation]:
    yield from _coverage(problem, plan)
    yield from _fixed(problem, plan)
    yield from _batches(problem, measures.placed)


def _coverage(problem: Problem, plan: Plan) -> Iterator[Violation]:
    pieces: Counter[str | tuple[str, str]] = Counter()
    places = pieces.copy()
    for batch in plan.batches:
        if batch.oven not in problem.oven_named:
            yield about(problem, batch, ("unknown-oven", "names an oven that does not exist", ()))
        if not batch.jobs:
            yield about(problem, batch, ("empty", "is empty", ()))
        for name in batch.jobs:
            if job := problem.job_in(batch, name):
                key = (name, batch.steps[name]) if name in batch.steps else name
                pieces[key] += batch.pieces_of(job)
                places[key] += 1
            elif name in problem.job_named:
                words = wrong_step(problem.job_named[name], batch)
                yield about(problem, batch, ("unknown-step", words, (name,)))
            else:
                yield about(problem, batch, ("unknown-job", f'holds "{name}", which is not a job', (name,)))
    for job in problem.jobs:
        for step, at_step in problem.at_steps(job).items():
            key = job.name if step is None else (job.name, step)
            if pieces[key] != job.quantity or places[key] != 1:
                yield from _miscounts(problem, at_step, describe(job.name, step), pieces[key])


def _miscounts(problem: Problem, job: Job, who: str, planned: int) -> Iterator[Violation]:
    jobs, tally = (job.name,), f"has {job.quantity} pieces, but {planned} are planned"
    if planned > job.quantity:
        words = f"is planned {planned} times" if job.quantity == 1 else tally
        yield Violation("repeated", f"{who} {words}.", None, jobs)
    elif planned and not problem.may_split(job):
        yield Violation("split", f"{who} may not be split, but only part of it is in one batch.", None, jobs)
    if planned < job.quantity and not job.may_wait:
        yield Violation("missing", f"{who} {tally if planned else 'is in no batch'}.", None, jobs)


def _identity(problem: Problem, batch: Batch) -> object:
    known = [problem.job_named[name] for name in batch.jobs if name in problem.job_named]
    return (
        batch.oven,
        batch.start,
        batch.end,
        tuple(sorted((job.name, batch.pieces_of(job), batch.steps.get(job.name, "")) for job in known)),
    )


def _fixed(problem: Problem, plan: Plan) -> Iterator[Violation]:
    planned = Counter(_identity(problem, batch) for batch in plan.batches) if problem.fixed else Counter()
    for batch in problem.fixed:
        identity = _identity(problem, batch)
        planned[identity] -= 1
        if planned[identity] < 0:
            words = f"is fixed with {listing(batch.jobs)}, but the plan moves or changes it"
            yield about(problem, batch, ("fixed", words, batch.jobs))


def _batches(problem: Problem, in_order: list[PlacedBatch]) -> Iterator[Violation]:
    under_way = {oven.name: problem.under_way(oven) for oven in problem.ovens}
    begun = {_identity(problem, batch) for batches in under_way.values() for batch in batches}
    busy_until: dict[str, Number] = {}
    for placed in in_order:
        batch = placed.batch
        free = busy_until.get(batch.oven)
        busy_until[batch.oven] = batch.end if free is None else max(free, batch.end)
        faults: list[Fault] = []
        if free is not None and batch.start < free:
            faults.append(("overlap", f"starts while the oven is busy until {problem.clock.show(free)}", ()))
        is_begun = bool(begun) and _identity(problem, batch) in begun
        if not (is_begun and batch.start < problem.start):
            faults += _contents(problem, placed)
            faults += _limits(problem, placed)
            faults += _calendar(problem, placed, 0 if is_begun else placed.lead_time)
        elif batch.end < batch.start:
            faults.append(("duration", "ends before it starts", ()))
        if not is_begun:
            faults += _lead_in(problem, placed, free, under_way[batch.oven])
        for fault in faults:
            yield about(problem, batch, fault)


def _contents(problem: Problem, placed: PlacedBatch) -> Iterator[Fault]:
    batch, oven, load, clock = placed.batch, placed.oven, placed.load, problem.clock
    length, rules = batch.end - batch.start, problem.load_rules
    if load > oven.capacity:
        yield "capacity", f"holds {show(load)}, over the capacity of {show(oven.capacity)}", batch.jobs
    if placed.jobs and load < oven.min_load:
        yield "min-load", f"holds {show(load)}, under the minimum load of {show(oven.min_load)}", batch.jobs
    for job in placed.jobs:
        name = job.name
        if job.recipe != placed.recipe:
            recipes = listing([placed.recipe or "none", job.recipe or "none"])
            yield "recipe", f'mixes recipes {recipes} (jobs "{placed.jobs[0].name}" and "{name}")', (name,)
        if not job.allows(oven.name):
            yield "oven", f'holds "{name}", which may not use this oven', (name,)
        elif not rules.runs(job.recipe, oven.name):
            yield "oven", f'holds "{name}", but this oven does not run its recipe "{job.recipe}"', (name,)
        least, most = rules.durations(job, oven.name)
        if length < least:
            need = clock.show_length(least)
            yield "duration", f'lasts {clock.show_length(length)}, but "{name}" needs {need}', (name,)
        if most is not None and length > most:
            stay = clock.show_length(most)
            yield "max-duration", f'lasts {clock.show_length(length)}, but "{name}" may stay {stay}', (name,)
        if job.release is not None and batch.start < job.release:
            yield _too_soon(problem, job.release, problem.job_named[name])
        if job.max_wait is not None and batch.start > (latest := problem.latest_start(job) or 0):
            yield (
                "max-wait",
                f'starts after the longest wait of "{name}" ends at {clock.show(latest)}',
                (name,),
            )
        if job.deadline is not None and batch.end > job.deadline:
            ends, deadline = clock.show(batch.end), clock.show(job.deadline)
            yield "deadline", f'ends at {ends}, after the deadline of "{name}" at {deadline}', (name,)


def _too_soon(problem: Problem, earliest: Number, order: Job) -> Fault:
    name, time = order.name, problem.clock.show(earliest)
    if order.steps and order.steps[0].min_wait:
        return "min-wait", f'starts before the least wait of "{name}" ends at {time}', (name,)
    return "release", f'starts before "{name}" is released at {time}', (name,)


def _limits(problem: Problem, placed: PlacedBatch) -> Iterator[Fault]:
    rules = problem.load_rules
    for column, kind, amount, most in rules.fills(placed.oven.name, placed.held) if rules.columns else ():
        if amount <= most:
            continue
        jobs, over = placed.batch.jobs, f'of {show(amount)} in "{column}", over the limit of {show(most)}'
        if kind == "each":
            jobs = tuple(job.name for job in placed.jobs if (rules.amount(job, column) or 0) > most)
            yield "limit-each", f"holds {listing(jobs)}, with a piece {over}", jobs
        else:
            yield f"limit-{kind}", f"has a {kind} {over}", jobs


def _lead_in_name(placed: PlacedBatch) -> str:
    if not placed.oven.handling:
        return "changeover"
    return "changeover and handling" if placed.changeover_time else "handling"


def _calendar(problem: Problem, placed: PlacedBatch, lead_time: Number) -> Iterator[Fault]:
    batch, oven = placed.batch, placed.oven
    if oven.windows is not None:
        index = first_window(oven.windows, batch.end)
        if index == len(oven.windows) or batch.start < oven.windows[index][0]:
            yield "window", "does not lie inside one window in which the oven can run", ()
        elif batch.start - lead_time < oven.windows[index][0]:
            opens = problem.clock.show(oven.windows[index][0])
            words = f"needs its {_lead_in_name(placed)} to begin before the oven opens at {opens}"
            yield "changeover-window", words, ()
    if oven.staffed is not None:
        for action, time in ("loaded", batch.start), ("unloaded", batch.end):
            if next_open(oven.staffed, time) != time:
                yield "staffed", f"is {action} at {problem.clock.show(time)}, outside staffed hours", ()


def _lead_in(
    problem: Problem, placed: PlacedBatch, free: Number | None, under_way: list[Batch]
) -> Iterator[Fault]:
    start, clock = placed.batch.start, problem.clock
    ready = problem.start if free is None else max(free, problem.start)
    if start < problem.start:
        yield "start", f"starts before the plan does, at {clock.show(problem.start)}", ()
    elif under_way and (start, placed.batch.end) < (under_way[-1].start, under_way[-1].end):
        yield "start", "comes before a fixed batch whose changeover has already begun", ()
    elif ready <= start < ready + placed.lead_time:
        need = f"{_lead_in_name(placed)} of {clock.show_length(placed.lead_time)}"
        yield "changeover", f"leaves no room for its {need} after {clock.show(ready)}", ()
