"""The page in real Chromium. Every step waits for what it needs to see, and never for a length of time."""

import io

import openpyxl
from playwright.sync_api import expect

import ovenplan as op
from tests.web.helpers import EXPORT, FIVE_JOBS, UNTIDY, wait_for


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def at_rest(page):
    page.wait_for_selector('body[aria-busy="false"]')


def press(page, name):
    at_rest(page)
    button(page, name).click()


def paste(page, text=FIVE_JOBS):
    page.get_by_label("Or paste rows").fill(text.replace(",", "\t"))
    press(page, "Use these rows")


def start_planning(page, capacity="2"):
    press(page, "Yes, continue")
    page.get_by_label("How much fits in each?").fill(capacity)
    page.get_by_label("1 min").check()
    press(page, "Plan")


def move(page, job, to_batch):
    press(page, f"Move {job}")
    page.locator("#move-target").select_option(f'{{"target":{to_batch}}}')


def shows(page, words, where="#standing"):
    expect(page.locator(where)).to_contain_text(words)


def sheet(page, number):
    return page.locator(f"#batch-{number} tbody th")


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value.path().read_bytes()


def test_the_whole_walk_from_a_file_to_a_download(open_page):
    page = open_page()
    at_rest(page)
    with page.expect_file_chooser() as chooser:
        press(page, "Choose a file")
    chooser.value.set_files({"name": "week.csv", "mimeType": "text/csv", "buffer": FIVE_JOBS.encode()})
    expect(page.get_by_label("Meaning of due")).to_have_value("due")
    start_planning(page)
    shows(page, "Proven best", "#drawing")
    expect(page.locator(".op-batch")).to_have_count(3)

    move(page, "E", 2)
    shows(page, "over the capacity of 2", "#move-preview")
    press(page, "Move")
    shows(page, "Breaks 1 rule")
    press(page, "Undo")
    shows(page, "Keeps every rule")

    move(page, "D", 3)
    shows(page, "3 → 8 (+5)", "#move-preview")
    press(page, "Move")
    expect(sheet(page, 3)).to_have_count(2)
    at_rest(page)
    page.locator('.op-batch[data-batch="1"]').click()
    page.get_by_role("dialog").get_by_role("button", name="Pin batch 1").click()
    shows(page, "1 pinned")
    page.reload()
    shows(page, "tardiness: 8")
    press(page, "Plan the rest again")
    shows(page, "tardiness: 3")
    expect(button(page, "Unpin batch 1")).to_be_visible()

    press(page, "On time? Find the cost for E")
    expect(button(page, "Use that plan")).to_be_visible()

    press(page, "Download")
    assert openpyxl.load_workbook(io.BytesIO(download(page, "Download the workbook"))).sheetnames
    assert b'id="batch-3"' in download(page, "Download the report")

    press(page, "What if?")
    press(page, "Compare")
    expect(page.locator("#comparison tbody tr")).to_have_count(2)
    expect(page.locator("#comparison svg")).to_be_visible()


def test_a_search_is_watched_across_a_reload_and_stopped(open_page, endless_search):
    page = open_page()
    paste(page)
    start_planning(page)
    shows(page, "900", "#search-value")
    page.reload()
    shows(page, "100", "#search-bound")
    [(progress, _)] = wait_for(lambda: endless_search)
    progress(op.Progress(0.2, 700, 300))
    shows(page, "700", "#search-value")
    shows(page, "300", "#search-bound")
    press(page, "2 Check")
    shows(page, "5 jobs found", "#reading-lead")
    press(page, "3 Plan")
    press(page, "Stop and keep the best")
    shows(page, "tardiness: 3")


def test_what_is_typed_but_not_sent_survives_a_reload(open_page):
    page = open_page()
    page.get_by_label("Or paste rows").fill(FIVE_JOBS)
    page.reload()
    press(page, "Use these rows")
    press(page, "Yes, continue")
    page.get_by_label("How much fits in each?").fill("7")
    page.get_by_label("No job very late").check()
    page.reload()
    expect(page.get_by_label("How much fits in each?")).to_have_value("7")
    expect(page.get_by_label("No job very late")).to_be_checked()


def test_a_duplicated_tab_has_the_same_plan_and_leaves_the_first_alone(open_page):
    first = open_page()
    paste(first)
    start_planning(first)
    shows(first, "tardiness: 3")
    second = open_page(first.url)
    move(second, "D", 3)
    press(second, "Move")
    shows(second, "tardiness: 8")
    first.reload()
    shows(first, "tardiness: 3")
    second.reload()
    shows(second, "tardiness: 8")


