"""Routes for the plant that a workspace's list is read with."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from ovenplan import files
from ovenplan.web import views
from ovenplan.web.dependencies import TABLE_BODY, WORKSPACE, Content, Site, Work, download
from ovenplan.web.schema.base import Named
from ovenplan.web.schema.workspace import WorkspaceView

router = APIRouter(tags=["Describe the plant"])


@router.get("/template.xlsx", response_class=Response)
def download_the_template() -> Response:
    """A workbook to fill in."""
    return download(files.template(), "template", "xlsx")


@router.put(f"{WORKSPACE}/plant", openapi_extra=TABLE_BODY)
def put_a_plant_beside_the_list(
    query: Annotated[Named, Query()], content: Content, workspace: Work, site: Site
) -> WorkspaceView:
    """Read the list with a plant's tables and saved choices, as `ovenplan solve --plant` does."""
    workspace.read_again(lambda inputs: inputs.with_plant(files.Upload(query.name, content)), site.limits)
    return views.workspace_view(workspace)


@router.delete(f"{WORKSPACE}/plant")
def remove_the_plant(workspace: Work, site: Site) -> WorkspaceView:
    """Read the list without that plant."""
    workspace.read_again(lambda inputs: inputs.with_plant(None), site.limits)
    return views.workspace_view(workspace)


@router.get(f"{WORKSPACE}/plant.xlsx", response_class=Response)
def download_the_plant(workspace: Work) -> Response:
    """The plant, its part masters and every choice but the start, so that the next list needs no hints."""
    return download(workspace.plant_workbook(), "plant", "xlsx")
