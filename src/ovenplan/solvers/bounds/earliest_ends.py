"""When each job could end if it had the plant to itself, apart from the fixed batches."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heapify, heappop, heappush

from ovenplan.solvers.instance import Instance
from ovenplan.solvers.timing import Bridges, OvenState, Slot, first_slot, first_state, need_of

_LOOKUPS = 30_000  # Past this many looks at a calendar, the other jobs get a plain estimate.
_MOST_LOADS = 200  # So do the later loads of a huge order.


def earliest_ends(data: Instance, begin: int, largest_oven: Sequence[int]) -> list[int]:
    """For each job, a time before which its last planned batch cannot end. Nothing starts before `begin`."""
    ends = [
        (release if release > begin else begin) + duration
        for release, duration in zip(data.release, data.duration, strict=True)
    ]
    plain = all(m.always_open and not m.changeovers and m.ready <= begin for m in data.ovens)
    calendars = _Calendars(data)
    for job, split in enumerate(data.splittable):
        if split:
            at_once = max(1, largest_oven[job] // data.size[job] * len(data.allowed_ovens[job]))
            ends[job] += (data.quantity[job] - 1) // at_once * data.duration[job]
        # Look-ups run out only between jobs: half a walk would prove nothing.
        if calendars.lookups > 0 and (split or not plain):
            ends[job] = calendars.end_of(job, ends[job])
    return ends


class _Calendars:
    def __init__(self, data: Instance) -> None:
        self.data, self.bridges = data, Bridges(data)
        self.lookups = _LOOKUPS if len(data) <= _LOOKUPS else 0

    def end_of(self, job: int, floor: int) -> int:
        """Load every oven with the job again and again, always taking the batch that ends first."""
        data, left, coming = self.data, self.data.quantity[job], []
        for oven_index in data.allowed_ovens[job]:
            oven = data.ovens[oven_index]
            pieces = data.pieces_per_load(job, oven)
            self.lookups -= not pieces
            if pieces and (slot := self._slot(job, oven_index, first_state(oven))):
                if pieces == left and slot.end <= floor:
                    return floor
                coming.append((slot, oven_index))
        heapify(coming)
        for _ in range(_MOST_LOADS):
            if not coming:
                break
            slot, oven_index = heappop(coming)
            floor, left = max(floor, slot.end), left - data.pieces_per_load(job, data.ovens[oven_index])
            if left <= 0:
                break
            if slot := self._slot(job, oven_index, OvenState(slot.end, data.recipe[job], slot.fixed_done)):
                heappush(coming, (slot, oven_index))
        return floor

    def _slot(self, job: int, oven_index: int, state: OvenState) -> Slot | None:
        oven = self.data.ovens[oven_index]
        slot = first_slot(oven, state, need_of(self.data, job, oven_index), self.bridges)
        self.lookups -= 1 + ((slot.fixed_done if slot else len(oven.fixed_batches)) - state.fixed_done) // 4
        return slot
