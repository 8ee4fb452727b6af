"""The page's Check step in real Chromium."""

from playwright.sync_api import expect

from tests.web.helpers import AMBIGUOUS, EXPORT
from tests.web.test_browser import at_rest, bring, button, paste, press, shows

DROP_ON = """(target, [name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def drop(page, where, name, text):
    at_rest(page)
    page.locator(where).evaluate(DROP_ON, [name, text])


def cell(page, row, position):
    return page.locator(f'#grid [data-row="{row}"] [tabulator-field="{position}"]')


def column(page, position):
    return page.locator(f'#grid .tabulator-cell[tabulator-field="{position}"]')


def keys(page, *pressed):
    for key in pressed:
        page.keyboard.press(key)


def understood(page):
    return page.locator("#reading-body table.plain td")


def test_a_dropped_file_s_question_and_bad_cell_are_settled_on_the_page(open_page):
    page = open_page()
    drop(page, "#drop", "dropped.csv", AMBIGUOUS)
    shows(page, "1 question to answer, and 1 cell to put right", "#reading-lead")
    expect(button(page, "Yes, continue")).to_be_disabled()
    at_rest(page)
    page.locator(".question button").first.click()
    expect(cell(page, 3, 1)).to_contain_text("soon▲")
    press(page, "Go to the first")
    keys(page, "3", "Enter")
    shows(page, "2 jobs found", "#reading-lead")
    page.get_by_label("Meaning of Customer").select_option("recipe")
    shows(page, "Customer: Recipe", "#choices")
    page.reload()
    expect(page.get_by_label("Meaning of Customer")).to_have_value("recipe")
    cell(page, 3, 1).get_by_title("Back to “soon”").click()
    expect(button(page, "Yes, continue")).to_be_disabled()


def test_a_bare_export_is_made_ready_by_answering_and_takes_a_rush_order_for_a_new_part(open_page):
    page = open_page()
    bring(page, "Choose a file", EXPORT / "orders.csv")
    page.get_by_role("checkbox", name="HT-1").check()
    press(page, "Plan these")
    drop(page, "#reading h1", "parts.csv", (EXPORT / "parts.csv").read_text())
    press(page, "Leave out rows: Status = Done,Cancelled")
    shows(page, "11 jobs found", "#reading-lead")
    expect(page.locator(".question")).to_have_count(0)

    page.get_by_role("checkbox", name="Use 100072").click()
    shows(page, "10 jobs found", "#reading-lead")
    press(page, "Add a rush order")
    page.get_by_role("dialog").get_by_label("Prod. Order").fill("R1")
    page.get_by_role("dialog").get_by_label("Part").fill("9001")
    press(page, "Add")
    expect(page.get_by_role("dialog").get_by_label("Basic finish date")).to_be_focused()
    page.keyboard.type("2027-01-08\n")
    press(page, "Add them to the part master")
    press(page, "Go to the first")
    expect(page.locator("#table-tabs [aria-current]")).to_contain_text("parts.csv")
    shows(page, "has no duration", "#grid-cell")
    keys(page, "2", "h", "Enter")
    shows(page, "11 jobs found", "#reading-lead")


def test_a_dropped_file_is_a_part_master_or_the_next_list_by_what_it_holds(open_page):
    page = open_page()
    paste(page, "Order,Part,Duration\nA,P1,2\n")
    drop(page, "#reading h1", "parts.csv", "Part,Recipe\nP1,R\n")
    expect(understood(page)).to_have_text(["A", "2", "R"])
    drop(page, "#reading h1", "next.csv", "Order,Part,Duration\nB,P1,3\n")
    expect(understood(page)).to_have_text(["B", "3", "R"])


def test_what_is_typed_while_the_server_is_busy_is_not_lost(open_page):
    page, held = open_page(), []
    paste(page, "job,duration,due\nA,1,5\nB,2,6\nC,3,7\n")
    page.route("**/hints", lambda route: route.continue_() if held else held.append(route))
    cell(page, 2, 1).click()
    keys(page, "7", "Tab", "8", "Enter", "Home", "Space", "ArrowDown", "ArrowRight", "ArrowRight", "9")
    held[0].continue_()
    shows(page, "B is left out", "#grid-changes")
    keys(page, "0", "Enter")
    expect(understood(page)).to_have_text(["A", "7", "8", "C", "90", "7"])
    keys(page, "Control+z")
    press(page, "Take back: B is left out")
    expect(understood(page)).to_have_text(["A", "7", "8", "B", "2", "6", "C", "3", "7"])


def test_a_long_list_is_sorted_searched_and_left_out_by_any_column(open_page):
    page = open_page()
    rows = (
        f"J{n},{n}.5,{n % 28 + 1:02}/{n % 12 + 1:02}/2027,{'Acme' if n % 100 else 'Bolt'}" for n in range(300)
    )
    paste(page, "\n".join(["job,duration (h),due,Customer", *rows]))
    shows(page, "300 rows", "#grid-count")
    assert column(page, 0).count() < 100
    page.get_by_label("Search all columns").fill("bolt")
    press(page, "Sort by due")
    expect(column(page, 2)).to_have_text(["01/01/2027", "17/05/2027", "05/09/2027"])
    page.get_by_label("Search job").press_sequentially("00")
    press(page, "Leave out these 2 rows")
    shows(page, "298 jobs found", "#reading-lead")
    press(page, "Take back all")
    shows(page, "300 jobs found", "#reading-lead")
    page.get_by_label("Search all columns").fill("")
    page.get_by_label("Search job").select_text()
    keys(page, "Backspace")
    page.get_by_label("Search Customer").press_sequentially("bo")
    press(page, "Keep only Customer = Bolt")
    shows(page, "3 jobs found", "#reading-lead")


def test_cells_are_copied_and_pasted_as_in_a_spreadsheet_and_stay_text(open_page):
    page = open_page(permissions=["clipboard-write", "clipboard-read"])
    paste(page, "job,duration,<b>Note</b>\n<i>A</i>,1,=1+1\nB,2,x\nC,3,y\n")
    cell(page, 2, 2).click()
    keys(page, "Control+c", "ArrowDown", "Control+v")
    shows(page, "B: <b>Note</b> is “=1+1”, not “x”", "#grid-changes")
    page.evaluate("(text) => navigator.clipboard.writeText(text)", "8\t<u>\tbeyond\n9\tz\nbelow\n")
    keys(page, "ArrowLeft", "Control+v")
    expect(understood(page)).to_have_text(["<i>A</i>", "1", "B", "8", "C", "9"])
    expect(column(page, 2)).to_have_text(["=1+1", "↺<u>", "↺z"])
    expect(page.locator("#reading :is(b, i, u)")).to_have_count(0)


def test_a_list_without_times_takes_them_from_a_column_or_its_recipes(open_page):
    page = open_page()
    paste(page, "Order,Code,Zeit X\nA,P1,3\n")
    page.get_by_label("The time's column").select_option("Zeit X")
    press(page, "Use this column")
    expect(understood(page)).to_have_text(["A", "3"])
    press(page, "Remove Zeit X: Time in the oven")
    page.get_by_label("The recipe's column").select_option("Code")
    press(page, "Enter the recipes' times")
    shows(page, "1 recipe", "#plant-offer-take")


def test_an_order_is_left_out_with_all_its_steps(open_page):
    page = open_page()
    paste(page, "job,step,duration\nA,1,1\n,2,1\nB,1,1\n,2,1\n")
    page.get_by_role("checkbox", name="Use A").click()
    shows(page, "1 job found, in 2 steps", "#reading-lead")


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
    expect(understood(page)).to_have_text(["A", "7"])


def test_a_fixed_value_and_two_columns_as_one_recipe(open_page):
    page = open_page()
    paste(page, "Order,Gas,Program\nA,N2,R\n")
    page.get_by_text("Leave out rows, add a part master").click()
    page.get_by_label("The value to fill in").fill("4")
    press(page, "Fill in a value")
    shows(page, "1 job found", "#reading-lead")
    page.get_by_label("Meaning of Gas").select_option(label="Recipe, with Program")
    expect(understood(page)).to_have_text(["A", "4", "N2 / R"])
    press(page, "Remove Time in the oven = 4")
    expect(button(page, "Yes, continue")).to_be_disabled()
