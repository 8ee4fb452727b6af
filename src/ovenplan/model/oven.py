"""Ovens and the changeovers between recipes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ovenplan.model.calendar import Window, sorted_windows
from ovenplan.model.errors import InputError
from ovenplan.model.names import name_of
from ovenplan.model.numbers import Number, NumberLike, above_zero, at_least_zero, show


class Closures(NamedTuple):
    """Why an oven is closed, beyond its weekly hours. An extra shift must not open these times."""

    downtime: tuple[Window, ...] = ()
    holidays: tuple[Window, ...] = ()


@dataclass(frozen=True, slots=True, init=False)
class Oven:
    """A machine that runs one batch at a time, loaded with between `min_load` and `capacity`.

    A batch and its changeover lie inside one of the `windows`. A batch starts and ends inside `staffed`
    hours, but may run outside them. Both are (start, end) pairs, where an end of None never comes;
    None for the whole list means always. `start_recipe` is what the oven is set up for at first.
    `handling` is time before every batch, on top of any changeover and under the same rules.
    `closures` are already cut out of the windows and hours, so they bind no plan. None if they are unknown.
    """

    name: str
    capacity: Number
    min_load: Number
    windows: tuple[Window, ...] | None
    staffed: tuple[Window, ...] | None
    start_recipe: str | None
    handling: Number
    closures: Closures | None = field(compare=False, repr=False)

    def __init__(
        self,
        name: str,
        capacity: NumberLike,
        *,
        min_load: NumberLike = 0,
        windows: Iterable[tuple[NumberLike, NumberLike | None]] | None = None,
        staffed: Iterable[tuple[NumberLike, NumberLike | None]] | None = None,
        start_recipe: str | None = None,
        handling: NumberLike = 0,
        closures: Closures | None = None,
    ) -> None:
        put, who = object.__setattr__, f'Oven "{name}"'
        put(self, "name", name_of(name, "Oven"))
        put(self, "capacity", above_zero(capacity, f"{who}, capacity"))
        put(self, "min_load", at_least_zero(min_load, f"{who}, min_load"))
        if self.min_load > self.capacity:
            raise InputError(
                f"{who}: min_load {show(self.min_load)} is more than capacity {show(self.capacity)}."
            )
        put(self, "windows", None if windows is None else sorted_windows(windows, f"{who}, windows"))
        put(self, "staffed", None if staffed is None else sorted_windows(staffed, f"{who}, staffed"))
        put(self, "start_recipe", None if start_recipe is None else name_of(start_recipe, who))
        put(self, "handling", at_least_zero(handling, f"{who}, handling"))
        put(self, "closures", closures)


@dataclass(frozen=True, slots=True, init=False)
class Changeover:
    """The time and cost of going from one recipe to the next, on one `oven` or (None) on all.

    It comes directly before the batch and needs no staff. A pair that is not listed takes nothing;
    a recipe followed by itself may be listed. An entry for one oven overrides the entry for all.
    """

    before: str
    after: str
    time: Number
    cost: Number
    oven: str | None

    def __init__(
        self, before: str, after: str, time: NumberLike = 0, cost: NumberLike = 0, *, oven: str | None = None
    ) -> None:
        put, who = object.__setattr__, f'Changeover from "{before}" to "{after}"'
        put(self, "before", name_of(before, who))
        put(self, "after", name_of(after, who))
        put(self, "time", at_least_zero(time, f"{who}, time"))
        put(self, "cost", at_least_zero(cost, f"{who}, cost"))
        put(self, "oven", None if oven is None else name_of(oven, f"{who}, oven"))
