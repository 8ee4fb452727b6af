"""Ways to make a draft more like the old plan. Each offers one change, and says whether it was taken."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ovenplan.replanning.draft import Draft, Home, Lane, Load, Pieces


def restore(
    draft: Draft, homes: Sequence[Home], *, jobs: bool = True, places: bool = True, only: int | None = None
) -> bool:
    """Give old batches their `jobs` back (or `only` one), or their `places` on the oven, or both."""
    change = _Restoration(draft, homes, places)
    if jobs:
        change.fetch(only)
        change.make_room()
    lanes = change.lanes()
    return bool(lanes) and draft.offer(lanes)


def swap_ovens(draft: Draft, home: Home) -> bool:
    """Swap all that two ovens do from a stray batch on, so that it is back on its old oven."""
    load = draft.standing_for.get(home)
    if load is None or draft.oven_of[load] == home.oven:
        return False
    here, there = draft.lanes[draft.oven_of[load]], draft.lanes[home.oven]
    cut = here.loads.index(load)
    other_cut = bisect_left(there.visits, here.visits[cut].start, key=lambda visit: visit.start)
    tail, other_tail = here.loads[cut:], there.loads[other_cut:]
    return not any(load.fixed for load in (*tail, *other_tail)) and draft.offer(
        {here.oven: here.loads[:cut] + other_tail, there.oven: there.loads[:other_cut] + tail}
    )


def wait_for_old_starts(draft: Draft, homes: Iterable[Home]) -> bool:
    """Hold back batches that could go earlier than they were to."""
    held = {
        load: replace(load, not_before=home.start)
        for home in homes
        if (load := draft.standing_for.get(home)) and load.not_before is None
    }
    ovens = sorted({draft.oven_of[load] for load in held})
    return draft.offer({oven: [held.get(load, load) for load in draft.lanes[oven].loads] for oven in ovens})


class _Restoration:
    def __init__(self, draft: Draft, homes: Sequence[Home], places: bool) -> None:
        self.draft = draft
        self.targets: dict[Load, Home] = {}
        self.moving: dict[Load, Home] = {}
        self.held: dict[Load, Pieces] = {}
        self.donors: dict[Load, list[Load]] = {}
        self.left_behind: dict[Load, Pieces] = {}
        for home in homes:
            load = draft.standing_for.get(home)
            if load or places:
                target = load or Load(0, home.run, home=home)
                self.targets[target] = home
                if places and target not in draft.lanes[home.oven].in_order:
                    self.moving[target] = home

    def _pieces(self, load: Load) -> Pieces:
        if load not in self.held:
            self.held[load] = dict(load.jobs)
        return self.held[load]

    def _oven(self, load: Load) -> int:
        return self.moving[load].oven if load in self.moving else self.draft.oven_of[load]

    def _guests(self, load: Load, job: int) -> int:
        return self.held.get(load, load.jobs).get(job, 0) - (load.home.jobs.get(job, 0) if load.home else 0)

    def _add(self, load: Load, job: int, pieces: int) -> None:
        held = self._pieces(load)
        held[job] = held.get(job, 0) + pieces
        if not held[job]:
            del held[job]

    def fetch(self, only: int | None) -> None:
        """Bring the targets' jobs back from wherever they are guests."""
        for target, home in self.targets.items():
            for job in home.jobs if only is None else [only]:
                for donor in self.draft.holders[job]:
                    if (wanted := -self._guests(target, job)) <= 0:
                        break
                    if (pieces := min(wanted, self._guests(donor, job))) > 0:
                        self._add(donor, job, -pieces)
                        self._add(target, job, pieces)
                        self.donors.setdefault(target, []).append(donor)

    def make_room(self) -> None:
        """A target's guests go home if that is a swap, stay if they fit, or else take a freed place."""
        guests = [
            (target, job, pieces)
            for target in self.targets
            for job in self.held.get(target, target.jobs)
            if (pieces := self._guests(target, job)) > 0 and (target in self.donors or target in self.moving)
        ]
        for target, job, pieces in guests:
            self._add(target, job, -pieces)
        for target, job, pieces in guests:
            donors = self.donors.get(target, [])
            homes = [donor for donor in donors if self._guests(donor, job) < 0]
            for host in (*homes, target, *donors):
                if self.draft.fits(self._pieces(host), job, pieces, self._oven(host)):
                    self._add(host, job, pieces)
                    break
            else:
                self.left_behind.setdefault(target, {})[job] = pieces

    def _renewed(self, load: Load) -> list[Load]:
        pieces = self.held.get(load, load.jobs)
        near = self.moving[load].run if load in self.moving else load.near
        if load.fixed or (pieces and pieces == load.jobs and near == load.near):
            return [load]
        return [self.draft.load(pieces, near, load.home)] if pieces else []

    def lanes(self) -> dict[int, list[Load]]:
        """The new loads of each oven that changes."""
        draft = self.draft
        touched = self.held.keys() | self.moving.keys()
        arrivals: dict[int, list[tuple[int, Load]]] = {}
        for load, home in sorted(self.moving.items(), key=lambda item: item[1].start):
            arrivals.setdefault(home.oven, []).extend((home.start, new) for new in self._renewed(load))
        ovens = {draft.oven_of[load] for load in touched if load in draft.oven_of} | arrivals.keys()
        changed = {}
        for oven in sorted(ovens):
            lane, loads = draft.lanes[oven], []
            entering = _entries(lane, arrivals.get(oven, []), self.moving)
            for at, load in enumerate(lane.loads):
                if at in entering:
                    loads += entering[at]
                if load not in touched:
                    loads.append(load)
                    continue
                if load not in self.moving:
                    loads += self._renewed(load)
                if load in self.left_behind:
                    loads.append(draft.load(self.left_behind[load], load.near))
            changed[oven] = loads + entering.get(len(lane.loads), [])
        return changed


def _entries(
    lane: Lane, arrivals: list[tuple[int, Load]], leaving: dict[Load, Home]
) -> dict[int, list[Load]]:
    """Where arrivals go: in their old order among the loads that kept it, and by time among the rest."""
    entering: dict[int, list[Load]] = {}
    if not arrivals:
        return entering
    anchors = [(lane.in_order[load], at) for at, load in enumerate(lane.loads) if load in lane.in_order]
    at = 0
    for start, load in arrivals:
        if before := bisect_left(anchors, (start, 0)):
            at = max(at, anchors[before - 1][1] + 1)
        while at < len(lane.loads) and (other := lane.loads[at]) not in lane.in_order:
            ahead = lane.visits[at].start < start or (lane.visits[at].start == start and not other.home)
            if not (ahead or other in leaving):
                break
            at += 1
        entering.setdefault(at, []).append(load)
    return entering
