from dataclasses import replace

from ovenplan import Oven, studies
from tests.studies.fakes import THREE_JOBS, Scripted, exact


def findings(bounds, problem=THREE_JOBS):
    def solver(task):
        proven = exact(task)
        bound = bounds[task.problem.ovens[0].capacity]
        return proven if bound is None else proven._replace(status="feasible", lower_bound=bound)

    return [
        row.finding
        for row in studies.compare(problem, capacities=list(bounds), executor=Scripted(solver)).rows
    ]


def test_a_difference_within_the_bounds_is_not_called_a_gain():
    assert findings({1: 3, 2: 0}) == ["Baseline", "No sure gain: 8 lower, but the ranges overlap"]


def test_only_the_part_beyond_the_baselines_bound_is_a_sure_gain():
    assert findings({1: 9, 2: 0}) == ["Baseline", "Gains at least 5"]


def test_the_plant_as_given_is_the_baseline():
    today = replace(THREE_JOBS, ovens=[Oven("1", 2)])
    assert findings({1: None, 2: None, 3: None}, today) == ["Loses 8", "Baseline", "Gains 4"]


def test_no_gain_can_be_proven():
    assert findings({3: None, 4: None}) == ["Baseline", "No gain, proven"]
