"""Two whole days in Chromium, with a restart between them. The orders are made up."""

from playwright.sync_api import expect

from tests.web.helpers import EXPORT, FIVE_JOBS, Desk, issued
from tests.web.test_browser import at_rest, bring, press, shows, start_planning

NO_PRINTER = "() => { window.print = () => {}; }"


def on_paper(page):
    """The jobs of each load sheet that would be printed, by the load's number."""
    sheets = page.locator("#paper .op-sheet")
    expect(sheets).not_to_have_count(0)
    page.emulate_media(media="print")
    expect(page.locator("main")).to_be_hidden()
    expect(sheets.first).to_be_visible()
    page.emulate_media(media="screen")
    read = """sheets => sheets.map((sheet) =>
      [sheet.dataset.batch, [...sheet.querySelectorAll("tr[data-job]")].map((row) => row.dataset.job)])"""
    return {int(number): sorted(jobs) for number, jobs in sheets.evaluate_all(read)}


def test_monday_from_a_bare_export_and_tuesday_after_a_restart(open_page, serve, tmp_path):
    page = open_page(str(serve(tmp_path / "data").base_url))
    page.evaluate(NO_PRINTER)
    bring(page, "Choose a file", EXPORT / "orders.csv")
    page.get_by_role("checkbox", name="HT-1").check()
    press(page, "Plan these")
    bring(page, "Choose a part master…", EXPORT / "parts.csv")
    press(page, "Leave out rows: Status = Done,Cancelled")
    shows(page, "11 jobs found", "#reading-lead")
    work = page.url.partition("work=")[2][:24]
    at_rest(page)
    page.locator("#hints summary").click()
    page.get_by_label("Start, if not now").fill("2027-01-11 06:00")
    press(page, "Read again")
    start_planning(page, capacity="600")
    press(page, "Issue and print")
    monday = on_paper(page)
    assert sum(map(len, monday.values())) == 11

    page.close()
    serve.close()
    home = str(serve(tmp_path / "data").base_url)
    page = open_page(f"{home}?work={work}&step=plan")
    shows(page, "Issued as plan 1", "#plan-actions")
    rows = (EXPORT / "orders.csv").read_text().splitlines()
    rows = [row.replace("Released", "Done") if row.partition(",")[0] in monday[1] else row for row in rows]
    (tuesday := tmp_path / "tuesday.csv").write_text(
        "\n".join([*rows, "100099,004740,Cedar Tools,HT-1,50,PC,2027-01-15,Released"])
    )

    page = open_page(home)
    page.evaluate(NO_PRINTER)
    shows(page, "Plan 1, issued", "#plants")
    bring(page, "Choose a file", tuesday)
    at_rest(page)
    page.get_by_label("It is now").fill("2027-01-11T23:00")
    press(page, "Use this time")
    press(page, "Batch 2: Running late")
    page.get_by_label("Comes out").fill("2027-01-11T22:00")
    press(page, "That is so")
    shows(page, "is past", "#fact-refusal")
    page.get_by_label("Comes out").fill("2027-01-12T01:00")
    press(page, "That is so")
    shows(page, "Batch 2 runs until 2027-01-12 01:00", "#facts")
    press(page, "Plan again")
    shows(page, "Keeps every rule")
    shows(page, "1 order new", "#plan-changes")
    press(page, "Issue and print")
    printed = on_paper(page)
    assert 1 not in printed
    assert printed[2] == monday[2]
    assert "100099" in {job for jobs in printed.values() for job in jobs}

    press(page, "History")
    expect(page.locator("#issued-plans tbody tr")).to_have_count(2)
    page.locator("#history").get_by_label("Sheets for").select_option("The first day")
    press(page, "Print, plan 1")
    at_rest(page)
    assert on_paper(page).items() < monday.items()
    shows(page, monday[1][0], "#finished-loads")


def test_a_day_on_which_all_went_to_plan_takes_three_clicks(open_page, client, tmp_path):
    issued(Desk(client, for_plant="new"))
    (tuesday := tmp_path / "tuesday.csv").write_text(FIVE_JOBS + "<b>U</b>,6,9\n")
    page = open_page()
    page.evaluate(NO_PRINTER)
    bring(page, "Choose a file", tuesday)
    press(page, "Plan again")
    press(page, "Issue and print")
    assert on_paper(page) == {1: ["A", "B"], 2: ["C", "D"], 3: ["<b>U</b>", "E"]}


def test_a_tab_whose_plant_moved_on_says_so_and_deleting_leaves_an_empty_page(open_page, client):
    other = issued(Desk(client, for_plant="new"))
    page = open_page()
    press(page, "Say what happened")
    at_rest(page)
    issued(other.planned(capacity=3))
    press(page, "Batch 1: Never went in")
    shows(page, "was changed in another tab", "#keeping")
    press(page, "Go on from that version")
    shows(page, "issued plan 2", "#happened-lead")
    press(page, "History")
    press(page, "Delete everything…")
    press(page, "Delete")
    expect(page.locator("#history-of-plant")).to_be_hidden()
    expect(page.locator('nav [data-step="plan"]')).to_be_disabled()
