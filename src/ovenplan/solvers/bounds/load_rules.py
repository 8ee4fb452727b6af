"""Relaxing the rules for a load into those that the bounds know: sizes, recipes and durations.

Every valid plan gives a valid one of the relaxed instance, with the same ends and at no more cost.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from math import gcd

from ovenplan.solvers.instance import Durations, Instance, Oven, Span
from ovenplan.solvers.rules import HANDLING, LIMITS, LOAD_RULES

_FINE = 1 << 20  # The steps of room for each unit of a limit.
_MOST_RECIPES = 24  # With changeovers. The prices on jobs tell no more apart.


def without_load_rules(instance: Instance) -> Iterator[Instance]:
    """One or two relaxations, with the same jobs and ovens."""
    if not instance.rules & LOAD_RULES:
        yield instance
        return
    data = instance
    if LIMITS in data.rules and len(data):
        data = _by_tightest_totals(_apart_by_spreads(data))
    if HANDLING in data.rules:
        # Handling is no run time, so that is left to the other relaxation.
        yield _bare(replace(_handled_inside(data), run_rate=0))
    if data.run_rate or HANDLING not in data.rules:
        yield _bare(data)


def _bare(data: Instance) -> Instance:
    nothing, none = [None] * len(data), [()] * len(data)
    return replace(
        data,
        rules=data.rules - LOAD_RULES,
        ovens=[replace(oven, handling=0, totals=(), spreads=(), min_load=0) for oven in data.ovens],
        by_oven=list(nothing),
        latest_start=list(nothing),
        amounts=list(none),
        levels=list(none),
    )


def _handled_inside(data: Instance) -> Instance:
    """Each batch begins with its handling."""

    @cache
    def times(allowed: tuple[int, ...], own: tuple[Durations, ...] | None) -> tuple[int, int]:
        """The least that a job lasts longer, and the most."""
        ovens = allowed or range(len(data.ovens))
        slower = [(own[m][0] if own else 0) + data.ovens[m].handling for m in ovens]
        quickest = min(least for least, _ in own) if own else 0
        return min(slower) - quickest, max(data.ovens[m].handling for m in ovens)

    more = list(map(times, data.allowed_ovens, data.by_oven))
    return replace(
        data,
        ovens=[replace(oven, staffed=_staffed_sooner(oven)) for oven in data.ovens],
        duration=[duration + least for duration, (least, _) in zip(data.duration, more, strict=True)],
        release=[release - most for release, (_, most) in zip(data.release, more, strict=True)],
        max_duration=[
            None if stay is None else stay + most
            for stay, (_, most) in zip(data.max_duration, more, strict=True)
        ],
    )


def _staffed_sooner(oven: Oven) -> tuple[Span, ...] | None:
    if not oven.staffed:
        return oven.staffed
    free = [oven.ready, *(closes or 0 for _, closes in oven.staffed[:-1])]
    shifts = zip(oven.staffed, free, strict=True)
    return tuple((max(opens - oven.handling, since), closes) for (opens, closes), since in shifts)


def _by_recipe(data: Instance) -> dict[int, list[int]]:
    groups = defaultdict(list)
    for job, recipe in enumerate(data.recipe):
        groups[recipe].append(job)
    return groups


def _ovens_of(data: Instance, jobs: Sequence[int]) -> set[int]:
    return set().union(*{id(data.allowed_ovens[job]): data.allowed_ovens[job] for job in jobs}.values())


def _apart_by_spreads(data: Instance) -> Instance:
    """Where a recipe's levels leave a gap wider than any oven's spread, a new recipe begins."""
    if not data.ovens[0].spreads:
        return data
    recipes, first_new, copies = list(data.recipe), len(data.recipe_names), defaultdict(list)
    count = 0
    for recipe, jobs in _by_recipe(data).items():
        groups = [jobs]
        for column, spreads in enumerate(
            zip(*(data.ovens[m].spreads for m in _ovens_of(data, jobs)), strict=True)
        ):
            if None not in spreads:
                groups = [part for group in groups for part in _cut(data, group, column, max(spreads))]
        for group in groups[1:]:
            copies[recipe].append(first_new + count)
            for job in group:
                recipes[job] = first_new + count
            count += 1
    tables = data.changeover_tables()
    if not count or (any(tables.values()) and first_new + count > _MOST_RECIPES):
        return data
    wider = {
        key: {
            pair: changeover
            for (before, after), changeover in table.items()
            for pair in product([before, *copies[before]], [after, *copies[after]])
        }
        for key, table in tables.items()
    }
    return replace(
        data, recipe=recipes, ovens=[replace(m, changeovers=wider[id(m.changeovers)]) for m in data.ovens]
    )


def _cut(data: Instance, jobs: list[int], column: int, spread: int) -> list[list[int]]:
    rising = sorted(jobs, key=lambda job: data.levels[job][column])
    parts = [rising[:1]]
    for lower, job in pairwise(rising):
        if data.levels[job][column] - data.levels[lower][column] > spread:
            parts.append([])
        parts[-1].append(job)
    return parts


def _by_tightest_totals(data: Instance) -> Instance:
    """The tightest of capacity and totals becomes the capacity, and each recipe's tightest its sizes."""
    columns = [data.size, *zip(*data.amounts, strict=True)]
    rooms = [[oven.capacity for oven in data.ovens]]
    rooms += [_rooms(data, column, amounts) for column, amounts in enumerate(columns[1:])]
    recipes = [(jobs, _ovens_of(data, jobs) or {0}) for jobs in _by_recipe(data).values()]
    lengths = [
        quantity * max(1, duration) for quantity, duration in zip(data.quantity, data.duration, strict=True)
    ]
    work = [[sum(amounts[job] * lengths[job] for job in jobs) for amounts in columns] for jobs, _ in recipes]
    main = max(
        range(len(columns)),
        key=lambda column: sum(
            own[column] * _FINE // sum(rooms[column][m] for m in ovens)
            for own, (_, ovens) in zip(work, recipes, strict=True)
        ),
    )
    fine, sizes = _FINE * sum(data.quantity), [0] * len(data)
    for own, (jobs, ovens) in zip(work, recipes, strict=True):
        # At this rate, what keeps the column's limit keeps the main one, in each of the recipe's ovens.
        rates = [
            min(Fraction(*pair) for pair in {(rooms[main][m], room[m]) for m in ovens}) for room in rooms
        ]
        column = max(range(len(columns)), key=lambda column: (own[column] * rates[column], column == main))
        times, over = fine * rates[column].numerator, rates[column].denominator
        for job in jobs:
            sizes[job] = columns[column][job] * times // over
    # No size may be 0, so such pieces get a step of room each, and the ovens as many more.
    spare = sum(quantity for quantity, size in zip(data.quantity, sizes, strict=True) if not size)
    step = 1 if spare else gcd(fine, *sizes)
    resized = [
        replace(m, capacity=(room * fine + spare) // step)
        for m, room in zip(data.ovens, rooms[main], strict=True)
    ]
    return replace(data, ovens=resized, size=[size // step or 1 for size in sizes])


def _rooms(data: Instance, column: int, amounts: Sequence[int]) -> list[int]:
    """The most that a batch of each oven holds in the column, by its limit or else by its capacity."""
    totals = [oven.totals[column] for oven in data.ovens]
    densest = (
        max(a * _FINE // size + 1 for a, size in zip(amounts, data.size, strict=True))
        if None in totals
        else 0
    )
    return [
        max(1, oven.capacity * densest // _FINE if total is None else total)
        for oven, total in zip(data.ovens, totals, strict=True)
    ]
