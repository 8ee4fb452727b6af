import os
import shutil
import threading
from contextlib import ExitStack

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright

import ovenplan as op
from ovenplan.web import workspace
from ovenplan.web.limits import Limits
from ovenplan.web.routes import solve as solve_routes
from ovenplan.web.server import Server
from tests.web.helpers import PATIENCE

CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
    "--no-proxy-server",
]


class Servers(ExitStack):
    """Call it to start a real server with a data folder and limits, and get a client for it."""

    urls = ()

    def __call__(self, data=None, **limits):
        server = Server(0, Limits(**limits), data)
        thread = threading.Thread(target=server.run, daemon=True)
        thread.start()
        self.urls += (server.url,)
        self.callback(thread.join, PATIENCE)
        self.callback(setattr, server, "should_exit", True)
        return self.enter_context(httpx.Client(base_url=server.url, timeout=PATIENCE, trust_env=False))


@pytest.fixture
def serve():
    with Servers() as servers:
        yield servers


@pytest.fixture
def client(serve):
    return serve()


@pytest.fixture
def endless_search(monkeypatch):
    """Make every solve last until it is stopped. The list holds each solve's `progress` and `stop`."""
    searches = []

    def solve(problem, objective, *, progress, stop, **options):
        progress(op.Progress(0.1, 900, 100))
        searches.append((progress, stop))
        assert stop.wait(PATIENCE)
        return op.solve(problem, objective, **options)

    monkeypatch.setattr(workspace, "solve", solve)
    monkeypatch.setattr(solve_routes, "solve", solve)
    return searches


@pytest.fixture(scope="module")
def browser():
    program = os.environ.get("OVENPLAN_CHROMIUM") or next(
        filter(None, map(shutil.which, CHROMIUM_NAMES)), None
    )
    if program is None:
        reason = "Chromium is not on PATH. Install it, or set OVENPLAN_CHROMIUM to the program."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=CHROMIUM_FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def open_page(browser, client, serve):
    """Open tabs of one browser. A script error, a breach of the CSP or an outside request fails the test."""
    home, complaints, contexts = str(client.base_url), [], []

    def watch_console(message):
        if message.type == "error" and "the server responded with a status of 4" not in message.text:
            complaints.append(message.text)

    def watch_request(request):
        if not request.url.removeprefix("blob:").startswith(serve.urls):
            complaints.append(request.url)

    def open_page(url=home, **device):
        if not contexts:
            contexts.append(context := browser.new_context(**device))
            context.set_default_timeout(PATIENCE * 1000)
            context.on("console", watch_console)
            context.on("request", watch_request)
            context.on("weberror", lambda error: complaints.append(str(error.error)))
        page = contexts[0].new_page()
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert complaints == []
