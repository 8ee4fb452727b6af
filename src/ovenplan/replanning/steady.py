"""Solve from a plan, and keep to it wherever leaving it gains nothing."""

from __future__ import annotations

import contextlib
import math
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import TypedDict, Unpack

from ovenplan.model import Plan, Problem, Progress, Result
from ovenplan.model.numbers import Number
from ovenplan.model.objective import ObjectiveLike
from ovenplan.model.result import Status
from ovenplan.replanning.undo import undo_needless
from ovenplan.solvers import solve, stopwatch
from ovenplan.solvers.driver import DEFAULT_SECONDS

_SHARE_FOR_UNDOING = 0.3
_UNDO_SECONDS_PER_JOB = 1e-3
_UNDO_SECONDS_AFTER_STOP = 1.0
_GRACE_SECONDS = 0.2
_CHECK_SECONDS_PER_JOB = 4e-5


class SolveOptions(TypedDict, total=False):
    """The keywords of `solve`."""

    time_limit: float | None
    seed: int
    method: str
    threads: int | None
    work: int | None
    progress: Callable[[Progress], None] | None
    stop: threading.Event | None


def solve_near(
    problem: Problem,
    objective: ObjectiveLike | None,
    old: Plan,
    began: float,
    move_cost: Number = 0,
    **options: Unpack[SolveOptions],
) -> Result:
    """Like `solve(initial=old)`, with needless changes undone. The time limit counts from `began`."""
    limit = options.get("time_limit")
    if limit is None and options.get("work") is None:
        limit = DEFAULT_SECONDS
    ends = math.inf
    if isinstance(limit, int | float) and 0 <= limit < math.inf:  # Anything else is for `solve` to refuse.
        ends = began + limit - _CHECK_SECONDS_PER_JOB * len(problem.jobs)
        reserve = min(_SHARE_FOR_UNDOING * limit, _UNDO_SECONDS_PER_JOB * len(problem.jobs))
        options["time_limit"] = max(0.0, ends - reserve - stopwatch.now())
    result = solve(problem, objective, initial=old, **options)
    if result.plan is not None and result.value is not None:
        seconds = max(ends - stopwatch.now(), _GRACE_SECONDS)
        if (stop := options.get("stop")) and stop.is_set():
            seconds, stop = min(seconds, _UNDO_SECONDS_AFTER_STOP), None
        with contextlib.suppress(KeyboardInterrupt):
            plan, value = undo_needless(
                problem, result.objective, old, result.plan, result.value, seconds, stop, move_cost
            )
            status: Status = "optimal" if value == result.lower_bound else "feasible"
            result = replace(result, plan=plan, value=value, status=status)
    return replace(result, seconds=stopwatch.now() - began)
