"""What the stages of tightening share: the best floors so far, and the pace of work."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, TypeAlias

from ovenplan.solvers import stopwatch
from ovenplan.solvers.bounds import sizing
from ovenplan.solvers.bounds.ascent import Ascent
from ovenplan.solvers.bounds.combinatorial import Floors
from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.bounds.grid import Grid
from ovenplan.solvers.race import Race

Part: TypeAlias = Literal["jobs", "batches", "summed", "lateness", "makespan"]

_STEPS_NEEDED = 120  # A finer grid pays only if there is time for about this many steps on it.


class Ledger:
    """Posts the floors' total to the race whenever one of them rises."""

    def __init__(self, race: Race, facts: Facts, floors: Floors) -> None:
        self.race, self.facts, self.floors = race, facts, floors
        self.kinds = sizing.usable_kinds(facts)
        self._step_seconds = 0.0

    def post(self, part: Part, floor: int) -> None:
        """Record a proven floor for one part of the cost."""
        if floor > getattr(self.floors, part):
            self.floors = self.floors._replace(**{part: floor})
            self.race.raise_bound(self.floors.total(self.facts.instance), "Lagrangian relaxation")

    def usual_end(self) -> int:
        """A time by which a good schedule is done, with some room to spare."""
        facts, best = self.facts, self.race.best
        if best is not None:
            end = max(run.end for run in best.schedule)
        else:
            end = max(max(facts.earliest_end), facts.supply.time_for(2 * sum(facts.energy)))
        return end + (end - facts.begin) // 10 + max(facts.instance.duration)

    def grids(self, leg: Race, grid: Grid | None) -> Iterator[Grid]:
        """The given grid, and finer ones while there is time for them."""
        while grid is not None and not leg.over():
            yield grid
            affordable = leg.seconds_left() / _STEPS_NEEDED / max(self._step_seconds, 1e-6)
            grid = None if leg.over() else sizing.finer_grid(self.facts, self.kinds, grid, affordable)

    def climb(self, leg: Race, ascent: Ascent) -> Iterator[None]:
        """Yield once for each step to take, and time the steps."""
        began = stopwatch.now()
        while not ascent.stalled and not leg.over():
            yield
        self._step_seconds = (stopwatch.now() - began) / max(1, ascent.steps)
