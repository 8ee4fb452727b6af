"""What is kept: plants, their issued plans and finished loads, and unfinished work. Times are ISO 8601."""

from __future__ import annotations

from typing import Annotated, Literal, TypeAlias

from pydantic import BaseModel, Field, StringConstraints

from ovenplan.web.schema.base import Body, Text
from ovenplan.web.schema.reading import NamedFile

Stage: TypeAlias = Literal["read", "planned", "issued"]
NEW_PLANT = "new"
_FOR_PLANT = f'The id of a kept plant, whose choices and issued plan then apply; or "{NEW_PLANT}".'


class ListUpload(NamedFile):
    for_plant: Text | None = Field(default=None, description=_FOR_PLANT)


class ForPlant(Body):
    for_plant: Text = Field(description=_FOR_PLANT)


class PlantName(Body):
    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)]


class IssuedPlan(BaseModel):
    number: int
    issued: str
    list: str
    summary: str


class KeptPlant(BaseModel):
    id: str
    name: str
    revision: int
    changed: str
    is_trial: bool = Field(description="Whether it came from an example, and so is never the first choice.")
    last_plan: IssuedPlan | None


class Draft(BaseModel):
    id: str
    plant: str | None
    changed: str
    list: str
    stage: Stage


class SavedWork(BaseModel):
    file: str | None = Field(description="Where it is kept. None if nothing outlasts the server.")
    trouble: str | None
    is_damaged: bool
    plants: list[KeptPlant] = Field(description="The one changed last comes first.")
    drafts: list[Draft] = Field(description="Work that was neither issued nor overtaken by an issued plan.")


class FinishedLoad(BaseModel):
    number: int
    plan: int = Field(description="The issued plan that last had it.")
    oven: str
    recipe: str
    went_in: str
    came_out: str
    jobs: list[str]


class History(BaseModel):
    """Latest first."""

    plant: KeptPlant
    plans: list[IssuedPlan]
    loads: list[FinishedLoad]
    has_more_loads: bool


class Sheets(BaseModel):
    html: str


class Keeping(BaseModel):
    """How a workspace stands with the saved work."""

    plant: KeptPlant | None
    conflict: str | None = Field(description="Set if the plant was changed elsewhere since it was opened.")
    unsaved: str | None = Field(description="Why the last change is not on the disk.")
    notes: list[str] = Field(description="What became of the plant's choices with this list.")
