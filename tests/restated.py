"""The rules of one batch and the costs, stated afresh for the brute forces from a problem's fields."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import NamedTuple


@dataclass(frozen=True, eq=False)
class Visit:
    """A plain job, or an order at one of its steps. `own` is the job or the step."""

    job: object
    own: object
    step: str | None
    size: object
    release: object
    latest: object
    deadline: object
    is_last: bool


class Load(NamedTuple):
    """So many pieces of each visit in one batch, and what they ask of it."""

    counts: tuple
    recipe: str | None
    duration: object
    most: object
    release: object
    latest: object
    deadline: object


def least_of(values):
    return min((value for value in values if value is not None), default=None)


def inside(windows, first, last):
    return windows is None or any(
        opens <= first and (closes is None or last <= closes) for opens, closes in windows
    )


def weight_left_out(problem, pieces):
    """The weight of so many pieces of each job, and then the share of the jobs without weight."""
    shares = [(job.weight, Fraction(n, job.quantity)) for job, n in zip(problem.jobs, pieces, strict=True)]
    return sum(weight * share for weight, share in shares), sum(
        share for weight, share in shares if not weight
    )


class Costs(tuple):
    """One cost for each goal."""

    def __add__(self, other):
        return Costs(a + b for a, b in zip(self, other, strict=True))


def job_terms(weights, finishes):
    lateness = [(job, end - job.due) for job, end in finishes if job.due is not None]
    terms = {
        "tardiness": lambda: sum(by for _, by in lateness if by > 0),
        "weighted-tardiness": lambda: sum(job.weight * by for job, by in lateness if by > 0),
        "late-jobs": lambda: sum(by > 0 for _, by in lateness),
        "weighted-late-jobs": lambda: sum(job.weight for job, by in lateness if by > 0),
        "max-lateness": lambda: max((by for _, by in lateness), default=0),
        "makespan": lambda: max((end for _, end in finishes), default=0),
        "weighted-completion": lambda: sum(job.weight * end for job, end in finishes),
    }
    return sum(weight * terms[term]() for term, weight in weights.items() if term in terms)


class Rules:
    def __init__(self, problem):
        self.problem = problem
        self.visits = [visit for job in problem.jobs for visit in self._visits(job)]
        self.splittable = [self.may_split(visit) for visit in self.visits]
        self._loads = {}

    def _visits(self, job):
        arrives = self.problem.start if job.release is None else job.release
        for place, own in enumerate(job.steps or [job]):
            release = latest = None
            if place == 0:
                wait = least_of([job.max_wait, own.max_wait])
                release = arrives + (own.min_wait if job.steps else 0)
                latest = None if wait is None else arrives + wait
            is_last = place >= len(job.steps) - 1
            step, deadline = own.name if job.steps else None, job.deadline if is_last else None
            yield Visit(job, own, step, own.size or job.size, release, latest, deadline, is_last)

    def recipe_durations(self, visit, oven):
        """The least and most time in the oven, or None if the oven does not run the recipe."""
        rows = [row for row in self.problem.recipes if row.name == visit.own.recipe]
        here = [row for row in rows if oven.name in (row.ovens or ())]
        here += [row for row in rows if row.ovens is None]
        if rows and not here:
            return None
        return tuple(
            next((time for giver in (visit.own, *here) if (time := getattr(giver, name)) is not None), None)
            for name in ("duration", "max_duration")
        )

    def amount(self, visit, column):
        for giver in visit.own, visit.job:
            if column in giver.extra:
                return Fraction(giver.extra[column])
        if column == "duration":
            return min(times[0] for o in self.problem.ovens if (times := self.recipe_durations(visit, o)))
        return {"pieces": 1, "size": visit.size, "weight": visit.job.weight}[column]

    def limits(self, oven):
        found = {}
        for place in None, oven.name:
            for limit, kind in product(self.problem.limits, ("total", "each", "spread")):
                if limit.oven == place and getattr(limit, kind) is not None:
                    found[limit.column, kind] = getattr(limit, kind)
        return found

    def durations(self, oven, held):
        """The least and most length of a batch of these (visit, pieces); None if they do not fit."""
        times = [self.recipe_durations(visit, oven) for visit, _ in held]
        if None in times or len({visit.own.recipe for visit, _ in held}) != 1:
            return None
        if any(visit.own.ovens is not None and oven.name not in visit.own.ovens for visit, _ in held):
            return None
        if sum(visit.size * pieces for visit, pieces in held) > oven.capacity:
            return None
        for (column, kind), figure in self.limits(oven).items():
            each = [self.amount(visit, column) for visit, pieces in held for _ in range(pieces)]
            if {"total": sum(each), "each": max(each), "spread": max(each) - min(each)}[kind] > figure:
                return None
        least, most = max(least for least, _ in times), least_of(most for _, most in times)
        return (least, most) if most is None or least <= most else None

    def may_split(self, visit):
        whole = [(visit, visit.job.quantity)]
        return visit.job.split or not any(self.durations(oven, whole) for oven in self.problem.ovens)

    def loads(self, oven, left):
        """Every choice of the pieces in `left` that may share a batch."""
        choices = [
            range(have + 1) if splittable else {0, have}
            for splittable, have in zip(self.splittable, left, strict=True)
        ]
        for counts in product(*choices):
            if (oven.name, counts) not in self._loads:
                self._loads[oven.name, counts] = self._load(oven, counts)
            if load := self._loads[oven.name, counts]:
                yield load

    def _load(self, oven, counts):
        held = self.held(counts)
        visits = [visit for visit, _ in held]
        if len({visit.job.name for visit in visits}) < len(visits):  # An order is at one step in a batch.
            return None
        times = self.durations(oven, held)
        if times is None or sum(visit.size * pieces for visit, pieces in held) < oven.min_load:
            return None
        return Load(
            counts,
            visits[0].own.recipe,
            *times,
            max([self.problem.start, *(visit.release for visit in visits if visit.release is not None)]),
            least_of(visit.latest for visit in visits),
            least_of(visit.deadline for visit in visits),
        )

    def held(self, counts):
        return [(visit, pieces) for visit, pieces in zip(self.visits, counts, strict=True) if pieces]

    def counts(self, batch):
        return tuple(
            batch.pieces_of(v.job)
            if v.job.name in batch.jobs and batch.steps.get(v.job.name) == v.step
            else 0
            for v in self.visits
        )

    def left_by(self, batches):
        """The pieces of each visit that these batches do not hold."""
        counts = [self.counts(batch) for batch in batches]
        return tuple(v.job.quantity - sum(held[k] for held in counts) for k, v in enumerate(self.visits))

    def recipe(self, batch):
        return next(v.own.recipe for v, _ in self.held(self.counts(batch)) if v.job.name == batch.jobs[0])

    def changeover(self, oven, before, after):
        """(time, cost)"""
        for place in oven.name, None:
            for entry in self.problem.changeovers:
                if (entry.oven, entry.before, entry.after) == (place, before, after):
                    return entry.time, entry.cost
        return 0, 0

    def fixed_on(self, oven):
        """The oven's fixed batches whose changeover or handling has begun, and the others."""
        fixed, recipe = [batch for batch in self.problem.fixed if batch.oven == oven.name], oven.start_recipe
        for place, batch in enumerate(fixed):
            before, recipe = recipe, self.recipe(batch)
            if batch.start - self.changeover(oven, before, recipe)[0] - oven.handling >= self.problem.start:
                return fixed[:place], fixed[place:]
        return fixed, []
