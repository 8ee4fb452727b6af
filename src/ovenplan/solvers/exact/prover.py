"""Which exact method to try, and when none has a chance."""

from __future__ import annotations

from ovenplan.solvers.exact import conflicts, deadlines, facts, feasibility
from ovenplan.solvers.exact.candidates import model_size
from ovenplan.solvers.exact.covering import method as covering
from ovenplan.solvers.instance import Instance
from ovenplan.solvers.race import Race
from ovenplan.solvers.relaxations import without_min_loads

_MAX_JOBS = 300
_MAX_PAIRS = 3_000  # Of a job and an oven.
_SURE_BITS = 13  # The subsets are done before CP-SAT has even loaded.
_TINY_BITS = 10
_LIKELY_BITS_ONE_OVEN = 28
_LIKELY_JOBS_ONE_OVEN = 14
_LIKELY_BITS = 18
_WHOLE_MODEL_SIZE, _ROUTE_MODEL_SIZE = 400, 1_500
_LOOSE_SHARE = 0.4  # Of the time left.


def is_tiny(instance: Instance) -> bool:
    """Whether `prove` is done, with no plan to prune with, before the search could be loaded."""
    return len(instance) <= _TINY_BITS and facts.choice_bits(instance) <= _TINY_BITS


def has_a_chance(instance: Instance) -> bool:
    """Whether `prove` would start any method, given a plan."""
    return not _is_long(instance) and (
        covering.applies(instance) or _subsets_have_a_chance(instance) or _model_has_a_chance(instance)
    )


def prove(race: Race) -> None:
    """Post a best plan with its proof, or the proof that there is none, or whatever is found on the way."""
    instance = race.instance
    if race.over():
        return
    bits = facts.choice_bits(instance)
    if race.best is None and bits > _SURE_BITS:
        deadlines.refute(race)
    if race.over() or _is_long(instance):
        return
    covers, likely = covering.applies(instance), _subsets_have_a_chance(instance)
    subsets_first = bits <= _SURE_BITS if covers and not facts.runs_by_urgency(instance) else likely
    if likely and bits > _SURE_BITS and any(instance.splittable):
        _without_min_loads(race)
    if subsets_first and (method := feasibility.by_subsets(race)):
        conflicts.post(race, method, instance)
    if race.best is None and not race.over() and (method := feasibility.find_any_plan(race)):
        conflicts.post(race, method, instance)
    if race.best is None:
        return
    if covers and not race.over():
        with race.guarding("CP-SAT"):
            covering.solve(race)
    if not subsets_first and likely and not race.over():
        feasibility.by_subsets(race)
    if not race.over() and _model_has_a_chance(instance):
        feasibility.by_whole_model(race)


def _is_long(instance: Instance) -> bool:
    return len(instance) > _MAX_JOBS or len(instance) * len(instance.ovens) > _MAX_PAIRS


def _model_has_a_chance(instance: Instance) -> bool:
    beyond_subsets = instance.links or any(instance.splittable) or any(instance.may_wait)
    most = _ROUTE_MODEL_SIZE if instance.links else _WHOLE_MODEL_SIZE
    return bool(beyond_subsets) and model_size(instance, most) <= most


def _subsets_have_a_chance(instance: Instance) -> bool:
    if instance.links:
        return False
    if len(instance.ovens) > 1:
        return facts.choice_bits(instance) <= _LIKELY_BITS
    # Full batches leave few of the counts of pieces that a large order could have.
    return len(instance) <= _LIKELY_JOBS_ONE_OVEN or facts.choice_bits(instance) <= _LIKELY_BITS_ONE_OVEN


def _without_min_loads(race: Race) -> None:
    """Post the optimum without minimum loads as a bound. With them, every count of pieces has to be tried."""
    instance, best = race.instance, race.best
    if best is None or not any(oven.min_load for oven in instance.ovens):
        return
    loose = race.aside(_LOOSE_SHARE * race.seconds_left(), without_min_loads(instance))
    loose.offer(best.schedule, best.method)
    feasibility.by_subsets(loose)
    if loose.best is not None and all(map(instance.meets_min_load, loose.best.schedule)):
        race.offer(loose.best.schedule, loose.best.method)
    if loose.bound is not None:
        race.raise_bound(loose.bound, loose.bound_method)
