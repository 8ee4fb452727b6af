"""The ways to fill a batch. Every batch of every plan is part of one of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from ovenplan.solvers.exact import facts
from ovenplan.solvers.exact.candidates import Candidate
from ovenplan.solvers.instance import Instance, Machine

_MAX_FILLINGS = 60  # Past this many, one pattern leaves the choice of mates to the solver.


class Pattern(NamedTuple):
    """A batch that holds the `core`, any of the `mates`, and as many of the `choices` as fit."""

    leader: int  # The longest job.
    critical: int | None  # The on-time job with the earliest target; None if no job is on time.
    start: int  # It starts no earlier.
    core: frozenset[int]  # Those two, and the job whose release holds the batch back.
    mates: tuple[int, ...]
    choices: tuple[int, ...]


def applies(instance: Instance) -> bool:
    """Whether the model can express the objective, and no order is split and no batch pinned."""
    rates = (*instance.tardy_rate, *instance.finish_rate, instance.lateness_rate, instance.makespan_rate)
    return not (any(rates) or any(instance.splittable) or any(machine.pins for machine in instance.machines))


def targets(instance: Instance) -> list[int | None]:
    """The time by which each job is on time: its due date if that counts, or an earlier deadline."""
    return [
        min((time for time in (due if late_cost else None, deadline) if time is not None), default=None)
        for due, late_cost, deadline in zip(instance.due, instance.late_cost, instance.deadline, strict=True)
    ]


def patterns(
    instance: Instance, machine: Machine, candidate: Candidate, target: Sequence[int | None]
) -> Iterator[Pattern]:
    """All patterns with the candidate's leader."""
    leader, loads = candidate.leader, {job: facts.least_load(instance, job) for job in candidate.mates}
    loads[leader] = facts.least_load(instance, leader)

    def filled(pacer: int, critical: int | None, start: int, pool: Sequence[int]) -> Iterator[Pattern]:
        core = frozenset(job for job in (leader, pacer, critical) if job is not None)
        room = machine.capacity - sum(loads[job] for job in core)
        if room < 0:
            return
        pool = sorted(
            (job for job in pool if job not in core and loads[job] <= room), key=lambda j: -loads[j]
        )
        fillings = _fillings(pool, loads, room)
        if fillings is None:
            yield Pattern(leader, critical, start, core, (), tuple(pool))
        for mates in fillings or ():
            if sum(loads[job] for job in (*core, *mates)) >= machine.min_load:
                yield Pattern(leader, critical, start, core, mates, ())

    yield from filled(leader, None, candidate.start, candidate.mates)
    released = [job for job in candidate.mates if instance.release[job] <= candidate.start]
    coming = sorted(set(candidate.mates) - set(released), key=lambda job: (instance.release[job], job))
    for pacer in leader, *coming:
        released.append(pacer)
        release = max(candidate.start, instance.release[pacer])
        slot = machine.earliest(machine.ready, 0, release, instance.duration[leader], None)
        for critical in released:
            if slot is not None and (time := target[critical]) is not None and slot[1] <= time:
                yield from filled(pacer, critical, slot[0], released)


def _fillings(pool: Sequence[int], loads: dict[int, int], room: int) -> list[tuple[int, ...]] | None:
    """The subsets of a pool, largest load first, that fit and leave no room for more; None if too many."""
    behind = [*accumulate((loads[job] for job in reversed(pool)), initial=0)][::-1]
    found: list[tuple[int, ...]] = []
    stack: list[tuple[int, int, tuple[int, ...], int]] = [(0, room, (), room + 1)]
    while stack and len(found) <= _MAX_FILLINGS:
        place, room, taken, left_out = stack.pop()
        if behind[place] <= room:
            if room - behind[place] < left_out:
                found.append((*taken, *pool[place:]))
            continue
        load = loads[pool[place]]
        stack.append((place + 1, room, taken, load))
        if load <= room:
            stack.append((place + 1, room - load, (*taken, pool[place]), left_out))
    return found if len(found) <= _MAX_FILLINGS else None
