"""A bound for long lists: jobs rent their energy, slot by slot, from the pool of all ovens.

For any rents, what the jobs pay at their cheapest, less the rent of the whole supply, is a lower bound.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.bounds.grid import Grid, Money, job_table
from ovenplan.solvers.bounds.kernels.pooled import cheapest_slots
from ovenplan.solvers.bounds.kernels.tables import Array

# Both sums have under 2**20 terms of 0 or more, each a few roundings of 2**-53 off.
_MARGIN = 2.0**-30


class Pool:
    """Bounds what the jobs cost by their finishing times. Values are scaled by `money`."""

    def __init__(self, facts: Facts, grid: Grid) -> None:
        self.money = Money.fitting(facts, grid)
        self._alone = facts.cost_alone
        self._jobs = job_table(facts, grid, self.money, shortest=0)
        total = max(1, sum(facts.energy))
        self._energy = np.array([energy / total for energy in facts.energy])
        marks = [facts.supply.until(grid.origin + slot * grid.step) for slot in range(grid.slots + 1)]
        self._supply = np.array([min(total, later - earlier) / total for earlier, later in pairwise(marks)])

    def evaluate(self, rents: Array) -> tuple[float, Array]:
        """A little under the value at these rents, and by how much each slot is overbooked."""
        demand = np.zeros(len(rents))
        paid = cheapest_slots(self._jobs, self._energy, rents, demand)
        return paid * (1 - _MARGIN) - float(rents @ self._supply) * (1 + _MARGIN), demand - self._supply

    def bound(self, value: float) -> int:
        """The bound on the jobs' cost that a value proves."""
        return self._alone + self.money.restore(int(max(0.0, value)))
