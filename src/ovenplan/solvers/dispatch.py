"""Earliest-due-date loading, the rule that planners use by hand.

Take the most urgent job that is released, give it the oven that gets it out first, and top the batch up
with the next most urgent jobs that are released by then, fit, and may share it.
"""

from __future__ import annotations

from dataclasses import dataclass
from heapq import heappop, heappush
from typing import NamedTuple

from ovenplan.model import Plan, Problem, check
from ovenplan.model.checker import check_fixed
from ovenplan.solvers.instance import Instance, Machine, Pin, Run, tighter_limit
from ovenplan.solvers.limits import MAX_BATCHES, fewest_batches
from ovenplan.solvers.scaling import to_instance, to_plan

_MISFITS = 30  # Jobs that a planner tries in vain before closing the door; it keeps long lists linear.


def due_date_plan(problem: Problem) -> Plan | None:
    """The plan that earliest-due-date loading gives, or None if it breaks a hard rule."""
    if check_fixed(problem):
        return None
    instance = to_instance(problem, problem.objective_for(None))
    if fewest_batches(instance) > MAX_BATCHES:
        return None
    schedule, valid = load_by_due_date(instance)
    plan = to_plan(instance, schedule) if valid else None
    return plan if plan is not None and check(problem, plan).valid else None


class _Slot(NamedTuple):
    end: int
    start: int
    pins_passed: int


@dataclass
class _Lane:
    machine: Machine
    free: int
    recipe: int
    pins_passed: int = 0

    def slot(self, recipe: int, release: int, duration: int, max_duration: int | None) -> _Slot | None:
        """The earliest place for a batch, before the next fixed batch or after it."""
        machine, free, before = self.machine, self.free, self.recipe
        for passed in range(self.pins_passed, len(machine.pins) + 1):
            run = machine.earliest(free, machine.switch(before, recipe).time, release, duration, max_duration)
            if run and (passed == len(machine.pins) or self._fits_before(machine.pins[passed], run, recipe)):
                return _Slot(run[1], run[0], passed)
            if passed < len(machine.pins):
                if not machine.reaches(machine.pins[passed], free, before):
                    break
                _, free, before = machine.pins[passed]
        return None

    def _fits_before(self, pin: Pin, run: tuple[int, int], recipe: int) -> bool:
        # Of two batches without length at one moment, a plan lists the fixed one first.
        return run != (pin.start, pin.end) and self.machine.reaches(pin, run[1], recipe)

    def reaches_pins(self) -> bool:
        """Whether each fixed batch still to come has room for its changeover."""
        free, before = self.free, self.recipe
        for pin in self.machine.pins[self.pins_passed :]:
            if not self.machine.reaches(pin, free, before):
                return False
            _, free, before = pin
        return True


def load_by_due_date(instance: Instance, group: int = 1) -> tuple[list[Run], bool]:
    """A schedule, and whether it is valid. If not, it still holds every job that fits some oven.

    With a `group` above 1, so many jobs of a recipe count as equally urgent, and the longest go first.
    """
    loader = _Loader(instance, group)
    schedule = loader.run()
    valid = not any(loader.left) and all(_meets_load_and_deadlines(instance, run) for run in schedule)
    valid = valid and all(lane.reaches_pins() for lane in loader.lanes)
    last = max(
        [run.end for run in schedule] + [pin.end for m in instance.machines for pin in m.pins], default=0
    )
    for job, pieces in enumerate(loader.left):
        schedule += runs_alone(instance, job, pieces, last + 1)
    return schedule, valid


def runs_alone(instance: Instance, job: int, pieces: int, time: int) -> list[Run]:
    """Batches for so many pieces of a job, in its largest oven, marked with a time but not timed."""
    if not pieces or not instance.ovens[job]:
        return []
    oven = max(instance.ovens[job], key=lambda oven: instance.machines[oven].capacity)
    each = instance.machines[oven].capacity // instance.size[job]
    if not each or (each < pieces and not instance.splittable[job]):
        return []
    return [Run(oven, time, time, [job], [min(each, pieces - done)]) for done in range(0, pieces, each)]


def _meets_load_and_deadlines(instance: Instance, run: Run) -> bool:
    return instance.meets_min_load(run) and all(
        (deadline := instance.deadline[job]) is None or run.end <= deadline for job in run.jobs
    )


