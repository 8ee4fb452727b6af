"""The application: the routes, the page's own files, and errors as sentences."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from jinja2 import Environment, PackageLoader
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp

from ovenplan.model import InputError
from ovenplan.reports import fragments
from ovenplan.web.dependencies import Shared
from ovenplan.web.guards import Guard
from ovenplan.web.keeper import Keeper
from ovenplan.web.limits import Limits, RefusalError
from ovenplan.web.routes import (
    edits,
    happened,
    plant,
    reading,
    running,
    saved_work,
    solve,
    what_if,
    workspaces,
)
from ovenplan.web.schema.base import Refusal
from ovenplan.web.store.database import Database
from ovenplan.web.tasks import FAULT, Tasks
from ovenplan.web.wording import on_page
from ovenplan.web.workspaces import Workspaces

_STATIC = Path(__file__).parent / "static"
# Not left to `mimetypes`: a Windows registry may call scripts plain text, and browsers then refuse them.
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_FAULTS_LISTED = 10


def create_app(limits: Limits, tasks: Tasks, database: Database) -> ASGIApp:
    """The whole application, behind its guard."""
    app = FastAPI(
        title="ovenplan",
        version=version("ovenplan"),
        summary="Plans batch ovens: which jobs go together, and in what order.",
        openapi_url="/openapi.json",
        docs_url=None,  # FastAPI's own pages load their scripts from the network.
        redoc_url=None,
        telemetry={"auto_configure": False},
        generate_unique_id_function=lambda route: route.name,
        responses={"4XX": {"model": Refusal, "description": "The request was turned down."}},
    )
    keeper = Keeper(database, limits.workspaces)
    app.state.shared = Shared(limits, tasks, Workspaces(limits.workspaces, keeper), keeper)
    for topic in solve, workspaces, reading, plant, edits, happened, saved_work, what_if, running:
        app.include_router(topic.router, prefix="/api")
    for url, content in _page_files():
        media_type = _MEDIA_TYPES[Path(url).suffix or ".html"]
        app.add_route(url, _sending(content, media_type), include_in_schema=False)
    for kind in RefusalError, InputError, RequestValidationError, HTTPException, Exception:
        app.add_exception_handler(kind, _refusal)
    return Guard(app, limits)


def _page_files() -> Iterator[tuple[str, bytes]]:
    """Every file is read once, at the start, so no request ever leads to a path."""
    yield "/", _front_page().encode()
    yield "/docs", (_STATIC / "docs.html").read_bytes()
    yield "/static/report.css", fragments.stylesheet().encode()
    yield "/static/report.js", fragments.script().encode()
    for path in _STATIC.rglob("*"):
        if path.suffix in (".css", ".js", ".svg"):
            yield f"/static/{path.relative_to(_STATIC).as_posix()}", path.read_bytes()


def _front_page() -> str:
    """One document, with a section for each step and every stylesheet."""
    template = Environment(loader=PackageLoader(__package__), autoescape=True).get_template("index.html")
    return template.render(stylesheets=sorted(path.name for path in (_STATIC / "css").glob("*.css")))


def _sending(content: bytes, media_type: str) -> Callable[[Request], Response]:
    return lambda request: Response(content, media_type=media_type)


def _in_words(fault: dict[str, Any]) -> str:
    if fault["type"] == "json_invalid" or isinstance(fault.get("input"), bytes):
        return "The body must be valid JSON, sent with the header Content-Type: application/json."
    return f"{'.'.join(map(str, fault['loc'][1:] or fault['loc']))}: {fault['msg']}."


async def _refusal(request: Request, error: Exception) -> Response:
    status, message = 500, FAULT
    if isinstance(error, RefusalError):
        status, message = error.status, str(error)
    elif isinstance(error, InputError):
        status, message = 422, str(error)
    elif isinstance(error, HTTPException):
        status, message = error.status_code, f"{error.detail}. The routes are described at /docs."
    elif isinstance(error, RequestValidationError):
        status, message = 422, "\n".join(map(_in_words, error.errors()[:_FAULTS_LISTED]))
    if request.url.path.startswith(("/api/workspaces", "/api/plants")):
        message = on_page(message)
    return JSONResponse({"message": message.encode(errors="backslashreplace").decode()}, status)
