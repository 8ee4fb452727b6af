"""A named oven is down for a while. A load that is in it finishes first, and pins give way."""

from __future__ import annotations

from dataclasses import replace

from ovenplan.model import Batch, InputError, Problem
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number
from ovenplan.replanning.facts import Fact
from ovenplan.replanning.outages import with_outages
from ovenplan.reports.words import oven_title, when
from ovenplan.studies.changes.changed import Changed, Keys, period_in_words

SENTENCES = (r"oven (?P<oven>.+?) (?:is )?down(?: (?:from )?(?P<at>.+?))??(?: until (?P<until>.+))?",)
KEYS = ("oven", "at", "until")


def applied(problem: Problem, keys: Keys) -> Changed:
    oven = keys.choice("oven", problem.oven_named, "oven")
    if oven is None:
        raise InputError(f"say which oven. There are {listing(problem.oven_named)}.")
    start, end = keys.period(problem)
    label, notes = f"{oven_title(oven)} down {period_in_words(problem, (start, end))}", []
    hit = _in_the_way(problem, oven, start, end)
    for batch in (batch for batch in hit if batch.start < problem.start):
        start = max(start, batch.end)
        notes.append(
            f"The load with {listing(batch.jobs, 3)} is in {oven_title(oven)} already, and is taken to come "
            f"out good at {when(problem.clock, batch.end)}."
        )
    if freed := _with_other_steps(problem, {batch for batch in hit if batch.start >= problem.start}):
        orders = dict.fromkeys(name for batch in problem.fixed if batch in freed for name in batch.jobs)
        notes.append(f"The pinned loads with {listing(orders, 5)} are free to move.")
        problem = replace(problem, fixed=tuple(batch for batch in problem.fixed if batch not in freed))
    if end is None or start < end:
        first = min([problem.start, *(batch.start for batch in problem.fixed)])
        problem = with_outages(problem, [Fact("down", oven=oven, at=start, until=end)], first)
    return Changed(problem, label, tuple(notes))


def _in_the_way(problem: Problem, name: str, start: Number, end: Number | None) -> list[Batch]:
    """The oven's fixed batches that meet the downtime, themselves or with their changeover."""
    oven, found = problem.oven_named[name], []
    recipe = oven.start_recipe
    for batch in (batch for batch in problem.fixed if batch.oven == name):
        before, recipe = recipe, problem.recipe_of(batch)
        if start < batch.end and (end is None or batch.start - problem.lead_time(oven, before, recipe) < end):
            found.append(batch)
    return found


def _with_other_steps(problem: Problem, freed: set[Batch]) -> set[Batch]:
    """A step that has to move takes along the pins on its order's other steps that have not begun."""
    while True:
        orders = {name for batch in freed for name in batch.steps}
        more = {b for b in problem.fixed if b.start >= problem.start and not orders.isdisjoint(b.steps)}
        if more <= freed:
            return freed
        freed = freed | more
