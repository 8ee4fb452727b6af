"""Total tardiness over consecutive batches that run in order, and at capacity 2 with one job held back.

Layer k has a front of (time, tardiness) pairs for the first k jobs. A held job waits while the jobs after
it run in pairs, so a state that holds one is carried forward in place and needs no history. This is exact
at capacity 2 under the slack condition, and for an oven that takes all jobs.
docs/methods/tardiness.md has the proofs.
"""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

from ovenplan.solvers.agreeable.case import Batches
from ovenplan.solvers.agreeable.engine import Column, Engine, helper
from ovenplan.solvers.agreeable.primitives import sort_falling
from ovenplan.solvers.agreeable.tardy_jobs import TardyJobs, batch_tardiness


class Fronts(NamedTuple):
    """The fronts, layer after layer. A parent more than a batch back held its next job."""

    time: Column
    cost: Column
    parent: Column


class Candidates(NamedTuple):
    """States that may enter the next front, and room to sort them."""

    time: Column
    cost: Column
    parent: Column
    order: Column


class Held(NamedTuple):
    """States in which `job` waits. Their cost leaves it out."""

    time: Column
    cost: Column
    parent: Column
    job: Column


class Limits(NamedTuple):
    """States that cost `cost` or more are dropped, and fronts are thinned to `width`."""

    cost: int
    width: int


def search(engine: Engine, jobs: TardyJobs, limits: Limits) -> tuple[Batches | None, bool]:
    """The best plan found that costs less than the limit, and whether no front was thinned."""
    count, layer = len(jobs.due), 0
    fronts, candidates = engine.columns(Fronts, 4 * count), engine.columns(Candidates, 64)
    pools = engine.columns(Held, 64), engine.columns(Held, 64)
    starts, tally = engine.zeros(count + 2), engine.zeros(3)
    starts[1] = 1
    while layer < count:
        before = layer
        layer = engine.run(_advance)(
            jobs, limits, fronts, candidates, pools, starts, tally, layer, engine.steps
        )
        if layer == before and starts[layer + 1] + len(candidates.order) > len(fronts.time):
            fronts = engine.doubled(fronts)
        elif layer == before:
            candidates, pools = (
                engine.doubled(candidates),
                (engine.doubled(pools[0]), engine.doubled(pools[1])),
            )
    found = starts[count] < starts[count + 1]
    return _trace(jobs, fronts, list(map(int, starts))) if found else None, not tally[_THINNED]


_THINNED = 2  # The place in `tally` after the sizes of the pools for even and odd layers.


def _advance(
    jobs: TardyJobs,
    limits: Limits,
    fronts: Fronts,
    candidates: Candidates,
    pools: tuple[Held, Held],
    starts: Column,
    tally: Column,
    layer: int,
    steps: int,
) -> int:
    """Add fronts after the finished `layer`; returns the last finished one, early if room runs out."""
    while layer < len(jobs.due) and steps > 0:
        end, parity = layer + 1, layer & 1
        held = pools[parity]
        most = starts[end] - starts[max(0, end - jobs.capacity - 1)] + tally[parity]
        if most > len(candidates.order) or starts[end] + most > len(fronts.time):
            break
        size = 0
        for first in range(max(0, end - jobs.capacity), end):
            for state in range(starts[first], starts[first + 1]):
                time = fronts.time[state] + jobs.duration[layer]
                cost = fronts.cost[state] + batch_tardiness(jobs, first, end, time)
                if cost < limits.cost:
                    size = _add(candidates, size, time, cost, state)
        if jobs.capacity == 2 and end >= 3:
            pool = tally[parity]
            for state in range(starts[end - 3], starts[end - 2]):
                held.time[pool], held.cost[pool] = fronts.time[state], fronts.cost[state]
                held.parent[pool], held.job[pool] = state, end - 3
                pool += 1
            tally[parity] = _run_pair(jobs, held, pool, end, limits.cost)
            for item in range(tally[parity]):
                time = held.time[item] + jobs.duration[held.job[item]]
                cost = held.cost[item] + max(0, time - jobs.due[held.job[item]])
                if cost < limits.cost:
                    size = _add(candidates, size, time, cost, held.parent[item])
        starts[end + 1] = _keep_front(fronts, starts[end], candidates, size, len(jobs.due) - end)
        while starts[end + 1] - starts[end] > limits.width:
            starts[end + 1], tally[_THINNED] = _thin(fronts, starts[end], starts[end + 1]), 1
        steps -= 10 * most + 1
        layer = end
    return layer


