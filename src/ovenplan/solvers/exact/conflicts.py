"""Naming a few jobs and rules that together leave no plan.

Rules and jobs are dropped for as long as it is still proven that no plan exists. So whatever is
left when the time runs out is a true conflict, if not the smallest.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from ovenplan.model.limit import LimitKind
from ovenplan.model.names import listing
from ovenplan.solvers.exact.facts import limited_columns
from ovenplan.solvers.exact.feasibility import Trial, decide
from ovenplan.solvers.exact.workload import work_deadlines
from ovenplan.solvers.instance import NO_RECIPE, Instance, Oven
from ovenplan.solvers.race import Race
from ovenplan.solvers.relaxations import can_thin_all, only, without_costs, without_min_loads
from ovenplan.solvers.rules import MAY_WAIT

Judge: TypeAlias = Callable[[Trial], str | None]
"""The name of a method that proves that the trial has no plan, if any."""
_Rules: TypeAlias = dict[str, Callable[[Instance], Instance]]

_SHARE_OF_A_TRIAL = 0.25  # Of the time left.
_MOST_JOBS_NAMED = 12
_MOST_CHUNKS = 32  # A conflict that needs more is too large to read, whatever else is dropped.


def _ovens(change: Callable[[Oven], Oven]) -> Callable[[Instance], Instance]:
    return lambda instance: replace(instance, ovens=[change(oven) for oven in instance.ovens])


def _jobs(column: str, value: Callable[[Instance], object]) -> Callable[[Instance], Instance]:
    def drop(instance: Instance) -> Instance:
        changed: dict[str, Any] = {column: [value(instance)] * len(instance)}
        return replace(instance, **changed)

    return drop


def _without_releases(instance: Instance) -> Instance:
    ready = min(oven.ready for oven in instance.ovens)
    return replace(instance, release=[min(release, ready) for release in instance.release])


def _without_recipes(instance: Instance) -> Instance:
    if len(set(instance.recipe)) < 2 or any(oven.changeovers for oven in instance.ovens):
        return instance  # Changeovers go by recipe, and would be dropped too.
    return replace(instance, recipe=[NO_RECIPE] * len(instance))


def _without_max_durations(instance: Instance) -> Instance:
    by_oven = [own and tuple((least, None) for least, _ in own) for own in instance.by_oven]
    return replace(instance, max_duration=[None] * len(instance), by_oven=by_oven)


def _without_limit(kind: LimitKind, column: int) -> Callable[[Instance], Instance]:
    def drop(oven: Oven) -> Oven:
        figures = getattr(oven, f"{kind}s")
        changed: dict[str, Any] = {f"{kind}s": (*figures[:column], None, *figures[column + 1 :])}
        return replace(oven, **changed)

    return _ovens(drop)


# Each rule in the planner's words, and how to drop it. Once the first two are gone, jobs can simply be
# deleted, which makes all further trials small.
_FIRST_RULES: _Rules = {
    "the minimum loads": without_min_loads,
    "the changeover times": _ovens(lambda oven: replace(oven, changeovers={})),
}


def _other_rules(instance: Instance) -> _Rules:
    problem, allowed = instance.problem, ["the allowed ovens"]
    if any(recipe.ovens is not None for recipe in problem.recipes):
        allowed.append("those that run each recipe")
    if any(limit.each is not None for limit in problem.limits):
        allowed.append("those whose limits admit each piece")
    narrowed = allowed[0] + (f" ({'; '.join(allowed[1:])})" if allowed[1:] else "")
    kinds: tuple[LimitKind, ...] = "total", "spread"
    return {
        "the fixed batches": _ovens(lambda oven: replace(oven, fixed_batches=())),
        "the staffed hours": _ovens(lambda oven: replace(oven, staffed=None)),
        "the ovens' windows": _ovens(lambda oven: replace(oven, windows=((oven.ready, None),))),
        "the handling times": _ovens(lambda oven: replace(oven, handling=0)),
        "the maximum durations": _without_max_durations,
        "the durations in each oven": _jobs("by_oven", lambda _: None),
        **{
            f'the limit on the {kind} of "{name}"': _without_limit(kind, column)
            for kind in kinds
            for column, name in enumerate(limited_columns(instance, kind))
        },
        narrowed: _jobs("allowed_ovens", lambda data: tuple(range(len(data.ovens)))),
        "the release times": _without_releases,
        "one recipe to a batch": _without_recipes,
        "the longest waits": _jobs("latest_start", lambda _: None),
        "the deadlines": _jobs("deadline", lambda _: None),
    }


def post(race: Race, method: str, instance: Instance, judge: Judge = decide) -> None:
    """Post the proof by `method` that the instance, the race's own or a looser one, has no plan."""
    inquiry = _Inquiry(race, judge)
    instance, rules = inquiry.drop_rules(without_costs(instance), range(len(instance)), _FIRST_RULES)
    jobs = inquiry.drop_jobs(instance)
    _, more_rules = inquiry.drop_rules(instance, jobs, _other_rules(instance))
    race.prove_infeasible(_sentences(instance, jobs, rules + more_rules), method)


