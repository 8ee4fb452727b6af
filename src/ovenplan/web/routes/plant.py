"""Routes for the plant that a workspace's list is read with."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from ovenplan import files
from ovenplan.web import views
from ovenplan.web.dependencies import TABLE_BODY, WORKSPACE, Content, Site, Work, download
from ovenplan.web.limits import RefusalError
from ovenplan.web.plant.changes import tables_workbook, with_table
from ovenplan.web.plant.guide import GUIDES
from ovenplan.web.plant.view import plant_view
from ovenplan.web.schema.base import Named
from ovenplan.web.schema.plant import PlantView, TableText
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


@router.get(f"{WORKSPACE}/plant/tables")
def show_the_plants_tables(workspace: Work) -> PlantView:
    """Every table as text, also those beside the list, with what is wrong in each."""
    settings = workspace.settings
    return plant_view(workspace.inputs, settings.capacity, settings.ovens)


@router.put(f"{WORKSPACE}/plant/tables/{{role}}")
def change_a_table(role: str, text: TableText, workspace: Work, site: Site) -> WorkspaceView:
    """Read the list with this in place of one of the plant's tables."""
    if role not in GUIDES:
        raise RefusalError(404, f"A plant has no such table. Its tables are {', '.join(GUIDES)}.")
    workspace.read_again(lambda inputs: with_table(inputs, role, text), site.limits)
    return views.workspace_view(workspace)


@router.get(f"{WORKSPACE}/plant-tables.xlsx", response_class=Response)
def download_the_plants_tables(workspace: Work) -> Response:
    """The tables alone. Unlike `plant.xlsx`, this needs no list that can be read with them."""
    return download(tables_workbook(workspace.inputs), "plant", "xlsx")
