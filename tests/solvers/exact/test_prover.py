import random
import subprocess
import sys
from dataclasses import replace

from hypothesis import given, settings

from ovenplan.model import Changeover, Job, Oven, Problem
from ovenplan.solvers.exact import feasibility, prove, whole_model
from ovenplan.solvers.exact.subsets import method as subsets
from ovenplan.solvers.instance import Batch
from tests.brute_force import optimum
from tests.solvers.exact.support import assert_solved, checked_value, race_for
from tests.strategies import objectives, problems


def proven(problem, objective="makespan"):
    race = race_for(problem, objective)
    prove(race)
    return race


@settings(max_examples=60)
@given(problems(4), objectives())
def test_settles_every_tiny_problem_as_the_brute_force_does(problem, objective):
    race = proven(problem, objective)
    assert_solved(race, race.infeasible)
    assert bool(race.reasons) == race.infeasible


@settings(max_examples=60)
@given(problems(3, min_jobs=2, max_pieces=3, always=("deadlines", "min-loads")))
def test_an_optional_job_is_planned_or_left_out_whichever_helps(problem):
    race = race_for(replace(problem, jobs=[replace(problem.jobs[0], may_wait=True), *problem.jobs[1:]]))
    if problem.fixed:
        return
    without = replace(problem, jobs=problem.jobs[1:])
    no_plan = optimum(problem, "makespan") is None and optimum(without, "makespan") is None
    for method in subsets, whole_model:
        assert method.solve(feasibility.Trial(race, race.instance, race.seconds_left())) == no_plan


def test_blames_only_the_jobs_and_rules_in_conflict():
    rivals = [Job("x", 3, deadline=5, recipe="A"), Job("y", 3, deadline=5, recipe="B")]
    others = [Job(f"J{k}", 1 + k % 3, deadline=50, release=k, max_duration=9) for k in range(7)]
    race = proven(Problem([*others[:3], *rivals, *others[3:]], [Oven("O", 4, windows=[(0, 99)])]))
    assert race.reasons == (
        'No plan can hold all of the jobs "x", "y". What prevents it: one recipe to a batch and the '
        "deadlines together.",
        'Job "x" takes 3, cannot start before 0 and must end by 5.',
        'Job "y" takes 3, cannot start before 0 and must end by 5.',
    )


def test_does_not_blame_a_minimum_load_on_jobs_that_have_partners():
    jobs = [Job(name, 1, size=3, recipe=name[0]) for name in ("a1", "a2", "b1", "b2", "b3")]
    race = proven(Problem(jobs, [Oven("O", 7, min_load=5)]))
    assert '"b1", "b2", "b3". What prevents it: the minimum loads and one recipe' in race.reasons[0]
    assert '"a1"' not in race.reasons[0]


def test_blames_a_conflict_in_a_list_too_long_for_the_subsets():
    rivals = [Job("x", 3, deadline=8, recipe="A"), Job("y", 3, deadline=8, recipe="B")]
    changeovers = [Changeover("A", "B", 3), Changeover("B", "A", 3)]
    others = [Job(f"J{k}", 4, recipe="A") for k in range(16)]
    race = proven(Problem([*others, *rivals], [Oven("O", 1)], changeovers=changeovers))
    assert '"x", "y". What prevents it: the changeover times and the deadlines' in race.reasons[0]


def test_blames_a_few_deadlines_in_a_list_too_long_for_any_model():
    rivals = [Job(name, 3, deadline=5, size=2) for name in "xy"]
    race = proven(Problem([*(Job(f"J{k}", 4) for k in range(1000)), *rivals], [Oven("O", 3)]))
    assert race.reasons[0].endswith('"x", "y". What prevents it: the deadlines.')


def test_an_order_is_proven_around_a_minimum_load_that_does_not_bind():
    jobs = [Job("order", 1, quantity=20_000), Job("a", 1, size=1_000)]
    race = race_for(Problem(jobs, [Oven("O", 7_000, min_load=10)]))
    race.offer([Batch(0, k, k + 1, [0], [5_000]) for k in range(4)] + [Batch(0, 4, 5, [1])], "by hand")
    prove(race)
    assert checked_value(race) == race.bound == 3


def test_finds_a_plan_for_a_tight_list_of_middling_size():
    rng, jobs = random.Random(1), []
    for oven in range(2):
        time = 0
        for batch in range(8):
            length = rng.randint(3, 9)
            for place, size in enumerate(rng.choice([(4, 6), (3, 7), (2, 3, 5)])):
                limits = {"release": time - rng.randint(0, 6), "deadline": time + length + rng.randint(0, 6)}
                jobs.append(Job(f"{oven}-{batch}-{place}", length, size=size, **limits))
            time += length
    race = proven(Problem(jobs, [Oven("O", 10), Oven("P", 10)]))
    assert checked_value(race) > 0


def test_a_minimum_load_that_binds_raises_the_optimum_above_the_bound_without_it():
    jobs = [Job("order", 2, 99, quantity=1100), *(Job(f"J{k}", 1, 1, recipe="A") for k in range(3))]
    filler = Job("filler", 5, 99, size=300, recipe="A")
    for least, value in (0, 0), (300, 12):
        race = proven(Problem([*jobs, filler], [Oven("O", 600, min_load=least)]), "tardiness")
        assert checked_value(race) == race.bound == value


def test_posts_nothing_once_the_race_is_halted():
    race = race_for(Problem([Job("a", 1)], [Oven("O", 1)]))
    race.halt()
    prove(race)
    assert race.best is None
    assert race.bound is None


def test_is_light_to_import():
    heavy = "{'numba', 'numpy', 'ortools'} & set(sys.modules)"
    subprocess.run(
        [sys.executable, "-c", f"import sys, ovenplan.solvers.exact; assert not {heavy}"], check=True
    )
