"""From the races of a solve to its result. Only a checked plan, and only claims that it bears out, leave."""

from __future__ import annotations

from typing import Any

from ovenplan.model import Objective, Plan, Problem, Result, check
from ovenplan.model.measures import Measures
from ovenplan.model.result import WAITING
from ovenplan.solvers.goals import Goals
from ovenplan.solvers.race import Entry, Race
from ovenplan.solvers.scaling import to_plan

_LET_ORDERS_WAIT = "To plan the rest and see which orders have to wait, let orders wait (--may-wait)."


def without_plan(problem: Problem, objective: Objective, reasons: tuple[str, ...], **fields: Any) -> Result:
    """A result that has no plan, and points to the way to get one."""
    advice = () if all(job.may_wait for job in problem.jobs) else (_LET_ORDERS_WAIT,)
    return Result(
        problem=problem,
        objective=objective,
        value=None,
        lower_bound=None,
        plan=None,
        seconds=0.0,
        reasons=(*reasons, *advice),
        **fields,
    )


def result_of(goals: Goals, objective: Objective) -> Result:
    """The last plan that passes the checker, with what is proven about it."""
    clock, races = goals.clock, list(goals.races)
    problem, is_best = clock.instance.problem, True
    for race in reversed(races):
        for entry in race.entries:
            plan = to_plan(race.instance, entry.schedule)
            verdict = check(problem, plan, objective)
            if verdict.valid:
                fields = {"status": "feasible", "lower_bound": None, "method": entry.method}
                if is_best:
                    fields |= _claims(goals, race, entry, plan, verdict.value)
                return Result(
                    problem=problem,
                    objective=objective,
                    value=verdict.value,
                    plan=plan,
                    seconds=0.0,
                    mishaps=tuple(clock.mishaps),
                    **fields,  # type: ignore[arg-type]
                )
            is_best = False
            clock.report(
                f"{entry.method} made an invalid plan, which was dropped. {verdict.violations[0]}"[:-1]
            )
    race, mishaps = races[0] if races else clock, tuple(clock.mishaps)
    if race.infeasible:
        return without_plan(
            problem, objective, race.reasons, status="infeasible", method=race.bound_method, mishaps=mishaps
        )
    reasons = race.reasons or ("The time ran out before a plan was found. Allow more time.",)
    return without_plan(problem, objective, reasons, status="unknown", method="search", mishaps=mishaps)


def _claims(goals: Goals, race: Race, entry: Entry, plan: Plan, value: object) -> dict[str, Any]:
    """The status, the bound and the goals proven, if the checker's figures agree with the solvers'."""
    stages, measures = list(goals.stages), Measures(goals.clock.instance.problem, plan)
    claims: dict[str, Any] = {}
    proven = [WAITING] if goals.fewest_wait and measures.waiting else []
    all_proven = goals.fewest_wait
    for rank, stage in enumerate(stages):
        own, bound = stage.own, stage.standing()[1]
        checked = measures.value(stage.goal) if rank else value
        if checked != own.value(entry.cost if own is race.instance else own.cost(entry.schedule)):
            race.report(f"{entry.method} and the checker disagree on the plan's {stage.goal}")
            return {}
        if bound is not None and bound > checked and (all_proven or not rank):  # type: ignore[operator]
            race.report(
                f"{stage.race.bound_method} ruled out a plan that exists, so nothing is called proven"
            )
            return {}
        all_proven = all_proven and bound == checked
        if rank and all_proven:
            proven.append(str(stage.goal))
        elif not rank:
            found = stage.race.best or entry
            claims = {"lower_bound": bound, "method": found.method}
            if all_proven:
                claims["status"] = "optimal"
                if stage.race.bound_method != found.method:
                    claims["method"] += f", proven by {stage.race.bound_method}"
    if claims and not claims["method"].startswith(entry.method):
        claims["method"] += f"; then {entry.method} for the later goals"
    return claims | {"proven": tuple(proven)}
