"""Raise the bound on the terms that add up: the jobs' costs, run time and changeovers."""

from __future__ import annotations

import math

import numpy as np

from ovenplan.solvers.bounds import grid_size
from ovenplan.solvers.bounds.grid import Grid, Money
from ovenplan.solvers.bounds.kernels.tables import MOST_PRICE, Array
from ovenplan.solvers.bounds.lagrangian import Relaxation
from ovenplan.solvers.bounds.pooled_lagrangian import Pool
from ovenplan.solvers.bounds.subgradient import Ascent
from ovenplan.solvers.bounds.tracker import Tracker
from ovenplan.solvers.race import Race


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
    prices = None
    for grid in tracker.grids(leg, first):
        prices = _price_jobs(tracker, leg, grid, prices)


def _price_jobs(
    tracker: Tracker, leg: Race, grid: Grid, start: tuple[Array, Money] | None
) -> tuple[Array, Money]:
    """Climb on one grid, from the prices that the one before ended with."""
    facts, money = tracker.facts, Money.fitting(tracker.facts, grid)
    relaxation = Relaxation(facts, tracker.kinds, grid, money)
    # Start a little low: good prices lie on a sharp ridge, where the climb would stall at once.
    prices = 0.9 * relaxation.first_prices() if start is None else 0.95 * money.convert(*start)
    ascent = Ascent(relaxation.evaluate, prices, relaxation.scales())
    ceiling = math.inf if grid.slots else relaxation.cost_apart()
    for _ in tracker.climb(leg, ascent):
        if ascent.step(min(ceiling, _target(tracker, money, relaxation.base, ascent.value))):
            bound = relaxation.bound(ascent.value)
            if grid.slots:
                tracker.post("summed", bound)
            else:
                tracker.post("batches", bound - facts.cost_alone)
    return ascent.prices, money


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
