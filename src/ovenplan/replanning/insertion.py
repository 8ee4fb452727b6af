"""Places for jobs that disturb no old batch: spare room, idle time, and the end of an oven's day."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from ovenplan.replanning.draft import Draft, Load, Pieces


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
    draft: Draft, lanes: Mapping[int, Iterable[Load]], loose: Pieces, over: Callable[[], bool]
) -> bool:
    """Offer these lanes, with the loose pieces put where they cost least without delaying a batch."""
    data = draft.instance
    days = {oven: list(_stays(draft, oven, loads)) for oven, loads in lanes.items()}
    for job in sorted(loose, key=lambda job: (data.due[job] is None, data.due[job], -data.duration[job])):
        left = loose[job]
        while left:
            options = (
                option for oven, day in days.items() for option in _options(draft, oven, day, job, left)
            )
            best = min(options, default=None)
            if best is None or over():
                return False
            day, left = days[best.oven], left - best.pieces
            if best.is_new:
                day.insert(best.at, _Stay(draft.load({job: best.pieces}), best.start, best.end))
            else:
                load = day[best.at].load
                fuller = draft.load(load.jobs | {job: load.jobs.get(job, 0) + best.pieces}, load.home)
                day[best.at] = _Stay(fuller, best.start, best.end)
    return draft.offer({oven: [stay.load for stay in day] for oven, day in days.items()})


def _stays(draft: Draft, oven_index: int, loads: Iterable[Load]) -> Iterator[_Stay]:
    """The loads at their old times where those can still be kept."""
    oven = draft.instance.ovens[oven_index]
    free, recipe = oven.ready, oven.recipe
    for load in loads:
        if load.fixed:
            start, free = load.fixed.start, load.fixed.end
        else:
            release = max(load.release, load.home.start) if load.home else load.release
            changeover = oven.changeover(recipe, load.recipe).time
            run = oven.earliest(free, changeover, release, load.duration, load.max_duration)
            start, free = run or (free, free)
        recipe = load.recipe
        yield _Stay(load, start, free)


def _options(draft: Draft, oven_index: int, day: list[_Stay], job: int, left: int) -> Iterator[_Option]:
    """The first spare room and the first idle time on this oven that take the job."""
    data = draft.instance
    oven, size, duration, recipe = (
        data.ovens[oven_index],
        data.size[job],
        data.duration[job],
        data.recipe[job],
    )
    least = size if data.splittable[job] else size * left
    if oven_index not in data.allowed_ovens[job] or least > oven.capacity:
        return
    release, limit = data.release[job], data.max_duration[job]
    for at, (load, start, end) in enumerate(day):
        if load.size + least <= oven.capacity and load.recipe == recipe and not load.fixed:
            long_enough = duration <= end - start or (at == len(day) - 1 and not load.home)
            pieces = min(left, (oven.capacity - load.size) // size)
            if long_enough and release <= start and draft.fits(load.jobs, job, pieces, oven_index):
                end = max(end, start + duration)
                yield _Option(data.job_cost(job, end), False, end, start, oven_index, at, pieces)
                break
    free, before = oven.ready, oven.recipe
    for at, following in enumerate([*day, None]):
        if following is None or following.start - max(free, release) >= duration:
            changeover = oven.changeover(before, recipe)
            run = oven.earliest(free, changeover.time, release, duration, limit)
            if run and (
                following is None
                or run[1] + oven.changeover(recipe, following.load.recipe).time <= following.start
            ):
                cost = data.job_cost(job, run[1]) + changeover.cost + data.run_rate * duration
                yield _Option(cost, True, run[1], run[0], oven_index, at, min(left, oven.capacity // size))
                return
        if following:
            free, before = following.end, following.load.recipe
