"""A batch that is being filled, for the planners that are written in plain Python."""

from __future__ import annotations

from ovenplan.solvers.instance import Batch, Durations, Instance, tighter_limit


class Load:
    """Knows every rule on what may share a batch. When the batch runs is the caller's business."""

    __slots__ = ("_data", "_highs", "_left", "_lows", "durations", "held", "oven", "recipe", "room")

    def __init__(self, instance: Instance, oven: int) -> None:
        self._data, self.oven, self.room = instance, oven, instance.ovens[oven].capacity
        self.held: dict[int, int] = {}
        self.recipe: int | None = None
        self.durations: Durations = (0, None)
        self._left = instance.ovens[oven].totals
        self._lows = self._highs = tuple[int, ...]()

    def copy(self) -> Load:
        """The same load, to be filled further without changing this one."""
        twin = Load(self._data, self.oven)
        twin.held, twin.room, twin.recipe = dict(self.held), self.room, self.recipe
        twin.durations, twin._left = self.durations, self._left
        twin._lows, twin._highs = self._lows, self._highs
        return twin

    def fitting(self, job: int, pieces: int) -> int:
        """How many of so many pieces may go in: all or none, unless the job may be split."""
        data = self._data
        fitting = min(pieces, self.room // data.size[job])
        if not fitting or self.recipe not in (None, data.recipe[job]) or not self._admits(job):
            return 0
        for amount, left in zip(data.amounts[job], self._left, strict=True):
            if amount and left is not None:
                fitting = min(fitting, left // amount)
        return fitting if fitting == pieces or data.splittable[job] else 0

    def _admits(self, job: int) -> bool:
        data, (least, most) = self._data, self.durations_with(job)
        if self.oven not in data.allowed_ovens[job] or (most is not None and most < least):
            return False
        if data.links and any(data.names[other] == data.names[job] for other in self.held if other != job):
            return False
        ranges = zip(self._lows, self._highs, data.levels[job], data.ovens[self.oven].spreads, strict=False)
        return not self._lows or all(
            spread is None or max(high, level) - min(low, level) <= spread
            for low, high, level, spread in ranges
        )

    def durations_with(self, job: int) -> Durations:
        """The least and the most that the batch may last if the job joins it."""
        least, most = self._data.durations(job, self.oven)
        if (limit := self.durations[1]) is not None:
            most = tighter_limit(most, limit)
        return max(least, self.durations[0]), most

    def add(self, job: int, pieces: int) -> None:
        """Put in pieces that fit."""
        data = self._data
        self.held[job] = self.held.get(job, 0) + pieces
        self.room -= pieces * data.size[job]
        self.recipe, self.durations = data.recipe[job], self.durations_with(job)
        if self._left:
            pairs = zip(self._left, data.amounts[job], strict=True)
            self._left = tuple(None if left is None else left - amount * pieces for left, amount in pairs)
        if levels := data.levels[job]:
            self._lows = tuple(map(min, self._lows or levels, levels))
            self._highs = tuple(map(max, self._highs or levels, levels))

    def batch(self, start: int, end: int) -> Batch:
        """The load as a batch."""
        return Batch(self.oven, start, end, list(self.held), list(self.held.values()))
