"""The table of all orders, which people sort and search: a row each, with every column of the list."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import NamedTuple

from ovenplan.model import Job
from ovenplan.model.numbers import Number
from ovenplan.reports.layout import Layout
from ovenplan.reports.loads import Load
from ovenplan.reports.words import by_when, figure, how_long, when


class Cell(NamedTuple):
    text: str
    key: float | None = None
    """What it sorts by, if that is not its text."""


class Row(NamedTuple):
    job: str
    batches: list[int]
    cells: list[Cell]


class OrderTable(NamedTuple):
    titles: list[str]
    rows: list[Row]


def order_table(layout: Layout) -> OrderTable:
    """The orders that wait, run or are still to come. A column that says nothing of any is left out."""
    problem, clock = layout.problem, layout.clock
    held: dict[str, list[Load]] = {}
    for load in layout.ahead:
        for name in load.batch.jobs:
            held.setdefault(name, []).append(load)
    jobs = [job for job in problem.jobs if job.name in held or job.name in layout.measures.waiting]
    steps = {job.name: problem.at_steps(job).values() for job in jobs}
    out = {job.name: end for job, end in layout.measures.finishes}
    late = {job.name: by for job, by in layout.measures.late}

    def texts(of: Callable[[Job], Iterable[str | None]]) -> list[Cell]:
        return [Cell(", ".join(dict.fromkeys(filter(None, of(job))))) for job in jobs]

    def numbers(of: Callable[[Job], Number | None], words: Callable[[Number], str]) -> list[Cell]:
        cell = cache(lambda value: Cell("") if value is None else Cell(words(value), float(value)))
        return [cell(of(job)) for job in jobs]

    def unless_all_one(of: Callable[[Job], Number]) -> list[Cell]:
        return numbers(of, figure) if any(of(job) != 1 for job in jobs) else []

    def needs(job: Job) -> Number | None:
        return job.duration if job.steps or job.name not in held else held[job.name][0].durations(job)[0]

    def own(name: str) -> list[Cell]:
        return texts(lambda job: (step.extra.get(name) for step in steps[job.name]))

    time, day, length = (partial(words, clock) for words in (when, by_when, how_long))
    own_names = dict.fromkeys(name for route in steps.values() for step in route for name in step.extra)
    columns = [
        ("Oven", texts(lambda job: (load.batch.oven for load in held.get(job.name, ())))),
        ("Out", numbers(lambda job: out.get(job.name), time)),
        ("Due", numbers(lambda job: job.due, day)),
        ("Late by", numbers(lambda job: late.get(job.name), length)),
        *((name, own(name)) for name in own_names),
        ("Recipe", texts(lambda job: (step.recipe for step in steps[job.name]))),
        ("Pieces", unless_all_one(lambda job: job.quantity)),
        ("Size", unless_all_one(lambda job: job.size)),
        ("Needs", numbers(needs, length)),
        ("Importance", unless_all_one(lambda job: job.weight)),
        ("Release", numbers(lambda job: job.release, time)),
        ("Deadline", numbers(lambda job: job.deadline, day)),
    ]
    columns = [(title, cells) for title, cells in columns if any(cell.text for cell in cells)]
    rows = [
        Row(job.name, [load.number for load in held.get(job.name, ())], [cells[at] for _, cells in columns])
        for at, job in enumerate(jobs)
    ]
    return OrderTable([title for title, _ in columns], rows)
