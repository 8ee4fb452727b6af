"""The volume algorithm (Barahona and Anbil): subgradient steps along a running mean of directions.

It only chooses prices. Any prices give a true bound, so its rounding errors do no harm.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ovenplan.solvers.bounds.kernels.tables import Array

_ROUND = 50  # Steps between two looks at the progress.
_MOST_STEPS = 10_000
_PATIENCE = 12  # Steps without a gain before the stride shrinks.
_WORTHWHILE = 0.004  # The part of the remaining gap that a round should close.


class Ascent:
    """Climbs a concave function of prices that are 0 or more. `scales` says how far each tends to move."""

    def __init__(
        self,
        evaluate: Callable[[Array], tuple[float, Array]],
        prices: Array,
        scales: Array,
        *,
        keep_sum: bool = False,
        stride: float = 0.1,
    ) -> None:
        self._evaluate, self._scales, self._keep_sum = evaluate, scales, keep_sum
        self.prices = prices
        self.value, self._direction = evaluate(prices)
        self._stride, self._blend = stride, 0.1
        self._gain = 0.0
        self.steps = self._misses = self._idle_rounds = 0

    @property
    def stalled(self) -> bool:
        """Whether more steps are unlikely to pay."""
        return self.steps >= _MOST_STEPS or self._idle_rounds >= (2 if self._stride < 0.003 else 6)

    def revalue(self) -> None:
        """Go on from the same prices, after a change in the function."""
        self.value, self._idle_rounds = self._evaluate(self.prices)[0], 0

    def step(self, target: float) -> bool:
        """Try prices that would reach toward the target. Returns whether they are the best so far."""
        gap = max(target - self.value, 1.0)
        slope = self._allowed(self._direction)
        heading = slope * self._scales
        trial = np.maximum(0, self.prices + self._stride * gap / max(heading @ slope, 1e-12) * heading)
        if self._keep_sum:
            trial *= self.prices.sum() / trial.sum()
        value, gradient = self._evaluate(trial)

        change = gradient - self._direction
        shortest = -(heading @ change) / max((change * self._scales) @ change, 1e-12)
        self._direction += min(self._blend, max(self._blend / 10, shortest)) * change
        better = value > self.value
        if better:
            self._gain += value - self.value
            self.prices, self.value, self._misses = trial, value, 0
            if gradient @ heading >= 0:
                self._stride = min(2.0, self._stride * 1.1)
        else:
            self._misses += 1
            if self._misses % _PATIENCE == 0:
                self._stride *= 0.66
        self.steps += 1
        if self.steps % _ROUND == 0:
            # The target may be far too high, so the value reached has a say in what counts as progress.
            worthwhile = _WORTHWHILE * min(gap, max(abs(self.value), gap / 10))
            idle = self._gain <= worthwhile or self.value >= target
            self._idle_rounds, self._gain = self._idle_rounds + 1 if idle else 0, 0.0
            if idle:
                self._blend /= 2
        return better

    def _allowed(self, slope: Array) -> Array:
        """The slope without the parts that would take a price below 0, or change a sum that must stay."""
        if self._keep_sum:
            slope = slope - slope @ self.prices / self.prices.sum()
        return np.where((self.prices <= 0) & (slope < 0), 0, slope)
