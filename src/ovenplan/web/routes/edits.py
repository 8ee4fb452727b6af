"""Routes that draw a plan and change it by hand."""

from fastapi import APIRouter

from ovenplan.web import views
from ovenplan.web.dependencies import WORKSPACE, Site, Work
from ovenplan.web.drawing import drawing
from ovenplan.web.plan_state import price
from ovenplan.web.schema.edits import Drawing, Move, OnTimeQuestion, Pin, Preview
from ovenplan.web.schema.workspace import WorkspaceView

router = APIRouter(tags=["Change a plan"])


@router.get(f"{WORKSPACE}/drawing")
def draw_the_plan(workspace: Work, site: Site) -> Drawing:
    """The summary, the chart, the late jobs and the load sheets."""
    return drawing(workspace.state, site.limits.jobs_drawn)


@router.post(f"{WORKSPACE}/move/ovens")
def ovens_for_a_move(move: Move, workspace: Work) -> list[str]:
    """The ovens that may take the job at its step. Nothing changes."""
    return workspace.state.ovens_for(move)


@router.post(f"{WORKSPACE}/move/preview")
def preview_a_move(move: Move, workspace: Work) -> Preview:
    """What a move would cost and break. Nothing changes."""
    edit = workspace.state.edit(move)
    return Preview(cost=price(edit), broken=[str(violation) for violation in edit.broken])


@router.post(f"{WORKSPACE}/move")
def move_a_job(move: Move, workspace: Work) -> WorkspaceView:
    """Move a job, even if that breaks rules."""
    workspace.change(lambda state: state.moved(move))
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
