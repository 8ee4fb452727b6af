"""The whole model with routes: pieces flow between the batches of two steps, within their waits.

Times come from the model, since a step may have to be held back. A batch may also stay in for longer than
it needs, to keep a longest wait; plans without that are sought first.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product
from typing import Literal, NamedTuple

from ovenplan.model.calendar import next_open
from ovenplan.solvers.bounds.order_times import OrderTimes
from ovenplan.solvers.exact import cpsat, whole_model
from ovenplan.solvers.exact.cpsat import Term, Values, Var, total
from ovenplan.solvers.exact.layout import Load
from ovenplan.solvers.exact.whole_model import BatchVars, WholeModel
from ovenplan.solvers.instance import Batch, Instance, Link, Oven, Schedule
from ovenplan.solvers.race import Race
from ovenplan.solvers.rules import ROUTES

_SCOPE = replace(whole_model.SCOPE, rules=whole_model.SCOPE.rules | {ROUTES})


def applies(instance: Instance) -> bool:
    """Whether the model is exact here. It cannot tell which pieces of a begun order are left to wait."""
    return _SCOPE.admits(instance) and not any(
        _may_wait(instance, link) and (link.departures or link.arrivals) and not _is_resumed(link)
        for link in instance.links
    )


def _may_wait(instance: Instance, link: Link) -> bool:
    return any(instance.may_wait[job] for job in (link.before, link.after) if job is not None)


def _is_resumed(link: Link) -> bool:
    """Whether all pieces that are left come out of one fixed batch, and none goes into one."""
    return link.before is None and len(link.arrivals) == 1 and not link.departures


def solve(race: Race) -> bool:
    """Post plans and bounds. True means that no plan exists."""
    if not applies(race.instance) or not applies(narrowed := OrderTimes(race.instance).narrowed()):
        return False
    for may_stay in False, True:
        routed = RouteModel(narrowed, may_stay=may_stay)
        if not routed.build(race):
            break
        is_final = may_stay or not routed.stays
        ending = cpsat.minimise(
            race,
            routed.model,
            routed.cost,
            routed.read,
            proves=routed.complete and is_final,
            tuning=cpsat.INTERVALS,
        )
        routed.tidy(race)
        if is_final:
            return ending == "no plan"
        if race.over() or (ending != "solved" and race.best is not None):
            break
    return False


class _Side(NamedTuple):
    """Pieces that come out of a step, or go into one, at a time."""

    time: Term
    pieces: Term
    conditions: list[Var]  # It has pieces if these hold.


class RouteModel(WholeModel):
    """Unless batches `may_stay`, it lacks the plans in which one of the `stays` is above 0."""

    def __init__(self, instance: Instance, *, may_stay: bool) -> None:
        super().__init__(instance)
        self.stays: list[Var] = []
        self._may_stay = may_stay
        self._hurried = {link.before for link in instance.links if link.max_wait is not None}
        self._whole_steps: dict[int, dict[str, _Side]] = {}
        self._found: tuple[Schedule, list[list[tuple[BatchVars, Load]]]] | None = None

    def build(self, race: Race) -> bool:
        """Add all variables and rules; False if the race was over first."""
        if not super().build(race):
            return False
        for link in self.instance.links:
            if race.over():
                return False
            self._link(link)
        return True

    def read(self, values: Values) -> Schedule:
        """The schedule of a solution."""
        instance, schedule = self.instance, []
        lanes = [[(batch, batch.load(values)) for batch in lane] for lane in self._chosen(values)]
        for oven, lane in enumerate(lanes):
            for batch, load in lane:
                if load:
                    start, end = values(batch.start), values(batch.end)
                    if self._hurried.isdisjoint(load):
                        done = start + max(instance.durations(job, oven)[0] for job in load)
                        unloading = next_open(instance.ovens[oven].staffed, done)
                        end = end if unloading is None else unloading
                    schedule.append(Batch(oven, start, end, list(load), list(load.values())))
        self._found = schedule, lanes
        return schedule

    def tidy(self, race: Race) -> None:
        """If the best plan is this model's, make its batches as short, and then as early, as they can be."""
        best, model = race.best, self.model
        if best is None or self._found is None or best.schedule is not self._found[0]:
            return
        times = []
        for lane in self._found[1]:
            for (first, _), (second, _) in pairwise(lane):
                model.add(first.end <= second.start)
            for batch, load in lane:
                times += [batch.start, batch.end]
                for job, held in batch.pieces.items():
                    model.add(held == load.get(job, 0))
        model.add(total(batch.used for batches, _ in self._lanes for batch in batches) == len(times) // 2)
        model.add(self.cost <= best.cost)
        if values := cpsat.settle(model, [total(self.stays), total(times)][not self._may_stay :]):
            race.offer(self.read(values), cpsat.METHOD, wins_ties=True)

    def _last(self, oven: Oven, batch: BatchVars, duration: int) -> None:
        model, steps = self.model, defaultdict(list)
        for job, inside in batch.inside.items():
            steps[self.instance.names[job]].append(inside)
        for alike in steps.values():
            if len(alike) > 1:
                model.add_at_most_one(alike)
        if self._hurried.isdisjoint(batch.inside):
            super()._last(oven, batch, duration)
            return
        longest = self._horizon - oven.ready
        self.stays.append(stay := model.new_int_var(0, longest * self._may_stay, ""))
        done = batch.start + duration
        model.add(batch.end == done + self._wait_for_staff(oven, batch, done) + stay)
        self._costs.append(self.instance.run_rate * stay)

    def _wait_for_staff(self, oven: Oven, batch: BatchVars, done: Term) -> Term:
        """Either nothing, or the true wait of a batch that is done between two shifts."""
        model, breaks = self.model, []
        waited = model.new_int_var(0, self._horizon - oven.ready, "")
        for (_, closes), (opens, _) in pairwise(oven.staffed or ()):
            if closes is not None and closes < opens and opens >= batch.soonest_end:
                breaks.append(during := model.new_bool_var(""))
                model.add(done > closes).only_enforce_if(during)
                model.add(done + waited == opens).only_enforce_if(during)
        model.add(waited == 0).only_enforce_if([~during for during in breaks])
        return waited

    def _sides(self, job: int | None, moment: Literal["start", "end"]) -> list[_Side]:
        if job is None:
            return []
        if self.instance.splittable[job]:
            return [_Side(getattr(b, moment), b.pieces[job], [inside]) for b, inside in self._places[job]]
        if job not in self._whole_steps:
            self._whole_steps[job] = self._whole_step(job)
        return [self._whole_steps[job][moment]]

    def _whole_step(self, job: int) -> dict[str, _Side]:
        """The start and end of the one batch that holds a step that is not split."""
        instance, model, release = self.instance, self.model, self.instance.release[job]
        start, end = (model.new_int_var(release, self._horizon, "") for _ in range(2))
        model.add(end >= start + instance.duration[job])
        for batch, inside in self._places[job]:
            model.add(start == batch.start).only_enforce_if(inside)
            model.add(end == batch.end).only_enforce_if(inside)
        planned = model.new_bool_var("")
        model.add(planned == total(inside for _, inside in self._places[job]))
        pieces = instance.quantity[job] * planned
        return {"start": _Side(start, pieces, [planned]), "end": _Side(end, pieces, [planned])}

    def _link(self, link: Link) -> None:
        model = self.model
        sources = [*self._sides(link.before, "end"), *(_Side(*fixed, []) for fixed in link.arrivals)]
        targets = [*self._sides(link.after, "start"), *(_Side(*fixed, []) for fixed in link.departures)]
        if not _is_resumed(link):
            model.add(total(side.pieces for side in sources) == total(side.pieces for side in targets))
        if min(len(sources), len(targets)) < 2:
            for source, target in product(sources, targets):
                self._keep_waits(link, source, target, source.conditions + target.conditions)
        else:
            self._flow(link, sources, targets)

    def _flow(self, link: Link, sources: Sequence[_Side], targets: Sequence[_Side]) -> None:
        """Any pairing will do: if one keeps the waits, first in, first out does."""
        model = self.model
        most = sum(pieces for _, pieces in link.arrivals)
        most += 0 if link.before is None else self.instance.quantity[link.before]
        moved = [[model.new_int_var(0, most, "") for _ in targets] for _ in sources]
        for source, row in zip(sources, moved, strict=True):
            model.add(total(row) == source.pieces)
            for target, pieces in zip(targets, row, strict=True):
                model.add(pieces == 0).only_enforce_if(~(is_used := model.new_bool_var("")))
                model.add(pieces > 0).only_enforce_if(is_used)
                self._keep_waits(link, source, target, [is_used])
        for target, column in zip(targets, zip(*moved, strict=True), strict=True):
            model.add(total(column) == target.pieces)

    def _keep_waits(self, link: Link, source: _Side, target: _Side, conditions: list[Var]) -> None:
        wait = total([target.time]) - source.time
        self.model.add(wait >= link.min_wait).only_enforce_if(conditions)
        if link.max_wait is not None:
            self.model.add(wait <= link.max_wait).only_enforce_if(conditions)
