"""How large an instance's numbers get, and the sizes past which the search refuses."""

from __future__ import annotations

from collections.abc import Iterator

from ovenplan.model import InputError
from ovenplan.model.numbers import show
from ovenplan.solvers.instance import Instance

MAX_BATCHES = 200_000
MAX_TICKS = 2**59
MAX_ROOM = 2**59
MAX_COST = 10**100
MAX_CHANGEOVER_CELLS = 4_000_000


def fewest_batches(instance: Instance) -> int:
    """The batches that the orders need if each is run alone in its largest oven."""
    largest = _largest_ovens(instance)
    return sum(
        -(-quantity // max(1, largest[ovens] // size))
        for quantity, size, ovens in zip(
            instance.quantity, instance.size, instance.allowed_ovens, strict=True
        )
    )


def _largest_ovens(instance: Instance) -> dict[tuple[int, ...], int]:
    return {
        ovens: max((instance.ovens[oven].capacity for oven in ovens), default=0)
        for ovens in set(instance.allowed_ovens)
    }


def check_batch_count(instance: Instance) -> None:
    """Refuse orders that would be split over too many batches."""
    if max(instance.quantity, default=1) > 1 and (needed := fewest_batches(instance)) > MAX_BATCHES:
        job = max(range(len(instance)), key=lambda job: instance.quantity[job] * instance.size[job])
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
    dates = [
        *instance.due,
        *instance.release,
        *instance.deadline,
        *instance.fixed_end,
        *instance.max_duration,
    ]
    dates += [time for span in spans for time in span] + [instance.fixed_lateness, instance.fixed_makespan]
    dates += [time for oven in ovens for time in (oven.ready, *(fixed.end for fixed in oven.fixed_batches))]
    longest = max(instance.duration, default=0) + max(
        (changeover.time for changeover in changeovers), default=0
    )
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
    if len(tables) * kinds**2 > MAX_CHANGEOVER_CELLS:
        return (
            f"{len(tables):,} changeover tables of {kinds:,} recipes make more than {MAX_CHANGEOVER_CELLS:,} "
            "pairs. Group similar recipes."
        )
    return None


def horizon(instance: Instance) -> int:
    """No batch ends later than this if each starts as early as it can."""
    longest_changeover = max(
        (changeover.time for m in instance.ovens for changeover in m.changeovers.values()), default=0
    )
    work = sum((p + longest_changeover) * instance.parts(job) for job, p in enumerate(instance.duration))
    return max(_openings(instance)) + longest_changeover + work


def _openings(instance: Instance) -> Iterator[int]:
    yield from instance.release
    for oven in instance.ovens:
        yield oven.ready
        yield from (fixed.end for fixed in oven.fixed_batches)
        for spans in oven.windows, oven.staffed or ():
            yield from (opens if closes is None else closes for opens, closes in spans[-1:])


def reach(instance: Instance) -> int:
    """A number that no time, and no difference of two times, exceeds in size."""
    moments = [
        horizon(instance),
        *(oven.ready for oven in instance.ovens),
        *(*instance.release, *instance.due, *instance.deadline, *instance.max_duration, *instance.fixed_end),
        *(instance.fixed_lateness, instance.fixed_makespan),
    ]
    return 2 * max(abs(moment or 0) for moment in moments) + 1


def magnitude(instance: Instance) -> int:
    """A number that no time, load or cost exceeds in size, nor any sum on the way to a cost."""
    ovens, jobs, time = instance.ovens, range(len(instance)), reach(instance)
    rate = sum(instance.tardy_rate) + sum(instance.finish_rate)
    rate += instance.run_rate + instance.lateness_rate + instance.makespan_rate
    batches = sum(instance.parts(job) for job in jobs) + sum(len(m.fixed_batches) for m in ovens)
    dearest_changeover = max(
        (changeover.cost for m in ovens for changeover in m.changeovers.values()), default=0
    )
    cost = abs(instance.constant) + rate * time + sum(instance.late_cost) + dearest_changeover * batches
    cost += (instance.batch_rate + instance.split_rate) * batches
    cost += sum(instance.wait_rate[job] * instance.quantity[job] for job in jobs)
    load = sum(instance.size[job] * instance.quantity[job] for job in jobs)
    return max(time, cost, load, *(oven.capacity for oven in ovens))
