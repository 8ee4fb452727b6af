"""How large an instance's numbers get, and the sizes past which the search refuses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import mul

from ovenplan.model import InputError
from ovenplan.model.numbers import show
from ovenplan.solvers.instance import Instance

MAX_BATCHES = 200_000
MAX_TICKS = 2**59
MAX_ROOM = 2**59
MAX_COST = 10**100
MAX_CHANGEOVER_CELLS = 4_000_000


def fewest_batches(instance: Instance) -> int:
    """The batches that the orders need if each is run alone in the oven that holds most of it."""
    return sum(_batches_alone(instance))


def _batches_alone(instance: Instance) -> Iterator[int]:
    kinds = {
        allowed: {(m.capacity, m.totals): m for m in map(instance.ovens.__getitem__, allowed)}.values()
        for allowed in set(instance.allowed_ovens)
    }
    for job, (quantity, allowed) in enumerate(zip(instance.quantity, instance.allowed_ovens, strict=True)):
        held = (instance.most_pieces(job, oven) for oven in kinds[allowed])
        yield 1 if quantity == 1 else -(-quantity // (max(held, default=0) or 1))


def check_batch_count(instance: Instance) -> None:
    """Refuse orders that would be split over too many batches."""
    if max(instance.quantity, default=1) > 1 and (needed := fewest_batches(instance)) > MAX_BATCHES:
        job = max(range(len(instance)), key=list(_batches_alone(instance)).__getitem__)
        raise InputError(
            f"These orders fill about {needed:,} batches; the limit is {MAX_BATCHES:,}. The largest is "
            f'"{instance.names[job]}", with {instance.quantity[job]:,} pieces. Check its quantity and size.'
        )


def past_64_bits(instance: Instance) -> str | None:
    """Why the search's 64-bit arithmetic cannot hold this instance, or None if it can."""
    ovens = instance.ovens
    tables = list(instance.changeover_tables().values())
    changeovers = [changeover for table in tables for changeover in table.values()]
    spans = [span for oven in ovens for span in (*oven.windows, *(oven.staffed or ()))]
    dates = [*_dates(instance), *(time for span in spans for time in span)]
    dates += [fixed.end for oven in ovens for fixed in oven.fixed_batches]
    longest = max(_longest_durations(instance), default=0) + _longest_lead_time(instance)
    longest += max((link.min_wait for link in instance.links), default=0)
    # No lane is longer than one batch for each piece, nor than the search has lots for.
    batches = min(sum(instance.quantity), 16 * MAX_BATCHES)
    if max(map(abs, filter(None, dates)), default=0) + batches * longest >= MAX_TICKS:
        return (
            f"The times are too long for their precision: counted in steps of {show(instance.tick, 30)}, "
            "a plan could pass 2^59 steps. Round the times to fewer decimals."
        )
    loads = [size * quantity for size, quantity in zip(instance.size, instance.quantity, strict=True)]
    if max(loads + [oven.capacity for oven in ovens]) >= MAX_ROOM:
        return "A size or capacity is 2^59 times the finest step among them, or more. Round the sizes."
    if max(_limited(instance), default=0) >= MAX_ROOM:
        return (
            "A limit, or the sum of its column, is 2^59 times the finest step in that column, or more. "
            "Round the column's values."
        )
    rates = [
        instance.run_rate,
        instance.batch_rate,
        instance.split_rate,
        instance.lateness_rate,
        instance.makespan_rate,
        *(s.cost for s in changeovers),
    ]
    if (
        max(rates + instance.tardy_rate + instance.late_cost + instance.finish_rate + instance.wait_rate)
        >= MAX_COST
    ):
        return "A weight or cost is 10^100 times the finest step among them, or more. Round the weights."
    kinds = len({recipe for table in tables for pair in table for recipe in pair})
    distinct = len({(id(oven.changeovers), oven.handling) for oven in ovens})
    if distinct * kinds**2 > MAX_CHANGEOVER_CELLS:
        return (
            f"{distinct:,} changeover tables of {kinds:,} recipes make more than {MAX_CHANGEOVER_CELLS:,} "
            "pairs. Group similar recipes."
        )
    return None


