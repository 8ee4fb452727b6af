"""The rows of the tables that a request may post. They are read by the same rules as a spreadsheet's."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from pydantic import BaseModel, ConfigDict, Field

from ovenplan.files.output.values import Value
from ovenplan.files.output.workbook import writing

Cell: TypeAlias = int | float | str | None
_LEAST_WAIT = "The least time from the step before, or else from the release, to the start."
_LONGEST_WAIT = _LEAST_WAIT.replace("least", "longest")


class JobRow(BaseModel):
    """A row of a job list, as in a spreadsheet. Further keys go through to the plan, and may have limits."""

    model_config = ConfigDict(extra="allow", coerce_numbers_to_str=True)
    __pydantic_extra__: dict[str, str | None]

    job: str | None = Field(default=None, description="The name. The default is the position in the list.")
    duration: Cell = Field(
        default=None,
        description="The least time in the oven, such as 4.5 or 4h30. The default is the recipe's.",
    )
    due: Cell = Field(default=None, description="Finishing later costs. A number or a date.")
    weight: Cell = Field(default=None, description="Importance; the default is 1.")
    size: Cell = Field(default=None, description="The room one piece takes; the default is 1.")
    quantity: int | None = Field(default=None, description="The pieces in the order; the default is 1.")
    release: Cell = Field(default=None, description="The earliest start.")
    deadline: Cell = Field(default=None, description="The hard latest finish.")
    max_duration: Cell = Field(default=None, description="The longest time in the oven.")
    step: Cell = Field(default=None, description="Orders the rows of a job that passes several ovens.")
    route: str | None = Field(default=None, description="Or else the name of its steps in `routes`.")
    min_wait: Cell = Field(default=None, description=_LEAST_WAIT)
    max_wait: Cell = Field(default=None, description=_LONGEST_WAIT)
    recipe: str | None = Field(default=None, description="Only jobs of one recipe share a batch.")
    ovens: str | None = Field(default=None, description='The ovens that may take it, such as "1, 2".')
    split: bool | None = Field(default=None, description="Whether its pieces may go in several batches.")
    may_wait: bool | None = Field(default=None, description="Whether it may be left out of the plan.")


class PlantRow(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)


class OvenRow(PlantRow):
    """An oven."""

    oven: str = Field(description="Its name.")
    capacity: int | float | str = Field(description="The most that the sizes in a batch add up to.")
    min_load: Cell = Field(default=None, description="The least that they add up to.")
    handling: Cell = Field(default=None, description="Time before every batch.")


class RecipeRow(PlantRow):
    """A recipe in some ovens. Only the ovens that its rows name run it."""

    recipe: str
    ovens: str | None = Field(default=None, description='Such as "1, 2". The default is every oven.')
    duration: Cell = Field(default=None, description="For the jobs that give none.")
    max_duration: Cell = Field(default=None, description="Likewise.")


class LimitRow(PlantRow):
    """A limit on what goes into one batch."""

    column: str = Field(description="A key of the jobs that holds numbers.")
    oven: str | None = Field(default=None, description="The default is every oven.")
    total: Cell = Field(default=None, description="The most that all pieces in a batch add up to.")
    each: Cell = Field(default=None, description="The most for any one piece.")
    spread: Cell = Field(default=None, description="The most by which two pieces differ.")


class WindowRow(PlantRow):
    """A time in which an oven can run."""

    oven: str | None = Field(default=None, description="The default is every oven.")
    days: str | None = Field(default=None, description="Such as Mon-Fri, for a window in every week.")
    start: int | float | str = Field(description="A number or a date; with days, a time such as 08:00.")
    end: int | float | str


class RouteRow(PlantRow):
    """A step of a route. Its fields mean what a job's do."""

    route: str
    step: int | float | str = Field(description="Orders the rows of the route.")
    recipe: str | None = None
    duration: Cell = None
    max_duration: Cell = None
    size: Cell = None
    ovens: str | None = None
    min_wait: Cell = Field(default=None, description=_LEAST_WAIT)
    max_wait: Cell = Field(default=None, description=_LONGEST_WAIT)


def as_csv(rows: Sequence[BaseModel]) -> bytes:
    columns, text = _columns(rows), io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows([columns, *zip(*columns.values(), strict=True)])
    return text.getvalue().encode(errors="replace")


def as_workbook(tables: Mapping[str, Sequence[BaseModel]]) -> bytes:
    stream = io.BytesIO()
    with writing(stream) as book:
        for name, rows in tables.items():
            book.table(name, _columns(rows))
    return stream.getvalue()


def _columns(rows: Sequence[BaseModel]) -> dict[str, list[Value]]:
    given = [row.model_dump(exclude_none=True) for row in rows]
    keys = dict.fromkeys(key for row in given for key in row)
    return {key: [str(row.get(key, "")).encode(errors="replace").decode() for row in given] for key in keys}
