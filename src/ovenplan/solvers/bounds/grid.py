"""A coarse view of time and cost, rounded so that every valid schedule stays valid and gets no dearer."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ovenplan.solvers.bounds.capacity_profile import between_fixed
from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.bounds.kernels.tables import FORBIDDEN, JOB, MOST_PIECES, MOST_PRICE, NEVER, Array
from ovenplan.solvers.instance import Oven, Span

_HEADROOM = 16  # A deadline can make a job's price many times its own cost.


@dataclass(frozen=True)
class Grid:
    """Slots of `step` ticks each, from `origin` on. With no slots, time is left out."""

    origin: int
    step: int
    slots: int

    @property
    def horizon(self) -> int:
        """The first tick after the last slot."""
        return self.origin + self.step * self.slots

    def slot(self, time: int) -> int:
        """The slot that holds a tick: 0 if it is earlier, NEVER if much later."""
        return max(0, min(NEVER, (time - self.origin) // self.step))

    def length(self, ticks: int) -> int:
        """The least number of slots by which so many ticks move on."""
        return min(NEVER, ticks // self.step)

    def first_after(self, time: int) -> int:
        """The first slot that lies wholly after a tick."""
        return 0 if time < self.origin else self.slot(time) + 1

    def staffed(self, oven: Oven) -> Array:
        """For each slot, the first slot from there on in which the oven can be loaded or unloaded."""
        slots = np.arange(self.slots)
        if oven.staffed is None:
            return slots
        opens, closes = self._spans(iter(oven.staffed))
        later: Array = np.maximum(slots, opens[np.searchsorted(closes, slots)])
        return later

    def opened(self, oven: Oven) -> Array:
        """For each slot and the next, the start of the first window that has not closed before it."""
        opens, closes = self._spans(between_fixed(oven))
        first: Array = opens[np.searchsorted(closes, np.arange(self.slots + 1))]
        return first

    def _spans(self, spans: Iterator[Span]) -> tuple[Array, Array]:
        rows = []
        for opens, closes in spans:
            if opens > self.horizon:
                break
            if closes is None or closes >= self.origin:
                rows.append((self.slot(opens), NEVER if closes is None else self.slot(closes)))
        table = np.array([*rows, (NEVER, NEVER)], np.int64)
        return table[:, 0], table[:, 1]


class Money(NamedTuple):
    """The factor, `times` / `over`, by which costs are scaled."""

    times: int
    over: int

    @classmethod
    def fitting(cls, facts: Facts, grid: Grid) -> Money:
        """The power of two that makes the dearest thing fit a kernel with room to spare."""
        data = facts.instance
        span = grid.step * grid.slots
        columns = zip(data.late_cost, data.tardy_rate, data.finish_rate, strict=True)
        dearest_job = max(late + (tardy + finish) * span for late, tardy, finish in columns) if span else 0
        dearest = (
            dearest_job + data.run_rate * max(data.duration) + data.batch_rate + facts.dearest_changeover
        )
        shift = (MOST_PRICE // _HEADROOM).bit_length() - 1 - dearest.bit_length()
        return cls(1 << shift, 1) if shift >= 0 else cls(1, 1 << -shift)

    def convert(self, prices: Array, old: Money) -> Array:
        """Prices that were scaled by another factor, in this one."""
        return prices * (
            min(self.times * old.over, MOST_PRICE * self.over * old.times) / (self.over * old.times)
        )

    def down(self, cost: int) -> int:
        """A cost, scaled and rounded down."""
        return cost * self.times // self.over

    def up(self, cost: int) -> int:
        """A cost, scaled and rounded up."""
        return -self.down(-cost)

    def restore(self, scaled: int) -> int:
        """The least whole cost that is no less than a scaled one."""
        return -(-scaled * self.over // self.times)


def job_table(facts: Facts, grid: Grid, money: Money, *, shortest: int) -> Array:
    """Each job's dates, and its cost beyond the one it has alone. One under `shortest` ticks has none."""
    data = facts.instance

    def ramp(rate: int, begins: int) -> tuple[int, int, int]:
        if not rate or begins >= grid.horizon:
            return 0, 0, NEVER
        return money.down(rate * grid.step), money.up(rate * (begins - grid.origin)), grid.first_after(begins)

    rows = []
    for job, soonest in enumerate(facts.earliest_finish):
        due, deadline = data.due[job], data.deadline[job]
        pieces = min(data.quantity[job], MOST_PIECES) if data.splittable[job] else 1
        dates = pieces, grid.slot(data.release[job])
        if not grid.slots or data.duration[job] < shortest:
            rows.append((0, *dates, NEVER, 0, 0, NEVER, 0, 0, 0, 0, NEVER, 0, 0, 0))
            continue
        late = 0, NEVER
        if due is not None and soonest <= due and data.late_cost[job]:
            late = money.down(data.late_cost[job]), grid.first_after(due)
        tardy = ramp(data.tardy_rate[job], soonest if due is None else max(soonest, due))
        finish = ramp(data.finish_rate[job], soonest)
        untimed = money.down(data.job_cost(job, max(grid.horizon, soonest)) - data.job_cost(job, soonest))
        last = NEVER
        if deadline is not None and deadline < grid.horizon:
            last, untimed = grid.slot(deadline), FORBIDDEN
        rows.append(
            (0, *dates, last, 0, *late, *tardy[:2], *finish[:2], min(tardy[2], finish[2]), untimed, 0, 0)
        )
    return np.array(rows, JOB)
