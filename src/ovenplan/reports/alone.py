"""How soon an order could be out with the whole plant to itself and no changeover. No plan is sooner."""

from __future__ import annotations

import heapq
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ovenplan.model import Batch, Job, Oven, Problem
from ovenplan.model.calendar import earliest_run
from ovenplan.model.numbers import Number

_ROUNDS = 1000  # Stopping here for a huge order understates what is unavoidable, which is the safe side.


class Alone(NamedTuple):
    """The earliest end of the first piece and of the last, and the batches that they take."""

    first: Number
    end: Number
    batches: int


def ready_time(problem: Problem, job: Job) -> Number:
    """When the job may go in, as far as its release and the plan's start say."""
    return problem.start if job.release is None else max(job.release, problem.start)


def alone(
    problem: Problem, order: Job, fixed: Mapping[str | None, Sequence[Batch]]
) -> dict[str | None, Alone]:
    """For each step of an order, given its `fixed` batches at each. Longest waits are not kept."""
    found: dict[str | None, Alone] = {}
    waits = {step.name: step.min_wait for step in order.steps}
    before = None
    for step, job in problem.at_steps(order).items():
        first = last = ready_time(problem, job)
        if before:
            first, last = (max(first, out + waits[step]) for out in (before.first, before.end))
        if batches := fixed.get(step):
            ends = [batch.end for batch in batches]
            before = Alone(min(ends), max(ends), 1)
            # Pieces in fixed batches are not this plan's to place; one other piece is, if there is any.
            if sum(batch.pieces_of(job) for batch in batches) < job.quantity:
                piece = _at_one_step(problem, job, first, 1).end
                before = Alone(min(piece, before.first), max(piece, before.end) if order.steps else piece, 1)
        elif first < last and problem.may_split(job):
            before = _at_one_step(problem, job, first, job.quantity)
            before = before._replace(end=max(before.end, _at_one_step(problem, job, last, 1).end))
        else:
            before = _at_one_step(problem, job, last, job.quantity)
        found[step] = before
    return found


def _at_one_step(problem: Problem, job: Job, ready: Number, pieces: int) -> Alone:
    rules = problem.load_rules
    together, soonest = 1 if problem.may_split(job) else pieces, ready + rules.shortest(job)

    def end_in(oven: Oven, free: Number) -> Number | None:
        least, most = rules.durations(job, oven.name)
        run = earliest_run(
            oven.windows,
            oven.staffed,
            free=free,
            changeover=oven.handling,
            release=ready,
            duration=least,
            max_duration=most,
        )
        return None if run is None else run[1]

    runs: list[tuple[Number, int, int]] = []
    for place, oven in enumerate(problem.ovens):
        holds = rules.most_pieces(job, oven)
        if holds >= together and (out := end_in(oven, problem.start)) is not None:
            if out == soonest and holds >= pieces:
                return Alone(out, out, 1)
            heapq.heappush(runs, (out, place, holds))
    first, end, batches = runs[0][0] if runs else soonest, soonest, 0
    while runs and pieces > 0 and batches < _ROUNDS:
        end, place, holds = heapq.heappop(runs)
        pieces, batches = pieces - holds, batches + 1
        if pieces > 0 and (out := end_in(problem.ovens[place], end)) is not None:
            heapq.heappush(runs, (out, place, holds))
    return Alone(first, end, batches)
