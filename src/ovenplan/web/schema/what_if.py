"""A what-if comparison, asked and answered."""

from __future__ import annotations

from pydantic import BaseModel, Field

from ovenplan.web.schema.base import Body, Seconds, Text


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


class Comparison(BaseModel):
    grid: Grid
    html: str = Field(description="The table and the chart.")
