"""A list to plan in one call, and the plan."""

from __future__ import annotations

from collections.abc import Sequence

from pydantic import BaseModel, ConfigDict, Field

from ovenplan.model.result import Status
from ovenplan.solvers.driver import DEFAULT_SECONDS
from ovenplan.web.schema import rows
from ovenplan.web.schema.base import Body, Seconds, Text
from ovenplan.web.schema.reading import Hints, NamedFile


class SolveOptions(Body):
    """The capacity, the objective and the time to search."""

    capacity: Text | None = Field(
        default=None, description="The capacity of each oven, if not the file's own."
    )
    objective: Text | None = Field(
        default=None, description="Such as tardiness, 10*late-jobs + run-time, or late-jobs then batches."
    )
    tidy: bool | None = Field(
        default=None,
        description="Whether to go on to the least oven time, then changeovers, then splits. "
        "The default is to do so only if no objective is named.",
    )
    time_limit: Seconds = DEFAULT_SECONDS
    seed: int = Field(default=0, description="Another seed gives another search.")


class Settings(SolveOptions):
    """The ovens, the objective and the time to search."""

    ovens: int | None = Field(
        default=None, description="The number of ovens. The default is the file's, or 1."
    )


class FileToSolve(Settings, NamedFile):
    pass


class ListToSolve(SolveOptions, Hints):
    """A job list with its ovens."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"capacity": 3, "jobs": [{"job": "A", "duration": 8, "due": 11}]}],
        }
    )

    jobs: list[rows.JobRow] = Field(min_length=1)
    ovens: int | list[rows.OvenRow] | None = Field(
        default=None, description="The number of ovens, by default 1; or a row for each."
    )
    recipes: list[rows.RecipeRow] = []
    limits: list[rows.LimitRow] = []
    windows: list[rows.WindowRow] = []
    routes: list[rows.RouteRow] = []

    def plant_tables(self) -> dict[str, Sequence[BaseModel]]:
        """The tables beside the job list, by their names in a workbook."""
        tables = {
            "Ovens": self.ovens,
            "Recipes": self.recipes,
            "Limits": self.limits,
            "Windows": self.windows,
            "Routes": self.routes,
        }
        return {name: table for name, table in tables.items() if table and not isinstance(table, int)}


class PlannedBatch(BaseModel):
    oven: str
    start: float | str = Field(description="A number, or ISO 8601 where the list has dates.")
    end: float | str
    jobs: list[str]
    pieces: dict[str, int] = Field(default={}, description="The pieces here of each job that is split.")
    steps: dict[str, str] = Field(default={}, description="The step here of each job that has a route.")


class PlanDocument(BaseModel, extra="allow"):
    """The same document as `ovenplan solve --json` prints."""

    format_version: int
    status: Status = Field(description="Both optimal and infeasible are proven.")
    objective: str
    value: float | None
    values: list[float] = Field(default=[], description="The value of each goal, in order of rank.")
    lower_bound: float | None = Field(description="No plan has a lower value.")
    method: str
    seconds: float
    batches: list[PlannedBatch]
    waiting: list[str] = Field(default=[], description="The orders that are left out, whole or in part.")
    reasons: list[str] = Field(default=[], description="Without a plan: what is in the way.")
    warnings: list[str] = Field(default=[], description="What may make this plan wrong for the plant.")
    reading: list[str] = Field(default=[], description="How the list was read.")
