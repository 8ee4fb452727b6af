"""An instance as arrays for the kernels, with the jobs longest first.

A job has one part, or one for each piece if it may be split. One word counts the parts of all jobs, each
in its own field of bits: `mask`, from `shift` up. A set of jobs is the union of their fields.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ovenplan.solvers import limits, relaxations
from ovenplan.solvers.exact import facts
from ovenplan.solvers.instance import Instance
from ovenplan.solvers.kernels.calendar import SPAN, add_calendar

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
    "number parts shift mask load recipe duration max_duration release latest_start deadline due "
    "fixed_end tardy_rate late_cost finish_rate may_wait wait_cost fits"
)
_OVEN = record(
    "capacity min_load ready recipe has_changeovers has_limits movable bulk "
    "horizon window last_window staffed_from staffed_to first_fixed end_fixed"
)
_FIXED_BATCH = record("start end recipe")
_CHANGEOVER = record("time cost")


class Tables(NamedTuple):
    """What the kernels read."""

    jobs: Any  # `number` is the index in the instance, `load` and `wait_cost` are those of one part.
    in_oven: (
        Any  # [oven, rank]: the jobs again, longest first there, with its durations and whether it `fits`.
    )
    limits: Any  # [oven, column]: the totals, and then the spreads.
    figures: Any  # [column, job]: the amount of one part, or the level.
    totals: int  # How many columns have totals.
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
    required: int  # The set of jobs that may not wait.
    unset: int  # Below any lateness or end: the greatest of none, which counts as 0.
    run_rate: int
    batch_rate: int
    split_rate: int
    lateness_rate: int
    makespan_rate: int


def tabulate(instance: Instance) -> Tables:
    """The tables for an instance."""
    recipes = sorted({r for m in instance.ovens for r in relaxations.recipes_on(m, instance.recipe)})
    jobs = _jobs(instance, recipes)
    numbers = jobs.number.tolist()
    soonest = [
        [_soonest(instance, oven_index, job) for job in numbers] for oven_index in range(len(instance.ovens))
    ]
    later = [[NEVER] * len(jobs)]
    for ends in soonest[:0:-1]:
        later.insert(0, list(map(min, ends, later[0])))

    spans: list[tuple[int, int]] = []
    fixed_batches: list[tuple[int, int, int]] = []
    ovens = np.zeros(len(instance.ovens), _OVEN)
    # Filling a batch up may split an order, or finish one that would have waited at no cost of its own.
    has_costs = (jobs.tardy_rate | jobs.late_cost | jobs.finish_rate > 0) | instance.has_maxima
    fills_up = ~(((jobs.parts > 1) & bool(instance.split_rate)) | ((jobs.may_wait > 0) & has_costs))
    for row, oven, elsewhere in zip(ovens, instance.ovens, later, strict=True):
        thins = relaxations.can_thin(oven, instance.recipe)
        bound = jobs[(np.array(elsewhere, np.int64) == NEVER) & fills_up]
        held = np.array([instance.pieces_per_load(job, oven) for job in bound.number.tolist()], np.int64)
        paired = (bound.parts > 1) & (held > 1) & (bound.may_wait == 0)
        row["movable"] = bound.mask.sum() if thins else 0
        row["bulk"] = 0 if thins or oven.min_load else bound.mask[paired].sum()
        row["capacity"], row["min_load"], row["ready"] = oven.capacity, oven.min_load, oven.ready
        row["recipe"], row["has_changeovers"] = recipes.index(oven.recipe), bool(oven.changeovers)
        row["has_limits"] = any(limit is not None for limit in (*oven.totals, *oven.spreads))
        add_calendar(oven, row, spans)
        row["last_window"], row["first_fixed"] = row["staffed_from"] - 1, len(fixed_batches)
        fixed_batches += [(start, end, recipes.index(recipe)) for start, end, recipe in oven.fixed_batches]
        row["end_fixed"] = len(fixed_batches)

    figures = [_figures(instance, job) for job in numbers]
    shares = _last_ovens_shares(instance, numbers, figures)
    bars = [[*map(_limit, oven.totals), *map(_limit, oven.spreads)] for oven in instance.ovens]
    rates = (jobs.tardy_rate + jobs.finish_rate).tolist()
    by_due, by_deadline = (np.argsort(dates, kind="stable") for dates in (jobs.due, jobs.deadline))
    by_urgency = by_due if instance.lateness_rate else by_deadline
    changeovers = [[[tuple(m.changeover(a, b)) for b in recipes] for a in recipes] for m in instance.ovens]
    return Tables(
        jobs=np.asarray(jobs, _JOB),
        in_oven=np.array([_in_oven(instance, jobs, oven, ends) for oven, ends in enumerate(soonest)], _JOB),
        limits=np.array(bars, np.int64),
        figures=np.array(figures, np.int64).reshape(len(jobs), len(bars[0])).T.copy(),
        totals=len(instance.ovens[0].totals),
        ovens=ovens,
        spans=np.array(spans, SPAN),
        fixed_batches=np.array(fixed_batches, _FIXED_BATCH),
        changeovers=np.array(changeovers, _CHANGEOVER),
        soonest=np.array(soonest, np.int64),
        later=np.array(later, np.int64),
        shares=np.array(shares, np.int64),
        by_ratio=np.array([_by_ratio(rates, measure) for measure in shares], np.int64),
        by_due=by_due,
        by_deadline=by_deadline,
        by_urgency=by_urgency
        if facts.runs_by_urgency(instance) and not any(instance.may_wait)
        else by_urgency[:0],
        required=int(jobs.mask[jobs.may_wait == 0].sum()),
        unset=-limits.reach(instance),
        run_rate=instance.run_rate,
        batch_rate=instance.batch_rate,
        split_rate=instance.split_rate,
        lateness_rate=instance.lateness_rate,
        makespan_rate=instance.makespan_rate,
    )


def _jobs(instance: Instance, recipes: list[int]) -> Any:
    rows, shift = [], 0
    for job in sorted(range(len(instance)), key=lambda job: -instance.duration[job]):
        parts, fixed_end = instance.parts(job), instance.fixed_end[job]
        field = ((1 << parts.bit_length()) - 1) << shift
        rows.append(
            (
                *(job, parts, shift, field),
                *(instance.least_load(job), recipes.index(instance.recipe[job])),
                *(instance.duration[job], _limit(instance.max_duration[job]), instance.release[job]),
                *map(_limit, (instance.latest_start[job], instance.deadline[job], instance.due[job])),
                -NEVER if fixed_end is None else fixed_end,
                *(instance.tardy_rate[job], instance.late_cost[job], instance.finish_rate[job]),
                *(instance.may_wait[job], instance.wait_rate[job] * instance.quantity[job] // parts, True),
            )
        )
        shift += parts.bit_length()
    return np.array(rows, _JOB).view(np.recarray)


def _in_oven(instance: Instance, jobs: Any, oven: int, soonest: list[int]) -> Any:
    rows = np.array(jobs, _JOB)
    for row, end in zip(rows, soonest, strict=True):
        least, most = instance.durations(int(row["number"]), oven)
        row["duration"], row["max_duration"], row["fits"] = least, _limit(most), end != NEVER
    return rows[np.argsort(-rows["duration"], kind="stable")]


def _figures(instance: Instance, job: int) -> list[int]:
    pieces = instance.quantity[job] // instance.parts(job)
    return [*(pieces * amount for amount in instance.amounts[job]), *instance.levels[job]]


def _soonest(instance: Instance, oven: int, job: int) -> int:
    run = facts.soonest_run(instance, job, oven) if facts.fits(instance, job, oven) else None
    return NEVER if run is None else run[1]


def _last_ovens_shares(instance: Instance, jobs: list[int], figures: list[list[int]]) -> list[list[int]]:
    """The shares by capacity, and those by the tightest total."""
    oven = instance.ovens[-1]
    lengths = [instance.durations(job, len(instance.ovens) - 1)[0] * instance.parts(job) for job in jobs]
    by_total = [
        _shares([row[column] for row in figures], lengths, total)[-1]
        for column, total in enumerate(oven.totals)
        if total
    ]
    by_capacity = _shares([instance.least_load(job) for job in jobs], lengths, oven.capacity)
    return by_capacity + sorted(by_total, key=sum)[-1:]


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


def _limit(value: int | None) -> int:
    return ENDLESS if value is None else value
