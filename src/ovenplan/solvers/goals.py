"""One goal after another: the weight left out, the objective's goals, and then tidying.

Each has a race of its own, which starts from the plan of the one before and holds what that reached.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ovenplan.model import Objective, Problem
from ovenplan.model.numbers import Number
from ovenplan.solvers import limits, portfolio, waiting
from ovenplan.solvers.instance import Instance
from ovenplan.solvers.portfolio import Task
from ovenplan.solvers.race import Race
from ovenplan.solvers.ranking import holding
from ovenplan.solvers.relaxations import without_costs
from ovenplan.solvers.scaling import to_instance

# Of the time left, if a goal follows: one of the objective's, or only tidying.
_WAITING_SHARE, _SHARE, _SHARE_BEFORE_TIDYING, _TIDYING_SHARE = 0.4, 0.65, 0.9, 0.8
_FIRST_TRY_SHARE, _SECOND_TRY_SHARE = 0.1, 0.25
_WAITING_PROOF_SHARE, _WAITING_PROOF_SECONDS = 0.2, 2.0
_JOBS_PER_SECOND = 20_000  # Setting a goal up cannot be interrupted.


def tidying_goals(problem: Problem, named: Sequence[Objective]) -> list[Objective]:
    """The least oven time, then changeovers, then splits, as far as they are still open."""
    charged = [entry for entry in problem.changeovers if entry.time or entry.cost]
    ratios = {Fraction(entry.cost, entry.time) if entry.time else None for entry in charged}
    can_differ = {
        "run-time": True,
        "changeover-time": any(entry.time for entry in problem.changeovers),
        "changeover-cost": len(ratios) > 1 or None in ratios,  # Or else it follows the time.
        "splits": any(map(problem.may_split, problem.jobs)),
    }
    return [Objective(term) for term, differs in can_differ.items() if differs and term not in named]


@dataclass(frozen=True, slots=True)
class Stage:
    """The race for one goal. `own` prices that goal alone, and the race perhaps earlier ones too."""

    goal: Objective
    own: Instance
    race: Race
    floor: int | None = None

    def standing(self) -> tuple[Number | None, Number | None]:
        """The goal's best value so far, and a bound for all plans that are as good in the earlier goals."""
        best, bound, own = self.race.best, self.race.bound, self.own
        cost = None if best is None else best.cost
        if best is not None and own is not self.race.instance:
            cost = own.cost(best.schedule)
            if bound is not None:
                bound = cost - (best.cost - bound)
                bound = bound if self.floor is None else max(bound, self.floor)
        return (None if cost is None else own.value(cost)), (None if bound is None else own.value(bound))


def _try_planning_all(race: Race, share: float, task: Task) -> None:
    """Seek any plan in which nothing waits: repair is far quicker at that than a search for less weight."""
    everything = without_costs(waiting.requiring(race.instance, ()))
    trial = race.aside(share * race.seconds_left(), everything)
    trial.raise_bound(0, "counting")
    portfolio.run(trial, replace(task, is_attempt=True))
    if trial.best is not None:
        race.offer(trial.best.schedule, trial.best.method)
    elif trial.infeasible:
        race.raise_bound(1, trial.bound_method)


