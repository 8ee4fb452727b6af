"""Whether the relaxation is small enough to pay, and how fine a grid it can afford."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import compress
from statistics import median_low

from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.bounds.grid import Grid
from ovenplan.solvers.bounds.kernels.tables import MOST_JOBS, MOST_PIECES, MOST_SLOTS
from ovenplan.solvers.bounds.oven_arrays import Kind, cells_of, kinds_of_oven, lane_durations

_MOST_CHOICES = 100_000  # Pairs of a job and an oven.
_MOST_ITEMS = 30_000  # Counting ovens that are alike once.
_POOL_CHOICES = 2_000_000  # Pairs of a job and a slot.
# Work is in rough nanoseconds for one evaluation.
_REHEARSAL_WORK = 1_500_000
_FIRST_WORK = 5_000_000
_MOST_WORK = 30_000_000
_MOST_FINER_WORK = 300_000_000
_SLOWEST_STEP, _MOST_GROWTH = 0.03, 16
_STEPS_NEEDED = 150  # A grid pays only if there is time for about this many evaluations on it.


def usable_kinds(facts: Facts) -> list[Kind]:
    """The kinds of oven; none if the instance is too large for the relaxation."""
    data = facts.instance
    if len(data) > MOST_JOBS or sum(map(len, data.allowed_ovens)) > _MOST_CHOICES:
        return []
    if any(pieces > MOST_PIECES for pieces in compress(data.quantity, data.splittable)):
        return []
    kinds = kinds_of_oven(facts)
    if sum(_items(facts, kind, job) for kind in kinds for job in kind.jobs) > _MOST_ITEMS:
        return []
    return kinds if _work(facts, kinds, Grid(facts.begin, 1, 0)) <= 2 * _MOST_WORK else []


def first_grid(facts: Facts, kinds: Sequence[Kind], horizon: int, seconds: float) -> Grid | None:
    """A cheap grid up to the horizon that still tells batches apart, if there is one."""
    data = facts.instance
    if not kinds or horizon <= facts.begin:
        return None
    longest_changeover = max(
        (changeover.time for kind in kinds for changeover in kind.oven.changeovers.values()), default=0
    )
    origin = max(min(oven.ready for oven in data.ovens), facts.begin - longest_changeover)
    if any(kind.oven.fixed_batches for kind in kinds):
        horizon += longest_changeover + 1
    coarse = _grid(origin, horizon, _coarsest_step(facts))
    budget = min(_MOST_WORK, seconds * 1e9 / _STEPS_NEEDED)
    if coarse.slots > MOST_SLOTS or _work(facts, kinds, coarse) > budget:
        return None
    return _finest(facts, kinds, coarse, min(budget, _FIRST_WORK))


def rehearsal_grid(facts: Facts, kinds: Sequence[Kind], first: Grid) -> Grid | None:
    """A grid cheap enough for a long climb, if rounding down to it would lose a part of the work."""
    durations = facts.instance.duration
    coarse = _grid(first.origin, first.horizon - 1, _coarsest_step(facts))
    grid = _finest(facts, kinds, coarse, _REHEARSAL_WORK)
    return grid if 200 * sum(ticks % grid.step for ticks in durations) > sum(durations) else None


def finer_grid(facts: Facts, kinds: Sequence[Kind], grid: Grid, pace: float, seconds: float) -> Grid | None:
    """A finer grid that there is time for, if an evaluation on this one takes `pace` seconds.

    With lazy pricing the time grows no faster than the slots do, and far slower than the work foreseen.
    """
    growth = min(seconds / _STEPS_NEEDED, _SLOWEST_STEP) / max(pace, 1e-6)
    finer = _finest(facts, kinds, grid, _MOST_FINER_WORK, int(grid.slots * min(growth, _MOST_GROWTH)))
    return finer if finer.step < grid.step else None


def pool_grid(facts: Facts, horizon: int) -> Grid:
    """A grid for renting slots, with fewer of them for a longer list."""
    slots = max(64, min(160, _POOL_CHOICES // len(facts.instance)))
    return _grid(facts.begin, horizon, (horizon - facts.begin) // slots + 1)


def _finest(facts: Facts, kinds: Sequence[Kind], grid: Grid, budget: float, slots: int = MOST_SLOTS) -> Grid:
    horizon = grid.horizon - 1
    while grid.step > 1:
        finer = _grid(grid.origin, horizon, _even_step(facts, grid.step // 2))
        if finer.slots > min(slots, MOST_SLOTS) or _work(facts, kinds, finer) > budget:
            break
        grid = finer
    return grid


def _grid(origin: int, horizon: int, step: int) -> Grid:
    return Grid(origin, step, (horizon - origin) // step + 1)


def _coarsest_step(facts: Facts) -> int:
    return _even_step(facts, max(1, median_low(facts.instance.duration) // 4))


def _even_step(facts: Facts, most: int) -> int:
    """A step of about `most` ticks that cuts little off the durations, such as 15 minutes rather than 17."""
    usual = Counter(facts.instance.duration).most_common(40)
    steps = {most - most * part // 32 for part in range(13)}
    steps.update(duration // -(-duration // most) for duration, _ in usual if duration >= most)
    return min(steps, key=lambda step: (sum(d % step * count for d, count in usual) / step**2, -step))


def _items(facts: Facts, kind: Kind, job: int) -> int:
    return (
        facts.instance.pieces_per_load(job, kind.oven).bit_length() if facts.instance.splittable[job] else 1
    )


def _work(facts: Facts, kinds: Sequence[Kind], grid: Grid) -> int:
    data, work = facts.instance, 0
    # Lazy pricing solves a lane's knapsack in about one slot in so many.
    rest = 10 if any(data.tardy_rate) or any(data.finish_rate) else 50
    for kind in kinds:
        lanes = lane_durations(facts, kind, grid.step)
        members = sum(_items(facts, kind, job) * len(lanes[data.recipe[job]]) for job in kind.jobs) // 2
        work += members * (8 + cells_of(facts, kind) // 4) * (1 + grid.slots // rest)
        states = len(lanes) if kind.oven.changeovers else 1
        work += grid.slots * (3 * sum(map(len, lanes.values())) + 2 * states**2)
    return work
