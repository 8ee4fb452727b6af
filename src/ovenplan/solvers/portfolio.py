"""Which methods run, in what order, and for how long."""

from __future__ import annotations

from ovenplan.model import Plan, check
from ovenplan.solvers.dispatch import load_by_due_date
from ovenplan.solvers.race import Race
from ovenplan.solvers.scaling import to_plan


def run(race: Race, method: str, work: int | None, initial: Plan | None) -> None:
    """Run methods until the race is over."""
    instance = race.instance
    schedule = load_by_due_date(instance)
    if schedule is not None and check(instance.problem, to_plan(instance, schedule)):
        race.offer(schedule, "due-date loading")
