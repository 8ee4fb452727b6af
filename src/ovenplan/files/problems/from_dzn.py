"""The `.dzn` files of the Oven Scheduling Problem."""

from __future__ import annotations

import re

from ovenplan.files.errors import quoted
from ovenplan.model import Changeover, InputError, Job, Oven, Problem

_COMMENT = re.compile(r"%[^\r\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_INTEGER = re.compile(r"-?[0-9]{1,100}")
_SET = re.compile(r"\{([^{}]*)\}|(?<![0-9])([0-9]+\s*\.\.\s*[0-9]+)")
_WEIGHTS = {
    "run-time": "mult_factor_total_runtime",
    "late-jobs": "mult_factor_finished_toolate",
    "changeover-cost": "mult_factor_total_setupcosts",
    "changeover-time": "mult_factor_total_setuptimes",
}


def read_dzn(text: str) -> Problem:
    """Ovens, jobs and recipes are named "1", "2", and so on, and the file's weights are the objective."""
    fields = _Fields(text)
    recipes = fields.integer("a")
    times, costs = (fields.matrix(name, recipes + 1, recipes) for name in ("setup_times", "setup_costs"))
    ovens = _ovens(fields, recipes)
    return Problem(
        _jobs(fields, len(ovens), recipes),
        ovens,
        changeovers=[
            Changeover(str(before + 1), str(after + 1), times[before][after], costs[before][after])
            for before in range(recipes)
            for after in range(recipes)
        ],
        objective={term: fields.integer(name) for term, name in _WEIGHTS.items()},
    )


def _ovens(fields: _Fields, recipes: int) -> list[Oven]:
    count, intervals = fields.integer("m"), fields.integer("s")
    least, most = fields.array("min_cap", count), fields.array("max_cap", count)
    first_recipe = fields.references("initState", count, recipes)
    opens, closes = fields.matrix("m_a_s", count, intervals), fields.matrix("m_a_e", count, intervals)
    horizon = fields.integer("l") if "l" in fields.text else None
    ovens = []
    for index in range(count):
        windows = [window for window in zip(opens[index], closes[index], strict=True) if window != (0, 0)]
        if horizon is not None:
            windows = [(start, min(end, horizon)) for start, end in windows if start <= horizon]
        name, recipe = str(index + 1), first_recipe[index]
        ovens.append(Oven(name, most[index], min_load=least[index], windows=windows, start_recipe=recipe))
    return ovens


def _jobs(fields: _Fields, ovens: int, recipes: int) -> list[Job]:
    count = fields.integer("n")
    names = ("min_time", "latest_end", "size", "earliest_start", "max_time")
    duration, due, size, release, longest = (fields.array(name, count) for name in names)
    recipe, allowed = (
        fields.references("attribute", count, recipes),
        fields.sets("eligible_machine", count, ovens),
    )
    return [
        Job(
            str(index + 1),
            duration[index],
            due[index],
            size=size[index],
            release=release[index],
            max_duration=longest[index],
            recipe=recipe[index],
            ovens=allowed[index],
        )
        for index in range(count)
    ]


class _Fields:
    """The file's assignments, each parsed when it is asked for."""

    def __init__(self, text: str) -> None:
        self.text: dict[str, str] = {}
        for statement in filter(None, map(str.strip, _COMMENT.sub(" ", text).split(";"))):
            name, equals, value = map(str.strip, statement.partition("="))
            if not equals or not name.isidentifier():
                raise InputError(f"{quoted(statement)} is not of the form name = value.")
            if name in self.text:
                raise InputError(f"{name} is given twice.")
            self.text[name] = value

    def integer(self, name: str) -> int:
        number = _integer(self._value(name), name)
        if number < 0:
            raise InputError(f"{name}: {number} is negative.")
        return number

    def array(self, name: str, length: int) -> list[int]:
        return _row(self._inside(name), name, length)

    def references(self, name: str, length: int, most: int) -> list[str]:
        return [_reference(number, name, most) for number in self.array(name, length)]

    def matrix(self, name: str, height: int, width: int) -> list[list[int]]:
        rows = [row for row in self._inside(name).split("|") if row.strip()]
        _check_length(name, len(rows), height, "rows")
        return [_row(row, name, width) for row in rows]

    def sets(self, name: str, length: int, most: int) -> list[list[str]]:
        inside = self._inside(name)
        if stray := _SET.sub("", inside).replace(",", " ").strip():
            raise InputError(f"{name}: {quoted(stray)} is not a set such as {{1, 2}}.")
        sets = [_members(listed or span, name, most) for listed, span in _SET.findall(inside)]
        _check_length(name, len(sets), length, "sets")
        return sets

    def _value(self, name: str) -> str:
        if name not in self.text:
            raise InputError(f"{name} is missing.")
        return self.text[name]

    def _inside(self, name: str) -> str:
        value = self._value(name)
        if not (value.startswith("[") and value.endswith("]")):
            raise InputError(f"{name}: {quoted(value)} is not a list in square brackets.")
        return value[1:-1]


def _integer(text: str, name: str) -> int:
    if not _INTEGER.fullmatch(text.strip()):
        raise InputError(f"{name}: {quoted(text.strip())} is not a whole number.")
    return int(text.strip())


def _row(text: str, name: str, length: int) -> list[int]:
    items = text.strip().removesuffix(",").split(",") if text.strip() else []
    _check_length(name, len(items), length, "values")
    return [_integer(item, name) for item in items]


def _members(text: str, name: str, most: int) -> list[str]:
    members: set[int] = set()
    for item in filter(str.strip, text.split(",")):
        low, dots, high = item.partition("..")
        first, last = (
            int(_reference(_integer(end, name), name, most)) for end in (low, high if dots else low)
        )
        members.update(range(first, last + 1))
    return [str(member) for member in sorted(members)]


def _reference(number: int, name: str, most: int) -> str:
    if not 1 <= number <= most:
        raise InputError(f"{name}: {number} is not between 1 and {most}.")
    return str(number)


def _check_length(name: str, found: int, expected: int, plural: str) -> None:
    if found != expected:
        raise InputError(f"{name} has {found} {plural}, but needs {expected}.")
