"""One solve, as it travels to a worker and back."""

from __future__ import annotations

import hashlib
import threading
from dataclasses import dataclass, fields, replace
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any, NamedTuple

from ovenplan.model import Objective, Plan, Problem, Result, check
from ovenplan.model.numbers import Number
from ovenplan.model.result import Status
from ovenplan.replanning.solve_near import solve_near
from ovenplan.solvers import solve, stopwatch


class Settings(NamedTuple):
    """What `solve` is given for every row."""

    time_limit: float | None
    seed: int
    threads: int
    work: int | None


class Answer(NamedTuple):
    """A result without its problem, which the asker already has."""

    status: Status
    value: Number | None
    lower_bound: Number | None
    method: str
    seconds: float
    plan: Plan | None
    reasons: tuple[str, ...]
    proven: tuple[str, ...] = ()
    mishaps: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Task:
    """A solve that is yet to run. `key` is a digest of all that can change its answer.

    If it has a plan to stay `near`, it leaves that only where this gains something.
    """

    problem: Problem
    objective: Objective
    settings: Settings
    key: str
    near: Plan | None = None

    def keeping_to(self, plan: Plan) -> Task:
        """The task that starts from the plan for another variant, as far as that has this one's ovens."""
        fixed, ovens = {(b.oven, b.start, b.jobs) for b in self.problem.fixed}, self.problem.oven_named
        free = (b for b in plan.batches if b.oven in ovens and (b.oven, b.start, b.jobs) not in fixed)
        near = Plan([*self.problem.fixed, *free])
        return replace(self, near=near, key=digest(self.key, near))

    def accept(self, answer: Answer) -> Result:
        """The result, once a plan from a worker or from disk has passed the checker here."""
        if answer.plan is not None:
            verdict = check(self.problem, answer.plan, self.objective)
            if not verdict.valid or verdict.value != answer.value:
                raise ValueError("the plan that came back does not pass the checker")
        return Result(objective=self.objective, problem=self.problem, **answer._asdict())


def run(task: Task, stop: threading.Event | None = None) -> Answer:
    """Solve a task. This is all that a worker does. A study shows nothing that tidying gains."""
    options: dict[str, Any] = {"stop": stop, "tidy": False, **task.settings._asdict()}
    if task.near is None:
        result = solve(task.problem, task.objective, **options)
    else:
        result = solve_near(task.problem, task.objective, task.near, stopwatch.now(), **options)
    return Answer(*(getattr(result, name) for name in Answer._fields))


def digest(*parts: object) -> str:
    """A name for some data and this release. A problem counts by its content, without its warnings."""
    hashed = hashlib.sha256(_release().encode())
    for part in parts:
        is_problem = isinstance(part, Problem)
        content = [getattr(part, f.name) for f in fields(Problem) if f.compare] if is_problem else part
        hashed.update(f"{content!a}\n".encode())
    return hashed.hexdigest()[:32]


@cache
def _release() -> str:
    try:
        return version("ovenplan")
    except PackageNotFoundError:
        return ""
