"""Listing the patterns, which tells whether a model is small enough before CP-SAT is loaded."""

from __future__ import annotations

from ovenplan.solvers.exact import facts
from ovenplan.solvers.exact.candidates import candidates
from ovenplan.solvers.exact.covering import patterns
from ovenplan.solvers.exact.covering.patterns import Pattern
from ovenplan.solvers.instance import Instance
from ovenplan.solvers.race import Race
from ovenplan.solvers.rules import CORE, Scope

_SCOPE = Scope(CORE, facts.CP_SAT_TICKS, facts.CP_SAT_MAGNITUDE)
_VARIABLES_A_SECOND = 2_500
_MAX_VARIABLES = 40_000


def applies(instance: Instance) -> bool:
    """Whether one of the models can express the objective, no order is split and no batch is fixed."""
    rates = (*instance.tardy_rate, *instance.finish_rate, instance.lateness_rate, instance.makespan_rate)
    return (
        (facts.runs_by_urgency(instance) or not any(rates))
        and len(instance) > 0
        and not any(instance.splittable)
        and not any(oven.fixed_batches for oven in instance.ovens)
        and _SCOPE.admits(instance)
    )


def solve(race: Race) -> None:
    """Post bounds and plans, unless there are too many patterns."""
    is_urgent = facts.runs_by_urgency(race.instance)
    listed = list_patterns(race, is_urgent)
    if listed is None:
        return
    from ovenplan.solvers.exact.covering import on_time, urgency

    if is_urgent:
        urgency.solve(race, listed[0])
    elif on_time.solve(race, listed, fillers=False):
        on_time.solve(race, listed, fillers=True)


def list_patterns(race: Race, is_urgent: bool) -> list[list[Pattern]] | None:
    """The patterns of each oven, or None if the model would be too large for the time left."""
    instance = race.instance
    room = min(_MAX_VARIABLES, _VARIABLES_A_SECOND * race.seconds_left())
    listed: list[list[Pattern]] = []
    for oven_index, oven in enumerate(instance.ovens):
        listed.append([])
        stops: set[int] = set()
        for pattern in (patterns.urgent if is_urgent else patterns.on_time)(
            instance, oven, candidates(instance, oven_index)
        ):
            listed[-1].append(pattern)
            room -= 1 + len(pattern.choices)
            if not is_urgent and pattern.critical is not None and pattern.critical not in stops:
                stops.add(pattern.critical)
                room -= 2 * len(stops)  # The arcs to and from it.
            if room < 0 or race.over():
                return None
    return listed
