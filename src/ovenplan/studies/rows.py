"""The data of a study, apart from how it is shown."""

from __future__ import annotations

from dataclasses import dataclass

from ovenplan.model import Objective, Result
from ovenplan.model.numbers import Number
from ovenplan.studies.effects import Effect


@dataclass(frozen=True, slots=True, kw_only=True)
class Row:
    """One job list on one plant under one objective.

    `capacity` is that of the ovens that the study varies, and `plant` lists all ovens in words. Without
    a `result`, `error` says what is wrong, or is None if the study was stopped before this row.
    `sure_gain` is what the row's plan saves over even the best plan of the baseline, if that is above 0.
    `change` is what the row tries, in words, `assumed` what that took, and `effect` what it does to the
    orders. `rush_orders` names those that it adds.
    """

    source: str
    capacity: Number | None
    ovens: int | None
    objective: Objective
    plant: str = ""
    result: Result | None = None
    error: str | None = None
    baseline: bool = False
    sure_gain: Number | None = None
    finding: str = ""
    change: str = ""
    assumed: tuple[str, ...] = ()
    rush_orders: tuple[str, ...] = ()
    effect: Effect | None = None


@dataclass(frozen=True, slots=True, repr=False)
class Rows:
    """All rows of a study. `warnings` say what may make their plans wrong for the plant."""

    rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()
    complete: bool = True
    warnings: tuple[str, ...] = ()
