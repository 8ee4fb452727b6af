"""What a planner says has happened: read from a sentence or from JSON, and written as a sentence."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import TypeAlias

from ovenplan.files.cells.dates import Numbered, time_of_day
from ovenplan.files.cells.durations import SECONDS, Length
from ovenplan.files.contents.grid import Unreadable
from ovenplan.files.errors import quoted
from ovenplan.files.tables.time_columns import check_local, is_now, offset_in, start_in
from ovenplan.model import Clock, InputError, Problem
from ovenplan.model.names import listing, name_of
from ovenplan.model.numbers import Number, count, decimal_places, exact, show

FactLike: TypeAlias = str | Mapping[str, object]

_BATCH = r"(?:batch|load) (?P<batch>[0-9]+):? (?:is |has |was )?"
_OVEN = r"oven (?P<oven>.+?) (?:is |was )?(?:now )?"
_AT, _UNTIL = r"(?: (?:at |from )?(?P<at>.+?))??", r"(?: until (?P<until>.+))?"
# A sentence's groups are the keys that the same fact has in JSON.
_SENTENCES = {
    what: re.compile(pattern, re.IGNORECASE | re.DOTALL)
    for what, pattern in {
        "started": rf"{_BATCH}started{_AT}(?: in oven (?P<oven>.+))?",
        "finished": rf"{_BATCH}finished{_AT}",
        "running": rf"{_BATCH}(?:running late|running|late){_UNTIL}",
        "never": rf"{_BATCH}never(?: went in)?",
        "rerun": rf"{_BATCH}(?:rerun|must be run again)",
        "down": rf"{_OVEN}down{_AT}{_UNTIL}",
        "up": rf"{_OVEN}up{_AT}",
        "renamed": r"oven (?P<oven>.+?) is now (?P<name>.+)",
        "unfixed": r"oven (?P<oven>.+) is not fixed from (?P<at>.+) until (?P<until>.+)",
        "alias": r"oven (?P<oven>.+?) keeps the name (?P<name>.+)",
        "extended": r"(?:all jobs|job (?P<job>.+)) may go in by (?P<until>.+)",
    }.items()
}
_NEEDED = {"renamed": ("oven", "name"), "alias": ("oven", "name"), "extended": ("until",)}
_NEEDED |= {"down": ("oven",), "up": ("oven",), "unfixed": ("oven", "at", "until")}
_FORMS = (
    '"batch 8 started TIME", "batch 8 finished TIME", "batch 8 running until TIME", "batch 8 never went in", '
    '"batch 8 rerun", "oven F2 down from TIME until TIME", "oven F2 up TIME", "oven 1 is now F1" or '
    '"job A may go in by TIME"'
)
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Fact:
    """One thing that happened, with its times on today's clock. `said` names it in a message."""

    what: str
    batch: int = 0
    oven: str = ""
    job: str = ""
    name: str = ""
    at: Number | None = None
    until: Number | None = None
    said: str = field(default="", compare=False)

    def refusal(self, words: str) -> InputError:
        """The error to raise if it cannot be so."""
        return InputError(f"The fact {self.said}: {words}")

    def sentence(self, clock: Clock) -> str:
        """As a saved plan keeps it. Only facts that last beyond one plan have a sentence."""
        at, until = ("" if when is None else _written(when, clock) for when in (self.at, self.until))
        return {
            "running": f"batch {self.batch} running",
            "down": f'oven "{self.oven}" down from {at}' + f" until {until}" * bool(until),
            "unfixed": f'oven "{self.oven}" is not fixed from {at} until {until}',
            "alias": f'oven "{self.oven}" keeps the name "{self.name}"',
            "extended": f'job "{self.job}" may go in by {until}',
        }[self.what]


def read_facts(given: Iterable[FactLike] | FactLike, problem: Problem) -> list[Fact]:
    """The facts, on the clock of `problem`, whose start is the present time."""
    several = [given] if isinstance(given, str | Mapping) or not isinstance(given, Iterable) else given
    facts = []
    for one in several:
        said = quoted(one) if isinstance(one, str) else repr(one)
        try:
            facts.append(_fact(_keys(one) if isinstance(one, str) else one, said, problem))
        except InputError as error:
            raise Fact("", said=said).refusal(str(error)) from None
    return facts


