from dataclasses import replace

from ovenplan import Job, Oven, Problem, studies
from ovenplan.model import Limit, Recipe, Step
from ovenplan.studies.plants import allows_all_plans_of, variant
from tests.studies.fakes import Scripted, values

SHOP = Problem(
    [Job("A", 1, due=1, ovens=["big"]), Job("B", 1, due=1)],
    [Oven("small", 2), Oven("big", 6, min_load=1, staffed=[(0, 8)]), Oven("middle", 4)],
)


def plants(**grid):
    return [row.result.problem for row in studies.compare(SHOP, executor=Scripted(), **grid).rows]


def sizes(problem):
    return {oven.name: oven.capacity for oven in problem.ovens}


def test_of_unequal_ovens_only_the_largest_is_resized():
    assert sizes(*plants(capacities=[9])) == {"small": 2, "big": 9, "middle": 4}


def test_an_added_oven_is_a_copy_that_takes_the_same_jobs():
    (problem,) = plants(ovens=[4])
    assert problem.ovens[3] == replace(SHOP.oven_named["big"], name="4")
    assert problem.jobs[0].ovens == ("big", "4")


def test_the_varied_oven_is_the_last_to_go():
    assert [list(sizes(problem)) for problem in plants(ovens=[1, 2])] == [["big"], ["small", "big"]]


def test_another_oven_can_be_varied():
    assert sizes(*plants(vary="small", capacities=[3], ovens=[4])) == {
        "small": 3,
        "big": 6,
        "middle": 4,
        "4": 3,
    }


def test_a_plant_that_cannot_be_built_spoils_only_its_own_row():
    impossible, fine = studies.compare(SHOP, capacities=["0.5", 6], executor=Scripted()).rows
    assert "min_load" in impossible.error
    assert fine.result.value == 0


RULED = Problem(
    [Job(name, recipe="gold", extra={"kg": "3"}) for name in "ABC"],
    [Oven("slow", 4), Oven("quick", 4, handling=1)],
    recipes=[Recipe("gold", 9, ovens=["slow"]), Recipe("gold", 2, ovens=["quick"])],
    limits=[Limit("kg", 5, oven="quick")],
    objective="makespan",
)


def test_a_copy_has_the_limits_recipes_and_handling_of_its_model_and_a_removed_oven_takes_its_own():
    assert values(studies.compare(RULED, ovens=[1, 2, 3, 4], executor=Scripted())) == [9, 9, 6, 3]


def test_a_recipe_whose_only_oven_is_removed_runs_nowhere():
    problem = replace(RULED, recipes=RULED.recipes[1:])
    (row,) = studies.compare(problem, ovens=[1], executor=Scripted()).rows
    assert row.result.status == "infeasible"


def test_a_copy_takes_the_same_steps():
    order = Job("A", steps=[Step("harden", 1, ovens=["H"]), Step("temper", 1, ovens=["T"])])
    problem = Problem([order], [Oven("H", 1), Oven("T", 1)])
    steps = variant(problem, problem.ovens[0], None, 3).jobs[0].steps
    assert [step.ovens for step in steps] == [("H", "3"), ("T",)]


def test_no_bound_passes_from_a_plant_in_which_one_step_must_stay_whole():
    problem = Problem([Job("A", quantity=2, steps=[Step("a", 1), Step("b", 1, size=2)])], [Oven("1", 2)])
    one, two, three = (variant(problem, None, capacity, None) for capacity in (1, 2, 3))
    assert (allows_all_plans_of(two, one), allows_all_plans_of(three, two)) == (False, True)


def test_no_bound_passes_where_an_oven_changes_the_durations_that_a_limit_counts():
    limited = replace(RULED, limits=[Limit("duration", spread=1)])
    assert allows_all_plans_of(RULED, variant(RULED, None, None, 1))
    assert not allows_all_plans_of(limited, variant(limited, None, None, 1))
