"""Instances with fewer jobs, rules or costs, from which proofs about the whole one follow."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from ovenplan.solvers.instance import JOB_COLUMNS, JOB_RATES, PLAN_RATES, Changeover, Instance, Oven
from ovenplan.solvers.rules import COUNT_TERMS, MAY_WAIT, ROUTES

_MOST_RECIPES_COMPARED = 25
_MOST_COMPARISONS = 100_000


def only(instance: Instance, jobs: Sequence[int]) -> Instance:
    """The instance with just these jobs. A step loses its links to those that are dropped."""
    columns: dict[str, Any] = {name: [getattr(instance, name)[job] for job in jobs] for name in JOB_COLUMNS}
    rules = instance.rules if any(columns["may_wait"]) else instance.rules - {MAY_WAIT}
    place: dict[int | None, int | None] = {None: None}
    place.update((job, at) for at, job in enumerate(jobs) if instance.links)
    links = [
        link._replace(before=place[link.before], after=place[link.after])
        for link in instance.links
        if link.before in place and link.after in place
    ]
    return replace(instance, **columns, links=links, rules=rules if links else rules - {ROUTES})


def without_costs(instance: Instance) -> Instance:
    """The same rules, under which every plan costs nothing."""
    rates: dict[str, Any] = dict.fromkeys(JOB_RATES, [0] * len(instance)) | dict.fromkeys(PLAN_RATES, 0)
    tables = {
        key: {pair: Changeover(time, 0) for pair, (time, _) in table.items() if time}
        for key, table in instance.changeover_tables().items()
    }
    ovens = [replace(oven, changeovers=tables[id(oven.changeovers)]) for oven in instance.ovens]
    return replace(instance, ovens=ovens, rules=instance.rules - COUNT_TERMS, **rates)


def without_min_loads(instance: Instance) -> Instance:
    """The instance in which any load may run."""
    return replace(instance, ovens=[replace(oven, min_load=0) for oven in instance.ovens])


def thinnable(instance: Instance) -> Instance:
    """The instance without the rules under which one job may need another."""
    loose = without_min_loads(instance)
    if can_thin_all(loose):
        return loose
    return replace(loose, ovens=[replace(oven, changeovers={}) for oven in loose.ovens])


def recipes_on(oven: Oven, recipes: Iterable[int]) -> list[int]:
    """All that the oven may be set up for, if it runs the given recipes."""
    return sorted({oven.recipe, *recipes, *(fixed.recipe for fixed in oven.fixed_batches)})


def can_thin(oven: Oven, recipes: Iterable[int]) -> bool:
    """True only if taking pieces out of a batch, even all, never breaks a rule or adds to the cost."""
    if oven.min_load:
        return False
    if not oven.changeovers:
        return True
    # Without a batch between them two others need a longer changeover, which may not fit the window.
    if len(oven.windows) > 1 and any(changeover.time for changeover in oven.changeovers.values()):
        return False
    run = set(recipes)
    known = recipes_on(oven, run)
    if len(known) > _MOST_RECIPES_COMPARED:
        return False
    for before, between, after in product(known, run, run | {fixed.recipe for fixed in oven.fixed_batches}):
        direct = oven.changeover(before, after)
        first, second = oven.changeover(before, between), oven.changeover(between, after)
        if direct.time > first.time + second.time or direct.cost > first.cost + second.cost:
            return False
    return True


def can_thin_all(instance: Instance) -> bool:
    """True only if every oven can be thinned, and that is quick to tell."""
    recipes, ovens = set(instance.recipe), instance.ovens
    comparisons = len(recipes) ** 3 * sum(bool(oven.changeovers) for oven in ovens)
    return comparisons <= _MOST_COMPARISONS and all(can_thin(oven, recipes) for oven in ovens)