@helper
def _add(candidates: Candidates, size: int, time: int, cost: int, parent: int) -> int:
    if size and candidates.time[size - 1] <= time and candidates.cost[size - 1] <= cost:
        return size
    candidates.time[size], candidates.cost[size], candidates.parent[size] = time, cost, parent
    return size + 1


@helper
def _run_pair(jobs: TardyJobs, held: Held, size: int, end: int, cost_limit: int) -> int:
    """Run the two jobs before `end` in every held state, and keep the states still worth holding."""
    length, left, kept = jobs.duration[end - 1], len(jobs.due) - end, 0
    for item in range(size):
        job, time = held.job[item], held.time[item] + length
        cost = held.cost[item] + max(0, time - jobs.due[end - 1]) + max(0, time - jobs.due[end - 2])
        if length > 2 * jobs.duration[job] or cost + max(0, time - jobs.due[job]) >= cost_limit:
            continue
        held.time[kept], held.cost[kept], held.job[kept] = time, cost, job
        held.parent[kept] = held.parent[item]
        if kept and _holds_better(jobs, held, kept - 1, kept, left):
            continue
        while kept and _holds_better(jobs, held, kept, kept - 1, left):
            kept -= 1
            held.time[kept], held.cost[kept], held.job[kept] = time, cost, job
            held.parent[kept] = held.parent[kept + 1]
        kept += 1
    return kept


@helper
def _holds_better(jobs: TardyJobs, held: Held, one: int, other: int, left: int) -> bool:
    """Whether `one` does no worse than `other` when both go on alike with `left` more jobs."""
    later = held.time[one] - held.time[other]
    later_after = later + jobs.duration[held.job[one]] - jobs.duration[held.job[other]]
    own = max(0, later_after - jobs.due[held.job[one]] + jobs.due[held.job[other]])
    return held.cost[one] + own + left * max(0, max(later, later_after)) <= held.cost[other]


@helper
def _keep_front(fronts: Fronts, begin: int, candidates: Candidates, size: int, left: int) -> int:
    """Store the candidates that none beats, given that a tick costs from 0 to `left`; returns their end."""
    end = begin
    sort_falling(candidates.order, size, candidates.time)
    for place in range(size - 1, -1, -1):
        item = candidates.order[place]
        time, cost = candidates.time[item], candidates.cost[item]
        if end > begin and fronts.cost[end - 1] <= cost:
            continue
        while end > begin and cost + left * (time - fronts.time[end - 1]) <= fronts.cost[end - 1]:
            end -= 1
        fronts.time[end], fronts.cost[end], fronts.parent[end] = time, cost, candidates.parent[item]
        end += 1
    return end


@helper
def _thin(fronts: Fronts, begin: int, end: int) -> int:
    """Drop the state that saves the least cost over the one before it."""
    least = begin + 1
    for state in range(begin + 2, end):
        if fronts.cost[state - 1] - fronts.cost[state] < fronts.cost[least - 1] - fronts.cost[least]:
            least = state
    for state in range(least, end - 1):
        fronts.time[state], fronts.cost[state] = fronts.time[state + 1], fronts.cost[state + 1]
        fronts.parent[state] = fronts.parent[state + 1]
    return end - 1


def _trace(jobs: TardyJobs, fronts: Fronts, starts: list[int]) -> Batches:
    state, end = starts[-1] - 1, len(jobs.due)
    backwards = []
    while state:
        state = int(fronts.parent[state])
        first = bisect_right(starts, state) - 1
        if end - first <= jobs.capacity:
            backwards.append(range(first, end))
        else:
            backwards += [
                range(first, first + 1),
                *(range(last - 2, last) for last in range(end, first + 1, -2)),
            ]
        end = first
    return backwards[::-1]
