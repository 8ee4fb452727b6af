"""The primal simplex method on a small dense programme. It only chooses prices, so it may be inexact."""

from __future__ import annotations

from ovenplan.solvers.bounds.kernels.knapsack import cost_at
from ovenplan.solvers.bounds.kernels.tables import NEVER, Array, Programme
from ovenplan.solvers.jit import lean_kernel, subroutine

_TINY = 1e-6


@lean_kernel
def tally(entries: Array, jobs: Array, weights: Array, until: Array, rows: Array, lp: Programme) -> None:
    """Add the entries to their columns' costs, and to the given rows."""
    for entry in entries:
        cost = entry.cost
        if entry.thing < len(jobs):
            job = jobs[entry.thing]
            cost += entry.amount * min(
                lp.most, job.untimed if entry.end == NEVER else cost_at(job, entry.end)
            )
        lp.costs[entry.column] += cost / lp.unit
        for row in rows:
            if weights[entry.thing, row] and entry.end <= until[row, int(entry.thing >= len(jobs))]:
                lp.matrix[row, entry.column] += entry.amount * weights[entry.thing, row]


@lean_kernel
def pivot(lp: Programme, most: int) -> None:
    """Pivot until no column gains, or so many times. The Devex rule picks the columns."""
    rows, columns = lp.matrix.shape
    inverse, duals, reduced, norms, change, effect = (
        lp.inverse,
        lp.duals,
        lp.reduced,
        lp.norms,
        lp.change,
        lp.effect,
    )
    for column in range(columns):
        reduced[column], norms[column] = lp.costs[column], 1.0
    for row in range(rows):
        change[row] = lp.costs[lp.basis[row]]
    for row in range(rows):
        dual = 0.0
        for place in range(rows):
            dual += inverse[row, place] * change[place]
        duals[row] = dual
        _add(reduced, -dual, lp.matrix[row])
    for _ in range(most):
        entering, steepest = -1, 0.0
        for column in range(columns):
            if -reduced[column] * abs(reduced[column]) > steepest * norms[column] + _TINY**2:
                entering, steepest = column, reduced[column] ** 2 / norms[column]
            effect[column] = 0.0
        if entering < 0:
            return
        for place in range(rows):
            change[place] = 0.0
        for row in range(rows):
            _add(change, lp.matrix[row, entering], inverse[row])
        leaving, step = -1, 1e30
        for place in range(rows):
            # The allowance favours large pivots among the places that tie.
            if change[place] > _TINY and lp.levels[place] + _TINY / 100 < step * change[place]:
                leaving, step = place, (lp.levels[place] + _TINY / 100) / change[place]
        if leaving < 0:
            return
        size, gain, norm = change[leaving], reduced[entering], norms[entering]
        step = lp.levels[leaving] / size
        change[leaving] -= 1.0
        for row in range(rows):
            part = inverse[row, leaving] / size
            duals[row] += gain * part
            lp.levels[row] = max(0.0, lp.levels[row] - step * change[row])
            _add(inverse[row], -part, change)
            _add(effect, part, lp.matrix[row])
        for column in range(columns):
            reduced[column] -= gain * effect[column]
            norms[column] = max(norms[column], norm * effect[column] ** 2)
        norms[lp.basis[leaving]] = max(1.0, norm / size**2)
        lp.basis[leaving] = entering


@subroutine
def _add(total: Array, times: float, part: Array) -> None:
    if abs(times) > _TINY**2:
        for place in range(len(total)):
            total[place] += times * part[place]
