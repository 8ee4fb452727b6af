from tests.web.helpers import Desk, workbook

JOBS = "job,duration,due\nA,6,0\nB,4,0\n"


def carried_on(client, plan, jobs=JOBS, **query):
    desk = Desk(client, jobs, **query)
    client.put(f"{desk.url}/saved-plan", params={"name": "monday.csv"}, content=plan)
    return desk


def test_an_overrun_on_a_named_oven_is_planned_around_and_the_batches_go_by_their_numbers(client):
    plan = "batch,oven,start,end,job\n7,F1,0,9,A\n5,F1,6,10,B\n"
    desk = carried_on(client, plan, start="7").planned(capacity=1)
    assert "--fact" not in desk.get().text
    assert "say when, under “What happened?”" in desk.get().text
    desk.do("/pin", batch=5, pinned=True)
    desk.do("/replan")
    batches = desk.get("/plan.json").json()["batches"]
    assert [(b["number"], b["oven"], b["start"], b["pinned"]) for b in batches] == [
        (7, "F1", 0, True),
        (5, "F1", 9, True),
    ]


def test_a_batch_that_was_inside_at_a_breakdown_is_asked_about_in_the_pages_words(client):
    plant = workbook(
        Jobs=[["job", "duration", "due"], ["A", 6, 0]],
        Ovens=[["oven", "capacity"], ["F1", 1]],
        Maintenance=[["oven", "start", "end"], ["F1", 3, 9]],
    )
    desk = carried_on(client, "oven,start,job\nF1,0,A\n", plant, name="plant.xlsx", start="4")
    search = str(desk.do("/plan", seed=0)["search"])
    assert "is down from 3 until 9. Say what became of it, under “What happened?”" in search
