"""A lower bound on every plan that completes a label."""

from __future__ import annotations

from typing import Any

from ovenplan.solvers.exact.subsets.tables import ENDLESS, FINE, NEVER, Tables
from ovenplan.solvers.jit import inline, subroutine


@inline
def piece_cost(piece: Any, end: int) -> int:
    """What a piece costs if its batch ends then."""
    finish = max(end, piece.fixed_end)
    cost: int = piece.finish_rate * finish
    if finish > piece.due:
        cost += piece.late_cost + piece.tardy_rate * (finish - piece.due)
    return cost


@inline
def _ticks(share: int) -> int:
    return (share + FINE - 1) // FINE


@inline
def _queueing(tables: Tables, measure: int, left: int, free: int, alone: Any) -> int:
    """What the pieces cost beyond `alone` if the oven works off their shares in the best order."""
    extra, used = 0, 0
    for index in tables.by_ratio[measure]:
        if left >> index & 1:
            piece, share = tables.pieces[index], tables.shares[measure, index]
            rate = piece.tardy_rate + piece.finish_rate
            if rate == 0:
                break
            end = FINE * (2 * free + piece.duration) + 2 * used + share  # In halves of 1/FINE ticks.
            gain = rate * end - 2 * FINE * (piece.tardy_rate * piece.due + alone[index])
            if gain > 0:
                extra += gain
                used += share
    return extra // (2 * FINE)


@subroutine
def estimate(tables: Tables, label: Any, alone: Any) -> int:
    """The bound, or NEVER. It also lifts the label's lateness and makespan to what they must become."""
    left, oven = label.left & tables.required, label.oven
    lateness, makespan = label.lateness, label.makespan
    total, first_release, has_deadline = label.cost, NEVER, False
    for index in range(len(tables.pieces)):
        if left >> index & 1:
            piece = tables.pieces[index]
            end = min(
                tables.later[oven, index], max(tables.soonest[oven, index], label.free + piece.duration)
            )
            if end > piece.deadline:
                return NEVER
            alone[index] = piece_cost(piece, end)
            total += alone[index]
            lateness, makespan = max(lateness, end - piece.due), max(makespan, end)
            first_release = min(first_release, piece.release)
            has_deadline |= piece.deadline != ENDLESS

    if left and oven == len(tables.ovens) - 1:
        free, queueing, work = max(label.free, first_release), 0, 0
        for measure in range(len(tables.shares)):
            queueing = max(queueing, _queueing(tables, measure, left, free, alone))
            if tables.lateness_rate or tables.makespan_rate or tables.run_rate:
                used = 0
                for index in tables.by_due:
                    if left >> index & 1:
                        used += tables.shares[measure, index]
                        lateness = max(lateness, free + _ticks(used) - tables.pieces[index].due)
                work = max(work, _ticks(used))
            if has_deadline:
                used = 0
                for index in tables.by_deadline:
                    if left >> index & 1:
                        used += tables.shares[measure, index]
                        if free + _ticks(used) > tables.pieces[index].deadline:
                            return NEVER
        total += queueing + tables.run_rate * work
        makespan = max(makespan, free + work)

    label.lateness, label.makespan = lateness, makespan
    return int(total + tables.lateness_rate * lateness + tables.makespan_rate * makespan)
