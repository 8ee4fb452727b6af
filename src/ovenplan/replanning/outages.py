"""When ovens are down: by the facts given now, by those that the saved plan keeps, or by their calendars."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ovenplan.model import Oven, Problem
from ovenplan.model.calendar import Window, first_window, without
from ovenplan.model.numbers import Number
from ovenplan.model.oven import Closures
from ovenplan.replanning.facts import Fact, meant


def outages(problem: Problem, kept: Iterable[Fact], given: Iterable[Fact]) -> list[Fact]:
    """All "down" facts, each with its start. One that is given replaces those that it overlaps."""
    now, show = problem.start, problem.clock.show
    down = [fact for fact in kept if fact.what == "down" and fact.oven in problem.oven_named]
    for fact in (fact for fact in given if fact.what in ("down", "up")):
        oven, at = meant(fact.oven, problem.oven_named, "oven", fact), now if fact.at is None else fact.at
        own = [one for one in down if one.oven == oven]
        if fact.what == "up":
            ending = [one for one in own if span(one)[0] < at]
            if not ending:
                words = f'no fact has oven "{oven}" down before {show(at)}.'
                raise fact.refusal(f"{words} If its downtime is in the Maintenance table, change it there.")
            last = max(ending, key=lambda one: span(one)[0])
            down[down.index(last)] = replace(last, until=at)
            continue
        if fact.at is None:  # It may be down already, and only the end is news.
            at = min([now, *(span(one)[0] for one in own if _meet(span(one), now, None))])
        if fact.until is not None and fact.until <= at:
            raise fact.refusal(f"it ends at {show(fact.until)}, which is not after {show(at)}.")
        down = [one for one in down if one not in own or not _meet(span(one), at, fact.until)]
        down.append(replace(fact, oven=oven, at=at))
    return down


def span(outage: Fact) -> Window:
    """From when until when the oven is down."""
    return outage.at or 0, outage.until


def with_outages(problem: Problem, down: Sequence[Fact], first: Number) -> Problem:
    """The problem in which those ovens are closed then. No batch began before `first`."""

    def closed(oven: Oven) -> Oven:
        gaps = [span(fact) for fact in down if fact.oven == oven.name]
        windows = [(first, None)] if oven.windows is None else oven.windows
        known = oven.closures or (Closures() if oven.windows is None else None)
        closures = known and known._replace(downtime=(*known.downtime, *gaps))
        return replace(oven, windows=without(windows, gaps), closures=closures) if gaps else oven

    return replace(problem, ovens=tuple(map(closed, problem.ovens))) if down else problem


def outage_in(down: Iterable[Fact], oven: str, start: Number, end: Number) -> Window | None:
    """The first of these outages that falls between two times."""
    spans = (span(fact) for fact in down if fact.oven == oven and _meet(span(fact), start, end))
    return min(spans, key=lambda one: one[0], default=None)


def closure_in(problem: Problem, oven: str, start: Number, end: Number) -> Window | None:
    """The first gap in the oven's windows between two times. The past before its first window is unknown."""
    windows = problem.oven_named[oven].windows if oven in problem.oven_named else None
    if windows is None:
        return None
    index = first_window(windows, start)
    closes = windows[index - 1][1] if index else problem.start
    for at in range(index, len(windows) + 1):
        opens, next_closes = windows[at] if at < len(windows) else (None, None)
        if closes is not None and closes < end and (opens is None or max(closes, start) < opens):
            return closes, opens
        if opens is None or opens >= end:
            break
        closes = next_closes
    return None


def _meet(window: Window, start: Number, end: Number | None) -> bool:
    opens, closes = window
    return (end is None or opens < end) and (closes is None or start < closes)
