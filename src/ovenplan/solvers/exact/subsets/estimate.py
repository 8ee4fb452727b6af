"""A lower bound on every plan that completes a label."""

from __future__ import annotations

from typing import Any

from ovenplan.solvers.exact.subsets.tables import ENDLESS, FINE, NEVER, Tables, record
from ovenplan.solvers.jit import inline, subroutine

NOTE = record("alone share queued")
"""Scratch: a job's cost alone and the share of what is left of it, and the job in this place of a queue."""


@inline
def parts_in(word: int, job: Any) -> int:
    """How many parts of the job the word counts."""
    return int((word & job.mask) >> job.shift)


@inline
def job_cost(job: Any, end: int) -> int:
    """What a job costs if its last batch ends then."""
    finish = max(end, job.fixed_end)
    cost: int = job.finish_rate * finish
    if finish > job.due:
        cost += job.late_cost + job.tardy_rate * (finish - job.due)
    return cost


@inline
def _ticks(share: int) -> int:
    return (share + FINE - 1) // FINE


@inline
def _share_left(share: int, left: int, job: Any) -> int:
    """The share of the job's parts that are left, rounded down without a product that could overflow."""
    if job.parts == 1:
        return share
    parts = parts_in(left, job)
    return int(share // job.parts * parts + share % job.parts * parts // job.parts)


@inline
def _rate(job: Any) -> int:
    return int(job.tardy_rate + job.finish_rate)


@inline
def _goes_first(tables: Tables, notes: Any, one: int, other: int) -> bool:
    return bool(notes[one].share * _rate(tables.jobs[other]) < notes[other].share * _rate(tables.jobs[one]))


@inline
def _queueing(tables: Tables, measure: int, left: int, free: int, notes: Any) -> int:
    """What the jobs cost beyond their costs alone if the oven works off their shares in the best order."""
    count = 0
    for index in tables.by_ratio[measure]:
        job, place = tables.jobs[index], count
        if left & job.mask:
            notes[index].share = _share_left(tables.shares[measure, index], left, job)
            # An order that is partly done has a smaller share, and moves up.
            while job.parts > 1 and place and _goes_first(tables, notes, index, notes[place - 1].queued):
                notes[place].queued = notes[place - 1].queued
                place -= 1
            notes[place].queued = index
            count += 1
    extra, used = 0, 0
    for place in range(count):
        index = notes[place].queued
        job, share = tables.jobs[index], notes[index].share
        end = FINE * (2 * free + job.duration) + 2 * used + share  # In halves of 1/FINE ticks.
        gain = _rate(job) * end - 2 * FINE * (job.tardy_rate * job.due + notes[index].alone)
        if _rate(job) and gain > 0:
            extra += gain
            used += share
    return extra // (2 * FINE)


@subroutine
def _least_if_it_may_wait(tables: Tables, label: Any, index: int) -> int:
    job = tables.jobs[index]
    end = min(
        tables.later[label.oven, index], max(tables.soonest[label.oven, index], label.free + job.duration)
    )
    if end > job.deadline:
        return int(job.wait_cost * parts_in(label.left, job))
    return int(min(job.wait_cost, job_cost(job, end)))


@subroutine
def estimate(tables: Tables, label: Any, notes: Any) -> int:
    """The bound, or NEVER. It also lifts the label's lateness and makespan to what they must become."""
    left, oven = label.left & tables.required, label.oven
    lateness, makespan = label.lateness, label.makespan
    total, first_release, has_deadline = label.cost, NEVER, False
    is_last = oven == len(tables.ovens) - 1
    for index in range(len(tables.jobs)):
        if left & tables.jobs[index].mask:
            job = tables.jobs[index]
            end = min(tables.later[oven, index], max(tables.soonest[oven, index], label.free + job.duration))
            if is_last and job.parts > 1 and end != NEVER:
                end += (parts_in(left, job) - 1) // (tables.ovens[oven].capacity // job.load) * job.duration
            if end > job.deadline or (label.free > job.latest_start and tables.later[oven, index] == NEVER):
                return NEVER
            notes[index].alone = job_cost(job, end)
            total += notes[index].alone
            lateness, makespan = max(lateness, end - job.due), max(makespan, end)
            first_release = min(first_release, job.release)
            has_deadline |= job.deadline != ENDLESS
    if left != label.left:
        for index in range(len(tables.jobs)):
            if (label.left ^ left) & tables.jobs[index].mask:
                total += _least_if_it_may_wait(tables, label, index)

    if left and is_last:
        free, queueing, work = max(label.free, first_release), 0, 0
        for measure in range(len(tables.shares)):
            queueing = max(queueing, _queueing(tables, measure, left, free, notes))
            if tables.lateness_rate or tables.makespan_rate or tables.run_rate:
                used = 0
                for index in tables.by_due:
                    if left & tables.jobs[index].mask:
                        used += notes[index].share
                        lateness = max(lateness, free + _ticks(used) - tables.jobs[index].due)
                work = max(work, _ticks(used))
            if has_deadline:
                used = 0
                for index in tables.by_deadline:
                    if left & tables.jobs[index].mask:
                        used += notes[index].share
                        if free + _ticks(used) > tables.jobs[index].deadline:
                            return NEVER
        total += queueing + tables.run_rate * work
        makespan = max(makespan, free + work)

    label.lateness, label.makespan = lateness, makespan
    return int(total + tables.lateness_rate * lateness + tables.makespan_rate * makespan)
