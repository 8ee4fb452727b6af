"""The order and the times of one oven's batches, up to the last one that holds an on-time job."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ortools.sat.python import cp_model

from ovenplan.solvers.exact.cpsat import Term, Var, total
from ovenplan.solvers.instance import Oven

START = -1
"""Stands for the recipe that an oven begins with, as no batch runs it."""


class Shape(NamedTuple):
    """What a batch asks of the oven if it is `chosen`."""

    chosen: Var
    recipe: int
    duration: int
    start: int  # At the earliest.


class Stop(NamedTuple):
    """A place in the order, for at most one of some shapes of one recipe."""

    shapes: Sequence[Shape]
    end_by: int
    is_filler: bool  # It holds no on-time job, so it is on the timeline only if a later batch does.


@dataclass
class _Node:
    recipe: int
    start: Term
    end: Term
    changeover: Term
    soonest_end: int
    latest_start: int


class Timeline:
    """A circuit through the stops. Between two of them, a detour stands for any run of `untimed` batches.

    `direct` lists the arcs by their two recipes. Untimed batches may follow an arc in `exits`, and come
    before one in `returns`; these are listed by the recipe of the timed batch.
    """

    def __init__(
        self,
        model: cp_model.CpModel,
        oven: Oven,
        least_changeover: dict[int, int],
        stops: Sequence[Stop],
        untimed: Sequence[Shape],
    ) -> None:
        self._model, self._oven, self._into, self._untimed = model, oven, least_changeover, untimed
        self.direct: dict[tuple[int, int], list[Var]] = defaultdict(list)
        self.exits: dict[int, list[Var]] = defaultdict(list)
        self.returns: dict[int, list[Var]] = defaultdict(list)
        self.arcs: list[tuple[int, int, Var]] = []
        self.exits[START].append(self._arc(0, 0))
        opens = oven.windows[0][0]
        self._nodes = [_Node(START, opens, opens, 0, opens, opens)]
        for stop in stops:
            self._add(stop)
        for tail, first in enumerate(self._nodes):
            detours = self._detours(first)
            for head in range(1, len(self._nodes)):
                if head != tail:
                    self._link(tail, head, detours)
        model.add_circuit(self.arcs)
        self._cliques(stops)

    def _arc(self, tail: int, head: int) -> Var:
        self.arcs.append((tail, head, self._model.new_bool_var("")))
        return self.arcs[-1][2]

    def _time(self, before: int, after: int) -> int:
        return self._oven.changeover(self._oven.recipe if before == START else before, after).time

    def _add(self, stop: Stop) -> None:
        model, recipe, number = self._model, stop.shapes[0].recipe, len(self._nodes)
        soonest_end = min(shape.start + shape.duration for shape in stop.shapes)
        latest_start = stop.end_by - min(shape.duration for shape in stop.shapes)
        start = model.new_int_var(min(shape.start for shape in stop.shapes), latest_start, "")
        end = model.new_int_var(soonest_end, stop.end_by, "")
        longest = max(self._time(before, recipe) for before in (START, *self._into))
        changeover = model.new_int_var(self._into[recipe], longest, "")
        self._nodes.append(_Node(recipe, start, end, changeover, soonest_end, latest_start))
        for shape in stop.shapes:
            model.add(start >= shape.start).only_enforce_if(shape.chosen)
            model.add(end >= start + shape.duration).only_enforce_if(shape.chosen)
        inside = []
        for opens, closes in self._oven.windows:
            if opens <= latest_start and (closes is None or closes >= soonest_end):
                inside.append(model.new_bool_var(""))
                model.add(start - changeover >= opens).only_enforce_if(inside[-1])
                model.add(end <= (stop.end_by if closes is None else closes)).only_enforce_if(inside[-1])
        skipped = self._arc(number, number)
        model.add_exactly_one(skipped, *inside)
        model.add_exactly_one(skipped, *(shape.chosen for shape in stop.shapes))
        model.add_implication(self.exits[START][0], skipped)
        if not stop.is_filler:
            self.exits[recipe].append(self._arc(number, 0))

    def _detours(self, first: _Node) -> list[tuple[int, Shape]]:
        """The untimed batches that can follow a node, each with its earliest end."""
        oven, found = self._oven, []
        for shape in self._untimed:
            slot = oven.earliest(
                first.soonest_end, self._into[shape.recipe], shape.start, shape.duration, None
            )
            if slot is not None:
                found.append((slot[1], shape))
        return found

    def _link(self, tail: int, head: int, detours: list[tuple[int, Shape]]) -> None:
        model, first, second = self._model, self._nodes[tail], self._nodes[head]
        before, after = first.recipe, second.recipe
        time = self._time(before, after)
        if first.soonest_end + time <= second.latest_start:
            taken = self._arc(tail, head)
            model.add(second.start >= first.end + time).only_enforce_if(taken)
            model.add(second.changeover >= time).only_enforce_if(taken)
            self.direct[before, after].append(taken)
        if between := [shape for end, shape in detours if end + self._into[after] <= second.latest_start]:
            going = min(self._time(before, shape.recipe) + shape.duration for shape in between)
            coming = min(self._into[s.recipe] + s.duration + self._time(s.recipe, after) for s in between)
            taken = self._arc(tail, head)
            model.add(second.start >= first.end + max(going + self._into[after], coming)).only_enforce_if(
                taken
            )
            self.exits[before].append(taken)
            self.returns[after].append(taken)

    def _cliques(self, stops: Sequence[Stop]) -> None:
        """Of the shapes that keep the oven busy at some moment wherever they are put, at most one is run."""
        busy = [
            (
                stop.end_by - shape.duration - self._into[shape.recipe],
                shape.start + shape.duration,
                shape.chosen,
            )
            for stop in stops
            for shape in stop.shapes
        ]
        for moment in sorted({begins for begins, ends, _ in busy if begins < ends}):
            self._model.add(total(chosen for begins, ends, chosen in busy if begins <= moment < ends) <= 1)
