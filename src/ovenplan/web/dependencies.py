"""What routes ask FastAPI for: the server's shared state, a workspace, an uploaded body."""

from dataclasses import dataclass
from typing import Annotated, Literal

from fastapi import Depends, Request, Response

from ovenplan import reports
from ovenplan.model import Result
from ovenplan.web.keeper import Keeper
from ovenplan.web.limits import Limits
from ovenplan.web.tasks import Tasks
from ovenplan.web.wording import without_accept
from ovenplan.web.workspace import Workspace
from ovenplan.web.workspaces import Workspaces


def _body(description: str) -> dict[str, object]:
    """The OpenAPI description of a route that takes `Content`."""
    content = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
    return {"requestBody": {"required": True, "description": description, "content": content}}


FILE_BODY = _body("The file itself: CSV, TSV, a workbook, ovenplan's JSON or a .dzn.")
TABLE_BODY = _body("The file itself: a workbook, CSV or TSV.")
PLAN_BODY = _body("The saved plan itself: a workbook, CSV or JSON.")
WORKSPACE = "/workspaces/{workspace_id}"
PlanFormat = Literal["xlsx", "html", "csv", "json", "svg"]
_MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
    "csv": "text/csv",
    "json": "application/json",
    "svg": "image/svg+xml",
    "zip": "application/zip",
}


@dataclass(frozen=True, slots=True)
class Shared:
    limits: Limits
    tasks: Tasks
    workspaces: Workspaces
    keeper: Keeper


async def _shared(request: Request) -> Shared:
    shared: Shared = request.app.state.shared
    return shared


Site = Annotated[Shared, Depends(_shared)]


def _workspace(workspace_id: str, site: Site) -> Workspace:
    return site.workspaces.find(workspace_id)


async def _content(request: Request) -> bytes:
    return await request.body()


Work = Annotated[Workspace, Depends(_workspace)]
Content = Annotated[bytes, Depends(_content)]


def download(content: bytes, stem: str, suffix: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{stem}.{suffix}"'}
    return Response(content, media_type=_MEDIA_TYPES[suffix], headers=headers)


def plan_download(result: Result, suffix: PlanFormat) -> Response:
    return download(reports.render(result, f".{suffix}", reword=without_accept), "plan", suffix)
