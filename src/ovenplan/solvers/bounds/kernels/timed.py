"""The most profitable sequence of batches on one oven: a longest path over (slot, recipe).

A batch may hold any jobs, even those of an earlier batch, so its best load is a knapsack. Few knapsacks
are solved: a lane's profit only falls with time, except by what a newly released item earns, so the old
profit shows which batches cannot improve the path.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ovenplan.solvers.bounds.kernels.knapsack import (
    add_item,
    charged_at,
    cost_at,
    least_gain,
    note,
    profit_of,
    unpack,
)
from ovenplan.solvers.bounds.kernels.tables import (
    FORBIDDEN,
    NEVER,
    UNREACHED,
    Array,
    Hold,
    Log,
    Periods,
    Sweep,
    Timetable,
)
from ovenplan.solvers.jit import inline, lean_kernel, subroutine

_IDLE = -1
_DETOUR = -2  # An untimed batch, here only for the recipe that it leaves the oven in.
_FIXED = -3


@lean_kernel
def best_path(
    jobs: Array,
    hold: Hold,
    timetable: Timetable,
    sweep: Sweep,
    periods: Periods,
    planned: Array,
    ovens: int,
    log: Log,
) -> int:
    """The profit of the best path. Adds the jobs that so many such ovens would run to `planned`."""
    free, loaded = sweep.free, sweep.loaded
    slots, states = free.shape
    _reset(hold, sweep)
    _set_ceilings(jobs, periods)
    free[0, timetable.first_state] = 0
    fixed, period = 0, -1
    for done in range(slots):
        for state in range(states):
            if done and free[done - 1, state] >= free[done, state]:
                free[done, state], sweep.last_lane[done, state] = free[done - 1, state], _IDLE
        end = timetable.staffed[done]
        if end < slots:
            while end >= periods.first[period + 1]:
                period += 1
                _enter(jobs, hold, periods, period)
            opened = timetable.opened[end]
            _end_batches(jobs, hold, sweep, opened, done, end)
            for state in range(states):
                start = done - timetable.shortest[state]
                if start >= opened and loaded[start, state] > free[end, state]:
                    _arrive(sweep, end, state, loaded[start, state], _DETOUR, done)
        if fixed < len(timetable.fixed_batches) and timetable.fixed_batches[fixed].end == done:
            _pass_fixed(timetable, sweep, fixed)
            fixed += 1
        _change_over(timetable, sweep, done, periods.rates[period, hold.thing + 1 + len(hold.lanes) :])
    return _trace_back(jobs, hold, timetable, sweep, periods, planned, ovens, log)


@inline
def _end_batches(jobs: Array, hold: Hold, sweep: Sweep, opened: int, done: int, end: int) -> None:
    """Try each lane's batch that is done in one slot and unloaded in another, the most promising first."""
    lanes, hopeful, free, count = hold.lanes, hold.packed, sweep.free[end], 0
    for index in range(len(lanes)):
        lane = lanes[index]
        start, state = done - lane.length, np.uint64(lane.state)
        if start < opened or start == done or end - start > lane.longest:
            continue
        if start >= lane.next_release:
            _admit(jobs, hold, sweep, index, start, end)
        before = sweep.loaded[np.uint64(start), state]
        lane.reach = before + lane.bonus + max(0, lane.awake * lane.profit - lane.batch_cost)
        if lane.reach > free[state] and before > UNREACHED:
            hopeful[np.uint64(count)] = index
            count += 1
    while count:
        best, gain, kept = 0, 0, 0
        for place in range(count):
            index = hopeful[place]
            lead = lanes[index].reach - free[lanes[index].state]
            if lead > 0:
                hopeful[kept] = index
                kept += 1
                if lead > gain:
                    best, gain = index, lead
        lane, count = lanes[best], kept
        if gain:
            before = sweep.loaded[done - lane.length, lane.state] + lane.bonus
            if lane.awake and end >= lane.exact_until:
                _reprice(jobs, hold, sweep, best, end)
            profit = lane.awake * lane.profit - lane.batch_cost
            lane.reach = before + max(0, profit)
            if lane.reach > free[lane.state]:
                # Left empty, a batch still earns its bonus.
                _arrive(sweep, end, lane.state, lane.reach, best if profit > 0 else best + len(lanes), done)


@subroutine
def _reset(hold: Hold, sweep: Sweep) -> None:
    for slot in range(sweep.free.shape[0]):
        for state in range(sweep.free.shape[1]):
            sweep.free[slot, state] = UNREACHED
    for index in range(len(hold.lanes)):
        lane = hold.lanes[index]
        lane.next_member = lane.first_member
        lane.next_release = lane.waiting = lane.awake = lane.may_settle = lane.profit = 0
        for used in range(sweep.settled.shape[1]):
            sweep.settled[index, used] = 0


