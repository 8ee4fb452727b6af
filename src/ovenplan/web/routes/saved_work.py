"""Routes on what is kept: plants, issued plans and their history."""

from dataclasses import replace
from itertools import islice
from typing import Annotated

from fastapi import APIRouter, Path, Query, Response

from ovenplan.reports import fragments
from ovenplan.web import days, views
from ovenplan.web.dependencies import WORKSPACE, PlanFormat, Site, Work, download, plan_download
from ovenplan.web.schema.saved_work import FinishedLoad, ForPlant, History, PlantName, SavedWork, Sheets
from ovenplan.web.schema.workspace import WorkspaceView
from ovenplan.web.store.database import StoreError
from ovenplan.web.store.export import export
from ovenplan.web.store.tables import reading, writing

router = APIRouter(tags=["Saved work"])
_PLANT = "/plants/{plant_id}"
_LOADS_SHOWN = 500
_Number = Annotated[int, Path(ge=1, lt=2**31)]


@router.get("/saved-work")
def list_the_saved_work(site: Site) -> SavedWork:
    """Where it is kept, the plants, and the work that is unfinished."""
    database, trouble = site.keeper.database, site.keeper.database.trouble
    try:
        with reading(database) as tables:
            plants, drafts = tables.plants(), tables.unfinished()
    except StoreError as error:
        plants, drafts, trouble = [], [], str(error)
    return SavedWork(
        file=str(database.path) if database.is_lasting else None,
        trouble=trouble or (str(database.damage()) if database.is_damaged else None),
        is_damaged=database.is_damaged,
        plants=plants,
        drafts=drafts,
    )


@router.get("/saved-work.zip", response_class=Response)
def export_the_saved_work(site: Site) -> Response:
    """A copy of the database, and each plant's files and issued plans."""
    return download(export(site.keeper.database), "ovenplan-saved-work", "zip")


@router.delete("/saved-work")
def delete_the_saved_work(site: Site) -> SavedWork:
    """Delete every plant, plan and list, also from the open tabs."""
    with site.workspaces.forgetting(lambda workspace: True), writing(site.keeper.database) as tables:
        tables.delete_all()
    site.keeper.database.shrink()
    return list_the_saved_work(site)


@router.post("/saved-work/set-aside")
def set_a_damaged_file_aside(site: Site) -> SavedWork:
    """Rename the damaged file, in its folder, and start an empty one."""
    site.keeper.database.set_aside()
    return list_the_saved_work(site)


@router.get(_PLANT)
def show_a_history(plant_id: str, site: Site, search: Annotated[str, Query(max_length=200)] = "") -> History:
    """A plant's issued plans, and the latest of its finished loads that have every word of the search."""

    def matches(load: FinishedLoad) -> bool:
        text = " ".join([load.oven, load.recipe, load.went_in, load.came_out, *load.jobs]).casefold()
        return all(word == str(load.number) or word in text for word in search.casefold().split())

    with reading(site.keeper.database) as tables:
        loads = [*islice(filter(matches, [*tables.loads(plant_id)]), _LOADS_SHOWN + 1)]
        return History(
            plant=tables.plant(plant_id),
            plans=tables.plans(plant_id),
            loads=loads[:_LOADS_SHOWN],
            has_more_loads=len(loads) > _LOADS_SHOWN,
        )


@router.put(f"{_PLANT}/name")
def rename_a_plant(plant_id: str, body: PlantName, site: Site) -> SavedWork:
    """Give it the name that its load sheets bear."""
    with writing(site.keeper.database) as tables:
        tables.rename_plant(plant_id, body.name)
    return list_the_saved_work(site)


@router.delete(_PLANT)
def delete_a_plant(plant_id: str, site: Site) -> SavedWork:
    """Delete it, with its issued plans, its history and the work on it."""
    forgetting = site.workspaces.forgetting(lambda workspace: workspace.filing.plant == plant_id)
    with forgetting, writing(site.keeper.database) as tables:
        tables.delete_plant(plant_id)
    site.keeper.database.shrink()
    return list_the_saved_work(site)


@router.post(f"{_PLANT}/workspace", status_code=201)
def open_a_plant(plant_id: str, site: Site) -> WorkspaceView:
    """Start a workspace with the plant's last list and its last issued plan."""
    return views.workspace_view(site.workspaces.add(days.work_on(site.keeper, plant_id)))


@router.get(f"{_PLANT}/plans/{{number}}/plan.{{suffix}}", response_class=Response)
def download_an_issued_plan(plant_id: str, number: _Number, suffix: PlanFormat, site: Site) -> Response:
    """An issued plan in any format, as it was when it was issued."""
    return plan_download(days.issued_result(site.keeper, plant_id, number)[1], suffix)


@router.get(f"{_PLANT}/plans/{{number}}/sheets")
def draw_the_load_sheets(
    plant_id: str, number: _Number, site: Site, first_days: Annotated[int | None, Query(ge=1)] = None
) -> Sheets:
    """An issued plan's load sheets, ready to print: all, or those of the first days on which loads go in."""
    title, result = days.issued_result(site.keeper, plant_id, number)
    return Sheets(html=fragments.sheets_to_print(result, title, first_days))


@router.post(f"{WORKSPACE}/issue")
def issue_the_plan(workspace: Work, site: Site) -> WorkspaceView:
    """Keep the plan as the one that the shop works to. The plant's next plan carries on from it."""
    days.issue(site.keeper, workspace)
    site.workspaces.list_under_its_id(workspace)
    return views.workspace_view(workspace)


@router.post(f"{WORKSPACE}/for-plant", status_code=201)
def read_for_a_plant(body: ForPlant, workspace: Work, site: Site) -> WorkspaceView:
    """Start a workspace with the same list, for a plant as it now is."""
    fresh = days.bare(workspace.inputs)
    return views.workspace_view(site.workspaces.add(days.work_on(site.keeper, body.for_plant, fresh)))


@router.post(f"{WORKSPACE}/keep-mine")
def keep_my_version(workspace: Work, site: Site) -> WorkspaceView:
    """Settle a conflict: this workspace's plant and choices replace those that were saved elsewhere."""
    site.keeper.keep_mine(workspace)
    return views.workspace_view(workspace)


@router.post(f"{WORKSPACE}/save")
def save_again(workspace: Work) -> WorkspaceView:
    """Every change is saved by itself. This tries again after one could not be."""
    with workspace.changing():
        workspace.filing = replace(workspace.filing, unsaved=None)
    return views.workspace_view(workspace)
