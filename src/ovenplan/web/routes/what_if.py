"""Routes for what-if comparisons."""

from typing import Literal

from fastapi import APIRouter, Response

from ovenplan import studies
from ovenplan.web import views, what_if
from ovenplan.web.dependencies import WORKSPACE, Site, Work, download
from ovenplan.web.limits import RefusalError
from ovenplan.web.schema.what_if import Choices, Grid
from ovenplan.web.schema.workspace import WorkspaceView

router = APIRouter(tags=["What if?"])


@router.get(f"{WORKSPACE}/compare")
def what_a_change_can_name(workspace: Work) -> Choices:
    """The ovens, recipes and orders of the plan as it stands."""
    return what_if.choices(workspace.state.result.problem)


@router.post(f"{WORKSPACE}/compare", status_code=202)
def compare(grid: Grid, workspace: Work, site: Site) -> WorkspaceView:
    """Start a what-if comparison."""
    if grid.rows > (most := site.limits.comparison_rows):
        raise RefusalError(422, f"That makes {grid.rows:,} cases, and the limit here is {most}. Try fewer.")
    site.limits.check_seconds(grid.rows * grid.time_limit, "All cases of a comparison together")
    workspace.compare(site.tasks, grid)
    return views.workspace_view(workspace)


@router.get(f"{WORKSPACE}/comparison.{{suffix}}", response_class=Response)
def download_the_comparison(suffix: Literal["html", "csv", "json", "svg"], workspace: Work) -> Response:
    """The last comparison as a report, a table, JSON or a chart."""
    if workspace.comparison is None:
        raise RefusalError(409, "There is no comparison yet. Press Compare first.")
    return download(studies.render(workspace.comparison.study, f".{suffix}"), "comparison", suffix)
