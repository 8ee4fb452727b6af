"""Batches and plans."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from ovenplan.model.arguments import all_of, mapping
from ovenplan.model.errors import InputError
from ovenplan.model.job import Job
from ovenplan.model.names import name_of, names_of
from ovenplan.model.numbers import Number, NumberLike, count, exact


@dataclass(frozen=True, slots=True, init=False)
class Batch:
    """Jobs that go into one oven at `start` and come out at `end`; the changeover comes before `start`.

    `pieces` gives the number of pieces for each job that is only partly in this batch.
    `steps` gives the step of each job that has a route.
    `number` is the one that it keeps from an earlier plan; `Plan.numbers` has those of all batches.
    """

    oven: str
    start: Number
    end: Number
    jobs: tuple[str, ...]
    pieces: Mapping[str, int] = field(hash=False)
    steps: Mapping[str, str] = field(hash=False)
    number: int | None = field(compare=False, repr=False)

    def __init__(
        self,
        oven: str,
        start: NumberLike,
        end: NumberLike,
        jobs: Iterable[str],
        pieces: Mapping[str, int] | None = None,
        steps: Mapping[str, str] | None = None,
        *,
        number: int | None = None,
    ) -> None:
        put, who = object.__setattr__, f'Batch on oven "{oven}"'
        put(self, "oven", name_of(oven, "Batch, oven"))
        put(self, "start", exact(start, f"{who}, start"))
        put(self, "end", exact(end, f"{who}, end"))
        put(self, "jobs", names_of(jobs, f"{who}, jobs"))
        put(self, "number", None if number is None else count(number, f"{who}, number"))
        parts = mapping(pieces, f"{who}, pieces").items()
        put(self, "pieces", {name_of(job, who): count(n, f'{who}, pieces of "{job}"') for job, n in parts})
        places = mapping(steps, f"{who}, steps").items()
        put(
            self,
            "steps",
            {name_of(job, who): name_of(step, f'{who}, step of "{job}"') for job, step in places},
        )
        for what, given in ("pieces", self.pieces), ("steps", self.steps):
            if given and (strangers := given.keys() - set(self.jobs)):
                raise InputError(
                    f'{who}: {what} are given for "{min(strangers)}", which is not among its jobs.'
                )

    def pieces_of(self, job: Job) -> int:
        """How many pieces of one of its jobs the batch holds."""
        return self.pieces.get(job.name, job.quantity)


@dataclass(frozen=True, slots=True, init=False)
class Plan:
    """Batches, kept in order of time.

    Earlier plans have used the numbers up to `last_number`, so no new batch gets one of those.
    `facts` are sentences on what was said to have happened and still holds, such as that an oven is down.
    `recipes` are those of earlier plans, in the order in which they got their colours.
    """

    batches: tuple[Batch, ...]
    last_number: int = field(compare=False, repr=False)
    facts: tuple[str, ...] = field(compare=False, repr=False)
    recipes: tuple[str, ...] = field(compare=False, repr=False)

    def __init__(
        self,
        batches: Iterable[Batch],
        *,
        last_number: int = 0,
        facts: Iterable[str] = (),
        recipes: Iterable[str] = (),
    ) -> None:
        put, given = object.__setattr__, all_of(Batch, batches)
        put(self, "batches", tuple(sorted(given, key=lambda batch: (batch.start, batch.end))))
        put(self, "last_number", count(last_number, "The last batch number") if last_number else 0)
        put(self, "facts", names_of(facts, "The plan's facts"))
        put(self, "recipes", tuple(dict.fromkeys(names_of(recipes, "The plan's recipes"))))

    @property
    def numbers(self) -> list[int]:
        """The number that reports give each batch: its own, or else the next that was never used."""
        last = max([self.last_number, *(batch.number or 0 for batch in self.batches)])
        numbers: dict[int, None] = {}
        for batch in self.batches:
            is_new = batch.number is None or batch.number in numbers
            last += is_new
            numbers[last if is_new else batch.number or 0] = None
        return list(numbers)

    @property
    def keeps_numbers(self) -> bool:
        """Whether its batches have numbers of their own, and are not just counted in order of time."""
        return bool(self.last_number) or any(batch.number for batch in self.batches)

    def numbered(self) -> Plan:
        """The same plan, in which each batch has its number for good."""
        numbers = self.numbers
        pairs = zip(self.batches, numbers, strict=True)
        batches = tuple(batch if batch.number == n else replace(batch, number=n) for batch, n in pairs)
        return replace(self, batches=batches, last_number=max([self.last_number, *numbers]))

    def recipe_order(self, running: Iterable[str | None]) -> tuple[str, ...]:
        """The recipes of earlier plans, and then by name those of the `running` ones that are new."""
        return (*self.recipes, *sorted({*filter(None, running)}.difference(self.recipes)))

    def by_oven(self) -> dict[str, list[Batch]]:
        """The batches of each oven that has any, in order."""
        ovens: dict[str, list[Batch]] = {}
        for batch in self.batches:
            ovens.setdefault(batch.oven, []).append(batch)
        return ovens

    def finishes(self) -> dict[str, Number]:
        """When the last piece of each job comes out."""
        by_end = sorted(self.batches, key=lambda batch: batch.end)
        return {job: batch.end for batch in by_end for job in batch.jobs}
