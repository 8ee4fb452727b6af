"""The Lagrangian relaxation: a job need not be planned exactly once, but earns a price whenever it is.

For any prices, their sum less the most that the ovens can earn is a lower bound.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ovenplan.solvers.bounds import counting
from ovenplan.solvers.bounds.facts import WHOLE, Facts
from ovenplan.solvers.bounds.grid import Grid, Money, job_table
from ovenplan.solvers.bounds.kernels.tables import (
    ENTRY,
    FORBIDDEN,
    MOST_PIECES,
    MOST_PRICE,
    NEVER,
    Array,
    Leaders,
    Log,
    Periods,
)
from ovenplan.solvers.bounds.kernels.timed import best_path
from ovenplan.solvers.bounds.kernels.untimed import lead_batches, run_led_batches
from ovenplan.solvers.bounds.oven_arrays import Kind, Layout

_LONGEST_LOAD = 512  # Items past this count toward the value, but do not steer the prices.


class Relaxation:
    """Bounds the cost of jobs, run time and changeovers. Values and prices are scaled by `money`."""

    def __init__(self, facts: Facts, kinds: Sequence[Kind], grid: Grid, money: Money) -> None:
        data = facts.instance
        self.facts, self.grid, self.money = facts, grid, money
        self.jobs = job_table(facts, grid, money, shortest=grid.step)
        self.layouts: list[Layout] = []
        self.things = len(data)
        for kind in kinds:
            self.layouts.append(Layout(facts, kind, grid, money, self.jobs["release"], self.things))
            self.things += 1 + len(self.layouts[-1].hold.lanes) + len(self.layouts[-1].timetable.shortest)
        self.begin_periods([0])
        self.log = Log(np.zeros(0, ENTRY), np.zeros(2, np.int64))
        shape = len(data), min(_LONGEST_LOAD, max(len(layout.hold.packed) for layout in self.layouts))
        self._leaders = Leaders(
            np.zeros(len(data), np.int64),
            np.zeros(len(data), np.int64),
            np.zeros(len(data), np.int64),
            np.empty(shape, np.int32),
            np.empty(shape, np.float32),
        )
        self.base = facts.cost_alone + counting.fixed_entry_costs(facts)
        if not grid.slots:
            self.base += counting.first_entry_costs(facts)

    def begin_periods(self, slots: Sequence[int]) -> None:
        """Cut time into periods that begin in these slots, with no charges or bonuses yet."""
        rates, shape = np.zeros((len(slots), self.things), np.int64), (len(slots), len(self.jobs))
        self.periods = Periods(
            np.array([*slots, NEVER]), rates, np.zeros(shape, np.int64), np.zeros(shape, np.int64)
        )

    @cached_property
    def ends(self) -> Array:
        """The slots in which some oven can be unloaded, and then the horizon."""
        staffed = [layout.timetable.staffed.clip(0, self.grid.slots) for layout in self.layouts]
        return np.union1d(staffed, self.grid.slots)

    def next_end(self, slot: int) -> int:
        """The first of the `ends` after a slot."""
        return int(self.ends[np.searchsorted(self.ends, slot, side="right")])

    def first_prices(self) -> Array:
        """Each job's part of the cost of a full batch, and a little for its place in time."""
        scales, waiting = self.scales(), self.jobs["untimed"].clip(0, MOST_PRICE // 16).mean()
        prices: Array = self._batch_costs() * self._fills() + waiting / 50 * scales / scales.mean()
        return prices

    def cost_apart(self) -> float:
        """About what the batches would cost if no two jobs shared one."""
        return float(self._batch_costs() @ np.ceil(self._fills()))

    def _batch_costs(self) -> Array:
        costs = np.full(len(self.jobs), np.inf)
        for layout in self.layouts:
            np.minimum.at(costs, layout.hold.items["job"], layout.hold.items["batch_cost"])
        return np.where(costs < np.inf, costs, 0)

    def scales(self) -> Array:
        """How the jobs' prices tend to compare: mostly as their energies do."""
        durations = self.facts.instance.duration
        longest = max(1, *durations)
        energies: Array = self._fills() * [duration / longest for duration in durations]
        return energies + max(float(energies.mean()) / 5, 1e-9)

    def _fills(self) -> Array:
        return np.array([min(fill, WHOLE * MOST_PIECES) / WHOLE for fill in self.facts.fill])

    def impose_deadlines(self, dues: Sequence[int | None], allowance: int) -> None:
        """Have each job end within the allowance of its date here, too. Only for money that counts for 0."""
        data, grid = self.facts.instance, self.grid
        horizon, slots = grid.horizon, []
        for due, deadline, duration in zip(dues, data.deadline, data.duration, strict=True):
            last = min(horizon if due is None else due + allowance, horizon if deadline is None else deadline)
            slots.append(grid.slot(last) if last < horizon and duration >= grid.step else NEVER)
        self.jobs["deadline"] = slots
        self.jobs["untimed"] = np.where(self.jobs["deadline"] < NEVER, FORBIDDEN, 0)

    def evaluate(self, prices: Array) -> tuple[float, Array]:
        """The value at these prices, and how much of each job the best response leaves unplanned.

        A value of 0 or more is exact: it is a difference of whole numbers under 2**53.
        """
        jobs, planned = self.jobs, np.zeros(len(self.jobs))
        jobs["price"] = whole = prices.clip(0, MOST_PRICE).astype(np.int64)
        earned = 0.0
        for layout in self.layouts:
            lead_batches(jobs, layout.hold, self._leaders)
            if self.grid.slots:
                path = best_path(
                    jobs,
                    layout.hold,
                    layout.timetable,
                    layout.sweep,
                    self.periods,
                    planned,
                    layout.ovens,
                    self.log,
                )
                earned += float(path) * layout.ovens
        earned += run_led_batches(jobs, self._leaders, planned, self.log)
        return float(whole.sum()) - earned, 1 - planned

    def bound(self, value: float) -> int:
        """The bound on the cost that a value proves."""
        return self.base + self.money.restore(int(max(0.0, value)))
