"""Routes that say what happened since the saved plan was made."""

from fastapi import APIRouter

from ovenplan.web import views
from ovenplan.web.dependencies import WORKSPACE, Work
from ovenplan.web.schema.happened import Facts, Outlook
from ovenplan.web.schema.workspace import WorkspaceView

router = APIRouter(tags=["Work on a plan, as the page does"])


@router.get(f"{WORKSPACE}/outlook")
def see_where_things_stand(workspace: Work) -> Outlook:
    """The saved plan's batches as they are taken to stand now, and what is still to be settled."""
    return workspace.today(workspace.settings).outlook(workspace.facts)


@router.put(f"{WORKSPACE}/facts")
def say_what_happened(body: Facts, workspace: Work) -> WorkspaceView:
    """The next plan takes these facts. New ones that cannot be true are refused."""
    workspace.tell(body.facts)
    return views.workspace_view(workspace)
