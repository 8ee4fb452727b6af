"""When each job could end if it had the plant to itself, apart from the fixed batches."""

from __future__ import annotations

from bisect import bisect_right
from heapq import heapify, heappop, heappush
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ovenplan.solvers.bounds.facts import Facts

_LOOKUPS = 30_000  # Past this many looks at a calendar, the other jobs get a plain estimate.
_MOST_LOADS = 200  # So do the later loads of a huge order.


class _Load(NamedTuple):
    end: int
    oven: int
    pins_passed: int


def earliest_ends(facts: Facts) -> list[int]:
    """For each job, a time before which its last planned batch cannot end."""
    data, begin = facts.instance, facts.begin
    ends = [
        (release if release > begin else begin) + duration
        for release, duration in zip(data.release, data.duration, strict=True)
    ]
    plain = all(m.always_open and not m.switches and m.ready <= begin for m in data.machines)
    calendars = _Calendars(facts)
    for job, split in enumerate(data.splittable):
        if split:
            at_once = max(1, facts.largest_oven[job] // data.size[job] * len(data.ovens[job]))
            ends[job] += (data.quantity[job] - 1) // at_once * data.duration[job]
        if calendars.lookups > 0 and (split or not plain):
            ends[job] = calendars.end_of(job, ends[job])
    return ends


class _Calendars:
    def __init__(self, facts: Facts) -> None:
        self.facts, self.data = facts, facts.instance
        self.lookups = _LOOKUPS if len(self.data) <= _LOOKUPS else 0
        self._shortest = min(self.data.duration, default=0)

    def end_of(self, job: int, floor: int) -> int:
        """Load every oven with the job again and again, always taking the batch that ends first."""
        data, left, coming = self.data, self.data.quantity[job], []
        for oven in data.ovens[job]:
            machine = data.machines[oven]
            pieces = self.facts.pieces_per_load(job, machine)
            self.lookups -= not pieces
            if pieces and (load := self._load(job, oven, machine.ready, machine.recipe, 0)):
                if pieces == left and load.end <= floor:
                    return floor
                coming.append(load)
        heapify(coming)
        for _ in range(_MOST_LOADS):
            if not coming:
                break
            end, oven, passed = heappop(coming)
            floor, left = max(floor, end), left - self.facts.pieces_per_load(job, data.machines[oven])
            if left <= 0:
                break
            if load := self._load(job, oven, end, data.recipe[job], passed):
                heappush(coming, load)
        return floor

    def _load(self, job: int, oven: int, free: int, before: int, passed: int) -> _Load | None:
        """The job's first batch after one of recipe `before`, which ends at `free` with so many pins done."""
        data, machine = self.data, self.data.machines[oven]
        recipe, pins = data.recipe[job], machine.pins
        changeover = self.facts.entry(machine, recipe).time
        done = bisect_right(pins, data.release[job] - 1, key=lambda pin: pin.start) if pins else 0
        while True:
            if done > passed:
                passed, (_, free, before) = done, pins[done - 1]
            self.lookups -= 1
            release = max(data.release[job], free + self._gap(oven, before, recipe))
            run = machine.earliest(free, changeover, release, data.duration[job], data.max_duration[job])
            if run is None:
                return None
            last = passed == len(pins) or self.lookups <= 0
            if last or run[1] + self._gap(oven, recipe, pins[passed].recipe) <= pins[passed].start:
                return _Load(run[1], oven, passed)
            done = passed + 1

    def _gap(self, oven: int, before: int, after: int) -> int:
        """The least time between batches of two recipes: their changeover, or a batch in between."""
        machine = self.data.machines[oven]
        direct = machine.switch(before, after).time
        return direct and min(direct, self._shortest + self.facts.entry(machine, after).time)
