"""New times for the batches of a plan, in the same order. What cannot be kept is left for the checker."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ovenplan.model import Batch, Plan, Problem
from ovenplan.replanning.batches import identity
from ovenplan.replanning.calendars import Calendar, Need, Run
from ovenplan.replanning.timing import Pair, Stop, Timing, fixed_stop

_MOST_HOLDS, _MOST_WAIVED = 30, 10


def retime(problem: Problem, plan: Plan, ovens: Iterable[str] | None = None) -> Plan:
    """Run the batches of the named ovens (default: all) in the same order, each as early as it can go.

    Fixed batches stay, and a batch that no longer fits before one goes after it. A step follows the one
    before it, and holds that back for a longest wait; for that, batches on other ovens may go later.
    """
    lanes = plan.by_oven()
    chosen = set(lanes if ovens is None else ovens)
    calendars = [
        Calendar(problem, oven) for oven in problem.ovens if problem.has_routes or oven.name in chosen
    ]
    fixed = Counter(identity(problem, batch) for batch in problem.fixed)
    stops, kept = [], []
    for calendar in calendars:
        lane, begun = [], {identity(problem, batch) for batch in calendar.begun}
        for batch in lanes.pop(calendar.oven.name, ()):
            if not fixed[key := identity(problem, batch)]:
                lane.append(_free_stop(calendar, batch, may_advance=calendar.oven.name in chosen))
                continue
            fixed[key] -= 1
            if key in begun:
                kept.append(batch)
            else:
                lane.append(fixed_stop(calendar, batch))
        stops.append(list(_around_pins(calendar, lane)))
    if calendars:
        timed, is_kept = _timed(calendars, stops, lingers=False)
        if not is_kept and problem.has_routes:
            lingering, is_kept = _timed(calendars, stops, lingers=True)
            timed = lingering if is_kept else timed
        kept += timed
    return replace(plan, batches=(*kept, *(batch for lane in lanes.values() for batch in lane)))


def _free_stop(calendar: Calendar, batch: Batch, *, may_advance: bool) -> Stop:
    jobs, now = calendar.problem.jobs_in(batch), calendar.problem.start
    start, length = calendar.ticks(max(batch.start, now)), calendar.ticks(batch.end - batch.start)
    need = calendar.need(jobs) if jobs else Need(None, length, calendar.ready)
    if not may_advance:
        need = need._replace(release=max(need.release, start), duration=max(need.duration, length))
    return Stop(replace(batch, start=start, end=start + length), need)


def _around_pins(calendar: Calendar, lane: list[Stop]) -> Iterator[Stop]:
    """The oven's order, once each batch that does not fit before a fixed one has gone after it."""
    pins = deque((stop, stop.fixed) for stop in lane if stop.fixed)
    free, recipe = calendar.ready, calendar.recipe
    for stop in (stop for stop in lane if not stop.fixed):
        run = calendar.anyhow(free, recipe, stop.need)
        while pins and not _goes_before(calendar, stop, run, *pins[0]):
            pin, pinned = pins.popleft()
            yield pin
            free, recipe = max(free, pinned.end), pin.need.recipe
            run = calendar.anyhow(free, recipe, stop.need)
        free, recipe = run.end, stop.need.recipe
        yield stop
    yield from (pin for pin, _ in pins)


def _goes_before(calendar: Calendar, stop: Stop, run: Run, pin: Stop, pinned: Run) -> bool:
    lead_time = calendar.lead_time(stop.need.recipe, pin.need.recipe)
    return stop.batch.start <= pinned.start and run.end + lead_time <= pinned.start


def _timed(calendars: list[Calendar], order: list[list[Stop]], *, lingers: bool) -> tuple[list[Batch], bool]:
    """The batches at their times, and whether those keep the rules."""
    lanes, waived = [list(lane) for lane in order], set[Pair]()
    while True:
        is_hopeless = len(waived) > _MOST_WAIVED
        timing = Timing(calendars, lanes, lingers=lingers, waived=None if is_hopeless else waived)
        is_kept = timing.settle(_MOST_HOLDS, anyhow=True)
        if timing.endless:
            waived.add(timing.endless)
        elif not any(list(map(_give_way, calendars, lanes, timing.runs))):
            break
    batches = [
        stop.batch if stop.fixed else replace(stop.batch, start=run.start, end=run.end)
        for lane, runs in zip(lanes, timing.runs, strict=True)
        for stop, run in zip(lane, runs, strict=True)
    ]
    return batches, is_kept and not waived


def _give_way(calendar: Calendar, lane: list[Stop], runs: list[Run]) -> bool:
    """Move the first batch that its route has pushed into a fixed one behind that, if there is one."""
    for at in range(len(lane) - 1):
        stop, pin = lane[at : at + 2]
        if pin.fixed and not stop.fixed and not _goes_before(calendar, stop, runs[at], pin, pin.fixed):
            lane[at : at + 2] = pin, stop
            return True
    return False
