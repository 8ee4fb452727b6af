"""Earliest-due-date loading for routes: book each order through all its steps, the most urgent first.

Pieces join a booked batch that has room, or take the gap that gets them out first. Booked batches never
move. If a longest wait is then broken, the order is taken out and tried again with the step before held back.
"""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise
from math import inf
from typing import NamedTuple

from ovenplan.solvers.instance import Batch, FixedBatch, Instance, Link
from ovenplan.solvers.loading import Load
from ovenplan.solvers.strands import Chain, chains

_TRIES = 12
_LOOKS = 400_000  # At gaps and batches, over all steps. A long list looks only at the end of each oven's day.
_FEWEST_LOOKS = 4


@dataclass(slots=True)
class _Booking:
    start: int
    end: int
    recipe: int
    load: Load | None  # None if it is fixed.


class _Offer(NamedTuple):
    end: int
    is_new: bool
    start: int
    oven: int
    place: int
    pieces: int


class _Part(NamedTuple):
    """So many pieces that are out of a step at this time."""

    end: int
    pieces: int


def load_routes(instance: Instance) -> tuple[list[Batch], bool]:
    """A schedule, and whether it is valid. If not, it may lack steps for which there was no gap."""
    planner = _Planner(instance)
    is_valid = True
    for order in sorted(_orders(instance), key=lambda order: _urgency(instance, order)):
        is_valid &= planner.book_order(order)
    schedule = [
        booking.load.batch(booking.start, booking.end)
        for lane in planner.lanes
        for booking in lane
        if booking.load
    ]
    return schedule, is_valid and all(map(instance.meets_min_load, schedule)) and planner.reaches_fixed()


def _orders(instance: Instance) -> list[list[Chain]]:
    orders: dict[str, list[Chain]] = {}
    for chain in chains(instance):
        orders.setdefault(instance.names[chain.jobs[0]], []).append(chain)
    return list(orders.values())


def _urgency(data: Instance, order: list[Chain]) -> tuple[bool, float, int]:
    """Orders that are under way come first: their waits are running."""
    first, last = order[0].jobs[0], order[-1].jobs[-1]
    dates = (data.due[last], data.deadline[last], data.latest_end(first))
    is_under_way = any(chain.has_fixed_ends for chain in order)
    return (
        not is_under_way,
        min((date for date in dates if date is not None), default=inf),
        data.release[first],
    )