class _Loader:
    def __init__(self, instance: Instance, group: int) -> None:
        self.instance = instance
        self.lanes = [_Lane(machine, machine.ready, machine.recipe) for machine in instance.machines]
        self.left = list(instance.quantity)
        self.by_urgency = sorted(range(len(instance)), key=self._urgency)
        if group > 1:
            self._group_by_duration(group)
        self.arrivals = sorted(
            range(len(instance)), key=lambda rank: -instance.release[self.by_urgency[rank]]
        )
        # Heaps of ranks in `by_urgency`: all released jobs, and those of each recipe.
        self.waiting: list[int] = []
        self.waiting_for: list[list[int]] = [[] for _ in instance.recipe_names]

    def _urgency(self, job: int) -> tuple[bool, int, int]:
        dates = [date for date in (self.instance.due[job], self.instance.deadline[job]) if date is not None]
        return not dates, min(dates, default=0), self.instance.duration[job]

    def _group_by_duration(self, group: int) -> None:
        data = self.instance
        seen, leader = [0] * len(data.recipe_names), [0] * len(data.recipe_names)
        keys = [(0, 0)] * len(data)
        for rank, job in enumerate(self.by_urgency):
            recipe = data.recipe[job]
            if seen[recipe] % group == 0:
                leader[recipe] = rank
            seen[recipe] += 1
            keys[job] = leader[recipe], -data.duration[job]
        self.by_urgency.sort(key=keys.__getitem__)

    def _release(self, until: int) -> None:
        while self.arrivals and self.instance.release[job := self.by_urgency[self.arrivals[-1]]] <= until:
            heappush(self.waiting_for[self.instance.recipe[job]], self.arrivals[-1])
            heappush(self.waiting, self.arrivals.pop())

    def run(self) -> list[Run]:
        schedule = []
        while self.waiting or self.arrivals:
            if not self.waiting:
                self._release(self.instance.release[self.by_urgency[self.arrivals[-1]]])
            job = self.by_urgency[self.waiting[0]]
            if self.left[job] and (batch := self._batch_for(job)):
                schedule.append(batch)
            else:
                heappop(self.waiting)
        return schedule

    def _pieces(self, job: int, room: int) -> int:
        fitting = min(self.left[job], room // self.instance.size[job])
        return fitting if self.instance.splittable[job] or fitting == self.left[job] else 0

    def _batch_for(self, first: int) -> Run | None:
        data = self.instance
        recipe, duration, limit = data.recipe[first], data.duration[first], data.max_duration[first]
        choice: tuple[_Slot, int] | None = None
        for oven in sorted(data.ovens[first], key=lambda oven: self.lanes[oven].free):
            lane = self.lanes[oven]
            if choice and max(lane.free, data.release[first]) + duration >= choice[0].end:
                break
            if self._pieces(first, lane.machine.capacity):
                slot = lane.slot(recipe, data.release[first], duration, limit)
                if slot and (not choice or slot < choice[0]):
                    choice = slot, oven
        return self._fill(first, *choice) if choice else None

    def _fill(self, first: int, slot: _Slot, oven: int) -> Run:
        data, lane = self.instance, self.lanes[oven]
        recipe, duration, limit = data.recipe[first], data.duration[first], data.max_duration[first]
        held = {first: self._pieces(first, lane.machine.capacity)}
        room = lane.machine.capacity - held[first] * data.size[first]
        self._release(slot.start)
        queue, looked_at, misfits = self.waiting_for[recipe], [], 0
        while queue and room and misfits < _MISFITS:
            job = self.by_urgency[rank := heappop(queue)]
            if not self.left[job]:
                continue
            looked_at.append(rank)
            pieces = 0 if job in held else self._pieces(job, room)
            if pieces and oven in data.ovens[job] and data.release[job] <= slot.start:
                longer = max(duration, data.duration[job])
                tighter = tighter_limit(limit, data.max_duration[job])
                same = (longer, tighter) == (duration, limit)
                wider = slot if same else lane.slot(recipe, slot.start, longer, tighter)
                if wider and wider.start == slot.start:
                    slot, duration, limit, held[job] = wider, longer, tighter, pieces
                    room -= pieces * data.size[job]
                    continue
            misfits += 1
        for rank in looked_at:
            heappush(queue, rank)
        for job, pieces in held.items():
            self.left[job] -= pieces
        lane.free, lane.recipe, lane.pins_passed = slot.end, recipe, slot.pins_passed
        return Run(oven, slot.start, slot.end, list(held), list(held.values()))
