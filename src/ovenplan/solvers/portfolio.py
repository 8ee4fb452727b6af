"""Which methods run, in what order, and for how long."""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor

from ovenplan.model import InputError, Plan
from ovenplan.solvers import agreeable, bounds, exact, limits, stopwatch
from ovenplan.solvers.dispatch import load_by_due_date
from ovenplan.solvers.instance import Schedule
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


def run(race: Race, method: str, work: int | None, initial: Plan | None) -> None:
    """Run methods until the race is over or the work is spent."""
    if method == "paper":
        agreeable.solve_as_published(race)
        return
    limits.check_batch_count(race.instance)
    _solve_agreeable(race, repeatable=work is not None)
    if not race.settled():
        exact.refute(race)
    if race.settled():
        return
    if obstacle := limits.past_64_bits(race.instance):
        if race.best is None:
            raise InputError(obstacle)
        return
    race.raise_bound(bounds.quick(race.instance), "counting")
    start = _construct(race)
    if not len(race.instance) or (work is None and exact.is_tiny(race.instance)):
        exact.prove(race.leg(_TINY_SHARE * race.seconds_left(), threads=1))
    if not len(race.instance):
        return
    if initial is not None and not race.settled():
        _search(race, mended(race.instance, initial), work, keep_shape=True)
    elif not race.settled() and (race.best is None or _has_time(race, _SEARCH_JOBS_PER_SECOND)):
        _search(race, start, work, keep_shape=False)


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
    if len(instance) >= _LONG and start and race.seconds_left() > 1.2 * (stopwatch.now() - began):
        grouped, valid = load_by_due_date(instance, group=_BATCHES_GROUPED * -(-len(instance) // len(start)))
        if valid:
            race.offer(grouped, "loading by due date and duration")
    return race.best.schedule if race.best else start


def _search(race: Race, start: Schedule, work: int | None, *, keep_shape: bool) -> None:
    from ovenplan.solvers.search.campaign import Campaign

    proving: Future[None] | None = None

    def free_threads() -> int:
        return race.threads - (proving is not None and not proving.done())

    with ThreadPoolExecutor(race.threads) as pool:
        try:
            campaign = Campaign(race, start, work, pool, free_threads)
            campaign.quick(keep_shape=keep_shape)
            if work is None and race.threads == 1:
                _prove(race.leg(race.seconds_left() / 2))
            elif work is None:
                proving = pool.submit(_prove, race)
            campaign.finish()
            if not keep_shape:
                campaign.tidy()
            if proving is not None:
                proving.result()
            elif race.best is None:
                exact.prove(race.leg(_UNTIMED_PROOF_SECONDS, threads=1))
        finally:
            race.halt()


def _prove(race: Race) -> None:
    """Raise the bound on one thread, which the search gets as soon as this returns."""
    seconds = race.seconds_left()
    hurried = seconds < _PROOF_LOADING_SECONDS and len(race.instance) > _SMALL and race.best is not None
    if hurried or not _has_time(race, _PROOF_JOBS_PER_SECOND):
        return
    if race.best is None:
        exact.prove(race.leg(seconds, threads=1))
    if not race.over():
        bounds.tighten(race.leg(0.2 * seconds, threads=1))
    if not race.over():
        share = 1.0 if len(race.instance) <= _SMALL else 0.5
        exact.prove(race.leg(share * seconds, threads=1))
