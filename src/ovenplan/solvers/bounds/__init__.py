"""Lower bounds on the cost of any instance. docs/bounds.md proves each of them."""

from __future__ import annotations

from ovenplan.solvers.bounds.combinatorial import floors
from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.instance import Instance
from ovenplan.solvers.race import Race

__all__ = ["quick", "tighten"]


def quick(instance: Instance) -> int:
    """A cost that no valid schedule is below, in near-linear time and exact arithmetic."""
    return floors(Facts(instance)).total(instance)


def tighten(race: Race) -> None:
    """Post ever stronger bounds, on one thread, until they stall or the race is over."""
    facts = Facts(race.instance)
    start = floors(facts)
    race.raise_bound(start.total(race.instance), "counting")
    if race.over():
        return
    from ovenplan.solvers.bounds import sizing, tightening

    if kinds := sizing.usable_kinds(facts):
        tightening.Tightener(race, facts, kinds, start).run()
