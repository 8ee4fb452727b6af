"""The ways to fill a batch. Every batch of every plan is part of one of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from ovenplan.solvers.exact import facts
from ovenplan.solvers.exact.candidates import Candidate
from ovenplan.solvers.instance import Instance, Oven

_MAX_FILLINGS = 60  # Past this many, one pattern leaves the choice of mates to the solver.


class Pattern(NamedTuple):
    """A batch that holds the `core`, any of the `mates`, and as many of the `choices` as fit."""

    leader: int  # The longest job.
    critical: int | None  # The most urgent of the jobs whose time counts; None if there is none.
    start: int  # It starts no earlier.
    core: frozenset[int]  # Those two, and the job whose release holds the batch back.
    mates: tuple[int, ...]
    choices: tuple[int, ...]


def targets(instance: Instance) -> list[int | None]:
    """The time by which each job is on time: its due date if that counts, or an earlier deadline."""
    return [
        min((time for time in (due if late_cost else None, deadline) if time is not None), default=None)
        for due, late_cost, deadline in zip(instance.due, instance.late_cost, instance.deadline, strict=True)
    ]


def on_time(instance: Instance, oven: Oven, candidates: Iterable[Candidate]) -> Iterator[Pattern]:
    """An oven's patterns, where the critical job is the on-time job with the earliest target."""
    filler, target = _Filler(instance, oven), targets(instance)
    for leader, mates, start, *_ in candidates:
        yield from filler.fill(leader, None, leader, start, mates)
        released = [job for job in mates if instance.release[job] <= start]
        coming = sorted(set(mates) - set(released), key=lambda job: (instance.release[job], job))
        for pacer in leader, *coming:
            released.append(pacer)
            release = max(start, instance.release[pacer])
            slot = oven.earliest(oven.ready, 0, release, instance.duration[leader], None)
            for critical in released:
                if slot is not None and (time := target[critical]) is not None and slot[1] <= time:
                    yield from filler.fill(leader, critical, pacer, slot[0], released)


def urgent(instance: Instance, oven: Oven, candidates: Iterable[Candidate]) -> Iterator[Pattern]:
    """An oven's patterns, where the critical job is the first in `facts.by_urgency`."""
    filler, rank = _Filler(instance, oven), {job: at for at, job in enumerate(facts.by_urgency(instance))}
    for leader, mates, start, *_ in candidates:
        for critical in leader, *(job for job in mates if rank[job] < rank[leader]):
            yield from filler.fill(
                leader, critical, leader, start, (j for j in mates if rank[j] > rank[critical])
            )


class _Filler:
    def __init__(self, instance: Instance, oven: Oven) -> None:
        self.oven, self.loads = oven, [instance.least_load(job) for job in range(len(instance))]

    def fill(
        self, leader: int, critical: int | None, pacer: int, start: int, others: Iterable[int]
    ) -> Iterator[Pattern]:
        core, loads = frozenset(job for job in (leader, critical, pacer) if job is not None), self.loads
        room = self.oven.capacity - sum(loads[job] for job in core)
        if room < 0:
            return
        pool = sorted((j for j in others if j not in core and loads[j] <= room), key=lambda job: -loads[job])
        fillings = _fillings(pool, loads, room)
        if fillings is None:
            yield Pattern(leader, critical, start, core, (), tuple(pool))
        for mates in fillings or ():
            if sum(loads[job] for job in (*core, *mates)) >= self.oven.min_load:
                yield Pattern(leader, critical, start, core, mates, ())


def _fillings(pool: Sequence[int], loads: Sequence[int], room: int) -> list[tuple[int, ...]] | None:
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
