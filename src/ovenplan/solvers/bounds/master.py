"""The best mixture of the paths met so far, as a linear programme. Its duals are the next prices to try."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ovenplan.solvers.bounds.cuts import UNIT, Cut
from ovenplan.solvers.bounds.kernels.simplex import pivot, tally
from ovenplan.solvers.bounds.kernels.tables import ENTRY, MOST_PRICE, MOST_RATES, NEVER, Array, Log, Programme
from ovenplan.solvers.bounds.lagrangian import Relaxation

_COLUMNS = 250  # Beyond those that a basis can hold.
_MOST_CUTS = 60
_ENTRIES = 20_000
_PENALTY = 50  # What leaving a row unmet costs, in units.


class Master:
    """The rows are the jobs, the cuts and the kinds of oven. Each has a column for too little and too much.

    Prices go with the jobs and the cuts. `unit` is a cost of about the size of the least one.
    """

    def __init__(self, relaxation: Relaxation, unit: float) -> None:
        self._relaxation, jobs = relaxation, len(relaxation.jobs)
        self._cuts = np.arange(jobs, jobs + min(_MOST_CUTS, 2 * jobs))
        self.size = jobs + len(self._cuts)
        rows = self.size + len(relaxation.layouts)
        self._rows, self._spare = np.arange(rows), 2 * rows
        width = self._spare + rows + _COLUMNS
        self._lp = Programme(
            np.pad(np.kron(np.eye(rows), [1, -1]), ((0, 0), (0, width - self._spare))),
            np.zeros(rows, np.int64),
            np.zeros((rows, rows)),
            np.zeros(rows),
            np.zeros(rows),
            np.zeros(rows),
            np.zeros(width),
            np.zeros(width),
            np.zeros(width),
            np.zeros(width),
            unit,
            min(float(MOST_PRICE), _PENALTY * unit),
        )
        self._entries = [np.zeros(0, ENTRY)] * width
        self._last_used = np.zeros(width - self._spare, np.int64)
        relaxation.log = Log(np.zeros(_ENTRIES, ENTRY), np.zeros(2, np.int64))

        self._weights, self._until = np.eye(relaxation.things, rows), np.full((rows, 2), NEVER)
        self._weights[jobs:], self._until[self._cuts] = 0, -1
        self._needs = 1.0 * (self._rows < jobs)
        for row, layout in enumerate(relaxation.layouts, self.size):
            self._weights[layout.hold.thing, row], self._needs[row] = -1, -layout.ovens
        self._jitter = np.random.default_rng(0).uniform(1e-6, 1e-5, rows)  # Ties would stall the pivots.
        self._exact = np.zeros((len(self._cuts), relaxation.things), np.int64)
        self._slacks = np.zeros(len(self._cuts), np.int64)
        self.born = np.zeros(self.size, np.int64)
        """For each price, the first step that had its row."""
        self.steps = 0
        self._lay_out_periods()

    def refresh(self, rows: Array | None = None) -> None:
        """Cost the columns again, as the jobs' dates may have changed, and fill in new rows."""
        lp, rows = self._lp, self._rows[:0] if rows is None else rows
        lp.costs[:] = lp.matrix[rows, self._spare :] = 0
        lp.costs[: self._spare : 2] = lp.most / lp.unit
        lp.costs[2 * self.size : self._spare : 2] *= self.size
        tally(_joined(self._entries), self._relaxation.jobs, self._weights, self._until, rows, lp)
        needs = self._needs - self._jitter
        for row in rows:  # Its surplus is in the basis, so only that place of the inverse changes.
            place = np.flatnonzero(lp.basis == 2 * row + 1)[0]
            lp.inverse[:, place] = 0
            lp.inverse[:, place] = (lp.inverse * lp.matrix[row, lp.basis]).sum(axis=1) - (self._rows == row)
        levels = (lp.inverse * needs[:, None]).sum(axis=0)
        drift = abs((lp.matrix[:, lp.basis] * levels).sum(axis=1) - needs).max()
        if not (drift < 1e-5 and levels[lp.basis >= self._spare].min(initial=0) > -1e-3):
            lp.basis[:], lp.inverse[:], levels = 2 * self._rows, np.eye(len(needs)), needs
        flipped = (levels < 0) & (lp.basis < self._spare)
        lp.basis[flipped] ^= 1
        lp.inverse[:, flipped] *= -1
        lp.levels[:] = np.where(flipped, -levels, levels).clip(0)

    def solve(self) -> tuple[float, Array]:
        """The least cost of a mixture, and the prices that go with it."""
        lp = self._lp
        pivot(lp, 10 * len(lp.basis))
        return float(lp.costs[lp.basis] @ lp.levels) * lp.unit, np.nan_to_num(lp.duals[: self.size]) * lp.unit

    def evaluate(self, prices: Array) -> float:
        """The relaxation's value at these prices, which is exact if 0 or more. Its paths become columns."""
        relaxation, lp = self._relaxation, self._lp
        rates = prices[self._cuts].clip(0, MOST_PRICE) / UNIT
        rates = (rates * min(1.0, MOST_RATES / 2 / (1 + rates @ self._totals))).astype(np.int64)
        sums = (rates[self._owners, None] * self._parts).cumsum(axis=0)
        relaxation.periods.rates[:-1] = sums[self._in_force]
        relaxation.log.size[:] = 0
        value = relaxation.evaluate(prices[: len(relaxation.jobs)])[0] - float(rates @ self._slacks)

        self.steps += 1
        self._last_used[lp.basis[lp.basis >= self._spare] - self._spare] = self.steps
        count = min(int(relaxation.log.size[1]), _COLUMNS)
        stale = np.argpartition(self._last_used, count)[:count]
        self._last_used[stale], columns = self.steps, stale + self._spare
        logged = relaxation.log.entries[: relaxation.log.size[0]]
        stops = np.searchsorted(logged["column"], np.arange(count + 1)).tolist()
        entries = logged[: stops[-1]].copy()
        entries["column"] = columns[entries["column"]]
        for index, column in enumerate(columns.tolist()):
            self._entries[column] = entries[stops[index] : stops[index + 1]]
        lp.matrix[:, columns] = lp.costs[columns] = 0
        tally(entries, relaxation.jobs, self._weights, self._until, self._rows, lp)
        return value

    def mixture(self) -> Array:
        """The entries of the columns in use, with their amounts in the mixture."""
        levels = np.zeros(len(self._entries))
        levels[self._lp.basis] = self._lp.levels
        entries = _joined([self._entries[column] for column in np.flatnonzero(levels > 1e-4)])
        entries["amount"] *= levels[entries["column"]]
        return entries

    def add(self, cuts: Iterable[Cut]) -> Array:
        """Put cuts in the place of the oldest ones that do not bind. Returns their rows."""
        vacant, jobs = self._cuts[np.isin(2 * self._cuts + 1, self._lp.basis)], len(self._relaxation.jobs)
        vacant, count = vacant[np.argsort(self.born[vacant], kind="stable")], 0
        for row, cut in zip(vacant, cuts, strict=False):
            self._until[row] = cut.until, cut.ovens_until
            self._exact[row - jobs], self._slacks[row - jobs] = cut.weights, cut.slack
            self._weights[:, row] = np.append(-cut.weights[:jobs], cut.weights[jobs:]) / UNIT
            self._needs[row], self.born[row] = -cut.slack / UNIT, self.steps + 1
            count += 1
        if count:
            self._lay_out_periods()
            self.refresh(vacant[:count])
        return vacant[:count]

    def _lay_out_periods(self) -> None:
        """A cut's charges and its bonuses are each in force in the periods up to their date."""
        until = self._until[self._cuts].T.ravel()
        dates, latest_first = np.unique(until[until >= 0]), np.argsort(-until)
        charges = self._exact * (np.arange(self._relaxation.things) < len(self._relaxation.jobs))
        self._parts = np.vstack([charges, self._exact - charges])[latest_first]
        self._owners = latest_first % len(self._cuts)
        self._in_force = (until >= dates[:, None]).sum(axis=1) - 1
        self._totals = self._exact.sum(axis=1, dtype=float)
        self._relaxation.begin_periods([0, *map(self._relaxation.next_end, dates.tolist())])


def _joined(parts: list[Array]) -> Array:
    # To concatenate them, NumPy would compare the fields of every part.
    return np.frombuffer(bytearray().join(part.data for part in parts), ENTRY)
