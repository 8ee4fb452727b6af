"""The changeovers around one oven's untimed batches, as a flow between recipes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import combinations

from ortools.sat.python import cp_model

from ovenplan.solvers.exact.covering.timeline import START, Timeline
from ovenplan.solvers.exact.cpsat import Term, Values, Var, total
from ovenplan.solvers.instance import Oven

_ALL_GROUPS_UP_TO = 6  # Recipes; with more, only some groups are made to connect.


class Flow:
    """Counts changeovers by their two recipes: `onward` into an untimed batch, `back` out of one.

    `untimed` is the number of untimed batches of each recipe, at most `most`; `runs` says whether the oven
    runs the recipe at all.
    """

    def __init__(
        self,
        model: cp_model.CpModel,
        oven: Oven,
        timeline: Timeline,
        untimed: Mapping[int, Term],
        runs: Mapping[int, Var],
        most: int,
    ) -> None:
        recipes = self._recipes = list(untimed)
        befores = [START, *recipes]
        onward = self._onward = {(a, b): model.new_int_var(0, most, "") for a in befores for b in recipes}
        back = {
            (a, b): model.new_int_var(0, 0 if a == START else len(timeline.returns[b]), "") for a, b in onward
        }
        every = {pair: total([onward[pair], back[pair], *timeline.direct[pair]]) for pair in onward}
        self.cost = total(
            oven.changeover(oven.recipe if a == START else a, b).cost * count
            for (a, b), count in every.items()
        )
        exits = {recipe: total(timeline.exits[recipe]) for recipe in befores}
        model.add(total(onward[START, b] for b in recipes) <= exits[START])
        has_untimed = {recipe: model.new_bool_var("") for recipe in recipes}
        for recipe in recipes:
            going_on, going_back = (total(counts[recipe, b] for b in recipes) for counts in (onward, back))
            model.add(total(onward[a, recipe] for a in befores) == untimed[recipe])
            model.add(total(back[a, recipe] for a in befores) == total(timeline.returns[recipe]))
            model.add(going_on + going_back <= untimed[recipe] + exits[recipe])
            model.add(going_on >= exits[recipe] - 1)
            model.add(going_back <= untimed[recipe])
            model.add(untimed[recipe] <= most * has_untimed[recipe])
        for group in self._groups():
            entering = [(a, b) for a in befores if a not in group for b in group]
            entries = total(every[pair] for pair in entering)
            untimed_entries = total(
                [*(onward[pair] for pair in entering), *(exits[recipe] for recipe in group)]
            )
            for recipe in group:
                model.add(entries >= runs[recipe])
                model.add(untimed_entries >= has_untimed[recipe])

    def _groups(self) -> Iterator[tuple[int, ...]]:
        count = len(self._recipes)
        for size in range(1, count + 1) if count <= _ALL_GROUPS_UP_TO else (1, 2, count):
            yield from combinations(self._recipes, size)

    def trail(self, values: Values, first: int) -> list[int]:
        """The recipes of the untimed batches, in an order that follows the flow from `first` if one does."""
        ahead = {
            a: [b for b in self._recipes for _ in range(values(self._onward[a, b]))]
            for a in (START, *self._recipes)
        }
        path, trail = [first], []
        while path:  # Hierholzer's method.
            if ahead[path[-1]]:
                path.append(ahead[path[-1]].pop())
            else:
                trail.append(path.pop())
        return [*trail[-2::-1], *(recipe for missed in ahead.values() for recipe in missed)]
