"""What happened since the saved plan was made."""

from __future__ import annotations

from typing import Literal

from pydantic import BaseModel, Field

from ovenplan.web.schema.base import Body, Text


class Fact(Body):
    """One thing that happened, with the keys that `replan` takes. A time is ISO 8601, or a number."""

    what: Literal["started", "finished", "running", "never", "rerun", "down", "up", "renamed", "extended"]
    batch: int | None = Field(default=None, ge=1)
    oven: Text | None = None
    job: Text | None = None
    name: Text | None = None
    at: Text | None = None
    until: Text | None = None


class Facts(Body):
    facts: list[Fact] = Field(max_length=2000, description="They replace those given before.")


class Moment(BaseModel):
    shown: str
    value: str = Field(description="As a fact takes it.")


class LoadNow(BaseModel):
    """A batch of the saved plan, as it is taken to stand."""

    number: int
    oven: str
    recipe: str | None
    jobs: list[str]
    start: Moment
    end: Moment
    state: Literal["finished", "running", "again", "ahead", "undecided"]
    has_begun: bool = Field(description="Whether its start is past.")
    is_current: bool = Field(description="Whether it was to run since the saved plan's start, or is next.")
    is_still_listed: bool = Field(description="Whether it counts as finished, yet the list has all of it.")


class OvenNow(BaseModel):
    name: str
    down: list[str] = Field(description="Its outages that are not over, in words.")


class Outlook(BaseModel):
    """Where things stand now, by the saved plan and the facts."""

    now: Moment
    has_dates: bool
    loads: list[LoadNow]
    ovens: list[OvenNow]
    todays_ovens: list[str] = Field(description="By the names that today's plant gives them.")
    former_ovens: list[str] = Field(description="The saved plan's ovens that today's plant lacks.")
    has_longest_waits: bool
    notes: list[str] = Field(description="What follows from the facts, and what had to be assumed.")
    trouble: list[str] = Field(description="What must be settled before planning.")
