"""Problems and results as JSON."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import fields
from datetime import datetime

from ovenplan.files.json_text import FORMAT_VERSION, NEWEST_VERSION, dumps
from ovenplan.model import (
    Batch,
    Changeover,
    Clock,
    InputError,
    Job,
    Limit,
    Oven,
    Plan,
    Problem,
    Recipe,
    Result,
    Step,
)
from ovenplan.model.numbers import Number, decimal_places

_DEFAULTS = {
    "weight": 1,
    "size": 1,
    "quantity": 1,
    "split": False,
    "may_wait": False,
    "extra": {},
    "min_load": 0,
    "pieces": {},
    "handling": 0,
    "min_wait": 0,
}
MOMENTS = ("due", "release", "deadline", "start", "end")
WINDOWS = ("windows", "staffed")


def result_json(result: Result, *, pinned: Iterable[Batch] = ()) -> str:
    """A result as JSON text. Fixed batches, and those in `pinned`, are marked as pinned."""
    return dumps(result_data(result, pinned=pinned))


def result_data(result: Result, *, pinned: Iterable[Batch] = ()) -> dict[str, object]:
    """The content of `result_json`, for `dumps`; its numbers are ints and fractions."""
    problem, clock, pins = result.problem, result.problem.clock, {*pinned, *result.problem.fixed}

    def moment(time: Number) -> Number | str:
        return clock.to_datetime(time).isoformat() if clock.origin else time

    plan = result.plan or Plan(())
    numbers = plan.numbers
    is_counted = numbers == [*range(1, max(len(numbers), plan.last_number) + 1)]

    def entry(batch: Batch, number: int) -> dict[str, object]:
        times = {"oven": batch.oven, "start": moment(batch.start), "end": moment(batch.end)}
        optional: dict[str, object] = {
            "pieces": dict(batch.pieces),
            "steps": dict(batch.steps),
            "pinned": pins and batch in pins,
        }
        optional["number"] = not is_counted and number
        return {**times, "jobs": list(batch.jobs), **{key: item for key, item in optional.items() if item}}

    data: dict[str, object] = {
        "format_version": plan_version(problem),
        "status": result.status,
        "objective": str(result.objective),
        "value": result.value,
        "values": result.values,
        "lower_bound": result.lower_bound,
        "method": result.method,
        "seconds": round(result.seconds, 6),
        "start": moment(problem.start),
        **_units(clock),
        "batches": [*map(entry, plan.batches, numbers)],
        **({"last_number": plan.last_number} if plan.last_number > max(numbers, default=0) else {}),
        **({"facts": list(plan.facts)} if plan.facts else {}),
        **({"recipes": list(plan.recipes)} if plan.recipes else {}),
        "waiting": result.waiting,
        "warnings": result.warnings,
    }
    if result.reasons:
        data["reasons"] = list(result.reasons)
    if result.plan:
        data["jobs"] = [*_as_planned(problem, result.plan)]
    return data


def plan_version(problem: Problem) -> int:
    """The format version of a plan for this problem."""
    return NEWEST_VERSION if problem.has_routes else FORMAT_VERSION


def _as_planned(problem: Problem, plan: Plan) -> Iterator[dict[str, object]]:
    """What a plan keeps of each job, with the durations that recipes give it in the ovens of this plan."""
    rules, ovens = problem.load_rules, dict[tuple[str, str | None], str]()
    for batch in plan.batches[::-1] if any(visit.duration is None for visit in problem.visits) else ():
        ovens |= {(name, batch.steps.get(name)): batch.oven for name in batch.jobs}

    def duration(job: Job, step: str | None) -> Number:
        if job.duration is not None:
            return job.duration
        oven = ovens.get((job.name, step))
        return rules.durations(job, oven)[0] if oven else rules.shortest(job)

    for job in problem.jobs:
        size = None if job.size == 1 else job.size
        record = _kept(job, None if job.steps else duration(job, None), size, job.quantity)
        if job.steps:
            pairs = zip(job.steps, problem.at_steps(job).values(), strict=True)
            record["steps"] = [_kept(step, duration(own, step.name), step.size) for step, own in pairs]
        yield record


def _kept(
    item: Job | Step, duration: Number | None, size: Number | None, quantity: int = 1
) -> dict[str, object]:
    record: dict[str, object] = {"name": item.name}
    if duration is not None:
        record["duration"] = _exact(duration)
    if size is not None:
        record["size"] = _exact(size)
    if quantity != 1:
        record["quantity"] = quantity
    if item.recipe is not None:
        record["recipe"] = item.recipe
    if item.extra:
        record["extra"] = item.extra
    return record


def _problem_version(problem: Problem) -> int:
    has_newer_rules = (
        problem.limits
        or problem.units
        or any(recipe.ovens is not None for recipe in problem.recipes)
        or any(oven.handling for oven in problem.ovens)
        or any(job.steps or job.max_wait is not None for job in problem.jobs)
    )
    return NEWEST_VERSION if has_newer_rules else FORMAT_VERSION


def problem_json(problem: Problem) -> str:
    """A problem as JSON text, from which `read` makes an equal problem."""
    clock = problem.clock
    data: dict[str, object] = {"format_version": _problem_version(problem), **_units(clock)}
    if clock.origin:
        data["origin"] = clock.origin.isoformat()
    if problem.start:
        data["start"] = _moment(problem.start, clock)
    if problem.objective:
        weights = {term: _exact(weight) for term, weight in problem.objective.terms}
        data["objective"] = str(problem.objective) if problem.objective.later else weights
    for key in "ovens", "recipes", "limits", "changeovers", "fixed", "jobs":
        if items := getattr(problem, key):
            data[key] = [_record(item, clock) for item in items]
    data |= {key: items for key in ("units", "warnings", "accepted") if (items := getattr(problem, key))}
    return dumps(data)


def zone_name(origin: datetime | None) -> str | None:
    """The name of a date's time zone, if it has one that is more than an offset."""
    return getattr(origin and origin.tzinfo, "key", None)


def _units(clock: Clock) -> dict[str, str]:
    return {key: item for key, item in (("unit", clock.unit), ("timezone", zone_name(clock.origin))) if item}


def _record(item: Job | Step | Oven | Recipe | Limit | Changeover | Batch, clock: Clock) -> dict[str, object]:
    record: dict[str, object] = {}
    for key in (field.name for field in fields(item) if field.name not in ("number", "closures")):
        value = getattr(item, key, None)
        default = None if key == "size" and isinstance(item, Step) else _DEFAULTS.get(key)  # The order's.
        if value is None or (key == "steps" and not value) or value == default:
            continue
        if key in MOMENTS:
            record[key] = _moment(value, clock)
        elif key == "steps" and isinstance(item, Job):
            record[key] = [_record(step, clock) for step in value]
        elif key in WINDOWS:
            record[key] = [[None if end is None else _moment(end, clock) for end in pair] for pair in value]
        else:
            record[key] = _exact(value) if hasattr(value, "denominator") else value
    return record


def _exact(number: Number) -> Number | str:
    return number if isinstance(number, int) or decimal_places(number) is not None else str(number)


def _moment(time: Number, clock: Clock) -> Number | str:
    with suppress(InputError):  # A time outside the calendar stays a number.
        if clock.origin and clock.from_datetime(moment := clock.to_datetime(time)) == time:
            return moment.isoformat()
    return _exact(time)
