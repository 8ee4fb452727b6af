"""When a batch can run at the earliest, among an oven's windows, staffed hours and fixed batches.

This is the only walk around fixed batches. Planners call it with nothing between two batches; bounds and
proofs pass `Bridges`, since a batch in between can shorten a changeover.
"""

from __future__ import annotations

from bisect import bisect_left
from typing import NamedTuple

from ovenplan.solvers.instance import Instance, Oven


class OvenState(NamedTuple):
    """When an oven is free, what it is set up for, and how many of its fixed batches are done."""

    free: int
    recipe: int
    fixed_done: int = 0


class Need(NamedTuple):
    """What a batch asks of its oven."""

    recipe: int
    release: int
    duration: int
    max_duration: int | None


class Slot(NamedTuple):
    """A place for a batch. The one that ends first is the least."""

    end: int
    start: int
    fixed_done: int


def first_state(oven: Oven) -> OvenState:
    """The oven before any planned batch."""
    return OvenState(oven.ready, oven.recipe)


def need_of(instance: Instance, job: int, oven: int | None = None) -> Need:
    """What a batch asks that holds only this job: in that oven, or else at the least in any."""
    if oven is None:
        durations = instance.duration[job], instance.max_duration[job]
    else:
        durations = instance.durations(job, oven)
    return Need(instance.recipe[job], instance.release[job], *durations)


class Bridges:
    """The least that changeovers and handling take if any batches of the instance may come in between."""

    def __init__(self, instance: Instance) -> None:
        self._shortest = min(instance.duration, default=0)
        fixed_recipes = (fixed.recipe for oven in instance.ovens for fixed in oven.fixed_batches)
        self._recipes = {*instance.recipe, *fixed_recipes}
        self._least: dict[tuple[int, int, int, int], int] = {}

    def least_changeover(self, oven: Oven, recipe: int) -> int:
        """The shortest changeover into the recipe, from whatever the oven may be set up for."""
        if not oven.changeovers:
            return oven.handling
        key = id(oven.changeovers), oven.handling, oven.recipe, recipe
        if key not in self._least:
            befores = (oven.recipe, *self._recipes)
            self._least[key] = min(oven.changeover(before, recipe).time for before in befores)
        return self._least[key]

    def gap(self, oven: Oven, before: int, after: int) -> int:
        """The least time between batches of two recipes: their changeover, or a batch in between."""
        direct = oven.changeover(before, after).time
        return direct and min(direct, oven.handling + self._shortest + self.least_changeover(oven, after))


def first_slot(oven: Oven, state: OvenState, need: Need, bridges: Bridges | None = None) -> Slot | None:
    """The place that ends first, before the next fixed batch or after any of them; None if there is none.

    With `bridges`, the batch ends no earlier in any valid plan, and None means that no plan has it here.
    """
    free, before, done = state
    fixed_batches = oven.fixed_batches
    if bridges and (begun := bisect_left(fixed_batches, need.release, key=lambda fixed: fixed.start)) > done:
        done, (_, free, before) = begun, fixed_batches[begun - 1]
    while True:
        fixed = fixed_batches[done] if done < len(fixed_batches) else None
        if fixed is None or max(free, need.release) + need.duration <= fixed.start:
            changeover, release = oven.changeover(before, need.recipe).time, need.release
            if bridges:
                changeover = bridges.least_changeover(oven, need.recipe)
                release = max(release, free + bridges.gap(oven, before, need.recipe))
            run = oven.earliest(free, changeover, release, need.duration, need.max_duration)
            if run and (fixed is None or _leaves_room(oven, run, need.recipe, done, bridges)):
                return Slot(run[1], run[0], done)
        # No slot here says nothing of later ones: the fixed batch may shorten the changeover.
        if fixed is None or not (bridges or oven.reaches(fixed, free, before)):
            return None
        free, before, done = fixed.end, fixed.recipe, done + 1


def _leaves_room(oven: Oven, run: tuple[int, int], recipe: int, done: int, bridges: Bridges | None) -> bool:
    fixed = oven.fixed_batches[done]
    if bridges:
        return run[1] + bridges.gap(oven, recipe, fixed.recipe) <= fixed.start
    # Of two batches without length at one moment, a plan lists the fixed one first.
    return run != (fixed.start, fixed.end) and oven.reaches(fixed, run[1], recipe)


def reaches_fixed(oven: Oven, state: OvenState) -> bool:
    """Whether each fixed batch still to come has room for its changeover, if nothing else is run."""
    free, before, done = state
    for fixed in oven.fixed_batches[done:]:
        if not oven.reaches(fixed, free, before):
            return False
        _, free, before = fixed
    return True
