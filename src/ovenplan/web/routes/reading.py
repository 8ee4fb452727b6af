"""Routes that say how a workspace's list is read."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Query

from ovenplan import files
from ovenplan.web import views
from ovenplan.web.dependencies import FILE_BODY, TABLE_BODY, WORKSPACE, Content, Site, Work
from ovenplan.web.limits import RefusalError
from ovenplan.web.reading.inputs import is_part_master, is_plant
from ovenplan.web.reading.next_list import with_newer_master
from ovenplan.web.reading.plant_sheets import is_whole_problem
from ovenplan.web.schema.base import Named
from ovenplan.web.schema.reading import FileKind, GridRows, Guidance
from ovenplan.web.schema.workspace import WorkspaceView

router = APIRouter(tags=["Read the list"])


@router.post("/file-kind", openapi_extra=FILE_BODY)
def tell_what_a_file_is(query: Annotated[Named, Query()], content: Content) -> FileKind:
    """Whether a file is a plant or a part master, to put beside a job list. Nothing is kept."""
    upload = files.Upload(query.name, content)
    if is_plant(upload):
        return FileKind(is_plant=True, is_part_master=False)
    return FileKind(is_plant=False, is_part_master=not is_whole_problem(upload) and is_part_master(upload))


@router.put(f"{WORKSPACE}/hints")
def read_again(hints: Guidance, workspace: Work) -> WorkspaceView:
    """Read the file with other hints."""
    workspace.read_again(lambda inputs: replace(inputs, hints=hints))
    return views.workspace_view(workspace)


@router.get(f"{WORKSPACE}/tables/{{table}}/rows", response_model_exclude_defaults=True)
def list_a_table_s_rows(table: int, workspace: Work) -> GridRows:
    """Every row of the table at this position in the `account`, counted from 0."""
    if (rows := workspace.account.rows(table)) is None:
        raise RefusalError(404, f"The list was read with no table {table}.")
    return rows


@router.put(f"{WORKSPACE}/part-masters", openapi_extra=TABLE_BODY)
def add_a_part_master(
    query: Annotated[Named, Query()], content: Content, workspace: Work, site: Site
) -> WorkspaceView:
    """Join a table to the list, as `ovenplan solve --lookup` does. It replaces an older edition."""
    master = files.Upload(query.name, content)
    workspace.read_again(lambda inputs: with_newer_master(inputs, master), site.limits)
    return views.workspace_view(workspace)


@router.delete(f"{WORKSPACE}/part-masters")
def remove_a_part_master(query: Annotated[Named, Query()], workspace: Work, site: Site) -> WorkspaceView:
    """Read the list without the part master of this name."""
    workspace.read_again(lambda inputs: inputs.without_part_master(query.name), site.limits)
    return views.workspace_view(workspace)
