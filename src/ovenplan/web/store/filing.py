"""How a workspace stands with the saved work."""

from __future__ import annotations

from dataclasses import dataclass

from ovenplan.web.store.packing import Packer
from ovenplan.web.store.records import PlantRecord


@dataclass(frozen=True, slots=True)
class Filing:
    """The revisions are those that this workspace last saw, and `baseline` is its plant as it then had it."""

    plant: str | None = None
    plant_revision: int = 0
    may_start_a_plant: bool = False
    notes: tuple[str, ...] = ()
    draft_revision: int = 0
    baseline: PlantRecord | None = None
    unsaved: str | None = None
    packer: Packer | None = None
