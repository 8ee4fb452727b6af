"""The temperatures of one cycle."""

from __future__ import annotations

import math
from typing import NamedTuple

_MAIN_SHARE = 0.88
_LEAST_DEPTH = 6


class Cooling(NamedTuple):
    """How plans of an encoding are best cooled."""

    hot: float  # The first temperature, as a share of the annealer's scale.
    depth: float  # Plans take shape within this ratio of temperatures, so it gets most of the time.
    breadth: float  # More moves are shared evenly between more plans and longer coolings.

    def temperature(self, hot: float, grain: float, progress: float) -> float:
        """From `hot` at a progress of 0, to well below the cost of the cheapest step at 1."""
        warm = max(hot / self.depth, min(hot, grain) / _LEAST_DEPTH)
        cold = min(warm, grain / 8)
        if progress < _MAIN_SHARE:
            return hot * math.pow(warm / hot, progress / _MAIN_SHARE)
        return warm * math.pow(cold / warm, (progress - _MAIN_SHARE) / (1 - _MAIN_SHARE))
