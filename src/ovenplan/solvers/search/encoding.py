"""What the search needs of a way to hold plans in arrays, and which of the two suits an instance."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol

from ovenplan.solvers.instance import Batch, Instance, Schedule
from ovenplan.solvers.search.cooling import Cooling
from ovenplan.solvers.search.kernels.state import Records


class Encoding(Protocol):
    """A plan is an array of seats, one for each lot and fixed batch. The first `movable` are the lots'."""

    instance: Instance
    movable: int
    job_of: Records
    """The job of each movable lot."""
    cooling: Cooling

    @property
    def kernel(self) -> Callable[[Any, Records, int], float]:
        """The annealing loop, for a state, seats and a number of moves."""

    def new_state(self, seed: int) -> Any:
        """A state of its own for one annealer. It has a `head`, `lots`, and the `best` seats."""

    def start(self) -> Records:
        """The seats of the schedule that this encoding was made for."""

    def schedule(self, seats: Records) -> list[Batch]:
        """The batches that the seats make up."""


def encode(instance: Instance, schedule: Schedule) -> Encoding:
    """The arrays for an instance whose numbers fit. The schedule need not be valid."""
    if instance.links:
        from ovenplan.solvers.search.route_encoding import RouteEncoding

        return RouteEncoding(instance, schedule)
    from ovenplan.solvers.search.lane_encoding import LaneEncoding

    return LaneEncoding(instance, schedule)
