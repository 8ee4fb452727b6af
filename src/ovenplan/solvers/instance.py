"""The solvers' view of a problem: whole numbers, indices for names, and fixed batches folded in.

Times are in ticks, the largest step that divides every time in the problem. All rules compare
differences of times, so some best plan lies on ticks. Costs are whole too, so a bound may be rounded up.
The numbers are Python integers of any size: prove that they fit before giving them to a kernel.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple, TypeAlias

from ovenplan.model import Objective, Problem
from ovenplan.model.calendar import earliest_run, next_open
from ovenplan.model.numbers import Number, tidy

Span: TypeAlias = tuple[int, int | None]


class Batch(NamedTuple):
    """A batch that a solver made. `pieces` goes with `jobs`; None means all of each job's pieces."""

    oven: int
    start: int
    end: int
    jobs: Sequence[int]
    pieces: Sequence[int] | None = None


Schedule: TypeAlias = Sequence[Batch]
"""The batches that are not fixed. Those of one oven are in order of time. Pieces in none of them wait."""


class FixedBatch(NamedTuple):
    """A fixed batch still to come. Only the changeover into it is not yet paid for in `constant`."""

    start: int
    end: int
    recipe: int


class Changeover(NamedTuple):
    """A changeover: its ticks, and all that the objective charges for it."""

    time: int
    cost: int


class Link(NamedTuple):
    """Two steps that follow each other in one order. Each piece waits from `min_wait` to `max_wait` between.

    A step that has no piece left to plan is None. Its place, and that of any other pieces in fixed batches,
    is taken by `arrivals`, as (end, pieces) of the step before, and `departures`, as (start, pieces) of the
    step after. Pieces that have already made the move are in neither.
    """

    before: int | None
    after: int | None
    min_wait: int
    max_wait: int | None
    arrivals: tuple[tuple[int, int], ...] = ()
    departures: tuple[tuple[int, int], ...] = ()


Durations: TypeAlias = tuple[int, int | None]
"""The least and the most ticks in an oven."""

NO_CHANGEOVER = Changeover(0, 0)
NO_RECIPE = 0
"""The index of the common recipe, and of an oven's unknown start. It has no changeovers."""


@dataclass(frozen=True, slots=True)
class Oven:
    """An oven, once the batches already under way are done."""

    name: str
    capacity: int
    min_load: int
    ready: int  # Nothing, not even a changeover, begins before this.
    recipe: int  # What it is set up for at `ready`.
    windows: tuple[Span, ...]  # Never None; none opens before `ready`.
    staffed: tuple[Span, ...] | None
    changeovers: dict[tuple[int, int], Changeover]  # By (before, after); ovens with equal tables share one.
    fixed_batches: tuple[FixedBatch, ...]
    handling: int = 0  # Not in `changeovers`.
    totals: tuple[int | None, ...] = ()  # The limit on each of the jobs' `amounts`.
    spreads: tuple[int | None, ...] = ()  # The limit on the spread of each of the jobs' `levels`.

    def changeover(self, before: int, after: int) -> Changeover:
        """All that comes between two recipes: the changeover, with the handling in its time."""
        entry = self.changeovers.get((before, after), NO_CHANGEOVER)
        return Changeover(entry.time + self.handling, entry.cost) if self.handling else entry

    @property
    def always_open(self) -> bool:
        """Whether it can run at any time from `ready` on."""
        return self.windows == ((self.ready, None),) and self.staffed is None and not self.fixed_batches

    def earliest(
        self, free: int, changeover: int, release: int, duration: int, max_duration: int | None
    ) -> tuple[int, int] | None:
        """The (start, end) with the least end for a batch, or None. Fixed batches are not looked at."""
        return earliest_run(
            self.windows,
            self.staffed,
            free=free,
            changeover=changeover,
            release=release,
            duration=duration,
            max_duration=max_duration,
        )

    def reaches(self, fixed: FixedBatch, free: int, recipe: int) -> bool:
        """Whether the fixed batch, with its changeover, fits after one of `recipe` that ends at `free`."""
        length = fixed.end - fixed.start
        changeover = self.changeover(recipe, fixed.recipe).time
        return self.earliest(free, changeover, fixed.start, length, length) == (fixed.start, fixed.end)


