"""Cuts that count whole batches: jobs that are done by a date need room in batches that end by then."""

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
    """Of all that ends by `until` in a plan, the jobs' weights exceed the batches' by `slack` at most."""

    until: int
    weights: Array  # For each thing.
    slack: int


class Cutter:
    """Finds the cuts that a mixture of paths breaks.

    A class is the jobs of one recipe from some duration on. Only its lanes can hold any of them.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        data, self._things = relaxation.facts.instance, relaxation.things
        self._loads = [size * pieces for size, pieces in zip(data.size, data.quantity, strict=True)]
        self._rooms = sorted({layout.capacity for layout in relaxation.layouts})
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
            self._lanes[:, self._rooms.index(layout.capacity), thing : thing + len(lanes)] = holds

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
        return Cut(until, weights, int(weights[members].sum()) - UNIT * whole)
