"""Solve from a plan, and keep to it wherever leaving it gains nothing."""

from __future__ import annotations

import contextlib
import math
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import TypedDict, Unpack

from ovenplan.model import Plan, Problem, Progress, Result
from ovenplan.model.measures import Measures
from ovenplan.model.numbers import Number
from ovenplan.model.objective import ObjectiveLike
from ovenplan.model.result import WAITING, Status
from ovenplan.replanning.tidying import tidy_new_jobs
from ovenplan.replanning.undo import undo_needless
from ovenplan.solvers import solve, stopwatch
from ovenplan.solvers.driver import DEFAULT_SECONDS, wants_tidying

_SHARE_FOR_UNDOING, _SHARE_FOR_TIDYING = 0.3, 0.1
_UNDO_SECONDS_PER_JOB = 1e-3
_UNDO_SECONDS_PER_STEP = 3e-2  # With routes, each try retimes all ovens.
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
    tidy: bool | None


def solve_near(
    problem: Problem,
    objective: ObjectiveLike | None,
    old: Plan,
    began: float,
    move_cost: Number = 0,
    **options: Unpack[SolveOptions],
) -> Result:
    """Like `solve(initial=old)`, with needless changes undone. The time limit counts from `began`.

    Tidying comes last, and moves only the jobs that `old` lacks.
    """
    tidies = wants_tidying(problem, objective, options.get("method", "auto"), options.get("tidy"))
    options["tidy"] = False
    limit = options.get("time_limit")
    if limit is None and options.get("work") is None:
        limit = DEFAULT_SECONDS
    ends, for_tidying = math.inf, 0.0
    if isinstance(limit, int | float) and 0 <= limit < math.inf:  # Anything else is for `solve` to refuse.
        steps = sum(len(job.steps) or 1 for job in problem.jobs)
        ends = began + limit - _CHECK_SECONDS_PER_JOB * steps
        each = _UNDO_SECONDS_PER_STEP if problem.has_routes else _UNDO_SECONDS_PER_JOB
        reserve = min(_SHARE_FOR_UNDOING * limit, each * steps)
        for_tidying = _SHARE_FOR_TIDYING * limit * tidies
        options["time_limit"] = max(0.0, ends - reserve - for_tidying - stopwatch.now())
    result = solve(problem, objective, initial=old, **options)
    if result.plan is not None and result.value is not None:
        seconds = max(ends - for_tidying - stopwatch.now(), _GRACE_SECONDS)
        if (stop := options.get("stop")) and stop.is_set():
            seconds, stop = min(seconds, _UNDO_SECONDS_AFTER_STOP), None
        with contextlib.suppress(KeyboardInterrupt):
            plan, _ = undo_needless(
                problem, result.objective, old, result.plan, result.value, seconds, stop, move_cost
            )
            result = _with_plan(result, plan)
            options["time_limit"] = max(0.0, ends - stopwatch.now()) if ends < math.inf else None
            if (
                tidies
                and options["time_limit"] != 0
                and not ((stop := options.get("stop")) and stop.is_set())
            ):
                result = _with_plan(result, tidy_new_jobs(problem, result.objective, old, plan, **options))
    return replace(result, seconds=stopwatch.now() - began)


def _with_plan(result: Result, plan: Plan) -> Result:
    """The result with another plan that leaves no more out, and what is still proven about it."""
    measures = Measures(result.problem, plan)
    values = measures.values(result.objective)
    fewest_wait = not measures.waiting or WAITING in result.proven
    status: Status = "optimal" if fewest_wait and values[0] == result.lower_bound else "feasible"
    proven = (
        result.proven if values == result.values else tuple(goal for goal in result.proven if goal == WAITING)
    )
    return replace(result, plan=plan, value=values[0], status=status, proven=proven)
