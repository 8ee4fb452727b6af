from dataclasses import replace

from ovenplan import Job, Oven, Problem, studies
from tests.studies.fakes import Scripted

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
