"""What the stages of tightening share: the best floors so far, and the pace of work."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, TypeAlias

from ovenplan.solvers import stopwatch
from ovenplan.solvers.bounds import grid_size
from ovenplan.solvers.bounds.combinatorial import Floors
from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.bounds.grid import Grid
from ovenplan.solvers.bounds.subgradient import Ascent
from ovenplan.solvers.race import Race

Part: TypeAlias = Literal["jobs", "batches", "summed", "lateness", "makespan"]

_PATIENCE = 0.5  # The part of its time that a climb may spend without raising a floor.
# For a list too long to be proven, the last percent of the gap is not worth the search's time.
PROVABLE_JOBS = 100
_LAST_PERCENT_SECONDS = 0.3


class Tracker:
    """Posts the floors' total to the race whenever one of them rises."""

    def __init__(self, race: Race, facts: Facts, floors: Floors) -> None:
        self.race, self.facts, self.floors = race, facts, floors
        self.kinds = grid_size.usable_kinds(facts)
        self._began = self._last_gain = stopwatch.now()
        self._step_seconds = 0.0
        self._given_up = False

    def post(self, part: Part, floor: int) -> None:
        """Record a proven floor for one part of the cost."""
        if floor > getattr(self.floors, part):
            self.floors = self.floors._replace(**{part: floor})
            self._last_gain = stopwatch.now()
            self.race.raise_bound(self.floors.total(self.facts.instance), "Lagrangian relaxation")

    def usual_end(self) -> int:
        """A time by which a good schedule is done, with some room to spare."""
        facts, best = self.facts, self.race.best
        if best is not None:
            end = max(batch.end for batch in best.schedule)
        else:
            end = max(max(facts.earliest_end), facts.supply.time_for(2 * sum(facts.energy)))
        return end + (end - facts.begin) // 10 + max(facts.instance.duration)

    def grids(self, leg: Race, grid: Grid | None) -> Iterator[Grid]:
        """The given grid, and finer ones while they promise something."""
        while grid is not None and not self.done(leg):
            yield grid
            if self._given_up or self.done(leg):
                return
            grid = self.finer(leg, grid)

    def finer(self, leg: Race, grid: Grid) -> Grid | None:
        """The finest grid that there is time for, by the pace of the last climb, which was on this one."""
        return grid_size.finer_grid(self.facts, self.kinds, grid, self._step_seconds, leg.seconds_left())

    def climb(self, leg: Race, ascent: Ascent, patience: float = _PATIENCE) -> Iterator[None]:
        """Yield once for each step to take, and time the steps."""
        began = self._last_gain = stopwatch.now()
        patience, self._given_up = patience * leg.seconds_left(), False
        while not (ascent.stalled or self._given_up or self.done(leg)):
            yield
            self._given_up = stopwatch.now() - self._last_gain > patience
        self._step_seconds = (stopwatch.now() - began) / max(1, ascent.steps)

    def done(self, leg: Race) -> bool:
        """Whether the time is up, or the bound is as good as it need be."""
        best, bound = leg.best, leg.bound
        if best is None or bound is None or len(self.facts.instance) <= PROVABLE_JOBS:
            return leg.over()
        close = 100 * (best.cost - bound) <= abs(best.cost)
        return leg.over() or (close and stopwatch.now() - self._began > _LAST_PERCENT_SECONDS)
