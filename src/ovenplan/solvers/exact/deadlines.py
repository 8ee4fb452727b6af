"""Refuting the deadlines of a list that is too long to be decided as a whole."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from heapq import heappush, heappushpop

from ovenplan.solvers.dispatch import load_by_due_date
from ovenplan.solvers.exact import conflicts, lateness_bounds
from ovenplan.solvers.exact.feasibility import Trial, decide
from ovenplan.solvers.exact.workload import work_deadlines
from ovenplan.solvers.instance import Instance
from ovenplan.solvers.race import Race
from ovenplan.solvers.relaxations import only, thinnable
from ovenplan.solvers.rules import CORE, COUNT_TERMS, LOAD_RULES, ROUTES, Scope

_SCOPE = Scope(CORE | COUNT_TERMS | LOAD_RULES | {ROUTES})
_FEW_DEADLINES = 60
_GROUP = 10
_SHARE = 0.2  # Of the time left, for each attempt.


def refute(race: Race) -> None:
    """Post a proof if a few jobs have no plan even by themselves, or a bound shows that some must be late."""
    instance = race.instance
    dated = sorted((time, job) for job, time in enumerate(work_deadlines(instance)) if time is not None)
    if not dated or not _SCOPE.admits(instance):
        return
    # A step says little without the rest of its order, so with routes only the bounds are tried.
    jobs, loose = [] if instance.links else [job for _, job in dated], thinnable(instance)
    leg = race.leg(_SHARE * race.seconds_left())
    for group in _tight_groups(instance, jobs):
        if leg.over() or race.best is not None:
            break
        part = only(loose, group)
        if not _loads_by_hand(part) and (method := decide(Trial(leg, part, leg.seconds_left() / 2))):
            conflicts.post(race, method, part)
            return
    attempts: list[tuple[conflicts.Judge, Instance]] = [(lateness_bounds.by_counting, instance)]
    if _GROUP < len(jobs) <= min(_FEW_DEADLINES, len(instance) // 2):
        attempts.append((decide, only(loose, sorted(jobs))))
    for judge, part in *attempts, (lateness_bounds.by_prices, instance):
        trial = Trial(race, part, _SHARE * race.seconds_left())
        has_dates = judge is decide or any(time is not None for time in part.deadline)
        if has_dates and not trial.over() and (method := judge(trial)):
            conflicts.post(race, method, part, judge)
            return


def _tight_groups(instance: Instance, by_deadline: list[int]) -> Iterator[list[int]]:
    """For each deadline, the jobs released last among those that must be out by then."""
    group: list[tuple[int, int, int]] = []
    for place, job in enumerate(by_deadline):
        entry = instance.release[job], -place, job
        if len(group) < _GROUP:
            heappush(group, entry)
        elif heappushpop(group, entry) is entry:
            continue
        if len(group) == min(_GROUP, len(by_deadline)):
            yield sorted(member for _, _, member in group)


def _loads_by_hand(instance: Instance) -> bool:
    return load_by_due_date(replace(instance, due=work_deadlines(instance)))[1]
