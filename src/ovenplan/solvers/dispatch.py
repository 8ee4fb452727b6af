"""Earliest-due-date loading, the rule that planners use by hand.

Take the most urgent job that is released, give it the oven that gets it out first, and top the batch up
with the next most urgent jobs that are released by then, fit, and may share it. An oven whose
minimum load this would not reach is passed over.
"""

from __future__ import annotations

from collections.abc import Iterable
from heapq import heappop, heappush

from ovenplan.model import Plan, Problem, check
from ovenplan.model.checker import check_fixed
from ovenplan.solvers.instance import Batch, Instance
from ovenplan.solvers.limits import MAX_BATCHES, fewest_batches
from ovenplan.solvers.loading import Load
from ovenplan.solvers.route_loading import load_routes
from ovenplan.solvers.scaling import to_instance, to_plan
from ovenplan.solvers.timing import Need, OvenState, Slot, first_slot, first_state, need_of, reaches_fixed

_MISFITS = 30  # Jobs that a planner tries in vain before closing the door; it keeps long lists linear.
_OVENS_TRIED = 8  # Likewise, for a batch that reaches a minimum load.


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


def load_by_due_date(instance: Instance, group: int = 1) -> tuple[list[Batch], bool]:
    """A schedule, and whether it is valid. If not, it holds every plain job that may not wait and fits.

    With a `group` above 1, so many jobs of a recipe count as equally urgent, and the longest go first.
    """
    if instance.links:
        return load_routes(instance)
    loader = _Loader(instance, group)
    schedule = loader.run()
    left = [0 if may else pieces for pieces, may in zip(loader.left, instance.may_wait, strict=True)]
    valid = not any(left) and all(_meets_load_and_deadlines(instance, batch) for batch in schedule)
    valid = valid and all(map(reaches_fixed, instance.ovens, loader.states))
    fixed_ends = [fixed.end for oven in instance.ovens for fixed in oven.fixed_batches]
    last = max([batch.end for batch in schedule] + fixed_ends, default=0)
    for job, pieces in enumerate(left):
        schedule += batches_alone(instance, job, pieces, last + 1)
    return schedule, valid


def batches_alone(instance: Instance, job: int, pieces: int, time: int) -> list[Batch]:
    """Batches for so many pieces of a job, in its largest oven, marked with a time but not timed."""
    if not pieces or not instance.allowed_ovens[job]:
        return []
    each, oven = max((instance.most_pieces(job, instance.ovens[m]), -m) for m in instance.allowed_ovens[job])
    if not each or (each < pieces and not instance.splittable[job]):
        return []
    return [Batch(-oven, time, time, [job], [min(each, pieces - done)]) for done in range(0, pieces, each)]


def _meets_load_and_deadlines(instance: Instance, batch: Batch) -> bool:
    return instance.meets_min_load(batch) and all(
        instance.is_in_time(job, batch.start, batch.end) for job in batch.jobs
    )


class _Loader:
    def __init__(self, instance: Instance, group: int) -> None:
        self.instance = instance
        self.states = [first_state(oven) for oven in instance.ovens]
        self.left = list(instance.quantity)
        self.any_may_wait = any(instance.may_wait)
        self.by_urgency = sorted(range(len(instance)), key=self._urgency)
        if group > 1:
            self._group_by_duration(group)
        self.arrivals = sorted(
            range(len(instance)), key=lambda rank: -instance.release[self.by_urgency[rank]]
        )
        # Heaps of ranks in `by_urgency`: all released jobs, and those of each recipe.
        self.released: list[int] = []
        self.released_of: list[list[int]] = [[] for _ in instance.recipe_names]

    def _urgency(self, job: int) -> tuple[bool, int, int]:
        dates = [date for date in (self.instance.due[job], self.instance.latest_end(job)) if date is not None]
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
            heappush(self.released_of[self.instance.recipe[job]], self.arrivals[-1])
            heappush(self.released, self.arrivals.pop())

    def run(self) -> list[Batch]:
        schedule = []
        while self.released or self.arrivals:
            if not self.released:
                self._release(self.instance.release[self.by_urgency[self.arrivals[-1]]])
            job = self.by_urgency[self.released[0]]
            if self.left[job] and (batch := self._batch_for(job)):
                schedule.append(batch)
            else:
                heappop(self.released)
        return schedule

    def _batch_for(self, first: int) -> Batch | None:
        """Load the next batch. One that breaks a rule is the last resort of a job that may not wait."""
        data, ovens, fallback = self.instance, list(self.instance.allowed_ovens[first]), None
        for _ in range(_OVENS_TRIED):
            if (choice := self._soonest(first, ovens)) is None:
                break
            batch, state = self._fill(first, *choice)
            if data.meets_min_load(batch) and not self._drops_out([first], batch.start, batch.end):
                return self._load(batch, state)
            fallback = fallback or (batch, state)
            ovens.remove(batch.oven)
        return self._load(*fallback) if fallback and not data.may_wait[first] else None

    def _load(self, batch: Batch, state: OvenState) -> Batch:
        for job, pieces in self.instance.pieces_in(batch):
            self.left[job] -= pieces
        self.states[batch.oven] = state
        return batch

    def _drops_out(self, jobs: Iterable[int], start: int, end: int) -> bool:
        """Whether these times would be too late for a job that could wait instead."""
        data = self.instance
        return self.any_may_wait and any(
            data.may_wait[job] and not data.is_in_time(job, start, end) for job in jobs
        )

    def _soonest(self, job: int, allowed: list[int]) -> tuple[Slot, int] | None:
        data, need = self.instance, need_of(self.instance, job)
        choice: tuple[Slot, int] | None = None
        for index in sorted(allowed, key=lambda index: self.states[index].free):
            oven, state = data.ovens[index], self.states[index]
            if choice and max(state.free, need.release) + need.duration >= choice[0].end:
                break
            if data.most_pieces(job, oven) >= (1 if data.splittable[job] else self.left[job]):
                slot = first_slot(oven, state, need_of(data, job, index) if data.by_oven[job] else need)
                if slot and (not choice or slot < choice[0]):
                    choice = slot, index
        return choice

    def _fill(self, first: int, slot: Slot, oven_index: int) -> tuple[Batch, OvenState]:
        """A batch in the slot, and the oven's state after it."""
        data, oven, state = self.instance, self.instance.ovens[oven_index], self.states[oven_index]
        recipe, load = data.recipe[first], Load(data, oven_index)
        load.add(first, load.fitting(first, self.left[first]))
        self._release(slot.start)
        queue, looked_at, misfits = self.released_of[recipe], [], 0
        while queue and load.room and misfits < _MISFITS:
            job = self.by_urgency[rank := heappop(queue)]
            if not self.left[job]:
                continue
            looked_at.append(rank)
            may_join = job not in load.held and data.release[job] <= slot.start
            if may_join and (pieces := load.fitting(job, self.left[job])):
                same = (durations := load.durations_with(job)) == load.durations
                wider = slot if same else first_slot(oven, state, Need(recipe, slot.start, *durations))
                if (
                    wider
                    and wider.start == slot.start
                    and not self._drops_out([job] if same else [*load.held, job], wider.start, wider.end)
                ):
                    slot = wider
                    load.add(job, pieces)
                    continue
            misfits += 1
        for rank in looked_at:
            heappush(queue, rank)
        return load.batch(slot.start, slot.end), OvenState(slot.end, recipe, slot.fixed_done)
