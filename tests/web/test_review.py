"""The review step: moves of jobs and whole batches, the zoom, and what changed."""

import pytest
from playwright.sync_api import expect

from tests.web.helpers import FIVE_JOBS, Desk
from tests.web.test_browser import at_rest, press, shows
from tests.web.test_routes import STEPS

MONDAY = "batch,oven,start,end,job\n1,1,0,2,A\n1,1,0,2,B\n2,1,2,6,C\n2,1,2,6,D\n3,1,6,12,E\n4,1,12,13,Gone\n"


@pytest.fixture
def desk(client):
    return Desk(client).planned()


@pytest.fixture
def tuesday(client):
    """Batch 1 is out, and batch 2 is running."""
    desk = Desk(client, FIVE_JOBS + "New,6,11\n", start="3")
    desk.put_file("/saved-plan", "monday.csv", MONDAY)
    return desk.planned()


def times(desk):
    return {batch["number"]: batch["start"] for batch in desk.get("/drawing").json()["batches"]}


def test_a_preview_gives_the_goal_and_who_becomes_late_and_changes_nothing(desk):
    preview = desk.post("/move/preview", job=None, source=3, oven="1", target=2).json()
    assert preview["goals"] == ["Weighted tardiness: 3 → 11 (+8)"]
    assert (preview["now_late"], preview["no_longer_late"]) == (["C", "D"], ["E"])
    assert (preview["landing"]["words"], preview["is_worse"]) == ("Oven 1, 2 to 8.", True)
    assert times(desk) == {1: 0, 2: 2, 3: 6}


def test_a_batch_keeps_the_time_that_it_was_given_until_it_is_moved_again(desk):
    assert desk.do("/move", job=None, source=3, oven="1", at="20.3", within=0.9)["plan"]["pinned"] == [3]
    desk.do("/move", job=None, source=1, oven="1", target=3)
    assert times(desk) == {2: 0, 1: 4, 3: 20}
    assert desk.do("/move", job=None, source=3, oven="1")["plan"]["pinned"] == []
    assert times(desk) == {2: 0, 1: 4, 3: 6}


def test_a_time_is_a_date_where_the_list_has_dates(client):
    desk = Desk(client, "job,duration (h),due\nA,2,2027-03-23\n", start="2027-03-22 06:00").planned()
    for time, start in ({"at": "2027-03-22T14:10"}, "14:10"), ({"at": "3.4", "within": 0.4}, "09:30"):
        desk.do("/move", job=None, source=1, oven="1", **time)
        assert desk.get("/drawing").json()["batches"][0]["local_start"] == f"2027-03-22T{start}"


@pytest.mark.parametrize(
    ("move", "words"),
    [
        ({"job": "E", "source": 3, "target": 2, "keep_rules": True}, "Batch 2 holds 3, over the capacity"),
        ({"source": 3, "target": 2}, "cannot join another"),
        ({"source": None, "oven": "1"}, "Say what moves"),
        ({"source": 3, "at": "5"}, "A time goes with an oven"),
        ({"source": 3, "oven": "1", "at": "soon"}, "'soon' is not a number"),
        ({"source": 3, "oven": "1", "at": "25:00"}, '"25:00" is not a date'),
        ({"source": 3, "oven": "1", "at": "2027-03-22T14:00"}, "has no dates"),
        ({"source": 3, "oven": "1", "at": "-4", "within": 1}, "before the plan starts"),
    ],
)
def test_a_move_that_cannot_be_made_says_why(desk, move, words):
    response = desk.post("/move", **{"job": None} | move)
    assert (response.status_code, times(desk)) == (422, {1: 0, 2: 2, 3: 6})
    assert words in response.json()["message"]


def test_the_steps_of_a_route_follow_a_moved_batch_or_the_move_is_refused(client):
    desk = Desk(client, STEPS).planned()
    assert desk.post("/move/ovens", job=None, source=2).json() == ["T"]
    too_soon = desk.post("/move", job=None, source=2, oven="T", at="1", keep_rules=True)
    assert (too_soon.status_code, times(desk)) == (422, {1: 0, 2: 4})
    plan = desk.do("/move", job=None, source=2, oven="T", at="20", keep_rules=True)["plan"]
    assert (plan["broken"], times(desk)) == ([], {1: 13, 2: 20})