def _keys(sentence: str) -> dict[str, object]:
    for what, pattern in _SENTENCES.items():
        if found := pattern.fullmatch(sentence.strip()):
            words = {key: text.strip() for key, text in found.groupdict().items() if text}
            return {"what": what} | {key: re.sub(r'(?s)\A"(.+)"\Z', r"\1", one) for key, one in words.items()}
    raise InputError(f"it is not understood. Write it as {_FORMS}.")


def _fact(keys: object, said: str, problem: Problem) -> Fact:
    if not isinstance(keys, Mapping):
        raise InputError("it is neither a sentence nor a mapping.")
    given = {key: value for key, value in keys.items() if value is not None}
    what = given.pop("what", None)
    if not isinstance(what, str) or what not in _SENTENCES:
        raise InputError(f'"what" must be one of {listing(_SENTENCES, len(_SENTENCES))}.')
    allowed = _SENTENCES[what].groupindex
    if strangers := [str(key) for key in given if key not in allowed]:
        raise InputError(f'"{what}" takes {listing(allowed)}, and not {listing(strangers)}.')
    if missing := [key for key in _NEEDED.get(what, ("batch",)) if key not in given]:
        raise InputError(f'"{missing[0]}" is missing.')
    oven, job, name = (name_of(given[key], key) if key in given else "" for key in ("oven", "job", "name"))
    at, until = (
        moment_of(given[key], key, what, problem) if key in given else None for key in ("at", "until")
    )
    batch = count(given["batch"], "batch") if "batch" in given else 0
    return Fact(what, batch, oven, job, name, at, until, said)


def moment_of(value: object, key: str, what: str, problem: Problem) -> Number:
    """A time as a planner writes it. Where a day alone will do for `what`, `until` is that day's end."""
    clock, shown = problem.clock, quoted(str(value))
    if not isinstance(value, str | date):
        return exact(value, key)
    if is_now(value):
        return problem.start
    try:
        if clock.origin and isinstance(value, str) and _TIME_OF_DAY.fullmatch(value):
            value = datetime.combine(clock.to_datetime(problem.start), time()) + time_of_day(value)
        token = start_in(value)
    except (InputError, Unreadable):
        token = None
    if clock.origin is None:
        if isinstance(token, int | Fraction) or (isinstance(token, Length) and clock.unit):
            return offset_in(token, clock.unit)
        raise InputError(f"{shown} is not a plain number, as the list's times are.")
    if isinstance(token, Numbered):
        readings = [day for day in (token.dayfirst, token.monthfirst) if day]
        token = readings[0] if len(readings) == 1 else None
    if isinstance(token, date) and not isinstance(token, datetime) and what in ("down", "extended"):
        token = datetime.combine(token, time()) + timedelta(days=key == "until" and token < date.max)
    if not isinstance(token, datetime):
        raise InputError(f"{shown} is not a time such as 14:30 (today) or 2027-03-04 14:30.")
    try:
        if clock.origin.tzinfo and not token.tzinfo:
            check_local(token, clock.origin.tzinfo)
        return clock.from_datetime(token)
    except Unreadable as error:
        raise InputError(f"{shown} {error}") from None
    except OverflowError:
        raise InputError(f"{shown} is outside the calendar.") from None


def _written(when: Number, clock: Clock) -> str:
    """A time that tomorrow's clock can read, whatever its start and unit."""
    if clock.origin:
        return clock.to_datetime(when).isoformat()
    for unit in (clock.unit, "s") if clock.unit and when >= 0 else ():
        if decimal_places(amount := Fraction(when * SECONDS[clock.unit or unit], SECONDS[unit])) is not None:
            return f"{show(amount)} {unit}"
    return str(when)


def meant(name: str, names: Iterable[str], kind: str, fact: Fact) -> str:
    """The one of the `names` that a fact means, whatever its case."""
    known = list(names)
    alike = [name] if name in known else [one for one in known if one.casefold() == name.casefold()]
    if len(alike) != 1:
        raise fact.refusal(f"there is no {kind} {quoted(name)}. There are {listing(known)}.")
    return alike[0]
