"""What may make a plan wrong for the plant, though it keeps every rule that was given."""

from __future__ import annotations

from ovenplan.model.plan import Plan
from ovenplan.model.problem import Problem


def warnings_for(problem: Problem, plan: Plan | None) -> list[str]:
    """The warnings about a problem, and about a plan for it if there is one."""
    return []
