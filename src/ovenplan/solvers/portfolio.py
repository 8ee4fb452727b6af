"""Which methods run for one goal, in what order, and for how long."""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

from ovenplan.model import InputError, Plan
from ovenplan.solvers import agreeable, bounds, exact, limits, stopwatch
from ovenplan.solvers.dispatch import load_by_due_date
from ovenplan.solvers.instance import Instance, Schedule
from ovenplan.solvers.race import Race
from ovenplan.solvers.search.warm_start import mended

_AGREEABLE_SHARE = _TINY_SHARE = 0.85
_UNTIMED_PROOF_SECONDS = 10
_LONG = 2_000  # From so many jobs on, the search cannot rebuild the plan, so its start matters.
_BATCHES_GROUPED = 10
# Setting a method up cannot be interrupted, so with less time than this it is left out.
_SEARCH_JOBS_PER_SECOND, _PROOF_JOBS_PER_SECOND = 50_000, 3_000
_PROOF_LOADING_SECONDS = 0.6
_SMALL = 30  # Up to so many jobs the search is soon done, and the time is better spent on a proof.
_MEDIUM = 1_000  # Past so many jobs, the search gains more from the time than the bound does.
_FIRST_REPAIR_SHARE = 0.4  # On one thread, before the exact methods get their turn.


@dataclass(frozen=True, slots=True)
class Task:
    """How to go about one goal."""

    method: str = "auto"
    work: int | None = None
    initial: Plan | None = None
    own_goal: tuple[Instance, int] | None = None
    """Where the race also holds goals of higher rank: this goal alone, and what those add to the cost."""
    until_stalled: bool = False
    """Stop when the search stalls, and seek a proof only for a tiny list."""
    is_last: bool = True
    is_attempt: bool = False
    """Another method follows if there is no plan, so with fixed work no exact method is waited for."""


def run(race: Race, task: Task) -> None:
    """Run methods until the race is over or the work is spent."""
    instance = race.instance
    if task.method == "paper":
        agreeable.solve_as_published(race)
        return
    limits.check_batch_count(instance)
    with race.guarding("The exact method for agreeable lists"):
        _solve_agreeable(race, repeatable=task.work is not None)
    if not race.settled():
        with race.guarding("The test of necessary conditions"):
            exact.refute(race)
    if race.settled():
        return
    if obstacle := limits.past_64_bits(instance):
        if race.best is None:
            raise InputError(obstacle)
        return
    with race.guarding("The counting bound"):
        if (bound := bounds.quick(instance)) is not None:
            race.raise_bound(bound, "counting")
    start = _construct(race)
    if not len(instance) or (task.work is None and exact.is_tiny(instance)):
        with race.guarding("An exact method"):
            exact.prove(race.leg(_TINY_SHARE * race.seconds_left(), threads=1))
    if not len(instance) or race.settled():
        return
    if task.initial is not None:
        start = mended(instance, task.initial)
    elif race.best is not None and not _has_time(race, _SEARCH_JOBS_PER_SECOND):
        return
    with race.guarding("The search"):
        _search(race.leg(race.seconds_left()), start, task)
        return
    _prove(race)


def _has_time(race: Race, jobs_per_second: int) -> bool:
    return len(race.instance) < jobs_per_second * race.seconds_left()


def _solve_agreeable(race: Race, *, repeatable: bool) -> None:
    if not repeatable:
        agreeable.solve(race.leg(_AGREEABLE_SHARE * race.seconds_left()))
        return
    # How far an unfinished proof gets depends on the clock, so only a finished one may count.
    aside = race.aside(_UNTIMED_PROOF_SECONDS)
    agreeable.solve(aside)
    if aside.best is not None and aside.settled():
        race.offer(aside.best.schedule, aside.best.method)
        race.raise_bound(aside.best.cost, aside.bound_method)


def _construct(race: Race) -> Schedule:
    """Post first plans, and return the best start for the search, which need not be valid."""
    instance, began = race.instance, stopwatch.now()
    start, valid = load_by_due_date(instance)
    if valid:
        race.offer(start, "due-date loading")
    if (
        len(instance) >= _LONG
        and start
        and not instance.links
        and race.seconds_left() > 1.2 * (stopwatch.now() - began)
    ):
        grouped, valid = load_by_due_date(instance, group=_BATCHES_GROUPED * -(-len(instance) // len(start)))
        if valid:
            race.offer(grouped, "loading by due date and duration")
    return race.best.schedule if race.best else start


def _search(race: Race, start: Schedule, task: Task) -> None:
    from ovenplan.solvers.search.annealer import Steps
    from ovenplan.solvers.search.campaign import Campaign
    from ovenplan.solvers.search.population import Crew
    from ovenplan.solvers.search.repair import repair

    proving: Future[None] | None = None
    steps = Steps(*task.own_goal) if task.own_goal else None
    proves = task.work is None and not (task.until_stalled and race.best)

    def free_threads() -> int:
        return race.threads - (proving is not None and not proving.done())

    with ThreadPoolExecutor(race.threads) as pool:
        try:
            crew = Crew(pool, free_threads, task.work)
            campaign = Campaign(race, start, crew, steps)
            campaign.quick(keep_shape=task.initial is not None)
            found_one, nearest = race.best is not None, campaign.current()
            if proves and race.threads == 1:
                nearest = repair(race.leg(_FIRST_REPAIR_SHARE * race.seconds_left()), nearest, crew)
                _prove(race.leg(race.seconds_left() / 2))
            elif proves:
                proving = pool.submit(_prove, race)
            repair(race, nearest, crew)
            if race.best is None:
                if task.work is not None and not task.is_attempt:
                    _prove(race.leg(_UNTIMED_PROOF_SECONDS))
            elif not race.over():
                if not found_one:  # Whichever method found it, the search goes on from the first plan.
                    campaign = Campaign(race, race.best.schedule, crew, steps)
                if task.until_stalled:
                    campaign.until_stalled()
                    race.halt()
                else:
                    campaign.finish()
            if task.is_last and task.initial is None and steps is None:
                campaign.merge_batches()
            if proving is not None:
                proving.result()
        finally:
            race.halt()


def _prove(race: Race) -> None:
    """Raise the bound on one thread, which the search gets as soon as this returns."""
    seconds = race.seconds_left()
    hurried = seconds < _PROOF_LOADING_SECONDS and len(race.instance) > _SMALL and race.best is not None
    if hurried or not _has_time(race, _PROOF_JOBS_PER_SECOND):
        return
    with race.guarding("An exact method"):
        if race.best is None:
            exact.prove(race.leg(seconds, threads=1))
        if not race.over() and exact.has_a_chance(race.instance):
            bounds.tighten(race.leg(0.2 * seconds, threads=1))
            if not race.over():
                exact.prove(race.leg((1.0 if len(race.instance) <= _SMALL else 0.5) * seconds, threads=1))
        if not race.over():
            bounds.tighten(race.leg((0.8 if len(race.instance) <= _MEDIUM else 0.2) * seconds, threads=1))
