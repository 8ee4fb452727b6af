"""Problems from our own JSON."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import fields
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeGuard, TypeVar

from ovenplan.files.cells.dates import zone_named
from ovenplan.files.errors import Findings, Place, quoted
from ovenplan.files.problems.to_json import MOMENTS, WINDOWS
from ovenplan.files.tables.time_columns import origin_at
from ovenplan.model import Batch, Changeover, Clock, InputError, Job, Limit, Oven, Problem, Recipe, Step
from ovenplan.model.numbers import Number, exact

_Item = TypeVar("_Item", Job, Step, Oven, Recipe, Limit, Changeover, Batch)
_RATIO = re.compile(r"-?[0-9]{1,200}/[1-9][0-9]{0,200}")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_NAMES = ("name", "recipe", "start_recipe", "before", "after", "oven", "column")
_REQUIRED: dict[type, tuple[str, ...]] = {
    Job: ("name",),
    Step: (),
    Recipe: ("name",),
    Limit: ("column",),
    Oven: ("name", "capacity"),
    Changeover: ("before", "after"),
    Batch: ("oven", "start", "end", "jobs"),
}
_ALLOWED = {kind: [field.name for field in fields(kind) if field.name != "closures"] for kind in _REQUIRED}
_KEYS = ("format_version", "unit", "timezone", "origin", "start", "objective")
_REMARKS = {"units": dict, "warnings": dict, "accepted": list}
_LISTS = ("jobs", "ovens", "recipes", "limits", "changeovers", "fixed")


def problem_in(document: dict[str, object], name: str, spare_ovens: Callable[[], list[Oven]]) -> Problem:
    """The problem in a JSON document; `spare_ovens` serves one that lists none."""
    if "batches" in document:
        raise InputError("this is a plan, not a job list.")
    _check_keys(document, (*_KEYS, *_REMARKS, *_LISTS))
    clock, findings = _clock(document), Findings()
    lists: dict[str, Any] = {
        "jobs": records(Job, document, "jobs", clock, name, findings),
        "ovens": records(Oven, document, "ovens", clock, name, findings),
        "recipes": records(Recipe, document, "recipes", clock, name, findings),
        "limits": records(Limit, document, "limits", clock, name, findings),
        "changeovers": records(Changeover, document, "changeovers", clock, name, findings),
        "fixed": records(Batch, document, "fixed", clock, name, findings),
    }
    findings.stop_if_any()
    lists["ovens"] = lists["ovens"] or spare_ovens()
    objective: Any = document.get("objective")
    if isinstance(objective, dict):
        objective = {term: number(weight, term) for term, weight in objective.items()}
    for key, kind in _REMARKS.items():
        lists[key] = document.get(key, kind())
        if not isinstance(lists[key], kind):
            raise InputError(f'"{key}" is not {"a list" if kind is list else "an object"}.')
    return Problem(
        **lists, start=moment(document.get("start", 0), clock, "start"), objective=objective, clock=clock
    )


def records(
    kind: type[_Item], document: dict[str, object], key: str, clock: Clock, name: str, findings: Findings
) -> list[_Item]:
    """The objects in one list of a document; the faulty ones go to `findings`."""
    entries = document.get(key, [])
    if not isinstance(entries, list):
        raise InputError(f'"{key}" is not a list.')
    items = []
    for position, entry in enumerate(entries, 1):
        try:
            items.append(_item(kind, entry, clock))
        except InputError as error:
            findings.bad(Place(name), f'entry {position} of "{key}": {error}')
    return items


def _item(kind: type[_Item], entry: object, clock: Clock) -> _Item:
    if not isinstance(entry, dict):
        raise InputError("it is not an object.")
    _check_keys(entry, _ALLOWED[kind])
    if missing := [field for field in _REQUIRED[kind] if entry.get(field) is None]:
        raise InputError(f'"{missing[0]}" is missing.')
    given = {key: value for key, value in entry.items() if value is not None}
    route = given.pop("steps", None) if kind is Job else None
    values = {key: _value(key, value, clock) for key, value in given.items()}
    if route is not None:
        values["steps"] = _steps(route, given["name"], clock)
    return kind(**values)


def _steps(entries: object, job: object, clock: Clock) -> list[Step]:
    if not isinstance(entries, list):
        raise InputError('"steps" is not a list.')
    steps = []
    for position, entry in enumerate(entries, 1):
        try:
            steps.append(_item(Step, entry, clock))
        except InputError as error:
            raise InputError(f"step {position} of job {quoted(str(job))}: {error}") from None
    return steps


def number(value: object, what: str) -> Number:
    """A JSON number, or text such as "1/3"."""
    if isinstance(value, str) and _RATIO.fullmatch(value):
        return exact(Fraction(value), what)
    if not isinstance(value, int | Decimal | Fraction | str):
        raise InputError(f"{what}: {quoted(str(value))} is not a number.")
    return exact(value, what)


def is_date(value: object) -> TypeGuard[str]:
    return isinstance(value, str) and bool(_DATE.match(value))


def moment(value: object, clock: Clock, what: str) -> Number:
    """A number, or an ISO 8601 date. A due date or a deadline without a time is the end of that day."""
    if not is_date(value):
        return number(value, what)
    at = _datetime(value, what)
    if _DATE.fullmatch(value) and what in ("due", "deadline"):
        at += timedelta(days=1)
    if clock.origin is None:
        raise InputError(f"{what}: {quoted(value)} is a date, but the problem has no dates.")
    return clock.from_datetime(at)


def text(document: dict[str, object], key: str) -> str | None:
    value = document.get(key)
    if value is not None and not isinstance(value, str):
        raise InputError(f"{key}: {quoted(str(value))} is not text.")
    return value


def _datetime(value: str, what: str) -> datetime:
    try:
        at = datetime.fromisoformat(value)
    except ValueError:
        raise InputError(f"{what}: {quoted(value)} is not an ISO 8601 date.") from None
    if at.year in (1, 9999):
        raise InputError(f"{what}: {quoted(value)} is at the edge of the calendar.")
    return at


def _clock(document: dict[str, object]) -> Clock:
    origin, zone, start = text(document, "origin"), text(document, "timezone"), document.get("start")
    if origin is None and is_date(start):
        origin = start
    at = origin_at(_datetime(origin, "origin"), zone_named(zone) if zone else None) if origin else None
    return Clock(text(document, "unit"), at)


def _value(key: str, value: Any, clock: Clock) -> Any:
    if key in MOMENTS:
        return moment(value, clock, key)
    if key in WINDOWS:
        if not isinstance(value, list) or not all(
            isinstance(pair, list) and len(pair) == 2 for pair in value
        ):
            raise InputError(f"{key}: expected a list of [start, end] pairs.")
        return [
            (moment(start, clock, key), None if end is None else moment(end, clock, key))
            for start, end in value
        ]
    if key in ("extra", "pieces", "steps"):
        if not isinstance(value, dict):
            raise InputError(f"{key}: expected an object.")
        return value if key != "extra" else {header: str(cell) for header, cell in value.items()}
    if key in ("jobs", "ovens") and isinstance(value, dict):
        raise InputError(f"{key}: expected a list of names.")
    return value if key in (*_NAMES, "jobs", "ovens", "split", "may_wait") else number(value, key)


def _check_keys(entry: dict[str, object], allowed: Iterable[str]) -> None:
    if unknown := entry.keys() - set(allowed):
        raise InputError(f"the key {quoted(min(unknown))} is not one of {', '.join(allowed)}.")
