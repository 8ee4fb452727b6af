"""The batches that a model of the whole problem has to choose from."""

from __future__ import annotations

from typing import NamedTuple

from ovenplan.solvers import relaxations
from ovenplan.solvers.exact import facts
from ovenplan.solvers.instance import Instance

_SPARE_COPIES = 12  # Beyond those that an order fills by itself.


class Candidate(NamedTuple):
    """Up to `copies` batches on one oven whose longest job is the `leader`."""

    leader: int
    mates: list[int]
    start: int  # None starts or ends earlier.
    end: int
    copies: int
    enough: bool  # Whether some best plan needs no more copies.


def candidates(instance: Instance, oven_index: int) -> list[Candidate]:
    """One for each job that the oven can run."""
    oven, jobs = instance.ovens[oven_index], facts.jobs_for(instance, oven_index)
    befores = relaxations.recipes_on(oven, instance.recipe)
    thins = any(instance.splittable) and relaxations.can_thin(oven, instance.recipe)
    found = []
    for place, leader in enumerate(jobs):
        changeover = facts.least_changeover(oven, befores, instance.recipe[leader])
        slot = oven.earliest(
            oven.ready, changeover, instance.release[leader], instance.duration[leader], None
        )
        if slot is None or not _within(slot[1], instance.deadline[leader]):
            continue
        mates = [job for job in jobs[place + 1 :] if _may_join(instance, job, leader, slot[1], oven.capacity)]
        size, needed = instance.size[leader], instance.parts(leader)
        load = sum(instance.size[job] * instance.quantity[job] for job in (leader, *mates))
        if oven.min_load:
            needed = min(needed, load // oven.min_load)
        elif thins:  # Every batch with pieces of the order, except the last, may be taken to be full.
            needed = min(needed, 1 + load // max(size, oven.capacity - size + 1))
        copies = min(needed, instance.quantity[leader] // (oven.capacity // size) + _SPARE_COPIES)
        found.append(Candidate(leader, mates, *slot, copies, copies == needed))
    return found


def _may_join(instance: Instance, job: int, leader: int, end: int, capacity: int) -> bool:
    duration = instance.duration[leader]
    return (
        instance.recipe[job] == instance.recipe[leader]
        and instance.least_load(job) + instance.least_load(leader) <= capacity
        and _within(duration, instance.max_duration[job])
        and _within(end, instance.deadline[job])
        and _within(instance.release[job] + duration, instance.deadline[leader])
    )


def _within(value: int, limit: int | None) -> bool:
    return limit is None or value <= limit


def model_size(instance: Instance, most: int) -> int:
    """About how many variables a model of the whole problem has. Counting stops once past `most`."""
    size = 0
    for oven_index, oven in enumerate(instance.ovens):
        found = candidates(instance, oven_index)
        batches = len(oven.fixed_batches) + sum(candidate.copies for candidate in found)
        size += sum(candidate.copies * (4 + len(candidate.mates)) for candidate in found)
        size += batches**2 if oven.changeovers else 0
        if size > most:
            break
    return size
