import io

import pytest
from rich.console import Console

import ovenplan as op
from ovenplan import reports
from ovenplan.reports import headline


def result_for(jobs, oven, *batches):
    plan = op.Plan(op.Batch("F", *batch) for batch in batches)
    return op.assess(op.Problem(jobs, [oven]), plan, "tardiness")


def order(name, **options):
    return op.Job(name, 4, 9, may_wait=True, **options)


@pytest.mark.parametrize(
    ("result", "share", "reason"),
    [
        (result_for([order("A", size=9)], op.Oven("F", 5)), "1", "It fits no oven: its size is 9"),
        (
            result_for([order("A", quantity=22)], op.Oven("F", 20, min_load=18), (0, 4, ["A"], {"A": 20})),
            "2 of 22",
            "What is left makes a load of 2, under the minimum load of 18.",
        ),
        (
            result_for([order("A", deadline=4), order("B")], op.Oven("F", 1), (0, 4, ["B"])),
            "1",
            "ends by its deadline at 4",
        ),
        (
            result_for(
                [order("A", quantity=2), order("B")], op.Oven("F", 2, windows=[(0, 6)]), (0, 4, ["B"])
            ),
            "all 2",
            "ends before its ovens' hours do, at 6",
        ),
    ],
)
def test_every_report_says_who_waits_with_how_many_pieces_and_why(result, share, reason):
    (waiting,) = reports.why_waiting(result)
    assert (waiting.job, waiting.share) == ("A", share)
    assert reason in waiting.reason
    screen = io.StringIO()
    reports.terminal.print_result(result, Console(file=screen, width=200))
    for text in screen.getvalue(), reports.html_report(result).replace("&#39;", "'"):
        assert "1 waiting order" in text
        assert reason in text


def test_a_plan_in_which_orders_wait_is_proven_best_only_if_the_least_waits():
    problem = op.Problem([order("A", size=9), order("B")], [op.Oven("F", 5)])
    assert headline.proof(op.solve(problem, "tardiness")).startswith(
        "No plan leaves out less weight. Proven best"
    )
    empty = op.assess(problem, op.Plan([]), "tardiness", lower_bound=0)
    assert empty.status == "feasible"
    assert "less has to wait" in headline.proof(empty)


def test_the_verdict_names_each_goal_that_is_proven():
    problem = op.Problem([op.Job("A", 2, 2), op.Job("B", 6, 20)], [op.Oven("F", 2)])
    assert headline.proof(op.solve(problem, "late-jobs then run-time")) == (
        "Proven best in late jobs: no plan has a lower value. "
        "Among those plans, it is also proven best in oven time."
    )
    assert headline.proof(op.solve(problem, "late-jobs")).endswith("Oven time is not part of that proof.")
