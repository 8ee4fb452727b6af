"""What responses hold. Values are text where the page only shows them, so that no digit is lost."""

from __future__ import annotations

from typing import Literal

from pydantic import BaseModel, Field

from ovenplan.model.result import Status
from ovenplan.web.limits import Limits
from ovenplan.web.requests import Grid, Guidance, Settings
from ovenplan.web.tasks import TaskKind


class Refusal(BaseModel):
    """Why a request was turned down."""

    message: str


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


class About(BaseModel):
    limits: Limits
    examples: dict[str, str] = Field(description="Each example's name and description.")
    meanings: list[str] = Field(description="What a column of the job list can mean.")
    meaning_names: dict[str, str] = Field(description="Each meaning in a planner's words.")


class FileKind(BaseModel):
    is_plant: bool = Field(description="Whether the file holds a plant's tables, and no job list.")


class Choice(BaseModel):
    label: str
    hints: Guidance = Field(description="The hints so far, with this answer.")


class Advice(BaseModel):
    """A warning, and the ways to settle it."""

    text: str
    choices: list[Choice] = []


class Question(BaseModel):
    """Something that can be read two ways. Without choices, the hint takes a value of the user's own."""

    place: str
    text: str
    hint: str
    choices: list[Choice]


class Column(BaseModel):
    number: int
    header: str
    meaning: str | None = Field(description="None for a column that is only carried through to the plan.")
    detail: str
    values: list[tuple[str, int]] = Field(description="The commonest values, each with its number of rows.")
    has_more_values: bool


class Row(BaseModel):
    number: int
    cells: list[str]
    faults: dict[int, str] = Field(description="What is wrong, by the cell's position from 0.")


class Table(BaseModel):
    """A sheet as it was read: its first rows, and those with bad cells."""

    title: str
    sheet: str | None
    role: str
    columns: list[Column]
    rows: list[Row]
    last_row: int
    correctable: bool = Field(description="Whether it is in the job list's own file, as corrections are.")


class Oven(BaseModel):
    name: str
    capacity: str


class Contents(BaseModel):
    """What a list holds, once it can be read."""

    jobs: int
    first_jobs: list[dict[str, str]] = Field(description="The first few, in words, as they were understood.")
    ovens: list[Oven] = Field(description="The files' own ovens; empty if a capacity is needed.")
    oven_count: int | None = Field(description="How many ovens the files give, with or without a capacity.")
    may_wait: bool = Field(description="Whether every order may wait.")
    oven_rules: list[dict[str, str]] = Field(
        description="In words, for the first ovens: limits, handling, recipes and windows. Empty without any."
    )
    steps: int | None = Field(description="The steps of all jobs, if any has a route.")
    has_sizes: bool
    objective: str | None = Field(description="The file's own objective.")
    objectives: list[str] = Field(description="The objective terms that this list can be planned for.")
    notes: list[str]


class Account(BaseModel):
    """How a file was read, and what keeps it from being planned."""

    tables: list[Table] = []
    questions: list[Question] = []
    bad_cells: int = 0
    faults: list[str] = Field(
        default=[], description="What is wrong, apart from the cells marked in the tables."
    )
    contents: Contents | None = None
    remedies: list[Choice] = Field(default=[], description="What the faults and the notes say to do.")
    warnings: list[Advice] = Field(default=[], description="Those that need no plan.")
    sheets: list[str] = Field(default=[], description="The sheets of the list's workbook that were not read.")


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
    proof: str
    story: list[str] = Field(description="The last change, and what it cost.")
    broken: list[str] = Field(description="The first of the rules that the plan breaks.")
    broken_count: int
    broken_batches: list[int]
    pinned: list[int]
    can_undo: bool
    outdated: bool = Field(description="Whether the hints or files have changed since the plan was made.")


class OnTimeAnswer(BaseModel):
    lines: list[str]
    has_plan: bool


class Comparison(BaseModel):
    grid: Grid
    html: str = Field(description="The table and the chart.")


class WorkspaceView(BaseModel):
    """One tab's work."""

    id: str
    name: str
    saved_plan: str | None
    plant: str | None
    part_masters: list[str]
    hints: Guidance
    account: Account
    settings: Settings
    search: Search | None
    plan: Standing | None
    on_time: OnTimeAnswer | None
    comparison: Comparison | None


class BatchLabel(BaseModel):
    number: int
    oven: str
    label: str
    steps: dict[str, str] = Field(description="The step here of each job that has a route.")


class Drawing(BaseModel):
    """The parts of the report, as HTML, and the batches that a job can move to."""

    revision: str
    html: str
    is_whole: bool = Field(description="False if the plan is too large to draw.")
    ovens: dict[str, str] = Field(description="Each oven's name and title.")
    batches: list[BatchLabel]
    waiting_steps: dict[str, str] = Field(description="For each waiting order with a route, its next step.")


class Preview(BaseModel):
    """What a move would cost and break."""

    cost: str
    broken: list[str]
