"""Made-up job lists, and a workspace as a client sees it."""

import copy
import io
import time
from pathlib import Path

import openpyxl

PATIENCE = 240  # Seconds. Only a hang waits this long; a first solve on a busy machine has to compile.

# At capacity 2 the one best plan runs A and B until 2, C and D until 6, and E until 12: E is 3 late.
FIVE_JOBS = "job,duration,due\nA,2,2\nB,2,3\nC,4,6\nD,4,7\nE,6,9\n"
AMBIGUOUS = "Lot,Cycle time (h),Due date,Customer\nL1,2,03/04/2027,Acme\nL2,soon,05/04/2027,Bolt\n"
# Every plan is on time. The least oven time at capacity 2 runs A with C, and B with D.
UNTIDY = "job,duration,due\nA,1,90\nB,9,91\nC,1,92\nD,9,93\n"
EXPORT = Path(__file__).parents[2] / "examples" / "export"


def workbook(**sheets):
    book, stream = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def wait_for(condition):
    deadline = time.perf_counter() + PATIENCE
    while not (found := condition()):
        assert time.perf_counter() < deadline
        time.sleep(0.01)
    return found


class Desk:
    """A workspace, driven through the JSON routes."""

    def __init__(self, client, text=FIVE_JOBS, **query):
        self.client = client
        self.view = client.post("/api/workspaces", params={"name": "jobs.csv", **query}, content=text).json()
        self.url = f"/api/workspaces/{self.view['id']}"

    def get(self, route=""):
        return self.client.get(self.url + route)

    def post(self, route, **body):
        return self.client.post(self.url + route, json=body or None)

    def put_file(self, route, name, content):
        self.view = self.client.put(self.url + route, params={"name": name}, content=content).json()
        return self.view

    def choose(self, warning, label):
        [hints] = [choice["hints"] for choice in warning["choices"] if choice["label"] == label]
        return self.client.put(f"{self.url}/hints", json=hints).json()

    def do(self, route, **body):
        """Post, wait for any search to end, and give the workspace as it then is."""
        response = self.post(route, **body)
        assert response.is_success, response.text
        wait_for(lambda: (self.get("/search").json() or {}).get("state") not in ("running", "stopping"))
        return self.get().json()

    def planned(self, **settings):
        view = self.do("/plan", **{"capacity": 2, "time_limit": PATIENCE, **settings})
        assert view["search"]["state"] == "done", view["search"]
        return self

    def planned_again(self):
        return self.planned(**self.get().json()["settings"])

    def tell(self, *facts):
        return self.client.put(f"{self.url}/facts", json={"facts": facts})

    def next_list(self, text, **query):
        return Desk(self.client, text, for_plant=self.plant, **query)

    def opened(self, client):
        """This desk's plant in a workspace of its own."""
        desk = copy.copy(self)
        desk.client, desk.view = client, client.post(f"/api/plants/{self.plant}/workspace").json()
        desk.url = f"/api/workspaces/{desk.view['id']}"
        return desk

    def batches(self):
        return [sorted(batch["jobs"]) for batch in self.get("/plan.json").json()["batches"]]


def issued(desk):
    """The desk, with its plan issued. It is planned first if need be."""
    if (view := desk.get().json())["plan"] is None:
        desk.planned(capacity=view["settings"]["capacity"] or 2)
    desk.plant = desk.do("/issue")["keeping"]["plant"]["id"]
    return desk


def history(desk, **query):
    return desk.client.get(f"/api/plants/{desk.plant}", params=query).json()
