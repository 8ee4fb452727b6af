"""Patterns as variables of a model, and chosen patterns as batches."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model

from ovenplan.solvers.exact.covering.patterns import Pattern
from ovenplan.solvers.exact.cpsat import Values, Var, total
from ovenplan.solvers.exact.layout import lay_out
from ovenplan.solvers.instance import Instance, Oven, Schedule


class Column(NamedTuple):
    """Whether a pattern is chosen, and whether it then holds each of its jobs."""

    pattern: Pattern
    chosen: Var
    holds: dict[int, Var]


def new_column(model: cp_model.CpModel, instance: Instance, oven: Oven, pattern: Pattern) -> Column:
    """Add the variables of a pattern."""
    chosen = model.new_bool_var("")
    holds = dict.fromkeys((*pattern.core, *pattern.mates), chosen)
    for job in pattern.choices:
        holds[job] = model.new_bool_var("")
        model.add_implication(holds[job], chosen)
    if pattern.choices:
        load = total(instance.least_load(job) * held for job, held in holds.items())
        model.add(load <= oven.capacity * chosen)
    return Column(pattern, chosen, holds)


def holders(columns: Iterable[Column]) -> dict[int, list[Var]]:
    """For each job, the variables that put it in a column."""
    found = defaultdict(list)
    for column in columns:
        for job, held in column.holds.items():
            found[job].append(held)
    return found


def cover_every_job(model: cp_model.CpModel, instance: Instance, columns: Sequence[Column]) -> None:
    """Each job is in some chosen column, and in the core of at most one."""
    covers, cores = holders(columns), defaultdict(list)
    for column in columns:
        for job in column.pattern.core:
            cores[job].append(column.chosen)
    for job in range(len(instance)):
        model.add_bool_or(covers[job])
        model.add_at_most_one(cores[job])


def to_schedule(
    instance: Instance,
    lanes: Sequence[Sequence[Column]],
    values: Values,
    wishes: Iterable[tuple[int, Column]],
) -> Schedule | None:
    """Run the chosen columns in order. A job goes where it is in the core, or else to its first wish."""
    places = {job: column for lane in lanes for column in lane for job in column.pattern.core}
    for job, column in wishes:
        if job not in places and values(column.holds[job]):
            places[job] = column
    loads = (
        [
            {job: instance.quantity[job] for job in column.holds if places.get(job) is column}
            for column in lane
        ]
        for lane in lanes
    )
    return lay_out(instance, loads)
