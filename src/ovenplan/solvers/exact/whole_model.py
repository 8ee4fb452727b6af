"""A CP-SAT model of the whole problem: every rule, every objective, and orders split in any way.

Each job may lead batches on each oven, and shorter jobs may join them. A batch with its changeover is an
optional interval. Where an oven has changeovers, a circuit through its batches gives their order.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, combinations, pairwise, permutations
from typing import TypeAlias

from ortools.sat.python import cp_model

from ovenplan.solvers import limits, relaxations
from ovenplan.solvers.exact import cpsat, facts
from ovenplan.solvers.exact.candidates import Candidate, candidates
from ovenplan.solvers.exact.cpsat import Term, Values, Var, total
from ovenplan.solvers.exact.layout import Load, lay_out
from ovenplan.solvers.instance import FixedBatch, Instance, Oven, Schedule
from ovenplan.solvers.race import Race
from ovenplan.solvers.rules import CORE, COUNT_TERMS, LOAD_RULES, MAY_WAIT, Scope

SCOPE = Scope(CORE | COUNT_TERMS | LOAD_RULES | {MAY_WAIT}, facts.CP_SAT_TICKS, facts.CP_SAT_MAGNITUDE)

_Counted: TypeAlias = tuple[Term, Var | None]
"""A term, and whether it counts if it does not always."""


def solve(race: Race) -> bool:
    """Post plans and bounds. True means that no plan exists."""
    instance = race.instance
    if not SCOPE.admits(instance):
        return False
    whole = WholeModel(instance)
    if not whole.build(race):
        return False
    ending = cpsat.minimise(
        race, whole.model, whole.cost, whole.read, proves=whole.complete, tuning=cpsat.INTERVALS
    )
    return ending == "no plan"


@dataclass
class BatchVars:
    """The variables of a batch that may be run."""

    recipe: int
    used: Var
    start: Var
    end: Var
    changeover: Var
    soonest_end: int
    latest_start: int
    pieces: dict[int, Term] = field(default_factory=dict)
    inside: dict[int, Var] = field(default_factory=dict)
    fixed: FixedBatch | None = None

    def load(self, values: Values) -> Load:
        """What it holds in a solution."""
        return {job: n for job, held in self.pieces.items() if (n := values(held))}


class WholeModel:
    """After `build`, minimise `cost` over `model`. If `complete`, a best plan is among its solutions."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.model = instance, cp_model.CpModel()
        self.cost, self.complete = total([]), True
        self._horizon, self._reach = 0, limits.reach(instance)
        self._lanes: list[tuple[list[BatchVars], list[tuple[int, int, Var]]]] = []
        self._costs: list[Term] = [instance.constant]
        self._places: list[list[tuple[BatchVars, Var]]] = [[] for _ in range(len(instance))]

    def build(self, race: Race) -> bool:
        """Add all variables and rules; False if the race was over first."""
        instance, by_oven, led = self.instance, [], [0] * len(self.instance)
        for oven_index in range(len(instance.ovens)):
            if race.over():
                return False
            by_oven.append(candidates(instance, oven_index))
        for candidate in chain(*by_oven):
            led[candidate.leader] = min(
                led[candidate.leader] + candidate.copies, instance.parts(candidate.leader)
            )
        # Where longest waits cannot be kept, the solver raises times step by step until they pass this.
        self._horizon = limits.horizon(instance, led)
        for oven_index, oven in enumerate(instance.ovens):
            batches = [self._fixed_batch(oven, fixed) for fixed in oven.fixed_batches]
            for candidate in by_oven[oven_index]:
                if race.over():
                    return False
                self.complete &= candidate.enough
                copies = [self._batch(oven_index, candidate) for _ in range(candidate.copies)]
                for first, second in pairwise(copies):
                    self.model.add_implication(second.used, first.used)
                    self.model.add(first.end <= second.start).only_enforce_if(second.used)
                batches += copies
            self._keep_apart(oven, batches)
            self._lanes.append((batches, self._order(race, oven, batches) if oven.changeovers else []))
        finished = [self._cover(job) for job in range(len(self.instance))]
        self._price_jobs(finished)
        self.cost = total(self._costs)
        return not race.over()

    def read(self, values: Values) -> Schedule | None:
        """The schedule of a solution."""
        lanes = ([batch.fixed or batch.load(values) for batch in lane] for lane in self._chosen(values))
        return lay_out(self.instance, lanes)

    def _chosen(self, values: Values) -> Iterator[list[BatchVars]]:
        """Each oven's batches, in order."""
        for batches, arcs in self._lanes:
            if arcs:
                chosen = [batches[node - 1] for node in cpsat.follow(arcs, values)]
            else:
                chosen = [batch for batch in batches if values(batch.used)]
                chosen.sort(key=lambda batch: (values(batch.start), values(batch.end)))
            yield chosen

    def _changeover(self, oven: Oven, recipe: int) -> Var:
        befores = relaxations.recipes_on(oven, self.instance.recipe) if oven.changeovers else [recipe]
        times = sorted({oven.changeover(before, recipe).time for before in befores})
        return self.model.new_int_var_from_domain(cp_model.Domain.from_values(times), "")

    def _fixed_batch(self, oven: Oven, fixed: FixedBatch) -> BatchVars:
        used, start, end = (self.model.new_constant(value) for value in (1, fixed.start, fixed.end))
        changeover = self._changeover(oven, fixed.recipe)
        return BatchVars(fixed.recipe, used, start, end, changeover, fixed.end, fixed.start, fixed=fixed)

    def _moment(self, oven: Oven, first: int, last: int) -> Var:
        shifts = oven.staffed or ((first, last),)
        hours = cp_model.Domain.from_intervals([[a, max(a, last) if b is None else b] for a, b in shifts])
        return self.model.new_int_var_from_domain(hours.intersection_with(cp_model.Domain(first, last)), "")

    def _batch(self, oven_index: int, candidate: Candidate) -> BatchVars:
        instance, model, leader = self.instance, self.model, candidate.leader
        oven = instance.ovens[oven_index]
        duration, recipe = instance.durations(leader, oven_index)[0], instance.recipe[leader]
        ends = self._horizon, instance.deadline[leader], oven.windows[-1][1]
        last = min(end for end in ends if end is not None)
        start = self._moment(oven, candidate.start, last - duration)
        end = self._moment(oven, candidate.end, last)
        used, changeover = model.new_bool_var(""), self._changeover(oven, recipe)
        batch = BatchVars(recipe, used, start, end, changeover, candidate.end, last - duration)
        self._join(oven_index, batch, leader, used)
        for job in candidate.mates:
            inside = model.new_bool_var("")
            model.add_implication(inside, used)
            self._join(oven_index, batch, job, inside)
        load = total(instance.size[job] * held for job, held in batch.pieces.items())
        model.add(load <= oven.capacity * used)
        model.add(load >= oven.min_load * used)
        self._keep_limits(oven, batch)
        self._last(oven, batch, duration)
        self._costs.append((instance.run_rate * duration + instance.batch_rate) * used)
        return batch

    def _last(self, oven: Oven, batch: BatchVars, duration: int) -> None:
        done = batch.start + duration
        self.model.add(batch.end >= done if oven.staffed else batch.end == done)

    def _keep_limits(self, oven: Oven, batch: BatchVars) -> None:
        instance, model = self.instance, self.model
        for column, most in enumerate(oven.totals):
            if most is not None:
                model.add(total(instance.amounts[j][column] * n for j, n in batch.pieces.items()) <= most)
        for one, other in combinations(batch.inside, 2) if oven.spreads else ():
            levels = zip(instance.levels[one], instance.levels[other], oven.spreads, strict=True)
            if not all(facts.within(abs(first - second), spread) for first, second, spread in levels):
                model.add_implication(batch.inside[one], ~batch.inside[other])

    def _join(self, oven_index: int, batch: BatchVars, job: int, inside: Var) -> None:
        instance, model, oven = self.instance, self.model, self.instance.ovens[oven_index]
        batch.inside[job] = inside
        self._places[job].append((batch, inside))
        if instance.splittable[job]:
            most = instance.pieces_per_load(job, oven)
            batch.pieces[job] = held = model.new_int_var(0, most, "")
            model.add(held >= inside)
            model.add(held <= most * inside)
        else:
            batch.pieces[job] = instance.quantity[job] * inside
        if instance.release[job] > oven.ready:
            model.add(batch.start >= instance.release[job]).only_enforce_if(inside)
        if (latest := instance.latest_start[job]) is not None:
            model.add(batch.start <= latest).only_enforce_if(inside)
        if (deadline := instance.deadline[job]) is not None:
            model.add(batch.end <= deadline).only_enforce_if(inside)
        if (oven.staffed or instance.links) and (limit := instance.durations(job, oven_index)[1]) is not None:
            model.add(batch.end - batch.start <= limit).only_enforce_if(inside)

    def _keep_apart(self, oven: Oven, batches: Sequence[BatchVars]) -> None:
        """Batches with their changeovers overlap neither each other nor the gaps between windows."""
        model, busy = self.model, []
        for batch in batches:
            begin = model.new_int_var(oven.windows[0][0], batch.latest_start, "")
            model.add(begin == batch.start - batch.changeover).only_enforce_if(batch.used)
            length = model.new_int_var(0, self._horizon - oven.ready, "")
            busy.append(model.new_optional_interval_var(begin, length, batch.end, batch.used, ""))
        for (_, closes), (opens, _) in pairwise(oven.windows):
            if closes is not None:
                busy.append(model.new_fixed_size_interval_var(closes, opens - closes, ""))
        model.add_no_overlap(busy)

    def _order(self, race: Race, oven: Oven, batches: Sequence[BatchVars]) -> list[tuple[int, int, Var]]:
        model, nodes = self.model, list(enumerate(batches, 1))
        arcs = [(0, 0, model.new_bool_var(""))]

        def link(tail: int, before: int, head: int, batch: BatchVars) -> Var:
            changeover, taken = oven.changeover(before, batch.recipe), model.new_bool_var("")
            arcs.append((tail, head, taken))
            model.add(batch.changeover == changeover.time).only_enforce_if(taken)
            self._costs.append(changeover.cost * taken)
            return taken

        for node, batch in nodes:
            link(0, oven.recipe, node, batch)
            arcs.append((node, 0, model.new_bool_var("")))
            model.add_implication(batch.used, ~arcs[0][2])
        for (tail, first), (head, second) in permutations(nodes, 2):
            if head == 1 and race.over():
                break
            time = oven.changeover(first.recipe, second.recipe).time
            if first.soonest_end + time <= second.latest_start:
                taken = link(tail, first.recipe, head, second)
                model.add(first.end + time <= second.start).only_enforce_if(taken)
        model.add_circuit([*arcs, *((node, node, ~batch.used) for node, batch in nodes)])
        return arcs

    def _cover(self, job: int) -> Var | None:
        """Plan the job's pieces, and charge for those that wait. If any may, say whether none does."""
        instance, model, places = self.instance, self.model, self._places[job]
        planned, quantity = total(batch.pieces[job] for batch, _ in places), instance.quantity[job]
        model.add_linear_constraint(planned, 0 if instance.may_wait[job] else quantity, quantity)
        if instance.split_rate and instance.splittable[job]:
            splits = model.new_int_var(0, len(places), "")
            model.add(splits >= total(inside for _, inside in places) - (instance.fixed_end[job] is None))
            self._costs.append(instance.split_rate * splits)
        if not instance.may_wait[job]:
            return None
        self._costs.append(instance.wait_rate[job] * (quantity - planned))
        finished = model.new_bool_var("")
        model.add(planned == quantity).only_enforce_if(finished)
        model.add(planned < quantity).only_enforce_if(~finished)
        return finished

    def _price_jobs(self, finished: Sequence[Var | None]) -> None:
        instance, model, costs = self.instance, self.model, self._costs
        ends: list[_Counted] = [] if instance.fixed_makespan is None else [(instance.fixed_makespan, None)]
        lateness: list[_Counted] = (
            [] if instance.fixed_lateness is None else [(instance.fixed_lateness, None)]
        )
        for job, places in enumerate(self._places):
            own_rates = instance.tardy_rate[job], instance.late_cost[job], instance.finish_rate[job]
            if not instance.is_last[job] or not (any(own_rates) or instance.has_maxima):
                continue
            soonest = instance.release[job] + instance.duration[job]
            if (fixed_end := instance.fixed_end[job]) is not None:
                soonest = max(soonest, fixed_end)
            finish = model.new_int_var(soonest, max(soonest, self._horizon), "")
            for batch, inside in places:
                model.add(finish >= batch.end).only_enforce_if(inside)
            ends.append((finish, finished[job]))
            own: list[Term] = [instance.finish_rate[job] * finish]
            if (due := instance.due[job]) is not None:
                lateness.append((finish - due, finished[job]))
                if instance.tardy_rate[job]:
                    own.append(instance.tardy_rate[job] * self._greatest([finish - due, 0]))
                if instance.late_cost[job]:
                    late = model.new_bool_var("")
                    model.add(finish <= due).only_enforce_if(~late)
                    own.append(instance.late_cost[job] * late)
            if (is_finished := finished[job]) is None:
                costs += own
            else:
                most = sum(own_rates) * self._reach
                costs.append(charged := model.new_int_var(-most, most, ""))
                model.add(charged == total(own)).only_enforce_if(is_finished)
                model.add(charged == 0).only_enforce_if(~is_finished)
        for rate, terms in (instance.lateness_rate, lateness), (instance.makespan_rate, ends):
            if rate and terms:
                costs.append(rate * self._greatest_counted(terms))

    def _greatest_counted(self, terms: Sequence[_Counted]) -> Var:
        """The greatest of the terms that count; 0 if none does."""
        model, flags = self.model, [counts for _, counts in terms if counts is not None]
        if len(flags) == len(terms):
            model.add_bool_or([*flags, none := model.new_bool_var("")])
            terms = [*terms, (0, none)]
        greatest = model.new_int_var(-self._reach, self._reach, "")
        for term, counts in terms:
            model.add(greatest >= term).only_enforce_if([] if counts is None else [counts])
        return greatest

    def _greatest(self, terms: Sequence[Term]) -> Var:
        greatest = self.model.new_int_var(-self._reach, self._reach, "")
        self.model.add_max_equality(greatest, terms)
        return greatest