@subroutine
def _set_ceilings(jobs: Array, periods: Periods) -> None:
    """A job may always count as ending later than it does, which keeps its cost from falling with time."""
    for index in range(len(jobs)):
        job = jobs[index]
        ceiling, slot = job.untimed, NEVER
        for period in range(len(periods.rates) - 1, -1, -1):
            periods.ceiling[period, index], periods.ceiling_at[period, index] = ceiling, slot
            cost = cost_at(job, periods.first[period]) + periods.rates[period, index]
            if cost < ceiling:
                ceiling, slot = cost, periods.first[period]


@subroutine
def _enter(jobs: Array, hold: Hold, periods: Periods, period: int) -> None:
    for index in range(len(jobs)):
        jobs[index].charge, jobs[index].ceiling = periods.rates[period, index], periods.ceiling[period, index]
    for index in range(len(hold.lanes)):
        hold.lanes[index].bonus = periods.rates[period, hold.thing + 1 + index]
        hold.lanes[index].exact_until = 0


@inline
def _arrive(sweep: Sweep, end: int, state: int, profit: int, lane: int, done: int) -> None:
    sweep.free[end, state] = profit
    sweep.last_lane[end, state] = lane
    sweep.last_done[end, state] = done


@inline
def _change_over(timetable: Timetable, sweep: Sweep, start: int, bonus: Array) -> None:
    states, opened = np.uint64(sweep.free.shape[1]), timetable.opened[start + 1]
    for after in range(states):
        best, last = UNREACHED, after
        for before in range(states if timetable.staffed[start] == start else np.uint64(0)):
            begin = start - timetable.changeover_time[before, after]
            if begin >= opened and sweep.free[np.uint64(begin), before] > UNREACHED:
                profit = sweep.free[np.uint64(begin), before] - timetable.changeover_cost[before, after]
                profit += bonus[after] * (before != after)
                if profit > best:
                    best, last = profit, before
        sweep.loaded[start, after], sweep.last_state[start, after] = best, last


@subroutine
def _pass_fixed(timetable: Timetable, sweep: Sweep, index: int) -> None:
    """Keep only the best path that changes over to the fixed batch in time."""
    fixed, best = timetable.fixed_batches[index], UNREACHED
    for before in range(sweep.free.shape[1]):
        begin = max(0, fixed.start - timetable.changeover_time[before, fixed.state])
        profit = sweep.free[begin, before] - timetable.changeover_cost[before, fixed.state]
        if profit > best:
            best, sweep.last_state[fixed.start, fixed.state] = profit, before
    if best > UNREACHED:
        for state in range(sweep.free.shape[1]):
            sweep.free[fixed.end, state] = UNREACHED
        _arrive(sweep, fixed.end, fixed.state, best, _FIXED, fixed.start)


@subroutine
def _admit(jobs: Array, hold: Hold, sweep: Sweep, index: int, start: int, end: int) -> None:
    """Take in the lane's items that are released by `start`."""
    lane = hold.lanes[index]
    lane.next_release = NEVER
    while lane.next_member < lane.stop_member:
        member = hold.members[lane.next_member]
        item = hold.items[member]
        job = jobs[item.job]
        if job.release > start:
            lane.next_release = job.release
            break
        lane.next_member += 1
        cost = charged_at(job, end)
        if cost < job.price:
            profit, waiting = profit_of(item, job, cost), sweep.waiting[lane.first_member :]
            waiting[lane.waiting] = member
            _sink(waiting, sweep.rates[lane.first_member :], lane.waiting, _rate(item, profit))
            lane.waiting += 1
            lane.profit += profit
            lane.may_settle |= job.untimed < job.price
            lane.exact_until = 0
            if cost < job.untimed:
                lane.awake = 1


