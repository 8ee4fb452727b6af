"""Branch on when a job finishes, and bound each branch by prices on jobs and cuts."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from ovenplan.solvers.bounds.cuts import BatchCutter, ChangeoverCutter
from ovenplan.solvers.bounds.kernels.tables import FORBIDDEN, NEVER, Array
from ovenplan.solvers.bounds.lagrangian import Relaxation
from ovenplan.solvers.bounds.master import Master

_CLOSE = 0.02  # A climb ends when it can close no more of its gap than this.
_ROUNDS, _ROOT_ROUNDS = 1, 10  # Of cuts.
_DATES, _NEW_CUTS = 40, 10  # In one round.


class Branch(NamedTuple):
    """The plans in which each job's last batch ends from its `soonest` slot to its `deadline`."""

    value: float
    number: int  # Of two with one value, the newer goes first.
    soonest: Array
    deadline: Array
    prices: Array
    step: int  # Cuts made later have taken the place of some that had these prices.


class Tree:
    """Always splits the branch with the least bound. `target` is the value that would prove the best plan."""

    def __init__(self, relaxation: Relaxation, prices: Array, target: Callable[[], float]) -> None:
        self._relaxation, self._target = relaxation, target
        jobs = self._jobs = relaxation.jobs
        self._untimed, self._costs = jobs["untimed"].copy(), _costs_at(jobs, relaxation.ends)
        self._dates = np.minimum(jobs["late_from"], jobs["ramps_from"]) - 1
        self._master, self._cutters = (
            Master(relaxation, max(1.0, target())),
            (ChangeoverCutter(relaxation), BatchCutter(relaxation)),
        )
        self._prices, self._value = np.pad(prices, (0, self._master.size - len(prices))), 0.0
        self._open = [Branch(0.0, 0, jobs["soonest"].copy(), jobs["deadline"].copy(), self._prices, 0)]
        self._closed, self._chance = math.inf, np.random.default_rng(0)
        self._branches, self._caution = 0, 0.8

    def grow(self) -> Iterator[float]:
        """Yield the least value of any branch after each evaluation, until no branch is worth splitting."""
        while self._open and self._open[0].value < min(self._closed, self._target()):
            branch = heappop(self._open)
            others = min(self._closed, self._open[0].value) if self._open else self._closed
            value = branch.value
            for _ in self._bound(branch):
                value = max(value, self._value)
                yield min(value, others)
            self._branches += 1
            choice = self._choose(branch) if value < self._target() else None
            if choice is None:
                self._closed = min(self._closed, value)
                continue
            job, slot = choice
            soonest, deadline = branch.soonest.copy(), branch.deadline.copy()
            soonest[job], deadline[job] = self._relaxation.next_end(slot), slot
            for side, dates in enumerate([(soonest, branch.deadline), (branch.soonest, deadline)]):
                number = -2 * self._branches - side
                heappush(self._open, Branch(value, number, *dates, self._prices, self._master.steps))

    def _bound(self, branch: Branch) -> Iterator[None]:
        jobs, master = self._jobs, self._master
        jobs["soonest"], jobs["deadline"] = branch.soonest, branch.deadline
        jobs["untimed"] = np.where(branch.deadline < NEVER, FORBIDDEN, self._untimed)
        master.refresh()
        self._prices = branch.prices * (master.born <= branch.step)
        self._value = master.evaluate(self._prices)
        yield
        yield from self._climb()
        for _ in range(_ROUNDS if self._branches else _ROOT_ROUNDS):
            if self._value >= self._target():
                return
            mixture, dates = master.mixture(), self._some_dates()
            rows = master.add(
                cut for cutter in self._cutters for cut in cutter.broken(mixture, dates, _NEW_CUTS)
            )
            if not len(rows):
                return
            self._prices[rows] = 0
            yield from self._climb()

    def _climb(self) -> Iterator[None]:
        """Generate columns, at prices between the best so far and the programme's, which swing widely."""
        last, caution = math.inf, self._caution
        while (gap := self._target() - self._value) > 0:
            upper, duals = self._master.solve()
            if upper - self._value <= _CLOSE * gap + 1e-5 * self._target():
                return
            if upper < last:
                caution = self._caution
            elif not caution:
                return
            else:
                caution = max(0.0, caution - (1 - caution) / 4 - 0.01)
            last, trial = upper - 1e-7 * abs(upper), caution * self._prices + (1 - caution) * duals
            if (value := self._master.evaluate(trial)) > self._value:
                self._prices, self._value = trial, value
                self._caution = max(0.3, self._caution - 0.3 * (1 - self._caution))
            else:
                self._caution = min(0.97, self._caution + 0.1 * (1 - self._caution))
            yield

    def _some_dates(self) -> Array:
        dates = np.union1d(self._dates, self._jobs["deadline"])
        dates = dates[(dates >= 0) & (dates < self._relaxation.grid.slots)]
        return np.sort(self._chance.permutation(dates)[:_DATES])

    def _choose(self, branch: Branch) -> tuple[int, int] | None:
        """The job and slot with the greatest product of the part that ends later, and the cost if all did."""
        costs, ends, mixture = self._costs, self._relaxation.ends, self._master.mixture()
        own = mixture[mixture["thing"] < len(costs)]
        places = np.searchsorted(ends[:-1], np.maximum(own["end"], branch.soonest[own["thing"]]))
        share = np.bincount(own["thing"] * len(ends) + places, own["amount"], costs.size).reshape(costs.shape)
        done, paid = share.cumsum(axis=1), (share * costs).cumsum(axis=1)
        later = done[:, :-1] * costs[:, 1:] - paid[:, :-1]
        late = done[:, -1:] - done[:, :-1]
        score = later * late * (late > 1e-3) * (ends[:-1] < branch.deadline[:, None])
        if score.max(initial=0) <= 1:
            return None
        job, place = divmod(int(score.argmax()), len(ends) - 1)
        return job, int(ends[place])


def _costs_at(jobs: Array, slots: Array) -> Array:
    """What each job costs if it ends in each of the slots, deadlines aside."""
    job = jobs[:, None]
    costs: Array = job["late"] * (slots >= job["late_from"])
    costs += (job["tardy_rate"] * slots - job["tardy_offset"]).clip(0)
    costs += (job["finish_rate"] * slots - job["finish_offset"]).clip(0)
    return costs.astype(float)
