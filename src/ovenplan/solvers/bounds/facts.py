"""What holds for each job and each oven in every valid schedule."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from operator import mul
from typing import NamedTuple

from ovenplan.solvers.bounds.capacity_profile import CapacityProfile
from ovenplan.solvers.bounds.earliest_ends import earliest_ends
from ovenplan.solvers.instance import NO_CHANGEOVER, Changeover, Instance, Oven

WHOLE = 1 << 40
"""A full oven. Fills are whole numbers of this unit, rounded down."""

_FREE = NO_CHANGEOVER, 0


class Steps(NamedTuple):
    """For an instance whose jobs are some steps of a routed one, what each is there."""

    jobs: Sequence[int]
    earliest_ends: list[int]
    tails: Sequence[int]  # The least time from its end to its order's finish.


class Facts:
    """Figures that several bounds share, each worked out when first needed."""

    def __init__(self, instance: Instance, steps: Steps | None = None) -> None:
        self.instance, self.steps = instance, steps
        self.begin = max(min(instance.release, default=0), min(oven.ready for oven in instance.ovens))
        self._entries: dict[tuple[int, int], dict[int, tuple[Changeover, int]]] = {}

    @cached_property
    def makespan_dates(self) -> list[int]:
        """The due dates under which the greatest lateness is the makespan, or less."""
        return [-tail for tail in self.steps.tails] if self.steps else [0] * len(self.instance)

    @cached_property
    def has_job_costs(self) -> bool:
        """Whether some job's cost depends on when it finishes."""
        data = self.instance
        return any(data.tardy_rate) or any(data.late_cost) or any(data.finish_rate)

    @cached_property
    def has_batch_costs(self) -> bool:
        """Whether a batch, its run time or some changeover costs anything."""
        return bool(self.instance.run_rate or self.instance.batch_rate or self.dearest_changeover)

    @cached_property
    def dearest_changeover(self) -> int:
        """The greatest cost of a changeover."""
        tables = self.instance.changeover_tables()
        return max((changeover.cost for table in tables.values() for changeover in table.values()), default=0)

    @cached_property
    def cost_alone(self) -> int:
        """What the jobs cost if each ends as early as it could alone."""
        if not self.has_job_costs:
            return 0
        return sum(map(self.instance.job_cost, range(len(self.instance)), self.earliest_end))

    @cached_property
    def largest_oven(self) -> list[int]:
        """For each job, the greatest capacity among the ovens it allows."""
        ovens = self.instance.ovens
        # Jobs share their tuples of ovens, and hashing a long one for every job would be slow.
        distinct = {id(allowed): allowed for allowed in self.instance.allowed_ovens}
        most = {
            key: max((ovens[m].capacity for m in allowed), default=1) for key, allowed in distinct.items()
        }
        return [most[id(allowed)] for allowed in self.instance.allowed_ovens]

    @cached_property
    def fill(self) -> list[int]:
        """The part of an oven that each job takes, at least. A batch's fills add up to `WHOLE` at most."""
        columns = zip(self.instance.size, self.instance.quantity, self.largest_oven, strict=True)
        return [size * quantity * WHOLE // capacity for size, quantity, capacity in columns]

    @cached_property
    def oven_time(self) -> CapacityProfile:
        """The supply in which every oven weighs `WHOLE`."""
        return self._supply([WHOLE] * len(self.instance.ovens))

    @property
    def energy(self) -> list[int]:
        """What each job takes of the `supply`, at least: the room it needs times its duration."""
        return self._measure[0]

    @property
    def supply(self) -> CapacityProfile:
        """The energy that the ovens offer over time."""
        return self._measure[1]

    @cached_property
    def _measure(self) -> tuple[list[int], CapacityProfile]:
        """Room is measured in fills or in the sizes' own unit, whichever makes the plant look busier."""
        data, capacities = self.instance, [oven.capacity for oven in self.instance.ovens]
        by_fill = list(map(mul, self.fill, data.duration))
        if min(capacities) < max(capacities):
            by_size = list(map(mul, map(mul, data.size, data.quantity), data.duration))
            if sum(by_size) * WHOLE * len(capacities) > sum(by_fill) * sum(capacities):
                return by_size, self._supply(capacities)
        return by_fill, self.oven_time

    def _supply(self, weights: list[int]) -> CapacityProfile:
        return CapacityProfile(
            self.instance.ovens, weights, self.begin, max(self.instance.duration, default=0)
        )

    @cached_property
    def _recipes_met(self) -> frozenset[int]:
        fixed_recipes = [fixed.recipe for oven in self.instance.ovens for fixed in oven.fixed_batches]
        return frozenset([*self.instance.recipe, *fixed_recipes])

    def _entry_table(self, oven: Oven) -> dict[int, tuple[Changeover, int]]:
        """For each recipe with a changeover listed, the least one into it, and the least first cost."""
        key = id(oven.changeovers), oven.recipe
        if key not in self._entries:
            sources = self._recipes_met | {oven.recipe}
            listed: dict[int, dict[int, Changeover]] = {}
            for (before, after), changeover in oven.changeovers.items():
                if before in sources:
                    listed.setdefault(after, {})[before] = changeover
            table = self._entries[key] = {}
            for recipe, ways in listed.items():
                least = _least(list(ways.values()), len(sources))
                others = [way for before, way in ways.items() if before != recipe]
                first = least if recipe == oven.recipe else _least(others, len(sources) - (recipe in sources))
                table[recipe] = least, first.cost
        return self._entries[key]

    def entry(self, oven: Oven, recipe: int) -> Changeover:
        """The least time, and the least cost, of any changeover into a batch of the recipe."""
        return self._entry_table(oven).get(recipe, _FREE)[0]

    def first_entry(self, oven: Oven, recipe: int) -> int:
        """The least cost of the changeover into the oven's first batch of the recipe, fixed or not."""
        return self._entry_table(oven).get(recipe, _FREE)[1]

    @cached_property
    def earliest_end(self) -> list[int]:
        """When each job's last planned batch could end, if the job had the plant to itself."""
        if self.steps:
            return self.steps.earliest_ends
        return earliest_ends(self.instance, self.begin, self.largest_oven)

    @cached_property
    def earliest_finish(self) -> Sequence[int]:
        """As `earliest_end`, but counting the job's pieces in fixed batches too."""
        pairs = zip(self.earliest_end, self.instance.fixed_end, strict=True)
        return [end if fixed is None or end > fixed else fixed for end, fixed in pairs]


def _least(listed: list[Changeover], sources: int) -> Changeover:
    if len(listed) < sources:
        return NO_CHANGEOVER
    return Changeover(min(way.time for way in listed), min(way.cost for way in listed))
