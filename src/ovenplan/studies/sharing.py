"""Plans and bounds pass between the rows of one job list, so that chance in the search reads as no gain.

A plan serves every row in which the checker accepts it, so a larger plant never shows a worse value
than a smaller one whose plan it can run. A bound goes the other way, and only where that is proven:
if a larger plant allows every plan of a smaller one, what none of its plans reaches, none of the
smaller's does.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ovenplan.model import Objective, Plan, Result, check
from ovenplan.model.measures import Measures
from ovenplan.model.numbers import Number
from ovenplan.studies.plants import allows_all_plans_of, describe


def share(results: Sequence[Result]) -> list[Result]:
    """Give each result, of variants of one problem, the best plan and the best bound that hold for it."""
    if len(results) < 2 or all(result.status in ("optimal", "infeasible") for result in results):
        return list(results)
    offers = [_Offer(result, result.plan) for result in results if result.plan is not None]
    return [_with_best_bound(_with_best_plan(result, offers), results) for result in results]


class _Offer:
    def __init__(self, origin: Result, plan: Plan) -> None:
        self.origin, self.plan = origin, plan
        self._measures = Measures(origin.problem, plan)
        self._values: dict[Objective, Number] = {}
        self._peaks: dict[str, Number] = {}
        for step in self._measures.steps:
            self._peaks[step.oven.name] = max(step.load, self._peaks.get(step.oven.name, 0))

    def value(self, objective: Objective) -> Number:
        if objective not in self._values:
            self._values[objective] = self._measures.value(objective)
        return self._values[objective]

    def fits(self, result: Result) -> bool:
        """A quick test that spares most runs of the checker."""
        ovens = result.problem.oven_named
        return all(name in ovens and load <= ovens[name].capacity for name, load in self._peaks.items())


def _with_best_plan(result: Result, offers: list[_Offer]) -> Result:
    if result.status in ("optimal", "infeasible"):
        return result
    objective = result.objective
    better = [offer for offer in offers if result.value is None or offer.value(objective) < result.value]
    for offer in sorted(better, key=lambda offer: offer.value(objective)):
        if offer.fits(result) and (verdict := check(result.problem, offer.plan, objective)).valid:
            origin = offer.origin
            method = f"the plan for {describe(origin.problem)} under {origin.objective}"
            return replace(
                result, status="feasible", value=verdict.value, plan=offer.plan, method=method, reasons=()
            )
    return result


def _with_best_bound(result: Result, others: Sequence[Result]) -> Result:
    if result.status in ("optimal", "infeasible"):
        return result
    for other in others:
        refutes = other.status == "infeasible" and result.plan is None
        bound = other.lower_bound if other.objective == result.objective else None
        tightens = bound is not None and (result.lower_bound is None or bound > result.lower_bound)
        if (refutes or tightens) and allows_all_plans_of(other.problem, result.problem):
            if refutes:
                reasons = (f"No plan exists even with {describe(other.problem)}.", *other.reasons)
                return replace(result, status="infeasible", lower_bound=None, reasons=reasons)
            result = replace(result, lower_bound=bound)
    if result.value is None or result.lower_bound is None:
        return result
    if result.lower_bound > result.value:
        raise RuntimeError("Fault in ovenplan: a lower bound in the study rules out a plan that exists.")
    return replace(result, status="optimal") if result.lower_bound == result.value else result
