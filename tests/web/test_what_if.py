import pytest
from playwright.sync_api import expect

from tests.web.helpers import PATIENCE, Desk, workbook

# One oven, staffed until 14:00. A runs until 10:00 and B until 14:00, so C is late.
SHOP = workbook(
    Jobs=[
        ["job", "recipe", "due"],
        *(
            [job, "Harden", f"2027-03-22 {due}"]
            for job, due in [("A", "10:00"), ("B", "14:00"), ("<i>C", "20:00")]
        ),
    ],
    Recipes=[["recipe", "duration (h)"], ["Harden", 4]],
    Ovens=[["oven", "capacity"], ["Pit", 1]],
    Staffed=[["days", "start", "end"], ["Mon-Fri", "06:00", "14:00"]],
    Maintenance=[["start", "end"], ["2027-03-29 14:00", "2027-03-29 22:00"]],
    Holidays=[["date"], ["2027-03-23"]],
    Settings=[["Setting", "Value"], ["Start", "2027-03-22 06:00"]],
)
DOWN = {"what": "down", "oven": "Pit", "until": "12:00"}


@pytest.fixture(autouse=True)
def one_process(monkeypatch):
    monkeypatch.setattr("ovenplan.studies.runner.cores", lambda: 1)


def test_a_change_needs_a_plan_and_a_bad_one_is_refused_at_once(client):
    desk = Desk(client, SHOP)
    assert desk.post("/compare", changes=[DOWN]).status_code == 409
    refusal = desk.planned(capacity=None).post("/compare", changes=[DOWN, {**DOWN, "oven": "Pot"}])
    assert refusal.json()["message"] == 'The oven down (change 2): there is no oven "Pot". There are "Pit".'


def test_the_next_plan_s_running_load_stays_in_every_case(client):
    saved = Desk(client, SHOP).planned(capacity=None).get("/plan.json").content
    desk = Desk(client, SHOP, start="2027-03-22 08:00")
    desk.put_file("/saved-plan", "plan.json", saved)
    before = desk.planned(capacity=None).batches()
    view = desk.do("/compare", changes=[DOWN], time_limit=PATIENCE)
    rows = desk.get("/comparison.json").json()
    assert [row["batches"][0]["jobs"] for row in rows] == [["A"], ["A"]]
    assert "B" in rows[1]["become_late"] and "taken to come out good" in view["comparison"]["html"]
    assert desk.batches() == before


def test_after_a_restart_a_shift_still_knows_the_holidays(serve, tmp_path):
    desk = Desk(serve(tmp_path), SHOP).planned(capacity=None)
    desk.client = serve(tmp_path)
    shift = {"what": "shift", "days": "Tue", "start": "06:00", "end": "22:00", "until": "2027-03-24"}
    assert "it adds no time" in desk.post("/compare", changes=[shift]).json()["message"]


def test_a_planner_tries_three_changes(client, open_page):
    desk = Desk(client, SHOP).planned(capacity=None)
    page = open_page(f"{client.base_url}?work={desk.view['id']}&step=compare")

    def add(title, **typed):
        page.get_by_role("button", name=f"+ {title}").click()
        group = page.get_by_role("group", name=title)
        for name, text in typed.items():
            group.locator(f"[name={name}]").fill(text)
        return group

    add("An oven is down", at_time="10:00", until="2027-03-22")
    shift = add("An extra shift", start="14:00", end="22:00")
    shift.get_by_label("How often").select_option("Every week")
    shift.get_by_label("Mon").check()
    rush = add("A rush order", like="Z", due="2027-03-22", due_time="10:00")
    rush.get_by_label("On time at all costs").check()
    page.get_by_role("button", name="Try it").click()
    expect(page.get_by_role("alert")).to_contain_text('The rush order (change 3): there is no order "Z"')

    page.reload()
    rush.get_by_label("Like order").fill("A")
    page.get_by_role("button", name="Try it").click()
    result = page.locator("#comparison")
    expect(result).to_be_focused()
    expect(result.locator("tbody th")).to_have_text(
        [
            "No change",
            "Pit down from Mon 22 Mar 10:00 to Mon 22 Mar 24:00",
            "Extra shift Mon 14:00–22:00",
            "Rush order, due Mon 22 Mar 10:00 at all costs",
            "All 3 changes together",
        ]
    )
    expect(result).to_contain_text('1 order would be on time: "<i>C" (was 34 h late).')
    expect(result).to_contain_text('"Rush" would be finished Mon 22 Mar 10:00: on time.')