def test_what_has_begun_is_neither_pinned_nor_movable_and_what_is_out_is_not_drawn(tuesday):
    batches = tuesday.get("/drawing").json()["batches"]
    assert [(batch["number"], batch["has_begun"]) for batch in batches] == [(2, True), (3, False)]
    assert tuesday.get().json()["plan"]["pinned"] == []
    for move in {"job": None, "source": 2, "oven": "1"}, {"job": "E", "source": 3, "target": 2}:
        assert "Batch 2 has already begun" in tuesday.post("/move", **move).text


def test_the_changes_are_counted_from_the_saved_plan_with_those_made_by_hand(tuesday):
    changes = tuesday.get("/drawing").json()["changes"]
    assert changes["counts"] == ["1 order new", "1 order gone", "2 batches changed"]
    assert [(batch["name"], batch["what"]) for batch in changes["batches"]] == [
        ("3", 'In: "New"'),
        ("4", "Gone"),
    ]
    assert changes["now_late"] == ["New"]
    tuesday.do("/move", job=None, source=3, oven="1", at="30")
    assert "1 order at another time" in tuesday.get("/drawing").json()["changes"]["counts"]


def opened(open_page, desk):
    page = open_page(f"{desk.client.base_url}?work={desk.view['id']}&step=plan")
    press(page, "Chart")
    return page


def point(page, selector, across=0.5, down=0.5):
    at_rest(page)
    box = page.locator(selector).first.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def batch(number):
    return f'.op-batch[data-batch="{number}"] .op-outline'


def carry(page, start, end, words):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=2)
    shows(page, words, "#drag-tip")


def test_the_mouse_drags_jobs_and_batches_with_the_cost_shown_first(open_page, desk):
    page = opened(open_page, desk)
    carry(page, point(page, 'tspan[data-job="E"]'), point(page, batch(2)), "over the capacity of 2")
    page.mouse.up()
    shows(page, "Nothing was moved", "#alert")
    press(page, "Close")

    carry(page, point(page, 'tspan[data-job="D"]'), point(page, batch(3)), "3 → 8 (+5)")
    shows(page, "Now late: D", "#drag-tip")
    page.keyboard.press("Escape")
    page.mouse.up()
    expect(page.locator("#drag-tip:visible, dialog[open], #undo:enabled")).to_have_count(0)

    page.locator(batch(2)).click(force=True)
    start = point(page, '#batch-dialog [data-job="D"] .grip')
    carry(page, start, point(page, batch(3)), "D into batch 3")
    page.mouse.up()
    shows(page, "tardiness: 8")
    press(page, "Undo")
    shows(page, "tardiness: 3")

    carry(page, point(page, batch(3)), point(page, batch(2), 0.2), "Batch 3 before batch 2")
    page.mouse.up()
    shows(page, "tardiness: 11")
    carry(page, point(page, batch(2), 0.25), point(page, batch(2), 0.75), "Oven 1, 10 to 14. It is pinned")
    page.mouse.up()
    shows(page, "1 pinned")
    assert times(desk) == {1: 0, 3: 2, 2: 10}


def test_the_zoom_and_the_search_outlast_a_batch_s_move_by_keyboard(open_page, desk):
    page = opened(open_page, desk)
    page.get_by_label("Find a job").fill("E")
    page.mouse.move(*point(page, batch(1)))
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    expect(page.locator(".op-panel")).to_have_count(2)
    page.get_by_role("button", name="Move batch 3").press("Enter")
    page.locator("#move-target").select_option(label="At a time that I give")
    page.get_by_label("Goes in at").fill("7")
    shows(page, "3 → 4 (+1)", "#move-preview")
    page.keyboard.press("Enter")
    shows(page, "Moved batch 3")
    at_rest(page)
    expect(page.locator(".op-panel")).to_have_count(2)
    page.keyboard.press("-")
    expect(page.locator(".op-panel")).to_have_count(1)
    expect(page.locator(".op-batch.op-match")).to_have_attribute("data-batch", "3")
