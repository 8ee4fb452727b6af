"""The page's Check step in real Chromium."""

from playwright.sync_api import expect

from tests.web.helpers import AMBIGUOUS
from tests.web.test_browser import DROP, at_rest, bring, button, paste, press, shows


def test_a_dropped_file_s_question_and_bad_cell_are_settled_on_the_page(open_page):
    page = open_page()
    at_rest(page)
    page.evaluate(DROP, AMBIGUOUS)
    shows(page, "1 question to answer, and 1 cell to put right", "#reading-lead")
    expect(button(page, "Yes, continue")).to_be_disabled()
    at_rest(page)
    page.locator(".question button").first.click()
    expect(page.locator(".question")).to_have_count(0)
    cell = page.get_by_label("Cycle time (h), row 3")
    expect(cell).to_have_value("soon")
    at_rest(page)
    cell.fill("3")
    cell.press("Enter")
    shows(page, "2 jobs found", "#reading-lead")
    at_rest(page)
    page.get_by_label("Meaning of Customer").select_option("recipe")
    page.reload()
    expect(page.get_by_label("Meaning of Customer")).to_have_value("recipe")
    expect(button(page, "Yes, continue")).to_be_enabled()


def test_of_two_tables_the_planner_names_the_list_and_the_columns_to_join_on(open_page, tmp_path):
    (orders := tmp_path / "orders.csv").write_text("Order,Code,Site\nA,P1,North\n")
    (parts := tmp_path / "parts.csv").write_text("Ref,Site,Duration\nP1,South,7\nP2,North,9\n")
    page = open_page()
    bring(page, "Choose a file", parts, orders)
    press(page, "orders.csv")
    page.get_by_text("Leave out rows, add a part master").click()
    page.get_by_label("Column of the list").select_option("Code")
    page.get_by_label("Column of the part master").select_option("Ref")
    press(page, "Join on")
    expect(page.locator("table.plain td")).to_have_text(["A", "7"])


def test_a_fixed_value_and_two_columns_as_one_recipe(open_page):
    page = open_page()
    paste(page, "job,recipe,Gas\nA,R,N2\n")
    page.get_by_label("The value to fill in").fill("4")
    press(page, "Fill in a value")
    shows(page, "1 job found", "#reading-lead")
    at_rest(page)
    page.get_by_label("Meaning of Gas").select_option(label="Recipe, with recipe")
    expect(page.locator("table.plain td")).to_have_text(["A", "4", "R / N2"])
    press(page, "Remove Time in the oven = 4")
    expect(button(page, "Yes, continue")).to_be_disabled()
