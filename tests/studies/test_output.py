import csv
import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from ovenplan import Job, studies
from tests.studies.fakes import THREE_JOBS, Scripted


@pytest.fixture(scope="module")
def study():
    hopeless = replace(THREE_JOBS, jobs=[Job("A", 4, due=4, deadline=3)])
    lists = {"=1+1": THREE_JOBS, "<script>": hopeless, "[red]": "no such file.csv"}
    return studies.compare(lists, capacities=[1, 3], executor=Scripted())


def test_every_json_row_has_the_keys_of_a_result_and_its_plant(study):
    keys = {"format_version", "status", "objective", "value", "lower_bound", "method", "seconds", "batches"}
    rows = json.loads(studies.render(study, ".json"))
    assert all(row.keys() >= keys | {"capacity", "ovens"} for row in rows)
    assert [row["status"] for row in rows[::2]] == ["optimal", "infeasible", "unknown"]


def test_the_csv_holds_no_formula(study):
    rows = list(csv.DictReader(studies.render(study, ".csv").decode("utf-8-sig").splitlines()))
    assert (rows[1]["source"], rows[1]["value"], rows[1]["sure_gain"]) == ("'=1+1", "0", "12")


def test_the_table_answers_the_question(study):
    assert "every job on time in these plans has 1 oven of 3" in str(study)
    assert "[red]" in str(study)


def test_the_fragment_needs_no_inline_style_and_keeps_names_as_text(study):
    html = studies.html_fragment(study)
    assert "&lt;script&gt;" in html
    assert "<script" not in html
    assert "style=" not in html.replace("font-style=", "")


@pytest.mark.parametrize("objective", ["tardiness", "max-lateness"])
def test_the_chart_puts_a_lower_value_further_left(objective):
    early = replace(THREE_JOBS, jobs=[Job(name, 4, due=7) for name in "ABC"])
    study = studies.compare(early, capacities=[1, 2, 3], objectives=[objective], executor=Scripted())
    chart = ElementTree.fromstring(studies.render(study, ".svg"))
    one, two, three = (float(dot.get("cx")) for dot in chart.findall(".//*[@r='6']"))
    assert 1132 > one > two > three > 0
