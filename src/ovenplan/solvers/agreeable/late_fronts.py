"""The two recurrences behind `late_jobs`: a backward one that bounds, and a forward one that is exact.

Layer k has decided the first k jobs. An on-time batch drawn from jobs `first`..`last` lasts as long as
`last`, must end when `first` is due, and holds the heaviest of them. docs/algorithms.md has the proofs.
"""

from __future__ import annotations

from typing import NamedTuple

from ovenplan.solvers.agreeable.engine import Column, Table, helper
from ovenplan.solvers.agreeable.primitives import pop, push


class Jobs(NamedTuple):
    """The list, and room to work out the batches that end at one job."""

    capacity: int
    duration: Column
    due: Column
    weight: Column
    heavier_before: Column  # The nearest earlier job that weighs more, or -1.
    seats: Column
    batch_first: Column
    batch_weight: Column


class Ceiling(NamedTuple):
    """From time t, the jobs after layer k add at most (`rows[k][m]` - `prices[m]` * t) / `scale`, for all m."""

    scale: int
    prices: Column  # Rising from 0.
    rows: Table
    used: Column  # For each layer, the m at which the last forward pass found its least ceiling.


class States(NamedTuple):
    """The fronts, layer after layer: when the oven is free, and the weight that is on time."""

    time: Column
    weight: Column
    parent: Column


class Candidates(NamedTuple):
    """States that may enter the next front, and a heap of them by time."""

    time: Column
    weight: Column
    parent: Column
    heap: Column


@helper
def list_batches(jobs: Jobs, last: int) -> int:
    """Note each first job at which the batch ending at `last` gains weight and still holds `last`."""
    count, total, first = 0, 0, last
    while first >= 0 and jobs.due[first] >= jobs.duration[last]:
        if count >= jobs.capacity:
            lightest = jobs.weight[jobs.seats[0]]
            if lightest >= jobs.weight[last]:
                break
            if jobs.weight[first] <= lightest:
                first = jobs.heavier_before[first]
                continue
            total -= jobs.weight[pop(jobs.seats, jobs.capacity, jobs.weight)]
        push(jobs.seats, min(count, jobs.capacity - 1), jobs.weight, first)
        total += jobs.weight[first]
        jobs.batch_first[count], jobs.batch_weight[count] = first, total
        count += 1
        first -= 1
    return count


def fill_ceiling(jobs: Jobs, ceiling: Ceiling, layer: int, steps: int) -> int:
    """Fill rows backwards from the finished row `layer`; returns the earliest finished row."""
    prices = ceiling.prices
    while layer > 0 and steps > 0:
        after, last = ceiling.rows[layer], layer - 1
        duration, count = jobs.duration[last], list_batches(jobs, last)
        for batch in range(count):
            row, gain = ceiling.rows[jobs.batch_first[batch]], ceiling.scale * jobs.batch_weight[batch]
            for m in range(len(prices)):
                row[m] = max(row[m], gain + after[m] - prices[m] * duration)
        # A batch led by this job starts by `latest`, so a lower price's line bounds a higher one's.
        row, latest = ceiling.rows[last], jobs.due[last] - duration
        least = row[0]
        for m in range(len(prices)):
            least = min(least, row[m] - prices[m] * latest)
            row[m] = max(after[m], least + prices[m] * latest)
        steps -= count * (len(prices) + 20)
        layer = last
    return layer


@helper
def best_price(row: Column, prices: Column, m: int, time: int) -> int:
    """The price at which a row's ceiling for `time` is least, searching from `m`."""
    while m > 0 and row[m - 1] - prices[m - 1] * time < row[m] - prices[m] * time:
        m -= 1
    while m + 1 < len(prices) and row[m + 1] - prices[m + 1] * time < row[m] - prices[m] * time:
        m += 1
    return m


def fill_fronts(
    jobs: Jobs,
    ceiling: Ceiling,
    states: States,
    waiting: Candidates,
    starts: Column,
    target: int,
    layer: int,
    steps: int,
) -> int:
    """Add fronts after the finished `layer`; returns the last finished one, early if room runs out.

    Front k is `starts[k]`..`starts[k + 1]`. It keeps the states whose ceiling reaches the weight `target`;
    with a target of 0, only the state with the highest ceiling.
    """
    prices, scale = ceiling.prices, ceiling.scale
    while layer < len(jobs.due) and steps > 0:
        row, m = ceiling.rows[layer + 1], ceiling.used[layer]
        needed, size, count = scale * target, 0, list_batches(jobs, layer)
        for batch in range(count + 1):
            first, gain, duration = layer, 0, 0  # The job is late, unless a batch ends with it.
            if batch < count:
                first, gain, duration = (
                    jobs.batch_first[batch],
                    jobs.batch_weight[batch],
                    jobs.duration[layer],
                )
            steps -= 20 + 2 * (starts[first + 1] - starts[first])
            for state in range(starts[first], starts[first + 1]):
                time, weight = states.time[state] + duration, states.weight[state] + gain
                if time > jobs.due[first]:
                    break
                if scale * weight + row[m] - prices[m] * time < needed:
                    continue
                m = best_price(row, prices, m, time)
                reach = scale * weight + row[m] - prices[m] * time
                if reach < needed:
                    continue
                if target == 0:
                    needed, size = reach + 1, 0
                if size == len(waiting.heap):
                    return layer
                waiting.time[size], waiting.weight[size], waiting.parent[size] = time, weight, state
                push(waiting.heap, size, waiting.time, size)
                size += 1
        begin = end = starts[layer + 1]
        if end + size > len(states.time):
            return layer
        for left in range(size, 0, -1):
            item = pop(waiting.heap, left, waiting.time)
            if end > begin and waiting.weight[item] <= states.weight[end - 1]:
                continue
            if end == begin or waiting.time[item] > states.time[end - 1]:
                end += 1
            states.time[end - 1], states.weight[end - 1] = waiting.time[item], waiting.weight[item]
            states.parent[end - 1] = waiting.parent[item]
        steps -= 20 * size
        layer += 1
        starts[layer + 1], ceiling.used[layer] = end, m
    return layer
