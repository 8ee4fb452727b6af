"""Raise the bound on a greatest lateness, or on the makespan, by refuting one value after another.

A value sets a deadline for each job. If the relaxation, with nothing to pay, is above 0 at some prices,
then the jobs cannot all meet those deadlines.
"""

from __future__ import annotations

from collections.abc import Sequence

from ovenplan.solvers.bounds import grid_size
from ovenplan.solvers.bounds.grid import Grid, Money
from ovenplan.solvers.bounds.kernels.tables import MOST_PRICE, Array
from ovenplan.solvers.bounds.lagrangian import Relaxation
from ovenplan.solvers.bounds.subgradient import Ascent
from ovenplan.solvers.bounds.tracker import Part, Tracker
from ovenplan.solvers.race import Race

_FREE_OF_CHARGE = Money(0, 1)


def raise_maximum(tracker: Tracker, leg: Race, part: Part, dues: Sequence[int | None]) -> None:
    """Raise the floor of `part`, which is max (end − due) over the jobs that have a date here."""
    dates = [due for due in dues if due is not None]
    if (
        not dates
        or not tracker.kinds
        or (ceiling := _ceiling(tracker, dues)) <= getattr(tracker.floors, part)
    ):
        return
    horizon = min(tracker.usual_end(), max(dates) + ceiling)
    for grid in tracker.grids(
        leg, grid_size.first_grid(tracker.facts, tracker.kinds, horizon, leg.seconds_left())
    ):
        _refute(tracker, leg, grid, part, dues)


def _ceiling(tracker: Tracker, dues: Sequence[int | None]) -> int:
    """The best schedule's max (end − due), from which on nothing can be refuted; or else a guess."""
    if (best := tracker.race.best) is None:
        return tracker.usual_end() - min(due for due in dues if due is not None)
    steps = tracker.facts.steps
    dates = dict(zip(steps.jobs if steps else range(len(dues)), dues, strict=True))
    ends = ((batch.end, dates.get(job)) for batch in best.schedule for job in batch.jobs)
    return max(end - due for end, due in ends if due is not None)


def _refute(tracker: Tracker, leg: Race, grid: Grid, part: Part, dues: Sequence[int | None]) -> None:
    relaxation = Relaxation(tracker.facts, tracker.kinds, grid, _FREE_OF_CHARGE)
    floor, ceiling = getattr(tracker.floors, part), _ceiling(tracker, dues)
    relaxation.impose_deadlines(dues, floor)
    scales = relaxation.scales()
    # Always afresh: a climb that refutes nothing ends with all the weight on jobs that are in no hurry.
    prices = scales * (MOST_PRICE / 64 / scales.max())
    ascent = Ascent(relaxation.evaluate, prices, scales, keep_sum=True)
    span = grid.step * grid.slots
    for _ in tracker.climb(leg, ascent):
        if ascent.value > 0:
            floor = _first_unrefuted(leg, relaxation, dues, ascent.prices, range(floor + 1, ceiling))
            tracker.post(part, floor)
            relaxation.impose_deadlines(dues, floor)
            ascent.revalue()
        if floor >= ceiling:
            break
        # Each tick more lets the ovens earn about its share of all the prices.
        ascent.step(float(prices.sum()) * (min(span, ceiling - floor) / span))


def _first_unrefuted(
    leg: Race, relaxation: Relaxation, dues: Sequence[int | None], prices: Array, values: range
) -> int:
    """Try ever longer leaps through the values. All those below the one returned are refuted."""
    floor, leap = values.start, 1
    while floor < values.stop and not leg.over():
        trial = min(floor + leap * relaxation.grid.step, values.stop) - 1
        relaxation.impose_deadlines(dues, trial)
        if relaxation.evaluate(prices)[0] > 0:
            floor, leap = trial + 1, 2 * leap
        elif leap > 1:
            leap = 1
        else:
            break
    return floor
