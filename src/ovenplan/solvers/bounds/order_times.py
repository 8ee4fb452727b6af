"""When the steps of each order could run if it had the plant to itself, apart from the fixed batches."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import fields, replace
from functools import cached_property
from itertools import groupby
from operator import add, attrgetter
from typing import Literal, NamedTuple, TypeAlias

from ovenplan.model.calendar import first_window, next_open
from ovenplan.solvers.instance import Instance, Link, Oven
from ovenplan.solvers.timing import Bridges, first_slot, first_state, need_of

LOOKUPS = 6_000  # Past this many looks at a calendar, the other orders get a plain estimate.
_MOST_ROUNDS = 1_000

Cause: TypeAlias = Literal["calendar", "deadline", "first wait", "wait", "fixed batch"]


class Stuck(NamedTuple):
    """Why no plan holds a piece of the `job`: it cannot keep the `limit`, or else finds no place."""

    job: int
    cause: Cause
    limit: int | None
    held_by: Link | None  # The longest wait for which a step had to be held back, if any.


class OrderTimes:
    """No batch that holds a piece of a job starts before its `start`, or ends before its `end`."""

    def __init__(self, data: Instance, lookups: int = LOOKUPS) -> None:
        self._data, self._bridges = data, Bridges(data)
        self._lookups = lookups if len(data) <= lookups else 0  # They would reach too few orders to pay.
        self._into = {link.after: link for link in data.links if link.after is not None}
        self._out = {link.before: link for link in data.links if link.before is not None}
        self._ovens: dict[int, tuple[int, bool, list[int]]] = {}
        self.start, self.end = list(data.release), list(map(add, data.release, data.duration))
        self.orders = [list(jobs) for _, jobs in groupby(range(len(data)), data.names.__getitem__)]
        """The jobs that are the steps of each order."""
        self.stuck = [stuck for jobs in self.orders if (stuck := self._walk(jobs))]

    @cached_property
    def tail(self) -> list[int]:
        """For each job, the least time from the end of any of its batches to its order's finish."""
        tail, duration = [0] * len(self._data), self._data.duration
        for before, after, min_wait, _, _, departures in reversed(self._data.links):
            if before is not None and after is not None and not departures:
                tail[before] = min_wait + duration[after] + tail[after]
        return tail

    def last_ends(self, floors: Sequence[int]) -> list[int]:
        """For each job, a time before which its last batch cannot end, given such times for single steps."""
        ends, duration = list(map(max, self.end, floors)), self._data.duration
        for before, after, min_wait, _, arrivals, departures in self._data.links:
            if after is not None and not departures:
                for end in _times(arrivals, ends, before):
                    ends[after] = max(ends[after], end + min_wait + duration[after])
        return ends

    def narrowed(self) -> Instance:
        """The same instance, with the releases and deadlines that follow from the other steps."""
        deadlines = list(self._data.deadline)
        for jobs in self.orders:
            # An order that may wait can stop after a fixed batch, and never meet its deadline.
            if (deadline := deadlines[jobs[-1]]) is not None and not self._data.may_wait[jobs[-1]]:
                for job in jobs[:-1]:
                    deadlines[job] = deadline - self.tail[job]
        return replace(self._data, release=self.start, deadline=deadlines)

    def _walk(self, jobs: list[int]) -> Stuck | None:
        """Go forward by the least waits and back by the longest, until nothing moves."""
        start, end, splittable, held_by = self.start, self.end, self._data.splittable, None
        for _ in range(_MOST_ROUNDS):
            for job in jobs:
                if (link := self._into.get(job)) and (ends := _times(link.arrivals, end, link.before)):
                    waits_for = min if splittable[job] or link.departures else max
                    start[job] = max(start[job], waits_for(ends) + link.min_wait)
                if not self._place(job):
                    return Stuck(job, "calendar", None, held_by)
                if fault := self._fault(job, link):
                    return Stuck(job, *fault, held_by)
            moved = False
            for job in jobs:
                link = self._out.get(job)
                if (
                    link
                    and link.max_wait is not None
                    and (starts := _times(link.departures, start, link.after))
                ):
                    held_for = min if splittable[job] or link.arrivals else max
                    if (soonest := held_for(starts) - link.max_wait) > end[job]:
                        end[job], held_by, moved = soonest, link, True
            if not moved or self._lookups <= 0:
                break
        return None

    def _fault(self, job: int, into: Link | None) -> tuple[Cause, int] | None:
        data, start, end = self._data, self.start[job], self.end[job]
        if (latest := data.latest_start[job]) is not None and start > latest:
            return "first wait", latest
        if (deadline := data.deadline[job]) is not None and end > deadline:
            return "deadline", deadline
        if into and into.arrivals and into.max_wait is not None and not into.departures:
            latest = min(into.arrivals)[0] + into.max_wait
            if start > latest:
                return "wait", latest
        out = self._out.get(job)
        if out and out.departures and (out.after is None or not out.arrivals):
            needed = (max if out.arrivals else min)(out.departures)[0]
            if end + out.min_wait > needed:
                return "fixed batch", needed
        return None

    @cached_property
    def _kinds(self) -> list[int]:
        """For each oven, the first that differs from it only in name."""
        firsts: dict[object, int] = {}
        rules = attrgetter(
            *(field.name for field in fields(Oven) if field.name not in ("name", "changeovers"))
        )
        bare = ((id(oven.changeovers), rules(oven)) for oven in self._data.ovens)
        return [firsts.setdefault(kind, index) for index, kind in enumerate(bare)]

    def _place(self, job: int) -> bool:
        """Raise the job's start and end to what its ovens allow; False if none has a place."""
        data, allowed = self._data, self._data.allowed_ovens[job]
        if id(allowed) not in self._ovens:
            ovens = [data.ovens[oven] for oven in allowed] or data.ovens
            plain = all(oven.always_open and not oven.changeovers for oven in ovens)
            unlike = [] if plain or self._lookups <= 0 else [*{self._kinds[m]: m for m in allowed}.values()]
            self._ovens[id(allowed)] = min(oven.ready + oven.handling for oven in ovens), plain, unlike
        (ready, plain, unlike), stay = self._ovens[id(allowed)], data.max_duration[job]
        start = max(self.start[job], ready, ready if stay is None else self.end[job] - stay)
        self.start[job], self.end[job] = start, max(self.end[job], start + data.duration[job])
        if plain or self._lookups <= 0:
            return True
        tried = allowed if data.by_oven[job] else unlike
        self._lookups -= len(tried)
        runs = [run for oven in tried if (run := self._run(job, oven))]
        if runs:
            self.start[job], self.end[job] = min(start for start, _ in runs), min(end for _, end in runs)
        return bool(runs)

    def _run(self, job: int, oven_index: int) -> tuple[int, int] | None:
        oven, need, end = self._data.ovens[oven_index], need_of(self._data, job, oven_index), self.end[job]
        window = first_window(oven.windows, end)
        if window == len(oven.windows) or not self._data.pieces_per_load(job, oven):
            return None
        # A batch that ends no earlier lies in no earlier window, and after the fixed batches begun by then.
        begun = bisect_left(oven.fixed_batches, end, key=lambda fixed: fixed.start)
        release = max(self.start[job], oven.windows[window][0])
        if begun:
            release = max(release, oven.fixed_batches[begun - 1].end)
        if need.max_duration is not None:
            release = max(release, end - need.max_duration)
        slot = first_slot(oven, first_state(oven), need._replace(release=release), self._bridges)
        self._lookups -= ((slot.fixed_done if slot else len(oven.fixed_batches)) - begun) // 4
        unloading = slot and next_open(oven.staffed, max(slot.end, end))
        return None if slot is None or unloading is None else (slot.start, unloading)


def _times(fixed: Sequence[tuple[int, int]], planned: Sequence[int], job: int | None) -> list[int]:
    """The times at one side of a link."""
    times = [time for time, _ in fixed] if fixed else []
    if job is not None:
        times.append(planned[job])
    return times
