"""The checker: plain Python, exact arithmetic, and no code shared with any solver's search."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from ovenplan.model.calendar import first_window, next_open
from ovenplan.model.errors import InputError
from ovenplan.model.measures import Measures, Step
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number, show
from ovenplan.model.objective import Objective, ObjectiveLike
from ovenplan.model.plan import Batch, Plan
from ovenplan.model.problem import Problem

_Fault = tuple[str, str, tuple[str, ...]]  # Rule, what is wrong, the jobs concerned.


@dataclass(frozen=True, slots=True)
class Violation:
    """One broken rule: its short name, a sentence, and the batch and jobs concerned."""

    rule: str
    message: str
    batch: Batch | None = None
    jobs: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.message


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
    violations = (*_coverage(problem, plan), *_fixed(problem, plan), *_batches(problem, measures.steps))
    values = measures.values(chosen)
    return Verdict(violations, chosen, values[0], values, list(measures.waiting))


def check_fixed(problem: Problem) -> list[Violation]:
    """The rules that the fixed batches break whatever is planned around them."""
    # A batch put in between can shorten a changeover, so those are left to the solvers.
    open_questions = ("missing", "changeover", "changeover-window")
    faults = check(problem, Plan(problem.fixed)).violations if problem.fixed else ()
    return [fault for fault in faults if fault.rule not in open_questions]


def _about(problem: Problem, batch: Batch, fault: _Fault) -> Violation:
    rule, words, jobs = fault
    where = f'The batch at {problem.clock.show(batch.start)} on oven "{batch.oven}"'
    return Violation(rule, f"{where} {words}.", batch, jobs)


def _coverage(problem: Problem, plan: Plan) -> Iterator[Violation]:
    pieces = dict.fromkeys(problem.job_named, 0)
    places = pieces.copy()
    for batch in plan.batches:
        if batch.oven not in problem.oven_named:
            yield _about(problem, batch, ("unknown-oven", "names an oven that does not exist", ()))
        if not batch.jobs:
            yield _about(problem, batch, ("empty", "is empty", ()))
        for name in batch.jobs:
            if job := problem.job_named.get(name):
                pieces[name] += batch.pieces_of(job)
                places[name] += 1
            else:
                yield _about(problem, batch, ("unknown-job", f'holds "{name}", which is not a job', (name,)))
    for job in problem.jobs:
        planned = pieces[job.name]
        if planned == job.quantity and places[job.name] == 1:
            continue
        who, jobs = f'Job "{job.name}"', (job.name,)
        tally = f"has {job.quantity} pieces, but {planned} are planned"
        if planned > job.quantity:
            words = f"is planned {planned} times" if job.quantity == 1 else tally
            yield Violation("repeated", f"{who} {words}.", None, jobs)
        elif planned and not problem.may_split(job):
            yield Violation(
                "split", f"{who} may not be split, but only part of it is in one batch.", None, jobs
            )
        if planned < job.quantity and not job.may_wait:
            yield Violation("missing", f"{who} {tally if planned else 'is in no batch'}.", None, jobs)


def _identity(problem: Problem, batch: Batch) -> object:
    known = [problem.job_named[name] for name in batch.jobs if name in problem.job_named]
    return (
        batch.oven,
        batch.start,
        batch.end,
        tuple(sorted((job.name, batch.pieces_of(job)) for job in known)),
    )


def _fixed(problem: Problem, plan: Plan) -> Iterator[Violation]:
    planned = Counter(_identity(problem, batch) for batch in plan.batches) if problem.fixed else Counter()
    for batch in problem.fixed:
        identity = _identity(problem, batch)
        planned[identity] -= 1
        if planned[identity] < 0:
            words = f"is fixed with {listing(batch.jobs)}, but the plan moves or changes it"
            yield _about(problem, batch, ("fixed", words, batch.jobs))


def _batches(problem: Problem, steps: list[Step]) -> Iterator[Violation]:
    under_way = {oven.name: problem.under_way(oven) for oven in problem.ovens}
    begun = {_identity(problem, batch) for batches in under_way.values() for batch in batches}
    busy_until: dict[str, Number] = {}
    for step in steps:
        batch = step.batch
        free = busy_until.get(batch.oven)
        busy_until[batch.oven] = batch.end if free is None else max(free, batch.end)
        faults: list[_Fault] = []
        if free is not None and batch.start < free:
            faults.append(("overlap", f"starts while the oven is busy until {problem.clock.show(free)}", ()))
        is_begun = bool(begun) and _identity(problem, batch) in begun
        if not (is_begun and batch.start < problem.start):
            faults += _contents(problem, step)
            faults += _calendar(problem, step, 0 if is_begun else step.changeover_time)
        elif batch.end < batch.start:
            faults.append(("duration", "ends before it starts", ()))
        if not is_begun:
            faults += _lead_in(problem, step, free, under_way[batch.oven])
        for fault in faults:
            yield _about(problem, batch, fault)


def _contents(problem: Problem, step: Step) -> Iterator[_Fault]:
    batch, oven, load, clock = step.batch, step.oven, step.load, problem.clock
    length = batch.end - batch.start
    if load > oven.capacity:
        yield "capacity", f"holds {show(load)}, over the capacity of {show(oven.capacity)}", batch.jobs
    if step.jobs and load < oven.min_load:
        yield "min-load", f"holds {show(load)}, under the minimum load of {show(oven.min_load)}", batch.jobs
    for job in step.jobs:
        name = job.name
        if job.recipe != step.recipe:
            recipes = listing([step.recipe or "none", job.recipe or "none"])
            yield "recipe", f'mixes recipes {recipes} (jobs "{step.jobs[0].name}" and "{name}")', (name,)
        if not job.allows(oven.name):
            yield "oven", f'holds "{name}", which may not use this oven', (name,)
        if length < job.duration:
            need = clock.show_length(job.duration)
            yield "duration", f'lasts {clock.show_length(length)}, but "{name}" needs {need}', (name,)
        if job.max_duration is not None and length > job.max_duration:
            most = clock.show_length(job.max_duration)
            yield "max-duration", f'lasts {clock.show_length(length)}, but "{name}" may stay {most}', (name,)
        if job.release is not None and batch.start < job.release:
            yield "release", f'starts before "{name}" is released at {clock.show(job.release)}', (name,)
        if job.deadline is not None and batch.end > job.deadline:
            ends, deadline = clock.show(batch.end), clock.show(job.deadline)
            yield "deadline", f'ends at {ends}, after the deadline of "{name}" at {deadline}', (name,)


def _calendar(problem: Problem, step: Step, changeover: Number) -> Iterator[_Fault]:
    batch, oven = step.batch, step.oven
    if oven.windows is not None:
        index = first_window(oven.windows, batch.end)
        if index == len(oven.windows) or batch.start < oven.windows[index][0]:
            yield "window", "does not lie inside one window in which the oven can run", ()
        elif batch.start - changeover < oven.windows[index][0]:
            opens = problem.clock.show(oven.windows[index][0])
            yield "changeover-window", f"needs its changeover to begin before the oven opens at {opens}", ()
    if oven.staffed is not None:
        for action, time in ("loaded", batch.start), ("unloaded", batch.end):
            if next_open(oven.staffed, time) != time:
                yield "staffed", f"is {action} at {problem.clock.show(time)}, outside staffed hours", ()


def _lead_in(problem: Problem, step: Step, free: Number | None, under_way: list[Batch]) -> Iterator[_Fault]:
    start, clock = step.batch.start, problem.clock
    ready = problem.start if free is None else max(free, problem.start)
    if start < problem.start:
        yield "start", f"starts before the plan does, at {clock.show(problem.start)}", ()
    elif under_way and (start, step.batch.end) < (under_way[-1].start, under_way[-1].end):
        yield "start", "comes before a fixed batch whose changeover has already begun", ()
    elif ready <= start < ready + step.changeover_time:
        need = clock.show_length(step.changeover_time)
        yield "changeover", f"leaves no room for its changeover of {need} after {clock.show(ready)}", ()
