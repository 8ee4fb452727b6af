import random
from dataclasses import replace
from xml.etree import ElementTree

from hypothesis import given, settings

from ovenplan import Batch, Job, Oven, Plan, Problem, check, studies
from ovenplan.model.measures import Measures
from ovenplan.solvers.dispatch import due_date_plan
from tests.brute_force import best_plan
from tests.strategies import problems, ranked_objectives
from tests.studies.fakes import THREE_JOBS, Scripted, answer, exact

# An oven of 1 leaves Big out and has nothing late. An oven of 2 plans both, and one is 4 late.
BIG_MAY_WAIT = Problem([Job("Big", 4, due=4, size=2, may_wait=True), Job("A", 4, due=4)], [Oven("1", 2)])
ONLY_A = Plan([Batch("1", 0, 4, ["A"])])


def compared(problem=BIG_MAY_WAIT, solver=exact, **grid):
    return studies.compare(problem, executor=Scripted(solver), **{"capacities": [1, 2]} | grid)


def test_a_lower_value_is_no_gain_if_more_waits():
    small = compared().rows[0]
    assert (small.result.value, small.sure_gain) == (0, None)
    assert small.finding == 'Worse: more has to wait. Waiting: "Big"'


def test_a_higher_value_is_no_loss_if_less_waits():
    assert compared(replace(BIG_MAY_WAIT, ovens=[Oven("1", 1)])).rows[1].finding == "Better: less has to wait"


def test_waiting_that_is_not_proven_least_is_not_called_so():
    def solver(task):
        return answer(task, ONLY_A, 0)._replace(status="feasible")

    rows = compared(solver=solver).rows
    assert [row.result.status for row in rows] == ["feasible", "feasible"]
    assert rows[0].finding.startswith("No sure gain: as much waits")


def test_a_row_in_which_orders_wait_stands_lower_and_is_not_called_on_time():
    text = str(compared())
    assert text.index("1 oven of 2") < text.index("1 oven of 1")
    assert "None of these plans has every job on time." in text


def test_a_row_in_which_orders_wait_has_no_mark_in_the_chart():
    chart = ElementTree.fromstring(studies.render(compared(), ".svg"))
    assert len(chart.findall(".//*[@r='6']")) == 1


def test_a_row_does_not_take_a_plan_that_is_lower_because_more_waits():
    def solver(task):
        return exact(task)._replace(status="feasible", lower_bound=0)

    large = compared(solver=solver).rows[1].result
    assert (large.value, large.waiting) == (4, [])


def test_a_saved_row_keeps_its_proof_about_waiting(tmp_path):
    compared(save=tmp_path)
    assert compared(solver=None, save=tmp_path).rows[0].result.proven == ("waiting",)


def test_objectives_with_the_same_first_goal_share_no_saved_row(tmp_path):
    compared(THREE_JOBS, objectives=["tardiness"], save=tmp_path)
    assert compared(THREE_JOBS, objectives=["tardiness then batches"], save=tmp_path).notes == ()


def test_ranked_goals_each_have_their_title_and_value():
    text = str(compared(THREE_JOBS, objectives=["late-jobs then run-time", "late-jobs then batches"]))
    assert "Late jobs, then run time" in text and "Late jobs, then batches" in text
    assert "2, then 12" in text


def test_a_tie_in_the_first_goal_is_not_called_no_gain_at_all():
    relaxed = replace(THREE_JOBS, jobs=[replace(job, due=99) for job in THREE_JOBS.jobs])
    row = compared(relaxed, objectives=["late-jobs then run-time"]).rows[1]
    assert row.finding == "No gain in late jobs, proven; this plan is 4 lower in oven time"


def test_a_warning_from_reading_is_shown_once():
    study = compared(replace(THREE_JOBS, warnings={"Status": "Finished orders are being planned."}))
    for text in str(study), studies.html_fragment(study):
        assert text.count("Finished orders are being planned.") == 1


@settings(max_examples=40)
@given(problems(3, max_pieces=3), ranked_objectives())
def test_after_sharing_no_claim_about_waiting_or_the_value_is_false(problem, objective):
    problem, chance = (
        replace(problem, jobs=[replace(j, may_wait=True) for j in problem.jobs]),
        random.Random(0),
    )

    def noisy(task):
        plan = chance.choice([due_date_plan(task.problem), Plan(task.problem.fixed), None])
        return exact(task) if plan is None or not check(task.problem, plan) else answer(task, plan, None)

    def rank(result, plan):
        measures = Measures(result.problem, plan)
        return measures.weight_left_out, measures.value(objective)

    largest = max(oven.capacity for oven in problem.ovens)
    study = compared(problem, noisy, capacities=[largest, 2 * largest], ovens=[1, 2], objectives=[objective])
    for result in (row.result for row in study.rows if row.result and row.result.plan):
        own, best = rank(result, result.plan), rank(result, best_plan(result.problem, objective))
        assert result.status != "optimal" or own == best
        assert "waiting" not in result.proven or own[0] == best[0]
        assert result.lower_bound is None or result.lower_bound <= best[1]
