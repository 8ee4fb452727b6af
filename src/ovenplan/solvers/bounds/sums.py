"""Raise the bound on the terms that add up: the jobs' costs, run time and changeovers."""

from __future__ import annotations

import math

import numpy as np

from ovenplan.solvers.bounds import sizing
from ovenplan.solvers.bounds.ascent import Ascent
from ovenplan.solvers.bounds.grid import Grid, Money
from ovenplan.solvers.bounds.kernels.tables import MOST_PRICE, Array
from ovenplan.solvers.bounds.ledger import Ledger
from ovenplan.solvers.bounds.pool import Pool
from ovenplan.solvers.bounds.relaxation import Relaxation
from ovenplan.solvers.race import Race


def raise_sums(ledger: Ledger, leg: Race) -> None:
    """Bound batches and jobs apart, which is cheap at any size, and then together on ever finer grids."""
    facts, data = ledger.facts, ledger.facts.instance
    horizon = ledger.usual_end()
    if not any(data.tardy_rate) and not any(data.finish_rate):
        dues = [due for due, cost in zip(data.due, data.late_cost, strict=True) if cost]
        dates = [date for date in (*dues, *data.deadline) if date is not None]
        horizon = min(horizon, max(dates, default=facts.begin))
    first = sizing.first_grid(facts, ledger.kinds, horizon, leg.seconds_left())
    pooled = facts.has_job_costs and horizon > facts.begin and (first is None or first.step > 1)

    if facts.has_batch_costs and ledger.kinds and not ledger.done(leg):
        share = leg.leg(leg.seconds_left() / (1 + pooled + 2 * (first is not None)))
        _price_jobs(ledger, share, Grid(facts.begin, 1, 0), None)
    if pooled and not ledger.done(leg):
        _rent_slots(ledger, leg if first is None else leg.leg(leg.seconds_left() / 3), horizon)
    prices = None
    for grid in ledger.grids(leg, first):
        prices = _price_jobs(ledger, leg, grid, prices)


def _price_jobs(
    ledger: Ledger, leg: Race, grid: Grid, start: tuple[Array, Money] | None
) -> tuple[Array, Money]:
    """Climb on one grid, from the prices that the one before ended with."""
    facts, money = ledger.facts, Money.fitting(ledger.facts, grid)
    relaxation = Relaxation(facts, ledger.kinds, grid, money)
    # Start a little low: good prices lie on a sharp ridge, where the climb would stall at once.
    prices = 0.9 * relaxation.first_prices() if start is None else 0.95 * money.convert(*start)
    ascent = Ascent(relaxation.evaluate, prices, relaxation.scales())
    ceiling = math.inf if grid.slots else relaxation.cost_apart()
    for _ in ledger.climb(leg, ascent):
        if ascent.step(min(ceiling, _target(ledger, money, relaxation.base, ascent.value))):
            bound = relaxation.bound(ascent.value)
            if grid.slots:
                ledger.post("summed", bound)
            else:
                ledger.post("batches", bound - facts.cost_alone)
    return ascent.prices, money


def _rent_slots(ledger: Ledger, leg: Race, horizon: int) -> None:
    grid = sizing.pool_grid(ledger.facts, horizon)
    pool = Pool(ledger.facts, grid)
    base = ledger.facts.cost_alone + ledger.floors.batches
    # With no rent at all every job would crowd into its first slot, and the climb would stall there.
    rents = np.linspace(_target(ledger, pool.money, base, 0), 0, grid.slots)
    ascent = Ascent(pool.evaluate, rents, np.ones(grid.slots))
    for _ in ledger.climb(leg, ascent):
        if ascent.step(_target(ledger, pool.money, base, ascent.value)):
            ledger.post("jobs", pool.bound(ascent.value))


def _target(ledger: Ledger, money: Money, base: int, reached: float) -> float:
    """The value that would prove the best schedule optimal, or else a guess at that."""
    data, floors = ledger.facts.instance, ledger.floors
    if (best := ledger.race.best) is None:
        return 2 * max(reached, MOST_PRICE / 64)
    summed = best.cost - floors.beyond_sums(data)
    return float(max(0, min(money.down(summed - base), MOST_PRICE * len(data))))
