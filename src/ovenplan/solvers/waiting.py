"""Orders that may wait: which cannot run at all, what the others cost if left out, and bounds on that."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction
from math import ceil, lcm

from ovenplan.model import Objective, Problem
from ovenplan.solvers import bounds, exact
from ovenplan.solvers.instance import Batch, Instance
from ovenplan.solvers.race import Race
from ovenplan.solvers.relaxations import only, thinnable, without_costs
from ovenplan.solvers.rules import MAY_WAIT
from ovenplan.solvers.scaling import to_instance

_FINEST_SHARE = 10**7  # Of the lightest order; finer weights are rounded, and then prove nothing.
_MOST_ROUNDS = 10


def never_planned(race: Race) -> dict[str, str]:
    """The orders that wait in every plan, each with the reason. One may have needed another in its batch."""
    instance, stuck = race.instance, dict[str, str]()
    for _ in range(_MOST_ROUNDS):
        if not (more := exact.stuck_orders(race.aside(race.seconds_left(), instance))):
            break
        stuck |= more
        instance = only(instance, [job for job, name in enumerate(instance.names) if name not in more])
    return stuck


def reasons_never_planned(problem: Problem) -> dict[str, str]:
    """As `never_planned`, for a problem."""
    return never_planned(Race(to_instance(problem, Objective("makespan")), float("inf")))


def by_weight_left_out(instance: Instance) -> tuple[Instance, bool]:
    """The instance in which a plan costs the weight that it leaves out, and whether that is exact.

    A piece weighs its share of its order. All orders of no weight together count for less than any other
    piece, so that they too are planned if they can be.
    """
    jobs = [instance.problem.job_named[name] for name in instance.names]
    counted = [(job, job.may_wait and is_last) for job, is_last in zip(jobs, instance.is_last, strict=True)]
    weights = [Fraction(job.weight, job.quantity) * counts for job, counts in counted]
    shares = [Fraction(counts and not job.weight, job.quantity) for job, counts in counted]
    (heavy, is_exact), (light, also_exact) = _whole(weights), _whole(shares)
    factor = 1 + sum(rate * pieces for rate, pieces in zip(light, instance.quantity, strict=True))
    rates = [factor * first + second for first, second in zip(heavy, light, strict=True)]
    return replace(without_costs(instance), wait_rate=rates), is_exact and also_exact


def _whole(rates: list[Fraction]) -> tuple[list[int], bool]:
    if not any(rates):
        return [0] * len(rates), True
    scale, finest = Fraction(1), _FINEST_SHARE / min(rate for rate in rates if rate)
    for denominator in {rate.denominator for rate in rates}:
        scale = Fraction(lcm(scale.numerator, denominator))
        if scale > finest:
            return [ceil(rate * finest) for rate in rates], False
    return [int(rate * scale) for rate in rates], True


def prove_by_recipe(race: Race) -> set[int] | None:
    """Bound the weight left out with each recipe alone in the plant. If that proves the best plan,
    return the recipes of which anything may wait in a plan as good.

    Recipes never share a batch, so dropping the others, and the changeovers, only helps.
    """
    data, best = race.instance, race.best
    assert best is not None
    if data.links:  # Routes tie the recipes together.
        exact.prove(race)
        return None
    left_out: Counter[int] = Counter()
    for job, pieces in data.waiting(best.schedule).items():
        left_out[data.recipe[job]] += data.wait_rate[job] * pieces
    plant, bound = replace(data, ovens=[replace(oven, changeovers={}) for oven in data.ovens]), 0
    for done, recipe in enumerate(left_out):
        jobs = [job for job in range(len(data)) if data.recipe[job] == recipe]
        part = race.aside(race.seconds_left() / (len(left_out) - done), only(plant, jobs))
        place = {job: at for at, job in enumerate(jobs)}
        own = (batch for batch in best.schedule if batch.jobs[0] in place)
        part.offer([Batch(*batch[:3], [place[job] for job in batch.jobs], batch.pieces) for batch in own], "")
        part.raise_bound(exact.leftover(part.instance), "")
        exact.prove(part)
        bound += part.bound or 0
    race.raise_bound(bound, "each recipe alone")
    return set(left_out) if bound == best.cost else None


def requiring(instance: Instance, recipes: Collection[int]) -> Instance:
    """The instance in which only orders of these recipes may still wait."""
    may_wait = [
        may and recipe in recipes for may, recipe in zip(instance.may_wait, instance.recipe, strict=True)
    ]
    ends, lateness = [instance.fixed_makespan], [instance.fixed_lateness]
    for job, (end, due) in enumerate(zip(instance.fixed_end, instance.due, strict=True)):
        if end is not None and instance.is_last[job] and not may_wait[job]:
            ends.append(end)
            lateness.append(None if due is None else end - due)
    return replace(
        instance,
        may_wait=may_wait,
        rules=instance.rules if any(may_wait) else instance.rules - {MAY_WAIT},
        fixed_makespan=max((end for end in ends if end is not None), default=None),
        fixed_lateness=max((by for by in lateness if by is not None), default=None),
    )


def quick_bound(instance: Instance) -> int | None:
    """As `bounds.quick`, from the jobs that may not wait; None where the others could lower the cost."""
    if not any(instance.may_wait):
        return bounds.quick(instance)
    rest = only(thinnable(instance), [job for job, may in enumerate(instance.may_wait) if not may])
    # The greatest of nothing counts as 0, and so does the finish of an order that waits.
    has_lateness = rest.fixed_lateness is not None or any(due is not None for due in rest.due)
    if (instance.lateness_rate and not has_lateness) or min(instance.release) < 0:
        return None
    return bounds.quick(rest)
