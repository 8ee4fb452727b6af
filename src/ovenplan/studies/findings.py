"""What each row shows beside the baseline.

The best value of a row lies between its bound and its value, so two rows surely differ only if those
ranges do not overlap.
"""

from __future__ import annotations

from dataclasses import replace

from ovenplan.model import Result
from ovenplan.model.numbers import Number, tidy
from ovenplan.reports.words import amount
from ovenplan.studies.study import Row


def judged(rows: list[Row], as_given: str) -> list[Row]:
    """Fill in the findings of one list's rows under one objective.

    The baseline is the plant `as_given` if it is among them, and otherwise the first with a result.
    """
    solved = [row for row in rows if row.result is not None]
    base = min(solved, key=lambda row: row.plant != as_given) if solved and len(rows) > 1 else None
    return [_judged(row, base) for row in rows]


def _judged(row: Row, base: Row | None) -> Row:
    result = row.result
    if result is None:
        return replace(row, finding=row.error or "Not run: the study was stopped.")
    if result.plan is None:
        finding = "No plan exists." if result.status == "infeasible" else "No plan was found."
        return replace(row, baseline=row is base, finding=" ".join([finding, *result.reasons[:1]]))
    if row is base:
        return replace(row, baseline=True, finding="Baseline")
    if base is None or base.result is None:
        return row
    finding, gain = _difference(result, base.result)
    return replace(row, finding=finding, sure_gain=gain)


def _difference(result: Result, base: Result) -> tuple[str, Number | None]:
    if base.value is None or result.value is None:
        none = "has none" if base.status == "infeasible" else "found none in time"
        return f"Has a plan; the baseline {none}", None
    exact = result.status == base.status == "optimal"

    def by(difference: Number) -> str:
        return ("" if exact else "at least ") + amount(result.problem.clock, result.objective, difference)

    if base.lower_bound is not None and result.value < base.lower_bound:
        gain = tidy(base.lower_bound - result.value)
        return f"Gains {by(gain)}", gain
    if result.lower_bound is not None and result.lower_bound > base.value:
        return f"Loses {by(result.lower_bound - base.value)}", None
    if result.lower_bound == base.value:
        return "No gain, proven", None
    if result.value < base.value:
        lower = amount(result.problem.clock, result.objective, base.value - result.value)
        return f"No sure gain: {lower} lower, but the ranges overlap", None
    return "No gain found", None
