"""The report in real Chromium."""

import shutil

import pytest
from playwright.sync_api import Error, sync_playwright

from ovenplan import Job, Oven, Problem, reports
from tests.reports.cases import ODD_NAMES, hardening, long_list, long_routes, odd_names, result_of, small


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        except Error:
            pytest.skip("Chromium is not installed.")
        yield chromium
        chromium.close()


@pytest.fixture
def opened(browser, tmp_path):
    page, faults = browser.new_page(offline=True), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))

    def open_report(result):
        reports.write(result, tmp_path / "plan.html")
        page.goto((tmp_path / "plan.html").as_uri())
        return page

    yield open_report
    page.close()
    assert not faults


def test_search_finds_the_batch_and_its_sheet(opened):
    page = opened(long_list(60))
    page.get_by_label("Find a job").fill("j5")
    assert page.inner_text(".op-found") == "1 job in batch 2"
    assert page.get_attribute(".op-batch.op-match", "data-batch") == "2"
    assert page.locator(".op-sheet:not([hidden])").count() == 1
    page.get_by_label("Find a job").fill("")
    assert page.locator(".op-sheet:not([hidden])").count() == 15


def test_any_column_is_searched_and_the_tables_sort_by_value(opened):
    customers = ["Acme", "Bolt", "Acme North"]
    jobs = [Job(f"J{n}", 5, due=n, extra={"Customer": customers[n % 3]}) for n in range(15)]
    page = opened(result_of(Problem(jobs, [Oven("1", 1)])))
    page.get_by_label("Find a job").fill("north")
    assert page.inner_text(".op-found") == "5 jobs in batches 3 6 9 12 15"
    page.get_by_label("Column to search").select_option(label="Due")
    assert page.inner_text(".op-found") == "No such job"
    page.get_by_label("Find a job").fill("1")
    assert page.inner_text(".op-found") == "1 job in batch 2"
    names, in_order = page.locator(".op-late-jobs tbody th"), [job.name for job in jobs]
    for expected in in_order, in_order[::-1]:
        page.get_by_role("button", name="Late by").first.press("Enter")
        assert names.all_text_contents() == expected


def test_hover_shows_the_details(opened):
    page = opened(small())
    page.hover(".op-batch[data-batch='2']")
    assert "▲ B, 7 late" in page.get_by_role("tooltip").inner_text()


def test_odd_names_reach_a_script_unchanged(opened):
    rows = opened(odd_names()).locator(".op-sheet tr[data-job]")
    assert rows.evaluate_all("rows => rows.map(row => row.dataset.job)") == ODD_NAMES


def test_a_click_on_an_order_joins_the_ends_of_its_loads(opened):
    page = opened(hardening())
    page.click(".op-batch[data-batch='1'] [data-way-of]")
    assert "#" not in page.url
    assert page.locator(".op-way text").all_text_contents() == ["Step 10", "Step 10", "Step 20"]
    ends = """legs => legs.map(leg =>
        [0, 1e6].map(at => leg.getPointAtLength(at).matrixTransform(leg.getScreenCTM()).x))"""
    first, third, fourth = (page.locator(f"[data-batch='{n}'] .op-outline").bounding_box() for n in (1, 3, 4))
    assert page.locator(".op-leg").evaluate_all(ends) == [
        pytest.approx([box["x"] + box["width"], fourth["x"]], abs=6) for box in (first, third)
    ]
    page.click(".op-late-jobs [data-way-of]")
    assert (page.inner_text(".op-found"), page.locator(".op-leg").count()) == ("1 job in batches 5 6", 1)


def test_the_keyboard_selects_an_order_and_follows_it(opened):
    page = opened(long_routes(10))
    page.focus(".op-batch[data-batch='1']")
    for key in "Space", "Space", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft":
        page.keyboard.press(key)
    assert page.input_value(".op-search") == "J1"
    assert (page.get_attribute(":focus", "data-oven"), page.locator(".op-leg").count()) == ("temper", 3)
    page.keyboard.press("Escape")
    assert not page.locator(".op-way").count()


def test_load_sheets_print_one_a_page(opened):
    page = opened(long_list(12))
    page.evaluate("window.print = () => {}")
    page.get_by_role("button", name="Print one load a page").click()
    assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 3
