"""How soon an order could be out with the whole plant to itself and no changeover. No plan is sooner."""

from __future__ import annotations

import heapq
from typing import NamedTuple

from ovenplan.model import Job, Oven, Problem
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


def alone(problem: Problem, job: Job, ready: Number, pieces: int) -> Alone:
    """For so many pieces of a job that passes a single oven."""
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
