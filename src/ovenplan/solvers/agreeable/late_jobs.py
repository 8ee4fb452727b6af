"""Least weight of late jobs for an agreeable list, exactly, whatever the unit of time.

A forward pass prices oven time and gives a ceiling on the weight that the first jobs can get out by any
time. Backward passes keep the (latest start, weight) pairs that can still reach a target. The target starts
at the ceiling and falls: a pass that fails raises the lower bound, and the first to succeed is optimal.
The ceiling is loosest for the last jobs, so going backwards lets most passes fail within a few steps.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from itertools import pairwise
from math import isqrt

from ovenplan.solvers.agreeable.case import Batches, Case
from ovenplan.solvers.agreeable.engine import WORD, Engine
from ovenplan.solvers.agreeable.late_fronts import Ceiling, Jobs, States, fill_ceiling, fill_fronts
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
        columns = case.duration, case.due, case.weight, _next_heavier(case.weight)
        self.jobs = Jobs(
            case.capacity, *map(engine.column, columns), *(engine.zeros(count) for _ in range(3))
        )
        self.states = engine.columns(States, 16 * count)
        self.ends = engine.zeros(count + 2)
        self.states.start[0], self.ends[1] = case.due[-1], 1

        ceiling = self._ceiling(*self._first_prices())
        self._pass(ceiling, 0)
        if count >= _REFINE_FROM_JOBS and self.reached < self.most:
            self.post()
            for _ in range(2):
                ceiling = self._ceiling(ceiling.scale, _finer(ceiling, min(isqrt(count), 200)))
                self._pass(ceiling, 0)
            self.post()
        drop = 1 + (self.most - self.reached) // (8 if count >= _REFINE_FROM_JOBS else 1)
        while self.reached < self.most:
            target = max(self.reached + 1, self.most + 1 - drop)
            self._pass(ceiling, target)
            self.most = max(self.reached, target - 1)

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
        engine, count, done = self.engine, len(self.case), 0
        rows = engine.table(count + 1, len(prices))
        ceiling = Ceiling(
            scale, engine.column(prices), rows, engine.zeros(len(prices)), engine.zeros(count + 1)
        )
        while done < count:
            done = engine.run(fill_ceiling)(self.jobs, ceiling, done, engine.steps)
        self.most = min(self.most, int(rows[count][0]) // scale)
        return ceiling

    def _pass(self, ceiling: Ceiling, target: int) -> None:
        engine, ends, count, done = self.engine, self.ends, len(self.case), 0
        while done < count:
            before = done
            done = engine.run(fill_fronts)(self.jobs, ceiling, self.states, ends, target, done, engine.steps)
            if done == before:
                self.states = engine.doubled(self.states)
        best = int(ends[count + 1]) - 1
        if best >= ends[count] and self.states.weight[best] > self.reached:
            self.batches, self.reached = self._trace(best), int(self.states.weight[best])

    def _trace(self, state: int) -> Batches:
        case, states, ends = self.case, self.states, list(map(int, self.ends))
        batches, first = [], 0
        while state:
            parent = int(states.parent[state])
            end = len(case) + 1 - bisect_right(ends, parent)
            if states.weight[parent] != states.weight[state]:
                batches.append(sorted(range(first, end), key=case.weight.__getitem__)[-case.capacity :])
            state, first = parent, end
        return batches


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


def _next_heavier(weights: list[int]) -> list[int]:
    nearest = [len(weights)] * len(weights)
    for job in reversed(range(len(weights))):
        other = job + 1
        while other < len(weights) and weights[other] <= weights[job]:
            other = nearest[other]
        nearest[job] = other
    return nearest


def _finer(ceiling: Ceiling, count: int) -> list[int]:
    """About `count` prices, closest together around those that the last pass used most."""
    prices, uses = list(map(int, ceiling.prices)), Counter(map(int, ceiling.used))
    shares = [isqrt(uses[m] + uses[m + 1]) for m in range(len(prices) - 1)]
    finer, total = {0, prices[-1]}, sum(shares)
    for (low, high), share in zip(pairwise(prices), shares, strict=True):
        if share:
            parts = 1 + count * share // total
            finer.update(low + (high - low) * part // parts for part in range(parts + 1))
    return sorted(finer)