class Goals:
    """Runs the stages on one thread, while another may look at those so far."""

    def __init__(
        self, clock: Race, named: Sequence[Objective], tidying: Sequence[Objective], task: Task
    ) -> None:
        """`clock` is a race for the first goal, which gives the time and can halt all stages."""
        self.clock, self._named, self._tidying, self._task = clock, named, tidying, task
        self.races: list[Race] = []
        self.stages: list[Stage] = []
        self.fewest_wait = True
        """Whether it is proven that no plan leaves out less weight."""
        self._left_out: dict[str, str] = {}
        self._waiting_recipes: set[int] | None = None

    def run(self) -> None:
        """Work through the goals until one finds no plan, or the time is up."""
        own, goals = self.clock.instance, [*self._named, *self._tidying]
        if any(own.may_wait):
            self._plan_the_most()
        for rank, goal in enumerate(goals):
            earlier = self.races[-1] if self.races else None
            has_time = len(own) < _JOBS_PER_SECOND * self.clock.seconds_left()
            if (earlier and earlier.best is None) or (rank and not has_time):
                return
            if rank or self._left_out or self._waiting_recipes is not None:
                own = self._instance(goal)
            tidies, is_last = rank >= len(self._named), rank + 1 == len(goals)
            share = (
                _TIDYING_SHARE if tidies else _SHARE if rank + 1 < len(self._named) else _SHARE_BEFORE_TIDYING
            )
            task = replace(self._task, until_stalled=tidies, is_last=is_last)
            if rank:
                task = replace(task, method="auto", initial=None)
            self._pursue(goal, own, earlier, self.clock.seconds_left() * (1 if is_last else share), task)

    def _instance(self, goal: Objective) -> Instance:
        instance = to_instance(self.clock.instance.problem, goal, self._left_out)
        recipes = self._waiting_recipes
        return instance if recipes is None else waiting.requiring(instance, recipes)

    def _plan_the_most(self) -> None:
        clock, self.fewest_wait = self.clock, False
        with clock.guarding("The test of necessary conditions"):
            self._left_out = waiting.never_planned(clock)
        instance, is_exact = waiting.by_weight_left_out(self._instance(self._named[0]))
        race = clock.aside(clock.seconds_left(), instance)
        self.races.append(race)
        race.raise_bound(0, "counting")
        task = replace(self._task, method="auto", until_stalled=True, is_last=False)
        _try_planning_all(race, _FIRST_TRY_SHARE, task)
        for share in _WAITING_SHARE, 1.0:
            if not race.settled() and (race.best is None or share < 1):
                portfolio.run(race.leg(share * race.seconds_left()), task)
        if race.best is None:
            return
        if race.best.cost and is_exact:
            with race.guarding("An exact method"):
                seconds = min(_WAITING_PROOF_SHARE * race.seconds_left(), _WAITING_PROOF_SECONDS)
                self._waiting_recipes = waiting.prove_by_recipe(race.leg(seconds))
        if not race.settled() and race.bound == 0 and task.work is None:
            _try_planning_all(race, _SECOND_TRY_SHARE, task)
        if not race.best.cost:
            self._waiting_recipes = set()
        self.fewest_wait = race.settled() and (is_exact or not race.best.cost)

    def _pursue(
        self, goal: Objective, own: Instance, earlier: Race | None, seconds: float, task: Task
    ) -> None:
        if earlier is None or earlier.best is None:
            stage = Stage(goal, own, self.clock.aside(seconds, own))
        elif self._waiting_recipes == set() and not self.stages:
            stage = Stage(goal, own, self.clock.aside(seconds, own))
            stage.race.offer(earlier.best.schedule, earlier.best.method)
        else:
            stage, held = self._held_stage(goal, own, earlier, seconds)
            task = replace(task, own_goal=(own, held))
        self.races.append(stage.race)
        self.stages.append(stage)
        if not stage.race.settled():
            portfolio.run(stage.race, task)

    def _held_stage(self, goal: Objective, own: Instance, earlier: Race, seconds: float) -> tuple[Stage, int]:
        best, floor = earlier.best, None
        assert best is not None
        with earlier.guarding("The counting bound"):
            floor = waiting.quick_bound(own)
        least = -limits.magnitude(own) if floor is None else floor
        before = earlier.instance
        if self._waiting_recipes is not None:
            before = waiting.requiring(before, self._waiting_recipes)
        instance, factor = holding(before, best.schedule, own, least)
        race = self.clock.aside(seconds, instance)
        race.offer(best.schedule, best.method)
        if floor is not None and (not factor or earlier.bound is not None):
            race.raise_bound(floor + factor * (earlier.bound or 0), "counting")
        return Stage(goal, own, race, floor), factor * (best.cost - before.constant)
