"""Raise each part of the quick bound with the Lagrangian relaxation, on ever finer grids."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ovenplan.solvers import stopwatch
from ovenplan.solvers.bounds import sizing
from ovenplan.solvers.bounds.ascent import Ascent
from ovenplan.solvers.bounds.combinatorial import Floors
from ovenplan.solvers.bounds.energy import Supply
from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.bounds.grid import Grid, Money
from ovenplan.solvers.bounds.kernels.tables import MOST_PRICE, Array
from ovenplan.solvers.bounds.ovens import Kind
from ovenplan.solvers.bounds.relaxation import Relaxation
from ovenplan.solvers.race import Race

METHOD = "Lagrangian relaxation"
_STEPS_NEEDED = 120  # A finer grid pays only if there is time for about this many steps on it.


class Tightener:
    """Holds the best floors so far, and posts their total whenever one rises."""

    def __init__(self, race: Race, facts: Facts, kinds: Sequence[Kind], floors: Floors) -> None:
        self.race, self.facts, self.kinds, self.floors = race, facts, kinds, floors
        self._step_seconds = 0.0

    def run(self) -> None:
        """Share the time among the parts that the objective has."""
        data = self.facts.instance
        wanted = [
            ("summed", self._has_job_costs() or self._has_batch_costs()),
            ("lateness", data.lateness_rate),
            ("makespan", data.makespan_rate),
        ]
        parts = [part for part, needed in wanted if needed]
        for done, part in enumerate(parts):
            leg = self.race.leg(self.race.seconds_left() / (len(parts) - done))
            if part == "summed":
                self._raise_summed(leg)
            else:
                self._raise_greatest(leg, part, data.due if part == "lateness" else [0] * len(data))

    def _has_job_costs(self) -> bool:
        data = self.facts.instance
        return any(data.tardy_rate) or any(data.late_cost) or any(data.finish_rate)

    def _has_batch_costs(self) -> bool:
        data = self.facts.instance
        switches = (switch for kind in self.kinds for switch in kind.machine.switches.values())
        return bool(data.run_rate) or any(switch.cost for switch in switches)

    def _post(self, part: str, floor: int) -> None:
        if floor > getattr(self.floors, part):
            self.floors = self.floors._replace(**{part: floor})
            self.race.raise_bound(self.floors.total(self.facts.instance), METHOD)

    def _usual_end(self) -> int:
        """A time by which a good schedule is done, with some room to spare."""
        data, best, begin = self.facts.instance, self.race.best, self.facts.begin
        if best is not None:
            end = max(run.end for run in best.schedule)
        else:
            end = max(*self.facts.earliest_end, Supply(self.facts).time_for(2 * sum(self.facts.energy)))
        return end + (end - begin) // 10 + max(data.duration)

    def _grids(self, leg: Race, horizon: int) -> Iterator[Grid]:
        """The first grid that is worth a try, and finer ones while there is time for them."""
        grid = sizing.first_grid(self.facts, self.kinds, horizon)
        while grid is not None and not leg.over():
            yield grid
            affordable = leg.seconds_left() / _STEPS_NEEDED / max(self._step_seconds, 1e-6)
            grid = sizing.finer_grid(self.facts, self.kinds, grid, affordable)

    def _climb(self, leg: Race, ascent: Ascent) -> Iterator[None]:
        """Yield once for each step to take, and time the steps."""
        began = stopwatch.now()
        while not ascent.stalled and not leg.over():
            yield
        self._step_seconds = (stopwatch.now() - began) / max(1, ascent.steps)

    def _raise_summed(self, leg: Race) -> None:
        data, prices = self.facts.instance, None
        horizon = self._usual_end()
        if not any(data.tardy_rate) and not any(data.finish_rate):
            dues = [due for due, cost in zip(data.due, data.late_cost, strict=True) if cost]
            dates = [date for date in (*dues, *data.deadline) if date is not None]
            horizon = min(horizon, max(dates, default=self.facts.begin))
        timed = sizing.first_grid(self.facts, self.kinds, horizon) is not None
        if self._has_batch_costs() and not leg.over():
            share = leg.leg(leg.seconds_left() / 3) if timed else leg
            prices = self._price_jobs(share, Grid(self.facts.begin, 1, 0), None)
        for grid in self._grids(leg, horizon):
            prices = self._price_jobs(leg, grid, prices)

    def _price_jobs(self, leg: Race, grid: Grid, start: tuple[Array, Money] | None) -> tuple[Array, Money]:
        """Climb on one grid, from the prices that the one before ended with."""
        money = Money.fitting(self.facts, grid)
        relaxation = Relaxation(self.facts, self.kinds, grid, money)
        prices = relaxation.fair_shares() if start is None else money.convert(*start)
        ascent = Ascent(relaxation.evaluate, prices, relaxation.scales())
        self._post("summed", relaxation.bound(ascent.value))
        for _ in self._climb(leg, ascent):
            if ascent.step(self._target(relaxation, ascent)):
                self._post("summed", relaxation.bound(ascent.value))
        return ascent.prices, money

    def _target(self, relaxation: Relaxation, ascent: Ascent) -> float:
        """The value that would prove the best schedule optimal, or else a guess at that."""
        guess = 2 * max(ascent.value, MOST_PRICE / 64)
        if (best := self.race.best) is None:
            return guess
        summed = best.cost - self.floors._replace(summed=0).total(self.facts.instance)
        return float(min(relaxation.money.down(summed - relaxation.base), MOST_PRICE * len(ascent.prices)))

    def _raise_greatest(self, leg: Race, part: str, dues: Sequence[int | None]) -> None:
        """Refute, one after another, the values that max (end − due) might have."""
        dates = [due for due in dues if due is not None]
        if not dates or self._ceiling(dues) <= getattr(self.floors, part):
            return
        prices = None
        for grid in self._grids(leg, min(self._usual_end(), max(dates) + self._ceiling(dues))):
            prices = self._refute(leg, grid, part, dues, prices)

    def _ceiling(self, dues: Sequence[int | None]) -> int:
        """The best schedule's max (end − due): nothing from there on can be refuted."""
        if (best := self.race.best) is None:
            return self._usual_end() - min(due for due in dues if due is not None)
        ends = ((run.end, dues[job]) for run in best.schedule for job in run.jobs)
        return max(end - due for end, due in ends if due is not None)

    def _refute(
        self, leg: Race, grid: Grid, part: str, dues: Sequence[int | None], prices: Array | None
    ) -> Array:
        """With nothing to pay, a value above 0 proves that the jobs cannot all meet their deadlines."""
        relaxation = Relaxation(self.facts, self.kinds, grid, Money(0, 1))
        floor, ceiling = getattr(self.floors, part), self._ceiling(dues)
        relaxation.impose_deadlines(dues, floor)
        scales = relaxation.scales()
        if prices is None:
            prices = scales * (MOST_PRICE / 64 / scales.max())
        ascent = Ascent(relaxation.evaluate, prices, scales, keep_sum=True)
        for _ in self._climb(leg, ascent):
            if ascent.value > 0:
                floor = _first_unrefuted(leg, relaxation, dues, ascent.prices, range(floor + 1, ceiling))
                self._post(part, floor)
                relaxation.impose_deadlines(dues, floor)
                ascent.revalue()
            if floor >= ceiling:
                break
            # Each tick more lets the ovens earn about its share of all the prices.
            ascent.step(float(np.sum(prices)) * min(1, (ceiling - floor) / (grid.horizon - grid.origin)))
        return ascent.prices


def _first_unrefuted(
    leg: Race, relaxation: Relaxation, dues: Sequence[int | None], prices: Array, values: range
) -> int:
    """Try ever longer leaps through the values. All those below the one returned are refuted."""
    floor, leap = values.start, 1
    while floor < values.stop and not leg.over():
        trial = min(floor + leap * relaxation.grid.step, values.stop) - 1
        relaxation.impose_deadlines(dues, trial)
        if relaxation.evaluate(prices)[0] > 0:
            floor, leap = trial + 1, 2 * leap
        elif leap > 1:
            leap = 1
        else:
            break
    return floor
