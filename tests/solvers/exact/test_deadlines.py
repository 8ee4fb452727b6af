from hypothesis import given, settings

from ovenplan.model import Changeover, Job, Oven, Problem
from ovenplan.solvers.exact import deadlines, lateness_bounds
from ovenplan.solvers.exact.feasibility import Trial
from tests.brute_force import optimum
from tests.solvers.exact.support import race_for
from tests.strategies import problems

OVENS = [Oven("O", 10), Oven("P", 10)]


def refuted(problem):
    race = race_for(problem)
    deadlines.refute(race)
    return race


@settings(max_examples=50)
@given(problems(4, always=("deadlines",)))
def test_never_refutes_a_problem_that_has_a_plan(problem):
    assert not refuted(problem).infeasible or optimum(problem, "makespan") is None


def test_finds_three_rivals_among_hundreds_of_deadlines():
    others = [Job(f"J{k}", 4, release=3 * k, deadline=3 * k + 150) for k in range(400)]
    rivals = [Job(name, 8, release=500, deadline=512, recipe=name) for name in "xyz"]
    assert refuted(Problem(others + rivals, OVENS)).reasons[0] == (
        'No plan can hold all of the jobs "x", "y", "z". What prevents it: the release times, '
        "one recipe to a batch and the deadlines together."
    )


def test_blames_changeovers_among_hundreds_of_deadlines():
    others = [Job(f"J{k}", 4, deadline=900, recipe="A") for k in range(400)]
    rivals = [Job("x", 3, deadline=8, recipe="A"), Job("y", 3, deadline=8, recipe="B")]
    changeovers = [Changeover("A", "B", 3), Changeover("B", "A", 3)]
    race = refuted(Problem(others + rivals, OVENS[:1], changeovers=changeovers))
    assert '"x", "y". What prevents it: the changeover times and the deadlines' in race.reasons[0]


def test_a_job_that_bridges_a_changeover_counts_even_without_a_deadline():
    rivals = [Job("x", 3, deadline=7, recipe="A"), Job("y", 3, deadline=7, recipe="B")]
    changeovers = [Changeover("A", "B", 3), Changeover("B", "A", 3)]
    problem = Problem([*rivals, Job("bridge", 1, recipe="C")], OVENS[:1], changeovers=changeovers)
    assert not refuted(problem).infeasible


def test_counts_the_batches_of_jobs_too_bulky_to_share():
    def bulky(count):
        return Problem([Job(f"J{k}", 5, size=6, deadline=500) for k in range(count)], OVENS)

    assert not refuted(bulky(200)).infeasible
    race = refuted(bulky(201))
    assert race.reasons[0].endswith("and 189 more. What prevents it: the deadlines.")
    assert race.reasons[1] == "They must all run between 0 and 500."


def test_prices_refute_a_crowded_stretch_late_in_the_plan():
    def verdict(count):
        crowd = [Job(f"J{k}", 5, size=6, release=20, deadline=70) for k in range(count)]
        race = race_for(Problem([Job("first", 5, deadline=20), *crowd], OVENS))
        return lateness_bounds.by_prices(Trial(race, race.instance, race.seconds_left()))

    assert verdict(20) is None
    assert verdict(21) is not None
