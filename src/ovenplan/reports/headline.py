"""The few sentences and figures that sum up a result."""

from __future__ import annotations

from fractions import Fraction
from operator import mul
from typing import NamedTuple

from ovenplan.model import Objective, Result
from ovenplan.model.numbers import Number
from ovenplan.model.past import Past
from ovenplan.model.result import WAITING
from ovenplan.model.words import counted
from ovenplan.reports.layout import Layout
from ovenplan.reports.words import (
    amount,
    figure,
    goal_name,
    how_long,
    joined,
    meaning,
    percent,
    percent_at_most,
    when,
)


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
    first, waits = result.objective.goals[0], bool(result.waiting)
    if waits and WAITING not in result.proven:
        return "Not proven best: a plan in which less has to wait may exist."
    fewest = "No plan leaves out less weight. " if waits else ""
    if result.status == "optimal":
        later = [goal_name(Objective(goal)) for goal in result.proven if goal != WAITING]
        unproven = [goal_name(goal) for goal in result.objective.later if goal not in result.proven]
        words = f"{fewest}Proven best in {goal_name(first)}: no {'such ' * waits}plan has a lower value."
        if later:
            words += f" Among those plans, it is also proven best in {', then '.join(later)}."
        if unproven:
            words += f" It is not proven best in {joined(unproven)}."
        elif "run-time" not in (first, *result.proven):
            words += " Oven time is not part of that proof."
        return words
    return fewest + _distance(result)


def _distance(result: Result) -> str:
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
    problem, past = result.problem, Past(result.problem)
    orders = past.orders
    count = sum(len(order.steps) or 1 for order in orders)
    steps = f", in {counted(count, 'step')}," if problem.has_routes else ""
    done = sum(map(past.is_done, orders)) if problem.fixed else 0
    jobs = counted(len(orders), "job") + (f" ({done:,} done)" if done else "")
    words = f"{jobs}{steps} on {counted(len(problem.ovens), 'oven')}"
    if problem.clock.origin is None:
        return f"{words}, times in {problem.clock.unit}" if problem.clock.unit else words
    start = problem.clock.to_datetime(problem.start)
    return f"{words}, from {start:%a %d %b %Y %H:%M %Z}".rstrip()


def figures(layout: Layout) -> list[Figure]:
    """The value, the late jobs, the batches, the end and the changeovers, as far as they apply.

    The goals and the late jobs are those of the whole plan. The rest leaves out the finished batches.
    """
    clock, measures, goals = layout.clock, layout.measures, layout.result.objective.goals
    found = [_goal_figure(layout, goal) for goal in goals]
    if waiting := measures.waiting:
        note = f"{counted(sum(waiting.values()), 'piece')} left out of the plan"
        found.append(Figure("Waiting orders", f"{len(waiting):,}", note, alarming=True))
    if measures.lateness and "late-jobs" not in goals:
        worst = max((by for _, by in measures.late), default=0)
        on_time = "not counting those that wait" if waiting else "every job is on time"
        note = f"the latest by {how_long(clock, worst)}" if worst else on_time
        found.append(Figure("Late jobs", f"{len(measures.late):,}", note, alarming=bool(worst)))
    if loads := layout.ahead:
        rooms = [load.placed.oven.capacity for load in loads]
        fill = Fraction(sum(map(mul, rooms, (load.fill for load in loads))), sum(rooms))
        if "batches" not in goals:
            found.append(Figure("Batches", f"{len(loads):,}", f"{percent(fill)} full on average"))
        end = max(load.batch.end for load in loads)
        after = f"{how_long(clock, end - layout.problem.start)} after the start"
        found.append(Figure("Last batch out", when(clock, end), after if clock.origin else ""))
    ahead = [load.placed for load in loads]
    if changes := sum(bool(placed.changeover_time or placed.changeover_cost) for placed in ahead):
        time, cost = sum(one.changeover_time for one in ahead), sum(one.changeover_cost for one in ahead)
        note = f"{how_long(clock, time)} in all" + (f", costing {figure(cost)}" if cost else "")
        found.append(Figure("Changeovers", f"{changes:,}", note))
    if handling := sum(placed.oven.handling for placed in ahead):
        found.append(Figure("Handling", how_long(clock, handling), "in all, before the batches"))
    return found


def _goal_figure(layout: Layout, goal: Objective) -> Figure:
    measures = layout.measures
    value = amount(layout.clock, goal, measures.value(goal))
    if meaning(goal) == "weighted sum":
        terms = (_summand(term, weight, measures.term(term)) for term, weight in goal.terms)
        return Figure("Weighted sum", value, " + ".join(terms))
    return Figure(str(goal).replace("-", " ").capitalize(), value, meaning(goal))


def _summand(term: str, weight: Number, value: Number) -> str:
    times = "" if weight == 1 else f"{figure(weight)} × "
    return f"{times}{figure(value)} {term.replace('-', ' ')}"
