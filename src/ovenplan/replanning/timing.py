"""The earliest times for batches whose order on each oven is given, with the waits of their routes.

A batch follows the one before it on its oven, and the batches that its pieces come from. Where it then
comes too late for a longest wait, the earlier batch is held back, and all that follows that is timed again.
Times only grow, so this ends at the earliest times that keep every wait, or else never: so it is cut off.
"""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import TypeAlias

from ovenplan.model import Batch, Step
from ovenplan.model.routes import transfers
from ovenplan.replanning.calendars import Calendar, Need, Run


@dataclass(frozen=True, slots=True, eq=False)
class Stop:
    """A batch in an oven's order. Unless it is `fixed`, its times only say which pieces move on first."""

    batch: Batch
    need: Need
    fixed: Run | None = None


Pair: TypeAlias = tuple[Stop, Stop]


@dataclass(slots=True, eq=False)
class _Link:
    source: _Node
    target: _Node
    min_wait: int
    max_wait: int | None = None
    holds: int = 0


class _Node:
    __slots__ = ("calendar", "following", "into", "out", "previous", "rank", "run", "stop")

    def __init__(self, stop: Stop, calendar: Calendar, previous: _Node | None) -> None:
        self.stop, self.calendar, self.previous, self.run = stop, calendar, previous, stop.fixed
        self.following: _Node | None = None
        self.into: list[_Link] = []
        self.out: list[_Link] = []
        self.rank = -1
        if previous:
            previous.following = self

    def oven_state(self) -> tuple[int, str | None]:
        """When the oven is free for it, and what it is then set up for."""
        if self.previous is None or self.previous.run is None:
            return self.calendar.ready, self.calendar.recipe
        return self.previous.run.end, self.previous.stop.need.recipe


