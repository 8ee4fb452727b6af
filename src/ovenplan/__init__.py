"""Plans batch ovens: which jobs go together, and in what order.

The names here, and those that docs/ shows in subpackages, are the public ones.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ovenplan.model import (
    Batch,
    Changeover,
    Clock,
    InputError,
    Job,
    Limit,
    Objective,
    Oven,
    Plan,
    Problem,
    Progress,
    Recipe,
    Result,
    Step,
    Verdict,
    Violation,
    check,
)

if TYPE_CHECKING:
    from ovenplan.files import read, read_plan, to_table
    from ovenplan.replanning import assess, cost_of_on_time, replan
    from ovenplan.reports import gain, gantt, why_late, write
    from ovenplan.solvers import solve
    from ovenplan.studies import compare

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
    "assess",
    "check",
    "compare",
    "cost_of_on_time",
    "gain",
    "gantt",
    "read",
    "read_plan",
    "replan",
    "solve",
    "to_table",
    "why_late",
    "write",
]

# Loaded on first use, so that the command starts quickly.
_LAZY = {
    "files": ("read", "read_plan", "to_table"),
    "generate": (),
    "replanning": ("assess", "cost_of_on_time", "replan"),
    "reports": ("gain", "gantt", "why_late", "write"),
    "solvers": ("solve",),
    "studies": ("compare",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for package, names in _LAZY.items():
            if name == package or name in names:
                module = import_module(f"{__name__}.{package}")
                return module if name == package else getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
