from ovenplan import Batch, Job, Oven, Problem, reports
from tests.reports.cases import long_list, result_of, small


def test_the_saving_is_given_with_its_share():
    problem = Problem([Job("A", 10, due=9), Job("B", 1, due=10, weight=9)], [Oven("1", 1)])
    result = result_of(problem, [Batch("1", 0, 1, "B"), Batch("1", 1, 11, "A")], "weighted-tardiness")
    gain = reports.gain(result)
    assert (gain.rule_value, gain.rule_late_jobs, gain.saved) == (10, 2, 8)
    assert str(gain).endswith("This plan saves 8 (80%).")


def test_the_rule_loads_a_problem_once_for_all_its_reports(monkeypatch):
    result = long_list(10)
    first = reports.gain(result)
    monkeypatch.setattr("ovenplan.reports.baseline.due_date_plan", lambda _: None)
    assert reports.gain(result) == first
    assert reports.gain(long_list(11)).saved is None


def test_it_is_said_when_the_rule_is_as_good():
    assert "just as good" in str(reports.gain(long_list(10)))


def test_it_is_said_when_the_rule_is_better():
    gain = reports.gain(small())
    assert gain.saved == -6
    assert "beats this plan by 6" in str(gain)


def test_there_is_no_figure_when_the_rule_breaks_a_deadline():
    problem = Problem([Job("A", 5, due=1), Job("B", 2, deadline=3)], [Oven("1", 1)])
    gain = reports.gain(result_of(problem, [Batch("1", 0, 2, "B"), Batch("1", 2, 7, "A")]))
    assert gain.saved is None
    assert "breaks a hard rule" in str(gain)
