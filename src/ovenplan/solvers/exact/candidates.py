"""The batches that a model of the whole problem has to choose from."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from ovenplan.solvers import relaxations
from ovenplan.solvers.exact import facts
from ovenplan.solvers.exact.facts import within
from ovenplan.solvers.instance import Instance, Oven

_SPARE_COPIES = 12  # Beyond those that an order fills by itself.
_MOST_STEPS = 40  # With more, no proof is in reach.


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
    thins = any(instance.splittable) and _can_thin(instance, oven)
    found = []
    for place, leader in enumerate(jobs):
        run = facts.soonest_run(instance, leader, oven_index)
        if run is None or not within(run[1], instance.deadline[leader]):
            continue
        mates = [job for job in jobs[place + 1 :] if _may_join(instance, oven_index, job, leader, run)]
        needed = instance.parts(leader)
        if oven.min_load:
            load = sum(instance.size[job] * instance.quantity[job] for job in (leader, *mates))
            needed = min(needed, load // oven.min_load)
        elif thins and needed > 1 and (cuts := _cuts_at_other_steps(instance, leader)) is not None:
            needed = min(needed, 1 + cuts + _full_batches(instance, oven, leader, mates))
        copies = min(needed, instance.quantity[leader] // instance.most_pieces(leader, oven) + _SPARE_COPIES)
        found.append(Candidate(leader, mates, *run, copies, copies == needed))
    return found


def _can_thin(instance: Instance, oven: Oven) -> bool:
    # A batch that has to stay in may, without its longest job, be done before staff leave: more run time.
    stays_cost = instance.run_rate and any(link.max_wait is not None for link in instance.links)
    return not (stays_cost and oven.staffed) and relaxations.can_thin(oven, instance.recipe)


def _cuts_at_other_steps(instance: Instance, job: int) -> int | None:
    """The most full or fixed batches at the split steps around this one; None if those cannot be thinned.

    Some best plan cuts an order into lots only where a batch is full or fixed: see docs/methods/proofs.md.
    """
    if instance.step[job] is None:
        return 0
    if len(instance) > _MOST_STEPS:
        return None
    first = last = job
    pairs = {(link.before, link.after) for link in instance.links}
    while (first - 1, first) in pairs and instance.splittable[first - 1]:
        first -= 1
    while (last, last + 1) in pairs and instance.splittable[last + 1]:
        last += 1
    steps = range(first, last + 1)
    cuts = sum(
        len(link.arrivals) + len(link.departures)
        for link in instance.links
        if link.before in steps or link.after in steps
    )
    for step in steps:
        for oven_index in instance.allowed_ovens[step]:
            if not _can_thin(instance, oven := instance.ovens[oven_index]):
                return None
            if step != job and facts.fits(instance, step, oven_index):
                jobs = facts.jobs_for(instance, oven_index)
                mates = [j for j in jobs if j != step and instance.recipe[j] == instance.recipe[step]]
                cuts += _full_batches(instance, oven, step, mates)
    return cuts


def _full_batches(instance: Instance, oven: Oven, leader: int, mates: list[int]) -> int:
    """The most batches of these jobs in which one limit or another bars a further piece of the leader."""
    pieces = [
        (instance.quantity[job], (instance.size[job], *instance.amounts[job])) for job in (leader, *mates)
    ]
    return sum(
        sum(quantity * amounts[column] for quantity, amounts in pieces) // max(own, most - own + 1)
        for column, (own, most) in enumerate(zip(pieces[0][1], (oven.capacity, *oven.totals), strict=True))
        if own and most is not None
    )


def _may_join(instance: Instance, oven_index: int, job: int, leader: int, run: tuple[int, int]) -> bool:
    oven, duration = instance.ovens[oven_index], instance.durations(leader, oven_index)[0]
    own, leaders = (instance.quantity[one] // instance.parts(one) for one in (job, leader))
    amounts = zip(instance.amounts[job], instance.amounts[leader], oven.totals, strict=True)
    levels = zip(instance.levels[job], instance.levels[leader], oven.spreads, strict=True)
    return (
        instance.recipe[job] == instance.recipe[leader]
        and instance.least_load(job) + instance.least_load(leader) <= oven.capacity
        and within(duration, instance.durations(job, oven_index)[1])
        and within(run[1], instance.deadline[job])
        and within(instance.release[job] + duration, instance.deadline[leader])
        and within(run[0], instance.latest_start[job])
        and within(instance.release[job], instance.latest_start[leader])
        and instance.names[job] != instance.names[leader]
        and all(within(own * one + leaders * other, total) for one, other, total in amounts)
        and all(within(abs(one - other), spread) for one, other, spread in levels)
    )


def model_size(instance: Instance, most: int) -> int:
    """About how many variables a model of the whole problem has. Counting stops once past `most`."""
    size, places = 0, Counter[int | None]()
    for oven_index, oven in enumerate(instance.ovens):
        found = candidates(instance, oven_index)
        batches = len(oven.fixed_batches) + sum(candidate.copies for candidate in found)
        size += sum(candidate.copies * (4 + len(candidate.mates)) for candidate in found)
        size += batches**2 if oven.changeovers else 0
        if size > most:
            break
        for leader, mates, *_, copies, _ in found if instance.links else ():
            places.update({job: copies for job in (leader, *mates) if instance.splittable[job]})
    return size + sum(places[link.before] * places[link.after] for link in instance.links)
