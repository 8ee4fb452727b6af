"""Relaxing routes: one group of ovens, with the time that its steps need before and after it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from ovenplan.solvers.bounds.counting import splits_needed
from ovenplan.solvers.bounds.facts import Facts, Steps
from ovenplan.solvers.bounds.load_rules import without_load_rules
from ovenplan.solvers.bounds.order_times import OrderTimes
from ovenplan.solvers.instance import Instance
from ovenplan.solvers.relaxations import can_thin_all, only
from ovenplan.solvers.rules import ROUTES

_MOST_SETS = 48  # Of allowed ovens, to be tried as groups.
_MOST_GROUPS = 24
_MOST_STEPS = 12_000  # In all groups together, apart from the busiest.
_MOST_PEELING = 200_000  # Sets times the square of the ovens.


def by_groups(instance: Instance, lookups: int) -> Iterator[Facts]:
    """Relaxations without routes, the busiest first. Their constants hold the costs that they leave out."""
    times = OrderTimes(instance, lookups)
    for flat in _flattened(instance, times):
        plant = _Plant(flat, times)
        yield from map(plant.seen_from, plant.groups())


def order_finishes(instance: Instance) -> list[int]:
    """For each job, a time before which its last piece cannot be out."""
    times = OrderTimes(instance)
    return _Plant(next(_flattened(instance, times)), times).finishes


def _flattened(instance: Instance, times: OrderTimes) -> Iterator[Instance]:
    return without_load_rules(
        replace(instance, release=times.start, links=[], rules=instance.rules - {ROUTES})
    )


class _Plant:
    """All steps as jobs by themselves. A set of ovens is a number, with a bit for each."""

    def __init__(self, flat: Instance, times: OrderTimes) -> None:
        self.flat, self.facts, self.tail = flat, Facts(flat), times.tail
        self.ends = times.last_ends(self.facts.earliest_end if any(flat.splittable) else times.end)
        self.finishes = [
            end if fixed is None else max(end, fixed)
            for end, fixed in zip(self.ends, flat.fixed_end, strict=True)
        ]
        self.last = [jobs[-1] for jobs in times.orders for _ in jobs]
        distinct = {id(allowed): allowed for allowed in flat.allowed_ovens}
        sets = {key: sum(1 << oven for oven in allowed) for key, allowed in distinct.items()}
        self.sets = [sets[id(allowed)] for allowed in flat.allowed_ovens]
        self.steps_in = Counter(self.sets)

    def groups(self) -> Iterator[int]:
        """The groups with the most work for each oven, and all ovens together if batches cost anything."""
        everything, work = (1 << len(self.flat.ovens)) - 1, Counter[int]()
        for ovens, fill, duration in zip(self.sets, self.facts.fill, self.flat.duration, strict=True):
            work[ovens] += fill * duration
        tried = {
            everything,
            *_peeled(work, everything),
            *(ovens for ovens, _ in work.most_common(_MOST_SETS)),
        }
        inside = {group: [ovens for ovens in work if not ovens & ~group] for group in sorted(tried) if group}
        ranked = sorted(
            inside, key=lambda group: -sum(map(work.__getitem__, inside[group])) // group.bit_count()
        )
        room = _MOST_STEPS
        for rank, group in enumerate(ranked):
            steps = sum(map(self.steps_in.__getitem__, inside[group]))
            is_needed = not rank or (group == everything and self.facts.has_batch_costs)
            if is_needed or (0 < steps <= room and rank < _MOST_GROUPS):
                room -= steps
                yield group

    @cached_property
    def alone(self) -> Instance:
        """With each order's cost alone, and the splits that are needed, settled."""
        flat, finishes = self.flat, self.finishes
        lasts = [job for job, is_last in enumerate(flat.is_last) if is_last]
        lateness = [finishes[job] - due for job in lasts if (due := flat.due[job]) is not None]
        splits = flat.split_rate and flat.split_rate * splits_needed(self.facts)
        return replace(
            flat,
            constant=flat.constant + splits + sum(flat.job_cost(job, finishes[job]) for job in lasts),
            split_rate=0,
            fixed_lateness=_greatest(lateness, flat.fixed_lateness),
            fixed_makespan=_greatest([finishes[job] for job in lasts], flat.fixed_makespan),
        )

    @cached_property
    def thins(self) -> bool:
        return can_thin_all(self.flat)

    def seen_from(self, group: int) -> Facts:
        """The steps that can use no other ovens. Each order's last one there bears its costs."""
        flat = self.flat
        jobs = [job for job, ovens in enumerate(self.sets) if not ovens & ~group]
        part, tails = only(self.alone, jobs), [self.tail[job] for job in jobs]
        lasts = [self.last[job] for job in jobs]
        bears = [last != following for last, following in zip(lasts, [*lasts[1:], None], strict=False)]

        def borne(rates: list[int]) -> list[int]:
            return [rates[last] * does for last, does in zip(lasts, bears, strict=True)]

        def sooner(dates: Sequence[int | None]) -> list[int | None]:
            pairs = zip(map(dates.__getitem__, lasts), tails, strict=True)
            return [None if date is None else date - tail for date, tail in pairs]

        places = {m: at for at, m in enumerate(m for m in range(len(flat.ovens)) if group >> m & 1)}
        ovens = [flat.ovens[oven] for oven in places]
        if any(others & group and others & ~group for others in self.steps_in) and not self.thins:
            ovens = [replace(oven, changeovers={}) for oven in ovens]  # Another step may shorten one.
        renamed = {allowed: tuple(places[oven] for oven in allowed) for allowed in set(part.allowed_ovens)}
        part = replace(
            part,
            ovens=ovens,
            allowed_ovens=[renamed[allowed] for allowed in part.allowed_ovens],
            is_last=[True] * len(jobs),
            due=sooner(flat.due),
            deadline=sooner(flat.deadline),
            fixed_end=sooner(self.finishes),
            tardy_rate=borne(flat.tardy_rate),
            late_cost=borne(flat.late_cost),
            finish_rate=borne(flat.finish_rate),
        )
        steps = Steps(jobs, [self.ends[job] for job in jobs], tails)
        return Facts(replace(part, constant=part.constant - Facts(part, steps).cost_alone), steps)


def _peeled(work: Counter[int], group: int) -> Iterator[int]:
    """Ever smaller groups, each without the oven that had the least share of the work bound to the last."""
    if group.bit_count() ** 2 * len(work) > _MOST_PEELING:
        return
    while group:
        bound = [
            (ovens, amount // ovens.bit_count())
            for ovens, amount in work.items()
            if ovens and not ovens & ~group
        ]
        bits = (1 << oven for oven in range(group.bit_length()) if group >> oven & 1)
        group ^= min(bits, key=lambda bit: sum(share for ovens, share in bound if ovens & bit))
        yield group


def _greatest(values: list[int], fixed: int | None) -> int | None:
    return max(values if fixed is None else [*values, fixed], default=None)
