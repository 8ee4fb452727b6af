"""The names of a route's steps: their order, and finding one again."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from ovenplan.files.cells.numerals import number_in
from ovenplan.files.contents.grid import Unreadable
from ovenplan.files.tables.filters import folded
from ovenplan.model import Job
from ovenplan.model.load_rules import LoadRules
from ovenplan.model.numbers import Number

_NUMBERED = re.compile(r"(\D*)(\d{1,30})(?:[.-](\d{1,30}))?(\D.*|)", re.DOTALL)


@lru_cache(4096)
def step_number(name: str) -> Number | None:
    with suppress(Unreadable):
        return number_in(name, lambda numeral: "," if "," in numeral else ".")
    return None


@lru_cache(4096)
def step_key(name: str) -> Number | str:
    """The same for "0010" and "10", and for "Wash" and "wash"."""
    number = step_number(name)
    return folded(name) if number is None else number


@lru_cache(4096)
def step_order(names: tuple[str, ...]) -> Sequence[int] | None:
    """The indices of these steps from first to last; None if the names do not tell, as words do not."""
    keys: list[object] = [step_number(name) for name in names]
    if None in keys:
        parts = [match for name in names if (match := _NUMBERED.fullmatch(folded(name)))]
        if len(parts) == len(names) and len({part[1].strip() for part in parts}) == 1:  # Op 5, Op 10, Op 10a.
            keys = [(int(part[2]), int(part[3] or 0), part[4] if len(part[4]) < 2 else "") for part in parts]
        elif all(len(name) == 1 for name in names):
            keys = [*map(folded, names)]
        else:
            return None
    return sorted(range(len(names)), key=keys.__getitem__)  # type: ignore[arg-type]


def step_meant(job: Job, name: str, oven: str | None, rules: LoadRules) -> str | None:
    """The job's step of this name or, without a name, its only step that the oven can run."""
    if name:
        found = [step for step in job.steps if step.name == name]
        found = found or [step for step in job.steps if step_key(step.label) == step_key(name)]
    elif oven and len(job.steps) > 1:
        found = [s for s in job.steps if (s.ovens is None or oven in s.ovens) and rules.runs(s.recipe, oven)]
    else:
        found = [*job.steps]
    return found[0].name if len(found) == 1 else None
