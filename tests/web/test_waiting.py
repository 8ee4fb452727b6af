import pytest

from tests.web.helpers import Desk

# At capacity 2, Huge fits no oven.
ONE_TOO_BIG = "job,duration,due,size\nA,2,2,1\nHuge,1,1,3\n"
# At capacity 2, only two of the three pieces can be out by the deadline.
ONE_PIECE_OVER = "job,duration,due,deadline,quantity\nLot,2,2,2,3\n"


@pytest.fixture
def desk(client):
    return Desk(client, ONE_TOO_BIG, may_wait=True).planned()


def test_without_a_plan_waiting_is_offered_and_not_taken_unasked(client):
    view = Desk(client, ONE_TOO_BIG).do("/plan", capacity=2)
    assert (view["search"]["offers_waiting"], view["plan"], view["hints"]["may_wait"]) == (True, None, False)
    assert "--" not in view["search"]["failure"]


def test_taking_the_offer_plans_the_rest(client):
    desk = Desk(client, ONE_TOO_BIG)
    desk.do("/plan", capacity=2)
    plan = desk.do("/let-wait")["plan"]
    assert (plan["waiting"], plan["outdated"], desk.batches()) == (["Huge"], False, [["A"]])


def test_the_offer_keeps_the_pins_when_planning_again_found_no_plan(client):
    desk = Desk(client, "job,duration,due,deadline\nA,2,9,\nB,2,2,2\n").planned(capacity=1)
    desk.do("/move", job="A", source=2, oven="1", target=1)
    desk.do("/pin", batch=1, pinned=True)
    assert desk.do("/replan")["search"]["offers_waiting"]
    plan = desk.do("/let-wait")["plan"]
    assert (plan["waiting"], plan["pinned"], plan["outdated"]) == (["B"], [1], False)


def test_waiting_is_not_offered_again_if_an_order_s_row_forbids_it(client):
    desk = Desk(client, "job,duration,due,size,may_wait\nHuge,1,1,3,no\n", may_wait=True)
    assert not desk.do("/plan", capacity=2)["search"]["offers_waiting"]


def test_the_offer_needs_a_search_to_repeat(client):
    assert Desk(client).post("/let-wait").status_code == 409


def test_a_pin_keeps_the_proof_and_planning_again_the_waiting_order(desk):
    assert desk.do("/pin", batch=1, pinned=True)["plan"]["status"] == "optimal"
    assert desk.do("/replan")["plan"]["waiting"] == ["Huge"]


def test_a_waiting_order_is_put_in_a_batch_and_waits_again_after_undo(desk):
    plan = desk.do("/move", job="Huge", source=None, target=1)["plan"]
    assert (plan["waiting"], plan["broken_batches"]) == ([], [1])
    assert desk.do("/undo")["plan"]["waiting"] == ["Huge"]


def test_of_an_order_that_waits_in_part_only_that_part_is_put_in(client):
    desk = Desk(client, ONE_PIECE_OVER, may_wait=True).planned()
    preview = desk.post("/move/preview", job="Lot", source=None, oven="1").json()
    assert "rises by 2" in preview["cost"] and "deadline" in preview["broken"][0]
    desk.do("/move", job="Lot", source=None, oven="1")
    assert [batch["pieces"] for batch in desk.get("/plan.json").json()["batches"]] == [{"Lot": 2}, {"Lot": 1}]


def test_a_planned_job_cannot_be_put_in_as_if_it_waited(desk):
    assert desk.post("/move", job="A", source=None, oven="1").status_code == 422


def test_a_plan_in_which_every_order_waits_is_drawn_downloaded_and_planned_again(client):
    desk = Desk(client, "job,duration,due,size\nHuge,1,1,3\n", may_wait=True).planned()
    drawing = desk.get("/drawing").json()
    assert drawing["is_whole"] and "1 waiting order" in drawing["html"]
    for name in "plan.xlsx", "plan.html", "plan.csv", "plan.json", "plan.svg", "plant.xlsx":
        assert desk.get(f"/{name}").status_code == 200
    view = desk.do("/replan")
    assert (view["search"]["state"], view["plan"]["waiting"]) == ("done", ["Huge"])
    assert desk.do("/move", job="Huge", source=None, oven="1")["plan"]["waiting"] == []
