"""Jobs and the recipes they follow."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ovenplan.model.arguments import mapping
from ovenplan.model.errors import InputError
from ovenplan.model.names import name_of, names_of, text_of
from ovenplan.model.numbers import Number, NumberLike, above_zero, at_least_zero, count, exact, show


@dataclass(frozen=True, slots=True, init=False)
class Recipe:
    """A program for the oven. Its durations serve the jobs that give none of their own."""

    name: str
    duration: Number | None
    max_duration: Number | None

    def __init__(
        self, name: str, duration: NumberLike | None = None, *, max_duration: NumberLike | None = None
    ) -> None:
        object.__setattr__(self, "name", name_of(name, "Recipe"))
        _set_durations(self, f'Recipe "{name}"', duration, max_duration)


@dataclass(frozen=True, slots=True, init=False)
class Job:
    """An order of one or more equal pieces. It is finished when its last piece comes out.

    `duration` is the least time in the oven and `max_duration` the most; both default to the recipe's.
    Finishing after `due` costs, while finishing after `deadline` is forbidden. `size` is the room one
    piece takes. Only jobs of one `recipe` share a batch, and only the named `ovens` take the job.
    The pieces stay together unless `split` allows otherwise or no oven holds them all.
    An order that `may_wait` can be left out of the plan: whole, or in part if it may be split.
    `extra` holds the user's own columns, which are carried through to the plan.
    """

    name: str
    duration: Number  # None only until a Problem fills in the recipe's.
    due: Number | None
    weight: Number
    size: Number
    quantity: int
    release: Number | None
    deadline: Number | None
    max_duration: Number | None
    recipe: str | None
    ovens: tuple[str, ...] | None
    split: bool
    may_wait: bool
    extra: Mapping[str, str] = field(hash=False)

    def __init__(
        self,
        name: str,
        duration: NumberLike | None = None,
        due: NumberLike | None = None,
        weight: NumberLike = 1,
        *,
        size: NumberLike = 1,
        quantity: int = 1,
        release: NumberLike | None = None,
        deadline: NumberLike | None = None,
        max_duration: NumberLike | None = None,
        recipe: str | None = None,
        ovens: Iterable[str] | None = None,
        split: bool = False,
        may_wait: bool = False,
        extra: Mapping[str, str] | None = None,
    ) -> None:
        put, who = object.__setattr__, f'Job "{name}"'
        put(self, "name", name_of(name, "Job"))
        _set_durations(self, who, duration, max_duration)
        put(self, "due", None if due is None else exact(due, f"{who}, due"))
        put(self, "weight", at_least_zero(weight, f"{who}, weight"))
        put(self, "size", above_zero(size, f"{who}, size"))
        put(self, "quantity", count(quantity, f"{who}, quantity"))
        put(self, "release", None if release is None else exact(release, f"{who}, release"))
        put(self, "deadline", None if deadline is None else exact(deadline, f"{who}, deadline"))
        put(self, "recipe", None if recipe is None else name_of(recipe, f"{who}, recipe"))
        put(self, "ovens", None if ovens is None else names_of(ovens, f"{who}, ovens"))
        for name, flag in ("split", split), ("may_wait", may_wait):
            if not isinstance(flag, bool):
                raise InputError(f"{who}, {name}: {flag!r} is not True or False.")
            put(self, name, flag)
        own = mapping(extra, f"{who}, extra").items()
        put(self, "extra", {text_of(column, who): text_of(cell, who) for column, cell in own})

    def allows(self, oven: str) -> bool:
        """Whether the named oven may take this job."""
        return self.ovens is None or oven in self.ovens


def _set_durations(owner: object, who: str, duration: NumberLike | None, most: NumberLike | None) -> None:
    least = None if duration is None else at_least_zero(duration, f"{who}, duration")
    limit = None if most is None else at_least_zero(most, f"{who}, max_duration")
    if least is not None and limit is not None and limit < least:
        raise InputError(f"{who}: max_duration {show(limit)} is less than duration {show(least)}.")
    object.__setattr__(owner, "duration", least)
    object.__setattr__(owner, "max_duration", limit)