def _dates(instance: Instance) -> Iterator[int | None]:
    """The times and the longest stays and waits that are given, apart from the calendars."""
    yield from (oven.ready for oven in instance.ovens)
    yield from (instance.fixed_lateness, instance.fixed_makespan)
    for column in "release", "latest_start", "due", "deadline", "max_duration", "fixed_end":
        yield from getattr(instance, column)
    yield from (most for own in set(instance.by_oven) for _, most in own or ())
    for link in instance.links:
        yield link.max_wait
        yield from (time for time, _ in link.arrivals)


def _limited(instance: Instance) -> Iterator[int]:
    """How large the figures of the limits get."""
    for oven in instance.ovens:
        yield from filter(None, (*oven.totals, *oven.spreads))
    yield from (sum(map(mul, column, instance.quantity)) for column in zip(*instance.amounts, strict=True))
    yield from (max(map(abs, column)) for column in zip(*instance.levels, strict=True))


def _longest_durations(instance: Instance) -> Iterator[int]:
    for duration, own in zip(instance.duration, instance.by_oven, strict=True):
        yield max(least for least, _ in own) if own else duration


def _longest_lead_time(instance: Instance) -> int:
    times = (entry.time for table in instance.changeover_tables().values() for entry in table.values())
    return max(times, default=0) + max(oven.handling for oven in instance.ovens)


def horizon(instance: Instance, batches: Sequence[int] | None = None) -> int:
    """Some best plan has no batch that ends later, if each job is the longest in at most so many `batches`.

    Once the calendars have nothing new, any tick can be cut out of a plan in which no batch has its lead
    time, a least wait or the time that it needs.
    """
    lead_time, counts = _longest_lead_time(instance), batches or [*map(instance.parts, range(len(instance)))]
    work = sum((p + lead_time) * n for p, n in zip(_longest_durations(instance), counts, strict=True))
    waits = [(link.min_wait, instance.parts(link.after)) for link in instance.links if link.after is not None]
    work += min(sum(wait * n for wait, n in waits), max(waits, default=(0, 0))[0] * sum(counts))
    return max(_openings(instance)) + lead_time + work


def _openings(instance: Instance) -> Iterator[int]:
    yield from instance.release
    for oven in instance.ovens:
        yield oven.ready
        yield from (fixed.end for fixed in oven.fixed_batches)
        for spans in oven.windows, oven.staffed or ():
            yield from (opens if closes is None else closes for opens, closes in spans[-1:])


def reach(instance: Instance) -> int:
    """A number that no time, and no difference of two times, exceeds in size."""
    moments = [horizon(instance), *_dates(instance), *(link.min_wait for link in instance.links)]
    return 2 * max(abs(moment or 0) for moment in moments) + 1


def magnitude(instance: Instance) -> int:
    """A number that no time, load or cost exceeds in size, nor any sum on the way to a cost."""
    ovens, jobs, time = instance.ovens, range(len(instance)), reach(instance)
    rate = sum(instance.tardy_rate) + sum(instance.finish_rate)
    rate += instance.lateness_rate + instance.makespan_rate
    rate += instance.run_rate * (len(ovens) if instance.links else 1)  # On a route, a batch may stay in.
    batches = sum(instance.parts(job) for job in jobs) + sum(len(m.fixed_batches) for m in ovens)
    dearest_changeover = max(
        (changeover.cost for m in ovens for changeover in m.changeovers.values()), default=0
    )
    cost = abs(instance.constant) + rate * time + sum(instance.late_cost) + dearest_changeover * batches
    cost += (instance.batch_rate + instance.split_rate) * batches
    cost += sum(instance.wait_rate[job] * instance.quantity[job] for job in jobs)
    load = sum(instance.size[job] * instance.quantity[job] for job in jobs)
    return max(time, cost, load, *(oven.capacity for oven in ovens), *_limited(instance))
