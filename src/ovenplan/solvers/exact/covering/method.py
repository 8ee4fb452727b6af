"""Listing the patterns, which tells whether the model is small enough before CP-SAT is loaded."""

from __future__ import annotations

from ovenplan.solvers.exact.candidates import candidates
from ovenplan.solvers.exact.covering.patterns import Pattern, patterns, targets
from ovenplan.solvers.race import Race

_VARIABLES_A_SECOND = 1_500
_MAX_VARIABLES = 30_000


def solve(race: Race) -> None:
    """Post bounds and plans for an instance to which the patterns apply, unless there are too many."""
    listed = list_patterns(race)
    if listed is None:
        return
    from ovenplan.solvers.exact.covering import model

    for fillers in False, True:
        model.solve(race, listed, fillers=fillers)


def list_patterns(race: Race) -> list[list[Pattern]] | None:
    """The patterns of each oven, or None if the model would be too large for the time left."""
    instance, target = race.instance, targets(race.instance)
    room = min(_MAX_VARIABLES, _VARIABLES_A_SECOND * race.seconds_left())
    listed: list[list[Pattern]] = []
    for oven, machine in enumerate(instance.machines):
        listed.append([])
        stops: set[int] = set()
        for candidate in candidates(instance, oven):
            for pattern in patterns(instance, machine, candidate, target):
                listed[-1].append(pattern)
                room -= 1 + len(pattern.choices)
                if pattern.critical is not None and pattern.critical not in stops:
                    stops.add(pattern.critical)
                    room -= len(stops)  # The arcs to and from it, of which about half are feasible.
                if room < 0 or race.over():
                    return None
    return listed
