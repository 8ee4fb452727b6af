"""Move changeover costs around so that the cheapest way into each recipe tells more.

Charge a recipe's potential on leaving it, and refund that on entering. An oven's total changes only by the
potentials of its first and last recipe, but the batches can no longer all claim one cheap predecessor.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from math import gcd

import numpy as np

from ovenplan.solvers.bounds.kernels.tables import Array
from ovenplan.solvers.bounds.subgradient import Ascent
from ovenplan.solvers.instance import Changeover, Instance, Oven

_MOST_RECIPES = 24


def with_reduced_costs(instance: Instance, batches: dict[int, int]) -> Instance:
    """An instance with the same schedules, none of them dearer. `batches` guesses each recipe's number."""
    ovens, table = instance.ovens, instance.ovens[0].changeovers
    fixed_recipes = [fixed.recipe for oven in ovens for fixed in oven.fixed_batches]
    recipes = sorted({*instance.recipe, *fixed_recipes, *(oven.recipe for oven in ovens)})
    if len(recipes) > _MOST_RECIPES or any(oven.changeovers is not table for oven in ovens):
        return instance
    potentials = _potentials(ovens, recipes, Counter(batches) + Counter(fixed_recipes))
    if not any(potentials.values()):
        return instance
    reduced = {}
    for before in recipes:
        for after in recipes:
            time, cost = ovens[0].changeover(before, after)
            reduced[before, after] = Changeover(time, cost + potentials[before] - potentials[after])
    return replace(
        instance,
        ovens=[replace(oven, changeovers=reduced) for oven in ovens],
        constant=instance.constant - sum(potentials[oven.recipe] for oven in ovens),
    )


def _potentials(ovens: Sequence[Oven], recipes: list[int], batches: Counter[int]) -> dict[int, int]:
    """Potentials of 0 or more that leave no changeover with a negative cost."""
    costs = [[ovens[0].changeover(before, after).cost for after in recipes] for before in recipes]
    unit, dearest = gcd(*(cost for row in costs for cost in row)), max(map(max, costs))
    if not unit or dearest // unit > 1 << 40:
        return {}
    table = np.array([[cost // unit for cost in row] for row in costs], float)
    entered = np.array([batches[recipe] for recipe in recipes], object).clip(0, 1 << 40).astype(float)
    left = entered + [sum(oven.recipe == recipe for oven in ovens) for recipe in recipes]

    def least_cost(potentials: Array) -> tuple[float, Array]:
        ways = table + potentials[:, None]
        followed = np.bincount(ways.argmin(axis=0), entered, len(recipes))
        return float(ways.min(axis=0) @ entered - potentials @ left), followed - left

    ascent = Ascent(least_cost, np.zeros(len(recipes)), np.ones(len(recipes)))
    ceiling = float(table.max(axis=0) @ entered)
    while not ascent.stalled:
        ascent.step(ceiling)
    potentials = np.rint(ascent.prices - ascent.prices.min())
    for _ in recipes:
        potentials = np.minimum(potentials, (table + potentials[:, None]).min(axis=0))
    return {recipe: int(potential) * unit for recipe, potential in zip(recipes, potentials, strict=True)}
