"""The routes behind the page. Those that start a search answer at once; `/search` tells how it goes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from ovenplan import files, reports, studies
from ovenplan.web import requests, responses, views
from ovenplan.web.dependencies import FILE_BODY, PLAN_BODY, TABLE_BODY, Content, Site, Work
from ovenplan.web.inputs import Inputs, is_plant
from ovenplan.web.limits import RefusalError
from ovenplan.web.plan_state import price
from ovenplan.web.responses import WorkspaceView
from ovenplan.web.wording import MEANING_NAMES
from ovenplan.web.workspace import Workspace

router = APIRouter(tags=["Work on a plan, as the page does"])
_ONE = "/workspaces/{workspace_id}"
_MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
    "csv": "text/csv",
    "json": "application/json",
    "svg": "image/svg+xml",
}


@router.get("/about")
def about(site: Site) -> responses.About:
    """The limits, the examples, and the meanings that a column can have."""
    return responses.About(
        limits=site.limits,
        examples=files.EXAMPLES,
        meanings=list(files.MEANINGS),
        meaning_names=MEANING_NAMES,
    )


@router.post("/file-kind", openapi_extra=FILE_BODY)
def tell_what_a_file_is(query: Annotated[requests.Named, Query()], content: Content) -> responses.FileKind:
    """Whether a file is a plant to put beside a job list. Nothing is kept."""
    return responses.FileKind(is_plant=is_plant(files.Upload(query.name, content)))


@router.get("/template.xlsx", response_class=Response)
def download_the_template() -> Response:
    """A workbook to fill in."""
    return _download(files.template(), "template", "xlsx")


@router.post("/workspaces", status_code=201, openapi_extra=FILE_BODY)
def upload_a_file(
    query: Annotated[requests.NamedFile, Query()], content: Content, site: Site
) -> WorkspaceView:
    """Start a workspace with a file. Its `account` tells how the file was read, or what is in the way."""
    hints = requests.Guidance(**query.model_dump(exclude={"name"}))
    workspace = Workspace(Inputs(files.Upload(query.name, content), hints), requests.Settings())
    return views.workspace_view(site.workspaces.add(workspace))


@router.post("/workspaces/example", status_code=201)
def load_an_example(body: requests.Example, site: Site) -> WorkspaceView:
    """Start a workspace with a made-up example."""
    if body.name not in files.EXAMPLES:
        raise RefusalError(404, f"There is no such example. The examples are {', '.join(files.EXAMPLES)}.")
    upload, options = files.example(body.name)
    settings = requests.Settings.model_validate({"capacity": options.capacity, "ovens": options.ovens})
    return views.workspace_view(site.workspaces.add(Workspace(Inputs(upload, requests.Guidance()), settings)))


@router.get(_ONE)
def show_a_workspace(workspace: Work) -> WorkspaceView:
    """Everything that the page shows, apart from the drawing."""
    return views.workspace_view(workspace)


@router.post(f"{_ONE}/copy", status_code=201)
def copy_a_workspace(workspace: Work, site: Site) -> WorkspaceView:
    """Start a workspace with the same work, as a duplicated tab does."""
    return views.workspace_view(site.workspaces.add(workspace.copy()))


@router.put(f"{_ONE}/hints")
def read_again(hints: requests.Guidance, workspace: Work) -> WorkspaceView:
    """Read the file with other hints."""
    workspace.read_again(lambda inputs: replace(inputs, hints=hints))
    return views.workspace_view(workspace)


@router.put(f"{_ONE}/plant", openapi_extra=TABLE_BODY)
def put_a_plant_beside_the_list(
    query: Annotated[requests.Named, Query()], content: Content, workspace: Work, site: Site
) -> WorkspaceView:
    """Read the list with a plant's tables and saved choices, as `ovenplan solve --plant` does."""
    return _with_files(workspace, site, lambda inputs: inputs.with_plant(files.Upload(query.name, content)))


@router.delete(f"{_ONE}/plant")
def remove_the_plant(workspace: Work, site: Site) -> WorkspaceView:
    """Read the list without that plant."""
    return _with_files(workspace, site, lambda inputs: inputs.with_plant(None))


@router.put(f"{_ONE}/part-masters", openapi_extra=TABLE_BODY)
def add_a_part_master(
    query: Annotated[requests.Named, Query()], content: Content, workspace: Work, site: Site
) -> WorkspaceView:
    """Join a table to the list, as `ovenplan solve --lookup` does. It replaces one of the same name."""
    master = files.Upload(query.name, content)
    return _with_files(workspace, site, lambda inputs: inputs.with_part_master(master))


@router.delete(f"{_ONE}/part-masters")
def remove_a_part_master(
    query: Annotated[requests.Named, Query()], workspace: Work, site: Site
) -> WorkspaceView:
    """Read the list without the part master of this name."""
    return _with_files(workspace, site, lambda inputs: inputs.without_part_master(query.name))


def _with_files(workspace: Workspace, site: Site, change: Callable[[Inputs], Inputs]) -> WorkspaceView:
    def checked(inputs: Inputs) -> Inputs:
        changed = change(inputs)
        site.limits.check_files(changed.plant, changed.part_masters)
        return changed

    workspace.read_again(checked)
    return views.workspace_view(workspace)


@router.put(f"{_ONE}/saved-plan", openapi_extra=PLAN_BODY)
def start_from_a_saved_plan(
    query: Annotated[requests.Named, Query()], content: Content, workspace: Work
) -> WorkspaceView:
    """Have the next plan carry on from this one, as `ovenplan solve --from` does."""
    workspace.saved_plan = files.Upload(query.name, content)
    return views.workspace_view(workspace)


