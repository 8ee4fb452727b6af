"""What every kind of change takes, and what it gives."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import NamedTuple

from ovenplan.files.errors import quoted
from ovenplan.model import InputError, Problem
from ovenplan.model.calendar import Window
from ovenplan.model.names import listing, name_of
from ovenplan.model.numbers import Number
from ovenplan.replanning.facts import moment_of
from ovenplan.reports.words import by_when, when

_MOST_SEARCHED = 5000


class Changed(NamedTuple):
    """A problem after a change. `notes` say what had to be assumed, and `orders` names those that came in."""

    problem: Problem
    label: str
    notes: tuple[str, ...] = ()
    orders: tuple[str, ...] = ()


class Keys(dict[str, object]):
    """The particulars of one change."""

    @classmethod
    def of_sentence(cls, groups: Mapping[str, str | None], known: Sequence[str]) -> Keys:
        """A group named "pairs" holds "KEY=VALUE, ...". Those that are not `known` are the list's columns."""
        keys = cls({key: _unquoted(text) for key, text in groups.items() if text and key != "pairs"})
        columns: dict[str, object] = {}
        for pair in re.split(r",(?=[^,=]+=)", pairs) if (pairs := groups.get("pairs")) else ():
            key, _, value = map(_unquoted, pair.partition("="))
            home, key = (keys, key.lower()) if key.lower() in {*known} - {"columns"} else (columns, key)
            if key in home:
                raise InputError(f"{quoted(key)} is given twice in {quoted(pairs or '')}.")
            home[key] = value
        return cls(keys, columns=columns) if columns else keys

    def time(self, key: str, problem: Problem, *, closing: bool = False) -> Number | None:
        """A day alone is its start or, if the time is `closing`, its end."""
        return moment_of(self[key], "until" if closing else key, "down", problem) if key in self else None

    def period(self, problem: Problem) -> Window:
        """From `at`, but not before the plan's start, to `until`."""
        clock, at, until = problem.clock, self.time("at", problem), self.time("until", problem, closing=True)
        start = problem.start if at is None else max(at, problem.start)
        if until is not None and until <= start:
            what = "its start" if start == at else "the start of the plan"
            ends = by_when(clock, until)
            raise InputError(f"it ends at {ends}, which is not after {what}, {when(clock, start)}.")
        return start, until

    def choice(self, key: str, names: Iterable[str], kind: str) -> str | None:
        """The one of the `names` that is meant, whatever its case."""
        if key not in self:
            return None
        name, known = name_of(self[key], key), dict.fromkeys(names)
        alike = [name] if name in known else [one for one in known if one.casefold() == name.casefold()]
        if len(alike) == 1:
            return alike[0]
        close = get_close_matches(name, list(islice(known, _MOST_SEARCHED)), 1)
        others = f"There are {listing(known)}." if known else "The list has none."
        advice = f"Did you mean {quoted(close[0])}?" if close and len(known) > 8 else others
        raise InputError(f"there is no {kind} {quoted(name)}. {advice}")


def period_in_words(problem: Problem, period: Window) -> str:
    start, end = period
    until = "on" if end is None else f"to {by_when(problem.clock, end)}"
    return f"from {when(problem.clock, start)} {until}"


def _unquoted(text: str) -> str:
    return re.sub(r'(?s)\A"(.+)"\Z', r"\1", text.strip())
