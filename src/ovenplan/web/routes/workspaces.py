"""Routes that start a workspace and plan it. A search answers at once; `/search` tells how it goes."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from ovenplan import files
from ovenplan.web import days, views
from ovenplan.web.dependencies import (
    FILE_BODY,
    PLAN_BODY,
    WORKSPACE,
    Content,
    PlanFormat,
    Site,
    Work,
    plan_download,
)
from ovenplan.web.limits import RefusalError
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.schema.base import Named
from ovenplan.web.schema.reading import Guidance
from ovenplan.web.schema.saved_work import ListUpload
from ovenplan.web.schema.solve import Settings
from ovenplan.web.schema.workspace import About, Example, Search, WorkspaceView
from ovenplan.web.wording import MEANING_NAMES
from ovenplan.web.workspace import Workspace

router = APIRouter(tags=["Work on a plan, as the page does"])


@router.get("/about")
def about(site: Site) -> About:
    """The limits, the examples, and the meanings that a column can have."""
    return About(
        limits=site.limits,
        examples=files.EXAMPLES,
        meanings=list(files.MEANINGS),
        meaning_names=MEANING_NAMES,
    )


@router.post("/workspaces", status_code=201, openapi_extra=FILE_BODY)
def upload_a_file(query: Annotated[ListUpload, Query()], content: Content, site: Site) -> WorkspaceView:
    """Start a workspace with a file. Its `account` tells how the file was read, or what is in the way."""
    hints = Guidance(**query.model_dump(exclude={"name", "for_plant"}))
    inputs, plant = Inputs(files.Upload(query.name, content), hints), query.for_plant
    workspace = days.work_on(site.keeper, plant, inputs) if plant else Workspace(inputs, Settings())
    return views.workspace_view(site.workspaces.add(workspace))


@router.post("/workspaces/example", status_code=201)
def load_an_example(body: Example, site: Site) -> WorkspaceView:
    """Start a workspace with a made-up example."""
    if body.name not in files.EXAMPLES:
        raise RefusalError(404, f"There is no such example. The examples are {', '.join(files.EXAMPLES)}.")
    upload, options = files.example(body.name)
    settings = Settings.model_validate({"capacity": options.capacity, "ovens": options.ovens})
    return views.workspace_view(site.workspaces.add(Workspace(Inputs(upload, Guidance()), settings)))


@router.get(WORKSPACE)
def show_a_workspace(workspace: Work) -> WorkspaceView:
    """Everything that the page shows, apart from the drawing."""
    return views.workspace_view(workspace)


@router.post(f"{WORKSPACE}/copy", status_code=201)
def copy_a_workspace(workspace: Work, site: Site) -> WorkspaceView:
    """Start a workspace with the same work, as a duplicated tab does."""
    return views.workspace_view(site.workspaces.add(workspace.copy()))


@router.put(f"{WORKSPACE}/saved-plan", openapi_extra=PLAN_BODY)
def start_from_a_saved_plan(
    query: Annotated[Named, Query()], content: Content, workspace: Work
) -> WorkspaceView:
    """Have the next plan carry on from this one, as `ovenplan solve --from` does."""
    with workspace.changing():
        workspace.carry_on_from(files.Upload(query.name, content))
    return views.workspace_view(workspace)


@router.delete(f"{WORKSPACE}/saved-plan")
def forget_the_saved_plan(workspace: Work) -> WorkspaceView:
    """Have the next plan start from nothing."""
    with workspace.changing():
        workspace.carry_on_from(None)
    return views.workspace_view(workspace)


@router.post(f"{WORKSPACE}/plan", status_code=202)
def plan(settings: Settings, workspace: Work, site: Site) -> WorkspaceView:
    """Start to plan."""
    site.limits.check_seconds(settings.time_limit)
    workspace.plan(site.tasks, settings)
    return views.workspace_view(workspace)


@router.get(f"{WORKSPACE}/search")
async def watch_the_search(workspace: Work) -> Search | None:
    """How the value and the bound have moved, and whether the search has ended."""
    return views.search_view(workspace)


@router.post(f"{WORKSPACE}/stop")
def stop_the_search(workspace: Work) -> WorkspaceView:
    """End the search early. It keeps the best that it has found."""
    if task := workspace.task:
        task.stop.set()
    return views.workspace_view(workspace)


@router.post(f"{WORKSPACE}/let-wait", status_code=202)
def let_orders_wait(workspace: Work, site: Site) -> WorkspaceView:
    """Set the hint `may_wait`, and repeat the last search for a plan."""
    workspace.let_orders_wait(site.tasks)
    return views.workspace_view(workspace)


@router.get(f"{WORKSPACE}/plan.{{suffix}}", response_class=Response)
def download_the_plan(suffix: PlanFormat, workspace: Work) -> Response:
    """The plan as a workbook, a report, a table, JSON or a chart."""
    return plan_download(workspace.state.result, suffix)
