"""Lower bounds on the cost of any instance. docs/bounds.md proves each of them."""

from __future__ import annotations

from ovenplan.solvers.bounds.combinatorial import floors
from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.instance import Instance
from ovenplan.solvers.race import Race

__all__ = ["quick", "tighten"]

_SECONDS_PER_JOB = 2e-5  # With less, setting up would take most of the time.


def quick(instance: Instance) -> int:
    """A cost that no valid schedule is below, in near-linear time and exact arithmetic."""
    return floors(Facts(instance)).total(instance)


def tighten(race: Race) -> None:
    """Post ever stronger bounds, on one thread, until they stall or the race is over."""
    data = race.instance
    if race.over() or race.seconds_left() < _SECONDS_PER_JOB * len(data):
        return
    facts = Facts(data)
    start = floors(facts)
    race.raise_bound(start.total(data), "counting")
    if len(data) and not race.over():
        from ovenplan.solvers.bounds.tightening import raise_floors

        raise_floors(race, facts, start)
