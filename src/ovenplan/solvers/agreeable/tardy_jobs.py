"""An agreeable list as the tardiness recurrences read it."""

from __future__ import annotations

from itertools import accumulate
from typing import NamedTuple

from ovenplan.solvers.agreeable.case import Case
from ovenplan.solvers.agreeable.engine import Column, Engine, helper
from ovenplan.solvers.agreeable.primitives import first_above


class TardyJobs(NamedTuple):
    """Jobs in order of (duration, due). The last two columns are indexed by a count of jobs."""

    capacity: int
    duration: Column
    due: Column
    due_sum: Column
    least_makespan: Column


def tardy_jobs(engine: Engine, case: Case) -> TardyJobs:
    """The case in the engine's columns."""
    columns = case.duration, case.due, accumulate(case.due, initial=0), case.least_makespans()
    return TardyJobs(case.capacity, *map(engine.column, columns))


@helper
def batch_tardiness(jobs: TardyJobs, first: int, end: int, time: int) -> int:
    """The tardiness of the jobs from `first` up to `end` if they finish at `time`."""
    on_time = first_above(jobs.due, first, end, time)
    return (on_time - first) * time - jobs.due_sum[on_time] + jobs.due_sum[first]


@helper
def fill_spans(jobs: TardyJobs, first: int, spans: Column) -> None:
    """Set `spans[job]` to the least time in which the jobs from `first` to `job` can be done."""
    for job in range(first, len(jobs.due)):
        spans[job] = jobs.duration[job] + (spans[job - jobs.capacity] if job - jobs.capacity >= first else 0)
