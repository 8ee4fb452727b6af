"""Least maximum lateness for an agreeable list, in polynomial time.

Some best plan runs consecutive batches in order. For a given lateness, one pass finds the earliest time
by which each prefix can be done within it; bisection finds the least lateness that passes.
"""

from __future__ import annotations

from ovenplan.solvers.agreeable.case import Batches, Case, full_batches
from ovenplan.solvers.race import Race

METHOD = "agreeable lateness bisection"


def solve(race: Race, case: Case) -> None:
    """Post a best plan and its proof, or the best of both so far when the race ends."""
    best: Batches = full_batches(len(case), case.capacity)
    low = max(end - due for end, due in zip(case.least_makespans()[1:], case.due, strict=True))
    if case.instance.fixed_lateness is not None:
        low = max(low, case.instance.fixed_lateness)
    high = _lateness(case, best)
    while low < high and not race.over():
        middle = (low + high) // 2
        if batches := _within(case, middle):
            best, high = batches, _lateness(case, batches)
        else:
            low = middle + 1
    case.offer(race, best, METHOD)
    case.prove(race, low, METHOD)


def _lateness(case: Case, batches: Batches) -> int:
    return max(end - case.due[batch[0]] for end, batch in case.ends(batches))


def _within(case: Case, lateness: int) -> Batches | None:
    done_by, firsts, first = [0], [], 0
    for last, duration in enumerate(case.duration):
        # The fullest last batch is best, and a job that cannot lead this one cannot lead a longer one.
        first = max(first, last + 1 - case.capacity)
        while done_by[first] + duration > case.due[first] + lateness:
            first += 1
            if first > last:
                return None
        done_by.append(done_by[first] + duration)
        firsts.append(first)
    batches, end = [], len(case)
    while end:
        batches.append(range(firsts[end - 1], end))
        end = firsts[end - 1]
    return batches[::-1]
