import io

import openpyxl
from playwright.sync_api import expect

BARE = "Order\tRecipe\tDue\nA\tAnneal\t2127-03-05\nB\t<b>Harden</b>\t2127-03-05\nC\tAnneal\t2127-03-06\n"
PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
}"""


def press(page, name, role="button"):
    page.wait_for_selector('body[aria-busy="false"]')
    page.get_by_role(role, name=name).first.click()


def cell(page, name):
    return page.locator("#plant").get_by_label(name, exact=True)


def open_plant(open_page):
    page = open_page()
    page.get_by_label("Or paste rows").fill(BARE)
    press(page, "Use these rows")
    page.locator('nav [data-step="plant"]').click()
    return page


def test_a_bare_export_gets_a_plant_that_is_typed_and_pasted(open_page):
    page = open_plant(open_page)
    cell(page, "Oven, row 2").evaluate(PASTE, "F1\t2\r\nF2\tlots\r\n")
    expect(cell(page, "Capacity, row 3")).to_have_attribute("aria-invalid", "true")
    press(page, "Row 3, Capacity")
    page.keyboard.type("1")

    press(page, "Recipes", "tab")
    press(page, "Add the 2 recipes that your list names")
    expect(cell(page, "Duration (h), row 2")).to_be_focused()
    page.keyboard.type("4\n90 min")
    expect(cell(page, "Recipe, row 3")).to_have_value("<b>Harden</b>")

    press(page, "Shifts", "tab")
    cell(page, "Days, row 2").evaluate(PASTE, "From\tUntil\tWeekdays\n06:00\t22:00\tMon-Fri\n6\t7\tSat\n")
    expect(cell(page, "Weekdays, row 3")).to_have_value("Sat")
    press(page, "Delete row 3")
    expect(cell(page, "Weekdays, row 3")).to_have_value("")
    press(page, "Undo")
    expect(cell(page, "Weekdays, row 3")).to_have_value("Sat")
    cell(page, "From, row 3").fill("08:00")
    cell(page, "Until, row 3").fill("12:00")
    page.locator("#plant-next").click()  # With the last cell still open.
    expect(page.locator("#own-ovens")).to_contain_text("F1 (holds 2), F2 (holds 1)")
    expect(page.get_by_label("How much fits in each?")).to_be_hidden()
    with page.expect_download() as download:
        press(page, "Change the plant")
        page.locator("#plant-download").click()
    shifts = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))["Staffed"]
    assert [*shifts.values][2] == ("08:00", "12:00", "Sat")


def test_typing_outlasts_a_server_that_refuses_it_and_a_reload(open_page):
    page = open_plant(open_page)
    page.on("dialog", lambda dialog: dialog.accept())
    page.route("**/plant/tables/*", lambda route: route.fulfill(status=409, json={"message": "Not now."}))
    cell(page, "Oven, row 4").press_sequentially("Pit furnace\n")
    expect(cell(page, "Oven, row 5")).to_be_focused()
    expect(page.locator("#plant-status")).to_contain_text("does not count yet")
    page.reload()
    expect(cell(page, "Oven, row 4")).to_have_value("Pit furnace")
    page.unroute("**/plant/tables/*")
    press(page, "Try again")
    expect(page.locator("#plant-faults")).to_contain_text("Row 4, Capacity")
