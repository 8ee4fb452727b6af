"""The drawn plan, and changes to it by hand."""

from __future__ import annotations

from pydantic import BaseModel, Field

from ovenplan.web.schema.base import Body, Text


class Move(Body):
    """A job or a batch to move. Batches go by their numbers on the load sheets."""

    job: str | None = Field(description="Null moves the whole batch `source` to a new place on `oven`.")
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
    at: Text | None = Field(
        default=None,
        description="With `oven`, in place of `target`: when the batch goes in. It is then pinned. "
        "A number on the plan's clock, or a date such as 2027-03-22T14:00.",
    )
    within: float | None = Field(
        default=None, gt=0, allow_inf_nan=False, description="`at` may be rounded by about this much."
    )
    keep_rules: bool = Field(default=False, description="Refuse the move if it breaks a rule.")
    keep_numbers: bool = Field(
        default=False,
        description="Do not count a first plan's batches anew, in order of time, after a job's move.",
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
    start: float = Field(description="On the plan's clock.")
    end: float
    local_start: str = Field(description="The start as a move's `at` takes it.")
    has_begun: bool


class Difference(BaseModel):
    """What happened to one order, or to one batch."""

    name: str
    what: str
    before: str
    after: str
    batches: list[int] = Field(description="The batches that it concerns now.")


class ChangeList(BaseModel):
    """How the plan differs from the one that it carries on from."""

    counts: list[str] = Field(description="Such as: 3 new orders. Empty if nothing changed.")
    now_late: list[str]
    no_longer_late: list[str]
    orders: list[Difference]
    batches: list[Difference]
    notes: list[str]


class Drawing(BaseModel):
    """The parts of the report, as HTML, and the batches that a job can move to."""

    revision: str
    html: str
    is_whole: bool = Field(description="False if the plan is too large to draw.")
    ovens: dict[str, str] = Field(description="Each oven's name and title.")
    batches: list[BatchLabel]
    waiting_steps: dict[str, str] = Field(description="For each waiting order with a route, its next step.")
    start: float = Field(description="When the plan starts, on its clock.")
    has_dates: bool
    changes: ChangeList | None


class Panels(BaseModel):
    """The chart alone, as HTML."""

    revision: str
    html: str


class Landing(BaseModel):
    """Where the batch that takes the job, or the batch that is moved, comes to run."""

    oven: str
    start: float
    end: float
    words: str


class Preview(BaseModel):
    """What a move would cost and break."""

    cost: str
    broken: list[str]
    landing: Landing
    goals: list[str] = Field(description="The first goal, and any other that changes: before and after.")
    now_late: list[str]
    no_longer_late: list[str]
    is_worse: bool = Field(description="Whether the first goal that changes rises.")
    is_change: bool
