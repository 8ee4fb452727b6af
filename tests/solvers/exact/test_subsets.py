from dataclasses import replace

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ovenplan.model import Batch, Changeover, Job, Oven, Problem
from ovenplan.solvers.exact.subsets import method
from tests.solvers.exact.support import assert_solved, checked_value, race_for
from tests.strategies import objectives, problems


def agrees_with_brute_force(problem, objective):
    race = race_for(problem, objective)
    assume(method.applies(race.instance))
    assert_solved(race, method.solve(race))


@settings(max_examples=120)
@given(problems(4, max_ovens=3), objectives())
def test_agrees_with_brute_force_on_any_mix_of_rules(problem, objective):
    agrees_with_brute_force(problem, objective)


@settings(max_examples=60)
@given(
    problems(
        5, min_jobs=4, max_ovens=1, rules=("releases", "deadlines", "zeros", "quantities"), always=["sizes"]
    ),
    objectives(),
)
def test_bounds_and_full_batches_lose_nothing_on_one_oven(problem, objective):
    race = race_for(problem, objective)
    no_plan = method.solve(race)
    assert_solved(race, no_plan)
    if not no_plan:  # The bounds prune only below a known cost, and one just above the best is the sternest.
        again = race_for(problem, objective)
        again._board.best = race.best._replace(cost=race.best.cost + 1)
        method.solve(again)
        assert again.best.cost == again.bound == race.best.cost


@settings(max_examples=50)
@given(
    problems(5, min_jobs=3, max_ovens=1, rules=("sizes", "deadlines", "recipes", "min-loads", "no-due")),
    objectives(("max-lateness", "makespan", "run-time")),
)
def test_running_the_most_urgent_batch_first_loses_nothing(problem, objective):
    agrees_with_brute_force(problem, objective)


@settings(max_examples=50)
@given(
    problems(4, min_jobs=3, rules=("windows", "deadlines"), always=("staffed", "max-durations", "releases")),
    objectives(),
)
def test_agrees_with_brute_force_when_batches_wait_for_staff(problem, objective):
    agrees_with_brute_force(problem, objective)


def test_a_job_that_fits_an_earlier_batch_may_be_kept_to_bridge_a_changeover():
    jobs = [
        Job("a", 1, recipe="A"),
        Job("b", 1, recipe="B"),
        Job("h1", 1, recipe="H"),
        Job("h2", 1, recipe="H"),
    ]
    dear = [("S", "A"), ("S", "B"), ("A", "B"), ("B", "A")]
    changeovers = [Changeover(before, after, cost=100) for before, after in dear]
    race = race_for(
        Problem(jobs, [Oven("O", 2, start_recipe="S")], changeovers=changeovers), "changeover-cost"
    )
    method.solve(race)
    assert checked_value(race) == race.bound == 0


def test_single_pieces_of_an_order_may_be_kept_to_bridge_changeovers():
    jobs = [*(Job(name, 1, recipe=name) for name in "AB"), Job("h", 1, recipe="H", quantity=6, split=True)]
    changeovers = [Changeover(before, after, cost=100) for before in "SABZ" for after in "ABZ"]
    problem = Problem(
        [*jobs, Job("z", 1, recipe="Z")],
        [Oven("O", 6, start_recipe="S")],
        changeovers=changeovers,
        fixed=[Batch("O", 20, 21, ["z"])],
    )
    race = race_for(problem, "changeover-cost + run-time")
    method.solve(race)
    assert checked_value(race) == race.bound == 6


@settings(max_examples=60)
@given(
    problems(
        2, min_jobs=2, max_ovens=1, max_pieces=2, rules=("windows", "releases"), always=("changeovers",)
    ),
    st.integers(4, 6),
    objectives(),
)
def test_full_batches_of_an_order_lose_nothing_whatever_the_changeovers(problem, pieces, objective):
    order = replace(problem.jobs[0], quantity=pieces, split=True)
    agrees_with_brute_force(replace(problem, jobs=[order, *problem.jobs[1:]]), objective)


def test_an_order_that_is_nearly_done_moves_up_in_the_bounds_queue():
    jobs = [Job("order", 3, weight=4, quantity=5), Job("a", 4, size=2), Job("b", 5, weight=3, size=2)]
    race = race_for(Problem(jobs, [Oven("O", 2)]), "weighted-completion")
    assert_solved(race, method.solve(race))


def test_numbers_past_64_bits_are_declined():
    jobs = [Job("a", 10**17, 1, 10**6), Job("b", 3, 1, 7)]
    assert not method.applies(race_for(Problem(jobs, [Oven("O", 1)]), "weighted-tardiness").instance)


def test_an_order_that_several_ovens_may_finish_is_declined():
    problem = Problem([Job("a", 2, 1, quantity=3)], [Oven("O", 1), Oven("P", 1)])
    assert not method.applies(race_for(problem, "tardiness").instance)


def test_splits_an_order_of_hundreds_of_pieces_in_the_best_way():
    jobs = [Job("order", 4, 8, size=1, quantity=500), Job("rush", 4, 4, 9, size=100)]
    race = race_for(Problem(jobs, [Oven("O", 300)]), "weighted-tardiness")
    method.solve(race)
    assert [list(batch.pieces) for batch in race.best.schedule] == [[200, 1], [300]]
    assert checked_value(race) == race.bound == 0
