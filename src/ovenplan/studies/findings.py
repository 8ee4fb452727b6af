"""What each row shows beside the baseline.

The best value of a row lies between its bound and its value, so two rows surely differ only if those
ranges do not overlap. What waits comes before any value.
"""

from __future__ import annotations

from dataclasses import replace

from ovenplan.model import Result
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number, tidy
from ovenplan.reports.words import amount, goal_name
from ovenplan.studies.effects import effect_of
from ovenplan.studies.rows import Row
from ovenplan.studies.waiting import leaves_out_least, left_out


def judged(rows: list[Row], as_given: str) -> list[Row]:
    """Fill in the findings of one list's rows under one objective.

    The baseline has no change. It is the plant `as_given` if that is among them, and otherwise the first.
    """
    solved = [row for row in rows if row.result is not None and not row.change]
    base = min(solved, key=lambda row: row.plant != as_given) if solved and len(rows) > 1 else None
    return [_judged(row, base) for row in rows]


def _judged(row: Row, base: Row | None) -> Row:
    result = row.result
    if result is None:
        return replace(row, finding=row.error or "Not run: the study was stopped.")
    if result.plan is None:
        finding = "No plan exists." if result.status == "infeasible" else "No plan was found."
        return replace(row, baseline=row is base, finding=" ".join([finding, *result.reasons[:1]]))
    finding, gain = "", None
    if row is base:
        finding = "Baseline"
    elif base is not None and base.result is not None:
        finding, gain = _difference(result, base.result, is_change=bool(row.change))
    if row.change:
        row = replace(row, effect=effect_of(result, base.result if base else None, row.rush_orders))
    if waiting := result.waiting:
        finding = ". ".join(filter(None, [finding, f"Waiting: {listing(waiting, 3)}"]))
    return replace(row, baseline=row is base, finding=finding, sure_gain=gain)


def _difference(result: Result, base: Result, *, is_change: bool) -> tuple[str, Number | None]:
    if base.value is None or result.value is None:
        none = "has none" if base.status == "infeasible" else "found none in time"
        return f"Has a plan; the baseline {none}", None
    own, theirs = left_out(result), left_out(base)
    if own < theirs:
        return f"{'Better' if leaves_out_least(base) else 'Better, but not proven'}: less has to wait", None
    if own > theirs:
        return f"{'Worse' if leaves_out_least(result) else 'Worse, but not proven'}: more has to wait", None
    if not (leaves_out_least(result) and leaves_out_least(base)):
        return "No sure gain: as much waits, and a plan in which less does may exist", None
    finding, gain = _in_first_goal(result, result.value, base, base.value)
    if is_change:
        finding = _price(result, result.value, base, base.value)
    return finding + _in_later_goals(result, base), gain


def _price(result: Result, value: Number, base: Result, base_value: Number) -> str:
    """What a change costs or saves between the two plans, and how much of that no search can take away."""
    clock, objective = result.problem.clock, result.objective
    goal = f" in {goal_name(objective.goals[0])}" if objective.later else ""
    is_exact = result.status == base.status == "optimal"
    if value == base_value:
        return f"No difference{goal}" + (", proven" if is_exact else " found")
    verb, worse, low = ("Costs", result, base_value) if value > base_value else ("Saves", base, value)
    words = f"{verb} {amount(clock, objective, max(value, base_value) - low)}{goal}"
    if is_exact:
        return f"{words}, proven"
    if worse.lower_bound is not None and worse.lower_bound > low:
        return f"{words}; at least {amount(clock, objective, worse.lower_bound - low)} is proven"
    return f"{words}, not proven"


def _in_first_goal(
    result: Result, value: Number, base: Result, base_value: Number
) -> tuple[str, Number | None]:
    clock, objective = result.problem.clock, result.objective
    exact = result.status == base.status == "optimal"
    goal = f" in {goal_name(objective.goals[0])}" if objective.later else ""

    def by(difference: Number) -> str:
        return ("" if exact else "at least ") + amount(clock, objective, difference) + goal

    if base.lower_bound is not None and value < base.lower_bound:
        gain = tidy(base.lower_bound - value)
        return f"Gains {by(gain)}", gain
    if result.lower_bound is not None and result.lower_bound > base_value:
        return f"Loses {by(result.lower_bound - base_value)}", None
    if result.lower_bound == base_value:
        return f"No gain{goal}, proven", None
    if value < base_value:
        lower = amount(clock, objective, base_value - value)
        return f"No sure gain{goal}: {lower} lower, but the ranges overlap", None
    return f"No gain found{goal}", None


def _in_later_goals(result: Result, base: Result) -> str:
    """The goal that decides between two plans that tie in the first. It has no bound, so no gain is sure."""
    if result.objective.later and result.value == base.value:
        for goal, own, theirs in zip(result.objective.goals, result.values, base.values, strict=True):
            if own != theirs:
                by = amount(result.problem.clock, goal, max(own - theirs, theirs - own))
                return f"; this plan is {by} {'lower' if own < theirs else 'higher'} in {goal_name(goal)}"
    return ""
