"""Bounds that pool all ovens into one machine, on which a job needs its energy and may be interrupted.

Every valid schedule gives such a pooled schedule in which no job ends later.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import accumulate

from ovenplan.solvers.bounds.counting import batches_needed
from ovenplan.solvers.bounds.facts import WHOLE, Facts

_FEWEST_PERIODS, _MOST_PERIODS = 16, 100
_MOST_LOOKS = 500_000  # Jobs times periods.


def greatest_lateness(facts: Facts, due: Sequence[int | None]) -> int | None:
    """A bound on max (end − due) over the jobs that have a date here; None if there is none."""
    data, supply = facts.instance, facts.supply
    dates = {job: date for job, date in enumerate(due) if date is not None}
    if not dates:
        return None
    ends = facts.earliest_end
    alone = max(ends[job] - date for job, date in dates.items())
    done_at = _earliest_due_first(facts, dates)
    pooled, critical = max((supply.time_for(used) - date, date) for date, used in done_at.items())
    urgent = [job for job, date in dates.items() if date <= critical]
    counts, busy = batches_needed(facts, urgent)
    begin = facts.oven_time.until(min(data.release[job] for job in urgent))
    # A changeover needs no staff, so with staffed hours it may take none of the supply.
    if all(oven.changeovers and oven.staffed is None for oven in data.ovens):
        for recipe, count in counts.items():
            changeover = min(facts.entry(oven, recipe).time for oven in data.ovens)
            # A changeover may come before the release, but only that of an oven's first batch.
            busy += changeover * max(0, count - len(data.ovens))
    end = max(critical + pooled, facts.oven_time.time_for(begin + busy * WHOLE))
    return max(alone, supply.unloading(end) - critical)


def _earliest_due_first(facts: Facts, dates: dict[int, int]) -> dict[int, int]:
    """For each date, the supply that has passed when its jobs are done, if the most urgent always runs."""
    release, energy, supply = facts.instance.release, facts.energy, facts.supply
    arrivals: dict[int, dict[int, int]] = {}
    for job, date in dates.items():
        group = arrivals.setdefault(release[job], {})
        group[date] = group.get(date, 0) + energy[job]
    times = sorted(arrivals)
    marks = [supply.until(time) for time in times]
    marks.append(marks[-1] + sum(energy))
    waiting: list[int] = []
    left: dict[int, int] = {}
    done_at: dict[int, int] = {}
    for time, now, next_arrival in zip(times, marks, marks[1:], strict=False):
        for date, amount in arrivals[time].items():
            if date not in left:
                heappush(waiting, date)
            left[date] = left.get(date, 0) + amount
        while waiting and now + left[waiting[0]] <= next_arrival:
            date = heappop(waiting)
            now = done_at[date] = now + left.pop(date)
        if waiting:
            left[waiting[0]] -= next_arrival - now
    return done_at


def weighted_delay(facts: Facts, rates: Sequence[int], dates: Sequence[int | None]) -> int:
    """A bound on Σ rate·max(0, finish − date).

    For any set of jobs, Smith's order bounds Σ rate·(finish − date); the others count as if alone.
    Start with all jobs, and from the last one back drop each that the sum is better without.
    """
    energy, finishes, begin, speed = facts.energy, facts.earliest_finish, facts.begin, facts.supply.peak
    order = _by_density(rates, energy)
    ahead = sum(energy[job] for job in order)
    alone = gain = later_rates = 0
    costly_from = {}
    for job in order:
        rate, date, finish, own = rates[job], dates[job] or 0, finishes[job], energy[job]
        if finish > date:
            alone += rate * (finish - date)
            date = finish
        ahead, costly_from[job] = ahead - own, date
        # What the job adds to the set if nothing runs before it; `ahead` is credited to the jobs that do.
        added = rate * (own + (begin - date) * speed) + own * later_rates
        if added + rate * ahead > 0:
            gain += added
            later_rates += rate
    # Smith's order lets every job start at once, and so misses a queue that builds up as they come.
    backlog = _backlog_cost(facts, rates, costly_from) if order and max(facts.instance.release) > begin else 0
    return alone + max(backlog, -(-gain // speed))


def _backlog_cost(facts: Facts, rates: Sequence[int], dates: dict[int, int]) -> int:
    """A bound on Σ rate·max(0, end − date), for jobs by rising rate per energy, each released by its date.

    In each period, some energy of the jobs due at its start is still left at its end. Its jobs are late all
    through the period, and cost no less than the cheapest that have so much energy.
    """
    energy, supply, periods = facts.energy, facts.supply, min(_MOST_PERIODS, _MOST_LOOKS // len(dates))
    if periods < _FEWEST_PERIODS:
        return 0
    dues, marks = zip(*sorted(_earliest_due_first(facts, dates).items()), strict=True)
    done_at, end = list(accumulate(marks, max)), supply.time_for(max(marks))
    total, step = 0, max(1, -((dues[0] - end) // periods))
    for time in range(dues[0], end, step):
        left = done_at[bisect_right(dues, time) - 1] - supply.until(time + step)
        for job, date in dates.items():
            if left <= 0:
                break
            if date <= time and (own := energy[job]):
                total += rates[job] * step if own <= left else rates[job] * step * left // own
                left -= own
    return total


def late_costs(facts: Facts) -> int:
    """A bound on Σ late_cost·[finish > due].

    Some jobs are late even alone. Of the others, the energy that does not fit before a due date is late,
    and it is cheapest to give up the energy that costs least, in parts if need be.
    """
    data, energy, supply = facts.instance, facts.energy, facts.supply
    order = _by_density(data.late_cost, energy)
    dues = [data.due[job] or 0 for job in order]
    finishes, left = facts.earliest_finish, [energy[job] for job in order]
    total = load = 0
    kept: list[int] = []
    for rank in sorted(range(len(order)), key=dues.__getitem__):
        if finishes[order[rank]] > dues[rank]:
            total += data.late_cost[order[rank]] * WHOLE
            continue
        heappush(kept, rank)
        load += left[rank]
        room = supply.until(dues[rank])
        while load > room:
            cheapest = kept[0]
            shed = min(left[cheapest], load - room)
            if shed:
                total += data.late_cost[order[cheapest]] * WHOLE * shed // energy[order[cheapest]]
            load -= shed
            left[cheapest] -= shed
            if not left[cheapest]:
                heappop(kept)
    return -(-total // WHOLE)


def _by_density(values: Sequence[int], energy: Sequence[int]) -> list[int]:
    """The jobs with a value, by rising value per energy. The keys keep unequal ratios apart."""
    shift = 2 * max(energy, default=0).bit_length()
    endless = max(values, default=0) + 1 << shift
    keys = [(value << shift) // used if used else endless for value, used in zip(values, energy, strict=True)]
    return sorted((job for job, value in enumerate(values) if value), key=keys.__getitem__)
