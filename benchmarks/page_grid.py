"""How quickly the page's Check step answers with a long export. All of the data is made up.

    python -m benchmarks.page_grid [--rows 5000] [--runs 5]

Chromium is driven against a server in this process. Each action is timed until the page shows its result.
The medians are of the clock, of the CPU time of the browser's main thread, and of this process's.
"""

from __future__ import annotations

import argparse
import random
import shutil
import threading
import time
from collections.abc import Callable, Iterator
from statistics import median

from playwright.sync_api import Page, sync_playwright

from ovenplan.web.limits import Limits
from ovenplan.web.server import Server

HEADER = "Order,Part,Customer,Description,Work centre,Qty,Duration (h),Recipe,Due date,Status,Planner,Site"
SEES = """([selector, text]) => new Promise((seen) => {
  const look = () => document.querySelector(selector)?.textContent.includes(text) && seen(watch.disconnect());
  const watch = new MutationObserver(look);
  watch.observe(document.body, { childList: true, subtree: true });
  look();
})"""
FRAME = "() => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)))"


def export(rows: int) -> bytes:
    draw = random.Random(1).randrange
    lines = (
        f"{100_000 + row},{draw(900):06},Customer {draw(40)},Shaft {draw(900)},HT-1,{draw(1, 50)},"
        f"{draw(2, 12)},R{draw(8)},2027-{draw(1, 13):02}-{draw(1, 29):02},Released,P{draw(5)},North"
        for row in range(rows)
    )
    return "\n".join([HEADER, *lines]).encode()


def actions(page: Page, rows: int) -> Iterator[tuple[str, Callable[[], object]]]:
    def sees(selector: str, text: str = "") -> None:
        page.evaluate(SEES, [selector, text])

    def load() -> None:
        page.locator("#choose + input").set_input_files(file)
        sees("#grid-count", f"{rows:,} rows")

    def search() -> None:
        page.locator("#grid-search").fill("customer north r3")
        sees("#grid-count", " of ")

    def correct() -> None:
        for key in "7", "Enter":
            page.keyboard.press(key)
        sees("#grid .undo")

    def leave_out() -> None:
        page.locator("#grid-leave").dispatch_event("click")
        sees("#grid-changes", "more")

    file = {"name": "orders.csv", "mimeType": "text/csv", "buffer": export(rows)}
    yield "Drop the file, until the grid shows", load
    yield "Sort by a column", lambda: page.locator('[aria-label="Sort by Due date"]').dispatch_event("click")
    page.locator("#grid .tabulator-tableholder").focus()
    yield "Jump to the last row", lambda: page.keyboard.press("Control+End")
    yield "Move by one row", lambda: page.keyboard.press("ArrowUp")
    page.keyboard.press("ArrowRight")
    yield "Correct a cell, until the list is read again", correct
    yield "Search all columns", search
    yield "Leave out the rows found, an eighth of all", leave_out


def measure(page: Page, rows: int) -> Iterator[tuple[str, list[float]]]:
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def clocks() -> tuple[float, float, float]:
        metrics = {entry["name"]: entry["value"] for entry in tools.send("Performance.getMetrics")["metrics"]}
        return time.perf_counter(), metrics["TaskDuration"], time.process_time()

    for name, act in actions(page, rows):
        page.wait_for_selector('body[aria-busy="false"]')
        before = clocks()
        act()
        page.evaluate(FRAME)
        yield name, [after - began for after, began in zip(clocks(), before, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5000)
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    server = Server(0, Limits())
    threading.Thread(target=server.run, daemon=True).start()
    times: dict[str, list[list[float]]] = {}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for _ in range(arguments.runs):
            page = browser.new_page(viewport={"width": 1366, "height": 900})
            page.goto(server.url)
            for name, seconds in measure(page, arguments.rows):
                times.setdefault(name, []).append(seconds)
            page.close()
    server.should_exit = True
    print("| Action | Clock | Browser CPU | Server CPU |\n|---|---|---|---|")
    for name, runs in times.items():
        print(f"| {name} |", *(f"{median(column):.2f} s |" for column in zip(*runs, strict=True)))


if __name__ == "__main__":
    main()
