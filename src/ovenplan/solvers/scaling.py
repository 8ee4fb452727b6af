"""From a problem to whole numbers, and from a schedule back to a plan."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from math import gcd, lcm

from ovenplan import model
from ovenplan.model import Job, Objective, Plan, Problem
from ovenplan.model.calendar import Window
from ovenplan.model.measures import Measures
from ovenplan.model.numbers import Number, tidy
from ovenplan.solvers.instance import NO_RECIPE, Changeover, FixedBatch, Instance, Oven, Schedule, Span
from ovenplan.solvers.rules import MAY_WAIT, rules_of


class _Grid:
    """The largest unit that makes a set of numbers whole."""

    def __init__(self, numbers: Iterable[Number | None]) -> None:
        distinct = {number for number in numbers if number}
        self._times = lcm(*{number.denominator for number in distinct})
        self._over = gcd(*{number.numerator for number in distinct}) or 1
        self.unit = tidy(Fraction(self._over, self._times))

    def __call__(self, number: Number) -> int:
        return number.numerator * (self._times // number.denominator) // self._over

    def maybe(self, number: Number | None) -> int | None:
        return None if number is None else self(number)


def to_instance(problem: Problem, objective: Objective, left_out: Collection[str] = ()) -> Instance:
    """Scale a problem whose fixed batches break no rule, for the objective's first goal.

    The orders that are `left_out` wait, apart from their pieces in fixed batches.
    """
    return _Scaler(problem, objective).instance(left_out)


def to_plan(instance: Instance, schedule: Schedule) -> Plan:
    """Name the jobs and ovens of a schedule, and put the fixed batches back."""
    batches, job_named = list(instance.problem.fixed), instance.problem.job_named
    for batch in schedule:
        pieces: dict[str, int] = {}
        for place, job in enumerate(batch.jobs):
            name = instance.names[job]
            held = instance.quantity[job] if batch.pieces is None else batch.pieces[place]
            pieces[name] = pieces.get(name, 0) + held
        names = [instance.names[job] for job in sorted(set(batch.jobs))]
        parts = {name: held for name, held in pieces.items() if held != job_named[name].quantity}
        oven = instance.ovens[batch.oven].name
        batches.append(
            model.Batch(oven, batch.start * instance.tick, batch.end * instance.tick, names, parts)
        )
    return Plan(batches)


def _times(problem: Problem) -> Iterator[Number | None]:
    yield problem.start
    for job in problem.jobs:
        yield from (job.duration, job.max_duration, job.due, job.release, job.deadline)
    for oven in problem.ovens:
        for window in (*(oven.windows or ()), *(oven.staffed or ())):
            yield from window
    yield from (entry.time for entry in problem.changeovers)
    for batch in problem.fixed:
        yield from (batch.start, batch.end)


class _Scaler:
    def __init__(self, problem: Problem, objective: Objective) -> None:
        self.problem, self.objective = problem, objective
        self.fixed = Measures(problem, Plan(problem.fixed))
        self.ticks = _Grid(_times(problem))
        limits = [limit for oven in problem.ovens for limit in (oven.capacity, oven.min_load)]
        self.room = _Grid([*limits, *(job.size for job in problem.jobs)])
        named = dict.fromkeys(
            [None, *(job.recipe for job in problem.jobs), *(o.start_recipe for o in problem.ovens)]
        )
        self.recipes = {name: index for index, name in enumerate(named, NO_RECIPE)}
        self.under_way = {oven.name: problem.under_way(oven) for oven in problem.ovens}
        self.taken: Counter[str] = Counter()
        for step in self.fixed.steps:
            self.taken.update({job.name: step.batch.pieces_of(job) for job in step.jobs})

        weight, tick = objective.weight, self.ticks.unit
        weights = {job.weight for job in problem.jobs}
        self.tardy = {w: (weight("tardiness") + weight("weighted-tardiness") * w) * tick for w in weights}
        self.late = {w: weight("late-jobs") + weight("weighted-late-jobs") * w for w in weights}
        self.finish = {w: weight("weighted-completion") * w * tick for w in weights}
        self.rates = {term: weight(term) * tick for term in ("run-time", "max-lateness", "makespan")}
        self.rates |= {term: weight(term) for term in ("batches", "splits")}
        charges = [self._charge(entry.time, entry.cost) for entry in problem.changeovers]
        per_job = [*self.tardy.values(), *self.late.values(), *self.finish.values()]
        self.money = _Grid([*per_job, *self.rates.values(), *charges])
        self.common_changeovers = self._changeovers(None)

    def instance(self, left_out: Collection[str]) -> Instance:
        problem, ticks, money, taken = self.problem, self.ticks, self.money, self.taken
        jobs = [
            job for job in problem.jobs if taken.get(job.name, 0) < job.quantity and job.name not in left_out
        ]
        may_wait = [job.may_wait for job in jobs]
        splittable = [problem.may_split(job) for job in jobs]
        needs = {MAY_WAIT: may_wait, "splits": splittable}
        rules = rules_of(problem, dict(self.objective.terms))
        start = ticks(problem.start)
        fixed_ends = {name: ticks(end) for name, end in Plan(problem.fixed).finishes().items()}
        tardy, late, finish = (
            {weight: money(rate) for weight, rate in rates.items()}
            for rates in (self.tardy, self.late, self.finish)
        )
        allowed = {
            names: tuple(
                index for index, oven in enumerate(problem.ovens) if names is None or oven.name in names
            )
            for names in {job.ovens for job in jobs}
        }
        return Instance(
            problem=problem,
            objective=self.objective,
            rules=rules - {rule for rule, used in needs.items() if not any(used)},
            tick=ticks.unit,
            cost_unit=money.unit,
            ovens=[self._oven(oven) for oven in problem.ovens],
            recipe_names=list(self.recipes),
            names=[job.name for job in jobs],
            duration=[ticks(job.duration) for job in jobs],
            max_duration=[ticks.maybe(job.max_duration) for job in jobs],
            due=[ticks.maybe(job.due) for job in jobs],
            release=[start if job.release is None else max(start, ticks(job.release)) for job in jobs],
            deadline=[ticks.maybe(job.deadline) for job in jobs],
            size=[self.room(job.size) for job in jobs],
            quantity=[job.quantity - taken.get(job.name, 0) for job in jobs],
            splittable=splittable,
            may_wait=may_wait,
            recipe=[self.recipes[job.recipe] for job in jobs],
            allowed_ovens=[allowed[job.ovens] for job in jobs],
            fixed_end=[fixed_ends.get(job.name) for job in jobs],
            tardy_rate=[0 if job.due is None else tardy[job.weight] for job in jobs],
            late_cost=[0 if job.due is None else late[job.weight] for job in jobs],
            finish_rate=[finish[job.weight] for job in jobs],
            wait_rate=[0] * len(jobs),
            run_rate=money(self.rates["run-time"]),
            batch_rate=money(self.rates["batches"]),
            split_rate=money(self.rates["splits"]) if any(splittable) else 0,
            lateness_rate=money(self.rates["max-lateness"]),
            makespan_rate=money(self.rates["makespan"]),
            fixed_lateness=max((ticks(by) for _, by in self.fixed.lateness), default=None),
            fixed_makespan=max((ticks(end) for _, end in self.fixed.finishes), default=None),
            constant=money(self._constant()),
        )

    def _charge(self, time: Number, cost: Number) -> Number:
        weight = self.objective.weight
        return weight("changeover-time") * time + weight("changeover-cost") * cost

    def _constant(self) -> Number:
        total: Number = sum(
            self._job_value(job, end)
            for job, end in self.fixed.finishes
            if self.taken[job.name] == job.quantity
        )
        total += sum(self.rates[term] * self.fixed.term(term) for term in ("batches", "splits"))
        begun = {id(batch) for batches in self.under_way.values() for batch in batches}
        for step in self.fixed.steps:
            total += self.objective.weight("run-time") * step.run_time
            if id(step.batch) in begun:
                total += self._charge(step.changeover_time, step.changeover_cost)
        return total

    def _job_value(self, job: Job, end: Number) -> Number:
        value = self.finish[job.weight] * self.ticks(end)
        if job.due is not None and end > job.due:
            value += self.late[job.weight] + self.tardy[job.weight] * self.ticks(end - job.due)
        return value

    def _changeovers(self, oven: str | None) -> dict[tuple[int, int], Changeover]:
        return {
            (self.recipes[entry.before], self.recipes[entry.after]): Changeover(
                self.ticks(entry.time), self.money(self._charge(entry.time, entry.cost))
            )
            for entry in self.problem.changeovers
            if entry.oven == oven and entry.before in self.recipes and entry.after in self.recipes
        }

    def _spans(self, windows: Sequence[Window], ready: int) -> tuple[Span, ...]:
        spans = ((self.ticks(opens), self.ticks.maybe(closes)) for opens, closes in windows)
        return tuple(
            (max(opens, ready), closes) for opens, closes in spans if closes is None or closes >= ready
        )

    def _oven(self, oven: model.Oven) -> Oven:
        problem, ticks, begun = self.problem, self.ticks, self.under_way[oven.name]
        ready = ticks(max([problem.start, *(batch.end for batch in begun)]))
        to_come = [batch for batch in problem.fixed if batch.oven == oven.name][len(begun) :]
        own_changeovers = self._changeovers(oven.name)
        return Oven(
            name=oven.name,
            capacity=self.room(oven.capacity),
            min_load=self.room(oven.min_load),
            ready=ready,
            recipe=self.recipes[problem.recipe_of(begun[-1]) if begun else oven.start_recipe],
            windows=((ready, None),) if oven.windows is None else self._spans(oven.windows, ready),
            staffed=None if oven.staffed is None else self._spans(oven.staffed, ready),
            changeovers=self.common_changeovers | own_changeovers
            if own_changeovers
            else self.common_changeovers,
            fixed_batches=tuple(
                FixedBatch(ticks(batch.start), ticks(batch.end), self.recipes[problem.recipe_of(batch)])
                for batch in to_come
            ),
        )
