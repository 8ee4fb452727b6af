"""Which rules a problem uses, and which of them a method may prove something about.

A rule is a field of a job, an oven or the problem that is not at its default, or a term of the objective.
They are found by looking at the model's classes, so a new field or term is a rule that no method knows,
and every method that proves or bounds stays out until its scope names it.
"""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cache
from inspect import signature
from operator import attrgetter
from typing import Any

from ovenplan.model import Problem
from ovenplan.solvers import limits
from ovenplan.solvers.instance import Instance

SHARING = frozenset({"size", "quantity", "split", "recipe", "ovens", "max_duration", "min_load"})
"""What may go into one batch."""
DATES = frozenset({"due", "weight", "release", "deadline", "start"})
CALENDARS = frozenset({"windows", "staffed", "fixed"})
CHANGEOVERS = frozenset({"changeovers", "start_recipe"})
JOB_TERMS = frozenset(
    {"tardiness", "weighted-tardiness", "late-jobs", "weighted-late-jobs", "weighted-completion"}
)
GREATEST_TERMS = frozenset({"max-lateness", "makespan"})
OVEN_TERMS = frozenset({"run-time", "changeover-time", "changeover-cost"})
CORE = SHARING | DATES | CALENDARS | CHANGEOVERS | JOB_TERMS | GREATEST_TERMS | OVEN_TERMS
"""What every method either handles, relaxes safely, or tests for itself. It does not grow."""
COUNT_TERMS = frozenset({"batches", "splits"})
MAY_WAIT = "may_wait"
LIMITS, BY_OVEN, HANDLING, MAX_WAIT = "limits", "durations by oven", "handling", "max_wait"
LOAD_RULES = frozenset({LIMITS, BY_OVEN, HANDLING, MAX_WAIT})
"""Limits on each piece, and the ovens that run a recipe, only narrow down the ovens that a job allows."""
ROUTES = "steps"
INSTANT_FIXED = "instant fixed batch"
"""A fixed batch of no length may share its moment with another, and changeovers make their order matter."""

# Fields that every problem has, or that bind no plan.
_NOT_RULES = frozenset({"name", "duration", "capacity", "extra", "jobs", "recipes", "objective", "clock"})


@dataclass(frozen=True, slots=True)
class Scope:
    """The rules that a method handles or may safely relax, and the numbers that it must stay below."""

    rules: frozenset[str]
    ticks: int | None = None
    magnitude: int | None = None

    def admits(self, instance: Instance) -> bool:
        """Whether the method's findings about this instance can be trusted."""
        return (
            instance.rules <= self.rules
            and (self.ticks is None or limits.reach(instance) < self.ticks)
            and (self.magnitude is None or limits.magnitude(instance) < self.magnitude)
        )


def rules_of(problem: Problem, terms: Iterable[str]) -> frozenset[str]:
    """The rules that a problem uses, with these terms in its objective."""
    groups = [problem], problem.jobs, problem.ovens, problem.recipes, problem.changeovers, problem.limits
    steps = [step for job in problem.jobs for step in job.steps] if problem.has_routes else ()
    rules = {*terms, *(name for group in (*groups, steps) if group for name in _fields_set(group))}
    if problem.changeovers and any(batch.start == batch.end for batch in problem.fixed):
        rules.add(INSTANT_FIXED)
    return frozenset(rules)


def _fields_set(items: Sequence[Any]) -> Iterator[str]:
    for kind in set(map(type, items)):
        alike = [item for item in items if type(item) is kind]
        for name, default in _optional_fields(kind):
            if any(value != default for value in map(attrgetter(name), alike)):
                yield name


@cache
def _optional_fields(kind: Any) -> list[tuple[str, object]]:
    """The fields that may be rules, each with its default. One that has none always counts."""
    parameters = ChainMap(*(dict(signature(base.__init__).parameters) for base in kind.__mro__))
    known = _KNOWN_PARTS.get(kind.__name__, frozenset())
    return [
        (field.name, parameters[field.name].default if field.name in parameters else None)
        for field in fields(kind)
        if field.compare and field.name not in _NOT_RULES | known
    ]


# The parts of what is already a rule as a whole.
_KNOWN_PARTS = {
    "Problem": frozenset({"ovens"}),
    "Changeover": frozenset({"before", "after", "time", "cost", "oven"}),
    "Limit": frozenset({"column", "total", "each", "spread", "oven"}),
    "Step": frozenset({"min_wait", "max_wait"}),
}
