"""Jobs, their steps, and the recipes they follow."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from ovenplan.model.arguments import all_of, mapping
from ovenplan.model.errors import InputError
from ovenplan.model.names import name_of, names_of, text_of
from ovenplan.model.numbers import Number, NumberLike, above_zero, at_least_zero, count, exact, show

MAX_STEPS_OF_A_JOB = 1_000


@dataclass(frozen=True, slots=True, init=False)
class Recipe:
    """A program for the oven. Its durations serve the jobs that give none of their own.

    Several may share a name, each for its own `ovens`. Only those ovens run it, unless one is for all (None).
    """

    name: str
    duration: Number | None
    max_duration: Number | None
    ovens: tuple[str, ...] | None

    def __init__(
        self,
        name: str,
        duration: NumberLike | None = None,
        *,
        max_duration: NumberLike | None = None,
        ovens: Iterable[str] | None = None,
    ) -> None:
        put, who = object.__setattr__, f'Recipe "{name}"'
        put(self, "name", name_of(name, "Recipe"))
        _set_durations(self, who, duration, max_duration)
        put(self, "ovens", None if ovens is None else names_of(ovens, f"{who}, ovens"))


@dataclass(frozen=True, slots=True, init=False)
class Step:
    """One pass of an order through an oven. Its fields mean what a job's do; `size` defaults to the job's.

    It starts from `min_wait` to `max_wait` after the end of the step before or, if it is the first, after
    the release. Its `name` defaults to its place in the route: "1", "2", and so on.
    """

    recipe: str | None
    duration: Number | None
    name: str | None
    max_duration: Number | None
    size: Number | None
    ovens: tuple[str, ...] | None
    min_wait: Number
    max_wait: Number | None
    extra: Mapping[str, str] = field(hash=False)

    def __init__(
        self,
        recipe: str | None = None,
        duration: NumberLike | None = None,
        *,
        name: str | None = None,
        max_duration: NumberLike | None = None,
        size: NumberLike | None = None,
        ovens: Iterable[str] | None = None,
        min_wait: NumberLike = 0,
        max_wait: NumberLike | None = None,
        extra: Mapping[str, str] | None = None,
    ) -> None:
        put, who = object.__setattr__, f'Step "{name or recipe}"' if name or recipe else "A step"
        put(self, "recipe", None if recipe is None else name_of(recipe, f"{who}, recipe"))
        put(self, "name", None if name is None else name_of(name, "Step"))
        _set_durations(self, who, duration, max_duration)
        put(self, "size", None if size is None else above_zero(size, f"{who}, size"))
        put(self, "ovens", None if ovens is None else names_of(ovens, f"{who}, ovens"))
        put(self, "min_wait", at_least_zero(min_wait, f"{who}, min_wait"))
        put(self, "max_wait", None if max_wait is None else at_least_zero(max_wait, f"{who}, max_wait"))
        put(self, "extra", _columns(extra, who))

    @property
    def label(self) -> str:
        """The name, which every step of a job has."""
        return self.name or ""


@dataclass(frozen=True, slots=True, init=False)
class Job:
    """An order of one or more equal pieces. It is finished when its last piece comes out.

    `duration` is the least time in the oven and `max_duration` the most; both default to the recipe's.
    Finishing after `due` costs, while finishing after `deadline` is forbidden. `size` is the room one
    piece takes. Only jobs of one `recipe` share a batch, and only the named `ovens` take the job.
    The pieces stay together unless `split` allows otherwise or no oven holds them all.
    An order that `may_wait` can be left out of the plan: whole, or in part if it may be split.
    Its batch starts at most `max_wait` after the release or, without one, after the plan's start.
    `extra` holds the user's own columns, which are carried through to the plan and may have limits.
    An order with `steps` passes them in turn, and each step has its own recipe, durations and ovens.
    """

    name: str
    duration: Number | None  # A Problem fills in the recipe's, unless that depends on the oven.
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
    max_wait: Number | None
    steps: tuple[Step, ...]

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
        max_wait: NumberLike | None = None,
        steps: Iterable[Step] = (),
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
        put(self, "extra", _columns(extra, who))
        put(self, "max_wait", None if max_wait is None else at_least_zero(max_wait, f"{who}, max_wait"))
        put(self, "steps", () if steps == () else _route(self, who, steps))

    def allows(self, oven: str) -> bool:
        """Whether the named oven may take this job."""
        return self.ovens is None or oven in self.ovens

    def changed(self, **values: object) -> Job:
        """Like `dataclasses.replace`, but quick: the values must be valid already."""
        copy = object.__new__(Job)
        for name in Job.__slots__:
            object.__setattr__(copy, name, values[name] if name in values else getattr(self, name))
        return copy


def describe(job: str, step: str | None) -> str:
    """The subject of a sentence about a job, or about one of its steps."""
    return f'Job "{job}"' if step is None else f'Step "{step}" of job "{job}"'


def _columns(extra: Mapping[str, str] | None, who: str) -> dict[str, str]:
    own = mapping(extra, f"{who}, extra").items()
    return {text_of(column, who): text_of(cell, who) for column, cell in own}


def _route(job: Job, who: str, given: Iterable[Step]) -> tuple[Step, ...]:
    steps = tuple(
        step if step.name else replace(step, name=str(place))
        for place, step in enumerate(all_of(Step, given), 1)
    )
    if len(steps) > MAX_STEPS_OF_A_JOB:
        raise InputError(f"{who} has {len(steps):,} steps; the limit is {MAX_STEPS_OF_A_JOB:,}.")
    for own in ("duration", "max_duration", "recipe", "ovens") if steps else ():
        if getattr(job, own) is not None:
            raise InputError(f"{who} has steps, and also {own} of its own. Give that to the steps.")
    seen: set[str | None] = set()
    for step in steps:
        if step.name in seen:
            raise InputError(f'{who} has step "{step.name}" twice.')
        for most in step.max_wait, None if seen else job.max_wait:
            if most is not None and most < step.min_wait:
                waits = f"max_wait {show(most)} is less than min_wait {show(step.min_wait)}"
                raise InputError(f"{describe(job.name, step.name)}: {waits}.")
        seen.add(step.name)
    return steps


def _set_durations(owner: object, who: str, duration: NumberLike | None, most: NumberLike | None) -> None:
    least = None if duration is None else at_least_zero(duration, f"{who}, duration")
    limit = None if most is None else at_least_zero(most, f"{who}, max_duration")
    if least is not None and limit is not None and limit < least:
        raise InputError(f"{who}: max_duration {show(limit)} is less than duration {show(least)}.")
    object.__setattr__(owner, "duration", least)
    object.__setattr__(owner, "max_duration", limit)
