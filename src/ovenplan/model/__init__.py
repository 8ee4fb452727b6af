"""Problems, plans, objectives and the checker. Plain Python; imports nothing else of ours."""

from ovenplan.model.checker import Verdict, check
from ovenplan.model.clock import Clock
from ovenplan.model.errors import InputError
from ovenplan.model.job import Job, Recipe, Step
from ovenplan.model.limit import Limit
from ovenplan.model.objective import Objective
from ovenplan.model.oven import Changeover, Oven
from ovenplan.model.plan import Batch, Plan
from ovenplan.model.problem import Problem
from ovenplan.model.result import Progress, Result
from ovenplan.model.violation import Violation

__all__ = [
    "Batch",
    "Changeover",
    "Clock",
    "InputError",
    "Job",
    "Limit",
    "Objective",
    "Oven",
    "Plan",
    "Problem",
    "Progress",
    "Recipe",
    "Result",
    "Step",
    "Verdict",
    "Violation",
    "check",
]
