"""Plain facts about an instance that several proofs rest on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from math import log2

from ovenplan.solvers.instance import Instance, Machine

# OR-Tools 9.15 cuts off valid solutions from about 2**32 ticks on. Under these, any product fits 64 bits.
_CP_SAT_TICKS, _CP_SAT_MAGNITUDE = 1 << 27, 1 << 31
_MOST_RECIPES_COMPARED = 25
_MOST_COMPARISONS = 100_000


def least_load(instance: Instance, job: int) -> int:
    """The least room that the job takes in a batch."""
    return instance.size[job] * (1 if instance.splittable[job] else instance.quantity[job])


def piece_count(instance: Instance, job: int) -> int:
    """Into how many parts the job may be split."""
    return instance.quantity[job] if instance.splittable[job] else 1


def choice_bits(instance: Instance) -> float:
    """The logarithm to base 2 of the number of different sets of pieces."""
    return sum(log2(piece_count(instance, job) + 1) for job in range(len(instance)))


def jobs_for(instance: Instance, oven: int) -> list[int]:
    """The jobs that allow the oven and fit it, longest first."""
    capacity = instance.machines[oven].capacity
    jobs = (j for j in range(len(instance)) if oven in instance.ovens[j])
    return sorted(
        (j for j in jobs if least_load(instance, j) <= capacity), key=lambda j: -instance.duration[j]
    )


def recipes_on(machine: Machine, recipes: Iterable[int]) -> list[int]:
    """All that the oven may be set up for, if it runs the given recipes."""
    return sorted({machine.recipe, *recipes, *(pin.recipe for pin in machine.pins)})


def least_changeover(machine: Machine, befores: Iterable[int], after: int) -> int:
    """The shortest changeover into a recipe from any of `befores`."""
    return min(machine.switch(before, after).time for before in befores) if machine.switches else 0


def can_thin(machine: Machine, recipes: Iterable[int]) -> bool:
    """True only if taking pieces out of a batch, even all, never breaks a rule or adds to the cost."""
    if machine.min_load:
        return False
    if not machine.switches:
        return True
    # Without a batch between them two others need a longer changeover, which may not fit the window.
    if len(machine.windows) > 1 and any(switch.time for switch in machine.switches.values()):
        return False
    run = set(recipes)
    known = recipes_on(machine, run)
    if len(known) > _MOST_RECIPES_COMPARED:
        return False
    for before, between, after in product(known, run, run | {pin.recipe for pin in machine.pins}):
        direct = machine.switch(before, after)
        first, second = machine.switch(before, between), machine.switch(between, after)
        if direct.time > first.time + second.time or direct.cost > first.cost + second.cost:
            return False
    return True


def can_thin_all(instance: Instance) -> bool:
    """True only if every oven can be thinned, and that is quick to tell."""
    recipes, machines = set(instance.recipe), instance.machines
    comparisons = len(recipes) ** 3 * sum(bool(machine.switches) for machine in machines)
    return comparisons <= _MOST_COMPARISONS and all(can_thin(machine, recipes) for machine in machines)


def runs_by_urgency(instance: Instance) -> bool:
    """Whether any batches are best run in the order of their earliest due date, or else deadline."""
    machine = instance.machines[0]
    return (
        len(instance.machines) == 1
        and machine.always_open
        and not machine.switches
        and all(release <= machine.ready for release in instance.release)
        and not any((*instance.tardy_rate, *instance.late_cost, *instance.finish_rate))
        and not (instance.lateness_rate and any(deadline is not None for deadline in instance.deadline))
    )


def by_urgency(instance: Instance) -> list[int]:
    """The jobs by due date if lateness counts, or else by deadline; among equals the longest comes first."""
    dates = instance.due if instance.lateness_rate else instance.deadline
    return sorted(
        range(len(instance)), key=lambda j: (dates[j] is None, dates[j] or 0, -instance.duration[j])
    )


def horizon(instance: Instance) -> int:
    """No batch ends later than this if each starts as early as it can."""
    changeover = max((switch.time for m in instance.machines for switch in m.switches.values()), default=0)
    work = sum((p + changeover) * piece_count(instance, job) for job, p in enumerate(instance.duration))
    return max(_openings(instance)) + changeover + work


def _openings(instance: Instance) -> Iterator[int]:
    yield from instance.release
    for machine in instance.machines:
        yield machine.ready
        yield from (pin.end for pin in machine.pins)
        for spans in machine.windows, machine.staffed or ():
            yield from (opens if closes is None else closes for opens, closes in spans[-1:])


def reach(instance: Instance) -> int:
    """A number that no time, and no difference of two times, exceeds in size."""
    moments = [
        horizon(instance),
        *(machine.ready for machine in instance.machines),
        *(*instance.release, *instance.due, *instance.deadline, *instance.max_duration, *instance.fixed_end),
        *(instance.fixed_lateness, instance.fixed_makespan),
    ]
    return 2 * max(abs(moment or 0) for moment in moments) + 1


def magnitude(instance: Instance) -> int:
    """A number that no time, load or cost exceeds in size, nor any sum on the way to a cost."""
    machines, jobs, time = instance.machines, range(len(instance)), reach(instance)
    rate = sum(instance.tardy_rate) + sum(instance.finish_rate)
    rate += instance.run_rate + instance.lateness_rate + instance.makespan_rate
    batches = sum(piece_count(instance, job) for job in jobs) + sum(len(m.pins) for m in machines)
    changeover = max((switch.cost for m in machines for switch in m.switches.values()), default=0)
    cost = abs(instance.constant) + rate * time + sum(instance.late_cost) + changeover * batches
    load = sum(instance.size[job] * instance.quantity[job] for job in jobs)
    return max(time, cost, load, *(machine.capacity for machine in machines))


def suits_cp_sat(instance: Instance) -> bool:
    """Whether all numbers are small enough for CP-SAT's verdicts to be trusted."""
    return reach(instance) < _CP_SAT_TICKS and magnitude(instance) < _CP_SAT_MAGNITUDE
