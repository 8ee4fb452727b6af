"""The arrays that describe an instance to the kernels, whatever the plan."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ovenplan.solvers.instance import JOB_RATES, Instance
from ovenplan.solvers.kernels.calendar import SPAN, add_calendar
from ovenplan.solvers.search.kernels import state as records
from ovenplan.solvers.search.kernels.state import NEVER, NONE, Records

_Key = TypeVar("_Key", bound=Hashable)


class Tables:
    """Ovens, calendars, changeovers and the rules for a load. A waiting lane is one more oven."""

    def __init__(self, instance: Instance, *, has_waiting_lane: bool) -> None:
        self._data = instance
        self.ovens = np.zeros(len(instance.ovens) + has_waiting_lane, records.OVEN)
        spans: list[tuple[int, int]] = []
        for row, oven in zip(self.ovens, instance.ovens, strict=False):
            row["capacity"], row["min_load"], row["ready"] = oven.capacity, oven.min_load, oven.ready
            add_calendar(oven, row, spans)
        self.spans = np.array(spans, SPAN)
        waiting_lane = self.ovens[len(instance.ovens) :]
        waiting_lane["capacity"], waiting_lane["waits"] = NEVER, 1
        self._tabulate_changeovers()
        self._tabulate_oven_sets()
        self._tabulate_load_rules()

    def new_head(self, seed: int, movable: int) -> Records:
        """The one record with an annealer's settings and totals."""
        data, head = self._data, np.zeros(1, records.HEAD)
        head["random"], head["movable"], head["kinds"], head["best"] = seed, movable, self._kinds, np.inf
        head["typical_duration"] = max(1, sum(data.duration) // len(data))
        for rate in ("run_rate", "batch_rate", "split_rate", "lateness_rate", "makespan_rate"):
            head[rate] = float(getattr(data, rate))
        head["fixed_lateness"] = -NEVER if data.fixed_lateness is None else data.fixed_lateness
        head["fixed_makespan"] = -NEVER if data.fixed_makespan is None else data.fixed_makespan
        head["lateness_target"] = head["makespan_target"] = NEVER
        head["totals"], head["limits"] = len(data.amounts[0]), len(data.amounts[0]) + len(data.levels[0])
        head["has_own_times"] = any(data.by_oven) or any(time is not None for time in data.latest_start)
        head["has_load_rules"] = head["limits"] | head["has_own_times"]
        return head

    def describe(self, lots: Records, job_of: NDArray[Any]) -> None:
        """Fill in what each lot has from its job."""
        data = self._data
        for field in ("max_duration", "deadline", "due", "latest_start"):
            lots[field] = np.array(_limits(getattr(data, field)), np.int64)[job_of]
        for field in ("size", "duration", "release", "recipe", *JOB_RATES):
            lots[field] = np.array(getattr(data, field), lots[field].dtype)[job_of]
        lots["kind"], lots["oven_set"] = self.kind_of[lots["recipe"]], self._oven_set[job_of]
        lots["oven_count"] = self.allowed.sum(axis=1)[lots["oven_set"]]
        lots["values"], lots["times"] = self._values[job_of], self._times[job_of]

    def _tabulate_changeovers(self) -> None:
        """Recipes without changeovers are all of kind 0."""
        data, tables = self._data, self._data.changeover_tables()
        changing = sorted({recipe for table in tables.values() for pair in table for recipe in pair})
        self._kinds, self.kind_of = len(changing) + 1, np.zeros(len(data.recipe_names), np.int32)
        self.kind_of[changing] = np.arange(1, self._kinds)
        distinct, numbers = _numbered((id(oven.changeovers), oven.handling) for oven in data.ovens)
        changeovers = np.zeros((len(distinct), self._kinds, self._kinds), records.CHANGEOVER)
        for square, (key, handling) in zip(changeovers, distinct, strict=True):
            for (before, after), changeover in tables[key].items():
                square[self.kind_of[before], self.kind_of[after]] = tuple(changeover)
            square["time"] += handling
        self.changeovers = changeovers.ravel()
        self.ovens["changeovers"][: len(numbers)] = numbers * self._kinds**2
        self.ovens["kind"][: len(numbers)] = self.kind_of[[oven.recipe for oven in data.ovens]]

    def _tabulate_oven_sets(self) -> None:
        data, waiting = self._data, range(len(self._data.ovens), len(self.ovens))
        lanes = zip(data.allowed_ovens, data.may_wait, strict=True)
        distinct, self._oven_set = _numbered((*ovens, *waiting) if may else ovens for ovens, may in lanes)
        self.allowed = np.zeros((len(distinct), len(self.ovens)), np.bool_)
        self.choices = np.zeros(self.allowed.shape, np.int32)
        for number, ovens in enumerate(distinct):
            self.allowed[number, ovens], self.choices[number, : len(ovens)] = True, ovens

    def _tabulate_load_rules(self) -> None:
        """See kernels/load_rules.py for the layout."""
        data, figures = self._data, list[int]()
        width, waits = len(data.amounts[0]) + len(data.levels[0]), len(self.ovens) - len(data.ovens)
        for oven in data.ovens:
            figures += (NEVER if most is None else min(most, NEVER) for most in (*oven.totals, *oven.spreads))
        figures += [NEVER] * width * waits
        self.ovens["limits"] = width * np.arange(len(self.ovens))
        self._values = len(figures) + width * np.arange(len(data))
        for amounts, levels in zip(data.amounts, data.levels, strict=True) if width else ():
            figures += amounts + levels
        distinct, numbers = _numbered(data.by_oven)
        starts = []
        for times in distinct:
            starts.append(len(figures) if times else NONE)
            for durations in (*times, *[(0, None)] * waits) if times else ():
                figures += _limits(durations)
        self._times, self.figures = np.array(starts)[numbers], np.array(figures, np.int64)
        paces = (tuple(times[m : m + 1] for times in distinct if times) for m in range(len(self.ovens)))
        self.ovens["pace"] = _numbered(paces)[1]


def _limits(values: Iterable[int | None]) -> list[int]:
    return [NEVER if value is None else value for value in values]


def _numbered(keys: Iterable[_Key]) -> tuple[list[_Key], NDArray[Any]]:
    """The distinct keys, and each key's place among them."""
    numbers: dict[_Key, int] = {}
    places = [numbers.setdefault(key, len(numbers)) for key in keys]
    return list(numbers), np.array(places, np.int64)
