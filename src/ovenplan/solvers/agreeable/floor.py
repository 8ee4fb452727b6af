"""A lower bound on the tardiness of the jobs from k on, started at any time: a table, filled backwards.

It bounds the problem in which the r-th job to finish takes the r-th due date. There, the batch with the
shortest job is a run of consecutive jobs that goes first, or is partial and waits. A batch that waits is
taken out of the plan and charged the least that putting it back can cost.
docs/methods/tardiness.md has the proof.
"""

from __future__ import annotations

from typing import NamedTuple

from ovenplan.solvers.agreeable.engine import Column, Engine, Table, helper
from ovenplan.solvers.agreeable.primitives import first_above
from ovenplan.solvers.agreeable.tardy_jobs import TardyJobs, batch_tardiness, fill_spans


class Floor(NamedTuple):
    """Row k is for the start times `least_makespan[k] + offsets`, so a full batch keeps its column."""

    offsets: Column
    value: Table
    slope: Table  # Each tick of a later start adds at least this.


class _Scratch(NamedTuple):
    spans: Column
    delay: Column
    balance: Column
    cheapest: Column


def grid(jobs: TardyJobs, fineness: int) -> list[int]:
    """Offsets that lie closest together near 0, where good plans run."""
    longest, offsets = int(jobs.duration[-1]), [0]
    while offsets[-1] <= max(int(jobs.least_makespan[-1]), 3 * longest):
        offsets.append(offsets[-1] + max(1, longest // (4 * fineness), offsets[-1] // fineness))
    return [-offset for offset in offsets[:0:-1]] + [offset for offset in offsets if offset <= 3 * longest]


def build(engine: Engine, jobs: TardyJobs, offsets: list[int]) -> Floor:
    """Fill the table, in about jobs² × capacity × offsets / 2 steps."""
    count = len(jobs.due)
    floor = Floor(engine.column(offsets), *(engine.table(count + 1, len(offsets)) for _ in range(2)))
    scratch = engine.columns(_Scratch, max(count, len(offsets)))
    todo = count * jobs.capacity
    while todo:
        todo = engine.run(_fill)(jobs, floor, scratch, todo, engine.steps)
    return floor


@helper
def floor_at(jobs: TardyJobs, floor: Floor, first: int, time: int) -> int:
    """No plan for the jobs from `first` on that starts at `time` has less tardiness."""
    offset = time - jobs.least_makespan[first]
    above = first_above(floor.offsets, 0, len(floor.offsets), offset)
    least = 0
    if above > 0:
        least = floor.value[first][above - 1] + floor.slope[first][above - 1] * (
            offset - floor.offsets[above - 1]
        )
    if above < len(floor.offsets):
        least = max(
            least, floor.value[first][above] - (len(jobs.due) - first) * (floor.offsets[above] - offset)
        )
    return least


def _fill(jobs: TardyJobs, floor: Floor, scratch: _Scratch, todo: int, steps: int) -> int:
    """Work off pairs of a row and a size for its first batch, counting `todo` down."""
    count, offsets = len(jobs.due), floor.offsets
    while todo > 0 and steps > 0:
        todo -= 1
        first, size = todo // jobs.capacity, jobs.capacity - todo % jobs.capacity
        end, base, row = first + size, jobs.least_makespan[first], floor.value[first]
        if end > count:
            continue
        may_wait = size < jobs.capacity and end + jobs.capacity <= count
        if may_wait:
            _charge_for_waiting(jobs, offsets, scratch, first, end)
        for g in range(len(offsets)):
            time = base + offsets[g] + jobs.duration[end - 1]
            value = batch_tardiness(jobs, first, end, time) + floor_at(jobs, floor, end, time)
            if may_wait:
                charge = scratch.cheapest[g] + scratch.delay[g]
                value = min(value, charge + floor_at(jobs, floor, end, base + offsets[g]))
            row[g] = value if size == 1 else min(row[g], value)
        if size == min(jobs.capacity, count - first):
            _finish_row(jobs, floor, scratch, first)
        steps -= (count - first + 20) * len(offsets)
    return todo


@helper
def _finish_row(jobs: TardyJobs, floor: Floor, scratch: _Scratch, first: int) -> None:
    """Let each job finish at its least span: that gives the row's slopes, and a second bound."""
    offsets, row, slope, tardiness = floor.offsets, floor.value[first], floor.slope[first], scratch.delay
    fill_spans(jobs, first, scratch.spans)
    for g in range(len(offsets)):
        tardiness[g] = 0
    for job in range(first, len(jobs.due)):
        lateness = jobs.least_makespan[first] + scratch.spans[job] - jobs.due[job]
        for g in range(len(offsets)):
            slope[g] += lateness + offsets[g] >= 0
            tardiness[g] += max(0, lateness + offsets[g])
    for g in range(len(offsets) - 1, -1, -1):
        row[g] = max(row[g], tardiness[g])
        if g + 1 < len(offsets):  # A tick of an earlier start saves at most one for each job.
            row[g] = max(row[g], row[g + 1] - (len(jobs.due) - first) * (offsets[g + 1] - offsets[g]))


@helper
def _charge_for_waiting(jobs: TardyJobs, offsets: Column, scratch: _Scratch, first: int, end: int) -> None:
    """The least cost of putting the batch `first`..`end` into a plan for the later jobs: `cheapest + delay`.

    Jobs before it take due dates `size` places earlier, it takes the next ones, and the rest are delayed.
    """
    size, length = end - first, jobs.duration[end - 1]
    delay, balance, cheapest = scratch.delay, scratch.balance, scratch.cheapest
    fill_spans(jobs, end, scratch.spans)
    for g in range(len(offsets)):
        delay[g] = balance[g] = 0
    for job in range(end, len(jobs.due)):
        top = job + jobs.capacity - 1 - (job - end) % jobs.capacity  # Only full batches go before it.
        lateness = jobs.least_makespan[first] + scratch.spans[job] - jobs.due[job]
        finish = jobs.least_makespan[first] + scratch.spans[min(top, len(jobs.due) - 1)]
        before, advance = finish - jobs.due[job], jobs.due[job] - jobs.due[job - size]
        for g in range(len(offsets)):
            delayed = min(length, max(0, lateness + offsets[g] + length))
            delay[g] += delayed
            balance[g] += min(advance, max(0, before + offsets[g] + advance)) - delayed
        if job == top:
            for g in range(len(offsets)):
                here = balance[g] + batch_tardiness(
                    jobs, job + 1 - size, job + 1, finish + offsets[g] + length
                )
                cheapest[g] = here if job < end + jobs.capacity else min(cheapest[g], here)
