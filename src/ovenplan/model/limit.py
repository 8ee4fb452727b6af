"""Limits on what goes into one batch, beyond the oven's capacity."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from ovenplan.model.errors import InputError
from ovenplan.model.names import name_of
from ovenplan.model.numbers import Number, NumberLike, at_least_zero, exact

LimitKind: TypeAlias = Literal["total", "each", "spread"]
LIMIT_KINDS: tuple[LimitKind, ...] = ("total", "each", "spread")
MAX_LIMITED_COLUMNS = 32


@dataclass(frozen=True, slots=True, init=False)
class Limit:
    """A limit on a numeric `column` of the jobs, in one `oven` or (None) in all.

    All pieces in a batch add up to `total` at most, none is above `each`, and no two differ by more than
    `spread`. The column is one of a job's `extra` columns, or else "size", "weight", "duration", or
    "pieces", which counts 1 for each. A figure for one oven overrides the same figure for all.
    """

    column: str
    total: Number | None
    each: Number | None
    spread: Number | None
    oven: str | None

    def __init__(
        self,
        column: str,
        total: NumberLike | None = None,
        *,
        each: NumberLike | None = None,
        spread: NumberLike | None = None,
        oven: str | None = None,
    ) -> None:
        put, who = object.__setattr__, f'The limit on "{column}"'
        put(self, "column", name_of(column, "Limit, column"))
        put(self, "total", None if total is None else at_least_zero(total, f"{who}, total"))
        put(self, "each", None if each is None else exact(each, f"{who}, each"))
        put(self, "spread", None if spread is None else at_least_zero(spread, f"{who}, spread"))
        put(self, "oven", None if oven is None else name_of(oven, f"{who}, oven"))
        if total is None and each is None and spread is None:
            raise InputError(f"{who} gives no total, each or spread.")


class Fill(NamedTuple):
    """How much of one limit a batch uses."""

    column: str
    kind: LimitKind
    amount: Number
    most: Number
