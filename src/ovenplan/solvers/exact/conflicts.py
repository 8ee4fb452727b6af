"""Naming a few jobs and rules that together leave no plan.

Rules and jobs are dropped for as long as it is still proven that no plan exists. So whatever is
left when the time runs out is a true conflict, if not the smallest.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby
from typing import Any, TypeAlias

from ovenplan.model.job import describe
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


def _without_longest_waits(instance: Instance) -> Instance:
    links = [link._replace(max_wait=None) for link in instance.links]
    return replace(instance, latest_start=[None] * len(instance), links=links)


def _without_least_waits(instance: Instance) -> Instance:
    return replace(instance, links=[link._replace(min_wait=0) for link in instance.links])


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
        "the least waits": _without_least_waits,
        "the longest waits": _without_longest_waits,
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
        orders = [tuple(jobs) for _, jobs in groupby(range(len(instance)), instance.names.__getitem__)]
        orders.sort(key=lambda jobs: (dates[jobs[-1]] is not None, -(dates[jobs[-1]] or 0)))
        chunk = len(orders)
        while chunk and len(orders) <= _MOST_CHUNKS * chunk and not self.race.over():
            tried = orders
            for first in range(0, len(tried), chunk):
                dropped = set(tried[first : first + chunk])
                fewer = [order for order in orders if order not in dropped]
                if self._has_no_plan(instance, list(chain(*fewer))):
                    orders = fewer
            chunk = min(chunk // 2, len(orders))
        return sorted(chain(*orders))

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
    part = only(instance, jobs)
    if any(link.arrivals or link.departures for link in part.links):
        rules = list(dict.fromkeys(["the fixed batches", *rules]))
    *others, last = rules or ["the ovens' capacities"]
    broken = f"{', '.join(others)} and {last} together" if others else last
    if not jobs:
        return [f"The fixed batches cannot be run as they stand. What prevents it: {broken}."]
    orders = list(dict.fromkeys(part.names))
    names = listing(orders, _MOST_JOBS_NAMED)
    who = f"job {names}" if len(orders) == 1 else f"all of the jobs {names}"
    sentences = [f"No plan can hold {who}. What prevents it: {broken}."]
    deadlines = [deadline for deadline in part.deadline if deadline is not None]
    if len(orders) <= _MOST_JOBS_NAMED:
        sentences += _deadlines(part) if "the deadlines" in rules else ()
        sentences += _waits(part) if "the longest waits" in rules else ()
    elif "the deadlines" in rules and len(deadlines) == len(orders):
        opens, closes = (part.problem.clock.show(t * part.tick) for t in (min(part.release), max(deadlines)))
        sentences.append(f"They must all run between {opens} and {closes}.")
    return sentences


def _deadlines(part: Instance) -> Iterator[str]:
    clock, tick = part.problem.clock, part.tick
    for job, (name, deadline) in enumerate(zip(part.names, part.deadline, strict=True)):
        if deadline is not None:
            first = part.names.index(name)
            length = clock.show_length(sum(part.duration[first : job + 1]) * tick)
            begin, end = clock.show(part.release[first] * tick), clock.show(deadline * tick)
            yield f'Job "{name}" takes {length}, cannot start before {begin} and must end by {end}.'


def _waits(part: Instance) -> Iterator[str]:
    clock, tick = part.problem.clock, part.tick
    waits = {link.after: link.max_wait for link in part.links}
    for job, latest in enumerate(part.latest_start):
        who = describe(part.names[job], part.step[job])
        if latest is not None:
            yield f"{who} must start by {clock.show(latest * tick)}."
        elif (wait := waits.get(job)) is not None:
            yield f"{who} must start within {clock.show_length(wait * tick)} of the step before."
