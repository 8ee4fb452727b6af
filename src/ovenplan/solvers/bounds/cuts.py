"""Cuts: jobs that are done by a date need whole batches, and whole changeovers, by then."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ovenplan.solvers.bounds.kernels.rounding import most_broken
from ovenplan.solvers.bounds.kernels.tables import BREACH, Array
from ovenplan.solvers.bounds.lagrangian import Relaxation

UNIT = 5040
"""The weight of one batch in a cut."""
_LEAST_BREACH = 0.05  # In batches.
_MOST_BATCHES = 1000


class Cut(NamedTuple):
    """In a plan, the jobs done by `until` outweigh what the ovens do by `ovens_until` by `slack` at most."""

    until: int
    ovens_until: int
    weights: Array  # For each thing.
    slack: int


class BatchCutter:
    """Finds the cuts on batches that a mixture of paths breaks.

    A class is the jobs of one recipe from some duration on. Only its lanes can hold any of them.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        data, self._things = relaxation.facts.instance, relaxation.things
        self._loads = [size * pieces for size, pieces in zip(data.size, data.quantity, strict=True)]
        self._rooms = sorted({layout.oven.capacity for layout in relaxation.layouts})
        pairs = list(zip(data.recipe, data.duration, strict=True))
        classes = sorted({pair for pair in pairs if pair[1] >= relaxation.grid.step})
        self.inside = np.array(
            [[recipe == own and duration >= least for recipe, duration in pairs] for own, least in classes],
            bool,
        ).reshape(-1, len(data))
        self._lanes = np.zeros((len(classes), len(self._rooms), self._things), np.int64)
        for layout in relaxation.layouts:
            items, lanes, thing = layout.hold.items, layout.hold.lanes, layout.hold.thing + 1
            held = np.pad(self.inside[:, items["job"]].cumsum(axis=1), ((0, 0), (1, 0)))
            holds = held[:, lanes["stop_item"]] > held[:, lanes["first_item"]]
            self._lanes[:, self._rooms.index(layout.oven.capacity), thing : thing + len(lanes)] = holds

    def broken(self, entries: Array, dates: Array, most: int) -> Iterator[Cut]:
        """The most broken cuts for the given dates, with one at most for each class."""
        jobs, largest = len(self._loads), self._rooms[-1]
        places = np.searchsorted(dates, entries["end"]) * self._things + entries["thing"]
        ended = np.bincount(places, entries["amount"], (len(dates) + 1) * self._things)
        ended = ended.reshape(-1, self._things).cumsum(axis=0)
        done = ended[:-1, :jobs] / ended[-1, :jobs].clip(1e-9)
        batches = np.einsum("crt,dt->cdr", self._lanes[:, :, jobs:], ended[:-1, jobs:], order="C")
        order = np.argsort(-done, axis=1, kind="stable")
        found = np.zeros(len(self.inside), BREACH)
        found["breach"] = _LEAST_BREACH
        loads, rooms = (
            np.array([min(size, _MOST_BATCHES * largest) / largest for size in sizes])
            for sizes in (self._loads, self._rooms)
        )
        most_broken(self.inside, batches, done, order, loads, rooms, np.zeros(jobs, np.int64), found)
        for index in np.argsort(-found["breach"], kind="stable")[:most].tolist():
            _, date, count, room = found[index].tolist()
            if not count:
                return
            members = [job for job in order[date, :count].tolist() if self.inside[index, job]]
            if cut := self.cut(index, members, int(dates[date]), self._rooms[room]):
                yield cut

    def cut(self, index: int, members: list[int], until: int, divisor: int) -> Cut | None:
        """Round `room in the batches + load of the late members ≥ load of all members`, in whole numbers."""
        total = sum(self._loads[job] for job in members)
        whole, rest = -(-total // divisor), (total - 1) % divisor + 1
        if whole > _MOST_BATCHES:
            return None

        def weight(size: int) -> int:
            return min(UNIT * whole, UNIT * (size // divisor) - (-UNIT * min(rest, size % divisor) // rest))

        weights = np.array([weight(room) for room in self._rooms]) @ self._lanes[index]
        weights[members] = [weight(self._loads[job]) for job in members]
        return Cut(until, until, weights, int(weights[members].sum()) - UNIT * whole)


class ChangeoverCutter:
    """Finds the cuts on changeovers that a mixture of paths breaks. Only the `usable` jobs have any."""

    def __init__(self, relaxation: Relaxation) -> None:
        data, grid = relaxation.facts.instance, relaxation.grid
        self._lengths = np.array([grid.length(duration) for duration in data.duration])
        self._entries = np.zeros((len(data), relaxation.things), np.int64)
        self.usable = self._lengths > 0
        for layout in relaxation.layouts:
            oven, first = layout.oven, layout.hold.thing + 1 + len(layout.hold.lanes)
            set_up = {oven.recipe, *(fixed.recipe for fixed in oven.fixed_batches)}
            for job in np.unique(layout.hold.items["job"]).tolist():
                if layout.states and data.recipe[job] not in set_up:
                    self._entries[job, first + layout.states.index(data.recipe[job])] = 1
                else:
                    self.usable[job] = False
        self._recipes = data.recipe

    def broken(self, entries: Array, dates: Array, most: int) -> Iterator[Cut]:
        """The most broken cuts for the given dates, with one at most for each recipe and date."""
        found: dict[tuple[int, int], tuple[float, int, int]] = {}
        for job in np.flatnonzero(self.usable).tolist():
            own, changes = entries[entries["thing"] == job], entries[self._entries[job, entries["thing"]] > 0]
            done = (own["end"] <= dates[:, None]) @ own["amount"]
            breach = done - (changes["end"] + self._lengths[job] <= dates[:, None]) @ changes["amount"]
            for place in np.flatnonzero(breach > _LEAST_BREACH).tolist():
                key, date = (self._recipes[job], place), int(dates[place])
                found[key] = max(found.get(key, (0, 0, 0)), (breach[place], job, date))
        for _, job, date in sorted(found.values(), reverse=True)[:most]:
            yield self.cut(job, date)

    def cut(self, job: int, until: int) -> Cut:
        """The job finishes after the slot, or some oven changes to its recipe in time."""
        weights = UNIT * self._entries[job]
        weights[job] = UNIT
        return Cut(until, until - int(self._lengths[job]), weights, 0)
