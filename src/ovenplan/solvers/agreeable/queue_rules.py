"""What a queue of waiting batches must still cost, and when it cannot be part of a best plan.

Each rule names a change that makes every plan with this queue strictly better. In a best plan each waiting
batch is wholly tardy, and moving it earlier by x gains min(x, its tardiness) for each of its jobs.
docs/methods/tardiness.md has the proofs.
"""

from __future__ import annotations

from typing import NamedTuple

from ovenplan.solvers.agreeable.engine import Column, helper
from ovenplan.solvers.agreeable.primitives import first_above
from ovenplan.solvers.agreeable.tardy_jobs import TardyJobs, fill_spans


class Queue(NamedTuple):
    """The waiting batches, oldest first. `estimate` fills the last two columns."""

    size: Column
    top: Column  # The last job, which is the longest and the last due.
    end: Column  # It is done no sooner.
    joined: Column  # 1 if it must run directly after the one before.


class Stage(NamedTuple):
    """Where a plan with `waiting` batches in its queue stands, and the full batch that their head follows."""

    time: int
    waiting: int
    first: int  # The count of jobs that have run or wait.
    top: int  # That full batch's top is no lower,
    end: int  # it is done no sooner,
    lowest_due: int  # and none of its jobs is due before this.


@helper
def first_top_to_follow(jobs: TardyJobs, queue: Queue, stage: Stage) -> int:
    """The least top of the next batch that lets the queue's head, run after it, be late enough."""
    too_short = max(jobs.due[queue.top[0]], stage.lowest_due) - stage.time - jobs.duration[queue.top[0]]
    return first_above(jobs.duration, stage.top, len(jobs.due), too_short)


@helper
def estimate(jobs: TardyJobs, queue: Queue, stage: Stage) -> None:
    """Find how soon each waiting batch can be done, and which ones no full batch can come between."""
    end, between = stage.end, _second_length(jobs, stage)
    for place in range(stage.waiting):
        length, due = jobs.duration[queue.top[place]], jobs.due[queue.top[place]]
        gain = queue.size[place] * min(between, end + between + length - due)
        queue.joined[place] = place > 0 and (between < 0 or gain > jobs.capacity * length)
        queue.end[place] = end = max(end + length, max(due, stage.lowest_due) + 1)
    for place in range(stage.waiting - 1, 0, -1):
        if queue.joined[place]:
            queue.end[place - 1] = queue.end[place] - jobs.duration[queue.top[place]]


@helper
def _second_length(jobs: TardyJobs, stage: Stage) -> int:
    """The least length of a full batch after the stage's, or -1 if there are too few jobs for one."""
    top = stage.top + jobs.capacity
    return jobs.duration[top] if top < len(jobs.due) else -1


@helper
def _tardiness(jobs: TardyJobs, queue: Queue, place: int) -> int:
    return queue.end[place] - jobs.due[queue.top[place]]


@helper
def should_overtake(jobs: TardyJobs, queue: Queue, stage: Stage) -> bool:
    """Whether the first waiting batches gain more than the full batch before them loses by a swap."""
    overtaken, gain, length = jobs.duration[stage.top], 0, 0
    for place in range(stage.waiting):
        if place > 0 and not queue.joined[place]:
            break
        gain += queue.size[place] * min(overtaken, _tardiness(jobs, queue, place))
        length += jobs.duration[queue.top[place]]
        if gain > jobs.capacity * length:
            return True
    return False


@helper
def should_merge(jobs: TardyJobs, queue: Queue, stage: Stage) -> bool:
    """Whether some waiting batch should join the one before it, pushing out what no longer fits."""
    for place in range(1, stage.waiting):
        size, length = queue.size[place - 1], jobs.duration[queue.top[place - 1]]
        growth = jobs.duration[queue.top[place]] - length
        moved = min(queue.size[place], jobs.capacity - size)
        stays_tardy = queue.end[place - 1] + growth >= jobs.due[queue.top[place]]
        worth_passing = queue.joined[place] or jobs.capacity * growth <= moved * _second_length(jobs, stage)
        if stays_tardy and worth_passing and size * growth < moved * length:
            return True
    return False


@helper
def should_recut(jobs: TardyJobs, queue: Queue, stage: Stage) -> bool:
    """Whether two waiting batches that run one after the other should divide their jobs elsewhere."""
    behind, least_tardiness = 0, _tardiness(jobs, queue, stage.waiting - 1)
    unplaced = len(jobs.due) - stage.first - jobs.capacity
    for place in range(stage.waiting - 1, 0, -1):
        size, top = queue.size[place - 1], queue.top[place - 1]
        next_size, next_top = queue.size[place], queue.top[place]
        length, next_length = jobs.duration[top], jobs.duration[next_top]
        behind += next_size
        least_tardiness = min(least_tardiness, _tardiness(jobs, queue, place))
        if not queue.joined[place]:
            continue
        for moved in range(1, min(size, jobs.capacity - next_size) + 1):  # Into the second batch.
            saved = length - (jobs.duration[top - moved] if moved < size else 0)
            gain = (size - moved) * min(saved, _tardiness(jobs, queue, place - 1))
            if gain + behind * min(saved, least_tardiness) > moved * (next_length - saved):
                return True
        for moved in range(1, min(next_size - 1, jobs.capacity - size) + 1):  # Into the first batch.
            added = jobs.duration[next_top - next_size + moved] - length
            gain = moved * min(next_length - added, _tardiness(jobs, queue, place))
            if gain > added * (size + behind - moved + unplaced):
                return True
    return False


@helper
def should_unnest(jobs: TardyJobs, end: int, size: int, seats: int, batch_end: int) -> bool:
    """Whether to queue earlier jobs than the `size` before `end`, which follow `seats` seated jobs.

    The full batch that those are seated in is done no sooner than `batch_end`.
    """
    if seats > 0 and jobs.due[end - 1] <= batch_end:
        return True
    for shift in range(1, seats + 1):
        sooner_due = 0
        for job in range(end - size, end):
            sooner_due = max(sooner_due, jobs.due[job] - jobs.due[job - shift])
        if jobs.duration[end - 1] - jobs.duration[end - 1 - shift] > sooner_due:
            return True
    return False


@helper
def least_charge(jobs: TardyJobs, queue: Queue, stage: Stage, spans: Column) -> int:
    """The least that the waiting jobs' finishing times and the delay to the other jobs add up to."""
    count, capacity, first, time, charge = len(jobs.due), jobs.capacity, stage.first, stage.time, 0
    fill_spans(jobs, first, spans)
    for place in range(stage.waiting):
        length, delay, cheapest = jobs.duration[queue.top[place]], 0, -1
        for last in range(count - 1 - (count - first) % capacity, first, -capacity):
            for job in range(last + 1, min(count, last + 1 + capacity)):
                finish = max(time + spans[job] + length, queue.end[place] + jobs.duration[first])
                delay += min(length, max(0, finish - jobs.due[job]))
            end = max(queue.end[place], time + spans[last] + length)
            if last + 1 - capacity > first:
                end = max(end, jobs.due[last + 1 - capacity] + 1)
            here = delay + queue.size[place] * end
            cheapest = here if cheapest < 0 else min(cheapest, here)
        charge += cheapest
        time += length
    return charge
