"""A workspace as the page shows it. Values are text where they are only shown, so that no digit is lost."""

from __future__ import annotations

from typing import Literal

from pydantic import BaseModel, Field

from ovenplan.model.result import Status
from ovenplan.web.limits import Limits
from ovenplan.web.schema.base import Body, Text
from ovenplan.web.schema.edits import OnTimeAnswer
from ovenplan.web.schema.happened import Fact
from ovenplan.web.schema.reading import Account, Advice, Guidance
from ovenplan.web.schema.saved_work import Keeping
from ovenplan.web.schema.solve import Settings
from ovenplan.web.schema.what_if import Comparison
from ovenplan.web.tasks import TaskKind


class Example(Body):
    name: Text = Field(description="One of the examples that /api/about lists.")


class About(BaseModel):
    limits: Limits
    examples: dict[str, str] = Field(description="Each example's name and description.")
    meanings: list[str] = Field(description="What a column of the job list can mean.")
    meaning_names: dict[str, str] = Field(description="Each meaning in a planner's words.")


class Point(BaseModel):
    seconds: float
    value: str | None
    lower_bound: str | None


class Search(BaseModel):
    """The running search, or the last one."""

    kind: TaskKind
    state: Literal["running", "stopping", "done", "failed"]
    seconds: float
    time_limit: float
    trail: list[Point]
    rows_done: int
    rows: int
    failure: str | None
    offers_waiting: bool = Field(
        description="Whether it found no plan, and letting orders wait may give one."
    )


class Standing(BaseModel):
    """The plan as it stands."""

    revision: str = Field(description="Changes whenever the plan does.")
    status: Status
    measure: str = Field(description="What the value measures.")
    value: str
    values: list[str] = Field(description="The value of each goal, in order of rank.")
    late_jobs: int
    waiting: list[str] = Field(description="The orders that are left out, whole or in part.")
    warnings: list[Advice]
    scope: str
    has_dates: bool
    proof: str
    story: list[str] = Field(description="The last change, and what it cost.")
    broken: list[str] = Field(description="The first of the rules that the plan breaks.")
    broken_count: int
    broken_batches: list[int]
    pinned: list[int]
    can_undo: bool
    outdated: bool = Field(description="Whether hints, files or facts have changed since the plan was made.")
    issued: int | None = Field(description="Its number among the plant's issued plans, if it is one.")


class WorkspaceView(BaseModel):
    """One tab's work."""

    id: str
    name: str
    saved_plan: str | None
    follows_issued: bool = Field(description="Whether the saved plan is the one last issued for the plant.")
    facts: list[Fact]
    keeping: Keeping | None
    plant: str | None
    part_masters: list[str]
    hints: Guidance
    account: Account
    settings: Settings
    search: Search | None
    plan: Standing | None
    on_time: OnTimeAnswer | None
    comparison: Comparison | None
