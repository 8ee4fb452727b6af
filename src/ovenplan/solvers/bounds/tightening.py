"""Which parts of the quick bound to raise, and for how long."""

from __future__ import annotations

from collections.abc import Callable

from ovenplan.solvers.bounds.combinatorial import Floors, floors
from ovenplan.solvers.bounds.counting import batches_needed
from ovenplan.solvers.bounds.facts import Facts
from ovenplan.solvers.bounds.kernels.tables import MOST_JOBS
from ovenplan.solvers.bounds.maxima import raise_maximum
from ovenplan.solvers.bounds.reduced_costs import with_reduced_costs
from ovenplan.solvers.bounds.sums import raise_sums
from ovenplan.solvers.bounds.tracker import Tracker
from ovenplan.solvers.race import Race


def raise_floors(race: Race, facts: Facts, start: Floors) -> None:
    """Share the time among the parts that the objective has."""
    data = facts.instance
    if facts.has_batch_costs and len(data) <= MOST_JOBS:
        reduced = Facts(with_reduced_costs(data, batches_needed(facts, range(len(data)))[0]), facts.steps)
        if reduced.instance is not data and (other := floors(reduced)).total(reduced.instance) > start.total(
            data
        ):
            facts, start = reduced, other
            race.raise_bound(start.total(facts.instance), "counting")

    tracker = Tracker(race, facts, start)
    stages: list[Callable[[Race], None]] = []
    if data.lateness_rate:
        stages.append(lambda leg: raise_maximum(tracker, leg, "lateness", data.due))
    if data.makespan_rate:
        stages.append(lambda leg: raise_maximum(tracker, leg, "makespan", facts.makespan_dates))
    if facts.has_job_costs or facts.has_batch_costs:
        stages.append(lambda leg: raise_sums(tracker, leg))
    for done, stage in enumerate(stages):
        if not race.over():
            stage(race.leg(race.seconds_left() / (len(stages) - done)))
