"""From the order of each oven's batches to their times."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from ovenplan.solvers.exact.facts import within
from ovenplan.solvers.instance import Batch, FixedBatch, Instance

Load: TypeAlias = Mapping[int, int]
"""The number of pieces of each job in a batch."""


def lay_out(instance: Instance, lanes: Iterable[Sequence[Load | FixedBatch]]) -> list[Batch] | None:
    """Start every batch as early as it can; None if one misses its windows, a time or a minimum load."""
    schedule = []
    for oven_index, lane in enumerate(lanes):
        oven = instance.ovens[oven_index]
        free, before = oven.ready, oven.recipe
        for load in lane:
            if isinstance(load, FixedBatch):
                if not oven.reaches(load, free, before):
                    return None
                free, before = load.end, load.recipe
                continue
            recipe = instance.recipe[next(iter(load))]
            durations = [instance.durations(job, oven_index) for job in load]
            slot = oven.earliest(
                free,
                oven.changeover(before, recipe).time,
                max(instance.release[job] for job in load),
                max(least for least, _ in durations),
                min((most for _, most in durations if most is not None), default=None),
            )
            if slot is None or not all(
                within(slot[0], instance.latest_start[job]) and within(slot[1], instance.deadline[job])
                for job in load
            ):
                return None
            if sum(instance.size[job] * pieces for job, pieces in load.items()) < oven.min_load:
                return None
            schedule.append(Batch(oven_index, *slot, list(load), list(load.values())))
            free, before = slot[1], recipe
    return schedule