class _Inquiry:
    def __init__(self, race: Race, judge: Judge) -> None:
        self.race, self.judge = race, judge

    def drop_rules(
        self, instance: Instance, jobs: Sequence[int], rules: _Rules
    ) -> tuple[Instance, list[str]]:
        kept = []
        for rule, drop in rules.items():
            looser = drop(instance)
            if looser == instance or self._has_no_plan(looser, jobs):
                instance = looser
            else:
                kept.append(rule)
        return instance, kept

    def drop_jobs(self, instance: Instance) -> list[int]:
        # The least urgent go first, so that what is left lies close together in time.
        dates = work_deadlines(instance)
        jobs = sorted(range(len(instance)), key=lambda job: (dates[job] is not None, -(dates[job] or 0)))
        chunk = len(jobs)
        while chunk and len(jobs) <= _MOST_CHUNKS * chunk and not self.race.over():
            tried = jobs
            for first in range(0, len(tried), chunk):
                dropped = set(tried[first : first + chunk])
                fewer = [job for job in jobs if job not in dropped]
                if self._has_no_plan(instance, fewer):
                    jobs = fewer
            chunk = min(chunk // 2, len(jobs))
        return sorted(jobs)

    def _has_no_plan(self, instance: Instance, jobs: Sequence[int]) -> bool:
        """Whether it is proven that these jobs have no plan, even with the help of the others."""
        race = self.race
        if race.over():
            return False
        seconds = _SHARE_OF_A_TRIAL * race.seconds_left()
        # Other jobs can help only by making up a minimum load or by bridging a changeover.
        if can_thin_all(instance):
            return bool(self.judge(Trial(race, only(instance, jobs), seconds)))
        kept = set(jobs)
        may_wait = [may or job not in kept for job, may in enumerate(instance.may_wait)]
        if any(may_wait):
            instance = replace(instance, may_wait=may_wait, rules=instance.rules | {MAY_WAIT})
        return bool(self.judge(Trial(race, instance, seconds)))


def _sentences(instance: Instance, jobs: Sequence[int], rules: Sequence[str]) -> list[str]:
    *others, last = rules or ["the ovens' capacities"]
    broken = f"{', '.join(others)} and {last} together" if others else last
    if not jobs:
        return [f"The fixed batches cannot be run as they stand. What prevents it: {broken}."]
    names = listing([instance.names[job] for job in jobs], _MOST_JOBS_NAMED)
    who = f"job {names}" if len(jobs) == 1 else f"all of the jobs {names}"
    sentences = [f"No plan can hold {who}. What prevents it: {broken}."]
    clock, tick = instance.problem.clock, instance.tick
    deadlines = [deadline for job in jobs if (deadline := instance.deadline[job]) is not None]
    if "the deadlines" in rules and len(deadlines) == len(jobs) > _MOST_JOBS_NAMED:
        opens, closes = min(instance.release[job] for job in jobs), max(deadlines)
        sentences.append(
            f"They must all run between {clock.show(opens * tick)} and {clock.show(closes * tick)}."
        )
    elif "the deadlines" in rules and len(jobs) <= _MOST_JOBS_NAMED:
        for job in jobs:
            if (deadline := instance.deadline[job]) is not None:
                length = clock.show_length(instance.duration[job] * tick)
                begin, end = clock.show(instance.release[job] * tick), clock.show(deadline * tick)
                sentences.append(
                    f'Job "{instance.names[job]}" takes {length}, cannot start before {begin} '
                    f"and must end by {end}."
                )
    if "the longest waits" in rules and len(jobs) <= _MOST_JOBS_NAMED:
        sentences += [
            f'Job "{instance.names[job]}" must start by {clock.show(latest * tick)}.'
            for job in jobs
            if (latest := instance.latest_start[job]) is not None
        ]
    return sentences
