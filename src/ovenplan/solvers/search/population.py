"""Population annealing: cool many plans together, and replace the worst with copies of the best.

A cycle is a fixed number of generations. In each, the threads share out the plans and advance them at
one temperature. With a fixed amount of work nothing depends on the clock, so a seed repeats exactly.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from ovenplan.solvers import stopwatch
from ovenplan.solvers.race import Race
from ovenplan.solvers.search.annealer import Annealer, Steps, adapted_penalty
from ovenplan.solvers.search.encoding import Encoding
from ovenplan.solvers.search.kernels.state import Records

_GENERATIONS = 64
_MOST_PLANS = 128
_REPLACED_SHARE = 1 / 18  # In each generation. Harsher selection loses good shapes before they show.
_MOVES_PER_LOT = 2_500  # What it takes to rebuild a plan that has melted.
_SLICE_SECONDS = 0.02


class Crew(NamedTuple):
    """The threads that a search may use, and the moves for each if they count in place of the time."""

    pool: Executor
    free_threads: Callable[[], int]
    work: int | None = None


class Population:
    """Runs cooling cycles on as many threads as are free."""

    def __init__(self, race: Race, encoding: Encoding, crew: Crew, steps: Steps | None = None) -> None:
        self._race, self._encoding, self._pool, self._free_threads = (
            race,
            encoding,
            crew.pool,
            crew.free_threads,
        )
        self._seeds, self._steps = random.Random(race.seed), steps
        self._annealers = [self._new_annealer()]
        self.leader = self._annealers[0]
        """The annealer that holds the best plan between generations."""
        self._penalty = self._first_penalty = float(self.leader.head["penalty"])
        self.moves_per_second = min(5e5, 2e8 / encoding.movable)
        """For one thread, as last measured; at first a low guess."""

    def _new_annealer(self) -> Annealer:
        return Annealer(self._encoding, self._seeds.getrandbits(64), self._steps)

    def moves_wanted(self) -> int:
        """The moves past which a second cycle is worth more than a longer one."""
        return int(8 * (_MOST_PLANS * self._encoding.movable / self._encoding.cooling.breadth) ** 2)

    def cycle(
        self, start: Records, *, moves: int, seconds: float | None, heat: float, report: Callable[[], None]
    ) -> Records:
        """Cool copies of `start` with about so many moves in all, or for `seconds`; return the best copy."""
        if moves < 1:
            return start
        lots, cooling, threads = self._encoding.movable, self._encoding.cooling, self._free_threads()
        size = min(_MOST_PLANS, int(cooling.breadth * math.sqrt(moves) / lots))
        plans = [start.copy() for _ in range(max(1, size // threads) * threads)]
        heat *= cooling.hot * min(1.0, moves / threads / lots / _MOVES_PER_LOT) ** 0.75
        generations = max(4, min(_GENERATIONS, moves // (4 * lots * len(plans))))
        began, generation = stopwatch.now(), 0
        while generation < generations and not self._race.over():
            until = None if seconds is None else began + seconds * (generation + 1) / generations
            progress = generation / (generations - 1)
            temperature = cooling.temperature(heat * self.leader.scale, self.leader.grain, progress)
            self._advance_all(plans, temperature, moves // generations, until)
            self._select(plans, temperature)
            report()
            generation += 1
            if seconds:  # Skip the generations that a slow one overran.
                generation = max(generation, int(generations * (stopwatch.now() - began) / seconds))
        return plans[0]

    def _advance_all(self, plans: list[Records], temperature: float, moves: int, until: float | None) -> None:
        threads = self._free_threads()
        while len(self._annealers) < threads:
            self._annealers.append(self._new_annealer())
        while len(plans) < threads:
            plans.append(plans[0].copy())
        team, each = self._annealers[:threads], -(-moves // len(plans))
        for annealer in team:
            annealer.follow(self.leader)
            annealer.head["penalty"] = self._penalty
        others = [
            self._pool.submit(self._advance, team[n], plans[n::threads], temperature, each, until)
            for n in range(1, threads)
        ]
        self._advance(self.leader, plans[::threads], temperature, each, until)
        for annealer, running in zip(team[1:], others, strict=True):
            running.result()
            self.leader.follow(annealer)

    def _advance(
        self,
        annealer: Annealer,
        plans: Sequence[Records],
        temperature: float,
        moves: int,
        until: float | None,
    ) -> None:
        for done, plan in enumerate(plans):
            if until is None:
                annealer.advance_in_slices(plan, moves, temperature, self._race.over)
            else:
                now = stopwatch.now()
                self._advance_until(annealer, plan, temperature, now + (until - now) / (len(plans) - done))

    def _advance_until(self, annealer: Annealer, plan: Records, temperature: float, until: float) -> None:
        longest = _SLICE_SECONDS * (1 + self._encoding.movable / 20_000)  # Loading a plan takes time too.
        while (now := stopwatch.now()) < until and not self._race.over():
            moves = 200 + int(self.moves_per_second * min(longest, until - now))
            annealer.advance(plan, moves, temperature)
            if (took := stopwatch.now() - now) > 0:
                weight = min(0.7, took / longest)
                self.moves_per_second += weight * (moves / took - self.moves_per_second)

    def _select(self, plans: list[Records], temperature: float) -> None:
        # One annealer scores them all, so that they meet the same targets and penalty.
        scores, broken = [], 0
        for plan in plans:
            scores.append(self.leader.advance(plan, 0, temperature))
            broken += self.leader.broken
        plans[:] = [plans[index] for index in sorted(range(len(plans)), key=scores.__getitem__)]
        for rank in range(int(len(plans) * _REPLACED_SHARE + self._seeds.random())):
            plans[-1 - rank][:] = plans[rank]
        self._penalty = adapted_penalty(
            self._penalty, 2 * broken > len(plans), temperature, self._first_penalty
        )
