"""Which exact method to try, and when none has a chance."""

from __future__ import annotations

from ovenplan.solvers.exact import blame, facts, feasibility
from ovenplan.solvers.exact.candidates import model_size
from ovenplan.solvers.exact.covering import method as covering
from ovenplan.solvers.instance import Instance
from ovenplan.solvers.race import Race

_MAX_JOBS = 300
_MAX_PAIRS = 3_000  # Of a job and an oven.
_SURE_BITS = 13  # The subsets are done before CP-SAT has even loaded.
_LIKELY_BITS_ONE_OVEN = 28
_LIKELY_BITS = 18
_WHOLE_MODEL_SIZE = 400


def prove(race: Race) -> None:
    """Post a best plan with its proof, or the proof that there is none, or whatever is found on the way."""
    instance = race.instance
    if race.over() or _order_is_undefined(instance):
        return
    if race.best is None and len(instance) > _SURE_BITS:
        blame.try_deadlines_alone(race)
    if race.over() or len(instance) > _MAX_JOBS or len(instance) * len(instance.machines) > _MAX_PAIRS:
        return
    bits, covers = facts.choice_bits(instance), covering.applies(instance)
    likely = _LIKELY_BITS_ONE_OVEN if len(instance.machines) == 1 else _LIKELY_BITS
    subsets_first = bits <= (_SURE_BITS if covers and not facts.runs_by_urgency(instance) else likely)
    if subsets_first and (method := feasibility.by_subsets(race)):
        blame.post(race, method, instance)
    if race.best is None and not race.over() and (method := feasibility.find_any_plan(race)):
        blame.post(race, method, instance)
    if race.best is None:
        return
    if covers and not race.over():
        covering.solve(race)
    if not subsets_first and bits <= likely and not race.over():
        feasibility.by_subsets(race)
    if (
        any(instance.splittable)
        and not race.over()
        and model_size(instance, _WHOLE_MODEL_SIZE) <= _WHOLE_MODEL_SIZE
    ):
        from ovenplan.solvers.exact import whole

        whole.solve(race)


def _order_is_undefined(instance: Instance) -> bool:
    """Whether a fixed batch of no length could share its moment with another, in an order that matters."""
    problem = instance.problem
    return bool(problem.changeovers) and any(batch.start == batch.end for batch in problem.fixed)
