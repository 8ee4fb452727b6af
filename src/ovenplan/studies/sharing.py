"""Plans and bounds pass between the rows of one job list, so that chance in the search reads as no gain.

A plan serves every row in which the checker accepts it, so a larger plant never shows a worse value
than a smaller one whose plan it can run. A bound goes the other way, and only where that is proven:
if a larger plant allows every plan of a smaller one, what none of its plans reaches, none of the
smaller's does. Plans rank as in a solve: by what they leave out, and then goal by goal.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ovenplan.model import Objective, Plan, Result, check
from ovenplan.model.measures import Measures
from ovenplan.model.numbers import Number
from ovenplan.model.result import WAITING
from ovenplan.replanning import retime
from ovenplan.replanning.batches import holding, members
from ovenplan.studies.plants import allows_all_plans_of, describe
from ovenplan.studies.waiting import NOTHING, leaves_out_least, left_out

_Weight = tuple[Number, Number]
_Rank = tuple[_Weight, list[Number]]


def share(results: Sequence[Result], cases: Sequence[int]) -> list[Result]:
    """Give each result, of variants of one problem, the best plan and the best bound that hold for it.

    Bounds pass only between results whose `cases` are equal: those that have the same changes. Case 0
    has none, and comes before the others of its plant.
    """
    if len(results) < 2 or all(map(_is_settled, results)):
        return list(results)
    offers = [_Offer(result, result.plan) for result in results if result.plan is not None]
    offers += _without_changes(results, cases)
    givers: dict[int, list[tuple[Result, _Weight]]] = {case: [] for case in cases}
    for result, case in zip(results, cases, strict=True):
        if leaves_out_least(result):
            givers[case].append((result, left_out(result)))
    return [
        _with_best_bound(_with_best_plan(result, offers), givers[case])
        for result, case in zip(results, cases, strict=True)
    ]


def _without_changes(results: Sequence[Result], cases: Sequence[int]) -> Iterator[_Offer]:
    """A row with a change has searched on from the plan without. What else it found is offered back."""
    unchanged = None
    for result, case in zip(results, cases, strict=True):
        unchanged = unchanged if case else result
        if not (case and result.plan and unchanged) or _is_settled(unchanged):
            continue
        problem, batches = unchanged.problem, []
        for batch in result.plan.batches:
            held = {
                one: n for one, n in members(result.problem, batch).items() if one[0] in problem.job_named
            }
            if held:
                batches.append(holding(problem, batch, held))
        for plan in dict.fromkeys([Plan(batches), retime(problem, Plan(batches))]):
            yield _Offer(unchanged, plan)


def _is_settled(result: Result) -> bool:
    is_best = result.status == "optimal" and all(goal in result.proven for goal in result.objective.later)
    return is_best or result.status == "infeasible"


class _Offer:
    def __init__(self, origin: Result, plan: Plan) -> None:
        self.origin, self.plan = origin, plan
        self._measures = Measures(origin.problem, plan)
        self._left_out = self._measures.weight_left_out
        self._ranks: dict[Objective, _Rank] = {}
        self._peaks: dict[str, Number] = {}
        for placed in self._measures.placed:
            self._peaks[placed.oven.name] = max(placed.load, self._peaks.get(placed.oven.name, 0))

    def rank(self, objective: Objective) -> _Rank:
        if objective not in self._ranks:
            self._ranks[objective] = self._left_out, self._measures.values(objective)
        return self._ranks[objective]

    def fits(self, result: Result) -> bool:
        """A quick test that spares most runs of the checker."""
        ovens = result.problem.oven_named
        return all(name in ovens and load <= ovens[name].capacity for name, load in self._peaks.items())


def _with_best_plan(result: Result, offers: list[_Offer]) -> Result:
    if _is_settled(result):
        return result
    objective, own = result.objective, (left_out(result), result.values)
    better = [offer for offer in offers if result.value is None or offer.rank(objective) < own]
    for offer in sorted(better, key=lambda offer: offer.rank(objective)):
        if offer.fits(result) and (verdict := check(result.problem, offer.plan, objective)).valid:
            if result.value is not None and (offer.rank(objective)[0], verdict.values) >= own:
                continue  # Under other staffed hours, one plan has another run time.
            origin = offer.origin
            # What was proven is about plans that leave out as much as the row's own did.
            holds = offer.rank(objective)[0] == own[0]
            return replace(
                result,
                status="feasible",
                value=verdict.value,
                lower_bound=result.lower_bound if holds else None,
                plan=offer.plan,
                method=f"the plan for {describe(origin.problem)} under {origin.objective}",
                reasons=(),
                proven=(WAITING,) if holds and WAITING in result.proven else (),
            )
    return result


def _with_best_bound(result: Result, givers: Sequence[tuple[Result, _Weight]]) -> Result:
    """Each giver comes with the least that any of its plans leaves out."""
    if result.status in ("optimal", "infeasible"):
        return result
    own = left_out(result)
    for other, least in givers:
        refutes = other.status == "infeasible" and result.plan is None
        bound = other.lower_bound if other.objective == result.objective and least == own else None
        tightens = bound is not None and (result.lower_bound is None or bound > result.lower_bound)
        if (refutes or tightens) and allows_all_plans_of(other.problem, result.problem):
            if refutes:
                reasons = (f"No plan exists even with {describe(other.problem)}.", *other.reasons)
                return replace(result, status="infeasible", lower_bound=None, reasons=reasons)
            result = replace(result, lower_bound=bound, proven=() if own == NOTHING else (WAITING,))
    if result.value is None or result.lower_bound is None or not leaves_out_least(result):
        return result
    if result.lower_bound > result.value:
        raise RuntimeError("Fault in ovenplan: a lower bound in the study rules out a plan that exists.")
    return replace(result, status="optimal") if result.lower_bound == result.value else result