@dataclass(frozen=True, slots=True, kw_only=True)
class Instance:
    """The jobs that still have pieces to plan, column by column, and the ovens. There may be no job.

    A job that finishes at C, the later of its last batch's end and its `fixed_end`, costs
    `tardy_rate`·max(0, C − due) + `late_cost`·[C > due] + `finish_rate`·C. `cost` adds up the rest.
    An order of which some pieces wait has no finish, and costs `wait_rate` for each of them.

    Each step of a routed order is a job of its own here, under the order's name. They stand in turn, joined
    by `links`, and only the last has the due date, the deadline and the costs of finishing or waiting.
    """

    problem: Problem
    objective: Objective
    rules: frozenset[str]  # See `rules.py`.
    tick: Number  # One tick in the problem's time unit.
    cost_unit: Number  # One unit of cost in the objective's value.
    ovens: list[Oven]
    recipe_names: list[str | None]

    names: list[str]
    step: list[str | None]
    is_last: list[bool]  # Whether it finishes its order.
    duration: list[int]  # In its quickest oven.
    max_duration: list[int | None]  # In its most patient oven.
    by_oven: list[tuple[Durations, ...] | None]  # Its durations in each oven, if they differ.
    due: list[int | None]
    release: list[int]  # Never before the plan's start.
    latest_start: list[int | None]
    deadline: list[int | None]
    size: list[int]  # Of one piece.
    amounts: list[tuple[int, ...]]  # Of one piece, in each column whose total is limited.
    levels: list[tuple[int, ...]]  # In each column whose spread is limited.
    quantity: list[int]  # Pieces not in fixed batches.
    splittable: list[bool]
    may_wait: list[bool]
    recipe: list[int]
    allowed_ovens: list[tuple[int, ...]]  # By the job, its recipe and `each`; it need not fit them.
    fixed_end: list[int | None]  # When its pieces in fixed batches are out.
    tardy_rate: list[int]  # 0 without a due date.
    late_cost: list[int]  # 0 without a due date.
    finish_rate: list[int]
    wait_rate: list[int]
    links: list[Link]

    run_rate: int  # Per tick of each batch's `run_time`.
    batch_rate: int
    split_rate: int  # For each batch that holds a job beyond its first, which may be a fixed one.
    lateness_rate: int
    makespan_rate: int
    fixed_lateness: int | None  # The greatest lateness in a fixed batch, of a job that cannot wait.
    fixed_makespan: int | None
    constant: int  # The cost of wholly fixed jobs, of fixed run time and of changeovers under way.

    def __len__(self) -> int:
        return len(self.names)

    def value(self, cost: int) -> Number:
        """A cost in the objective's own units."""
        return tidy(cost * self.cost_unit)

    @property
    def has_maxima(self) -> bool:
        """Whether the greatest lateness or the makespan counts."""
        return bool(self.lateness_rate or self.makespan_rate)

    def has_own_cost(self, job: int) -> bool:
        """Whether the job's finish costs anything by itself."""
        return bool(self.tardy_rate[job] or self.late_cost[job] or self.finish_rate[job])

    def changeover_tables(self) -> dict[int, dict[tuple[int, int], Changeover]]:
        """The ovens' distinct tables of changeovers, each under its `id`."""
        return {id(oven.changeovers): oven.changeovers for oven in self.ovens}

    def parts(self, job: int) -> int:
        """Into how many parts the job may be split."""
        return self.quantity[job] if self.splittable[job] else 1

    def least_load(self, job: int) -> int:
        """The least room that the job takes in a batch."""
        return self.size[job] * (1 if self.splittable[job] else self.quantity[job])

    def pieces_in(self, batch: Batch) -> Iterator[tuple[int, int]]:
        """Each job of the batch, with its pieces there."""
        return zip(batch.jobs, batch.pieces or [self.quantity[job] for job in batch.jobs], strict=True)

    def waiting(self, schedule: Schedule) -> dict[int, int]:
        """The orders that may wait and that the schedule leaves out, each with the pieces left out."""
        left = {job: self.quantity[job] for job in compress(range(len(self)), self.may_wait)}
        for batch in schedule if left else ():
            for job, pieces in self.pieces_in(batch):
                if job in left:
                    left[job] -= pieces
        return {job: pieces for job, pieces in left.items() if pieces}

    def durations(self, job: int, oven: int) -> Durations:
        """The least and the most time that the job may spend in the oven."""
        own = self.by_oven[job]
        return own[oven] if own else (self.duration[job], self.max_duration[job])

    def latest_end(self, job: int) -> int | None:
        """About when the job must be out, by its deadline or longest wait. For aiming, not for proofs."""
        latest = self.latest_start[job]
        if latest is None:
            return self.deadline[job]
        return tighter_limit(self.deadline[job], latest + self.duration[job])

    def is_in_time(self, job: int, start: int, end: int) -> bool:
        """Whether a batch at these times keeps the job's longest wait and its deadline."""
        latest, deadline = self.latest_start[job], self.deadline[job]
        return (latest is None or start <= latest) and (deadline is None or end <= deadline)

    def most_pieces(self, job: int, oven: Oven) -> int:
        """How many pieces like the job's the oven holds, by its capacity and the limits on totals."""
        pieces = oven.capacity // self.size[job]
        for amount, total in zip(self.amounts[job], oven.totals, strict=True):
            if amount and total is not None:
                pieces = min(pieces, total // amount)
        return pieces

    def pieces_per_load(self, job: int, oven: Oven) -> int:
        """The most pieces of the job in one batch of this oven; 0 if it does not fit."""
        pieces = min(self.quantity[job], self.most_pieces(job, oven))
        return pieces if self.splittable[job] or pieces == self.quantity[job] else 0

    def run_time(self, batch: Batch) -> int:
        """The batch's longest duration and, on a route, any time it stays in to keep a later wait."""
        duration = max(self.durations(job, batch.oven)[0] for job in batch.jobs)
        if not self.links:
            return duration
        unloading = next_open(self.ovens[batch.oven].staffed, batch.start + duration)
        return duration + max(0, 0 if unloading is None else batch.end - unloading)

    def meets_min_load(self, batch: Batch) -> bool:
        """Whether the batch holds at least its oven's minimum load."""
        least = self.ovens[batch.oven].min_load
        return not least or least <= sum(self.size[job] * pieces for job, pieces in self.pieces_in(batch))

    def job_cost(self, job: int, end: int) -> int:
        """What the job costs if its last planned batch ends at `end`. It never falls as `end` grows."""
        fixed_end, due = self.fixed_end[job], self.due[job]
        finish = end if fixed_end is None else max(end, fixed_end)
        cost = self.finish_rate[job] * finish
        if due is not None and finish > due:
            cost += self.late_cost[job] + self.tardy_rate[job] * (finish - due)
        return cost

    def ends(self, schedule: Schedule) -> dict[int, int]:
        """When the last planned batch of each job ends."""
        by_end = sorted(schedule, key=lambda batch: batch.end)
        return {job: batch.end for batch in by_end for job in batch.jobs}

    def cost(self, schedule: Schedule) -> int:
        """The cost of a valid schedule."""
        ends, cost = self.ends(schedule), self.constant + self.batch_rate * len(schedule)
        if self.split_rate:
            firsts = sum(self.fixed_end[job] is None for job in ends)
            cost += self.split_rate * (sum(len(set(batch.jobs)) for batch in schedule) - firsts)
        if True in self.may_wait:
            for job, pieces in self.waiting(schedule).items():
                cost += self.wait_rate[job] * pieces
                ends.pop(job, None)
            ends = {job: _greatest([end], self.fixed_end[job]) for job, end in ends.items()}
        if False in self.is_last:
            ends = {job: end for job, end in ends.items() if self.is_last[job]}
        cost += sum(self.job_cost(job, end) for job, end in ends.items())
        cost += sum(changeover.cost for changeover in self._changeovers(schedule))
        if self.run_rate:
            cost += self.run_rate * sum(map(self.run_time, schedule))
        if self.lateness_rate:
            lateness = [end - due for job, end in ends.items() if (due := self.due[job]) is not None]
            cost += self.lateness_rate * _greatest(lateness, self.fixed_lateness)
        if self.makespan_rate:
            cost += self.makespan_rate * _greatest(list(ends.values()), self.fixed_makespan)
        return cost

    def _changeovers(self, schedule: Schedule) -> Iterator[Changeover]:
        lanes = {
            oven_index: list(oven.fixed_batches)
            for oven_index, oven in enumerate(self.ovens)
            if oven.changeovers
        }
        for batch in schedule:
            if batch.oven in lanes:
                lanes[batch.oven].append(FixedBatch(batch.start, batch.end, self.recipe[batch.jobs[0]]))
        for oven_index, lane in lanes.items():
            recipe = self.ovens[oven_index].recipe
            for _, _, following in sorted(lane, key=lambda batch: (batch.start, batch.end)):
                yield self.ovens[oven_index].changeover(recipe, following)
                recipe = following


JOB_RATES = ("tardy_rate", "late_cost", "finish_rate", "wait_rate")
PLAN_RATES = ("run_rate", "batch_rate", "split_rate", "lateness_rate", "makespan_rate", "constant")
"""With the costs of changeovers, these are all that an objective sets. A cost is linear in them."""
JOB_COLUMNS = (
    *("names", "duration", "max_duration", "due", "release", "deadline", "size", "quantity", "splittable"),
    *("may_wait", "recipe", "allowed_ovens", "fixed_end", *JOB_RATES),
    *("step", "is_last", "by_oven", "latest_start", "amounts", "levels"),
)


def tighter_limit(first: int | None, second: int | None) -> int | None:
    """The lesser of two upper limits, where None is no limit."""
    return min((limit for limit in (first, second) if limit is not None), default=None)


def _greatest(values: list[int], floor: int | None) -> int:
    return max(values if floor is None else [*values, floor], default=0)