class Timing:
    """The times of one `lanes` entry for each calendar; batches under way are in no lane.

    A batch that is held back starts later, and stays in for longer only if it cannot. If it `lingers`, it
    also stays in rather than hold back a batch before it. Longest waits may be `waived`: some, or (None) all.
    """

    def __init__(
        self,
        calendars: Sequence[Calendar],
        lanes: Sequence[Sequence[Stop]],
        *,
        lingers: bool = False,
        waived: Container[Pair] | None = (),
    ) -> None:
        self._lingers = lingers
        self._lanes: list[list[_Node]] = []
        self.endless: Pair | None = None
        """Two batches between which no holding back keeps the longest wait."""
        nodes = []
        for calendar, stops in zip(calendars, lanes, strict=True):
            lane: list[_Node] = []
            for stop in stops:
                lane.append(_Node(stop, calendar, lane[-1] if lane else None))
            self._lanes.append(lane)
            nodes += [_Node(fixed_stop(calendar, b), calendar, None) for b in calendar.begun if b.steps]
            nodes += lane
        self._links = _links(calendars[0], nodes, waived)

    @property
    def runs(self) -> list[list[Run]]:
        """Those of each lane, once they are settled."""
        return [[node.run for node in lane if node.run] for lane in self._lanes]

    def settle(self, most_holds: int, *, anyhow: bool = False) -> bool:
        """Find the times, and say whether they keep the rules.

        It stops at the first fault. With `anyhow` it goes on, unless the fault is `endless`.
        """
        order, is_kept = self._in_order()
        queue, queued = list(range(len(order))), [True] * len(order)
        while queue and (is_kept or anyhow):
            node = order[heappop(queue)]
            queued[node.rank] = False
            run, is_valid = self._earliest(node)
            is_kept &= is_valid
            if run == node.run:
                continue
            node.run = run
            affected = [node.following, *(link.target for link in node.out)]
            for link in node.into:
                source = link.source
                if link.max_wait is not None and source.run and source.run.end + link.max_wait < run.start:
                    link.holds += not source.stop.fixed
                    if link.holds > most_holds:
                        self.endless = source.stop, node.stop
                        return False
                    affected.append(source)
            for other in affected:
                if other and other.rank >= 0 and not queued[other.rank]:
                    queued[other.rank] = True
                    heappush(queue, other.rank)
        return is_kept and all(map(_is_kept, self._links)) and self._reaches_fixed()

    def _reaches_fixed(self) -> bool:
        return all(
            node.calendar.reaches(*node.oven_state(), node.stop.need.recipe, node.stop.fixed)
            for lane in self._lanes
            for node in lane
            if node.stop.fixed
        )

    def _in_order(self) -> tuple[list[_Node], bool]:
        """The free batches, each after all that it follows, and whether that took no link to be cut."""
        lanes = [[node for node in reversed(lane) if not node.stop.fixed] for lane in self._lanes]
        order: list[_Node] = []
        is_whole = True
        while lanes := [lane for lane in lanes if lane]:
            count = len(order)
            for lane in lanes:  # One from each in turn, so that neighbours in rank are near in time.
                if not any(map(_is_open, lane[-1].into)):
                    lane[-1].rank = len(order)
                    order.append(lane.pop())
            if len(order) == count:  # Each oven's next batch waits for one that comes later.
                first = min((lane[-1] for lane in lanes), key=lambda node: node.stop.batch.start)
                for link in list(filter(_is_open, first.into)):
                    first.into.remove(link)
                    link.source.out.remove(link)
                is_whole = False
        return order, is_whole

    def _earliest(self, node: _Node) -> tuple[Run, bool]:
        calendar, need, (free, before) = node.calendar, node.stop.need, node.oven_state()
        release, latest = need.release, need.latest_start
        for link in node.into:
            assert link.source.run
            release = max(release, link.source.run.end + link.min_wait)
            if link.max_wait is not None and (self._lingers or link.source.stop.fixed):
                limit = link.source.run.end + link.max_wait
                latest = limit if latest is None else min(latest, limit)
        run = calendar.earliest(free, before, need, release)
        if run is None:
            return calendar.anyhow(free, before, need, release), False
        until = run.end
        for link in node.out:
            if link.max_wait is not None and link.target.run:
                until = max(until, link.target.run.start - link.max_wait)
        if until > run.end:
            later = calendar.held_back(free, before, need._replace(latest_start=latest), run, until)
            if later is None:
                return run, False
            run = later
        return run, need.is_met_by(run)


def fixed_stop(calendar: Calendar, batch: Batch) -> Stop:
    """The stop of a batch that cannot move."""
    run = Run(calendar.ticks(batch.start), calendar.ticks(batch.end))
    length = run.end - run.start
    return Stop(batch, Need(calendar.problem.recipe_of(batch), length, run.start, length), run)


def _links(calendar: Calendar, nodes: list[_Node], waived: Container[Pair] | None) -> list[_Link]:
    """One for each two batches between which pieces move, with the tightest of their waits."""
    node_of = {id(node.stop.batch): node for node in nodes}
    steps: dict[tuple[_Node, _Node], list[Step]] = {}
    for move in transfers(calendar.problem, [node.stop.batch for node in nodes]):
        if move.source and move.target:
            steps.setdefault((node_of[id(move.source)], node_of[id(move.target)]), []).append(move.step)
    links = []
    for (source, target), between in steps.items():
        if not (source.stop.fixed and target.stop.fixed):
            most = min((step.max_wait for step in between if step.max_wait is not None), default=None)
            link = _Link(source, target, calendar.ticks(max(step.min_wait for step in between)))
            if most is not None and waived is not None and (source.stop, target.stop) not in waived:
                link.max_wait = calendar.ticks(most)
            source.out.append(link)
            target.into.append(link)
            links.append(link)
    return links


def _is_open(link: _Link) -> bool:
    return link.source.rank < 0 and not link.source.stop.fixed


def _is_kept(link: _Link) -> bool:
    assert link.source.run
    assert link.target.run
    wait = link.target.run.start - link.source.run.end
    return link.min_wait <= wait and (link.max_wait is None or wait <= link.max_wait)
