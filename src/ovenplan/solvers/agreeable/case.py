"""Recognising the paper's setting in an instance: one oven, counted seats, and one plain objective."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Literal, TypeAlias

from ovenplan.solvers.instance import NO_CHANGEOVER, Batch, Instance
from ovenplan.solvers.race import Race
from ovenplan.solvers.rules import CORE, INSTANT_FIXED, Scope

Goal: TypeAlias = Literal["tardiness", "late jobs", "lateness", "makespan"]
Batches: TypeAlias = Sequence[Sequence[int]]
"""Batches in running order, each holding places in `Case.jobs`."""

_SCOPE = Scope(CORE | {INSTANT_FIXED})  # `recognise` tests whether each of these binds.


class OutsideCaseError(Exception):
    """The instance is not in the paper's setting. The message ends the sentence "It needs ..."."""


@dataclass(frozen=True, slots=True)
class Case:
    """The jobs that can cost something, in order of (duration, due), with time counted from `start`.

    A plan whose goal comes to `value` costs `offset + rate * value`. The other jobs run last.
    """

    instance: Instance
    goal: Goal
    capacity: int  # In jobs.
    start: int
    rate: int
    offset: int
    jobs: list[int]  # Indices in the instance.
    duration: list[int]
    due: list[int]
    weight: list[int]

    def __len__(self) -> int:
        return len(self.jobs)

    def disagreement(self) -> int | None:
        """The first job that is due later than the next, longer one; None if the list is agreeable."""
        return _first_fall(self.due)

    def slack_fall(self) -> int | None:
        """The first job with more slack than the next; None under the paper's slack condition."""
        return _first_fall(due - duration for due, duration in zip(self.due, self.duration, strict=True))

    def simplified(self) -> Case:
        """The same problem without the due dates that cannot be met or cannot be missed."""
        if self.goal not in ("tardiness", "late jobs"):
            return self
        horizon, offset, rows = sum(self.instance.duration), self.offset, []
        for job, duration, due, weight in zip(self.jobs, self.duration, self.due, self.weight, strict=True):
            if due < duration and self.goal == "late jobs":
                offset += self.rate * weight
            elif due < duration:
                offset += self.rate * (duration - due)
                rows.append((duration, duration, job, weight))
            elif due < horizon:
                rows.append((duration, due, job, weight))
        durations, dues, jobs, weights = _columns(rows)
        return replace(self, offset=offset, jobs=jobs, duration=durations, due=dues, weight=weights)

    def least_makespans(self) -> list[int]:
        """For each count from 0 on, the least time in which that many of the jobs can be done."""
        least = [0]
        for count, duration in enumerate(self.duration, 1):
            least.append(duration + least[max(0, count - self.capacity)])
        return least

    def ends(self, batches: Batches) -> Iterable[tuple[int, Sequence[int]]]:
        """Each batch after its end time."""
        return zip(accumulate(self.duration[max(batch)] for batch in batches), batches, strict=True)

    def offer(self, race: Race, batches: Batches, method: str) -> None:
        """Post the batches, followed by all other jobs in the least time."""
        duration = self.instance.duration
        groups = [[self.jobs[place] for place in batch] for batch in batches]
        planned = {job for group in groups for job in group}
        rest = sorted((job for job in range(len(duration)) if job not in planned), key=duration.__getitem__)
        groups += [rest[batch.start : batch.stop] for batch in full_batches(len(rest), self.capacity)]
        times = accumulate((max(map(duration.__getitem__, group)) for group in groups), initial=self.start)
        race.offer(
            [Batch(0, *span, group) for span, group in zip(pairwise(times), groups, strict=True)], method
        )

    def prove(self, race: Race, value: int, method: str) -> None:
        """Post that no plan brings the goal below `value`."""
        race.raise_bound(self.offset + self.rate * value, method)


def full_batches(count: int, capacity: int) -> list[range]:
    """Consecutive batches, all full but the first: the least makespan for jobs in order of duration."""
    return [range(max(0, end - capacity), end) for end in reversed(range(count, 0, -capacity))]


