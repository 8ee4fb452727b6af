"""Bounds on run time and changeovers, from the number of batches that each recipe needs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from ovenplan.solvers.bounds.facts import WHOLE, Facts


def batches_needed(facts: Facts, jobs: Iterable[int]) -> tuple[dict[int, int], int]:
    """The least number of batches of each recipe that hold these jobs, and their least run time.

    Take the jobs longest first. Those so far need as many batches as their fills add up to, and one for
    each part that takes over half an oven. Whenever that count grows, one more batch is at least as long
    as the job just taken.
    """
    data, fill, largest = facts.instance, facts.fill, facts.largest_oven
    duration, size, splittable = data.duration, data.size, data.splittable
    by_recipe: defaultdict[int, list[int]] = defaultdict(list)
    for job in jobs:
        by_recipe[data.recipe[job]].append(job)
    counts, run_time, half = {}, 0, WHOLE // 2
    for recipe, group in by_recipe.items():
        group.sort(key=duration.__getitem__, reverse=True)
        batches, filled, bulky = 1, 0, 0
        run_time += duration[group[0]]
        for job in group:
            filled += fill[job]
            if fill[job] > half:
                if not splittable[job]:
                    bulky += 1
                elif 2 * size[job] > largest[job]:
                    bulky += data.quantity[job]
            if filled > batches * WHOLE or bulky > batches:
                needed = max(-(-filled // WHOLE), bulky)
                run_time += (needed - batches) * duration[job]
                batches = needed
        counts[recipe] = batches
    return counts, run_time


def splits_needed(facts: Facts) -> int:
    """The batches that the orders need beyond their first, each in its largest oven."""
    data = facts.instance
    return sum(
        -(-data.quantity[job] // max(1, facts.largest_oven[job] // data.size[job]))
        - (data.fixed_end[job] is None)
        for job in range(len(data))
        if data.splittable[job]
    )


def entry_costs(facts: Facts, counts: dict[int, int]) -> int:
    """Every batch, the fixed ones too, pays at least the cheapest changeover into its recipe."""
    ovens = facts.instance.ovens
    allowed = _ovens_by_recipe(facts)
    return fixed_entry_costs(facts) + sum(
        count * min((facts.entry(ovens[oven], recipe).cost for oven in allowed[recipe]), default=0)
        for recipe, count in counts.items()
    )


def fixed_entry_costs(facts: Facts) -> int:
    """The cheapest changeovers into the fixed batches that are still to come."""
    ovens = facts.instance.ovens
    return sum(facts.entry(oven, fixed.recipe).cost for oven in ovens for fixed in oven.fixed_batches)


def first_entry_costs(facts: Facts) -> int:
    """What each recipe's first batch pays beyond the cheapest changeover: it cannot follow its like."""
    ovens = facts.instance.ovens
    return sum(
        min(
            (facts.first_entry(ovens[m], recipe) - facts.entry(ovens[m], recipe).cost for m in allowed),
            default=0,
        )
        for recipe, allowed in _ovens_by_recipe(facts).items()
    )


def _ovens_by_recipe(facts: Facts) -> dict[int, set[int]]:
    data = facts.instance
    distinct = {
        (recipe, id(ovens)): ovens for recipe, ovens in zip(data.recipe, data.allowed_ovens, strict=True)
    }
    by_recipe: defaultdict[int, set[int]] = defaultdict(set)
    for (recipe, _), ovens in distinct.items():
        by_recipe[recipe].update(ovens)
    return by_recipe
