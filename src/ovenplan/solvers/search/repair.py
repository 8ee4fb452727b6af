"""The search for a first plan: all costs are dropped, and only the broken rules count.

The main search raises its one penalty until it descends greedily, and can then stall a rule short of a plan.
Here each thread aims its moves at the broken batches, and weighs them as `kernels/focus.py` says. It keeps
changing its heat, and whether it leans to fill or to empty an underfull batch. Each round is longer than the
last, and may split orders more finely.
"""

from __future__ import annotations

import random
from dataclasses import replace

from ovenplan.model import Violation, check
from ovenplan.model.names import listing
from ovenplan.solvers.instance import Schedule
from ovenplan.solvers.race import Race
from ovenplan.solvers.relaxations import without_costs
from ovenplan.solvers.scaling import to_plan
from ovenplan.solvers.search.annealer import Annealer
from ovenplan.solvers.search.campaign import offer
from ovenplan.solvers.search.encoding import Encoding, encode
from ovenplan.solvers.search.population import Crew

_FIRST_MOVES_PER_LOT, _FIRST_MOVES_PER_STEP, _GROWTH = 500, 150, 1.3  # Routes gain more from a fresh start.
# A broken rule costs 1 or more, and up to 60 times that with its blame.
_TEMPERATURES, _ROUTE_TEMPERATURES = (0.3, 0.6, 2.0), (0.5, 1.0, 3.0)
_FOCUS_SHARE, _BLAME_ADDED, _BLAME_KEPT = 0.95, 3.0, 0.95
_WORST_FILLS = (0.0, 0.3, 0.5, 0.7)
_SLICE_MOVES, _SLICES_ALIKE = 20_000, 3
_ROUNDS_BEFORE_STAYS = 5  # Keeping a batch in for longer than it needs is the last resort.
_MOST_REASONS = 5


def repair(race: Race, start: Schedule, crew: Crew) -> Schedule:
    """Search until any method has a plan, or the time or the work is spent. Returns the nearest attempt."""
    if race.best is not None:
        return start
    free = without_costs(race.instance)
    free = replace(
        free, due=list(map(free.latest_end, range(len(free))))
    )  # The moves take their aim from due dates.
    nearest, seeds, moves_left, rounds = start, random.Random(race.seed), crew.work, 0
    first_moves = _FIRST_MOVES_PER_STEP if free.links else _FIRST_MOVES_PER_LOT
    while race.best is None and not race.over() and moves_left != 0:
        encoding = encode(free, nearest)
        moves = int(first_moves * _GROWTH**rounds * encoding.movable)
        if moves_left is not None:
            moves = min(moves, moves_left)
            moves_left -= moves
        team = [_Repairer(race, encoding, seeds, crew) for _ in range(crew.free_threads())]
        if rounds >= _ROUNDS_BEFORE_STAYS:
            for member in team:
                member.allow_stays()
        others = [crew.pool.submit(member.run, moves) for member in team[1:]]
        team[0].run(moves)
        for running in others:
            running.result()
        if crew.work is not None:
            for member in team:
                member.post()
        nearest = encoding.schedule(min(team, key=lambda member: member.fewest_broken).nearest)
        rounds += 1
    if race.best is None and not race.infeasible:
        race.suspect(_what_is_broken(race, nearest))
    return nearest


class _Repairer:
    def __init__(self, race: Race, encoding: Encoding, seeds: random.Random, crew: Crew) -> None:
        self._race, self._encoding, self._posts_at_once = race, encoding, crew.work is None
        self._annealer = Annealer(encoding, seeds.getrandbits(64))
        self._seats = self.nearest = encoding.start()
        self.fewest_broken = len(self._seats) + 1
        self._draws, head = random.Random(seeds.random()), self._annealer.head
        head["penalty"], head["focus_share"], head["focus_moves"] = 1.0, _FOCUS_SHARE, 200 + encoding.movable
        head["blame_added"], head["blame_kept"] = _BLAME_ADDED, _BLAME_KEPT

    def allow_stays(self) -> None:
        self._annealer.head["may_stay"] = 1

    def run(self, moves: int) -> None:
        annealer, race, temperature = self._annealer, self._race, 0.0
        for number, left in enumerate(range(moves, 0, -_SLICE_MOVES)):
            if annealer.has_plan or race.best is not None or race.over():
                break
            if number % _SLICES_ALIKE == 0:
                temperature = self._draws.choice(
                    _ROUTE_TEMPERATURES if race.instance.links else _TEMPERATURES
                )
                annealer.head["worst_fill"] = self._draws.choice(_WORST_FILLS)
            annealer.advance(self._seats, min(left, _SLICE_MOVES), temperature)
            if (broken := int(annealer.head["broken"])) <= self.fewest_broken:
                self.fewest_broken, self.nearest = broken, self._seats.copy()
        if self._posts_at_once:
            self.post()

    def post(self) -> None:
        if self._annealer.has_plan:
            offer(self._race, self._encoding.schedule(self._annealer.state.best))


def _what_is_broken(race: Race, nearest: Schedule) -> list[str]:
    faults = check(race.instance.problem, to_plan(race.instance, nearest)).violations
    lines = [_with_jobs(fault) for fault in faults[:_MOST_REASONS]]
    opening = "No plan was found in time, and none is ruled out. The nearest attempt breaks these rules:"
    more = [f"... and {len(faults) - len(lines):,} more."] if len(faults) > len(lines) else []
    return [opening, *lines, *more] if faults else []


def _with_jobs(fault: Violation) -> str:
    return f"{fault} It holds {listing(fault.batch.jobs)}." if fault.batch and not fault.jobs else str(fault)
