"""The two recurrences behind `late_jobs`: a forward one that bounds, and a backward one that is exact.

An on-time batch drawn from jobs `first`..`last` lasts as long as `last`, must end when `first` is due, and
holds the heaviest of them. docs/methods/algorithms.md has the proofs.
"""

from __future__ import annotations

from typing import NamedTuple

from ovenplan.solvers.agreeable.engine import Column, Table, helper
from ovenplan.solvers.agreeable.primitives import pop, push


class Jobs(NamedTuple):
    """The list, and room to work out the batches that one job leads."""

    capacity: int
    duration: Column
    due: Column
    weight: Column
    next_heavier: Column  # The nearest later job that weighs more, or the count of jobs.
    seats: Column
    batch_last: Column
    batch_weight: Column


class Ceiling(NamedTuple):
    """By time t, the first k jobs get at most (`rows[k][m]` + `prices[m]` * t) / `scale` out, for every m."""

    scale: int
    prices: Column  # Rising from 0.
    rows: Table
    spare_row: Column
    used: Column  # For each k, the m that gave the ceiling of the most promising state in the last pass.


class States(NamedTuple):
    """Plans for the last jobs: the latest time at which each can start, and its weight on time."""

    start: Column
    weight: Column
    parent: Column


@helper
def _list_batches(jobs: Jobs, first: int) -> int:
    """Note each last job at which the batch led by `first` gains weight and still holds `first`."""
    count, total, last = 0, 0, first
    while last < len(jobs.due) and jobs.duration[last] <= jobs.due[first]:
        if count >= jobs.capacity:
            lightest = jobs.weight[jobs.seats[0]]
            if lightest >= jobs.weight[first]:
                break
            if jobs.weight[last] <= lightest:
                last = jobs.next_heavier[last]
                continue
            total -= jobs.weight[pop(jobs.seats, jobs.capacity, jobs.weight)]
        push(jobs.seats, min(count, jobs.capacity - 1), jobs.weight, last)
        total += jobs.weight[last]
        jobs.batch_last[count], jobs.batch_weight[count] = last, total
        count += 1
        last += 1
    return count


def fill_ceiling(jobs: Jobs, ceiling: Ceiling, first: int, steps: int) -> int:
    """Carry the finished row `first` into the later ones, and so on; returns the last finished row."""
    prices, in_time = ceiling.prices, ceiling.spare_row
    while first < len(jobs.due) and steps > 0:
        before, after = ceiling.rows[first], ceiling.rows[first + 1]
        # A batch led by this job starts by `latest`, and up to there a higher price's line caps a lower's.
        latest = jobs.due[first] - jobs.duration[first]
        least = before[-1] + prices[-1] * latest
        for m in range(len(prices) - 1, -1, -1):
            least = min(least, before[m] + prices[m] * latest)
            in_time[m] = least - prices[m] * latest
            after[m] = max(after[m], before[m])
        count = _list_batches(jobs, first)
        for batch in range(count):
            last, gain = jobs.batch_last[batch], ceiling.scale * jobs.batch_weight[batch]
            row, duration = ceiling.rows[last + 1], jobs.duration[last]
            for m in range(len(prices)):
                row[m] = max(row[m], in_time[m] + gain - prices[m] * duration)
        steps -= (count + 4) * (len(prices) + 20)
        first += 1
    return first


def fill_fronts(
    jobs: Jobs, ceiling: Ceiling, states: States, ends: Column, target: int, done: int, steps: int
) -> int:
    """Add a front for one more job at a time; returns the jobs done, early if `states` is full.

    The front for the last k jobs is `ends[k]`..`ends[k + 1]`, by falling start and rising weight. It keeps
    the states that may still reach the weight `target`; with a target of 0, only the most promising one.
    """
    while done < len(jobs.due) and steps > 0:
        first = len(jobs.due) - 1 - done
        row, m = ceiling.rows[first], ceiling.used[first + 1]
        price, needed = ceiling.prices[m], ceiling.scale * target - row[m]
        begin = end = ends[done + 1]
        if end + end - ends[done] > len(states.start):
            return done
        for state in range(ends[done], ends[done + 1]):  # The job is late.
            end = _append(states, begin, end, states.start[state], states.weight[state], state)
        for batch in range(_list_batches(jobs, first)):
            last, gain = jobs.batch_last[batch], jobs.batch_weight[batch]
            low, high = ends[len(jobs.due) - 1 - last], ends[len(jobs.due) - last]
            if end + end - begin + high - low > len(states.start):
                return done
            steps -= 20 + high - low
            merged, mine = end, begin
            for state in range(low, high):
                start = min(states.start[state], jobs.due[first]) - jobs.duration[last]
                weight = states.weight[state] + gain
                if start < 0 or ceiling.scale * weight + price * start < needed:
                    continue
                while mine < end and states.start[mine] >= start:
                    merged = _copy(states, end, merged, mine)
                    mine += 1
                merged = _append(states, end, merged, start, weight, state)
            if merged > end:
                for state in range(mine, end):
                    merged = _copy(states, end, merged, state)
                begin, end = end, merged
                steps -= 4 * (end - begin)
        ends[done + 2] = _keep_promising(ceiling, states, first, begin, end, ends[done + 1], target)
        done += 1
    return done


@helper
def _append(states: States, begin: int, end: int, start: int, weight: int, parent: int) -> int:
    """Add a state that starts no later than those from `begin` to `end`, unless they beat it."""
    if end > begin and weight <= states.weight[end - 1]:
        return end
    if end > begin and start == states.start[end - 1]:
        end -= 1
    states.start[end], states.weight[end], states.parent[end] = start, weight, parent
    return end + 1


@helper
def _copy(states: States, begin: int, end: int, state: int) -> int:
    return _append(states, begin, end, states.start[state], states.weight[state], states.parent[state])


@helper
def _keep_promising(
    ceiling: Ceiling, states: States, first: int, begin: int, end: int, to: int, target: int
) -> int:
    """Move the states that may reach the target down to `to`; returns their end."""
    row, prices, m = ceiling.rows[first], ceiling.prices, ceiling.used[first + 1]
    kept, highest = to, -1
    ceiling.used[first] = m
    for state in range(begin, end):
        start = states.start[state]
        while m > 0 and row[m - 1] + prices[m - 1] * start < row[m] + prices[m] * start:
            m -= 1
        while m + 1 < len(prices) and row[m + 1] + prices[m + 1] * start < row[m] + prices[m] * start:
            m += 1
        reach = ceiling.scale * states.weight[state] + row[m] + prices[m] * start
        if reach > highest:
            highest, ceiling.used[first] = reach, m
            if target == 0:
                kept = _copy(states, to, to, state)
        if target > 0 and reach >= ceiling.scale * target:
            kept = _copy(states, to, kept, state)
    return kept
