"""Less oven time in a tight plan: pack as if the hard rules hardly counted, and then mend them gently.

Doing away with a long batch breaks many deadlines on the way, which a search that stays near valid plans
seldom dares. Temperatures and penalties here are shares of the dearest everyday step.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ovenplan.solvers.search.annealer import Annealer
from ovenplan.solvers.search.kernels.state import Records

_SLICE_MOVES = 20_000
_PACKING, _MENDING, _SETTLING = (0.15, 0.02, 0.003), (0.02, 0.02, 0.01), (0.04, 0.01, 5.0)
"""For each phase, the first and last temperature and the penalty."""
_FOCUS_SHARE, _BLAME_ADDED, _BLAME_KEPT = 0.6, 0.3, 0.99


def squeeze(annealer: Annealer, seats: Records, moves: int, over: Callable[[], bool]) -> None:
    """Try up to so many moves on the plan in `seats`. The annealer keeps any better plan that it passes."""
    head, scale = annealer.head, annealer.scale

    def run(phase: tuple[float, float, float], share: float) -> None:
        first, last, penalty = phase
        head["penalty"], slices = penalty * scale, 1 + int(share * moves) // _SLICE_MOVES
        for temperature in np.geomspace(first, last, slices):
            if over() or (head["focus_moves"] and not annealer.broken):
                return
            annealer.advance(seats, int(share * moves) // slices, temperature * scale)

    run(_PACKING, 0.4)
    head["focus_share"], head["focus_moves"] = _FOCUS_SHARE, 200 + len(seats)
    head["blame_added"], head["blame_kept"] = _BLAME_ADDED, _BLAME_KEPT
    run(_MENDING, 0.45)
    head["focus_moves"] = head["suspects"] = 0
    run(_SETTLING, 0.15)
