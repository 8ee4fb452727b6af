"""Small made-up lists that between them reach every kernel, so that solving them compiles it all."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ovenplan.model import Job, Objective, Oven, Problem, Step
from ovenplan.solvers import agreeable, bounds, exact
from ovenplan.solvers.dispatch import load_by_due_date
from ovenplan.solvers.driver import solve
from ovenplan.solvers.race import Race
from ovenplan.solvers.scaling import to_instance

_SECONDS = 0.5  # Enough to get to each kernel on a busy machine. Compiling is not counted.


def _shop(count: int, stretch: int = 1) -> Problem:
    jobs = [
        Job(f"J{k}", stretch * (2 + k * 5 % 7) + k % 3, stretch * (3 + k * 7 % count), size=2 + k % 5)
        for k in range(count)
    ]
    return Problem(jobs, [Oven("1", 9)])


def _agreeable_list(count: int, capacity: int) -> Problem:
    jobs = [Job(f"J{k}", 10 + k, 20 + k + k * k // (8 * capacity), 1 + k * 7 % 10) for k in range(count)]
    return Problem(jobs, [Oven("1", capacity)])


def _run(method: Callable[[Race], None], problem: Problem, objective: str) -> None:
    race = Race(to_instance(problem, Objective(objective)), _SECONDS)
    race.offer(load_by_due_date(race.instance)[0], "due-date loading")
    method(race)


def _bounds() -> None:
    for stretch in 1, 1000:  # Times too fine for the grid call for other kernels.
        _run(bounds.tighten, _shop(40, stretch), "tardiness + run-time")
    _run(bounds.tighten, _shop(8), "tardiness")  # So short that it gets to the branches.


def _short_lists() -> None:
    _run(exact.prove, _shop(6), "tardiness")


def _search() -> None:
    solve(_shop(20), "tardiness", work=1, threads=1)


def _search_with_routes() -> None:
    shop, route = _shop(20), [Step(duration=2), Step(duration=3)]
    jobs = (*shop.jobs, Job("routed", due=4, steps=route))
    solve(replace(shop, jobs=jobs), "tardiness", work=1, threads=1)


def _agreeable_lists() -> None:
    _run(agreeable.solve, _agreeable_list(60, 3), "weighted-late-jobs")
    _run(agreeable.solve, _agreeable_list(40, 3), "tardiness")
    _run(agreeable.solve, _agreeable_list(510, 2), "tardiness")
    for objective in "weighted-late-jobs", "tardiness":
        _run(agreeable.solve_as_published, _agreeable_list(30, 2), objective)


SAMPLES = {
    "search": _search,
    "bounds": _bounds,
    "short-lists": _short_lists,
    "routes": _search_with_routes,
    "agreeable": _agreeable_lists,
}
"""What most lists need comes first."""
