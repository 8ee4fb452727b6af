import json
import re
from html.parser import HTMLParser

from ovenplan import reports
from ovenplan.reports import fragments
from tests.reports.cases import ODD_NAMES, hardening, long_list, no_plan, odd_names, shop, small


def elements(html):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(html)
    return found


def parts(result):
    makers = fragments.summary, fragments.late_jobs, fragments.chart, fragments.load_sheets
    return "".join(make(result) for make in makers)


def test_late_jobs_come_before_the_chart_and_the_sheets():
    headings = re.findall("<h2>(.*?)</h2>", reports.html_report(small()))
    assert headings == ["1 late job", "Schedule", "All orders (3)", "Load sheets"]


def test_the_report_loads_nothing_from_elsewhere():
    html = reports.html_report(shop())
    links = [found[key] for _, found in elements(html) for key in ("href", "src") if key in found]
    assert links
    assert all(link.startswith("#batch-") for link in links)
    assert not re.search(r"url\((?!#)|@import", html)


def test_parts_hold_no_style_and_no_script():
    for tag, attributes in elements(parts(shop()) + parts(odd_names())):
        assert tag not in ("script", "style")
        assert not any(name == "style" or name.startswith("on") for name in attributes)


def test_a_script_can_read_names_back_from_the_chart():
    batches = [found for _, found in elements(fragments.chart(odd_names())) if "data-jobs" in found]
    assert [name for batch in batches for name in json.loads(batch["data-jobs"])] == ODD_NAMES


def test_a_load_sheet_has_pieces_and_the_users_own_columns():
    sheets = fragments.load_sheets(shop())
    assert all(text in sheets for text in ("<th>Customer</th>", "&lt;Northgate&gt;", "20 of 30", "10 of 30"))


def test_sheets_to_print_go_by_oven_and_can_stand_beside_the_others():
    sheets = fragments.sheets_to_print(hardening(), "Shop <1>, plan 3")
    assert re.findall("<h[34]>(?:Oven |Batch )(.*?)<", sheets) == [*"H135T246"]
    assert sheets.count("Shop &lt;1&gt;, plan 3") == 2
    assert not [tag for tag, found in elements(sheets) if tag == "button" or "id" in found]


def test_every_late_job_is_listed():
    result = long_list(60)
    assert fragments.late_jobs(result).count("data-job=") == len(reports.why_late(result)) > 12


def test_a_report_without_a_plan_gives_the_reasons():
    assert "&lt;A&gt;&#34; cannot meet its deadline" in reports.html_report(no_plan())
