"""From a problem to whole numbers, and from a schedule back to a plan."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import compress, pairwise

from ovenplan import model
from ovenplan.model import Job, Objective, Plan, Problem
from ovenplan.model.calendar import Window
from ovenplan.model.measures import Measures
from ovenplan.model.numbers import Number
from ovenplan.model.routes import batches_by_step
from ovenplan.solvers.instance import NO_RECIPE, Changeover, FixedBatch, Instance, Link, Oven, Schedule, Span
from ovenplan.solvers.rules import BY_OVEN, LIMITS, MAX_WAIT, MAY_WAIT, ROUTES, rules_of
from ovenplan.solvers.scaled_rules import Scale, ScaledLoadRules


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
        steps = {instance.names[job]: step for job in batch.jobs if (step := instance.step[job]) is not None}
        start, end = batch.start * instance.tick, batch.end * instance.tick
        batches.append(model.Batch(oven, start, end, names, parts, steps))
    return Plan(batches)


def _times(problem: Problem, at_steps: Sequence[Job]) -> Iterator[Number | None]:
    yield problem.start
    for job in at_steps:
        yield from (job.duration, job.max_duration, job.due, job.release, job.deadline, job.max_wait)
    for job in problem.jobs if problem.has_routes else ():
        for step in job.steps:
            yield from (step.min_wait, step.max_wait)
    for recipe in problem.recipes if any(recipe.ovens is not None for recipe in problem.recipes) else ():
        yield from (recipe.duration, recipe.max_duration)
    for oven in problem.ovens:
        yield oven.handling
        for window in (*(oven.windows or ()), *(oven.staffed or ())):
            yield from window
    yield from (entry.time for entry in problem.changeovers)
    for batch in problem.fixed:
        yield from (batch.start, batch.end)


def _last_step(job: Job) -> str | None:
    return job.steps[-1].name if job.steps else None


class _Scaler:
    def __init__(self, problem: Problem, objective: Objective) -> None:
        self.problem, self.objective = problem, objective
        self.fixed = Measures(problem, Plan(problem.fixed))
        self.steps: Sequence[str | None] = [None] * len(problem.jobs)
        self.jobs: Sequence[Job] = problem.jobs
        if problem.has_routes:
            self.steps = [step for job in problem.jobs for step in problem.at_steps(job)]
            self.jobs = [at_step for job in problem.jobs for at_step in problem.at_steps(job).values()]
        self.ticks = Scale(_times(problem, self.jobs))
        self.load_rules = ScaledLoadRules(problem, self.jobs, self.ticks)
        limits = [limit for oven in problem.ovens for limit in (oven.capacity, oven.min_load)]
        self.room = Scale([*limits, *(job.size for job in self.jobs)])
        named = dict.fromkeys(
            [None, *(job.recipe for job in self.jobs), *(o.start_recipe for o in problem.ovens)]
        )
        self.recipes = {name: index for index, name in enumerate(named, NO_RECIPE)}
        self.under_way = {oven.name: problem.under_way(oven) for oven in problem.ovens}
        self.taken: Counter[tuple[str, str | None]] = Counter()
        self.fixed_ends: dict[tuple[str, str | None], int] = {}
        for batch in sorted(problem.fixed, key=lambda batch: batch.end):
            for job in problem.jobs_in(batch):
                self.taken[job.name, batch.steps.get(job.name)] += batch.pieces_of(job)
                self.fixed_ends[job.name, batch.steps.get(job.name)] = self.ticks(batch.end)

        weight, tick = objective.weight, self.ticks.unit
        weights = {job.weight for job in problem.jobs}
        self.tardy = {w: (weight("tardiness") + weight("weighted-tardiness") * w) * tick for w in weights}
        self.late = {w: weight("late-jobs") + weight("weighted-late-jobs") * w for w in weights}
        self.finish = {w: weight("weighted-completion") * w * tick for w in weights}
        self.rates = {term: weight(term) * tick for term in ("run-time", "max-lateness", "makespan")}
        self.rates |= {term: weight(term) for term in ("batches", "splits")}
        charges = {
            pair: self._charge(*pair) for pair in {(entry.time, entry.cost) for entry in problem.changeovers}
        }
        per_job = [*self.tardy.values(), *self.late.values(), *self.finish.values()]
        self.money = Scale([*per_job, *self.rates.values(), *charges.values()])
        self.changeovers = self._changeovers(charges)

    def instance(self, left_out: Collection[str]) -> Instance:
        problem, ticks, money, taken = self.problem, self.ticks, self.money, self.taken
        keys = [(job.name, step) for job, step in zip(self.jobs, self.steps, strict=True)]
        jobs = self.jobs
        if taken or left_out:
            kept = [
                taken[key] < job.quantity and job.name not in left_out
                for job, key in zip(jobs, keys, strict=True)
            ]
            jobs, keys = list(compress(jobs, kept)), list(compress(keys, kept))
        is_last = [step is None or step == _last_step(problem.job_named[name]) for name, step in keys]
        due = [ticks.maybe(job.due) if last else None for job, last in zip(jobs, is_last, strict=True)]
        may_wait = [job.may_wait for job in jobs]
        splittable = [problem.may_split(job) for job in jobs]
        loads, links = self.load_rules.columns(jobs), self._links(keys)
        latest_start = [
            None if job.max_wait is None else ticks.maybe(problem.latest_start(job)) for job in jobs
        ]
        uses = {
            MAY_WAIT: any(may_wait),
            "splits": any(splittable) and self.objective.weight("splits") > 0,
            LIMITS: self.load_rules.binds,
            BY_OVEN: any(loads.by_oven),
            MAX_WAIT: any(latest is not None for latest in latest_start),
            ROUTES: bool(links),
        }
        rules = rules_of(problem, dict(self.objective.terms)) - uses.keys()
        start = ticks(problem.start)
        tardy, late, finish = (
            {weight: money(rate) for weight, rate in rates.items()}
            for rates in (self.tardy, self.late, self.finish)
        )
        return Instance(
            problem=problem,
            objective=self.objective,
            rules=rules | {rule for rule, is_used in uses.items() if is_used},
            tick=ticks.unit,
            cost_unit=money.unit,
            ovens=[self._oven(oven) for oven in problem.ovens],
            recipe_names=list(self.recipes),
            names=[job.name for job in jobs],
            step=[step for _, step in keys],
            is_last=is_last,
            **loads._asdict(),
            due=due,
            latest_start=latest_start,
            release=[start if job.release is None else max(start, ticks(job.release)) for job in jobs],
            deadline=[ticks.maybe(job.deadline) for job in jobs],
            size=[self.room(job.size) for job in jobs],
            quantity=[job.quantity - taken.get(key, 0) for job, key in zip(jobs, keys, strict=True)],
            splittable=splittable,
            may_wait=may_wait,
            recipe=[self.recipes[job.recipe] for job in jobs],
            fixed_end=list(map(self.fixed_ends.get, keys)),
            tardy_rate=[
                0 if date is None else tardy[job.weight] for job, date in zip(jobs, due, strict=True)
            ],
            late_cost=[0 if date is None else late[job.weight] for job, date in zip(jobs, due, strict=True)],
            finish_rate=[finish[job.weight] * last for job, last in zip(jobs, is_last, strict=True)],
            links=links,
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

    def _links(self, keys: Sequence[tuple[str, str | None]]) -> list[Link]:
        problem, ticks, links = self.problem, self.ticks, []
        if not problem.has_routes:
            return []
        index, fixed = {key: job for job, key in enumerate(keys)}, batches_by_step(problem.fixed)
        for job in problem.jobs:
            for before, after in pairwise(job.steps):
                first, second = (job.name, before.label), (job.name, after.label)
                if first in index or second in index:
                    waits = ticks(after.min_wait), ticks.maybe(after.max_wait)
                    ends = (
                        self._fixed_pieces(job, fixed.get(first, []), fixed.get(second, []))
                        if fixed
                        else ((), ())
                    )
                    links.append(Link(index.get(first), index.get(second), *waits, *ends))
        return links

    def _fixed_pieces(
        self, job: Job, sources: Sequence[model.Batch], targets: Sequence[model.Batch]
    ) -> tuple[tuple[tuple[int, int], ...], tuple[tuple[int, int], ...]]:
        """A link's arrivals and departures."""
        now, arrivals = self.problem.start, []
        moved = sum(batch.pieces_of(job) for batch in targets if batch.start < now)
        for batch in sorted(sources, key=lambda batch: batch.end):
            gone = min(moved, batch.pieces_of(job)) if batch.start < now else 0
            moved -= gone
            if gone < batch.pieces_of(job):
                arrivals.append((self.ticks(batch.end), batch.pieces_of(job) - gone))
        to_come = (batch for batch in targets if batch.start >= now)
        return tuple(arrivals), tuple((self.ticks(batch.start), batch.pieces_of(job)) for batch in to_come)

    def _charge(self, time: Number, cost: Number) -> Number:
        weight = self.objective.weight
        return weight("changeover-time") * time + weight("changeover-cost") * cost

    def _constant(self) -> Number:
        total: Number = sum(
            self._job_value(job, end)
            for job, end in self.fixed.finishes
            if self.taken[job.name, _last_step(job)] == job.quantity
        )
        total += sum(self.rates[term] * self.fixed.term(term) for term in ("batches", "splits"))
        begun = {id(batch) for batches in self.under_way.values() for batch in batches}
        for placed in self.fixed.placed:
            total += self.objective.weight("run-time") * placed.run_time
            if id(placed.batch) in begun:
                total += self._charge(placed.changeover_time, placed.changeover_cost)
        return total

    def _job_value(self, job: Job, end: Number) -> Number:
        value = self.finish[job.weight] * self.ticks(end)
        if job.due is not None and end > job.due:
            value += self.late[job.weight] + self.tardy[job.weight] * self.ticks(end - job.due)
        return value

    def _changeovers(
        self, charges: dict[tuple[Number, Number], Number]
    ) -> dict[str | None, dict[tuple[int, int], Changeover]]:
        """The tables of the ovens that have their own rows, and under None that of all others."""
        scaled = {
            pair: Changeover(self.ticks(pair[0]), self.money(charge)) for pair, charge in charges.items()
        }
        recipes, tables = self.recipes, defaultdict[str | None, dict[tuple[int, int], Changeover]](dict)
        for entry in self.problem.changeovers:
            if entry.before in recipes and entry.after in recipes:
                tables[entry.oven][recipes[entry.before], recipes[entry.after]] = scaled[
                    entry.time, entry.cost
                ]
        common = tables[None]
        return {oven: common if oven is None else common | own for oven, own in tables.items()}

    def _spans(self, windows: Sequence[Window], ready: int) -> tuple[Span, ...]:
        spans = ((self.ticks(opens), self.ticks.maybe(closes)) for opens, closes in windows)
        return tuple(
            (max(opens, ready), closes) for opens, closes in spans if closes is None or closes >= ready
        )

    def _oven(self, oven: model.Oven) -> Oven:
        problem, ticks, begun = self.problem, self.ticks, self.under_way[oven.name]
        ready = ticks(max([problem.start, *(batch.end for batch in begun)]))
        to_come = [batch for batch in problem.fixed if batch.oven == oven.name][len(begun) :]
        return Oven(
            name=oven.name,
            capacity=self.room(oven.capacity),
            min_load=self.room(oven.min_load),
            ready=ready,
            recipe=self.recipes[problem.recipe_of(begun[-1]) if begun else oven.start_recipe],
            windows=((ready, None),) if oven.windows is None else self._spans(oven.windows, ready),
            staffed=None if oven.staffed is None else self._spans(oven.staffed, ready),
            changeovers=self.changeovers.get(oven.name, self.changeovers[None]),
            fixed_batches=tuple(
                FixedBatch(ticks(batch.start), ticks(batch.end), self.recipes[problem.recipe_of(batch)])
                for batch in to_come
            ),
            handling=ticks(oven.handling),
            totals=self.load_rules.figures(oven.name, "total"),
            spreads=self.load_rules.figures(oven.name, "spread"),
        )
