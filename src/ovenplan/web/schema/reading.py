"""How to read a job list, and how it was read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal, TypeAlias

from pydantic import BaseModel, Field, PrivateAttr, computed_field

from ovenplan import files
from ovenplan.files.grids.sources import MAX_COLUMNS
from ovenplan.files.tables.edits import Edits
from ovenplan.web.schema.base import Body, Named, Pair, Pairs, Text, Texts

_MOST_ADDED = 1000

Control: TypeAlias = Literal[
    "rows", "meaning", "part-master", "join", "recipes", "column", "duration", "timezone", "plant", "list"
]
RowState: TypeAlias = Literal["used", "unused", "left-out", "no-data"]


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


class InTable(Body):
    file: Text | None = Field(default=None, description="A part master's name; none for the job list's file.")
    sheet: Text | None


class LeftOut(InTable):
    """A row that is not to be read. Rows count from 1."""

    row: int = Field(ge=1)


class Added(InTable):
    """A row that is read after the last: a rush order, or a part that the part master lacks."""

    cells: list[Text] = Field(max_length=MAX_COLUMNS, description="From the first column on.")


class Correction(InTable):
    """New text for a cell. Rows and columns count from 1."""

    row: int = Field(ge=1)
    column: int = Field(ge=1)
    text: Text


class Guidance(Hints):
    """Hints, and what was changed in the tables on the page."""

    corrections: list[Correction] = []
    left_out: list[LeftOut] = []
    added: list[Added] = Field(default=[], max_length=_MOST_ADDED)
    master_sheets: dict[Text, Text] = Field(
        default={}, max_length=200, description="The sheet to use, by the name of a part master's workbook."
    )

    def options(self, capacity: str | None = None, ovens: int | None = None) -> files.ReadOptions:
        return replace(super().options(capacity, ovens), edits=self.edits())

    def edits(self) -> tuple[Edits, ...]:
        """The changes to each table that has any."""
        tables = dict.fromkeys((at.file, at.sheet) for at in (*self.corrections, *self.left_out, *self.added))
        return tuple(self.edits_of(*table) for table in tables)

    def edits_of(self, file: str | None, sheet: str | None) -> Edits:
        def is_here(change: InTable) -> bool:
            return (change.file, change.sheet) == (file, sheet)

        return Edits(
            file,
            sheet,
            {(cell.row, cell.column): cell.text for cell in self.corrections if is_here(cell)},
            frozenset(row.row for row in self.left_out if is_here(row)),
            tuple(tuple(row.cells) for row in self.added if is_here(row)),
        )

    def with_edits(self, edits: Sequence[Edits]) -> Guidance:
        """With these changes to the tables, and no others."""
        changes = {
            "corrections": [
                Correction(file=table.file, sheet=table.sheet, row=row, column=column, text=text)
                for table in edits
                for (row, column), text in table.cells.items()
            ],
            "left_out": [
                LeftOut(file=table.file, sheet=table.sheet, row=row)
                for table in edits
                for row in sorted(table.left_out)
            ],
            "added": [
                Added(file=table.file, sheet=table.sheet, cells=[*row])
                for table in edits
                for row in table.added
            ],
        }
        return self.model_copy(update=changes)

    def adding(self, hint: str, value: str | bool | list[str]) -> Guidance:
        """With one more answer. Entries go after those that a list has, since the last one wins."""
        if isinstance(value, list):
            value = [*(entry for entry in getattr(self, hint) if entry not in value), *value]
        return self.model_copy(update={hint: value})


class NamedFile(Hints, Named):
    pass


class FileKind(BaseModel):
    is_plant: bool = Field(description="Whether the file holds a plant's tables, and no job list.")
    is_part_master: bool = Field(description="Whether it holds other tables, and names no orders.")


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


class OpenPoint(BaseModel):
    """A question, a fault or a warning, as the page asks it."""

    question: str
    text: str
    choices: list[Choice] = []
    controls: list[Control] = Field(default=[], description="The page's controls that can also answer it.")
    column: str | None = Field(default=None, description="The header that those controls are about.")
    hint: str | None = Field(default=None, description="The hint that takes an answer of the user's own.")
    blocks: bool = Field(default=True, description="Whether the list cannot be planned until it is answered.")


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
    file: str | None = Field(description="Its file as a change names it: none for the job list's own.")
    links: list[tuple[int, int]] = Field(
        description="The list's columns and a part master's that are joined."
    )
    bad_cells: int
    sheets: list[str] = Field(description="For a part master in a workbook of its own, all the sheets.")


class GridRow(BaseModel):
    number: int
    cells: list[str] = Field(description="One for each of the table's columns, with any correction.")
    state: RowState = Field(
        description="An unused row is filtered out, or a part that no order needs. Totals hold no data."
    )
    added: int | None = Field(default=None, description="Its position among the rows added to this table.")
    originals: dict[int, str] = Field(default={}, description="The file's own text for each corrected cell.")
    faults: dict[int, str] = Field(default={}, description="What is wrong, by the cell's position from 0.")


class GridRows(BaseModel):
    """A table's rows. Of a very long one, those with faults or changes come along first, then the used."""

    rows: list[GridRow]
    count: int = Field(description="How many rows it has in all.")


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
    open_points: list[OpenPoint] = Field(default=[], description="Its questions, faults and warnings.")
    lapsed: list[str] = Field(default=[], description="What became of choices when a file was last replaced.")
    _rows_of: Callable[[int], GridRows] | None = PrivateAttr(default=None)

    def with_rows(self, rows_of: Callable[[int], GridRows]) -> Account:
        """The whole tables are sent only on request."""
        self._rows_of = rows_of
        return self

    def rows(self, table: int) -> GridRows | None:
        """All rows of the table at this position."""
        return self._rows_of(table) if self._rows_of and 0 <= table < len(self.tables) else None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def needs_planner(self) -> bool:
        """Whether there is an error to put right, or a question to answer."""
        return self.contents is None or bool(self.open_points)
