"""One oven and an agreeable list, in which a longer job is never due earlier: the paper's case."""

from __future__ import annotations

from contextlib import suppress

from ovenplan.solvers.agreeable import late_jobs, lateness, tardiness
from ovenplan.solvers.agreeable.case import OutsideCaseError, full_batches, recognise
from ovenplan.solvers.agreeable.engine import GiveUpError
from ovenplan.solvers.agreeable.published import solve_as_published
from ovenplan.solvers.race import Race

__all__ = ["solve", "solve_as_published"]

_SOLVERS = {"tardiness": tardiness.solve, "late jobs": late_jobs.solve, "lateness": lateness.solve}
_FULL_BATCHES = "full batches by duration"


def solve(race: Race) -> None:
    """Run the strongest method for the instance, or return at once if it is not one of these cases."""
    try:
        case = recognise(race.instance).simplified()
    except OutsideCaseError:
        return
    if case.goal == "makespan" or not len(case):
        case.offer(race, full_batches(len(case), case.capacity), _FULL_BATCHES)
        fixed_lateness = race.instance.fixed_lateness if case.goal == "lateness" else None
        case.prove(race, fixed_lateness or case.least_makespans()[-1], _FULL_BATCHES)
    elif case.disagreement() is None:
        with suppress(GiveUpError):
            _SOLVERS[case.goal](race, case)
