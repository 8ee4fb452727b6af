"""What is stored, as JSON. Each file, problem and plan stands apart, under the digest of its content.

These classes, with `Guidance`, `Settings` and `Fact`, are the format: a field may be added, with a default.
Any other change takes a new `database.FORMAT_VERSION` and a migration.
"""

from __future__ import annotations

from pydantic import BaseModel

from ovenplan.model.result import Status
from ovenplan.web.schema.happened import Fact
from ovenplan.web.schema.reading import Guidance
from ovenplan.web.schema.solve import Settings


class FileRecord(BaseModel):
    name: str
    digest: str


class InputsRecord(BaseModel):
    job_list: FileRecord
    hints: Guidance
    plant: FileRecord | None = None
    part_masters: list[FileRecord] = []


class BatchRecord(BaseModel):
    """Here and below, a number is the text of a fraction, so that it comes back exactly."""

    oven: str
    start: str
    end: str
    jobs: list[str]
    pieces: dict[str, int] = {}
    steps: dict[str, str] = {}
    number: int | None = None


class PlanRecord(BaseModel):
    batches: list[BatchRecord]
    last_number: int = 0
    facts: list[str] = []
    recipes: list[str] = []


class ResultRecord(BaseModel):
    """`problem` is the digest of a problem's JSON, and `plan` that of a `PlanRecord`."""

    problem: str
    plan: str
    status: Status
    objective: str
    value: str | None = None
    lower_bound: str | None = None
    method: str
    seconds: float
    reasons: list[str] = []
    proven: list[str] = []
    mishaps: list[str] = []


class StateRecord(BaseModel):
    result: ResultRecord
    solved: ResultRecord
    inputs: InputsRecord
    settings: Settings
    story: list[str] = []
    facts: list[Fact] = []
    follows_issued: bool = False
    issued: int | None = None


class PlantRecord(BaseModel):
    """With the last list, since tables may stand beside it and the choices name its columns."""

    inputs: InputsRecord
    settings: Settings
    is_trial: bool = False


class IssuedRecord(BaseModel):
    """`document` is the plan's own JSON, which the next plan carries on from."""

    state: StateRecord
    document: FileRecord
    finished_orders: list[str] = []


class DraftRecord(BaseModel):
    inputs: InputsRecord
    settings: Settings
    states: list[StateRecord] = []
    saved_plan: FileRecord | None = None
    follows_issued: bool = False
    facts: list[Fact] = []
    may_start_a_plant: bool = False
    plant_revision: int = 0
    notes: list[str] = []
