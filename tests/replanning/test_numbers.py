import json
from dataclasses import replace

import pytest

from ovenplan import Batch, InputError, Job, Plan, cost_of_on_time, files, reports, why_late
from ovenplan.replanning import NewBatch, assess, move_job
from tests.replanning.test_again import AB, CD, EF, QUICK, SAVED, again, today
from tests.replanning.test_day_to_day import saved

URGENT = Job("U", 2, due=3, size=2)
TUESDAY = today(1, "", URGENT)


def numbers(plan):
    return {"".join(sorted(batch.jobs)): n for batch, n in zip(plan.batches, plan.numbers, strict=True)}


def test_batches_keep_their_numbers_when_a_new_one_goes_between():
    result, _ = again(TUESDAY)
    assert list(numbers(result.plan).items()) == [("AB", 1), ("U", 4), ("CD", 2), ("EF", 3)]


@pytest.mark.parametrize("suffix", [None, ".json", ".csv", ".xlsx"])
def test_a_number_is_never_used_again(suffix):
    result = assess(today(), SAVED)
    for problem in TUESDAY, today(2), today(3, "", replace(URGENT, name="V")):
        result, _ = again(problem, saved(result, suffix, problem) if suffix else result)
    assert numbers(result.plan) == {"AB": 1, "V": 5, "CD": 2, "EF": 3}


def test_the_reports_show_the_kept_numbers():
    result, _ = again(TUESDAY)
    (late,) = why_late(result)
    assert (result.plan.batches[late.batch - 1].jobs, late.number) == (("U",), 4)
    assert b'<a href="#batch-4">4</a>' in reports.render(result, ".html")
    assert b"\r\n4,1,4,6,U," in reports.render(result, ".csv")
    assert [batch["number"] for batch in json.loads(files.result_json(result))["batches"]] == [1, 4, 2, 3]


def test_edits_and_the_on_time_question_keep_them():
    result, _ = again(today(1, "F", replace(URGENT, due=99, release=14), Job("E", 4, 8, 0, size=2)))
    edited = move_job(result.problem, result.plan, "U", NewBatch("1", 4)).plan
    assert numbers(edited) == {"AB": 1, "U": 5, "CD": 2, "E": 3}
    rushed = cost_of_on_time(result, "E", **QUICK).after.plan
    assert list(numbers(rushed).items()) == [("AB", 1), ("E", 3), ("CD", 2), ("U", 4)]


def test_a_batch_without_a_number_or_with_that_of_another_gets_a_new_one():
    assert Plan([replace(AB, number=7), CD, replace(EF, number=7)], last_number=8).numbers == [7, 9, 10]
    with pytest.raises(InputError, match="number"):
        Batch("1", 0, 1, "A", number=0)


def test_a_table_gives_its_own_numbers_and_a_batch_with_another_label_gets_the_next():
    table = b"batch,oven,start,job\n5,1,0,A\n7,1,4,B\n7,1,4,C\nx,1,8,D\n"
    plan = files.read_plan(files.Upload("plan.csv", table), today())
    assert numbers(plan) == {"A": 5, "BC": 7, "D": 8}
