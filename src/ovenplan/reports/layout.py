"""A plan as every report shows it: numbered loads, and the legs between them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import cached_property, wraps
from typing import TypeVar
from weakref import WeakKeyDictionary, WeakValueDictionary

from ovenplan.model import InputError, Job, Problem, Result
from ovenplan.model.measures import Measures
from ovenplan.model.past import Past
from ovenplan.reports.legs import Legs
from ovenplan.reports.loads import Load

_Found = TypeVar("_Found")
_in_use: WeakValueDictionary[int, Layout] = WeakValueDictionary()


class Layout:
    """The loads of a result. Its plan may have been edited by hand, and may break rules."""

    def __init__(self, result: Result) -> None:
        if not isinstance(result, Result):
            raise InputError(f"Expected the Result of a solve, not a {type(result).__name__}.")
        if result.plan is None:
            raise InputError(f"There is no plan to show. {' '.join(result.reasons)}".strip())
        self.result, self.plan, self.problem = result, result.plan, result.problem
        self.clock = result.problem.clock
        self.measures = Measures(self.problem, self.plan)
        self.past = Past(self.problem)
        _in_use[id(result)] = self

    @cached_property
    def by_oven(self) -> dict[str, list[Load]]:
        """The loads of every oven, in order of time."""
        numbers = dict(zip(map(id, self.plan.batches), enumerate(self.plan.numbers, 1), strict=True))
        ovens: dict[str, list[Load]] = {oven.name: [] for oven in self.problem.ovens}
        for placed in self.measures.placed:
            state = self.past.state(placed.batch)
            ovens[placed.oven.name].append(Load(*numbers[id(placed.batch)], placed, state, self.problem))
        return ovens

    @cached_property
    def loads(self) -> list[Load]:
        """All loads, in order of time."""
        return sorted((load for loads in self.by_oven.values() for load in loads), key=lambda x: x.place)

    @cached_property
    def ahead(self) -> list[Load]:
        """The loads that are running or still to come, in order of time."""
        return [load for load in self.loads if not load.is_finished]

    @cached_property
    def history(self) -> list[Load]:
        """The loads that had finished by the plan's start, in order of time."""
        return [load for load in self.loads if load.is_finished]

    @cached_property
    def recipe_order(self) -> tuple[str, ...]:
        """The named recipes in the order in which they get colours, with any that only earlier plans ran."""
        return self.plan.recipe_order(job.recipe for load in self.loads for job in load.placed.jobs)

    @cached_property
    def legs(self) -> Legs:
        """How the pieces of routed orders move between the loads."""
        return Legs(self.problem, self.loads)

    def steps_left(self, order: Job) -> dict[str | None, int]:
        """The steps at which the plan lacks pieces of the order, and how many. A plain job's step is None."""
        left = {
            step: order.quantity - self._pieces[order.name, step] for step in self.problem.at_steps(order)
        }
        return {step: pieces for step, pieces in left.items() if pieces > 0}

    @cached_property
    def _pieces(self) -> Counter[tuple[str, str | None]]:
        counts: Counter[tuple[str, str | None]] = Counter()
        for batch in self.plan.batches:
            for job in self.problem.jobs_in(batch):
                counts[job.name, batch.steps.get(job.name)] += batch.pieces_of(job)
        return counts


def layout_of(result: Result) -> Layout:
    """The result's layout. While anyone holds one, all reports of that result share its work."""
    return _in_use.get(id(result)) or Layout(result)


def once_per_layout(find: Callable[[Layout], _Found]) -> Callable[[Layout], _Found]:
    """Keep what `find` gives while its layout lives. That must not refer to the layout."""
    found: WeakKeyDictionary[Layout, _Found] = WeakKeyDictionary()

    @wraps(find)
    def recall(layout: Layout) -> _Found:
        if layout not in found:
            found[layout] = find(layout)
        return found[layout]

    return recall


def step_count(problem: Problem) -> int:
    """The steps of all jobs; a job without a route has one."""
    return sum(len(job.steps) or 1 for job in problem.jobs)
