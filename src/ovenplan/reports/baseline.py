"""What a plan gains over earliest-due-date loading, the rule that planners use by hand."""

from __future__ import annotations

import weakref
from dataclasses import dataclass
from fractions import Fraction

from ovenplan.model import Plan, Problem, Result
from ovenplan.model.measures import Measures
from ovenplan.model.numbers import Number, tidy
from ovenplan.model.words import counted
from ovenplan.reports.layout import Layout, layout_of, once_per_layout, step_count
from ovenplan.reports.words import amount, oven_time, percent
from ovenplan.solvers.dispatch import due_date_plan

_QUICK_JOBS, _QUICK_STEPS = 20_000, 5000
_rule_plans: dict[int, Plan | None] = {}


@dataclass(frozen=True, slots=True, kw_only=True)
class Gain:
    """The rule's value and late jobs, and what the plan saves. All None if the rule gives no valid plan."""

    rule_value: Number | None
    rule_late_jobs: int | None
    saved: Number | None
    sentence: str
    oven_hours: str = ""
    """A sentence on how long the ovens run, beside how long they would by the rule."""

    def __str__(self) -> str:
        return self.sentence

    @property
    def in_full(self) -> str:
        """Both sentences."""
        return f"{self.sentence} {self.oven_hours}"


def gain(result: Result) -> Gain:
    """Compare a result with loading the most urgent jobs first, under the result's objective."""
    return gain_of(layout_of(result))


def gain_if_quick(layout: Layout) -> Gain:
    """Like `gain_of`, but without figures for a list that is too long to plan a second time."""
    if step_count(layout.problem) <= (_QUICK_STEPS if layout.problem.has_routes else _QUICK_JOBS):
        return gain_of(layout)
    return _no_figure(layout, "The list is too long to compare with loading by earliest due date here.")


@once_per_layout
def gain_of(layout: Layout) -> Gain:
    """Like `gain`, for a plan that is already laid out."""
    plan = _rule_plan(layout.problem)
    rule, objective = None if plan is None else Measures(layout.problem, plan), layout.result.objective
    if rule is None or rule.waiting != layout.measures.waiting:
        obstacle = "breaks a hard rule" if rule is None else "leaves other pieces waiting"
        sentence = f"Loading by earliest due date {obstacle} here, so there is no figure to compare."
        return _no_figure(layout, sentence)
    value, late = rule.value(objective), len(rule.late)
    own = layout.measures.value(objective)
    saved = tidy(value - own)
    outcome = amount(layout.clock, objective, value)
    if any(job.due is not None for job in layout.problem.jobs):
        outcome += f", with {counted(late, 'late job')}"
    difference = amount(layout.clock, objective, max(saved, -saved))
    if saved > 0:
        share = f" ({percent(Fraction(saved, value))})" if own >= 0 else ""
        sentence = f"Loading by earliest due date gives {outcome}. This plan saves {difference}{share}."
    elif saved == 0:
        sentence = f"Loading by earliest due date is just as good here: it gives {outcome}."
    else:
        sentence = f"Loading by earliest due date beats this plan by {difference}: it gives {outcome}."
    hours = f"{_hours(layout)}, against {oven_time(layout.clock, rule.term('run-time'))} by that rule."
    return Gain(rule_value=value, rule_late_jobs=late, saved=saved, sentence=sentence, oven_hours=hours)


def _hours(layout: Layout) -> str:
    hours = oven_time(layout.clock, layout.measures.term("run-time"))
    return f"The ovens run for {hours} {'with the finished batches' if layout.history else 'in all'}"


def _no_figure(layout: Layout, sentence: str) -> Gain:
    hours = f"{_hours(layout)}."
    return Gain(rule_value=None, rule_late_jobs=None, saved=None, sentence=sentence, oven_hours=hours)


def _rule_plan(problem: Problem) -> Plan | None:
    """Kept while the problem lives, as every report asks for it, and a long list takes seconds."""
    if id(problem) not in _rule_plans:
        _rule_plans[id(problem)] = due_date_plan(problem)
        weakref.finalize(problem, _rule_plans.pop, id(problem), None)
    return _rule_plans[id(problem)]
