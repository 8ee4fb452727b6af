"""The whole search: a quick cycle for an early plan, then long ones until the time or the work is spent."""

from __future__ import annotations

import math
import random
from itertools import cycle

from ovenplan.model import check
from ovenplan.solvers import stopwatch
from ovenplan.solvers.instance import Schedule
from ovenplan.solvers.race import Race
from ovenplan.solvers.scaling import to_plan
from ovenplan.solvers.search import hurrying
from ovenplan.solvers.search.annealer import Steps
from ovenplan.solvers.search.encoding import encode
from ovenplan.solvers.search.population import Crew, Population
from ovenplan.solvers.search.squeezing import squeeze

METHOD = "annealing"
_QUICK_SHARE, _QUICK_MOVES_PER_LOT = 0.04, 4_000
_MENDING_HEAT = 0.02  # Cool enough that a saved plan keeps its shape.
_MERGING_MOVES_PER_LOT, _MERGING_MOVES = 1_000, 80_000
# Until it stalls, each cycle is longer than the last and takes the next heat.
_STALLING_MOVES_PER_LOT, _STALLING_HEATS = 2_000, (0.4, 0.15, 1.0)
_PATIENCE, _WORTHWHILE = 2, 0.003  # Cycles in a row that gain less than this share.
_SHARE_BEFORE_HURRYING, _FEWEST_HURRIES = 0.6, 6  # That all the time would allow on each thread.
_LEAST_SQUEEZE_PER_LOT = 500
_NEAR = 0.02  # Further than this above its bound, oven time gets one cycle more, and each a squeeze first.