def recognise(instance: Instance) -> Case:
    """The instance in the paper's terms, agreeable or not. Raises OutsideCaseError if it has other rules."""
    if not _SCOPE.admits(instance):
        raise OutsideCaseError(f"a list without {' or '.join(sorted(instance.rules - _SCOPE.rules))}")
    if len(instance.ovens) > 1:
        raise OutsideCaseError(f"one oven, and there are {len(instance.ovens)}")
    if not len(instance):
        raise OutsideCaseError("a job to plan, and all are in fixed batches")
    start = _common_start(instance)
    _refuse_other_rules(instance)
    capacity = _seats(instance)
    goal, rate, weights = _goal(instance)
    offset = instance.constant
    if goal == "makespan":
        offset += instance.makespan_rate * start
    dues = instance.due
    if any(instance.finish_rate):  # Completion time is tardiness against the start.
        offset += start * sum(instance.finish_rate)
        dues = [start] * len(instance)
    rows = [
        (duration, 0 if due is None else due - start, job, weight)
        for job, (duration, due, weight) in enumerate(zip(instance.duration, dues, weights, strict=True))
        if weight
    ]
    duration, due, jobs, weight = _columns(rows)
    return Case(instance, goal, capacity, start, rate, offset, jobs, duration, due, weight)


def _columns(rows: list[tuple[int, int, int, int]]) -> list[list[int]]:
    return [list(column) for column in zip(*sorted(rows), strict=True)] or [[], [], [], []]


def _first_fall(values: Iterable[int]) -> int | None:
    return next((place for place, (this, after) in enumerate(pairwise(values)) if after < this), None)


def _need_equal(instance: Instance, values: Sequence[int], need: str, but_for: int | None = None) -> None:
    if len(set(values) - {but_for}) > 1:
        holder = {value: name for name, value in zip(instance.names, values, strict=True) if value != but_for}
        one, other, *_ = holder.values()
        raise OutsideCaseError(f'{need}, and jobs "{one}" and "{other}" differ')


def _common_start(instance: Instance) -> int:
    ready = instance.ovens[0].ready
    starts = [release if release > ready else ready for release in instance.release]
    _need_equal(instance, starts, "all jobs released together")
    return starts[0]


def _refuse_other_rules(instance: Instance) -> None:
    oven, recipe, longest = instance.ovens[0], instance.recipe[0], max(instance.duration)
    if not oven.always_open:
        raise OutsideCaseError("an oven that is always open and has no fixed batches to come")
    _need_equal(instance, instance.recipe, "one recipe")
    if {oven.changeover(oven.recipe, recipe), oven.changeover(recipe, recipe)} != {NO_CHANGEOVER}:
        raise OutsideCaseError("an oven without changeovers")
    pieces = zip(instance.splittable, instance.quantity, strict=True)
    faults = {
        "has a deadline": [deadline is not None for deadline in instance.deadline],
        "has a maximum duration": [most is not None and most < longest for most in instance.max_duration],
        "may be split": [splittable and quantity > 1 for splittable, quantity in pieces],
        "is partly in a fixed batch": [end is not None for end in instance.fixed_end],
        "may use no oven": [not ovens for ovens in instance.allowed_ovens],
    }
    for fault, found in faults.items():
        if True in found:
            name = instance.names[found.index(True)]
            raise OutsideCaseError(f'jobs without further rules, and job "{name}" {fault}')


def _seats(instance: Instance) -> int:
    """The count of jobs that always fits and is never passed."""
    oven = instance.ovens[0]
    loads = [size * quantity for size, quantity in zip(instance.size, instance.quantity, strict=True)]
    ordered = sorted(loads)
    if ordered[-1] > oven.capacity:
        raise OutsideCaseError(
            f'jobs that fit, and job "{instance.names[loads.index(ordered[-1])]}" does not'
        )
    if ordered[0] < oven.min_load:
        raise OutsideCaseError("an oven without a minimum load")
    seats = sum(total <= oven.capacity for total in accumulate(ordered))
    if sum(ordered[-seats:]) > oven.capacity:
        _need_equal(instance, loads, "jobs of one size")
    return seats


def _goal(instance: Instance) -> tuple[Goal, int, list[int]]:
    """The goal, its rate, and each job's weight in it."""
    span_rate = instance.makespan_rate + instance.run_rate
    per_job = [instance.tardy_rate, instance.finish_rate, instance.late_cost]
    if sum(map(any, [*per_job, [instance.lateness_rate], [span_rate]])) > 1:
        raise OutsideCaseError(f"a single objective, not the sum {instance.objective}")
    if span_rate:
        return "makespan", span_rate, [1] * len(instance)
    if instance.lateness_rate:
        return "lateness", instance.lateness_rate, [int(due is not None) for due in instance.due]
    if any(instance.late_cost):
        return "late jobs", 1, instance.late_cost
    rates = instance.finish_rate if any(instance.finish_rate) else instance.tardy_rate
    _need_equal(instance, rates, f"equal weights for {instance.objective}", but_for=0)
    return "tardiness", max(rates), [int(rate > 0) for rate in rates]
