"""What the server will take on, and how it says no."""

from __future__ import annotations

from dataclasses import dataclass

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

    def check_seconds(self, seconds: float, what: str = "One solve") -> None:
        """Refuse a search that would last too long."""
        if seconds > self.seconds:
            raise RefusalError(
                422,
                f"{what} may take at most {self.seconds:,} seconds here, and this one asks for "
                f"{seconds:,g}. Choose less time, or use the ovenplan command, which has no such limit.",
            )


class RefusalError(Exception):
    """A request that is turned down, with its HTTP status and a sentence for the planner."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status
