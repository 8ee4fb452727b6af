"""The plant's tables, as the page shows and changes them."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from ovenplan.files.grids.sources import MAX_COLUMNS
from ovenplan.web.schema.base import Body

_MOST_ROWS = 50_000
_LONGEST_CELL = 32_767  # All that a workbook's cell holds.

Cells = Annotated[list[Annotated[str, Field(max_length=_LONGEST_CELL)]], Field(max_length=MAX_COLUMNS)]


class TableText(Body):
    """A whole table. It is kept even if it cannot be read."""

    headers: Cells
    rows: list[Cells] = Field(max_length=_MOST_ROWS, description="A row may be shorter than the headers.")


class PlantColumn(BaseModel):
    header: str
    hint: str = Field(description="What to write in it.")
    choices: list[str] = Field(description="Known names to pick from. Others may be typed.")
    takes_several: bool = Field(description="Whether a cell may list names, with commas between them.")


class PlantFault(BaseModel):
    row: int | None = Field(description="The position in `rows`, from 0.")
    column: int | None = Field(description="The position in `columns`, from 0.")
    text: str


class Offer(BaseModel):
    """Rows to start from, for names that the job list has and the table lacks."""

    label: str
    rows: list[list[str]]


class PlantTable(BaseModel):
    role: str
    title: str
    help: str
    example: list[dict[str, str]] = Field(description="Made-up rows, by header.")
    source: Literal["list", "plant"] | None = Field(description="The file that holds it, if any.")
    place: str | None = Field(description="How the places of the account's questions about it begin.")
    columns: list[PlantColumn]
    known_headers: list[str] = Field(description="In lower case, without spaces, signs or units.")
    first_row: int = Field(description="The number that messages give to the first row.")
    rows: list[list[str]]
    faults: list[PlantFault]
    notes: list[str]
    offer: Offer | None


class PlantView(BaseModel):
    tables: list[PlantTable] = Field(description="Empty if the plant cannot be changed here.")
    other_faults: list[str] = Field(description="The first of what else keeps the list from being read.")