class _Planner:
    def __init__(self, instance: Instance) -> None:
        self.data = instance
        self.lanes = [
            [
                _Booking(oven.ready, oven.ready, oven.recipe, None),
                *(_Booking(*fixed, None) for fixed in oven.fixed_batches),
            ]
            for oven in instance.ovens
        ]
        self.starts = [[booking.start for booking in lane] for lane in self.lanes]
        self.looks = max(_FEWEST_LOOKS, _LOOKS // (1 + sum(map(len, instance.allowed_ovens))))
        self.undo: list[tuple[int, int, Load | None]] = []

    def reaches_fixed(self) -> bool:
        """Whether each fixed batch has room for its changeover."""
        for oven, lane in zip(self.data.ovens, self.lanes, strict=True):
            befores = (one for one, two in pairwise(lane) if two.load is None)
            for fixed, before in zip(oven.fixed_batches, befores, strict=False):
                if not oven.reaches(fixed, before.end, before.recipe):
                    return False
        return True

    def book_order(self, order: list[Chain]) -> bool:
        """False if the order breaks a rule. One that may wait is left out instead."""
        self.undo.clear()
        is_valid = False not in [self._book_chain(chain) for chain in order]
        may_stop = not any(link and link.departures for chain in order for link in chain.links)
        if is_valid or not (self.data.may_wait[order[0].jobs[0]] and may_stop):
            return is_valid
        self._take_back(0)
        return True

    def _take_back(self, kept: int) -> None:
        while len(self.undo) > kept:
            oven, place, load = self.undo.pop()
            if load is None:
                del self.lanes[oven][place], self.starts[oven][place]
            else:
                self.lanes[oven][place].load = load

    def _book_chain(self, chain: Chain) -> bool:
        kept, holds = len(self.undo), dict[int, dict[int, int]]()
        for _ in range(_TRIES):
            self._take_back(kept)
            is_valid, is_held_anew = self._try_chain(chain, holds)
            if not is_held_anew:
                break
        return is_valid

    def _try_chain(self, chain: Chain, holds: dict[int, dict[int, int]]) -> tuple[bool, bool]:
        """Book the steps in turn. `holds` says, by job and piece, when pieces from there on may be out."""
        data, is_valid, ends = self.data, True, list[_Part]()
        for job, link in enumerate(chain.links, chain.jobs.start):
            starts, sources = list[_Part](), ends
            if link is not None and link.arrivals:
                sources = sorted([*ends, *map(_Part._make, link.arrivals)])
            if job in chain.jobs:
                booked = self._book_step(job, link, sources, holds.get(job, {}))
                is_valid &= sum(offer.pieces for offer in booked) == data.quantity[job]
                is_valid &= all(data.is_in_time(job, offer.start, offer.end) for offer in booked)
                starts = [_Part(offer.start, offer.pieces) for offer in booked]
                ends = sorted(_Part(offer.end, offer.pieces) for offer in booked)
            if link is None or (link.max_wait is None and not link.departures and len(starts) == 1):
                continue
            piece, end = _first_broken(link, sources, sorted([*starts, *map(_Part._make, link.departures)]))
            if piece is not None:
                is_valid = False
                if end is not None and link.before is not None:
                    own = max(0, piece - sum(pieces for _, pieces in link.arrivals))
                    held = holds.setdefault(link.before, {})
                    if held.get(own, end - 1) < end:
                        held[own] = end
                        return False, True
        return is_valid, False

    def _book_step(
        self, job: int, link: Link | None, sources: list[_Part], holds: dict[int, int]
    ) -> list[_Offer]:
        data, booked, done = self.data, list[_Offer](), 0
        while done < data.quantity[job]:
            least_end = (
                max((end for piece, end in holds.items() if piece <= done), default=None) if holds else None
            )
            offer, needs = None, dict[int, tuple[int, int]]()
            for index in data.allowed_ovens[job]:
                room = data.most_pieces(job, data.ovens[index])
                if room not in needs:
                    needs[room] = self._next_pieces(job, link, sources, done, room)
                offer = self._offer(job, index, *needs[room], least_end, offer) or offer
            if offer is None:
                break
            self._book(job, offer)
            booked.append(offer)
            done += offer.pieces
        return booked

    def _next_pieces(
        self, job: int, link: Link | None, sources: list[_Part], done: int, room: int
    ) -> tuple[int, int]:
        """How many pieces go into a batch with room for so many, and when they are ready."""
        data, left = self.data, self.data.quantity[job] - done
        pieces = min(left, room) if room >= left or data.splittable[job] else 0
        if link is None or not sources or not pieces:
            return pieces, data.release[job]
        pieces, arrival = (
            _together(link, sources, done, pieces) if data.splittable[job] else (pieces, sources[-1].end)
        )
        return pieces, max(data.release[job], arrival + link.min_wait)

    def _offer(
        self, job: int, oven_index: int, pieces: int, ready: int, least_end: int | None, rival: _Offer | None
    ) -> _Offer | None:
        """The oven's first place for the pieces, if it gets them out sooner, or as soon with no new batch."""
        data, oven, lane = self.data, self.data.ovens[oven_index], self.lanes[oven_index]
        recipe, (duration, most) = data.recipe[job], data.durations(job, oven_index)
        if least_end is not None:
            ready = max(ready, least_end - duration)
        count, to_beat = len(lane), inf if rival is None else rival.end
        first = max(1, bisect_left(self.starts[oven_index], ready), count - self.looks)
        for place in range(first, count + 1) if pieces else ():
            before, after = lane[place - 1], lane[place] if place < count else None
            soonest = (before.end if before.end > ready else ready) + duration
            if soonest > to_beat:
                break
            if soonest < to_beat and (after is None or soonest <= after.start):
                changeover = oven.changeover(before.recipe, recipe).time
                run = oven.earliest(before.end, changeover, ready, duration, most)
                if run is not None and (after is None or self._leaves_room(oven_index, run, recipe, after)):
                    return (
                        _Offer(run[1], True, run[0], oven_index, place, pieces) if run[1] < to_beat else None
                    )
            if after and after.recipe == recipe and after.load and after.load.room >= data.size[job]:
                if rival is not None and (after.end, False) >= rival[:2]:
                    break
                length = after.end - after.start
                fits = duration <= after.load.durations[0] and (most is None or length <= most)
                if fits and (fitting := after.load.fitting(job, pieces)):
                    return _Offer(after.end, False, after.start, oven_index, place, fitting)
        return None

    def _leaves_room(self, oven_index: int, run: tuple[int, int], recipe: int, after: _Booking) -> bool:
        oven, times = self.data.ovens[oven_index], (after.start, after.end)
        return run != times and oven.reaches(FixedBatch(*times, after.recipe), run[1], recipe)

    def _book(self, job: int, offer: _Offer) -> None:
        lane = self.lanes[offer.oven]
        if offer.is_new:
            lane.insert(offer.place, _Booking(offer.start, offer.end, self.data.recipe[job], None))
            self.starts[offer.oven].insert(offer.place, offer.start)
        booking = lane[offer.place]
        self.undo.append((offer.oven, offer.place, booking.load))
        booking.load = Load(self.data, offer.oven) if booking.load is None else booking.load.copy()
        booking.load.add(job, offer.pieces)


def _together(link: Link, sources: list[_Part], done: int, most: int) -> tuple[int, int]:
    """How many of the next pieces can go on together under the waits, and when the last of them is out."""
    pieces, first, last = -done, None, sources[-1].end
    for end, count in sources:
        if first is not None and link.max_wait is not None and end - first > link.max_wait - link.min_wait:
            break
        pieces, last = pieces + count, end
        if pieces > 0 and first is None:
            first = end
        if pieces >= most:
            break
    return most if pieces <= 0 else min(pieces, most), last


def _first_broken(link: Link, ends: list[_Part], starts: list[_Part]) -> tuple[int | None, int | None]:
    """The first piece of a batch whose wait is broken and, if it is too long, when that batch should end."""
    targets, wanted, start, piece = iter(starts), 0, 0, 0
    for end, count in ends:
        left = count
        while left:
            if not wanted:
                start, wanted = next(targets, (0, 0))
            if not wanted:
                return None, None
            if start < end + link.min_wait:
                return piece, None
            if link.max_wait is not None and start > end + link.max_wait:
                return piece, start - link.max_wait
            left, wanted = left - min(left, wanted), wanted - min(left, wanted)
        piece += count
    return None, None
