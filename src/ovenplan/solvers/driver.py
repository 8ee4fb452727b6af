"""The public `solve`: it checks its arguments, watches the race, and lets only a checked plan out."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

from ovenplan.model import InputError, Plan, Problem, Progress, Result
from ovenplan.model.checker import check_fixed
from ovenplan.model.objective import ObjectiveLike
from ovenplan.solvers import stopwatch
from ovenplan.solvers.goals import Goals, tidying_goals
from ovenplan.solvers.outcome import result_of, without_plan
from ovenplan.solvers.portfolio import Task
from ovenplan.solvers.race import ABSENT, Race
from ovenplan.solvers.scaling import to_instance

METHODS = ("auto", "paper")
MAX_THREADS = 256
MAX_SECONDS = 1_000_000_000
DEFAULT_SECONDS = 10
_POLL_SECONDS = 0.1


def solve(
    problem: Problem,
    objective: ObjectiveLike | None = None,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    method: str = "auto",
    threads: int | None = None,
    work: int | None = None,
    initial: Plan | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    tidy: bool | None = None,
) -> Result:
    """Find the best plan within `time_limit` seconds (default 10); a proof ends the run early.

    `objective` defaults to the problem's own, or else to weighted tardiness. `method="paper"` runs the
    published recurrences, or refuses. `threads` defaults to all cores. `work` gives the search a number
    of moves per thread in place of the default time limit: the same seed, threads and work give the same
    plan. The search starts from `initial`, mending it if need be; if it is valid, the result is no worse.
    `progress` is called about ten times a second. Setting `stop`, or Ctrl-C, returns the best plan so far.
    `tidy` goes on to the least oven time, then changeovers, then splits; by default if no objective is named.
    """
    began = stopwatch.now()
    check_arguments(problem, time_limit, seed, method, threads, work, initial)
    chosen = problem.objective_for(objective)
    if chosen.needs_due and all(job.due is None for job in problem.jobs):
        raise InputError(
            f'The objective {chosen} needs due dates, and no job has one. Add a "due" column, '
            "or choose an objective that needs none, such as makespan."
        )
    if faults := check_fixed(problem):
        reasons = tuple(f"The fixed batches break a rule. {fault}" for fault in faults)
        return without_plan(problem, chosen, reasons, status="infeasible", method="checker")

    tidy = wants_tidying(problem, objective, method, tidy)
    tidying = tidying_goals(problem, chosen.goals) if tidy else []
    instance = to_instance(problem, chosen.goals[0])
    if time_limit is None:
        time_limit = DEFAULT_SECONDS if work is None else math.inf
    spent = stopwatch.now() - began
    # Naming and checking the plan takes about six times as long as scaling the jobs did.
    reserve = 6 * spent * len(instance) / (1 + len(instance) + len(problem.changeovers))
    race = Race(instance, time_limit - spent - reserve, seed=seed, threads=threads or cores())
    goals = Goals(race, chosen.goals, tidying, Task(method, work, initial))
    pool = ThreadPoolExecutor(1)
    running = pool.submit(goals.run)
    pool.shutdown(wait=False)
    try:
        while not wait([running], _POLL_SECONDS).done and not (stop is not None and stop.is_set()):
            if progress is not None:
                progress(_progress(goals, began))
    except KeyboardInterrupt:
        pass
    finally:
        race.halt()
    # A compilation cannot be stopped, so the plan in hand does not wait for one.
    while not running.done() and not (stopwatch.is_paused() and any(stage.best for stage in goals.races)):
        wait([running], _POLL_SECONDS)
    if running.done():
        running.result()
    result = result_of(goals, chosen)
    if result.status in ("optimal", "infeasible"):  # It was not missed.
        result = replace(
            result, mishaps=tuple(note for note in result.mishaps if note not in ABSENT.values())
        )
    return replace(result, seconds=stopwatch.now() - began)


def wants_tidying(problem: Problem, objective: object, method: str, tidy: bool | None) -> bool:
    """Whether a solve goes on to the least oven time, changeovers and splits."""
    if tidy is None:
        return objective is None and problem.objective is None and method != "paper"
    if not isinstance(tidy, bool):
        raise InputError(f"tidy: {tidy!r} is not True or False.")
    return tidy


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_arguments(
    problem: object,
    time_limit: object,
    seed: object,
    method: str,
    threads: object,
    work: object,
    initial: object,
) -> None:
    """Refuse arguments that `solve` cannot use."""
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a Problem, not {problem!r}. To read a file, use ovenplan.read.")
    if initial is not None and not isinstance(initial, Plan):
        raise InputError(f"Expected a Plan to start from, not {initial!r}.")
    if method not in METHODS:
        raise InputError(f'There is no method "{method}". The choices are {" and ".join(METHODS)}.')
    if time_limit is not None and not (
        isinstance(time_limit, int | float) and 0 <= time_limit <= MAX_SECONDS
    ):
        raise InputError(
            f"The time limit {time_limit!r} must be a number of seconds from 0 to {MAX_SECONDS:,}."
        )
    if not isinstance(seed, int):
        raise InputError(f"The seed {seed!r} must be a whole number.")
    if threads is not None and not (isinstance(threads, int) and 1 <= threads <= MAX_THREADS):
        raise InputError(f"The number of threads {threads!r} must be a whole number from 1 to {MAX_THREADS}.")
    if work is not None and not (isinstance(work, int) and work >= 0):
        raise InputError(f"The amount of work {work!r} must be a whole number of moves, 0 or more.")


def _progress(goals: Goals, began: float) -> Progress:
    value, bound = goals.stages[0].standing() if goals.stages else (None, None)
    return Progress(stopwatch.now() - began, value, bound)