def test_the_keyboard_alone_gets_from_an_example_to_a_pinned_batch(open_page):
    page = open_page()

    def reach(selector):
        expect(page.locator(selector).first).to_be_visible()
        at_rest(page)
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
                return page.keyboard.press("Enter")
        raise AssertionError(f"The Tab key does not reach {selector}.")

    for selector in (
        ".example",
        "#reading-next",
        "#plan-button",
        ".op-batch",
        "#batch-dialog [data-action=pin]",
    ):
        reach(selector)
    shows(page, "1 pinned")
    expect(page.locator('.op-batch[data-batch="1"]')).to_be_focused()


def test_markup_in_a_list_stays_text_and_fits_a_tablet(open_page):
    page = open_page(viewport={"width": 768, "height": 1024}, has_touch=True)
    name = "<img src=x><script>alert(1)</script>" + "W" * 80

    def check(where):
        shows(page, name, where)
        assert page.locator("main :is(img, script), dialog :is(img, script)").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    paste(page, f"job,duration,due,{name}\n{name},2,1,=1+1\nB,9,20,\n")
    shows(page, name, "#grid")
    check("#reading-body")
    start_planning(page)
    check("#drawing")
    button(page, f"Move {name}").tap()
    check("#move-title")
    page.locator("#move-target").select_option('{"target":2}')
    press(page, "Move")
    check("#standing")


def test_work_that_is_gone_is_explained(open_page, client):
    page = open_page(f"{client.base_url}?work=gone&step=plan")
    shows(page, "Load the list again", "#alert")
    expect(button(page, "Choose a file")).to_be_visible()


def test_the_routes_are_described_on_a_page_of_their_own(open_page, client):
    expect(
        open_page(f"{client.base_url}docs").get_by_role("heading", name="POST /api/solve-file")
    ).to_be_visible()


def test_todays_plan_carries_on_from_a_saved_one(open_page):
    saved = "oven,start,end,job\n1,0,2,A\n1,0,2,B\n1,2,6,C\n1,2,6,D\n1,6,9,Gone\n"
    page = open_page()
    paste(page)
    press(page, "Yes, continue")
    page.get_by_label("How much fits in each?").fill("2")
    with page.expect_file_chooser() as chooser:
        press(page, "Choose a saved plan")
    chooser.value.set_files({"name": "monday.csv", "mimeType": "text/csv", "buffer": saved.encode()})
    shows(page, "From monday.csv", "#saved-plan")
    press(page, "Plan")
    shows(page, "1 order gone", "#plan-changes")


def bring(page, label, *files):
    with page.expect_file_chooser() as chooser:
        press(page, label)
    chooser.value.set_files(files)


def test_the_example_export_is_planned_and_tomorrow_needs_only_the_plant(open_page, tmp_path):
    page = open_page()
    bring(page, "Choose a file", EXPORT / "orders.csv")
    page.get_by_text("Leave out rows, add a part master").click()
    page.get_by_label("Column to choose rows by").select_option("Work centre")
    page.locator("#export").get_by_role("checkbox", name="HT-1").check()
    press(page, "Keep only rows")
    bring(page, "Add a part master", EXPORT / "parts.csv")
    shows(page, "14 jobs found", "#reading-lead")
    press(page, "Leave out rows: Status = Done,Cancelled")
    shows(page, "11 jobs found", "#reading-lead")
    start_planning(page, capacity="600")
    press(page, "Download")
    (plant := tmp_path / "shop.xlsx").write_bytes(download(page, "Download the plant"))

    page = open_page()
    bring(page, "Choose a file", plant, EXPORT / "orders.csv")
    shows(page, "11 jobs found", "#reading-lead")
    press(page, "Yes, continue")
    shows(page, "Oven 1 (holds 600)", "#own-ovens")
    press(page, "Plan")
    shows(page, "11 jobs on 1 oven", "#plan-lead")


def test_a_warning_beside_the_verdict_is_accepted_with_one_click(open_page):
    page = open_page()
    paste(page, "job,duration,due,Temp\nA,1,1,850\nB,1,1,900\n")
    start_planning(page)
    shows(page, 'use the meaning “Recipe” for "Temp"', ".op-verdict")
    press(page, "Accept")
    expect(page.locator(".op-proven")).not_to_contain_text("Warning")


def test_a_preset_saves_oven_time(open_page):
    page = open_page()
    paste(page, UNTIDY)
    start_planning(page)
    shows(page, "also proven best in oven time", ".op-verdict")


def test_orders_wait_after_one_click_even_if_all_must(open_page):
    page = open_page()
    paste(page, "job,duration,due,size\nHuge,1,1,3\n")
    start_planning(page)
    press(page, "Let orders wait")
    shows(page, "fits no oven", ".op-waiting")
    expect(page.locator("#drawing")).not_to_contain_text("The page draws plans of up to")
    press(page, "Put in Huge")
    page.locator("#move-target").select_option(label="A new batch")
    press(page, "Move")
    shows(page, "Breaks 1 rule")
    press(page, "3 Plan")
    expect(page.get_by_role("checkbox", name="Let orders wait")).to_be_checked()
