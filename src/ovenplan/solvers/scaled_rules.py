"""A plant's rules for a load, in whole numbers: ovens, durations and limits, job by job."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from ovenplan.model import Job, Problem
from ovenplan.model.limit import LimitKind
from ovenplan.model.numbers import Number, tidy
from ovenplan.solvers.instance import Durations


class Scale:
    """The largest unit that makes a set of numbers whole."""

    def __init__(self, numbers: Iterable[Number | None]) -> None:
        distinct = {number for number in numbers if number}
        self._times = lcm(*{number.denominator for number in distinct})
        self._over = gcd(*{number.numerator for number in distinct}) or 1
        self.unit = tidy(Fraction(self._over, self._times))

    def __call__(self, number: Number) -> int:
        """So many whole units, rounded down."""
        return number.numerator * self._times // (number.denominator * self._over)

    def maybe(self, number: Number | None) -> int | None:
        """Likewise, or None."""
        return None if number is None else self(number)


class LoadColumns(NamedTuple):
    """Columns of an `Instance`."""

    allowed_ovens: list[tuple[int, ...]]
    duration: list[int]
    max_duration: list[int | None]
    by_oven: list[tuple[Durations, ...] | None]
    amounts: list[tuple[int, ...]]
    levels: list[tuple[int, ...]]


class ScaledLoadRules:
    """Scales each limited column by its own values, so a limit is rounded down to what they can reach."""

    def __init__(self, problem: Problem, jobs: Sequence[Job], ticks: Scale) -> None:
        self._problem, self._rules, self._ticks = problem, problem.load_rules, ticks
        limited = dict.fromkeys(key for oven in problem.ovens for key in self._rules.limits_of(oven.name))
        self._scales = {
            column: Scale(self._rules.amount(job, column) for job in jobs) for column in self._rules.columns
        }
        self._columns: dict[LimitKind, list[str]] = {"total": [], "each": [], "spread": []}
        for column, kind in limited:
            self._columns[kind].append(column)
        self.binds = bool(self._columns["total"] or self._columns["spread"])
        """Whether any limit is on more than a piece by itself."""
        self._depends_on_oven = {recipe.name for recipe in problem.recipes if recipe.ovens is not None}
        self._shared: dict[tuple[int, ...], tuple[int, ...]] = {}

    def figures(self, oven: str, kind: LimitKind) -> tuple[int | None, ...]:
        """The oven's limit on each column that has one of this kind anywhere."""
        limits = self._rules.limits_of(oven)
        return tuple(self._scales[column].maybe(limits.get((column, kind))) for column in self._columns[kind])

    def columns(self, jobs: Sequence[Job]) -> LoadColumns:
        """The columns for jobs without steps."""
        known: dict[Hashable, tuple[tuple[int, ...], int, int | None, tuple[Durations, ...] | None]] = {}
        each, rows, ticks = self._columns["each"], [], self._ticks
        for job in jobs:
            key: Hashable = job.ovens
            if each:
                key = key, *(self._rules.amount(job, column) for column in each)
            if job.recipe in self._depends_on_oven or job.duration is None:
                key = key, job.recipe, job.duration, job.max_duration
                rows.append(known.get(key) or known.setdefault(key, self._in_ovens(job)))
            else:
                allowed = (known.get(key) or known.setdefault(key, self._in_ovens(job)))[0]
                rows.append((allowed, ticks(job.duration), ticks.maybe(job.max_duration), None))
        return LoadColumns(
            [row[0] for row in rows],
            [row[1] for row in rows],
            [row[2] for row in rows],
            [row[3] for row in rows],
            self._values(jobs, "total"),
            self._values(jobs, "spread"),
        )

    def _values(self, jobs: Sequence[Job], kind: LimitKind) -> list[tuple[int, ...]]:
        """A value that is missing, or a negative part of a total, is of no oven that the job may use."""
        columns = [
            [self._scales[column](self._rules.amount(job, column) or 0) for job in jobs]
            for column in self._columns[kind]
        ]
        if kind == "total":
            columns = [[max(0, value) for value in column] for column in columns]
        return list(zip(*columns, strict=True)) if columns else [()] * len(jobs)

    def _in_ovens(self, job: Job) -> tuple[tuple[int, ...], int, int | None, tuple[Durations, ...] | None]:
        rules, ticks, ovens = self._rules, self._ticks, self._problem.ovens
        allowed = tuple(index for index, oven in enumerate(ovens) if rules.allows(job, oven.name))
        allowed = self._shared.setdefault(allowed, allowed)
        times = {}
        for index in allowed:
            least, most = rules.durations(job, ovens[index].name)
            times[index] = ticks(least), ticks.maybe(most)
        shortest = min((least for least, _ in times.values()), default=ticks(rules.shortest(job)))
        limits = [most for _, most in times.values() if most is not None]
        longest = max(limits) if limits and len(limits) == len(times) else None
        if len(set(times.values())) < 2:
            return allowed, shortest, longest, None
        return allowed, shortest, longest, tuple(times.get(m, (shortest, longest)) for m in range(len(ovens)))
