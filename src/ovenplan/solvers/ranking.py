"""Holding the goals of higher rank while the next one is minimised.

Where a goal's value comes down to a latest finish for each job, it is held by deadlines. Otherwise it is
added to the next goal with a factor so large that no gain in that goal makes up for one unit of it.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ovenplan.solvers.bounds import earliest_finishes
from ovenplan.solvers.instance import JOB_RATES, PLAN_RATES, Changeover, Instance, Schedule, tighter_limit


def holding(earlier: Instance, schedule: Schedule, own: Instance, floor: int) -> tuple[Instance, int]:
    """An instance for the goal of `own`, among plans that cost no more than `schedule` under `earlier`.

    No such plan costs less than `floor` under `own`. Also returns the factor on the earlier cost, or 0.
    """
    rules = earlier.rules | own.rules
    if (latest := _latest_finishes(earlier, schedule)) is not None:
        deadlines = list(map(tighter_limit, earlier.deadline, latest))
        return replace(own, deadline=deadlines, rules=rules | {"deadline"}), 0
    factor = own.cost(schedule) - floor + 1
    return replace(_plus(own, earlier, factor), deadline=earlier.deadline, rules=rules), factor


def _latest_finishes(data: Instance, schedule: Schedule) -> list[int | None] | None:
    """Times that a plan keeps if and only if it costs no more than the schedule; None if there are none."""
    charges = any(entry.cost for table in data.changeover_tables().values() for entry in table.values())
    if charges or data.run_rate or data.batch_rate or data.split_rate or any(data.may_wait):
        return None
    jobs, cost = range(len(data)), data.cost(schedule) - data.constant
    kinds = bool(data.lateness_rate) + bool(data.makespan_rate) + any(map(data.has_own_cost, jobs))
    if kinds > 1:
        return None
    if data.lateness_rate:
        return [None if due is None else due + cost // data.lateness_rate for due in data.due]
    if data.makespan_rate:
        return [cost // data.makespan_rate if is_last else None for is_last in data.is_last]
    # If each job costs the least that it can, none can gain what another loses.
    soonest = earliest_finishes(data) if kinds else [0] * len(data)
    if soonest is None or cost != sum(map(data.job_cost, jobs, soonest)):
        return None
    return [_latest_at_no_more_cost(data, job, soonest[job]) for job in jobs]


def _latest_at_no_more_cost(data: Instance, job: int, finish: int) -> int | None:
    due = data.due[job]
    if data.finish_rate[job] or due is None or finish > due:
        return finish if data.finish_rate[job] or data.tardy_rate[job] else None
    return due if data.has_own_cost(job) else None


def _plus(own: Instance, earlier: Instance, factor: int) -> Instance:
    """`own`, at its cost plus so many times the earlier one."""
    rates: dict[str, Any] = {
        name: getattr(own, name) + factor * getattr(earlier, name) for name in PLAN_RATES
    }
    for name in JOB_RATES:
        rates[name] = [
            a + factor * b for a, b in zip(getattr(own, name), getattr(earlier, name), strict=True)
        ]
    tables: dict[tuple[int, int], dict[tuple[int, int], Changeover]] = {}
    ovens = []
    for oven, other in zip(own.ovens, earlier.ovens, strict=True):
        if (key := (id(oven.changeovers), id(other.changeovers))) not in tables:
            tables[key] = {
                pair: Changeover(time, cost + factor * other.changeover(*pair).cost)
                for pair, (time, cost) in oven.changeovers.items()
            }
        ovens.append(replace(oven, changeovers=tables[key]))
    return replace(own, ovens=ovens, **rates)
