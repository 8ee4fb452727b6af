import io

import openpyxl
import pytest

from ovenplan import InputError, check, files, reports
from tests.reports.cases import no_plan, odd_names, shop, small


@pytest.mark.parametrize(
    ("name", "opening"),
    [("p.json", b"{"), ("p.xlsx", b"PK"), ("p.HTML", b"<!DOCTYPE html>"), ("p.svg", b"<svg")],
)
def test_the_suffix_picks_the_format(tmp_path, name, opening):
    reports.write(small(), tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(opening)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize("make", [shop, odd_names])
def test_a_saved_plan_reads_back_at_its_value(tmp_path, suffix, make):
    result, path = make(), tmp_path / f"plan{suffix}"
    reports.write(result, path)
    verdict = check(result.problem, files.read_plan(path, result.problem), result.objective)
    assert (verdict.valid, verdict.value) == (True, result.value)


def test_the_workbook_has_the_reasons_and_the_gain():
    book = openpyxl.load_workbook(io.BytesIO(reports.render(small(), ".xlsx")))
    cells = {cell for sheet in book for row in sheet.values for cell in row}
    assert {"The oven was busy with batch 1.", str(reports.gain(small()))} <= cells


def test_an_unknown_suffix_is_refused_with_the_choices(tmp_path):
    with pytest.raises(InputError, match=r"plan\.pdf.*\.xlsx"):
        reports.write(small(), tmp_path / "plan.pdf")


def test_an_input_is_never_overwritten(tmp_path):
    jobs = tmp_path / "jobs.json"
    jobs.write_text("mine")
    with pytest.raises(InputError):
        reports.write(small(), jobs, inputs=[jobs])
    assert jobs.read_text() == "mine"


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".svg"])
def test_formats_that_need_a_plan_say_so(suffix):
    with pytest.raises(InputError, match="no plan"):
        reports.render(no_plan(), suffix)
