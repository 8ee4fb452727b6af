"""Move changeover costs around so that the cheapest way into each recipe tells more.

Charge a toll for leaving a recipe, and refund it on entering. An oven's total changes only by the tolls of
its first and last recipe, but the batches can no longer all pretend to follow the same cheap recipe.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from math import gcd

import numpy as np

from ovenplan.solvers.bounds.ascent import Ascent
from ovenplan.solvers.bounds.kernels.tables import Array
from ovenplan.solvers.instance import Instance, Machine, Switch

_MOST_RECIPES = 24


def with_tolls(instance: Instance, batches: dict[int, int]) -> Instance:
    """An instance with the same schedules, none of them dearer. `batches` guesses each recipe's number."""
    machines, table = instance.machines, instance.machines[0].switches
    pinned = [pin.recipe for machine in machines for pin in machine.pins]
    recipes = sorted({*instance.recipe, *pinned, *(machine.recipe for machine in machines)})
    if len(recipes) > _MOST_RECIPES or any(machine.switches is not table for machine in machines):
        return instance
    tolls = _tolls(machines, recipes, Counter(batches) + Counter(pinned))
    if not any(tolls.values()):
        return instance
    tolled = {}
    for before in recipes:
        for after in recipes:
            time, cost = machines[0].switch(before, after)
            tolled[before, after] = Switch(time, cost + tolls[before] - tolls[after])
    return replace(
        instance,
        machines=[replace(machine, switches=tolled) for machine in machines],
        constant=instance.constant - sum(tolls[machine.recipe] for machine in machines),
    )


def _tolls(machines: Sequence[Machine], recipes: list[int], batches: Counter[int]) -> dict[int, int]:
    """Tolls of 0 or more that leave no changeover with a negative cost."""
    costs = [[machines[0].switch(before, after).cost for after in recipes] for before in recipes]
    unit, dearest = gcd(*(cost for row in costs for cost in row)), max(map(max, costs))
    if not unit or dearest // unit > 1 << 40:
        return {}
    table = np.array([[cost // unit for cost in row] for row in costs], float)
    entered = np.array([batches[recipe] for recipe in recipes], object).clip(0, 1 << 40).astype(float)
    left = entered + [sum(machine.recipe == recipe for machine in machines) for recipe in recipes]

    def least_cost(tolls: Array) -> tuple[float, Array]:
        ways = table + tolls[:, None]
        followed = np.bincount(ways.argmin(axis=0), entered, len(recipes))
        return float(ways.min(axis=0) @ entered - tolls @ left), followed - left

    ascent = Ascent(least_cost, np.zeros(len(recipes)), np.ones(len(recipes)))
    ceiling = float(table.max(axis=0) @ entered)
    while not ascent.stalled:
        ascent.step(ceiling)
    tolls = np.rint(ascent.prices - ascent.prices.min())
    for _ in recipes:
        tolls = np.minimum(tolls, (table + tolls[:, None]).min(axis=0))
    return {recipe: int(toll) * unit for recipe, toll in zip(recipes, tolls, strict=True)}
