"""One oven whose batches are best run most urgent first.

The batches whose most urgent job is among the first k hold all those k jobs, so their total length is
when the k-th is out at the latest. That makes maximum lateness, makespan and deadlines linear.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from ortools.sat.python import cp_model

from ovenplan.solvers import limits
from ovenplan.solvers.exact import cpsat, facts
from ovenplan.solvers.exact.covering.columns import cover_every_job, new_column, to_schedule
from ovenplan.solvers.exact.covering.patterns import Pattern
from ovenplan.solvers.exact.cpsat import Term, Values, total
from ovenplan.solvers.instance import Schedule
from ovenplan.solvers.race import Race


def solve(race: Race, patterns: Sequence[Pattern]) -> None:
    """Post bounds and plans from the patterns of `patterns.urgent`."""
    instance, model = race.instance, cp_model.CpModel()
    oven, reach, order = instance.ovens[0], limits.reach(instance), facts.by_urgency(instance)
    rank: dict[int | None, int] = {job: place for place, job in enumerate(order)}
    columns = [new_column(model, instance, oven, pattern) for pattern in patterns]
    columns.sort(key=lambda column: rank[column.pattern.critical])
    cover_every_job(model, instance, columns)
    lengths = {
        critical: total(instance.duration[column.pattern.leader] * column.chosen for column in group)
        for critical, group in groupby(columns, lambda column: column.pattern.critical)
    }
    floors = [] if instance.fixed_lateness is None else [instance.fixed_lateness]
    floors += [oven.ready - due for due in instance.due if due is not None]
    lateness = model.new_int_var(max(floors, default=0), reach, "")
    end: Term = oven.ready
    for job in order:
        before, end = end, model.new_int_var(oven.ready, reach, "")
        model.add(end == before + lengths.get(job, 0))
        if instance.lateness_rate and (due := instance.due[job]) is not None:
            model.add(end - due <= lateness)
        if (deadline := instance.deadline[job]) is not None:
            model.add(end <= deadline)
    costs: list[Term] = [instance.constant, instance.lateness_rate * lateness, instance.makespan_rate * end]
    costs.append(instance.run_rate * (end - oven.ready))

    def read(values: Values) -> Schedule | None:
        lane = [column for column in columns if values(column.chosen)]
        return to_schedule(
            instance, [lane], values, ((job, column) for column in lane for job in column.holds)
        )

    cpsat.minimise(race, model, total(costs), read, proves=True, tuning=cpsat.COLUMNS)
