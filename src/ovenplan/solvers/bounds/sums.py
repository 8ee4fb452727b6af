"""Raise the bound on the terms that add up: the jobs' costs, run time and changeovers."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ovenplan.solvers.bounds import grid_size
from ovenplan.solvers.bounds.branching import Tree
from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.bounds.grid import Grid, Money
from ovenplan.solvers.bounds.kernels.tables import MOST_PRICE, Array
from ovenplan.solvers.bounds.lagrangian import Relaxation
from ovenplan.solvers.bounds.pooled_lagrangian import Pool
from ovenplan.solvers.bounds.subgradient import Ascent
from ovenplan.solvers.bounds.tracker import PROVABLE_JOBS, Tracker
from ovenplan.solvers.race import Race

_REHEARSAL_SHARE = 0.25
_WARM_STRIDE = 0.02
_WORTHWHILE, _ROUND = 0.02, 800  # The tree has to close this part of the gap in so many steps.


class _Prices(NamedTuple):
    """Where a climb ended."""

    prices: Array
    relaxation: Relaxation


def raise_sums(tracker: Tracker, leg: Race) -> None:
    """Bound batches and jobs apart, which is cheap at any size, and then together on ever finer grids."""
    facts, data = tracker.facts, tracker.facts.instance
    horizon = tracker.usual_end()
    if not any(data.tardy_rate) and not any(data.finish_rate):
        dues = [due for due, cost in zip(data.due, data.late_cost, strict=True) if cost]
        dates = [date for date in (*dues, *data.deadline) if date is not None]
        horizon = min(horizon, max(dates, default=facts.begin))
    first = grid_size.first_grid(facts, tracker.kinds, horizon, leg.seconds_left())
    pooled = facts.has_job_costs and horizon > facts.begin and (first is None or first.step > 1)

    if facts.has_batch_costs and tracker.kinds and not tracker.done(leg):
        share = leg.leg(leg.seconds_left() / (1 + pooled + 2 * (first is not None)))
        _price_jobs(tracker, share, Grid(facts.begin, 1, 0), None)
    if pooled and not tracker.done(leg):
        _rent_slots(tracker, leg if first is None else leg.leg(leg.seconds_left() / 3), horizon)
    reached = None
    if first and not tracker.done(leg) and (rough := grid_size.rehearsal_grid(facts, tracker.kinds, first)):
        reached = _rehearse(tracker, leg.leg(_REHEARSAL_SHARE * leg.seconds_left()), rough)
        first = tracker.finer(leg, rough) or first
    for grid in tracker.grids(leg, first):
        reached = _price_jobs(tracker, leg, grid, reached)
    if reached and facts.has_job_costs and len(data) <= PROVABLE_JOBS and leg.best and not tracker.done(leg):
        _branch(tracker, leg, reached)


def _rehearse(tracker: Tracker, leg: Race, grid: Grid) -> _Prices:
    """Find prices to start from, on a list whose durations are the nearest whole slots. It proves nothing.

    Rounding them down would make a busy plant look idle, and all its prices 0.
    """
    data, step = tracker.facts.instance, grid.step
    durations = [(ticks + step // 2) // step * step or ticks for ticks in data.duration]
    longest = [most and max(most, least) for most, least in zip(data.max_duration, durations, strict=True)]
    facts = Facts(replace(data, duration=durations, max_duration=longest), tracker.facts.steps)
    relaxation = Relaxation(facts, tracker.kinds, grid, Money.fitting(facts, grid))
    ascent = _ascent(relaxation, None)
    for _ in tracker.climb(leg, ascent, patience=1):
        ascent.step(_target(tracker, relaxation.money, relaxation.base, ascent.value))
    ratios = [own / used if used else 1 for own, used in zip(data.duration, durations, strict=True)]
    return _Prices(ascent.prices * ratios, relaxation)


def _ascent(relaxation: Relaxation, start: _Prices | None) -> Ascent:
    scales = relaxation.scales()
    if start is None or not start.prices.any():
        # Start a little low: good prices lie on a sharp ridge, where the climb would stall at once.
        return Ascent(relaxation.evaluate, 0.9 * relaxation.first_prices(), scales)
    prices = relaxation.money.convert(start.prices, start.relaxation.money)
    scales = 0.3 * scales / scales.mean() + start.prices / start.prices.mean()
    return Ascent(relaxation.evaluate, prices, scales, stride=_WARM_STRIDE)


def _price_jobs(tracker: Tracker, leg: Race, grid: Grid, start: _Prices | None) -> _Prices:
    """Climb on one grid, from the prices that the one before ended with."""
    facts, money = tracker.facts, Money.fitting(tracker.facts, grid)
    relaxation = Relaxation(facts, tracker.kinds, grid, money)
    ascent = _ascent(relaxation, start)
    ceiling = math.inf if grid.slots else relaxation.cost_apart()
    for _ in tracker.climb(leg, ascent):
        if ascent.step(min(ceiling, _target(tracker, money, relaxation.base, ascent.value))):
            bound = relaxation.bound(ascent.value)
            if grid.slots:
                tracker.post("summed", bound)
            else:
                tracker.post("batches", bound - facts.cost_alone)
    return _Prices(ascent.prices, relaxation)


def _branch(tracker: Tracker, leg: Race, start: _Prices) -> None:
    prices, relaxation = start
    if relaxation.facts is not tracker.facts:  # A rehearsal proves nothing.
        return

    def target() -> float:
        """Bounds are rounded up, so anything above the next cost down will do."""
        return _target(tracker, relaxation.money, relaxation.base + 1, 0) + 1

    earlier = 0.0
    for steps, value in enumerate(Tree(relaxation, prices, target).grow()):
        tracker.post("summed", relaxation.bound(value))
        if steps % _ROUND == 0:
            if steps and value - earlier < _WORTHWHILE * (target() - earlier):
                return
            earlier = value
        if tracker.done(leg):
            return


def _rent_slots(tracker: Tracker, leg: Race, horizon: int) -> None:
    grid = grid_size.pool_grid(tracker.facts, horizon)
    pool = Pool(tracker.facts, grid)
    base = tracker.facts.cost_alone + tracker.floors.batches
    # With no rent at all every job would crowd into its first slot, and the climb would stall there.
    rents = np.linspace(_target(tracker, pool.money, base, 0), 0, grid.slots)
    ascent = Ascent(pool.evaluate, rents, np.ones(grid.slots))
    for _ in tracker.climb(leg, ascent):
        if ascent.step(_target(tracker, pool.money, base, ascent.value)):
            tracker.post("jobs", pool.bound(ascent.value))


def _target(tracker: Tracker, money: Money, base: int, reached: float) -> float:
    """The value that would prove the best schedule optimal, or else a guess at that."""
    data, floors = tracker.facts.instance, tracker.floors
    if (best := tracker.race.best) is None:
        return 2 * max(reached, MOST_PRICE / 64)
    summed = best.cost - floors.beyond_sums(data)
    return float(max(0, min(money.down(summed - base), MOST_PRICE * len(data))))
