"""Plans batch ovens: which jobs go together, and in what order."""

from ovenplan.model import (
    Batch,
    Changeover,
    Clock,
    InputError,
    Job,
    Objective,
    Oven,
    Plan,
    Problem,
    Progress,
    Recipe,
    Result,
    Verdict,
    Violation,
    check,
)
from ovenplan.solvers import solve

__all__ = [
    "Batch",
    "Changeover",
    "Clock",
    "InputError",
    "Job",
    "Objective",
    "Oven",
    "Plan",
    "Problem",
    "Progress",
    "Recipe",
    "Result",
    "Verdict",
    "Violation",
    "check",
    "solve",
]
