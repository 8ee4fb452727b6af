"""The whole model with routes: pieces flow between the batches of two steps, within their waits.

Times come from the model, since a step may have to be held back. A batch may also stay in for longer than
it needs, to keep a longest wait; plans without that are sought first.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product
from typing import Literal, NamedTuple, TypeAlias, get_args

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
_SHARE_WITHOUT_STAYS = 0.2  # Of the time left, while there is no plan.


Stays: TypeAlias = Literal["none", "at any time", "on ticks"]
"""The plans with a longer stay that a model has. "at any time" may undercharge one: see `_wait_for_staff`."""


def solve(race: Race) -> bool:
    """Post plans and bounds. True means that no plan exists."""
    if not _SCOPE.admits(race.instance) or not _SCOPE.admits(
        narrowed := OrderTimes(race.instance).narrowed()
    ):
        return False
    for stays in get_args(Stays):
        routed = RouteModel(narrowed, stays)
        if not routed.build(race):
            break
        has_all = stays == "at any time" or not routed.stays
        proves = routed.complete and has_all
        # That every plan needs a longer stay can be far harder to prove than such a plan is to find.
        leg = race if has_all or race.best else race.leg(_SHARE_WITHOUT_STAYS * race.seconds_left())
        ending = cpsat.minimise(
            leg, routed.model, routed.cost, routed.read, proves=proves, tuning=cpsat.INTERVALS
        )
        routed.tidy(race)
        if ending == "no plan":
            return True
        if race.over() or (ending != "solved" and leg is race) or (has_all and not routed.undercharges):
            break
    return False


class _Side(NamedTuple):
    """Pieces that come out of a step, or go into one, at a time."""

    time: Term
    pieces: Term
    conditions: list[Var]  # It has pieces if these hold.


class RouteModel(WholeModel):
    """`stays` has, for each batch that could gain by it, the time that it stays in beyond its need."""

    def __init__(self, instance: Instance, stays: Stays) -> None:
        super().__init__(instance)
        self.stays: list[Var] = []
        self._may_stay = stays != "none"
        self.undercharges = (
            stays == "at any time" and instance.run_rate > 0 and any(oven.staffed for oven in instance.ovens)
        )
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
        """Either nothing, or the true wait of a batch that is done between two shifts.

        One that is done just as staff leave does not wait for them, but one done an instant later does. So
        a plan between two ticks can beat all on ticks. A model that `undercharges` lets both wait.
        """
        model, breaks = self.model, []
        waited = model.new_int_var(0, self._horizon - oven.ready, "")
        for (_, closes), (opens, _) in pairwise(oven.staffed or ()):
            if closes is not None and closes < opens and opens >= batch.soonest_end:
                breaks.append(during := model.new_bool_var(""))
                model.add(done >= closes if self.undercharges else done > closes).only_enforce_if(during)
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
        last = max(self._horizon, release + instance.duration[job])  # No oven may be able to run it.
        start, end = (model.new_int_var(release, last, "") for _ in range(2))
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
        planned = self._sides(link.before, "end")
        sources = [*planned, *self._arrivals(link, planned)]
        targets = [*self._sides(link.after, "start"), *(_Side(*fixed, []) for fixed in link.departures)]
        model.add(total(side.pieces for side in sources) == total(side.pieces for side in targets))
        if min(len(sources), len(targets)) < 2:
            for source, target in product(sources, targets):
                self._keep_waits(link, source, target, source.conditions + target.conditions)
        else:
            self._flow(link, sources, targets)

    def _arrivals(self, link: Link, planned: Sequence[_Side]) -> list[_Side]:
        """The pieces that go on from fixed batches. If the order may wait, the last ones out may stop."""
        if link.after is None or not self.instance.may_wait[link.after]:
            return [_Side(*fixed, []) for fixed in link.arrivals]
        model, behind = self.model, list(planned)
        for end, pieces in reversed(link.arrivals):
            moved, moves = model.new_int_var(0, pieces, ""), model.new_bool_var("")
            model.add(moved > 0).only_enforce_if(moves)
            model.add(moved == 0).only_enforce_if(~moves)
            for side in behind:
                model.add(moved == pieces).only_enforce_if(side.conditions)
            behind.append(_Side(end, moved, [moves]))
        return behind[len(planned) :]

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
