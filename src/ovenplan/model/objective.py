"""What a plan is judged by."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TypeAlias

from ovenplan.model.errors import InputError
from ovenplan.model.numbers import Number, NumberLike, at_least_zero, decimal_places, show

TERMS = {
    "tardiness": "total time late",
    "weighted-tardiness": "total time late, by weight",
    "late-jobs": "number of late jobs",
    "weighted-late-jobs": "total weight of late jobs",
    "max-lateness": "the most that any job is late",
    "makespan": "when the last batch ends",
    "weighted-completion": "total of finishing times, by weight",
    "run-time": "total oven run time",
    "changeover-time": "total changeover time",
    "changeover-cost": "total changeover cost",
    "batches": "number of batches",
    "splits": "batches that orders take beyond their first",
}
"""Each term's name, and its meaning in plain words."""

_DUE_TERMS = ("tardiness", "weighted-tardiness", "late-jobs", "weighted-late-jobs", "max-lateness")
_THEN = re.compile(r",?\s*\bthen\b\s*", re.IGNORECASE)
_SUMMAND = re.compile(r"(?:([0-9.]+)\s*\*?\s*)?([a-z][a-z_ -]*)")


@dataclass(frozen=True, slots=True, init=False)
class Objective:
    """A weighted sum of terms to minimise: `"tardiness"`, `"10*late-jobs + run-time"` or a mapping.

    With C a job's finish, d its due date and w its weight (a job without a due date is never late):

        tardiness            Σ max(0, C − d)        weighted-tardiness   Σ w·max(0, C − d)
        late-jobs            Σ [C > d]              weighted-late-jobs   Σ w·[C > d]
        max-lateness         max (C − d)            makespan             max C
        weighted-completion  Σ w·C                  run-time             Σ batch length less wait for staff
        changeover-time      Σ changeover time      changeover-cost      Σ changeover cost
        batches              the number of batches  splits               Σ (batches that hold a step − 1)

    Goals in order of rank are joined by "then": `"late-jobs then run-time"` minimises the second among
    the plans that are best in the first. `terms` and `weight` are about the first goal.
    """

    terms: tuple[tuple[str, Number], ...]
    later: tuple[Objective, ...]

    def __init__(self, terms: ObjectiveLike) -> None:
        later: tuple[Objective, ...] = ()
        if isinstance(terms, Objective):
            summands: list[tuple[str, NumberLike]] = list(terms.terms)
            later = terms.later
        elif isinstance(terms, str):
            first, *rest = goals = _THEN.split(terms)
            if rest and not all(goal.strip() for goal in goals):
                raise InputError(f'The objective "{terms}" needs a goal on each side of "then".')
            summands = [_summand(part, terms) for part in first.split("+")]
            later = tuple(map(Objective, rest))
        elif isinstance(terms, Mapping):
            summands = list(terms.items())
        else:
            raise InputError(f"The objective {terms!r} is neither text nor a mapping of terms to weights.")
        weights: dict[str, Number] = dict.fromkeys(TERMS, 0)
        for term, weight in summands:
            weights[_known(term)] += _decimal_weight(weight, f"Objective, weight of {term}")
        if not any(weights.values()):
            raise InputError(f"The objective {terms!r} has no term with a weight above 0.")
        object.__setattr__(self, "terms", tuple(item for item in weights.items() if item[1]))
        object.__setattr__(self, "later", later)

    @property
    def goals(self) -> tuple[Objective, ...]:
        """Each goal by itself, in order of rank."""
        return (Objective(dict(self.terms)), *self.later) if self.later else (self,)

    def weight(self, term: str) -> Number:
        """The weight of a term; 0 if the sum lacks it."""
        return dict(self.terms).get(term, 0)

    @property
    def needs_due(self) -> bool:
        """Whether any term of any goal is about due dates."""
        return any(term in _DUE_TERMS for goal in (self, *self.later) for term, _ in goal.terms)

    def __str__(self) -> str:
        first = " + ".join(term if weight == 1 else f"{show(weight)}*{term}" for term, weight in self.terms)
        return " then ".join([first, *map(str, self.later)])

    def __eq__(self, other: object) -> bool:
        """An objective also equals its text, so that `result.objective == "tardiness"`."""
        return str(self) == (str(other) if isinstance(other, Objective) else other)

    def __hash__(self) -> int:
        return hash(str(self))


ObjectiveLike: TypeAlias = Objective | str | Mapping[str, NumberLike]


def _summand(part: str, whole: str) -> tuple[str, NumberLike]:
    match = _SUMMAND.fullmatch(part.strip().lower())
    if not match:
        raise InputError(
            f'Cannot read "{part.strip()}" in the objective "{whole}". Write 10*late-jobs + run-time.'
        )
    return match[2], match[1] or 1


def _decimal_weight(value: NumberLike, what: str) -> Number:
    weight = at_least_zero(value, what)
    if decimal_places(weight) is None:  # Files hold an objective as text.
        raise InputError(f"{what}: {weight} cannot be written in decimals. Scale the weights up.")
    return weight


def _known(term: str) -> str:
    name = re.sub(r"[_ ]+", "-", str(term))
    if name not in TERMS:
        close = get_close_matches(name, TERMS, 1)
        hint = f" Did you mean {close[0]}?" if close else ""
        raise InputError(f'There is no objective "{term}".{hint} The choices are {", ".join(TERMS)}.')
    return name
