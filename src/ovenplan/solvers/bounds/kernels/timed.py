"""The most profitable sequence of batches on one oven: a longest path over (slot, recipe).

A batch may hold any jobs, even those of an earlier batch, so its best load is a knapsack. Few knapsacks
are solved: a lane's profit only falls with time, except by what a newly released item earns, so the old
profit shows which batches cannot improve the path.
"""

from __future__ import annotations

from typing import Any

from ovenplan.solvers.bounds.kernels.knapsack import add_item, cost_at, least_gain, profit_of, unpack
from ovenplan.solvers.bounds.kernels.tables import NEVER, UNREACHED, Array, Hold, Sweep, Timetable
from ovenplan.solvers.jit import inline, lean_kernel, subroutine

_IDLE = -1
_DETOUR = -2  # An untimed batch, here only for the recipe that it leaves the oven in.
_FIXED = -3


@lean_kernel
def best_path(jobs: Array, hold: Hold, timetable: Timetable, sweep: Sweep, planned: Array, ovens: int) -> int:
    """The profit of the best path. Adds the jobs that so many such ovens would run to `planned`."""
    free, loaded, lanes = sweep.free, sweep.loaded, hold.lanes
    slots, states = free.shape
    _reset(hold, sweep)
    free[0, timetable.first_state] = 0
    fixed = 0
    for done in range(slots):
        for state in range(states):
            if done and free[done - 1, state] >= free[done, state]:
                free[done, state], sweep.last_lane[done, state] = free[done - 1, state], _IDLE
        end = timetable.staffed[done]
        if end < slots:
            opened = timetable.opened[end]
            for index in range(len(lanes)):
                lane = lanes[index]
                start = done - lane.length
                if start < opened or start == done or end - start > lane.longest:
                    continue
                if start >= lane.next_release:
                    _admit(jobs, hold, sweep, index, start, end)
                if not lane.awake or loaded[start, lane.state] == UNREACHED:
                    continue
                before = loaded[start, lane.state] - lane.batch_cost
                if before + lane.profit > free[end, lane.state] and end >= lane.exact_until:
                    _reprice(jobs, hold, sweep, index, end)
                if lane.awake and before + lane.profit > free[end, lane.state]:
                    _arrive(sweep, end, lane.state, before + lane.profit, index, done)
            for state in range(states):
                start = done - timetable.shortest[state]
                if start >= opened and loaded[start, state] > free[end, state]:
                    _arrive(sweep, end, state, loaded[start, state], _DETOUR, done)
        if fixed < len(timetable.fixed_batches) and timetable.fixed_batches[fixed].end == done:
            _pass_fixed(timetable, sweep, fixed)
            fixed += 1
        _change_over(timetable, sweep, done)
    return _trace_back(jobs, hold, timetable, sweep, planned, ovens)


@subroutine
def _reset(hold: Hold, sweep: Sweep) -> None:
    for slot in range(sweep.free.shape[0]):
        for state in range(sweep.free.shape[1]):
            sweep.free[slot, state] = UNREACHED
    for index in range(len(hold.lanes)):
        lane = hold.lanes[index]
        lane.next_member = lane.first_member
        lane.next_release = lane.waiting = lane.awake = lane.profit = 0
        for used in range(sweep.settled.shape[1]):
            sweep.settled[index, used] = 0


@inline
def _arrive(sweep: Sweep, end: int, state: int, profit: int, lane: int, done: int) -> None:
    sweep.free[end, state] = profit
    sweep.last_lane[end, state] = lane
    sweep.last_done[end, state] = done


@inline
def _change_over(timetable: Timetable, sweep: Sweep, start: int) -> None:
    states = sweep.free.shape[1]
    opened = timetable.opened[start + 1] if timetable.staffed[start] == start else NEVER
    for after in range(states):
        best = UNREACHED
        for before in range(states):
            begin = start - timetable.changeover_time[before, after]
            if begin >= opened:
                profit = sweep.free[begin, before] - timetable.changeover_cost[before, after]
                if profit > best:
                    best, sweep.last_state[start, after] = profit, before
        sweep.loaded[start, after] = best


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
        cost = cost_at(job, end)
        if cost < job.price:
            sweep.waiting[lane.first_member + lane.waiting] = member
            lane.waiting += 1
            lane.profit += profit_of(item, job, cost)
            lane.exact_until = 0
            if cost < job.untimed:
                lane.awake = 1


@subroutine
def _reprice(jobs: Array, hold: Hold, sweep: Sweep, index: int, end: int) -> None:
    """Solve the lane's knapsack. The lane sleeps if all its items would earn as much untimed."""
    lane, settled = hold.lanes[index], sweep.settled[index]
    waiting = sweep.waiting[lane.first_member :]
    for place in range(lane.waiting - 1, -1, -1):
        item = hold.items[waiting[place]]
        job = jobs[item.job]
        if job.untimed < job.price and cost_at(job, end) >= job.untimed:
            add_item(settled, hold.knapsack[1], item.cells, profit_of(item, job, job.untimed))
            for used in range(len(settled)):
                settled[used] = hold.knapsack[1, used]
            _drop(lane, waiting, place)
    table, spare, hurdle, lane.exact_until = settled, 1, 0, NEVER
    # Long jobs come last and tend to earn most, so that few of the others clear the hurdle.
    for place in range(lane.waiting - 1, -1, -1):
        item = hold.items[waiting[place]]
        job = jobs[item.job]
        if job.price <= hurdle * item.cells:
            continue
        profit = profit_of(item, job, cost_at(job, end))
        if profit <= 0:
            _drop(lane, waiting, place)
        elif profit > hurdle * item.cells:
            add_item(table, hold.knapsack[spare], item.cells, profit)
            table, spare = hold.knapsack[spare], 3 - spare
            hurdle = least_gain(table)
            late_from = job.late_from if job.late_from > end else NEVER
            changes = min(late_from, min(job.deadline + 1, max(job.ramps_from, end + 1)))
            lane.exact_until = min(lane.exact_until, changes)
    lane.awake, lane.profit = min(lane.waiting, 1), table[len(table) - 1]


@inline
def _drop(lane: Any, waiting: Array, place: int) -> None:
    lane.waiting -= 1
    waiting[place] = waiting[lane.waiting]


@subroutine
def _trace_back(
    jobs: Array, hold: Hold, timetable: Timetable, sweep: Sweep, planned: Array, ovens: int
) -> int:
    slot, state = len(sweep.free) - 1, 0
    for other in range(sweep.free.shape[1]):
        if sweep.free[slot, other] > sweep.free[slot, state]:
            state = other
    total: int = sweep.free[slot, state]
    while slot > 0:
        index = sweep.last_lane[slot, state]
        if index == _IDLE:
            slot -= 1
            continue
        start = sweep.last_done[slot, state]
        if index == _DETOUR:
            start -= timetable.shortest[state]
        elif index != _FIXED:
            start -= hold.lanes[index].length
            load = sweep.waiting[hold.lanes[index].first_member :]
            for place in range(_load(jobs, hold, index, start, slot, load)):
                item = hold.items[load[place]]
                planned[item.job] += ovens * item.pieces / jobs[item.job].pieces
        before = sweep.last_state[start, state]
        slot, state = max(0, start - timetable.changeover_time[before, state]), before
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
        profit = profit_of(item, job, cost_at(job, end))
        if profit > 0:
            add_item(hold.knapsack[rows], hold.knapsack[rows + 1], item.cells, profit)
            rows += 1
            hold.packed[rows] = hold.members[place]
    return unpack(hold.knapsack, hold.packed, hold.items, rows, hold.knapsack.shape[1] - 1, load)
