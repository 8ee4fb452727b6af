"""What requests may say. No field here names a path, and a field that is not listed is refused."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from ovenplan import files
from ovenplan.solvers.driver import DEFAULT_SECONDS
from ovenplan.web import rows

Text = Annotated[str, Field(max_length=1000)]
Pair = Annotated[str, Field(pattern="=")]
# Each entry of these lists is tried on every row.
Pairs = Annotated[list[Annotated[Pair, Field(max_length=20_000)]], Field(max_length=200)]
Texts = Annotated[list[Text], Field(max_length=200)]
Seconds = Annotated[float, Field(ge=0, allow_inf_nan=False, description="The time limit, in seconds.")]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class Hints(Body):
    """What a file does not say itself. Each is also an option of the ovenplan command."""

    start: Text | None = Field(
        default=None, description="When the plan starts. With dates, the default is now."
    )
    unit: Literal["s", "min", "h", "d"] | None = Field(
        default=None, description="The unit of bare durations."
    )
    dayfirst: bool | None = Field(
        default=None, description="True reads 03/04/2027 as 3 April, false as 4 March."
    )
    timezone: Text | None = Field(
        default=None,
        pattern=r"^[\w+:-]+(/[\w+-]+){0,2}$",
        description="The zone of the dates, such as Europe/Berlin.",
    )
    decimal: Literal["point", "comma"] | None = Field(default=None, description="The decimal mark.")
    encoding: Text | None = Field(default=None, description="The encoding of a text file, such as cp1252.")
    sheet: Text | None = Field(default=None, description="The sheet that holds the job list.")
    columns: list[Pair] = Field(
        default=[],
        description="HEADER=MEANING for each column to be read another way, such as Soak=duration.",
    )
    priority: Literal["1-highest", "1-lowest"] | None = Field(
        default=None, description="Which way priorities run."
    )
    split: bool = Field(default=False, description="Whether any order may be split over batches.")
    may_wait: bool = Field(default=False, description="Whether any order may be left out of the plan.")
    where: Pairs = Field(default=[], description="HEADER=A,B keeps only the rows with these values.")
    skip: Pairs = Field(default=[], description="HEADER=A,B leaves out the rows with these values.")
    skip_hidden: bool = Field(default=False, description="Whether a workbook's hidden rows are left out.")
    set: Pairs = Field(default=[], description="MEANING=VALUE where that column is absent or empty.")
    lookup: Texts = Field(default=[], description="Sheets of the same workbook to join to the list.")
    on: Pairs = Field(default=[], description="LIST HEADER=ITS HEADER, to join a look-up on.")
    accept: Texts = Field(default=[], description="The topics of the warnings that are settled.")

    def options(self, capacity: str | None = None, ovens: int | None = None) -> files.ReadOptions:
        """These hints for the library. Its `plant` option opens a path, and so has no counterpart here."""
        given = self.model_dump(include={*Hints.model_fields})
        # A sheet, and never a path.
        given["lookup"] = [f"#{sheet.removeprefix('#')}" for sheet in self.lookup]
        return files.ReadOptions(**given, capacity=capacity, ovens=ovens)


class Correction(Body):
    """New text for a cell. Rows and columns count from 1."""

    sheet: Text | None
    row: int = Field(ge=1)
    column: int = Field(ge=1)
    text: Text


class Guidance(Hints):
    """Hints, and the cells that were put right on the page."""

    corrections: list[Correction] = []

    def options(self, capacity: str | None = None, ovens: int | None = None) -> files.ReadOptions:
        corrections = {(cell.sheet, cell.row, cell.column): cell.text for cell in self.corrections}
        return replace(super().options(capacity, ovens), corrections=corrections)

    def adding(self, hint: str, value: str | bool | list[str]) -> Guidance:
        """With one more answer. Entries go after those that a list has, since the last one wins."""
        if isinstance(value, list):
            value = [*(entry for entry in getattr(self, hint) if entry not in value), *value]
        return self.model_copy(update={hint: value})


class Named(Body):
    name: Text = Field("upload", description="The file's name, for messages. It is never opened.")


class NamedFile(Hints, Named):
    pass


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


class Example(Body):
    name: Text = Field(description="One of the examples that /api/about lists.")


class Move(Body):
    """A job to move. Batches are numbered from 1, as on the load sheets."""

    job: str
    source: int | None = Field(description="The batch that holds the job; null for its pieces that wait.")
    step: str | None = Field(
        default=None,
        description="Of a job with a route. By default its step in `source`, or else the first that waits.",
    )
    target: int | None = Field(
        default=None, description="The batch to join; with `oven`, the batch to go before."
    )
    oven: str | None = Field(
        default=None, description="Makes a new batch on this oven; without `target`, its last."
    )


class Pin(Body):
    batch: int = Field(description="The batch's number, from 1.")
    pinned: bool


class OnTimeQuestion(Body):
    job: str


class Grid(Body):
    """A what-if comparison: every combination is planned. An empty list keeps what is set."""

    capacities: list[Text] = []
    ovens: list[int] = []
    objectives: list[Text] = []
    vary: Text | None = Field(
        default=None, description="The one oven to resize and copy, if the ovens differ."
    )
    time_limit: Seconds = 5

    @property
    def rows(self) -> int:
        return max(1, len(self.capacities)) * max(1, len(self.ovens)) * max(1, len(self.objectives))
