"""The whole search: a quick cycle for an early plan, then long ones until the time or the work is spent."""

from __future__ import annotations

import math
from collections.abc import Callable
from concurrent.futures import Executor

from ovenplan.model import Violation, check
from ovenplan.model.names import listing
from ovenplan.solvers import stopwatch
from ovenplan.solvers.instance import Schedule
from ovenplan.solvers.race import Race
from ovenplan.solvers.scaling import to_plan
from ovenplan.solvers.search.encoding import Encoding
from ovenplan.solvers.search.kernels.state import Records
from ovenplan.solvers.search.population import Population

METHOD = "annealing"
_QUICK_SHARE, _QUICK_MOVES_PER_LOT = 0.04, 4_000
_MENDING_HEAT = 0.02  # Cool enough that a saved plan keeps its shape.
_TIDY_MOVES_PER_LOT, _TIDY_MOVES = 1_000, 80_000
_MOST_REASONS = 5


class Campaign:
    """Searches from a start that need not be valid, and posts improvements to the race."""

    def __init__(
        self, race: Race, start: Schedule, work: int | None, pool: Executor, free_threads: Callable[[], int]
    ) -> None:
        self._race, self._encoding = race, Encoding(race.instance, start)
        self._moves_left = None if work is None else work * race.threads
        self._population = Population(race, self._encoding, pool, free_threads)
        self._plan = self._encoding.seats(start)
        self._tidy_moves = int(
            min(_TIDY_MOVES, 1e4 * race.seconds_left()) if work is None else min(_TIDY_MOVES, work)
        )
        self._posted, self._next_post, self._posting_seconds = math.inf, -math.inf, 0.0
        # A short descent, so that loading the kernels is not for nothing if it took all the time.
        leader, lots = self._population.leader, self._encoding.movable
        leader.advance(self._plan, min(100 * lots, 30_000) if lots <= 2_000 else 0, leader.grain / 8)

    def quick(self, *, keep_shape: bool) -> None:
        """One short cycle, so that the exact methods have a good plan to prune with."""
        most = _QUICK_MOVES_PER_LOT * self._encoding.movable
        heat = _MENDING_HEAT if keep_shape else 1.0
        if self._moves_left is None:
            self._cycle(min(_QUICK_SHARE * self._race.seconds_left(), most / 2e6), 2e6, heat)
        else:
            self._cycle(min(_QUICK_SHARE * self._moves_left, most), 1, heat)
        self._post(force=True)

    def finish(self) -> None:
        """Spend all that is left, in equal cycles."""
        population, race = self._population, self._race
        while not race.over() and self._moves_left != 0:
            if self._moves_left is None:
                if race.seconds_left() <= 1.5 * self._posting_seconds:
                    break
                amount = race.seconds_left() - self._posting_seconds
                rate = population.moves_per_second * race.threads
            else:
                amount, rate = self._moves_left, 1
            self._cycle(amount / max(1, round(amount * rate / population.moves_wanted())), rate, 1.0)
        self._post(force=True)
        if race.best is None and not race.infeasible:
            race.suspect(self._what_is_broken())

    def tidy(self) -> None:
        """Where the objective does not care about run time, merge batches that need not be apart."""
        race, leader = self._race, self._population.leader
        moves = min(_TIDY_MOVES_PER_LOT * self._encoding.movable, self._tidy_moves)
        if (
            race.best
            and not race.instance.run_rate
            and leader.best < math.inf
            and moves >= self._encoding.movable
        ):
            self._offer(leader.tidy(leader.state.best.copy(), moves), wins_ties=True)

    def _cycle(self, amount: float, moves_per_unit: float, heat: float) -> None:
        """Cool for an amount of seconds or, with fixed work, of moves."""
        moves, leader = math.ceil(amount * moves_per_unit), self._population.leader
        seconds = amount if self._moves_left is None else None
        start = leader.state.best if leader.best < math.inf else self._plan
        self._plan = self._population.cycle(start, moves=moves, seconds=seconds, heat=heat, report=self._post)
        if self._moves_left is not None:
            self._moves_left = max(0, self._moves_left - moves)

    def _post(self, *, force: bool = False) -> None:
        leader, began = self._population.leader, stopwatch.now()
        if leader.best >= self._posted or (
            began < self._next_post and not force and self._moves_left is None
        ):
            return
        self._posted = leader.best
        self._offer(leader.state.best)
        self._posting_seconds = stopwatch.now() - began
        self._next_post = began + 30 * self._posting_seconds

    def _offer(self, seats: Records, *, wins_ties: bool = False) -> None:
        instance, schedule = self._race.instance, self._encoding.schedule(seats)
        # A plan cannot say which of two batches without length comes first, if one of them is fixed.
        order_is_clear = all(
            fixed.end > fixed.start for oven in instance.ovens for fixed in oven.fixed_batches
        )
        if order_is_clear or check(instance.problem, to_plan(instance, schedule)).valid:
            self._race.offer(schedule, METHOD, wins_ties=wins_ties)

    def _what_is_broken(self) -> list[str]:
        instance = self._race.instance
        faults = check(instance.problem, to_plan(instance, self._encoding.schedule(self._plan))).violations
        lines = [_with_jobs(fault) for fault in faults[:_MOST_REASONS]]
        opening = "No plan was found in time, and none is ruled out. The nearest attempt breaks these rules:"
        more = [f"... and {len(faults) - len(lines):,} more."] if len(faults) > len(lines) else []
        return [opening, *lines, *more] if faults else []


def _with_jobs(fault: Violation) -> str:
    return f"{fault} It holds {listing(fault.batch.jobs)}." if fault.batch and not fault.jobs else str(fault)
