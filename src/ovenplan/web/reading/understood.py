"""The first jobs and the ovens' rules in words, so that a planner can see that they were read rightly."""

from __future__ import annotations

from collections.abc import Iterator

from ovenplan.model import Clock, Job, Oven, Problem, Step
from ovenplan.model.calendar import first_window
from ovenplan.model.fullness import limit_title
from ovenplan.reports.words import by_when, figure, how_long, oven_title, when

_FIRST_JOBS, _FIRST_STEPS, _FIRST_OVENS, _FIRST_RECIPES, _FIRST_WINDOWS = 3, 8, 12, 12, 2


def first_jobs(problem: Problem) -> list[dict[str, str]]:
    """A row for each of the first jobs, or for each of its first steps."""
    jobs = problem.jobs[:_FIRST_JOBS]
    return [dict(_job(problem, job, step)) for job in jobs for step in job.steps[:_FIRST_STEPS] or [None]]


def oven_rules(problem: Problem) -> list[dict[str, str]]:
    """A row for each of the first ovens, if any has a rule."""
    ovens = problem.ovens[:_FIRST_OVENS]
    rows = [{"Oven": oven_title(oven.name), **dict(_oven(problem, oven))} for oven in ovens]
    return rows if any(len(row) > 1 for row in rows) else []


def _job(problem: Problem, order: Job, step: Step | None) -> Iterator[tuple[str, str]]:
    """What belongs to the whole order stands in the row of its first step."""
    clock, rules = problem.clock, problem.load_rules
    job, is_first = (
        problem.at_steps(order)[step.name if step else None],
        step is None or step is order.steps[0],
    )
    yield "Job", job.name
    if step:
        yield "Step", step.label
    yield "Time in the oven", _time(problem, job)
    if job.recipe:
        yield "Recipe", job.recipe
    if job.ovens:
        yield "Ovens", ", ".join(job.ovens)
    if step and step.min_wait:
        yield "Least wait", how_long(clock, step.min_wait)
    waits = [
        most
        for most in (order.max_wait if is_first else None, step.max_wait if step else None)
        if most is not None
    ]
    if waits:
        yield "Longest wait", how_long(clock, min(waits))
    if is_first:
        yield from _order(clock, order)
    if job.size != 1:
        yield "Size", figure(job.size)
    for column in rules.columns:
        if column in job.extra and (amount := rules.amount(job, column)) is not None:
            yield f"{column} (limited)", figure(amount)


def _order(clock: Clock, job: Job) -> Iterator[tuple[str, str]]:
    if job.release is not None:
        yield "Released", when(clock, job.release)
    for label, time in ("Due", job.due), ("Deadline", job.deadline):
        if time is not None:
            yield label, by_when(clock, time)
    for label, number in ("Importance", job.weight), ("Pieces", job.quantity):
        if number != 1:
            yield label, figure(number)


def _time(problem: Problem, job: Job) -> str:
    rules = problem.load_rules
    times = {rules.durations(job, oven.name)[0] for oven in problem.ovens if rules.allows(job, oven.name)}
    if len(times) < 2:
        return how_long(problem.clock, min(times, default=rules.shortest(job)))
    return f"{how_long(problem.clock, min(times))} to {how_long(problem.clock, max(times))}, by oven"


def _oven(problem: Problem, oven: Oven) -> Iterator[tuple[str, str]]:
    clock, rules = problem.clock, problem.load_rules
    for limit, most in rules.limits_of(oven.name).items():
        yield limit_title(*limit), f"up to {figure(most)}"
    if oven.handling:
        yield "Handling", how_long(clock, oven.handling)
    if own := [*dict.fromkeys(row.name for row in problem.recipes if row.ovens is not None)][:_FIRST_RECIPES]:
        runs = [_recipe(problem, name, oven) for name in own if rules.runs(name, oven.name)]
        yield "Runs", ", ".join(runs) or "–"
        yield "Cannot run", ", ".join(name for name in own if not rules.runs(name, oven.name)) or "–"
    if oven.windows is not None:
        coming = oven.windows[first_window(oven.windows, problem.start) :]
        spans = [
            f"from {when(clock, opens)}"
            if closes is None
            else f"{when(clock, opens)} to {when(clock, closes)}"
            for opens, closes in coming[:_FIRST_WINDOWS]
        ]
        yield "Open", "; ".join(spans + ["…"] * (len(coming) > len(spans))) or "never"


def _recipe(problem: Problem, name: str, oven: Oven) -> str:
    rows = [row for row in problem.recipes if row.name == name and row.duration is not None]
    own = [row for row in rows if oven.name in (row.ovens or ())] or [
        row for row in rows if row.ovens is None
    ]
    duration = own[0].duration if own else None
    return name if duration is None else f"{name} ({how_long(problem.clock, duration)})"
