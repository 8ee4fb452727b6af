"""Quick reasons why no plan can exist. Each is a necessary condition, checked in near-linear time."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, cached_property
from itertools import islice
from math import ceil, gcd

from ovenplan.model.job import describe
from ovenplan.model.names import listing
from ovenplan.model.numbers import show
from ovenplan.solvers.bounds.order_times import LOOKUPS, OrderTimes
from ovenplan.solvers.exact import route_faults
from ovenplan.solvers.exact.facts import within
from ovenplan.solvers.exact.misfits import why_no_oven
from ovenplan.solvers.exact.workload import overloads
from ovenplan.solvers.instance import Instance, Oven
from ovenplan.solvers.race import Race
from ovenplan.solvers.rules import CORE, COUNT_TERMS, INSTANT_FIXED, LOAD_RULES, MAY_WAIT, ROUTES, Scope
from ovenplan.solvers.timing import Bridges, Need, Slot, first_slot, first_state, need_of

METHOD = "necessary conditions"
_SCOPE = Scope(CORE | COUNT_TERMS | LOAD_RULES | {MAY_WAIT, INSTANT_FIXED, ROUTES})
_MOST_REASONS = 10
_JOBS_BETWEEN_LOOKS = 512


def refute(race: Race) -> None:
    """Post a proof that no plan exists, if there is a simple one."""
    if race.best is not None or not _SCOPE.admits(race.instance):
        return
    refuter = _Refuter(race)
    for test in refuter.lone_jobs, refuter.lone_orders, refuter.fixed_batches, refuter.overloads:
        if reasons := list(islice(test(), _MOST_REASONS + 1)):
            if len(reasons) > _MOST_REASONS:
                reasons[-1] = "There are more such faults."
            race.prove_infeasible(reasons, METHOD)
            return


def stuck_orders(race: Race) -> dict[str, str]:
    """The orders that may wait and of which no plan can hold a piece, each with the reason."""
    if not _SCOPE.admits(race.instance):
        return {}
    instance, refuter = race.instance, _Refuter(race)
    reasons = {job: refuter.obstacle(job) for job in refuter.stuck(may_wait=True)}
    for stuck in refuter.times.stuck if instance.links else ():
        if instance.may_wait[stuck.job] and instance.step[stuck.job] is not None:
            reasons.setdefault(stuck.job, route_faults.obstacle(instance, refuter.times, stuck))
    wholly, found = route_faults.waits_wholly(instance, set(reasons)), dict[str, str]()
    for job, reason in reasons.items():
        if job in wholly:
            step = instance.step[job]
            found.setdefault(
                instance.names[job], reason if step is None else f'has a step, "{step}", that {reason}'
            )
    return found


def leftover(instance: Instance) -> int:
    """The least cost of the pieces that wait because no number of valid loads adds up to all of them.

    k batches hold from k times the least minimum load up to k times the greatest capacity, both
    rounded to the step in which loads come. What is over goes in the pieces that cost least for their size.
    """
    ovens = [instance.ovens[oven] for oven in set().union(*set(instance.allowed_ovens))]
    if not _SCOPE.admits(instance) or not ovens or not (least := min(oven.min_load for oven in ovens)):
        return 0
    load = sum(size * pieces for size, pieces in zip(instance.size, instance.quantity, strict=True))
    step = gcd(*map(instance.least_load, range(len(instance))))
    least, most = -(-least // step) * step, max(oven.capacity for oven in ovens) // step * step
    excess, cost = load - load // least * most, Fraction(0)
    optional = (job for job, may in enumerate(instance.may_wait) if may)
    for rate, job in sorted((Fraction(instance.wait_rate[job], instance.size[job]), job) for job in optional):
        shed = max(0, min(excess, instance.size[job] * instance.quantity[job]))
        excess, cost = excess - shed, cost + rate * shed
    return ceil(cost)


class _Refuter:
    def __init__(self, race: Race) -> None:
        self.race, self.instance = race, race.instance
        self.bridges, self.shortest = Bridges(race.instance), min(race.instance.duration, default=0)
        self.plain = [oven.always_open and not oven.changeovers for oven in race.instance.ovens]
        self.supply, self.slot = cache(self._supply), cache(self._slot)
        self._last_slots: dict[object, Slot] = {}
        self.loads: dict[int, Counter[tuple[int, ...]]] = defaultdict(Counter)
        if any(oven.min_load for oven in race.instance.ovens):
            data = race.instance
            for recipe, ovens, size, quantity in zip(
                data.recipe, data.allowed_ovens, data.size, data.quantity, strict=True
            ):
                self.loads[recipe][ovens] += size * quantity

    def _supply(self, oven: int, recipe: int) -> int:
        """The load of all jobs of the recipe that allow the oven."""
        return sum(load for ovens, load in self.loads[recipe].items() if oven in ovens)

    def _time(self, ticks: int) -> str:
        return self.instance.problem.clock.show(ticks * self.instance.tick)

    def _length(self, ticks: int) -> str:
        return self.instance.problem.clock.show_length(ticks * self.instance.tick)

    def lone_jobs(self) -> Iterator[str]:
        """A sentence for each job that has to be planned and cannot be."""
        return (f"{self._who(job)} {self.obstacle(job)}." for job in self.stuck(may_wait=False))

    def lone_orders(self) -> Iterator[str]:
        """A sentence for each routed order that has to be planned and cannot be."""
        for stuck in self.times.stuck if self.instance.links else ():
            if not self.instance.may_wait[stuck.job] or stuck.cause == "fixed batch":
                yield f"{self._who(stuck.job)} {route_faults.obstacle(self.instance, self.times, stuck)}."

    def overloads(self) -> Iterator[str]:
        """A sentence if some ovens have too much work."""
        race = self.race
        return overloads(
            race.aside(race.seconds_left(), self.times.narrowed()) if race.instance.links else race
        )

    @cached_property
    def times(self) -> OrderTimes:
        """When the steps of each order could run."""
        return OrderTimes(self.instance, 0 if self.race.over() else 2 * LOOKUPS)

    def _who(self, job: int) -> str:
        return describe(self.instance.names[job], self.instance.step[job])

    def stuck(self, *, may_wait: bool) -> Iterator[int]:
        """The jobs that cannot be run even if no other job is in their way.

        Once the time is up, calendars are taken to have room. But no other method may meet a job that
        fits no oven, so that test is never cut short.
        """
        instance, has_time = self.instance, True
        for job, allowed in enumerate(instance.allowed_ovens):
            if job % _JOBS_BETWEEN_LOOKS == _JOBS_BETWEEN_LOOKS - 1:
                has_time = not self.race.over()
            if instance.may_wait[job] != may_wait:
                continue
            for oven in allowed:
                if (
                    instance.pieces_per_load(job, instance.ovens[oven])
                    and self._reaches_min_load(job, oven)
                    and (not has_time or self._has_slot(job, oven))
                ):
                    break
            else:
                yield job

    def _has_slot(self, job: int, oven: int) -> bool:
        """Whether the job alone finds a place in time. The last one found for a like job often will do."""
        instance = self.instance
        alike = oven, instance.recipe[job], instance.durations(job, oven)
        slot = self._last_slots.get(alike)
        if slot and slot.start >= instance.release[job] and instance.is_in_time(job, slot.start, slot.end):
            return True
        if slot := self._soonest(job, oven):
            self._last_slots[alike] = slot
        return slot is not None and instance.is_in_time(job, slot.start, slot.end)

    def _reaches_min_load(self, job: int, oven: int) -> bool:
        least = self.instance.ovens[oven].min_load
        return not least or least <= self.supply(oven, self.instance.recipe[job])

    def _soonest(self, job: int, oven_index: int) -> Slot | None:
        instance, oven = self.instance, self.instance.ovens[oven_index]
        if self.plain[oven_index]:
            start = max(instance.release[job], oven.ready + oven.handling)
            return Slot(start + instance.durations(job, oven_index)[0], start, 0)
        return self.slot(oven_index, need_of(instance, job, oven_index))

    def _slot(self, oven_index: int, need: Need) -> Slot | None:
        oven = self.instance.ovens[oven_index]
        return first_slot(oven, first_state(oven), need, self.bridges)

    def obstacle(self, job: int) -> str:
        """What keeps a stuck job from being run, to follow its name."""
        instance, problem = self.instance, self.instance.problem
        given = problem.at_steps(problem.job_named[instance.names[job]])[instance.step[job]]
        roomy = [m for m in instance.allowed_ovens[job] if instance.pieces_per_load(job, instance.ovens[m])]
        if not roomy:
            return why_no_oven(problem, given)
        usable = [oven_index for oven_index in roomy if self._reaches_min_load(job, oven_index)]
        if not usable:
            least = show(min(problem.ovens[oven_index].min_load for oven_index in roomy))
            return f"cannot reach a minimum load of {least}, even with every job that could share its batch"
        slots = [slot for oven_index in usable if (slot := self._soonest(job, oven_index))]
        latest = instance.latest_start[job]
        ends = [slot.end for slot in slots if within(slot.start, latest)]
        if ends and (deadline := instance.deadline[job]) is not None:
            due, soonest = self._time(deadline), self._time(min(ends))
            return f"cannot meet its deadline at {due}: even alone it ends at {soonest} or later"
        if slots and latest is not None:
            over, soonest = self._time(latest), self._time(min(slot.start for slot in slots))
            return f"cannot start by {over}, when its longest wait ends: even alone, not before {soonest}"
        ovens = [instance.ovens[oven_index] for oven_index in usable]
        needs = f"needs {self._length(instance.duration[job])} from {self._time(instance.release[job])} on"
        if (
            any(oven.staffed is not None for oven in ovens)
            and (most := instance.max_duration[job]) is not None
        ):
            needs += f" and may stay in for {self._length(most)} at most"
        if any(self.bridges.least_changeover(oven, instance.recipe[job]) > oven.handling for oven in ovens):
            needs += " with a changeover before it"
        elif any(oven.handling for oven in ovens):
            needs += " with the handling before it"
        where = f"oven{'s' if len(ovens) > 1 else ''} {listing(oven.name for oven in ovens)}"
        return f"{needs}, and the {_calendars(ovens)} of {where} leave no such time"

    def fixed_batches(self) -> Iterator[str]:
        """The fixed batches whose changeover does not fit, where no job is short enough to come between."""
        for oven in self.instance.ovens:
            free, before = oven.ready, oven.recipe
            for fixed in oven.fixed_batches:
                lead_time = oven.changeover(before, fixed.recipe).time
                has_room = len(self.instance) > 0 and free + self.shortest + 2 * oven.handling <= fixed.start
                if not (has_room and lead_time > oven.handling) and not oven.reaches(fixed, free, before):
                    parts = {"changeover": lead_time - oven.handling, "handling": oven.handling}
                    what = " and ".join(part for part, time in parts.items() if time) or "changeover"
                    yield (
                        f'The fixed batch at {self._time(fixed.start)} on oven "{oven.name}" '
                        f"leaves no room for its {what} of {self._length(lead_time)}."
                    )
                _, free, before = fixed


def _calendars(ovens: list[Oven]) -> str:
    kinds = {
        "windows": any(oven.windows != ((oven.ready, None),) for oven in ovens),
        "staffed hours": any(oven.staffed is not None for oven in ovens),
        "fixed batches": any(oven.fixed_batches for oven in ovens),
    }
    return " and ".join(kind for kind, present in kinds.items() if present)
