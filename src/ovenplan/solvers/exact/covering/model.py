"""Choosing patterns so that every job is covered."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model

from ovenplan.solvers.exact import cpsat, facts
from ovenplan.solvers.exact.covering.flow import Flow
from ovenplan.solvers.exact.covering.patterns import Pattern, targets
from ovenplan.solvers.exact.covering.timeline import START, Shape, Stop, Timeline
from ovenplan.solvers.exact.cpsat import Term, Values, Var, total
from ovenplan.solvers.exact.layout import lay_out
from ovenplan.solvers.instance import Instance, Machine, Schedule
from ovenplan.solvers.race import Race


def solve(race: Race, patterns: Sequence[Sequence[Pattern]], *, fillers: bool) -> None:
    """Post bounds and plans from the patterns of each oven.

    With `fillers`, the late batches that come before an on-time one get times too: tighter, but slower.
    """
    if facts.magnitude(race.instance) >= cpsat.MAX_MAGNITUDE:
        return
    cover = _Cover(race.instance, fillers)
    for machine, of_oven in zip(race.instance.machines, patterns, strict=True):
        if race.over():
            return
        cover.add_oven(machine, of_oven)
    cpsat.minimise(race, cover.model, cover.finish(), cover.read, proves=True, linearization=2)


class _Column(NamedTuple):
    pattern: Pattern
    chosen: Var
    holds: dict[int, Var]
    on_time: frozenset[int]


class _Lane(NamedTuple):
    columns: list[_Column]
    stops: list[list[_Column]]
    timeline: Timeline
    flow: Flow


class _Cover:
    def __init__(self, instance: Instance, fillers: bool) -> None:
        self.instance, self.fillers, self.model = instance, fillers, cp_model.CpModel()
        self.targets = targets(instance)
        self.costs: list[Term] = [instance.constant]
        self.lanes: list[_Lane | None] = []
        self.homes: list[list[Var]] = [[] for _ in range(len(instance))]

    def add_oven(self, machine: Machine, patterns: Sequence[Pattern]) -> None:
        if not patterns:
            self.lanes.append(None)
            return
        instance, model = self.instance, self.model
        columns = [self._column(machine, pattern) for pattern in patterns]
        recipes = sorted({instance.recipe[pattern.leader] for pattern in patterns})
        into = {r: facts.least_changeover(machine, [machine.recipe, *recipes], r) for r in recipes}
        timed, untimed = defaultdict(list), defaultdict(list)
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
            if not machine.switches or last is None or shape.start + shape.duration > last:
                continue
            if self.fillers:
                filler = model.new_bool_var("")
                model.add(filler <= chosen)
                counts[shape.recipe].append(-filler)
                stops.append(Stop([shape._replace(chosen=filler)], last, True))
                stop_columns.append(group)
            else:
                detours.append(shape)
        timeline = Timeline(model, machine, into, stops, detours)
        sums = {recipe: total(terms) for recipe, terms in counts.items()}
        flow = Flow(model, machine, timeline, sums, self._runs(columns, recipes), len(untimed))
        self.costs.append(flow.cost)
        self.lanes.append(_Lane(columns, stop_columns, timeline, flow))

    def _target(self, job: int) -> int:
        target = self.targets[job]
        assert target is not None
        return target

    def _shape(self, column: _Column) -> Shape:
        leader = column.pattern.leader
        return Shape(
            column.chosen, self.instance.recipe[leader], self.instance.duration[leader], column.pattern.start
        )

    def _column(self, machine: Machine, pattern: Pattern) -> _Column:
        instance, model, critical = self.instance, self.model, pattern.critical
        chosen = model.new_bool_var("")
        holds = dict.fromkeys((*pattern.core, *pattern.mates), chosen)
        for job in pattern.choices:
            holds[job] = model.new_bool_var("")
            model.add_implication(holds[job], chosen)
        if pattern.choices:
            load = total(facts.least_load(instance, job) * held for job, held in holds.items())
            model.add(load <= machine.capacity * chosen)
        self.costs.append(instance.run_rate * instance.duration[pattern.leader] * chosen)
        on_time = frozenset(
            job
            for job in holds
            if critical is not None
            and (target := self.targets[job]) is not None
            and (target, job) >= (self._target(critical), critical)
        )
        return _Column(pattern, chosen, holds, on_time)

    def _runs(self, columns: Sequence[_Column], recipes: Sequence[int]) -> dict[int, Var]:
        """Give each job a possible home on this oven, which then has to run the job's recipe."""
        model, covers = self.model, defaultdict(list)
        runs = {recipe: model.new_bool_var("") for recipe in recipes}
        for column in columns:
            for job, held in column.holds.items():
                covers[job].append(held)
        for job, holders in covers.items():
            home = model.new_bool_var("")
            model.add(home <= total(holders))
            model.add_implication(home, runs[self.instance.recipe[job]])
            self.homes[job].append(home)
        return runs

    def finish(self) -> cp_model.LinearExpr:
        """Add the rules of each job, and return the cost."""
        instance, model = self.instance, self.model
        covers, in_time, cores, late_cores = (defaultdict[int, list[Var]](list) for _ in range(4))
        for column in (column for lane in self.lanes if lane for column in lane.columns):
            for job, held in column.holds.items():
                covers[job].append(held)
                if job in column.on_time:
                    in_time[job].append(held)
                if job in column.pattern.core:
                    cores[job].append(held)
                    if job not in column.on_time:
                        late_cores[job].append(held)
        for job, target in enumerate(self.targets):
            model.add_bool_or(covers[job])
            model.add_exactly_one(self.homes[job])
            model.add_at_most_one(cores[job])
            if target is not None:
                late = model.new_int_var(0, int(target != instance.deadline[job]), "")
                model.add(late + total(in_time[job]) >= 1)
                model.add(late >= total(late_cores[job]))
                self.costs.append(instance.late_cost[job] * late)
        return total(self.costs)

    def read(self, values: Values) -> Schedule | None:
        """A schedule with the solution's batches, each job in the one that suits it best."""
        orders = [self._order(lane, values) if lane else [] for lane in self.lanes]
        places: dict[int, _Column] = {}
        for column in (column for order in orders for column in order):
            for job, held in column.holds.items():
                if values(held) and (job not in places or _claim(column, job) >= _claim(places[job], job)):
                    places[job] = column
        quantity = self.instance.quantity
        lanes = [
            [{job: quantity[job] for job in column.holds if places.get(job) is column} for column in order]
            for order in orders
        ]
        return lay_out(self.instance, lanes)

    def _order(self, lane: _Lane, values: Values) -> list[_Column]:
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


def _claim(column: _Column, job: int) -> tuple[bool, bool, bool]:
    return job in column.pattern.core, job in column.on_time, column.pattern.critical is None
