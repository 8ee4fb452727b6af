"""Legs in words, for those who carry the pieces."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ovenplan.model import Job, Step
from ovenplan.model.words import counted
from ovenplan.reports.layout import Layout
from ovenplan.reports.legs import Leg
from ovenplan.reports.loads import Load
from ovenplan.reports.words import how_long, oven_title, when

_LEGS_NAMED = 4


def step_title(step: Step) -> str:
    """Such as "20 (temper)"."""
    return step.label if step.recipe in (None, step.name) else f"{step.label} ({step.recipe})"


def step_of(layout: Layout, load: Load, job: Job) -> str:
    """The job's step in the load, and its place in the route."""
    step = load.batch.steps.get(job.name)
    if step is None:
        return ""
    steps = list(layout.problem.at_steps(layout.problem.job_named[job.name]))
    place = f"{steps.index(step) + 1} of {len(steps)}"
    return place if place.startswith(f"{step} ") else f"{step} ({place})"


def comes_from(layout: Layout, load: Load, job: Job) -> list[str]:
    """A line for each batch that the job's pieces come out of."""

    def line(leg: Leg) -> str:
        return f"{_place(leg.source)}, out at {when(layout.clock, leg.source.batch.end)}"

    return _lines(layout.legs.into(load, job.name), line)


def goes_to(layout: Layout, load: Load, job: Job) -> list[str]:
    """A line for each batch that the job's pieces go into next, with the times between which they must."""
    clock = layout.clock

    def line(leg: Leg) -> str:
        words = f"{_place(leg.target)}, in at {when(clock, leg.target.batch.start)}"
        if leg.step.min_wait:
            words += f"; not before {when(clock, leg.earliest)}"
        return words if leg.latest is None else f"{words}; at the latest {when(clock, leg.latest)}"

    if job.name not in load.batch.steps:
        return []
    return _lines(layout.legs.out_of(load, job.name), line) or [
        "Finished" if load.finishes(job) else "Not planned further"
    ]


def longest_wait(layout: Layout, leg: Leg) -> str:
    """A clause on the wait that holds a load back."""
    most = leg.step.max_wait or 0
    may = f"may wait only {how_long(layout.clock, most)}" if most else "may not wait"
    return f'"{leg.job}" {may} for step {step_title(leg.step)}'


def stay(layout: Layout, load: Load) -> str:
    """Why the load stays in longer than it needs; empty if that is not for a wait."""
    leg = layout.legs.keeping_in(load)
    if leg is None:
        return ""
    return f"Done at {when(layout.clock, load.done)}, but stays in: {longest_wait(layout, leg)}"


def _place(load: Load) -> str:
    return f"Batch {load.number}, {oven_title(load.batch.oven)}"


def _lines(legs: Sequence[Leg], line: Callable[[Leg], str]) -> list[str]:
    if len(legs) == 1:
        return [line(legs[0])]
    lines = [f"{counted(leg.pieces, 'pc')}: {line(leg)}" for leg in legs[:_LEGS_NAMED]]
    more = len(legs) - len(lines)
    return [*lines, f"and {counted(more, 'more batch', 'more batches')}"] if more else lines
