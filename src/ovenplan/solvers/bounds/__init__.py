"""Lower bounds on the cost of any instance. docs/methods/bounds.md proves each of them."""

from __future__ import annotations

from collections.abc import Sequence

from ovenplan.solvers.bounds.combinatorial import Floors, floors
from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.bounds.load_rules import without_load_rules
from ovenplan.solvers.bounds.order_times import LOOKUPS
from ovenplan.solvers.bounds.oven_groups import by_groups, order_finishes
from ovenplan.solvers.instance import Instance
from ovenplan.solvers.race import Race
from ovenplan.solvers.rules import CORE, COUNT_TERMS, INSTANT_FIXED, LOAD_RULES, ROUTES, Scope

__all__ = ["earliest_finishes", "quick", "tighten"]

_SCOPE = Scope(CORE | COUNT_TERMS | LOAD_RULES | {INSTANT_FIXED, ROUTES})
_SECONDS_PER_JOB = 2e-5  # With less, setting up would take most of the time.
_LOOKUPS_A_SECOND, _MOST_LOOKUPS = 20_000, 100_000  # At calendars, for each routed order alone.


def quick(instance: Instance) -> int | None:
    """A cost that no valid schedule is below, in near-linear time; None if a rule is out of scope."""
    if not _SCOPE.admits(instance):
        return None
    facts, start = _strongest(instance, LOOKUPS)
    return start.total(facts.instance)


def earliest_finishes(instance: Instance) -> Sequence[int] | None:
    """For each job, a time before which it cannot finish; None if a rule is out of scope."""
    if not _SCOPE.admits(instance):
        return None
    return (
        order_finishes(instance)
        if instance.links
        else Facts(next(without_load_rules(instance))).earliest_finish
    )


def tighten(race: Race) -> None:
    """Post ever stronger bounds, on one thread, until they stall or the race is over."""
    data = race.instance
    if race.over() or race.seconds_left() < _SECONDS_PER_JOB * len(data) or not _SCOPE.admits(data):
        return
    facts, start = _strongest(
        data, LOOKUPS + int(min(_MOST_LOOKUPS, _LOOKUPS_A_SECOND * race.seconds_left()))
    )
    race.raise_bound(start.total(facts.instance), "counting")
    if len(facts.instance) and not race.over():
        with race.guarding("The Lagrangian bound"):
            from ovenplan.solvers.bounds.tightening import raise_floors

            raise_floors(race, facts, start)


def _strongest(instance: Instance, lookups: int) -> tuple[Facts, Floors]:
    """The relaxation with the greatest quick bound, and for each part the greatest floor of any."""
    relaxed = by_groups(instance, lookups) if instance.links else map(Facts, without_load_rules(instance))
    found = [(facts, floors(facts)) for facts in relaxed]
    strongest, _ = max(found, key=lambda pair: pair[1].total(pair[0].instance))
    alike = (own.moved(facts.instance.constant - strongest.instance.constant) for facts, own in found)
    return strongest, Floors(*map(max, zip(*alike, strict=True)))
