"""What each oven can run, how long that takes there, and how much of it goes into one batch.

A job here is one that passes a single oven: a plain job, or an order at one of its steps.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product

from ovenplan.model.errors import InputError
from ovenplan.model.job import Job, Recipe, describe
from ovenplan.model.limit import LIMIT_KINDS, MAX_LIMITED_COLUMNS, Fill, Limit, LimitKind
from ovenplan.model.numbers import Number, exact, show, tidy
from ovenplan.model.oven import Oven

Durations = tuple[Number | None, Number | None]


class LoadRules:
    """The recipes and the limits of a plant, oven by oven."""

    def __init__(self, ovens: Sequence[Oven], recipes: Iterable[Recipe], limits: Sequence[Limit]) -> None:
        self._ovens = ovens
        self._rows = _rows_by_oven(recipes)
        self._common: dict[str | None, tuple[Number | None, Number | None, bool]] = {}
        self._limits = _limits_by_oven(ovens, limits)
        self.columns = tuple(dict.fromkeys(limit.column for limit in limits))
        """Those that have a limit in some oven."""
        if len(self.columns) > MAX_LIMITED_COLUMNS:
            raise InputError(f"{len(self.columns)} columns have limits; the most is {MAX_LIMITED_COLUMNS}.")

    def limits_of(self, oven: str) -> dict[tuple[str, LimitKind], Number]:
        """The oven's limits, by column and kind."""
        return self._limits[oven]

    def runs(self, recipe: str | None, oven: str) -> bool:
        """Whether the oven can run the recipe."""
        rows = self._rows.get(recipe)
        return rows is None or None in rows or oven in rows

    def common_durations(self, recipe: str | None) -> tuple[Number | None, Number | None, bool]:
        """Its duration and max_duration where all its ovens agree, and whether one lacks the first."""
        if recipe not in self._common:
            rows = self._rows.get(recipe) or {None: (None, None)}
            used = {row for oven in self._ovens if (row := rows.get(oven.name) or rows.get(None))}
            least, most = ({row[side] for row in used} for side in (0, 1))
            self._common[recipe] = _only(least), _only(most), None in least
        return self._common[recipe]

    def durations(self, job: Job, oven: str) -> tuple[Number, Number | None]:
        """The least and the most time that the job may spend in the oven."""
        least, most = job.duration, job.max_duration
        if (least is None or most is None) and (rows := self._rows.get(job.recipe)):
            row = rows.get(oven) or rows.get(None, (None, None))
            least, most = row[0] if least is None else least, row[1] if most is None else most
        return (self.shortest(job) if least is None else least), most

    def shortest(self, job: Job) -> Number:
        """The job's duration in the quickest oven that runs its recipe."""
        if job.duration is not None:
            return job.duration
        rows = self._rows.get(job.recipe, {})
        is_overridden = None in rows and len(rows) > len(self._ovens)  # No oven is left for the common row.
        used = (row for oven, row in rows.items() if oven is not None or not is_overridden)
        return min((least for least, _ in used if least is not None), default=0)

    def amount(self, job: Job, column: str) -> Number | None:
        """What one piece of the job has in a limited column; None if that is not given."""
        if (text := job.extra.get(column)) is not None:
            return _number(text)
        if column in ("pieces", "quantity"):
            return 1
        if column == "duration":
            return self.shortest(job)
        return job.size if column == "size" else job.weight if column == "weight" else None

    def allows(self, job: Job, oven: str) -> bool:
        """Whether the job, its recipe and the limits on each piece let it into the oven."""
        if not (job.allows(oven) and self.runs(job.recipe, oven)):
            return False
        least, most = self.durations(job, oven)
        return (most is None or least <= most) and not any(
            kind == "each" and (amount := self.amount(job, column)) is not None and amount > limit
            for (column, kind), limit in self._limits[oven].items()
        )

    def most_pieces(self, job: Job, oven: Oven) -> int:
        """How many of the job's pieces one batch of the oven can hold."""
        if not self.allows(job, oven.name):
            return 0
        pieces = min(job.quantity, oven.capacity // job.size)
        for (column, kind), limit in self._limits[oven.name].items():
            if kind == "total" and (amount := self.amount(job, column)):
                pieces = min(pieces, limit // amount)
        return pieces

    def fills(self, oven: str, held: Sequence[tuple[Job, int]]) -> Iterator[Fill]:
        """How much of each of the oven's limits so many pieces of these jobs use."""
        for (column, kind), limit in self._limits[oven].items():
            known = [(amount, n) for job, n in held if (amount := self.amount(job, column)) is not None]
            if not known:
                continue
            if kind == "total":
                used = sum(amount * pieces for amount, pieces in known)
            else:
                used = max(known)[0] - (min(known)[0] if kind == "spread" else 0)
            yield Fill(column, kind, tidy(used), limit)

    def check_amounts(self, job: Job, step: str | None) -> None:
        """Refuse a job that has no usable number for a limit of an oven that it may use."""
        for column in self.columns:
            amount = self.amount(job, column)
            if amount is not None and amount >= 0:
                continue
            who = describe(job.name, step)
            kinds = {
                kind
                for oven, kind in product(self._limits, LIMIT_KINDS)
                if (column, kind) in self._limits[oven] and job.allows(oven) and self.runs(job.recipe, oven)
            }
            if amount is None and kinds:
                found = f"has {job.extra[column]!r}, which is not a number," if column in job.extra else ""
                raise InputError(f'{who} {found or "has no value"} in "{column}", on which there is a limit.')
            if amount is not None and "total" in kinds:
                raise InputError(f'{who} has {show(amount)} in "{column}". A total needs 0 or more.')


def _only(values: set[Number | None]) -> Number | None:
    return next(iter(values)) if len(values) == 1 else None


@lru_cache(1 << 16)
def _number(text: str) -> Number | None:
    try:
        return exact(Fraction(text) if "/" in text else text, "")
    except (ValueError, ZeroDivisionError, InputError):
        return None


def _rows_by_oven(recipes: Iterable[Recipe]) -> dict[str | None, dict[str | None, Durations]]:
    """A row for every oven fills in what a row for one leaves empty."""
    table: dict[str | None, dict[str | None, Durations]] = {}
    for recipe in recipes:
        rows = table.setdefault(recipe.name, {})
        for oven in (None,) if recipe.ovens is None else dict.fromkeys(recipe.ovens):
            if oven in rows:
                advice = "Give each its own name" if oven is None else f'Both are for oven "{oven}"'
                raise InputError(f'Two recipes are named "{recipe.name}". {advice}.')
            rows[oven] = recipe.duration, recipe.max_duration
    for rows in table.values():
        common = rows.get(None, (None, None))
        for oven, (least, most) in rows.items():
            rows[oven] = common[0] if least is None else least, common[1] if most is None else most
    return table


def _limits_by_oven(
    ovens: Sequence[Oven], limits: Sequence[Limit]
) -> dict[str, dict[tuple[str, LimitKind], Number]]:
    given: dict[str | None, dict[tuple[str, LimitKind], Number]] = {}
    for limit, kind in product(limits, LIMIT_KINDS):
        figure = getattr(limit, kind)
        if (
            figure is not None
            and given.setdefault(limit.oven, {}).setdefault((limit.column, kind), figure) != figure
        ):
            raise InputError(f'The {kind} of "{limit.column}" is given twice, with different values.')
    common = given.get(None, {})
    return {oven.name: common | given[oven.name] if oven.name in given else common for oven in ovens}
