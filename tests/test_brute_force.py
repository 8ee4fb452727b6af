"""The brute force for routes against a plainer one, which asks the checker about every plan on a grid."""

import random
from dataclasses import replace
from itertools import product

import pytest

from ovenplan.model import Batch, Changeover, Job, Oven, Plan, Problem, Step, check
from ovenplan.model.calendar import next_open
from ovenplan.model.measures import Measures
from tests.brute_force import best_plan

END = 9
GOALS = ["makespan then run-time", "3*run-time + weighted-completion", "tardiness + run-time then splits"]
OF_ONE_BATCH = {"capacity", "min-load", "recipe", "oven", "duration", "max-duration", "release", "deadline"}
OF_ONE_BATCH |= {"window", "staffed", "start", "split"}
SHAPES = [[(1, 3)], [(1, 2), (1, 1)], [(2, 2)], [(1, 2), (1, 2)], [(1, 3), (1, 1)]]
"""(pieces, steps) of each order"""


def small_problem(seed):
    rng = random.Random(seed)

    def calendar():
        closes = rng.randint(0, 4)
        return rng.choice([None, None, [(0, closes), (closes + rng.randint(0, 3), None)]])

    def step(place):
        duration, least = rng.randint(1, 2), rng.choice([0, 0, 0, 1])
        return Step(
            rng.choice("aab"),
            duration,
            max_duration=rng.choice([None, duration, duration + 1, duration + 2]),
            size=rng.choice([1, 1, 2]),
            ovens=rng.choice([None, "12"[place % 2], "12"[place % 2]]),
            min_wait=least,
            max_wait=rng.choice([None, least, least, least + 1] if place else [None, None, least + 1]),
        )

    ovens = [Oven(n, 2, windows=calendar(), staffed=calendar(), handling=rng.random() // 0.8) for n in "12"]
    jobs = [
        Job(
            name,
            due=rng.randint(2, 6),
            quantity=pieces,
            deadline=END,
            split=rng.random() < 0.6,
            may_wait=rng.random() < 0.3,
            steps=map(step, range(steps)),
        )
        for name, (pieces, steps) in zip("AB", rng.choice(SHAPES), strict=False)
    ]
    problem = Problem(jobs, ovens, changeovers=[Changeover("a", "b", rng.randint(0, 1))])
    for _ in range(rng.choice([0, 0, 1, 2])):
        job = rng.choice(jobs)
        place = rng.choice([0, rng.randrange(len(job.steps))])
        own, start = job.steps[place], rng.randint(-3, 2) + 3 * place
        held = [job.name], {job.name: rng.randint(1, job.quantity)}, {job.name: own.name}
        pinned = Batch(rng.choice(own.ovens or "12"), start, start + own.duration, *held)
        problem = replace(problem, fixed=[*problem.fixed, pinned])
    return problem


def batches_valid_alone(problem):
    choices = [[None, *product(job.steps, range(1, job.quantity + 1))] for job in problem.jobs]
    for oven, *choice in product(problem.ovens, *choices):
        held = {job.name: one for job, one in zip(problem.jobs, choice, strict=True) if one}
        pieces, steps = {n: one[1] for n, one in held.items()}, {n: one[0].name for n, one in held.items()}
        for start, end in ((a, b) for b in range(END + 1) for a in range(b) if held):
            batch = Batch(oven.name, start, end, held, pieces, steps)
            if not OF_ONE_BATCH & {fault.rule for fault in check(problem, Plan([batch])).violations}:
                yield batch


def every_plan(problem, chosen, candidates):
    """Sets of batches that do not overlap, and in which no order is in more places than it has pieces."""
    yield Plan(chosen)
    for place, batch in enumerate(candidates):
        more = [*chosen, batch]
        yield from every_plan(problem, more, [b for b in candidates[place + 1 :] if fits(problem, more, b)])


def fits(problem, chosen, batch):
    if any(b.oven == batch.oven and b.start < batch.end and batch.start < b.end for b in chosen):
        return False
    for name, step in batch.steps.items():
        quantity, pieces = problem.job_named[name].quantity, batch.pieces[name]
        others = [b for b in chosen if name in b.jobs]
        if pieces + sum(b.pieces[name] for b in others if b.steps[name] == step) > quantity:
            return False
        for other in others:
            first, second = (other, batch) if other.steps[name] < step else (batch, other)
            if pieces + other.pieces[name] > quantity and second.start < first.end:
                return False
    return True


def standing(problem, plan, goals):
    return plan and (Measures(problem, plan).weight_left_out, check(problem, plan, goals).values)


def is_prompt(problem, plan):
    return all(
        one.batch in problem.fixed
        or one.batch.end == next_open(one.oven.staffed, one.batch.start + one.duration)
        for one in Measures(problem, plan).placed
    )


def is_complete(problem, plan):
    return all(
        sum(b.pieces[job.name] for b in plan.batches if job.name in b.jobs) == job.quantity * len(job.steps)
        for job in problem.jobs
        if not job.may_wait
    )


# In each of these, a longer stay makes a plan possible or better.
@pytest.mark.parametrize("seed", [286, 636, 807, 871, 1692, 3367, 3519])
def test_no_plan_on_the_grid_beats_the_brute_force(seed):
    problem = small_problem(seed)
    candidates = [batch for batch in batches_valid_alone(problem) if fits(problem, problem.fixed, batch)]
    plans = every_plan(problem, problem.fixed, candidates)
    valid = [plan for plan in plans if is_complete(problem, plan) and check(problem, plan)]
    for goals, longer_stays in product(GOALS, [True, False]):
        standings = (standing(problem, p, goals) for p in valid if longer_stays or is_prompt(problem, p))
        found = best_plan(problem, goals, longer_stays=longer_stays)
        assert standing(problem, found, goals) == min(standings, default=None)
