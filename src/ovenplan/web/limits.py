"""What the server will take on, and how it says no."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ovenplan import files
from ovenplan.model.words import counted

MEGABYTE = 1_000_000


@dataclass(frozen=True, slots=True)
class Limits:
    """The most that requests may ask for. `seconds` holds for one solve, and for all of a comparison."""

    upload_bytes: int = 20 * MEGABYTE
    seconds: int = 600
    solves: int = 2
    workspaces: int = 30
    comparison_rows: int = 48
    jobs_drawn: int = 10_000
    part_masters: int = 5

    def check_seconds(self, seconds: float, what: str = "One solve") -> None:
        """Refuse a search that would last too long."""
        if seconds > self.seconds:
            raise RefusalError(
                422,
                f"{what} may take at most {self.seconds:,} seconds here, and this one asks for "
                f"{seconds:,g}. Choose less time.",
            )

    def check_files(self, plant: files.Upload | None, part_masters: Sequence[files.Upload]) -> None:
        """Refuse to keep too much beside one job list."""
        if len(part_masters) > self.part_masters:
            raise RefusalError(
                422, f"A list takes at most {counted(self.part_masters, 'part master')} here. Remove one."
            )
        if sum(len(upload.data) for upload in (plant, *part_masters) if upload) > self.upload_bytes:
            raise RefusalError(
                413,
                f"The plant and the part masters together are larger than the limit of "
                f"{self.upload_bytes / MEGABYTE:g} MB. Leave out sheets and columns that are not needed.",
            )


class RefusalError(Exception):
    """A request that is turned down, with its HTTP status and a sentence for the planner."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status
