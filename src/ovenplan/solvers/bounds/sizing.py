"""Whether the relaxation is small enough to pay, and how fine a grid it can afford."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import compress
from statistics import median_low

from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.bounds.grid import Grid
from ovenplan.solvers.bounds.kernels.tables import MOST_JOBS, MOST_PIECES, MOST_SLOTS
from ovenplan.solvers.bounds.ovens import Kind, cells_of, kinds_of_oven, lane_durations

_MOST_CHOICES = 100_000  # Pairs of a job and an oven.
_MOST_ITEMS = 30_000  # The same, counting ovens that are alike once.
_POOL_CHOICES = 2_000_000  # Pairs of a job and a slot.
# Work is in rough nanoseconds for one evaluation.
_FIRST_WORK = 1_000_000
_MOST_WORK = 30_000_000


def usable_kinds(facts: Facts) -> list[Kind]:
    """The kinds of oven; none if the instance is too large for the relaxation."""
    data = facts.instance
    if len(data) > MOST_JOBS or sum(map(len, data.ovens)) > _MOST_CHOICES:
        return []
    if any(pieces > MOST_PIECES for pieces in compress(data.quantity, data.splittable)):
        return []
    kinds = kinds_of_oven(facts)
    return kinds if sum(len(kind.jobs) for kind in kinds) <= _MOST_ITEMS else []


def first_grid(facts: Facts, kinds: Sequence[Kind], horizon: int) -> Grid | None:
    """A cheap grid up to the horizon that still tells batches apart, if there is one."""
    data = facts.instance
    if not kinds:
        return None
    changeovers = (switch.time for kind in kinds for switch in kind.machine.switches.values())
    origin = max(min(kind.machine.ready for kind in kinds), facts.begin - max(changeovers, default=0))
    if horizon <= max(origin, facts.begin):
        return None
    step = _even_step(facts, max(1, median_low(data.duration) // 4))
    coarse = _grid(origin, horizon, step)
    if coarse.slots > MOST_SLOTS or (work := _work(facts, kinds, coarse)) > _MOST_WORK:
        return None
    return _finest(facts, kinds, coarse, _FIRST_WORK) if work < _FIRST_WORK else coarse


def finer_grid(facts: Facts, kinds: Sequence[Kind], grid: Grid, affordable: float) -> Grid | None:
    """A clearly finer grid that takes at most `affordable` times the work, if there is one."""
    if grid.step == 1:
        return None
    finer = _finest(facts, kinds, grid, min(_MOST_WORK, min(affordable, 16) * _work(facts, kinds, grid)))
    return finer if 2 * finer.step <= grid.step else None


def pool_grid(facts: Facts, horizon: int) -> Grid:
    """A grid for renting slots, with fewer of them for a longer list."""
    slots = max(64, min(512, _POOL_CHOICES // len(facts.instance)))
    return _grid(facts.begin, horizon, (horizon - facts.begin) // slots + 1)


def _finest(facts: Facts, kinds: Sequence[Kind], grid: Grid, budget: float) -> Grid:
    horizon = grid.horizon - 1
    while grid.step > 1:
        finer = _grid(grid.origin, horizon, _even_step(facts, grid.step // 2))
        if finer.slots > MOST_SLOTS or _work(facts, kinds, finer) > budget:
            break
        grid = finer
    return grid


def _grid(origin: int, horizon: int, step: int) -> Grid:
    return Grid(origin, step, (horizon - origin) // step + 1)


def _even_step(facts: Facts, most: int) -> int:
    """A step of about `most` ticks that cuts little off the durations, such as 15 minutes rather than 17."""
    usual = Counter(facts.instance.duration).most_common(40)
    steps = {most - most * part // 32 for part in range(13)}
    steps.update(duration // -(-duration // most) for duration, _ in usual if duration >= most)
    return min(steps, key=lambda step: (sum(d % step * count for d, count in usual) / step**2, -step))


def _work(facts: Facts, kinds: Sequence[Kind], grid: Grid) -> int:
    data, work = facts.instance, 0
    for kind in kinds:
        lanes, step_cost = lane_durations(facts, kind, grid.step), 8 + cells_of(facts, kind) // 4
        # A knapsack is solved in about one lane in ten, but only while some job's cost is on the rise.
        rising = sum(bool(data.tardy_rate[job] or data.finish_rate[job]) for job in kind.jobs)
        members = sum(len(lanes[data.recipe[job]]) for job in kind.jobs) // 2
        knapsacks = members * step_cost * (1 + grid.slots * rising // len(kind.jobs) // 10)
        states = len(lanes) if kind.machine.switches else 1
        work += knapsacks + grid.slots * (3 * sum(map(len, lanes.values())) + 2 * states**2)
    return work
