"""How full a batch is: by the tightest of its oven's capacity and totals."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from ovenplan.model.limit import Fill, LimitKind
from ovenplan.model.measures import PlacedBatch
from ovenplan.model.numbers import Number

_PREFIXES = {"total": "Total", "each": "Highest", "spread": "Spread of"}


def fullness(placed: PlacedBatch, fills: Iterable[Fill]) -> Number:
    """The share of the oven that the batch takes, given its fill of each limit."""
    totals = (share(fill) for fill in fills if fill.kind == "total")
    return max([Fraction(placed.load, placed.oven.capacity), *totals])


def share(fill: Fill) -> Number:
    """The part of a total or a spread that is used. Of a limit of 0, that is nothing or all."""
    return Fraction(fill.amount, fill.most) if fill.most else int(fill.amount > 0)


def limit_title(column: str, kind: LimitKind) -> str:
    """Such as "Total Width" or "Spread of Temp"."""
    return f"{_PREFIXES[kind]} {column}"
