"""A what-if comparison, asked and answered."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from ovenplan.web.schema.base import Body, Seconds, Text


class OvenDown(Body):
    """Times are written as 2027-03-04 14:30, or as numbers if the list has no dates."""

    what: Literal["down"]
    oven: Text
    at: Text | None = Field(default=None, description="Default: the start of the plan.")
    until: Text | None = Field(default=None, description="Default: for good.")


class ExtraShift(Body):
    """Its `days` or its `date`, with the times of day `start` and `end`; or just from `at` to `until`."""

    what: Literal["shift"]
    days: Text | None = Field(default=None, examples=["Sat, Sun"])
    date: Text | None = None
    start: Text | None = None
    end: Text | None = None
    at: Text | None = None
    until: Text | None = None
    oven: Text | None = Field(default=None, description="Default: all.")


class RushOrder(Body):
    """What is not given is as in the order that it is `like`."""

    what: Literal["order"]
    name: Text | None = None
    like: Text | None = None
    recipe: Text | None = None
    duration: Text | None = None
    quantity: Text | None = None
    size: Text | None = None
    due: Text | None = None
    deadline: Text | None = None
    release: Text | None = None
    weight: Text | None = None
    columns: dict[Text, Text] = Field(default={}, max_length=100, description="Its values under limits.")


Change = Annotated[OvenDown | ExtraShift | RushOrder, Field(discriminator="what")]


class Choices(BaseModel):
    """What a change to the plan can name."""

    today: str | None = Field(description="The day on which the plan starts; null if the list has no dates.")
    unit: str | None
    ovens: list[str]
    recipes: list[str]
    orders: list[str]
    columns: list[str] = Field(description="Those that have a limit.")
    has_sizes: bool
    has_routes: bool


class Grid(Body):
    """A what-if comparison: every combination is planned. An empty list keeps what is set."""

    capacities: list[Text] = []
    ovens: list[int] = []
    objectives: list[Text] = []
    changes: list[Change] = Field(
        default=[], max_length=20, description="Tried on the plan: each alone, and then all together."
    )
    vary: Text | None = Field(
        default=None, description="The one oven to resize and copy, if the ovens differ."
    )
    time_limit: Seconds = 5

    @property
    def rows(self) -> int:
        cases = 1 + len(self.changes) + (len(self.changes) > 1)
        return cases * max(1, len(self.capacities)) * max(1, len(self.ovens)) * max(1, len(self.objectives))


class Comparison(BaseModel):
    grid: Grid
    html: str = Field(description="The table and the chart.")
    revision: str | None = Field(default=None, description="That of the plan that it started from, if any.")
