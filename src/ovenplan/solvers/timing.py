"""When a batch can run at the earliest, among an oven's windows, staffed hours and fixed batches.

This is the only walk around fixed batches. Planners call it with nothing between two batches; bounds and
proofs pass `Bridges`, since a batch in between can shorten a changeover.
"""

from __future__ import annotations

from bisect import bisect_left
from typing import NamedTuple

from ovenplan.solvers.instance import Instance, Machine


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


def first_state(machine: Machine) -> OvenState:
    """The oven before any planned batch."""
    return OvenState(machine.ready, machine.recipe)


def need_of(instance: Instance, job: int) -> Need:
    """What a batch asks that holds only this job."""
    return Need(
        instance.recipe[job], instance.release[job], instance.duration[job], instance.max_duration[job]
    )


class Bridges:
    """The least that changeovers take if any batches of the instance may come in between."""

    def __init__(self, instance: Instance) -> None:
        self._shortest = min(instance.duration, default=0)
        fixed = (pin.recipe for machine in instance.machines for pin in machine.pins)
        self._recipes = {*instance.recipe, *fixed}
        self._least: dict[tuple[int, int, int], int] = {}

    def least_changeover(self, machine: Machine, recipe: int) -> int:
        """The shortest changeover into the recipe, from whatever the oven may be set up for."""
        if not machine.switches:
            return 0
        key = id(machine.switches), machine.recipe, recipe
        if key not in self._least:
            befores = (machine.recipe, *self._recipes)
            self._least[key] = min(machine.switch(before, recipe).time for before in befores)
        return self._least[key]

    def gap(self, machine: Machine, before: int, after: int) -> int:
        """The least time between batches of two recipes: their changeover, or a batch in between."""
        direct = machine.switch(before, after).time
        return direct and min(direct, self._shortest + self.least_changeover(machine, after))


def first_slot(machine: Machine, state: OvenState, need: Need, bridges: Bridges | None = None) -> Slot | None:
    """The place that ends first, before the next fixed batch or after any of them; None if there is none.

    With `bridges`, the batch ends no earlier in any valid plan, and None means that no plan has it here.
    """
    free, before, done = state
    pins = machine.pins
    if bridges and (begun := bisect_left(pins, need.release, key=lambda pin: pin.start)) > done:
        done, (_, free, before) = begun, pins[begun - 1]
    while True:
        pin = pins[done] if done < len(pins) else None
        if pin is None or max(free, need.release) + need.duration <= pin.start:
            changeover, release = machine.switch(before, need.recipe).time, need.release
            if bridges:
                changeover = bridges.least_changeover(machine, need.recipe)
                release = max(release, free + bridges.gap(machine, before, need.recipe))
            run = machine.earliest(free, changeover, release, need.duration, need.max_duration)
            if run and (pin is None or _leaves_room(machine, run, need.recipe, done, bridges)):
                return Slot(run[1], run[0], done)
        # No slot here says nothing of later ones: the fixed batch may shorten the changeover.
        if pin is None or not (bridges or machine.reaches(pin, free, before)):
            return None
        free, before, done = pin.end, pin.recipe, done + 1


def _leaves_room(
    machine: Machine, run: tuple[int, int], recipe: int, done: int, bridges: Bridges | None
) -> bool:
    pin = machine.pins[done]
    if bridges:
        return run[1] + bridges.gap(machine, recipe, pin.recipe) <= pin.start
    # Of two batches without length at one moment, a plan lists the fixed one first.
    return run != (pin.start, pin.end) and machine.reaches(pin, run[1], recipe)


def reaches_fixed(machine: Machine, state: OvenState) -> bool:
    """Whether each fixed batch still to come has room for its changeover, if nothing else is run."""
    free, before, done = state
    for pin in machine.pins[done:]:
        if not machine.reaches(pin, free, before):
            return False
        _, free, before = pin
    return True
