"""The few sentences and figures that sum up a result."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ovenplan.model import Result
from ovenplan.model.numbers import Number
from ovenplan.model.words import counted
from ovenplan.reports.loads import Layout
from ovenplan.reports.words import amount, figure, how_long, meaning, percent, percent_at_most, when


class Figure(NamedTuple):
    """A headline figure, with a line that goes under it."""

    label: str
    value: str
    note: str
    alarming: bool = False


def proof(result: Result) -> str:
    """In plain words, whether the plan is the best, or how far off it can be, or that there is none."""
    if result.status == "infeasible":
        return "No plan exists: it is proven that the rules cannot all be kept."
    if result.plan is None:
        return "No plan was found, but it is not proven that none exists."
    if result.status == "unknown":  # A plan that was edited by hand.
        return "This plan breaks rules, and cannot be run as it is."
    if result.status == "optimal":
        return "Proven best: no plan has a lower value."
    bound, value, gap = result.lower_bound, result.value, result.gap
    if bound is None or value is None or gap is None or bound >= value:
        return "Not proven best: a better plan may exist."
    clock, objective = result.problem.clock, result.objective
    share = f" ({percent_at_most(gap)})" if bound >= 0 else ""
    return (
        f"Not proven best: no plan is below {amount(clock, objective, bound)}, "
        f"so a better one could save at most {amount(clock, objective, value - bound)}{share}."
    )


def scope(result: Result) -> str:
    """What was planned, and from when."""
    problem = result.problem
    words = f"{counted(len(problem.jobs), 'job')} on {counted(len(problem.ovens), 'oven')}"
    if problem.clock.origin is None:
        return f"{words}, times in {problem.clock.unit}" if problem.clock.unit else words
    start = problem.clock.to_datetime(problem.start)
    return f"{words}, from {start:%a %d %b %Y %H:%M %Z}".rstrip()


def figures(layout: Layout) -> list[Figure]:
    """The value, the late jobs, the batches, the end and the changeovers, as far as they apply."""
    clock, measures, objective = layout.clock, layout.measures, layout.result.objective
    value = amount(clock, objective, measures.value(objective))
    if meaning(objective) == "weighted sum":
        terms = (_summand(term, weight, measures.term(term)) for term, weight in objective.terms)
        found = [Figure("Weighted sum", value, " + ".join(terms))]
    else:
        found = [Figure(str(objective).replace("-", " ").capitalize(), value, meaning(objective))]
    if measures.lateness and objective != "late-jobs":
        worst = max((by for _, by in measures.late), default=0)
        note = f"the latest by {how_long(clock, worst)}" if worst else "every job is on time"
        found.append(Figure("Late jobs", f"{len(measures.late):,}", note, alarming=bool(worst)))
    if loads := layout.loads:
        fill = Fraction(sum(load.size for load in loads), sum(load.step.oven.capacity for load in loads))
        found.append(Figure("Batches", f"{len(loads):,}", f"{percent(fill)} full on average"))
        end = max(load.batch.end for load in loads)
        after = f"{how_long(clock, end - layout.problem.start)} after the start"
        found.append(Figure("Last batch out", when(clock, end), after if clock.origin else ""))
    if changes := sum(bool(step.changeover_time or step.changeover_cost) for step in measures.steps):
        time, cost = measures.term("changeover-time"), measures.term("changeover-cost")
        note = f"{how_long(clock, time)} in all" + (f", costing {figure(cost)}" if cost else "")
        found.append(Figure("Changeovers", f"{changes:,}", note))
    return found


def _summand(term: str, weight: Number, value: Number) -> str:
    times = "" if weight == 1 else f"{figure(weight)} × "
    return f"{times}{figure(value)} {term.replace('-', ' ')}"
