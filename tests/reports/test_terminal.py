import io
import re

import pytest

from ovenplan import Batch, Job, Oven, Problem
from tests.reports.cases import long_list, no_plan, odd_names, printed, result_of, shop, small


def squeezed(result, **options):
    return re.sub(r"\s+", " ", printed(result, **options))


def test_each_batch_has_its_times_fill_and_jobs():
    assert "1 0 8 2/2 100% A, C 2 8 17 1/2 50% B (late)" in squeezed(small())


def test_a_late_job_says_by_how_much_and_why():
    assert "B 7 10 2 The oven was busy with batch 1." in squeezed(small())


def test_dates_pieces_changeovers_and_fixed_batches_are_shown():
    text = squeezed(shop())
    assert "old [fixed]" in text
    assert "gears (20 of 30 pcs, late) [after a changeover of 1 h 30 min]" in text
    assert "Sat 27 Mar 12:00 Sun 28 Mar 07:00 10/20" in text  # 18 hours, across the clock change.


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"status": "optimal", "lower_bound": 7}, "Proven best"),
        ({"lower_bound": 6}, "no plan is below 6, so a better one could save at most 1 (14.3%)"),
        ({"lower_bound": None}, "Not proven best: a better plan may exist"),
        ({"status": "unknown"}, "This plan breaks rules"),
    ],
)
def test_the_proof_is_in_plain_words(changes, words):
    assert words in squeezed(small(**changes))


@pytest.mark.parametrize(("status", "words"), [("infeasible", "No plan exists"), ("unknown", "not proven")])
def test_without_a_plan_the_reasons_are_given(status, words):
    text = printed(no_plan(status))
    assert words in text
    assert 'Job "<A>" cannot meet its deadline.' in text


def test_fixed_batches_before_the_start_are_history_or_running():
    fixed = [Batch("1", 2 * n, 2 * n + 2, name) for n, name in enumerate("ABC")]
    problem = Problem([Job(name, 2, due=9) for name in "ABC"], [Oven("1", 1)], fixed=fixed, start=3)
    assert re.findall(r"\[(\w+)\]", printed(result_of(problem, fixed))) == ["running", "fixed"]


def test_names_are_neither_markup_nor_control_codes():
    text = printed(odd_names(), colour=True)
    assert "[red]x[/red]" in text
    assert r"bell\x07\x1b[2J" in text
    assert "\x07" not in text
    assert "\x1b[2J" not in text


def test_a_name_is_whole_however_narrow_the_terminal():
    name = "a name with spaces that is far wider than the terminal"
    text = printed(result_of(Problem([Job(name, 2, due=1)], [Oven("1", 1)])), width=20)
    assert text.count(name) == 2


def test_lines_fit_the_terminal():
    assert max(map(len, printed(shop(), width=80).splitlines())) <= 80


def test_a_name_that_the_terminal_cannot_encode_is_escaped():
    assert r"\u7089 7" in printed(odd_names(), file=io.TextIOWrapper(io.BytesIO(), "cp1252"))


def test_a_long_plan_is_shortened_and_says_so():
    text = printed(long_list(2000))
    assert len(text.splitlines()) < 100
    assert "470 more batches" in text
    assert "none later than these" in text


def test_everything_shows_every_job():
    assert len(set(re.findall(r"J\d+", printed(long_list(1100), everything=True)))) == 1100
