"""How much oven time there is, and when."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ovenplan.model.calendar import next_open
from ovenplan.solvers.instance import Oven, Span


class CapacityProfile:
    """The energy that all ovens together offer from `begin` on, to batches of at most `longest` ticks.

    An oven offers its `weight` in every tick in which it can run.
    """

    def __init__(self, ovens: Sequence[Oven], weights: Sequence[int], begin: int, longest: int) -> None:
        self.peak = sum(weights)
        self._staffing = {oven.staffed for oven in ovens}
        calendars: Counter[tuple[tuple[Span, ...], tuple[Span, ...] | None]] = Counter()
        for oven, weight in zip(ovens, weights, strict=True):
            calendars[tuple(between_fixed(oven)), oven.staffed] += weight
        changes: Counter[int] = Counter({begin: 0})
        for (windows, staffed), weight in calendars.items():
            running = windows if staffed is None else _common(windows, _attended(staffed, longest))
            for opens, closes in running:
                changes[max(opens, begin)] += weight
                if closes is not None:
                    changes[max(closes, begin)] -= weight
        self._times = sorted(changes)
        self._rates, self._totals = [changes[begin]], [0]
        for earlier, time in zip(self._times, self._times[1:], strict=False):
            self._totals.append(self._totals[-1] + self._rates[-1] * (time - earlier))
            self._rates.append(self._rates[-1] + changes[time])

    def until(self, time: int) -> int:
        """The energy on offer up to this time."""
        step = bisect_right(self._times, time) - 1
        return 0 if step < 0 else self._totals[step] + self._rates[step] * (time - self._times[step])

    def time_for(self, energy: int) -> int:
        """The first time by which this much is on offer; if it never is, the time when all ovens close."""
        step = max(0, bisect_left(self._totals, energy) - 1)
        rate = self._rates[step]
        return self._times[step] - ((self._totals[step] - energy) // rate if rate else 0)

    def unloading(self, time: int) -> int:
        """The first moment from `time` on at which some oven has staff, or else `time`."""
        moments = (next_open(staffed, time) for staffed in self._staffing)
        return min((moment for moment in moments if moment is not None), default=time)


def between_fixed(oven: Oven) -> Iterator[Span]:
    """The oven's windows, less the time that fixed batches take."""
    passed = 0
    for opens, closes in oven.windows:
        while passed < len(oven.fixed_batches) and (
            closes is None or oven.fixed_batches[passed].start < closes
        ):
            fixed = oven.fixed_batches[passed]
            if fixed.start > opens:
                yield opens, fixed.start
            opens, passed = max(opens, fixed.end), passed + 1
        if closes is None or opens <= closes:
            yield opens, closes


def _attended(staffed: Sequence[Span], longest: int) -> Iterator[Span]:
    """When a batch can be running rather than waiting: it was loaded at most `longest` ago."""
    for (opens, closes), following in zip(staffed, [*staffed[1:], None], strict=False):
        if closes is None or following is None:
            yield opens, closes
        else:
            yield opens, min(closes + longest, following[0])


def _common(first: Sequence[Span], second: Iterable[Span]) -> Iterator[Span]:
    """The overlaps of two rising lists of spans."""
    index = 0
    for opens, closes in second:
        while index < len(first) and (closes is None or first[index][0] < closes):
            other_opens, other_closes = first[index]
            if other_closes is None or (closes is not None and other_closes > closes):
                yield max(opens, other_opens), closes
                break
            if other_closes > opens:
                yield max(opens, other_opens), other_closes
            index += 1
