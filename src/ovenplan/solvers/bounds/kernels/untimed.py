"""Batches that take no place in time. Each is led by its longest job, which can lead only so many."""

from __future__ import annotations

import numpy as np

from ovenplan.solvers.bounds.kernels.knapsack import add_item, note, profit_of, unpack
from ovenplan.solvers.bounds.kernels.tables import NEVER, Array, Hold, Leaders, Log
from ovenplan.solvers.jit import lean_kernel


@lean_kernel
def lead_batches(jobs: Array, hold: Hold, leaders: Leaders) -> None:
    """Record, for each job, its best batch on this oven if that beats its best so far."""
    items, knapsack, packed = hold.items, hold.knapsack, hold.packed
    capacity = knapsack.shape[1] - 1
    rows = unseen = 0
    for index in range(len(hold.lanes)):
        lane = hold.lanes[index]
        if lane.restart:
            rows, unseen = 0, lane.first_item
        for leader in range(lane.own_item, lane.stop_item):
            item = items[leader]
            profit = profit_of(item, jobs[item.job], jobs[item.job].untimed)
            if profit <= 0:
                continue
            for other in range(unseen, leader):
                mate = items[other]
                if mate.last_lane >= index:
                    gain = profit_of(mate, jobs[mate.job], jobs[mate.job].untimed)
                    if gain > 0:
                        add_item(knapsack[rows], knapsack[rows + 1], mate.cells, gain)
                        rows += 1
                        packed[rows] = other
            unseen = leader
            profit += knapsack[rows, capacity - item.cells] - item.batch_cost
            if profit > leaders.profit[item.job]:
                load = leaders.jobs[item.job]
                count = unpack(knapsack, packed, items, rows, capacity - item.cells, load[:-1])
                load[count] = leader
                for place in range(count + 1):
                    mate = items[load[place]]
                    load[place] = mate.job
                    leaders.parts[item.job, place] = mate.pieces / jobs[mate.job].pieces
                leaders.profit[item.job], leaders.length[item.job] = profit, count + 1
                leaders.batch_cost[item.job] = item.batch_cost


@lean_kernel
def run_led_batches(jobs: Array, leaders: Leaders, planned: Array, log: Log) -> float:
    """Run each recorded batch once for every piece of its leader, and forget it. Returns the profit."""
    total = 0.0
    for leader in range(len(jobs)):
        if leaders.profit[leader] > 0:
            times = float(jobs[leader].pieces)
            total += times * leaders.profit[leader]
            for place in range(leaders.length[leader]):
                job, part = leaders.jobs[leader, place], np.float64(leaders.parts[leader, place])
                planned[job] += times * part
                note(log, job, NEVER, part, 0.0 if place else float(leaders.batch_cost[leader]))
            log.size[1] += 1
            leaders.profit[leader] = 0
    return total
