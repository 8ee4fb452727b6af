from fractions import Fraction

import pytest

from ovenplan import Objective


@pytest.mark.parametrize(
    "given",
    [
        "10*late-jobs + 0.5*run-time",
        "0.5 Run Time+10 * LATE_JOBS",
        "4*late-jobs + 6*late-jobs + .5*run-time + 0*makespan",
        {"run-time": 0.5, "late-jobs": 10},
        Objective("10*late-jobs + 0.5*run-time"),
    ],
)
def test_spellings_of_one_sum_are_equal(given):
    objective = Objective(given)
    assert objective.terms == (("late-jobs", 10), ("run-time", Fraction(1, 2)))
    assert objective == "10*late-jobs + 0.5*run-time"
    assert hash(objective) == hash("10*late-jobs + 0.5*run-time")


def test_an_absent_term_weighs_nothing():
    assert Objective("3*tardiness").weight("makespan") == 0


def test_one_term_about_due_dates_makes_a_sum_need_them():
    assert Objective("makespan + max-lateness").needs_due
    assert not Objective("makespan + weighted-completion + run-time").needs_due


def test_goals_are_ranked_by_then_and_written_back():
    objective = Objective("Late jobs, THEN 2*run_time + batches then splits")
    assert objective.goals == ("late-jobs", "2*run-time + batches", "splits")
    assert Objective(str(objective)) == objective != Objective("late-jobs")


@pytest.mark.parametrize("text", ["then run-time", "makespan then", "makespan then then batches"])
def test_then_needs_a_goal_on_each_side(text):
    with pytest.raises(ValueError, match="each side"):
        Objective(text)
