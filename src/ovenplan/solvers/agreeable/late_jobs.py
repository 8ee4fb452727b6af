"""Least weight of late jobs for an agreeable list, exactly, whatever the unit of time.

A backward pass prices oven time and gives a ceiling on the weight that the remaining jobs can still get
out on time. Forward passes keep the (time, weight) pairs that can reach a target. The target starts at
the ceiling and falls: a pass that fails raises the lower bound, and the first to succeed is optimal.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from itertools import pairwise
from math import isqrt

from ovenplan.solvers.agreeable.case import Batches, Case
from ovenplan.solvers.agreeable.engine import WORD, Engine
from ovenplan.solvers.agreeable.late_fronts import (
    Candidates,
    Ceiling,
    Jobs,
    States,
    fill_ceiling,
    fill_fronts,
)
from ovenplan.solvers.race import Race

METHOD = "agreeable late-jobs recurrence"
_PLAIN_JOBS = 40  # Up to here, Python is done before Numba has loaded.
_HEADROOM = 2**10  # For the scale and the prices.
_FIRST_PRICES = 48
_REFINE_FROM_JOBS = 500


def solve(race: Race, case: Case) -> None:
    """Post a best plan and its proof, or the best of both so far on giving up."""
    search = _Search(race, case)
    try:
        search.run()
    finally:
        search.post()


class _Search:
    def __init__(self, race: Race, case: Case) -> None:
        self.race, self.case, self.total = race, case, sum(case.weight)
        self.batches = _greedy(case)
        self.reached, self.most = self._weight(self.batches), self.total
        largest = _HEADROOM * max(self.total, case.due[-1])
        self.engine = Engine(race, largest, worth_compiling=len(case) > _PLAIN_JOBS)

    def post(self) -> None:
        self.case.offer(self.race, self.batches, METHOD)
        self.case.prove(self.race, self.total - self.most, METHOD)

    def run(self) -> None:
        case, engine, count = self.case, self.engine, len(self.case)
        if self.reached == self.most or self.race.over():
            return
        columns = case.duration, case.due, case.weight, _heavier_before(case.weight)
        self.jobs = Jobs(
            case.capacity, *map(engine.column, columns), *(engine.zeros(count) for _ in range(3))
        )
        self.states = engine.columns(States, 16 * count)
        self.candidates = engine.columns(Candidates, 256)
        self.starts = engine.zeros(count + 2)
        self.starts[1] = 1

        ceiling = self._ceiling(*self._first_prices())
        self._forward(ceiling, 0)
        if count >= _REFINE_FROM_JOBS and self.reached < self.most:
            self.post()
            for _ in range(2):
                ceiling = self._ceiling(ceiling.scale, _finer(ceiling, min(isqrt(count), 200)))
                self._forward(ceiling, 0)
            self.post()
        drop = (self.most - self.reached) // 16
        while self.reached < self.most:
            target = max(self.reached + 1, self.most - drop)
            self._forward(ceiling, target)
            self.most = max(self.reached, target - 1)
            drop += drop // 2 + 1

    def _weight(self, batches: Batches) -> int:
        return sum(self.case.weight[job] for batch in batches for job in batch)

    def _first_prices(self) -> tuple[int, list[int]]:
        """A scale, and prices from the least to the most that a batch can earn in a tick."""
        case = self.case
        longest, shortest = max(case.duration[-1], 1), next((time for time in case.duration if time), 1)
        scale = 1 + 1024 * longest // min(case.weight)
        if self.engine.compiled:
            scale = min(scale, WORD // _HEADROOM // self.total)
        high = scale * case.capacity * max(case.weight) // shortest + 1
        if self.engine.compiled:
            high = min(high, WORD // max(case.due[-1], 1))
        low = max(1, scale * min(case.weight) // longest)
        # Even steps in the logarithm, taken in whole numbers, which may be past the range of a float.
        growth = int(256 * 2 ** min(64, (high // low).bit_length() / _FIRST_PRICES))
        prices = [0]
        while low < high:
            prices.append(low)
            low = low * growth // 256 + 1
        return scale, [*prices, high]

    def _ceiling(self, scale: int, prices: list[int]) -> Ceiling:
        engine, layer, horizon = self.engine, len(self.case), self.case.due[-1]
        rows = engine.table(layer + 1, len(prices))
        rows[layer] = engine.column(price * horizon for price in prices)
        ceiling = Ceiling(scale, engine.column(prices), rows, engine.zeros(layer + 1))
        while layer:
            layer = engine.run(fill_ceiling)(self.jobs, ceiling, layer, engine.steps)
        self.most = min(self.most, int(min(rows[0])) // scale)
        return ceiling

    def _forward(self, ceiling: Ceiling, target: int) -> None:
        engine, starts, layer, count = self.engine, self.starts, 0, len(self.case)
        while layer < count:
            before, work = layer, (self.jobs, ceiling, self.states, self.candidates, starts)
            layer = engine.run(fill_fronts)(*work, target, layer, engine.steps)
            if layer == before and starts[layer + 1] + len(self.candidates.heap) > len(self.states.time):
                self.states = engine.doubled(self.states)
            elif layer == before:
                self.candidates = engine.doubled(self.candidates)
        best = int(starts[count + 1]) - 1
        if best >= starts[count] and self.states.weight[best] > self.reached:
            self.batches, self.reached = self._trace(best), int(self.states.weight[best])

    def _trace(self, state: int) -> Batches:
        case, states, starts = self.case, self.states, list(map(int, self.starts))
        batches, end = [], len(case)
        while state:
            parent = int(states.parent[state])
            first = bisect_right(starts, parent) - 1
            if states.weight[parent] != states.weight[state]:
                batches.append(sorted(range(first, end), key=case.weight.__getitem__)[-case.capacity :])
            state, end = parent, first
        return batches[::-1]


def _greedy(case: Case) -> Batches:
    """On-time batches in order, each as full as its first job's due date allows."""
    batches, free, first = [], 0, 0
    while first < len(case):
        end = bisect_right(
            case.duration, case.due[first] - free, first, min(first + case.capacity, len(case))
        )
        if end > first:
            batches.append(range(first, end))
            free += case.duration[end - 1]
        first = max(end, first + 1)
    return batches


def _heavier_before(weights: list[int]) -> list[int]:
    nearest: list[int] = []
    for job, weight in enumerate(weights):
        other = job - 1
        while other >= 0 and weights[other] <= weight:
            other = nearest[other]
        nearest.append(other)
    return nearest


def _finer(ceiling: Ceiling, count: int) -> list[int]:
    """About `count` prices, closest together around those that the last forward pass used most."""
    prices, uses = list(map(int, ceiling.prices)), Counter(map(int, ceiling.used))
    shares = [isqrt(uses[m] + uses[m + 1]) for m in range(len(prices) - 1)]
    finer, total = {0, prices[-1]}, sum(shares)
    for (low, high), share in zip(pairwise(prices), shares, strict=True):
        if share:
            parts = 1 + count * share // total
            finer.update(low + (high - low) * part // parts for part in range(parts + 1))
    return sorted(finer)
