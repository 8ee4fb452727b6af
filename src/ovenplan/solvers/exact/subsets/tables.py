"""An instance as arrays for the kernels, with the jobs longest first.

A job has one part, or one for each piece if it may be split. One word counts the parts of all jobs, each
in its own field of bits: `mask`, from `shift` up. A set of jobs is the union of their fields.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ovenplan.solvers.exact import facts
from ovenplan.solvers.instance import Instance, Oven, Span

NEVER = 1 << 62
ENDLESS = NEVER - 1  # For a limit that is absent: all is within it but NEVER.
MAX_BITS = 62
FINE = 64  # Shares of an oven's time are counted in this fraction of a tick.
MAX_MAGNITUDE = NEVER // (16 * FINE)


def record(fields: str, small: str = "") -> np.dtype[Any]:
    """A row of whole numbers, of 64 bits or, if `small`, of 32."""
    return np.dtype(
        [(name, "i8") for name in fields.split()] + [(n, "i4") for n in small.split()], align=True
    )


_JOB = record(
    "number parts shift mask load recipe duration max_duration release deadline due "
    "fixed_end tardy_rate late_cost finish_rate"
)
_OVEN = record(
    "capacity min_load ready recipe has_changeovers movable bulk "
    "first_window end_window first_shift end_shift first_fixed end_fixed"
)
_FIXED_BATCH = record("start end recipe")
_SPAN = record("opens closes")
_CHANGEOVER = record("time cost")


class Tables(NamedTuple):
    """What the kernels read."""

    jobs: Any  # `number` is the index in the instance, and `load` is that of one part.
    # `movable` is the set of jobs that never gain by waiting for a later batch. Of the orders in `bulk`,
    # only the pieces that may have to bridge a changeover do.
    ovens: Any
    spans: Any  # The windows and the staffed shifts of all ovens.
    fixed_batches: Any
    changeovers: Any  # [oven, before, after]
    soonest: Any  # [oven, job]: it ends no earlier there.
    later: Any  # [oven, job]: it ends no earlier on any of the ovens after that one.
    shares: Any  # [measure, job]: the time of the last oven that all its parts use up, in 1/FINE ticks.
    by_ratio: Any  # [measure, rank]: jobs by falling cost rate over share.
    by_due: Any
    by_deadline: Any
    by_urgency: Any  # If not empty, the next batch may be taken to hold the first of these that is left.
    required: int
    run_rate: int
    lateness_rate: int
    makespan_rate: int


def tabulate(instance: Instance, optional: Collection[int]) -> Tables:
    """The tables for an instance in which the `optional` jobs may be left out."""
    recipes = sorted({r for m in instance.ovens for r in facts.recipes_on(m, instance.recipe)})
    jobs = _jobs(instance, recipes)
    numbers, fields = jobs.number.tolist(), jobs.mask.tolist()
    soonest = [
        [_soonest(instance, oven_index, job) for job in numbers] for oven_index in range(len(instance.ovens))
    ]
    later = [[NEVER] * len(jobs)]
    for ends in soonest[:0:-1]:
        later.insert(0, list(map(min, ends, later[0])))

    spans: list[tuple[int, int]] = []
    fixed_batches: list[tuple[int, int, int]] = []
    ovens = []
    for oven, elsewhere in zip(instance.ovens, later, strict=True):
        thins = facts.can_thin(oven, instance.recipe)
        bound = jobs[np.array(elsewhere, np.int64) == NEVER]
        movable = int(bound.mask.sum()) if thins else 0
        paired = (bound.parts > 1) & (2 * bound.load <= oven.capacity)
        bulk = 0 if thins or oven.min_load else int(bound.mask[paired].sum())
        shifts = ((oven.ready, None),) if oven.staffed is None else oven.staffed
        ranges = (*_append(spans, oven.windows), *_append(spans, shifts), len(fixed_batches))
        fixed_batches += [
            (fixed.start, fixed.end, recipes.index(fixed.recipe)) for fixed in oven.fixed_batches
        ]
        setup = oven.ready, recipes.index(oven.recipe), bool(oven.changeovers)
        ovens.append((oven.capacity, oven.min_load, *setup, movable, bulk, *ranges, len(fixed_batches)))

    shares = _shares(jobs.load.tolist(), (jobs.duration * jobs.parts).tolist(), instance.ovens[-1].capacity)
    rates = (jobs.tardy_rate + jobs.finish_rate).tolist()
    by_due, by_deadline = (np.argsort(dates, kind="stable") for dates in (jobs.due, jobs.deadline))
    by_urgency = by_due if instance.lateness_rate else by_deadline
    changeovers = [[[tuple(m.changeover(a, b)) for b in recipes] for a in recipes] for m in instance.ovens]
    return Tables(
        jobs=np.asarray(jobs, _JOB),
        ovens=np.array(ovens, _OVEN),
        spans=np.array(spans, _SPAN),
        fixed_batches=np.array(fixed_batches, _FIXED_BATCH),
        changeovers=np.array(changeovers, _CHANGEOVER),
        soonest=np.array(soonest, np.int64),
        later=np.array(later, np.int64),
        shares=np.array(shares, np.int64),
        by_ratio=np.array([_by_ratio(rates, measure) for measure in shares], np.int64),
        by_due=by_due,
        by_deadline=by_deadline,
        by_urgency=by_urgency if facts.runs_by_urgency(instance) and not optional else by_urgency[:0],
        required=sum(field for field, job in zip(fields, numbers, strict=True) if job not in optional),
        run_rate=instance.run_rate,
        lateness_rate=instance.lateness_rate,
        makespan_rate=instance.makespan_rate,
    )


def _jobs(instance: Instance, recipes: list[int]) -> Any:
    rows, shift = [], 0
    for job in sorted(range(len(instance)), key=lambda job: -instance.duration[job]):
        parts, fixed_end = facts.piece_count(instance, job), instance.fixed_end[job]
        field = ((1 << parts.bit_length()) - 1) << shift
        rows.append(
            (
                *(job, parts, shift, field),
                *(facts.least_load(instance, job), recipes.index(instance.recipe[job])),
                *(instance.duration[job], _limit(instance.max_duration[job]), instance.release[job]),
                *(_limit(instance.deadline[job]), _limit(instance.due[job])),
                -NEVER if fixed_end is None else fixed_end,
                *(instance.tardy_rate[job], instance.late_cost[job], instance.finish_rate[job]),
            )
        )
        shift += parts.bit_length()
    return np.array(rows, _JOB).view(np.recarray)


def _soonest(instance: Instance, oven_index: int, job: int) -> int:
    oven: Oven = instance.ovens[oven_index]
    if oven_index not in instance.allowed_ovens[job] or facts.least_load(instance, job) > oven.capacity:
        return NEVER
    befores = facts.recipes_on(oven, instance.recipe)
    changeover = facts.least_changeover(oven, befores, instance.recipe[job])
    slot = oven.earliest(
        oven.ready, changeover, instance.release[job], instance.duration[job], instance.max_duration[job]
    )
    return NEVER if slot is None else slot[1]


def _shares(loads: list[int], lengths: list[int], capacity: int) -> list[list[int]]:
    """Measures under which the pieces of a batch together use up no more than the batch's length.

    Each job has the load of one part, and the length of all its parts one after another.
    With a threshold of at most half the capacity, a load that leaves less room than the threshold counts
    as the whole oven, and a load below the threshold as nothing.
    """

    def measure(threshold: int) -> list[int]:
        counted = (capacity if load > capacity - threshold else load * (load >= threshold) for load in loads)
        return [FINE * load * length // capacity for load, length in zip(counted, lengths, strict=True)]

    thresholds = {min(capacity - load + 1, (capacity + 1) // 2) for load in loads if load <= capacity}
    plain = measure(0)
    best = max(map(measure, sorted(thresholds)), key=sum, default=plain)
    return [plain] if best == plain else [plain, best]


def _by_ratio(rates: list[int], shares: list[int]) -> list[int]:
    return sorted(range(len(rates)), key=lambda j: (not rates[j], Fraction(shares[j], rates[j] or 1)))


def _append(spans: list[tuple[int, int]], more: Iterable[Span]) -> tuple[int, int]:
    first = len(spans)
    spans += [(opens, _limit(closes)) for opens, closes in more]
    return first, len(spans)


def _limit(value: int | None) -> int:
    return ENDLESS if value is None else value
