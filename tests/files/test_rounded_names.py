"""Names that a spreadsheet changes when it opens and saves a CSV file."""

import csv
import io

import pytest

from ovenplan import Batch, Job, Oven, Plan, Problem, files
from tests.files.helpers import read, refusal, result_of, upload


def one_by_one(*names):
    problem = Problem([Job(name, 1) for name in names], [Oven("1", 1)])
    return result_of(problem, Plan([Batch("1", at, at + 1, [name]) for at, name in enumerate(names)]))


def resaved(result, names, *, keep_copies=True):
    """The plan's CSV file with other text in its job column."""
    rows = list(csv.DictReader(io.StringIO(files.result_csv(result).decode())))
    stream = io.StringIO()
    headers = [header for header in rows[0] if keep_copies or header != "job_exact"]
    writer = csv.DictWriter(stream, headers, extrasaction="ignore")
    writer.writeheader()
    writer.writerows(row | {"job": name} for row, name in zip(rows, names, strict=True))
    return upload(stream.getvalue(), "plan.csv")


def names_in(plan):
    return [name for batch in plan.batches for name in batch.jobs]


def test_other_programs_find_the_names_as_they_are():
    rows = csv.DictReader(io.StringIO(files.result_csv(one_by_one("200001234567", "A")).decode()))
    assert [(row["job"], row["job_exact"]) for row in rows] == [("200001234567", "#200001234567"), ("A", "")]


def test_a_plan_with_usual_names_has_no_copies():
    assert b"job_exact" not in files.result_csv(one_by_one("100071", "27-018"))


@pytest.mark.parametrize(
    ("names", "changed"),
    [
        (("200001234567", "200001234568"), ("2.00001E+11", "2,00001E+11")),
        (("200000000001", "200001234568"), ("2E+11", "200001000000")),
        (("1234567890123456789", "1234567890123456788"), ("1234567890123450000", "1.23456789012346E+018")),
        (("12E3", "4.10", "4.1"), ("1.20E+04", "4.1", "4.1")),
        (("3-4", "12/1"), ("04-Mar", "01. Dez")),
    ],
)
def test_changed_names_are_restored_from_their_copies(names, changed):
    result = one_by_one(*names)
    assert files.read_plan(resaved(result, changed), result.problem) == result.plan


def test_a_name_that_the_planner_changed_wins_over_its_copy():
    result = one_by_one("200001234567", "200001234568", "3-4")
    swapped = ["200001234568", "3-4", "200001234567"]
    assert names_in(files.read_plan(resaved(result, swapped), result.problem)) == swapped


def test_a_mistyped_name_is_not_taken_for_a_date_that_was_another():
    result = one_by_one("3-4")
    assert names_in(files.read_plan(resaved(result, ["AB-12"]), result.problem)) == ["AB-12"]


def test_without_copies_a_number_that_fits_one_job_is_restored():
    result = one_by_one("200000234567", "200004234567", "300001234567")
    saved = resaved(result, ["2E+11", "2.00004E+11", "3.00001E+011"], keep_copies=False)
    assert files.read_plan(saved, result.problem) == result.plan


@pytest.mark.parametrize("today", [("200001234567", "200001234568"), ("200001234568",)])
def test_without_copies_a_number_that_stands_for_several_jobs_is_refused(today):
    saved = resaved(one_by_one("200001234567", "200001234568"), ["2.00001E+11"] * 2, keep_copies=False)
    with pytest.raises(files.ReadError, match=r'row 2, column "job": "2.00001E\+11" is a long number'):
        files.read_plan(saved, one_by_one(*today).problem)


def test_a_job_list_whose_rounded_names_collide_is_refused_for_that_reason():
    assert "rounded" in str(refusal("Order,duration\n2.00001E+11,1\n2.00001E+11,2\n"))


def test_a_job_list_with_a_rounded_name_is_warned_of():
    (warning,) = read("Order,duration\n2.00001E+11,1\n").warnings.values()
    assert '"2.00001E+11" is a long number' in warning


def test_a_job_saved_as_7_is_the_007_of_a_list_that_now_shows_its_zeros():
    saved = files.load_plan(
        upload(files.result_json(one_by_one("7", "8"))), one_by_one("007", "8", "008").problem
    )
    assert (names_in(saved.plan), set(saved.jobs)) == (["007", "8"], {"007", "8"})
