"""Places for jobs that disturb no old batch: spare room, idle time, and the end of an oven's day."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import groupby
from typing import NamedTuple

from ovenplan.replanning.calendars import Need, Run
from ovenplan.replanning.draft import Draft, Load, Pieces

_MOST_TRIES = 30


class _Stay(NamedTuple):
    load: Load
    start: int
    end: int


class _Option(NamedTuple):
    cost: int
    is_new: bool
    end: int
    start: int
    oven: int
    at: int
    pieces: int


def tuck_in(
    draft: Draft,
    lanes: Mapping[int, Iterable[Load]],
    loose: Pieces,
    over: Callable[[], bool],
    *,
    pushes: bool = False,
) -> bool:
    """Offer these lanes, with the loose pieces put where they cost least without delaying a batch.

    If it `pushes`, they may also go ahead of a batch that is not fixed, and delay that.
    """
    data = draft.instance

    def urgency(jobs: list[int]) -> tuple[object, ...]:
        due = draft.jobs[jobs[0]].due
        return due is None, due, -data.duration[jobs[0]]

    days = _Days(draft, lanes, over, pushes)
    orders = [list(jobs) for _, jobs in groupby(sorted(loose), key=data.names.__getitem__)]
    if not all(days.add({job: loose[job] for job in jobs}) for jobs in sorted(orders, key=urgency)):
        return False
    return draft.offer({oven: [stay.load for stay in day] for oven, day in days.stays.items()})


class _Days:
    """What each oven does, at the old times where those can still be kept."""

    def __init__(
        self, draft: Draft, lanes: Mapping[int, Iterable[Load]], over: Callable[[], bool], pushes: bool
    ) -> None:
        self.draft, self.over, self.pushes = draft, over, pushes
        self.stays = {oven: list(self._timed(oven, loads)) for oven, loads in lanes.items()}
        self.link_into = {link.after: link for link in draft.instance.links}

    def _timed(self, oven: int, loads: Iterable[Load]) -> Iterator[_Stay]:
        calendar = self.draft.calendars[oven]
        free, before = calendar.ready, calendar.recipe
        for load in loads:
            need = self.draft.need(load, oven)
            # Without a home only the oven times it, unless it has to wait for the step before.
            wanted = load.home.start if load.home else load.near.start if self.draft.instance.links else None
            run = load.near if load.fixed else need and calendar.earliest(free, before, need, wanted)
            start, free = run or (free, free)
            before = self.draft.instance.recipe_names[load.recipe]
            yield _Stay(load, start, free)

    def add(self, order: Pieces) -> bool:
        """Put in one order, step by step. If a step waits too long, try again with the one before later.

        An order that is split is left for the draft's timing to hold back, as its parts each have their wait.
        """
        data, before = self.draft.instance, self.stays
        not_before = {job: data.release[job] for job in order}
        for tries_left in reversed(range(_MOST_TRIES)):
            self.stays = {oven: list(day) for oven, day in before.items()} if len(order) > 1 else before
            for job, pieces in order.items():
                link, arrivals = self.link_into.get(job), self._arrivals(job, pieces)
                starts = [self._place(job, n, max(ready, not_before[job])) for ready, n in arrivals]
                if None in starts:
                    return False
                if link and link.max_wait is not None and tries_left and len(starts) == 1:
                    until = (starts[0] or 0) - link.max_wait
                    if (
                        link.before is not None
                        and link.before in order
                        and until > arrivals[0][0] - link.min_wait
                    ):
                        not_before[link.before] = until - data.duration[link.before]
                        break
            else:
                break
        return True

    def _arrivals(self, job: int, pieces: int) -> list[tuple[int, int]]:
        """When the job's last so many pieces may go in, as (time, pieces) in order."""
        data, link = self.draft.instance, self.link_into.get(job)
        if link is None:
            return [(data.release[job], pieces)]
        out = list(link.arrivals)
        if link.before is not None:
            stays = (stay for day in self.stays.values() for stay in day if link.before in stay.load.jobs)
            out += [(stay.end, stay.load.jobs[link.before]) for stay in stays]
        arrivals = []
        for end, count in sorted(out, reverse=True):
            if pieces:
                count = min(count, pieces) if data.splittable[job] else pieces
                arrivals.append((end + link.min_wait, count))
                pieces -= count
        return arrivals[::-1]

    def _place(self, job: int, left: int, release: int) -> int | None:
        """Put in so many pieces, and give the start of the first batch; None if there is no place."""
        draft, starts = self.draft, []
        while left:
            ovens = draft.instance.allowed_ovens[job]
            best = min(
                (one for oven in ovens for one in self._options(oven, job, left, release)), default=None
            )
            if best is None or self.over():
                return None
            day, run, left = self.stays[best.oven], Run(best.start, best.end), left - best.pieces
            if best.is_new:
                day.insert(best.at, _Stay(draft.load({job: best.pieces}, run), *run))
            else:
                load = day[best.at].load
                fuller = load.jobs | {job: load.jobs.get(job, 0) + best.pieces}
                day[best.at] = _Stay(draft.load(fuller, run, load.home), *run)
            starts.append(best.start)
        return min(starts)

    def _options(self, oven: int, job: int, left: int, release: int) -> Iterator[_Option]:
        """The first spare room and the first idle time on this oven that take the job."""
        draft, data, calendar = self.draft, self.draft.instance, self.draft.calendars[oven]
        most = min(left, draft.problem.load_rules.most_pieces(draft.jobs[job], calendar.oven))
        least = 1 if data.splittable[job] else left
        if most < least:
            return
        need = calendar.need([draft.jobs[job]])._replace(release=release)
        for is_new, found in enumerate(
            (self._room(oven, job, least, most, need), self._gap(oven, need, most))
        ):
            if found:
                at, run, pieces = found
                cost = data.job_cost(job, run.end)
                if not data.is_last[job]:  # What it costs shows only at the last step, so hurry.
                    cost = run.end
                elif is_new:
                    before = self.stays[oven][at - 1].load.recipe if at else data.ovens[oven].recipe
                    cost += data.ovens[oven].changeover(before, data.recipe[job]).cost
                    cost += data.run_rate * need.duration
                if need.is_met_by(run):
                    yield _Option(cost, bool(is_new), run.end, run.start, oven, at, pieces)

    def _room(self, oven: int, job: int, least: int, most: int, need: Need) -> tuple[int, Run, int] | None:
        draft, data, day = self.draft, self.draft.instance, self.stays[oven]
        fullest = data.ovens[oven].capacity - least * data.size[job]
        for at, (load, start, end) in enumerate(day):
            if load.size <= fullest and load.recipe == data.recipe[job] and not load.fixed:
                long_enough = need.duration <= end - start or (at == len(day) - 1 and not load.home)
                if long_enough and need.release <= start and draft.fits(load.jobs, job, least, oven):
                    pieces = _most(least, most, partial(draft.fits, load.jobs, job, oven=oven))
                    return at, Run(start, max(end, start + need.duration)), pieces
        return None

    def _gap(self, oven: int, need: Need, pieces: int) -> tuple[int, Run, int] | None:
        calendar, recipes = self.draft.calendars[oven], self.draft.instance.recipe_names
        free, before = calendar.ready, calendar.recipe
        for at, following in enumerate([*self.stays[oven], None]):
            after = recipes[following.load.recipe] if following else None
            yields = following is None or (
                self.pushes and not following.load.fixed and following.end > need.release
            )
            room = 0 if following is None else following.start
            if yields or room - max(free, need.release) >= need.duration:
                run = calendar.earliest(free, before, need)
                if run and (yields or run.end + calendar.lead_time(need.recipe, after) <= room):
                    return at, run, pieces
            if following:
                free, before = following.end, after
        return None


def _most(least: int, most: int, fits: Callable[[int], bool]) -> int:
    """The most pieces that fit, given that `least` do."""
    while least < most:
        middle = (least + most + 1) // 2
        least, most = (middle, most) if fits(middle) else (least, middle - 1)
    return least
