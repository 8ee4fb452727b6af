"""Objectives that ask only whether a job is late, not by how much.

Only the batches that hold an on-time job get times. The rest need only be counted, and their changeovers
are a flow between recipes.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model

from ovenplan.solvers.exact import cpsat
from ovenplan.solvers.exact.covering.columns import Column, cover_every_job, holders, new_column, to_schedule
from ovenplan.solvers.exact.covering.flow import Flow
from ovenplan.solvers.exact.covering.patterns import Pattern, targets
from ovenplan.solvers.exact.covering.timeline import START, Shape, Stop, Timeline
from ovenplan.solvers.exact.cpsat import Term, Values, Var, total
from ovenplan.solvers.instance import Instance, Oven, Schedule
from ovenplan.solvers.race import Race


def solve(race: Race, patterns: Sequence[Sequence[Pattern]], *, fillers: bool) -> bool:
    """Post bounds and plans from each oven's `patterns.on_time`. True if the model was solved to the end.

    With `fillers`, the late batches that come before an on-time one get times too: tighter, but slower.
    """
    cover = _Cover(race.instance, fillers)
    for oven, of_oven in zip(race.instance.ovens, patterns, strict=True):
        if race.over():
            return False
        cover.add_oven(oven, of_oven)
    cost = cover.finish()
    return cpsat.minimise(race, cover.model, cost, cover.read, proves=True, tuning=cpsat.COLUMNS) == "solved"


class _Lane(NamedTuple):
    columns: list[Column]
    stops: list[list[Column]]
    timeline: Timeline
    flow: Flow


class _Cover:
    def __init__(self, instance: Instance, fillers: bool) -> None:
        self.instance, self.fillers, self.model = instance, fillers, cp_model.CpModel()
        self.targets = targets(instance)
        self.costs: list[Term] = [instance.constant]
        self.lanes: list[_Lane | None] = []
        self.homes: list[list[Var]] = [[] for _ in range(len(instance))]

    def add_oven(self, oven: Oven, patterns: Sequence[Pattern]) -> None:
        if not patterns:
            self.lanes.append(None)
            return
        instance, model = self.instance, self.model
        columns = [new_column(model, instance, oven, pattern) for pattern in patterns]
        self.costs += [instance.run_rate * instance.duration[c.pattern.leader] * c.chosen for c in columns]
        recipes = sorted({instance.recipe[pattern.leader] for pattern in patterns})
        into = {r: min(oven.changeover(q, r).time for q in (oven.recipe, *recipes)) for r in recipes}
        timed, untimed = (defaultdict[int, list[Column]](list) for _ in range(2))
        for column in columns:
            leader, critical = column.pattern.leader, column.pattern.critical
            (untimed[leader] if critical is None else timed[critical]).append(column)
        stops = [
            Stop([self._shape(column) for column in group], self._target(critical), False)
            for critical, group in timed.items()
        ]
        stop_columns = list(timed.values())
        counts: dict[int, list[Term]] = {recipe: [] for recipe in recipes}
        last = max((s.end_by - x.duration - into[x.recipe] for s in stops for x in s.shapes), default=None)
        detours = []
        for group in untimed.values():
            shape, chosen = self._shape(group[0]), total(column.chosen for column in group)
            counts[shape.recipe].append(chosen)
            # Without changeovers, the timeline loses nothing by passing over late batches.
            if not oven.changeovers or last is None or shape.start + shape.duration > last:
                continue
            if self.fillers:
                filler = model.new_bool_var("")
                model.add(filler <= chosen)
                counts[shape.recipe].append(-filler)
                stops.append(Stop([shape._replace(chosen=filler)], last, True))
                stop_columns.append(group)
            else:
                detours.append(shape)
        timeline = Timeline(model, oven, into, stops, detours)
        sums = {recipe: total(terms) for recipe, terms in counts.items()}
        flow = Flow(model, oven, timeline, sums, self._runs(columns, recipes), len(untimed))
        self.costs.append(flow.cost)
        self.lanes.append(_Lane(columns, stop_columns, timeline, flow))

    def _target(self, job: int) -> int:
        target = self.targets[job]
        assert target is not None
        return target

    def _shape(self, column: Column) -> Shape:
        leader = column.pattern.leader
        return Shape(
            column.chosen, self.instance.recipe[leader], self.instance.duration[leader], column.pattern.start
        )

    def _is_on_time(self, job: int, column: Column) -> bool:
        critical, target = column.pattern.critical, self.targets[job]
        return (
            critical is not None
            and target is not None
            and (target, job) >= (self._target(critical), critical)
        )

    def _runs(self, columns: Sequence[Column], recipes: Sequence[int]) -> dict[int, Var]:
        """Give each job a possible home on this oven, which then has to run the job's recipe."""
        model = self.model
        runs = {recipe: model.new_bool_var("") for recipe in recipes}
        for job, covers in holders(columns).items():
            home = model.new_bool_var("")
            model.add(home <= total(covers))
            model.add_implication(home, runs[self.instance.recipe[job]])
            self.homes[job].append(home)
        return runs

    def finish(self) -> cp_model.LinearExpr:
        """Add the rules of each job, and return the cost."""
        instance, model = self.instance, self.model
        columns = [column for lane in self.lanes if lane for column in lane.columns]
        cover_every_job(model, instance, columns)
        in_time, late_cores = (defaultdict[int, list[Var]](list) for _ in range(2))
        for column in columns:
            for job, held in column.holds.items():
                if self._is_on_time(job, column):
                    in_time[job].append(held)
                elif job in column.pattern.core:
                    late_cores[job].append(held)
        for job, target in enumerate(self.targets):
            model.add_exactly_one(self.homes[job])
            if target is not None:
                late = model.new_int_var(0, int(target != instance.deadline[job]), "")
                model.add(late + total(in_time[job]) >= 1)
                model.add(late >= total(late_cores[job]))
                self.costs.append(instance.late_cost[job] * late)
        return total(self.costs)

    def read(self, values: Values) -> Schedule | None:
        """A schedule with the solution's batches, each job in the one that suits it best."""
        orders = [self._order(lane, values) if lane else [] for lane in self.lanes]
        # Where a job is late anyway, a batch that holds no on-time job loses least by waiting for it.
        wishes = [(job, column) for order in orders for column in reversed(order) for job in column.holds]
        wishes.sort(key=lambda wish: (not self._is_on_time(*wish), wish[1].pattern.critical is not None))
        return to_schedule(self.instance, orders, values, wishes)

    def _order(self, lane: _Lane, values: Values) -> list[Column]:
        recipe = self.instance.recipe
        stops = (lane.stops[node - 1] for node in cpsat.follow(lane.timeline.arcs, values))
        order = [column for stop in stops for column in stop if values(column.chosen)]
        placed = {column.pattern.leader for column in order}
        rest = [c for c in lane.columns if values(c.chosen) and c.pattern.leader not in placed]
        rest.sort(key=lambda column: column.pattern.start)
        for wanted in lane.flow.trail(values, recipe[order[-1].pattern.leader] if order else START):
            place = next(at for at, column in enumerate(rest) if recipe[column.pattern.leader] == wanted)
            order.append(rest.pop(place))
        return order
