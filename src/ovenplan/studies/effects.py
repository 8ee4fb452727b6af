"""What a change does to the orders: the row's plan beside the baseline's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from ovenplan.model import Result
from ovenplan.model.measures import Measures
from ovenplan.model.numbers import Number, tidy
from ovenplan.model.words import counted
from ovenplan.reports.words import how_long, when
from ovenplan.studies.waiting import left_out


@dataclass(frozen=True, slots=True)
class Effect:
    """`cost` is the value less the baseline's, if both plans leave out as much; a saving is negative.

    `become_late` has how late each order is that was on time, and `become_on_time` how late each was.
    `later` and `less_late` have by how much, for orders that are late in both. `ships` has when each rush
    order is finished.
    """

    cost: Number | None
    become_late: Mapping[str, Number]
    become_on_time: Mapping[str, Number]
    later: Mapping[str, Number]
    less_late: Mapping[str, Number]
    ships: Mapping[str, Number]


def effect_of(result: Result, base: Result | None, orders: Sequence[str]) -> Effect | None:
    """None without a plan. The `orders` are those that the baseline lacks."""
    if result.plan is None or result.value is None:
        return None
    finishes = Measures(result.problem, result.plan).finishes
    ships = {job.name: end for job, end in finishes if job.name in orders}
    if base is None or base.value is None:
        return Effect(None, {}, {}, {}, {}, ships)
    was, now = _delays(base), _delays(result)
    moved = [(name, was[name], now[name]) for name in now if name in was and was[name] != now[name]]
    moved.sort(key=lambda order: -max(order[1] - order[2], order[2] - order[1]))
    return Effect(
        tidy(result.value - base.value) if left_out(result) == left_out(base) else None,
        {name: after for name, before, after in moved if not before},
        {name: before for name, before, after in moved if not after},
        {name: tidy(after - before) for name, before, after in moved if after > before > 0},
        {name: tidy(before - after) for name, before, after in moved if before > after > 0},
        ships,
    )


def _delays(result: Result) -> dict[str, Number]:
    lateness = Measures(result.problem, result.plan).lateness if result.plan else []
    return {job.name: tidy(max(by, 0)) for job, by in lateness}


def sentences(effect: Effect, result: Result, *, has_base: bool) -> Iterator[tuple[str, str]]:
    """Each with its tone: "good", "late" or none."""
    clock = result.problem.clock
    for name, end in effect.ships.items():
        by = end - (result.problem.job_named[name].due or 0)
        spare = f", with {how_long(clock, -by)} to spare" if by else ""
        verdict = f"{how_long(clock, by)} late" if by > 0 else f"on time{spare}"
        at = "" if clock.origin else "at "
        yield f'"{name}" would be finished {at}{when(clock, end)}: {verdict}.', "late" if by > 0 else "good"
    groups = [
        (effect.become_late, "would become late", "by {}", "late"),
        (effect.become_on_time, "would be on time", "was {} late", "good"),
        (effect.later, "would be later still", "by {}", ""),
        (effect.less_late, "would be less late", "by {}", ""),
    ]
    for orders, verb, amount, tone in groups:
        if orders:
            named = (f'"{name}" ({amount.format(how_long(clock, by))})' for name, by in orders.items())
            yield (
                f"{counted(len(orders), 'order')} {verb}: {_first_of(named, len(orders), 8 if tone else 3)}.",
                tone,
            )
    if has_base and not any(orders for orders, *_ in groups) and _delays(result):
        yield f"No {'other ' if effect.ships else ''}order would become late, and no delay would change.", ""


def _first_of(items: Iterable[str], total: int, most: int) -> str:
    shown = ", ".join(islice(items, most))
    return shown + (f" and {total - most:,} more" if total > most else "")
