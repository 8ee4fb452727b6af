"""Why an order cannot pass its route even with the plant to itself, in the planner's words."""

from __future__ import annotations

from ovenplan.solvers.bounds.order_times import OrderTimes, Stuck
from ovenplan.solvers.instance import Instance


def obstacle(instance: Instance, times: OrderTimes, stuck: Stuck) -> str:
    """What keeps the step from being run, to follow the names of the order and the step."""
    clock, tick, job = instance.problem.clock, instance.tick, stuck.job
    start, end, limit = (
        clock.show(time * tick) for time in (times.start[job], times.end[job], stuck.limit or 0)
    )
    words = {
        "calendar": f"cannot start before {start}, and the calendars of its ovens then leave no time for it",
        "deadline": f"cannot meet its deadline at {limit}: even alone it ends at {end} or later",
        "first wait": f"cannot start by {limit}, when its longest wait ends: even alone, not before {start}",
        "fixed batch": f"ends at {end} or later, too late for the next step's fixed batch at {limit}",
    }["first wait" if stuck.cause == "wait" else stuck.cause]
    if (link := stuck.held_by) is None or link.before is None or link.max_wait is None:
        return words
    wait = clock.show_length(link.max_wait * tick)
    if stuck.cause == "calendar":  # The wait has only put its start off to where the calendars end.
        words = "finds no time in the calendars of its ovens"
    return f'{words}, given the longest wait of {wait} after step "{instance.step[link.before]}"'


def waits_wholly(instance: Instance, jobs: set[int]) -> set[int]:
    """Of these steps that no piece can pass, those that leave their order nothing else to run."""
    names = instance.names
    needed = {names[link.before] for link in instance.links if link.departures and link.before is not None}
    resumes = {
        names[link.after]: link.after for link in instance.links if link.arrivals and link.after is not None
    }
    return {job for job in jobs if names[job] not in needed and resumes.get(names[job], job) <= job}
