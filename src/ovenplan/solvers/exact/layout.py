"""From the order of each oven's batches to their times."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from ovenplan.solvers.instance import Batch, FixedBatch, Instance

Load: TypeAlias = Mapping[int, int]
"""The number of pieces of each job in a batch."""


def lay_out(instance: Instance, lanes: Iterable[Sequence[Load | FixedBatch]]) -> list[Batch] | None:
    """Start every batch as early as it can; None if one misses its windows, a deadline or a minimum load."""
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
            slot = oven.earliest(
                free,
                oven.changeover(before, recipe).time,
                max(instance.release[job] for job in load),
                max(instance.duration[job] for job in load),
                _least(instance.max_duration, load),
            )
            deadline = _least(instance.deadline, load)
            if slot is None or (deadline is not None and slot[1] > deadline):
                return None
            if sum(instance.size[job] * pieces for job, pieces in load.items()) < oven.min_load:
                return None
            schedule.append(Batch(oven_index, *slot, list(load), list(load.values())))
            free, before = slot[1], recipe
    return schedule


def _least(column: list[int | None], jobs: Iterable[int]) -> int | None:
    return min((limit for job in jobs if (limit := column[job]) is not None), default=None)
