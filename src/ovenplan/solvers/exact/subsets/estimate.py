"""A lower bound on every plan that completes a label."""

from __future__ import annotations

from typing import Any

from ovenplan.solvers.exact.subsets.tables import ENDLESS, FINE, NEVER, Tables
from ovenplan.solvers.jit import inline, subroutine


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
def _queueing(tables: Tables, measure: int, left: int, free: int, alone: Any) -> int:
    """What the jobs cost beyond `alone` if the oven works off their shares in the best order."""
    extra, used = 0, 0
    for index in tables.by_ratio[measure]:
        if left & tables.jobs[index].mask:
            job, share = tables.jobs[index], tables.shares[measure, index]
            rate = job.tardy_rate + job.finish_rate
            if rate == 0:
                break
            end = FINE * (2 * free + job.duration) + 2 * used + share  # In halves of 1/FINE ticks.
            gain = rate * end - 2 * FINE * (job.tardy_rate * job.due + alone[index])
            if gain > 0:
                extra += gain
                used += share
    return extra // (2 * FINE)


@subroutine
def estimate(tables: Tables, label: Any, alone: Any) -> int:
    """The bound, or NEVER. It also lifts the label's lateness and makespan to what they must become."""
    left, oven = label.left & tables.required, label.oven
    lateness, makespan = label.lateness, label.makespan
    total, first_release, has_deadline = label.cost, NEVER, False
    for index in range(len(tables.jobs)):
        if left & tables.jobs[index].mask:
            job = tables.jobs[index]
            end = min(tables.later[oven, index], max(tables.soonest[oven, index], label.free + job.duration))
            if end > job.deadline:
                return NEVER
            alone[index] = job_cost(job, end)
            total += alone[index]
            lateness, makespan = max(lateness, end - job.due), max(makespan, end)
            first_release = min(first_release, job.release)
            has_deadline |= job.deadline != ENDLESS

    if left and oven == len(tables.ovens) - 1:
        free, queueing, work = max(label.free, first_release), 0, 0
        for measure in range(len(tables.shares)):
            queueing = max(queueing, _queueing(tables, measure, left, free, alone))
            if tables.lateness_rate or tables.makespan_rate or tables.run_rate:
                used = 0
                for index in tables.by_due:
                    if left & tables.jobs[index].mask:
                        used += tables.shares[measure, index] * parts_in(left, tables.jobs[index])
                        lateness = max(lateness, free + _ticks(used) - tables.jobs[index].due)
                work = max(work, _ticks(used))
            if has_deadline:
                used = 0
                for index in tables.by_deadline:
                    if left & tables.jobs[index].mask:
                        used += tables.shares[measure, index] * parts_in(left, tables.jobs[index])
                        if free + _ticks(used) > tables.jobs[index].deadline:
                            return NEVER
        total += queueing + tables.run_rate * work
        makespan = max(makespan, free + work)

    label.lateness, label.makespan = lateness, makespan
    return int(total + tables.lateness_rate * lateness + tables.makespan_rate * makespan)
