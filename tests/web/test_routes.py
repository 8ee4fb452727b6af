"""Orders with routes, on the page and through its JSON routes."""

from playwright.sync_api import expect

from ovenplan.web.schema.solve import PlanDocument
from tests.web.helpers import Desk
from tests.web.test_browser import paste, press, shows, start_planning

# At capacity 2 the one best plan hardens both orders together, and then tempers them together.
STEPS = (
    "job,step,recipe,duration,oven,max_wait,due\n"
    "A,10,harden,4,H,,6\nA,20,temper,2,T,3,\nB,10,harden,4,H,,6\nB,20,temper,2,T,,\n"
)


def test_a_routed_list_is_shown_step_by_step(client):
    contents = Desk(client, STEPS).view["account"]["contents"]
    assert (contents["jobs"], contents["steps"]) == (2, 4)
    assert contents["first_jobs"][1] == {
        "Job": "A",
        "Step": "20",
        "Time in the oven": "2",
        "Recipe": "temper",
        "Ovens": "T",
        "Longest wait": "3",
    }


def test_every_meaning_has_a_name(client):
    about = client.get("/api/about").json()
    assert {"step", "route", "min_wait", "max_wait"} <= set(about["meanings"]) <= set(about["meaning_names"])


def test_a_posted_list_may_bring_its_routes(client):
    routes = [{"route": "QT", "step": step, "duration": 2, "min_wait": step - 1} for step in (1, 2)]
    body = {"jobs": [{"job": "A", "route": "QT"}], "routes": routes, "capacity": 1, "objective": "makespan"}
    plan = PlanDocument.model_validate_json(client.post("/api/solve", json=body).content)
    assert (plan.value, [batch.steps for batch in plan.batches]) == (5, [{"A": "1"}, {"A": "2"}])


def test_a_waiting_order_is_put_in_step_by_step(client):
    text = "job,step,duration,oven,deadline\nA,1,4,H,5\nA,2,2,T,\nB,1,1,H,\n"
    desk = Desk(client, text, may_wait=True).planned(objective="makespan")
    assert "No piece" in desk.post("/move", job="A", source=None, step="9", oven="H").json()["message"]
    for step, oven in ("1", "H"), ("2", "T"):
        assert desk.get("/drawing").json()["waiting_steps"] == {"A": step}
        plan = desk.do("/move", job="A", source=None, oven=oven)["plan"]
    assert (plan["waiting"], plan["broken_count"]) == ([], 1)
    assert "deadline" in plan["broken"][0]


def test_a_step_is_offered_only_the_ovens_that_may_take_it(client):
    desk = Desk(client, STEPS).planned()
    assert [desk.post("/move/ovens", job="A", source=batch).json() for batch in (1, 2)] == [["H"], ["T"]]
    assert desk.post("/move/ovens", job="X", source=1).json()["message"] == 'There is no job "X".'


def test_an_order_is_followed_in_the_chart_and_moved_at_one_step(open_page):
    page = open_page()
    paste(page, STEPS)
    expect(page.get_by_label("Meaning of step")).to_have_value("step")
    start_planning(page)
    page.locator('.op-batch[data-batch="1"] [data-way-of="B"]').click()
    expect(page.locator(".op-leg")).to_have_count(1)
    page.locator('.op-batch[data-batch="2"]').click()
    page.get_by_role("dialog").get_by_role("button", name="Move B", exact=True).click()
    shows(page, "Move B, step 20, out of batch 2", "#move-title")
    expect(page.locator("#move-target optgroup")).to_have_attribute("label", "Oven T")
    page.locator("#move-target").select_option('{"oven":"T"}')
    shows(page, "(+2)", "#move-preview")
    press(page, "Move")
    shows(page, 'Moved step 20 of "B"')
    shows(page, "1 job in batches 1 3", ".op-found")
    expect(page.locator(".op-leg")).to_have_count(1)
