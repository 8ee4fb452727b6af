"""Routes that draw a plan and change it by hand."""

from fastapi import APIRouter

from ovenplan.web import moves, views
from ovenplan.web.dependencies import WORKSPACE, Site, Work
from ovenplan.web.drawing import drawing, panels
from ovenplan.web.schema.edits import Drawing, Move, OnTimeQuestion, Panels, Pin, Preview
from ovenplan.web.schema.workspace import WorkspaceView

router = APIRouter(tags=["Change a plan"])


@router.get(f"{WORKSPACE}/drawing")
def draw_the_plan(workspace: Work, site: Site, zoom: int = 0) -> Drawing:
    """The summary, the chart, the late jobs and the load sheets. Each level of `zoom` doubles the scale."""
    return drawing(workspace.state, site.limits.jobs_drawn, zoom)


@router.get(f"{WORKSPACE}/drawing/chart")
def draw_the_chart(workspace: Work, site: Site, zoom: int = 0) -> Panels:
    """The chart alone, at the nearest level of `zoom` that it has."""
    return panels(workspace.state, site.limits.jobs_drawn, zoom)


@router.post(f"{WORKSPACE}/move/ovens")
def ovens_for_a_move(move: Move, workspace: Work) -> list[str]:
    """The ovens that may take the job at its step, or all jobs of the batch. Nothing changes."""
    return moves.ovens_for(workspace.state, move)


@router.post(f"{WORKSPACE}/move/preview")
def preview_a_move(move: Move, workspace: Work) -> Preview:
    """What a move would cost and break. Nothing changes."""
    return moves.preview(workspace.state, move)


@router.post(f"{WORKSPACE}/move")
def move_a_job(move: Move, workspace: Work) -> WorkspaceView:
    """Move a job or a batch, even if that breaks rules, unless `keep_rules` is set."""
    workspace.change(lambda state: moves.moved(state, move))
    return views.workspace_view(workspace)


@router.post(f"{WORKSPACE}/pin")
def pin_a_batch(pin: Pin, workspace: Work) -> WorkspaceView:
    """Pin a batch, or free it."""
    workspace.change(lambda state: state.pinned(pin.batch, pin.pinned))
    return views.workspace_view(workspace)


@router.post(f"{WORKSPACE}/undo")
def undo(workspace: Work) -> WorkspaceView:
    """Go back to the plan before the last change or solve."""
    workspace.undo()
    return views.workspace_view(workspace)


@router.post(f"{WORKSPACE}/replan", status_code=202)
def plan_the_rest_again(workspace: Work, site: Site) -> WorkspaceView:
    """Start to plan everything but the pinned batches again."""
    workspace.replan(site.tasks)
    return views.workspace_view(workspace)


@router.post(f"{WORKSPACE}/on-time", status_code=202)
def ask_what_on_time_costs(question: OnTimeQuestion, workspace: Work, site: Site) -> WorkspaceView:
    """Start to find what it would cost to get one job out on time. The plan does not change."""
    workspace.ask_on_time(site.tasks, question.job)
    return views.workspace_view(workspace)


@router.post(f"{WORKSPACE}/on-time/take")
def take_the_on_time_plan(workspace: Work) -> WorkspaceView:
    """Take the plan that the question found."""
    workspace.take_on_time()
    return views.workspace_view(workspace)
