"""Running a CP-SAT model in a race."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterable
from typing import Literal, TypeAlias

from ortools.sat.python import cp_model

from ovenplan.solvers import stopwatch
from ovenplan.solvers.instance import Schedule
from ovenplan.solvers.race import Race

METHOD = "CP-SAT"
INTERVALS = "linearization_level: 0 cp_model_probing_level: 0 symmetry_level: 0 max_presolve_iterations: 1"
"""The tuning for a model whose linear relaxation says little."""
COLUMNS = "linearization_level: 2 cp_model_presolve: false cp_model_probing_level: 0 symmetry_level: 0"
"""The tuning for a model that stands on its linear relaxation."""

_POLL_SECONDS = 0.02
_PATIENCE = 0.4  # The part of its time in which a solve has to come close.
_CLOSE = 0.02
_FEW_JOBS = 16  # The search has little use for more time, and the bound tends to close all at once.
_SETTLING_SECONDS = 1

Ending: TypeAlias = Literal["solved", "no plan", "stopped"]
Var: TypeAlias = cp_model.IntVar
Term: TypeAlias = cp_model.LinearExpr | int
Values: TypeAlias = Callable[[Term], int]
"""The value of each variable in one solution."""


def total(terms: Iterable[Term]) -> cp_model.LinearExpr:
    """A sum that stays an expression even if it is empty."""
    return cp_model.LinearExpr.sum(list(terms))


class _Reader(cp_model.CpSolverSolutionCallback):
    def __init__(self, race: Race, read: Callable[[Values], Schedule | None]) -> None:
        super().__init__()
        self.race, self.read = race, read

    def on_solution_callback(self) -> None:
        if (schedule := self.read(self.value)) is not None:
            self.race.offer(schedule, METHOD)


def minimise(
    race: Race,
    model: cp_model.CpModel,
    cost: cp_model.LinearExpr,
    read: Callable[[Values], Schedule | None],
    *,
    proves: bool,
    tuning: str,
) -> Ending:
    """Seek solutions that beat the best plan, and post the plans that `read` makes of them.

    If the model `proves`, which is to say that it has a solution as cheap as any plan, post its bounds too.
    """
    to_beat = race.best
    model.minimize(cost)
    if to_beat is not None:
        model.add(cost <= to_beat.cost - 1)

    def post(bound: float) -> None:
        if proves and math.isfinite(bound):
            race.raise_bound(round(bound) if to_beat is None else min(round(bound), to_beat.cost), METHOD)

    solver = _solver(tuning)
    solver.best_bound_callback = post
    done, interrupted = threading.Event(), threading.Event()
    watcher = threading.Thread(target=_watch, args=(race, solver, done, interrupted))
    watcher.start()
    try:
        status = solver.solve(model, _Reader(race, read))
    finally:
        done.set()
        watcher.join()
    if interrupted.is_set():  # Whatever the status then says, it is no finding.
        return "stopped"
    if status == cp_model.OPTIMAL:
        post(solver.value(cost))
    elif status == cp_model.INFEASIBLE and to_beat is not None:
        post(to_beat.cost)
    elif status == cp_model.INFEASIBLE:
        return "no plan" if proves else "stopped"
    else:
        return "stopped"
    return "solved"


def _solver(tuning: str) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.merge_text_format(tuning)
    solver.parameters.catch_sigint_signal = False
    return solver


def settle(model: cp_model.CpModel, goals: Iterable[cp_model.LinearExpr]) -> Values | None:
    """Minimise one goal after another in a model that has few choices left. This proves nothing."""
    values = None
    for goal in goals:
        model.minimize(goal)
        solver = _solver(f"max_time_in_seconds: {_SETTLING_SECONDS}")
        if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            break
        values = solver.value
        model.add(goal <= values(goal))
    return values


def _watch(
    race: Race, solver: cp_model.CpSolver, done: threading.Event, interrupted: threading.Event
) -> None:
    impatient = stopwatch.now() + (_PATIENCE if len(race.instance) > _FEW_JOBS else 1) * race.seconds_left()
    while not done.wait(_POLL_SECONDS):
        best, bound = race.best, race.bound
        far = best is not None and (bound is None or best.cost - bound > _CLOSE * abs(best.cost))
        if race.over() or (far and stopwatch.now() > impatient):
            interrupted.set()
            solver.stop_search()


def follow(arcs: Iterable[tuple[int, int, Var]], values: Values) -> list[int]:
    """The nodes of a circuit in order, from node 0 and without it."""
    successor = {tail: head for tail, head, taken in arcs if values(taken)}
    nodes = [successor.get(0, 0)]
    while nodes[-1]:
        nodes.append(successor[nodes[-1]])
    return nodes[:-1]