@subroutine
def _reprice(jobs: Array, hold: Hold, sweep: Sweep, index: int, end: int) -> None:
    """Solve the lane's knapsack. The lane sleeps if all its items would earn as much untimed."""
    lane, settled = hold.lanes[index], sweep.settled[index]
    waiting, rates = sweep.waiting[lane.first_member :], sweep.rates[lane.first_member :]
    for place in range(lane.waiting - 1 if lane.may_settle else -1, -1, -1):
        item = hold.items[waiting[place]]
        job = jobs[item.job]
        if job.untimed < job.price and charged_at(job, end) >= job.untimed:
            add_item(settled, hold.knapsack[1], item.cells, profit_of(item, job, job.untimed))
            for used in range(len(settled)):
                settled[used] = hold.knapsack[1, used]
            _drop(lane, waiting, rates, place)
    table, spare, hurdle, lane.exact_until = settled, 1, 0, NEVER
    place = lane.waiting - 1
    while place >= 0 and rates[place] > hurdle:
        item = hold.items[waiting[place]]
        job = jobs[item.job]
        profit = profit_of(item, job, charged_at(job, end))
        if profit <= 0:
            _drop(lane, waiting, rates, place)
        elif _sink(waiting, rates, place, _rate(item, profit)):
            continue
        else:
            add_item(table, hold.knapsack[spare], item.cells, profit)
            table, spare = hold.knapsack[spare], 3 - spare
            hurdle = least_gain(table)
            late_from = job.late_from if job.late_from > end else NEVER
            changes = min(late_from, min(job.deadline + 1, max(job.ramps_from, end + 1)))
            lane.exact_until = min(lane.exact_until, changes)
        place -= 1
    lane.awake, lane.profit = min(lane.waiting, 1), table[len(table) - 1]


@inline
def _rate(item: Any, profit: int) -> int:
    """The profit for each cell, rounded up."""
    rate: int = int(profit / item.cells) + 1 if item.cells else FORBIDDEN
    return rate


@subroutine
def _sink(waiting: Array, rates: Array, place: int, rate: int) -> bool:
    """Give an item its rate, and move it down to keep the rates rising. Says whether it moved."""
    at, one = np.uint64(place), np.uint64(1)
    item = waiting[at]
    while at and rates[at - one] > rate:
        waiting[at], rates[at] = waiting[at - one], rates[at - one]
        at -= one
    waiting[at], rates[at] = item, rate
    return bool(at != np.uint64(place))


@subroutine
def _drop(lane: Any, waiting: Array, rates: Array, place: int) -> None:
    lane.waiting -= 1
    for at in range(place, lane.waiting):
        waiting[at], rates[at] = waiting[at + 1], rates[at + 1]


@subroutine
def _trace_back(
    jobs: Array,
    hold: Hold,
    timetable: Timetable,
    sweep: Sweep,
    periods: Periods,
    planned: Array,
    ovens: int,
    log: Log,
) -> int:
    slot, state, period = len(sweep.free) - 1, 0, len(periods.rates)
    for other in range(sweep.free.shape[1]):
        if sweep.free[slot, other] > sweep.free[slot, state]:
            state = other
    total: int = sweep.free[slot, state]
    spent = 0.0
    while slot > 0:
        index = sweep.last_lane[slot, state]
        if index == _IDLE:
            slot -= 1
            continue
        start = sweep.last_done[slot, state]
        if index == _DETOUR:
            start -= timetable.shortest[state]
        elif index != _FIXED:
            while slot < periods.first[period]:
                period -= 1
                _enter(jobs, hold, periods, period)
            lane = hold.lanes[index % len(hold.lanes)]
            start -= lane.length
            note(log, hold.thing + 1 + index % len(hold.lanes), slot, 1.0, 0.0)
            if index < len(hold.lanes):
                spent += lane.batch_cost
                load = sweep.waiting[lane.first_member :]
                for place in range(_load(jobs, hold, index, start, slot, load)):
                    item = hold.items[load[place]]
                    job, end = jobs[item.job], slot
                    planned[item.job] += ovens * item.pieces / job.pieces
                    if cost_at(job, end) + job.charge > job.ceiling:
                        end = periods.ceiling_at[period, item.job]
                    note(log, item.job, end, item.pieces / job.pieces, 0.0)
        before = sweep.last_state[start, state]
        spent += timetable.changeover_cost[before, state]
        if before != state:
            note(log, hold.thing + 1 + len(hold.lanes) + state, start, 1.0, 0.0)
        slot, state = max(0, start - timetable.changeover_time[before, state]), before
    note(log, hold.thing, slot, 1.0, spent)
    log.size[1] += 1
    return total


@subroutine
def _load(jobs: Array, hold: Hold, index: int, start: int, end: int, load: Array) -> int:
    """Write the items of a batch's best load to `load`, and return how many they are."""
    rows = 0
    for place in range(hold.lanes[index].first_member, hold.lanes[index].stop_member):
        item = hold.items[hold.members[place]]
        job = jobs[item.job]
        if job.release > start:
            break
        profit = profit_of(item, job, charged_at(job, end))
        if profit > 0:
            add_item(hold.knapsack[rows], hold.knapsack[rows + 1], item.cells, profit)
            rows += 1
            hold.packed[rows] = hold.members[place]
    return unpack(hold.knapsack, hold.packed, hold.items, rows, hold.knapsack.shape[1] - 1, load)
