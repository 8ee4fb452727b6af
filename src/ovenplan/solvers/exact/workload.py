"""More work than the ovens can do between two times.

A job's work is its load times its duration, and an open oven does its capacity in work every tick; likewise
for each column whose total is limited. If work could be cut and moved freely, taking the earliest deadline
first would meet all deadlines that can be met.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from ovenplan.model.names import listing
from ovenplan.solvers.exact.facts import limited_columns
from ovenplan.solvers.instance import Instance, Oven, tighter_limit
from ovenplan.solvers.race import Race

_MOST_GROUPS = 6


class _Task(NamedTuple):
    release: int
    deadline: int
    work: int
    job: int


class _Supply:
    """The work that some ovens can have done by a given time."""

    def __init__(self, ovens: Sequence[Oven], rooms: Sequence[int]) -> None:
        changes: Counter[int] = Counter()
        for oven, room in zip(ovens, rooms, strict=True):
            for opens, closes in oven.windows:
                changes[opens] += room
                if closes is not None:
                    changes[closes] -= room
            for fixed in oven.fixed_batches:
                changes[fixed.start] -= room
                changes[fixed.end] += room
        self._times, self._steps = sorted(changes), []
        before = done = rate = 0
        for time in self._times:
            done += rate * (time - before)
            before, rate = time, rate + changes[time]
            self._steps.append((time, done, rate))

    def by(self, time: int) -> int:
        place = bisect_right(self._times, time)
        if not place:
            return 0
        since, done, rate = self._steps[place - 1]
        return done + rate * (time - since)


def overloads(race: Race) -> Iterator[str]:
    """A sentence for the first group of ovens found to have too much work from the jobs bound to it."""
    instance = race.instance
    dates = work_deadlines(instance)
    users = Counter(instance.allowed_ovens)
    groups = [*(allowed for allowed, _ in users.most_common(_MOST_GROUPS)), tuple(range(len(instance.ovens)))]
    for group in dict.fromkeys(groups):
        if race.over():
            return
        ovens, members = [instance.ovens[oven] for oven in group], set(group)
        closing, bound = _closing(ovens), {allowed for allowed in users if members.issuperset(allowed)}
        ends = {
            job: end
            for job, (allowed, date) in enumerate(zip(instance.allowed_ovens, dates, strict=True))
            if (end := closing if date is None else date) is not None
            and allowed in bound
            and not instance.may_wait[job]
        }
        for full, sizes, rooms in _measures(instance, ovens) if ends else ():
            tasks = [
                _Task(
                    instance.release[job],
                    end,
                    sizes[job] * instance.quantity[job] * instance.duration[job],
                    job,
                )
                for job, end in ends.items()
            ]
            if (missed := _first_missed(tasks, supply := _Supply(ovens, rooms))) is not None:
                yield _sentence(instance, ovens, full, _crowd(tasks, supply, missed), missed)
                return


def work_deadlines(instance: Instance) -> list[int | None]:
    """The time by which each job has had its shortest duration, by its deadline or its longest wait."""
    return [
        deadline if latest is None else tighter_limit(deadline, latest + duration)
        for deadline, latest, duration in zip(
            instance.deadline, instance.latest_start, instance.duration, strict=True
        )
    ]


def _measures(instance: Instance, ovens: Sequence[Oven]) -> Iterator[tuple[str, list[int], list[int]]]:
    """Each way in which all these ovens fill up: the words, a piece's amount, and each oven's room."""
    yield "full", instance.size, [oven.capacity for oven in ovens]
    for column, name in enumerate(limited_columns(instance, "total")):
        rooms = [room for oven in ovens if (room := oven.totals[column]) is not None]
        if len(rooms) == len(ovens):
            yield f'at the limit on "{name}"', [amounts[column] for amounts in instance.amounts], rooms


def _closing(ovens: Sequence[Oven]) -> int | None:
    """The time after which none of the ovens can unload a batch, if there is one."""
    closings = []
    for oven in ovens:
        calendars = (spans for spans in (oven.windows, oven.staffed) if spans is not None)
        ends = [end for spans in calendars if (end := spans[-1][1] if spans else oven.ready) is not None]
        if not ends:
            return None
        closings.append(min(ends))
    return max(closings, default=None)


def _first_missed(tasks: list[_Task], supply: _Supply) -> int | None:
    """A deadline that is missed, if any. Time is counted in work done."""
    soonest, latest = min(task.deadline for task in tasks), max(task.release for task in tasks)
    if sum(task.work for task in tasks) <= supply.by(soonest) - supply.by(latest):
        return None
    tasks.sort()
    waiting: list[tuple[int, int]] = []
    now = 0
    for task in (*tasks, None):
        arrival = None if task is None else supply.by(task.release)
        while waiting and (arrival is None or now < arrival):
            deadline, work = heappop(waiting)
            now += work
            if arrival is not None and now > arrival:
                heappush(waiting, (deadline, now - arrival))
            elif now > supply.by(deadline):
                return deadline
        if task is not None and arrival is not None and task.work:
            heappush(waiting, (task.deadline, task.work))
        now = now if arrival is None else arrival
    return None


def _crowd(tasks: list[_Task], supply: _Supply, deadline: int) -> list[_Task]:
    """The fewest last-released tasks due by the missed deadline that are too much, earliest first."""
    crowd, work, available = [], 0, supply.by(deadline)
    for task in reversed(tasks):
        if task.deadline <= deadline and task.work:
            crowd.append(task)
            work += task.work
            if work > available - supply.by(task.release):
                break
    return crowd[::-1]


def _sentence(instance: Instance, ovens: Sequence[Oven], full: str, crowd: list[_Task], deadline: int) -> str:
    clock, tick = instance.problem.clock, instance.tick
    jobs = sorted(task.job for task in crowd)
    names, rule = listing(dict.fromkeys(instance.names[job] for job in jobs)), "the deadlines fall"
    if steps := listing(dict.fromkeys(step for job in jobs if (step := instance.step[job]))):
        names += f", at step {steps},"
    if any(instance.latest_start[job] is not None for job in jobs):
        rule = "they must be done to keep the longest waits and any deadlines"
    if any(instance.deadline[job] is None and instance.latest_start[job] is None for job in jobs):
        rule = "the last window or staffed hours end"
    where = f"oven{'s' if len(ovens) > 1 else ''} {listing(oven.name for oven in ovens)}"
    return (
        f"There is more work in {names} than {where} can do, even if always {full}, "
        f"from {clock.show(crowd[0].release * tick)} until {clock.show(deadline * tick)}, by when {rule}."
    )
