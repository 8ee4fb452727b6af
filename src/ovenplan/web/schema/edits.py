"""The drawn plan, and changes to it by hand."""

from __future__ import annotations

from pydantic import BaseModel, Field

from ovenplan.web.schema.base import Body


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


class OnTimeAnswer(BaseModel):
    lines: list[str]
    has_plan: bool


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