@router.delete(f"{_ONE}/saved-plan")
def forget_the_saved_plan(workspace: Work) -> WorkspaceView:
    """Have the next plan start from nothing."""
    workspace.saved_plan = None
    return views.workspace_view(workspace)


@router.post(f"{_ONE}/plan", status_code=202)
def plan(settings: requests.Settings, workspace: Work, site: Site) -> WorkspaceView:
    """Start to plan."""
    site.limits.check_seconds(settings.time_limit)
    workspace.plan(site.tasks, settings)
    return views.workspace_view(workspace)


@router.get(f"{_ONE}/search")
async def watch_the_search(workspace: Work) -> responses.Search | None:
    """How the value and the bound have moved, and whether the search has ended."""
    return views.search_view(workspace)


@router.post(f"{_ONE}/stop")
def stop_the_search(workspace: Work) -> WorkspaceView:
    """End the search early. It keeps the best that it has found."""
    if task := workspace.task:
        task.stop.set()
    return views.workspace_view(workspace)


@router.get(f"{_ONE}/drawing")
def draw_the_plan(workspace: Work, site: Site) -> responses.Drawing:
    """The summary, the chart, the late jobs and the load sheets."""
    return views.drawing(workspace.state, site.limits.jobs_drawn)


@router.post(f"{_ONE}/move/ovens")
def ovens_for_a_move(move: requests.Move, workspace: Work) -> list[str]:
    """The ovens that may take the job at its step. Nothing changes."""
    return workspace.state.ovens_for(move)


@router.post(f"{_ONE}/move/preview")
def preview_a_move(move: requests.Move, workspace: Work) -> responses.Preview:
    """What a move would cost and break. Nothing changes."""
    edit = workspace.state.edit(move)
    return responses.Preview(cost=price(edit), broken=[str(violation) for violation in edit.broken])


@router.post(f"{_ONE}/move")
def move_a_job(move: requests.Move, workspace: Work) -> WorkspaceView:
    """Move a job, even if that breaks rules."""
    workspace.change(lambda state: state.moved(move))
    return views.workspace_view(workspace)


@router.post(f"{_ONE}/pin")
def pin_a_batch(pin: requests.Pin, workspace: Work) -> WorkspaceView:
    """Pin a batch, or free it."""
    workspace.change(lambda state: state.pinned(pin.batch, pin.pinned))
    return views.workspace_view(workspace)


@router.post(f"{_ONE}/undo")
def undo(workspace: Work) -> WorkspaceView:
    """Go back to the plan before the last change or solve."""
    workspace.undo()
    return views.workspace_view(workspace)


@router.post(f"{_ONE}/replan", status_code=202)
def plan_the_rest_again(workspace: Work, site: Site) -> WorkspaceView:
    """Start to plan everything but the pinned batches again."""
    workspace.replan(site.tasks)
    return views.workspace_view(workspace)


@router.post(f"{_ONE}/let-wait", status_code=202)
def let_orders_wait(workspace: Work, site: Site) -> WorkspaceView:
    """Set the hint `may_wait`, and repeat the last search for a plan."""
    workspace.let_orders_wait(site.tasks)
    return views.workspace_view(workspace)


@router.post(f"{_ONE}/on-time", status_code=202)
def ask_what_on_time_costs(question: requests.OnTimeQuestion, workspace: Work, site: Site) -> WorkspaceView:
    """Start to find what it would cost to get one job out on time. The plan does not change."""
    workspace.ask_on_time(site.tasks, question.job)
    return views.workspace_view(workspace)


@router.post(f"{_ONE}/on-time/take")
def take_the_on_time_plan(workspace: Work) -> WorkspaceView:
    """Take the plan that the question found."""
    workspace.take_on_time()
    return views.workspace_view(workspace)


@router.post(f"{_ONE}/compare", status_code=202)
def compare(grid: requests.Grid, workspace: Work, site: Site) -> WorkspaceView:
    """Start a what-if comparison."""
    if grid.rows > (most := site.limits.comparison_rows):
        raise RefusalError(422, f"That makes {grid.rows:,} cases, and the limit here is {most}. Try fewer.")
    site.limits.check_seconds(grid.rows * grid.time_limit, "All cases of a comparison together")
    workspace.compare(site.tasks, grid)
    return views.workspace_view(workspace)


@router.get(f"{_ONE}/plan.{{suffix}}", response_class=Response)
def download_the_plan(suffix: Literal["xlsx", "html", "csv", "json", "svg"], workspace: Work) -> Response:
    """The plan as a workbook, a report, a table, JSON or a chart."""
    return _download(reports.render(workspace.state.result, f".{suffix}"), "plan", suffix)


@router.get(f"{_ONE}/plant.xlsx", response_class=Response)
def download_the_plant(workspace: Work) -> Response:
    """The plant, its part masters and every choice but the start, so that the next list needs no hints."""
    return _download(workspace.plant_workbook(), "plant", "xlsx")


@router.get(f"{_ONE}/comparison.{{suffix}}", response_class=Response)
def download_the_comparison(suffix: Literal["html", "csv", "json", "svg"], workspace: Work) -> Response:
    """The last comparison as a report, a table, JSON or a chart."""
    if workspace.comparison is None:
        raise RefusalError(409, "There is no comparison yet. Press Compare first.")
    return _download(studies.render(workspace.comparison[1], f".{suffix}"), "comparison", suffix)


def _download(content: bytes, stem: str, suffix: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{stem}.{suffix}"'}
    return Response(content, media_type=_MEDIA_TYPES[suffix], headers=headers)