class Campaign:
    """Searches from a start that need not be valid, and posts improvements to the race."""

    def __init__(self, race: Race, start: Schedule, crew: Crew, steps: Steps | None = None) -> None:
        self._crew, self._steps, work = crew, steps, crew.work
        self._held = steps.held if steps else 0.0
        self._saves_batches = bool(steps and steps.packing)
        self._race, self._encoding = race, encode(race.instance, start)
        self._moves_left = None if work is None else work * race.threads
        self._population = Population(race, self._encoding, crew, steps)
        self._plan = self._encoding.start()
        self._merging_moves = int(
            min(_MERGING_MOVES, 1e4 * race.seconds_left()) if work is None else min(_MERGING_MOVES, work)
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
        """Spend all that is left: in equal cycles, or on one cycle and then on hurrying late jobs."""
        population, race = self._population, self._race
        amount, rate = self._left()
        hurries = amount * rate / hurrying.moves_taken(race.instance)
        if hurrying.suits(race.instance) and hurries >= _FEWEST_HURRIES * race.threads:
            self._cycle(_SHARE_BEFORE_HURRYING * amount, rate, 1.0)
            self._hurry()
        while not race.over() and self._moves_left != 0:
            if self._moves_left is None and race.seconds_left() <= 1.5 * self._posting_seconds:
                break
            amount, rate = self._left()
            self._cycle(amount / max(1, round(amount * rate / population.moves_wanted())), rate, 1.0)
        self._post(force=True)

    def _left(self) -> tuple[float, float]:
        """The seconds or, with fixed work, the moves that are left, and the moves in each."""
        if self._moves_left is not None:
            return self._moves_left, 1
        race = self._race
        return race.seconds_left() - self._posting_seconds, self._population.moves_per_second * race.threads

    def _hurry(self) -> None:
        race, crew, leader = self._race, self._crew, self._population.leader
        leg, seeds = race.leg(race.seconds_left() - self._posting_seconds), random.Random(race.seed)
        team: list[hurrying.Hurrier] = []
        while leader.has_plan and not leg.over() and self._moves_left != 0:
            while len(team) < crew.free_threads():
                team.append(hurrying.Hurrier(self._encoding, leader, seeds.getrandbits(63), self._steps))
            others = [crew.pool.submit(member.hurry, leg.over) for member in team[1:]]
            team[0].hurry(leg.over)
            for running in others:
                running.result()
            for member in team:
                leader.follow(member.annealer)
            self._spend(len(team) * hurrying.moves_taken(race.instance))
            self._post()

    def _spend(self, moves: int) -> None:
        if self._moves_left is not None:
            self._moves_left = max(0, self._moves_left - moves)

    def until_stalled(self) -> None:
        """Cool again and again, each time for longer, until that has stopped paying."""
        population, race, idle = self._population, self._race, 0
        moves, heats = _STALLING_MOVES_PER_LOT * self._encoding.movable, cycle(_STALLING_HEATS)
        while idle < _PATIENCE + self._is_far() and not race.over() and self._moves_left != 0:
            before = population.leader.best
            if self._is_far():
                self._squeeze(2 * moves)
            left, rate = self._left()
            if left <= 0:
                break
            # A cycle that is cut short ends hot, so the last one takes all that is left.
            self._cycle(moves / rate if 3 * moves < left * rate else left, rate, next(heats))
            best, moves = population.leader.best, 2 * moves
            idle = idle + 1 if before - best <= _WORTHWHILE * abs(best - self._held) else 0
            # The plan as it has cooled is often as good as the best, and less cut up.
            population.leader.advance(self._plan, 0, 0.0)
            if not population.leader.broken:
                offer(race, self.current(), wins_ties=True)
        self._post(force=True)

    def _squeeze(self, moves: int) -> None:
        """With at most half of what is left."""
        race, population = self._race, self._population
        if self._moves_left is None:
            moves = int(min(moves, population.moves_per_second * race.seconds_left() / 2))
        else:
            moves = min(moves, self._moves_left // 2)
            self._moves_left -= moves
        if population.leader.has_plan and moves >= _LEAST_SQUEEZE_PER_LOT * self._encoding.movable:
            squeeze(population.leader, population.leader.state.best.copy(), moves, race.over)
            self._post()

    def _is_far(self) -> bool:
        """Whether oven time is being saved, and may still be well above the least."""
        best, bound = self._race.best, self._race.bound
        if not self._saves_batches or best is None:
            return False
        return bound is None or best.cost - bound > _NEAR * (self._population.leader.best - self._held)

    def current(self) -> Schedule:
        """The plan that the last cycle ended with, which need not be valid."""
        return self._encoding.schedule(self._plan)

    def merge_batches(self) -> None:
        """Where the objective does not care about run time, merge batches that need not be apart."""
        race, leader = self._race, self._population.leader
        moves = min(_MERGING_MOVES_PER_LOT * self._encoding.movable, self._merging_moves)
        if race.best and not race.instance.run_rate and leader.has_plan and moves >= self._encoding.movable:
            merged = leader.merge_batches(leader.state.best.copy(), moves)
            offer(race, self._encoding.schedule(merged), wins_ties=True)

    def _cycle(self, amount: float, moves_per_unit: float, heat: float) -> None:
        """Cool for an amount of seconds or, with fixed work, of moves."""
        moves, leader = math.ceil(amount * moves_per_unit), self._population.leader
        seconds = amount if self._moves_left is None else None
        start = leader.state.best if leader.has_plan else self._plan
        self._plan = self._population.cycle(start, moves=moves, seconds=seconds, heat=heat, report=self._post)
        self._spend(moves)

    def _post(self, *, force: bool = False) -> None:
        leader, began = self._population.leader, stopwatch.now()
        if leader.best >= self._posted or (
            began < self._next_post and not force and self._moves_left is None
        ):
            return
        self._posted = leader.best
        offer(self._race, self._encoding.schedule(leader.state.best))
        self._posting_seconds = stopwatch.now() - began
        self._next_post = began + 30 * self._posting_seconds


def offer(race: Race, schedule: Schedule, *, wins_ties: bool = False) -> None:
    """Post a schedule that the kernels found valid."""
    instance = race.instance
    # A plan cannot say which of two batches without length comes first, if one of them is fixed.
    order_is_clear = all(fixed.end > fixed.start for oven in instance.ovens for fixed in oven.fixed_batches)
    # Nor do the kernels look at pieces that go straight from one fixed batch to another.
    is_sure = order_is_clear and not any(link.departures for link in instance.links)
    if is_sure or check(instance.problem, to_plan(instance, schedule)).valid:
        race.offer(schedule, METHOD, wins_ties=wins_ties)
