"""Small agreeable lists, and a brute force that assumes nothing about their best plans."""

from functools import cache
from itertools import accumulate, combinations
from typing import NamedTuple

from hypothesis import strategies as st

import ovenplan as op
from ovenplan.model import Objective
from ovenplan.solvers import agreeable
from ovenplan.solvers.race import Race
from ovenplan.solvers.scaling import to_instance, to_plan


class JobList(NamedTuple):
    durations: tuple
    dues: tuple
    capacity: int
    weights: tuple = ()

    def problem(self):
        rows = zip(self.durations, self.dues, self.weights or [1] * len(self.dues), strict=True)
        jobs = [op.Job(f"J{number}", *row) for number, row in enumerate(rows, 1)]
        return op.Problem(jobs, [op.Oven("1", self.capacity)])


@st.composite
def job_lists(draw, *, max_jobs=7, capacities=range(1, 6), slack=False, unit=1):
    """Rows in any order, with ties, zeros, overdue jobs, and often one due date for all."""
    count, longest = draw(st.integers(1, max_jobs)), draw(st.sampled_from([2, 12, 60]))
    durations = sorted(draw(st.lists(st.integers(0, longest), min_size=count, max_size=count)))
    first = draw(st.integers(-3, 2 * longest))
    spread = draw(st.sampled_from([0, 2, longest, 2 * longest]))
    dues = sorted(draw(st.lists(st.integers(first, first + spread), min_size=count, max_size=count)))
    if slack:
        dues = [due + duration - longest // 2 for due, duration in zip(dues, durations, strict=True)]
    weights = draw(st.lists(st.integers(0, 9), min_size=count, max_size=count))
    order = draw(st.permutations(range(count)))
    durations, dues = ([unit * column[job] + unit // 7 for job in order] for column in (durations, dues))
    return JobList(tuple(durations), tuple(dues), draw(st.sampled_from(capacities)), tuple(weights))


def optimum(jobs, objective):
    """Try every sequence of batches."""
    weights = jobs.weights or [1] * len(jobs.dues)
    combine = max if objective in ("max-lateness", "makespan") else sum
    cost = {
        "tardiness": lambda job, end: max(0, end - jobs.dues[job]),
        "late-jobs": lambda job, end: int(end > jobs.dues[job]),
        "weighted-late-jobs": lambda job, end: weights[job] * (end > jobs.dues[job]),
        "max-lateness": lambda job, end: end - jobs.dues[job],
        "makespan": lambda job, end: end,
    }[objective]

    @cache
    def best(left, time):
        values = []
        for size in range(1, jobs.capacity + 1):
            for batch in combinations(left, size):
                end = time + max(jobs.durations[job] for job in batch)
                rest = left.difference(batch)
                values.append(
                    combine([cost(job, end) for job in batch] + ([best(rest, end)] if rest else []))
                )
        return min(values)

    return best(frozenset(range(len(jobs.dues))), 0)


def tardiness_of(jobs, batches):
    assert sorted(job for batch in batches for job in batch) == list(range(len(jobs.dues)))
    assert all(len(batch) <= jobs.capacity for batch in batches)
    ends = accumulate(max(jobs.durations[job] for job in batch) for batch in batches)
    return sum(
        max(0, end - jobs.dues[job]) for end, batch in zip(ends, batches, strict=True) for job in batch
    )


def race_for(problem, objective, seconds=3600):
    return Race(to_instance(problem, Objective(objective)), seconds)


def value_and_bound(problem, objective, solve=agreeable.solve, seconds=3600):
    """What these methods alone post, once the checker has accepted the plan; None if they pass."""
    race = race_for(problem, objective, seconds)
    solve(race)
    if race.best is None:
        assert race.bound is None
        return None
    verdict = op.check(problem, to_plan(race.instance, race.best.schedule), objective)
    assert verdict.valid, verdict.violations
    return verdict.value, race.instance.value(race.bound)
