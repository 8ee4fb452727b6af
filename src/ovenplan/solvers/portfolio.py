"""Which methods run, in what order, and for how long."""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor

from ovenplan.model import InputError, Plan
from ovenplan.solvers import agreeable, bounds, exact, limits
from ovenplan.solvers.dispatch import load_by_due_date
from ovenplan.solvers.instance import Schedule
from ovenplan.solvers.race import Race
from ovenplan.solvers.search.mending import mended

_AGREEABLE_SHARE = 0.85
_UNTIMED_PROOF_SECONDS = 10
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
    if obstacle := limits.past_machine_words(race.instance):
        if race.best is None:
            raise InputError(obstacle)
        return
    start, valid = load_by_due_date(race.instance)
    if valid:
        race.offer(start, "due-date loading")
    race.raise_bound(bounds.quick(race.instance), "counting")
    if not len(race.instance):
        exact.prove(race)
    elif initial is not None and not race.settled():
        _search(race, mended(race.instance, initial), work, keep_shape=True)
    elif not race.over():
        _search(race, race.best.schedule if race.best else start, work, keep_shape=False)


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
            if proving is not None:
                proving.result()
            elif race.best is None:
                exact.prove(race.leg(_UNTIMED_PROOF_SECONDS, threads=1))
        finally:
            race.halt()


def _prove(race: Race) -> None:
    """Raise the bound on one thread, which the search gets as soon as this returns."""
    seconds = race.seconds_left()
    if race.best is None:
        exact.prove(race.leg(seconds, threads=1))
    if not race.over():
        bounds.tighten(race.leg(0.2 * seconds, threads=1))
    if not race.over():
        share = 1.0 if len(race.instance) <= _SMALL else 0.3
        exact.prove(race.leg(share * seconds, threads=1))
