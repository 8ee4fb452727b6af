from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from ovenplan import Batch, Clock, InputError, Job, Oven, Plan, Problem, reports
from ovenplan.reports.timeline import strip_counts, strips
from ovenplan.solvers.dispatch import due_date_plan
from tests.reports.cases import long_list, no_plan, odd_names, printed, result_of, shop, small
from tests.strategies import problems

SVG = "{http://www.w3.org/2000/svg}"
CLOCKS = [Clock(), Clock("h", datetime(2027, 10, 30, 23, 17, tzinfo=ZoneInfo("Europe/Berlin")))]
CLOCKS += [
    Clock(unit, datetime(2027, 3, 28, 1, 40, tzinfo=ZoneInfo("Europe/Berlin"))) for unit in ("min", "d")
]


def drawn(result):
    return ElementTree.fromstring(reports.gantt(result).svg)


def widths(chart):
    """Each batch's width in pixels, over all strips."""
    found = {}
    for batch in chart.iterfind(".//*[@data-batch]"):
        for outline in batch.iterfind(".//*[@class='op-outline']"):
            number = int(batch.get("data-batch"))
            found[number] = found.get(number, 0) + float(outline.get("width"))
    return found


def texts(chart):
    return ["".join(text.itertext()) for text in chart.iter(f"{SVG}text")]


def test_widths_are_in_proportion_to_time():
    width = widths(drawn(small()))
    assert width[2] / width[1] == pytest.approx(9 / 8, rel=0.001)


def test_shading_is_as_high_as_the_fill():
    empty, full = drawn(small()).findall(f".//*[@data-batch='2']//{SVG}rect")[:2]
    assert float(full.get("height")) == float(empty.get("height")) / 2


def test_a_late_job_is_marked_by_a_shape():
    assert {"A, C", "▲B"} <= set(texts(drawn(small())))


def test_the_legend_names_only_what_is_drawn():
    marks = {"Fixed", "Changeover", "Done, waits for staff", "Unstaffed", "Closed"}
    assert marks <= set(texts(drawn(shop())))
    assert not marks & set(texts(drawn(small())))


def test_closed_hours_cover_the_gap_between_windows():
    chart = drawn(shop())
    (closed,) = chart.findall(".//*[@class='op-closed']")
    assert float(closed.get("width")) == pytest.approx(widths(chart)[1], abs=0.2)  # Both last 4 hours.


def test_a_finished_batch_is_not_drawn_and_a_running_one_is_not_called_fixed():
    problem = Problem([Job(name, 4, due=0) for name in "ABC"], [Oven("1", 1)], start=5)
    batches = [Batch("1", 4 * at, 4 * at + 4, name) for at, name in enumerate("ABC")]
    result = result_of(replace(problem, fixed=batches[:2]), batches)
    assert widths(drawn(result)).keys() == {2, 3}
    assert {"Running", "Fixed"} & set(texts(drawn(result))) == {"Running"}
    assert 'data-job="A"' not in reports.html_report(result)


def test_sixteen_recipes_differ_in_colour_and_keep_it_when_others_have_gone():
    def colours(recipes, earlier=()):
        result = result_of(Problem([Job(name, 1, 0, recipe=name) for name in recipes], [Oven("1", 1)]))
        outlines = drawn(replace(result, plan=replace(result.plan, recipes=earlier))).iterfind(
            ".//*[@class='op-outline']"
        )
        return {b.jobs[0]: line.get("stroke") for b, line in zip(result.plan.batches, outlines, strict=True)}

    recipes = list("ABCDEFGHIJKLMNOP")
    monday = colours(recipes)
    assert len(set(monday.values())) == 16
    assert colours(["P", "C"], recipes).items() <= monday.items()


def test_odd_names_stay_text_in_well_formed_xml():
    chart = drawn(odd_names())
    assert chart.find(f".//{SVG}script") is None
    assert any("<script>alert(1)</script>" in title.text for title in chart.iter(f"{SVG}title"))


def test_batches_stay_wide_enough_to_read_among_5000_jobs():
    width = widths(drawn(long_list(5000)))
    assert len(width) == 1250
    assert min(width.values()) >= 12


@pytest.mark.parametrize("duration", [0, Fraction(1, 10**9), 10**150])
def test_any_magnitude_can_be_drawn(duration):
    problem = Problem([Job("A", duration, due=0), Job("B", duration, due=0)], [Oven("1", 1)])
    assert widths(drawn(result_of(problem))).keys() == {1, 2}


def test_a_plan_that_breaks_rules_can_be_shown():
    batches = [Batch("1", 0, 9, ["A", "B", "C", "?"]), Batch("1", 7, 2, []), Batch("gone", 0, 1, "A")]
    result = result_of(small().problem, batches, status="unknown")
    assert "150%" in texts(drawn(result))
    assert "breaks rules" in reports.html_report(result)


def test_an_empty_plan_can_be_shown():
    assert "holds 2" in texts(drawn(replace(small(), plan=Plan([]))))


def test_a_notebook_gets_the_svg():
    assert reports.gantt(small())._repr_svg_().startswith("<svg xmlns=")


def test_without_a_plan_the_error_gives_the_reason():
    with pytest.raises(InputError, match="cannot meet its deadline"):
        reports.gantt(no_plan())


@settings(max_examples=60)
@given(problems(5), st.sampled_from(CLOCKS))
def test_every_batch_is_in_every_report(problem, clock):
    problem = replace(problem, clock=clock)
    plan = due_date_plan(problem)
    assume(plan is not None)
    result = result_of(problem, plan.batches)
    assert len(widths(drawn(result))) == len(plan.batches)
    assert reports.html_report(result).count('<section class="op-sheet"') == len(plan.batches)
    assert all(job.name in printed(result) for job in problem.jobs)


@settings(max_examples=200)
@given(
    st.sampled_from(CLOCKS),
    st.integers(-300, 300),
    st.integers(0, 3000),
    st.integers(0, 40),
    st.integers(-3, 3),
)
@example(CLOCKS[2], 0, 51, 1, 0)
def test_strips_cover_the_time_without_gaps(clock, begin, span, length, zoom):
    counts = strip_counts(span, [min(length, span)], across=20)
    parts = list(strips(clock, begin, begin + span, counts[min(counts, key=lambda level: abs(level - zoom))]))
    assert parts[0].begin <= begin
    assert parts[-1].end >= begin + span
    assert [strip.end for strip in parts[:-1]] == [strip.begin for strip in parts[1:]]
