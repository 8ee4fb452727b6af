"""The tables of ovens, recipes and changeovers."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product

from ovenplan.files.contents.grid import Cell, text_of
from ovenplan.files.errors import Place, quoted
from ovenplan.files.problems.equal_ovens import equal_ovens
from ovenplan.files.tables.columns import Names, amounts, check_distinct
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.timeline import Timeline
from ovenplan.model import Changeover, InputError, Oven, Recipe
from ovenplan.model.load_rules import LoadRules
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number
from ovenplan.model.problem import MAX_OVENS

_MAX_CHANGEOVERS = 1_000_000


@dataclass(frozen=True, slots=True)
class Plant:
    """What the jobs' cells are read against. `ovens` is None if the ovens are not known yet."""

    timeline: Timeline
    ovens: Names | None
    recipes: Names
    listed_recipes: frozenset[str]
    rules: LoadRules
    size_units: dict[str, Place]


def recipe_names(sheet: Sheet | None) -> Names:
    """A recipe with a row for each oven is one recipe, in whatever letter case."""
    if sheet is None or "ovens" not in sheet.headers:
        return Names("recipes", filter(None, sheet.texts("recipe") if sheet else ()))
    names = Names("recipes")
    sheet.values("recipe", names.adopt)
    return names


def read_recipes(sheet: Sheet, timeline: Timeline, known: Names, ovens: Names | None) -> list[Recipe]:
    """The rows, without those that repeat another. `ovens` is None if the ovens are not known yet."""
    names = sheet.values("recipe", known.adopt, required=True)
    where = sheet.values("ovens", lambda cell: ovens_in(cell, ovens)) if ovens else [None] * len(sheet)
    least, most = timeline.lengths(sheet, "duration"), timeline.lengths(sheet, "max_duration")
    if "ovens" not in sheet.headers:
        check_distinct(sheet, "recipe", names)
    for_all = {
        name: position
        for position, name in enumerate(names)
        if where[position] is None and is_unassigned(sheet.cells("ovens")[position])
    }
    recipes, first = [], dict[tuple[str | None, str | None], int]()
    for position, (name, duration, limit, own) in enumerate(zip(names, least, most, where, strict=True)):
        common = for_all.get(name, position) if own else position
        shortest, longest = (
            least[common] if duration is None else duration,
            most[common] if limit is None else limit,
        )
        if shortest is not None and longest is not None and longest < shortest:
            if limit is None:
                sheet.bad(
                    "duration", position, f"is more than the max_duration in row {sheet.row_numbers[common]}."
                )
            else:
                sheet.bad("max_duration", position, "is less than the duration.")
            limit = None
        if duration is None and sheet.cells("duration")[position] != "" and _has_findings(sheet):
            duration = 0  # Its own cell is reported, and not each of its jobs as well.
        earlier = [
            (oven, at)
            for oven in own or (None,)
            if (at := first.setdefault((name, oven), position)) != position
        ]
        if name and not earlier:
            recipes.append(Recipe(name, duration, max_duration=limit, ovens=own))
        elif name and ovens and "ovens" in sheet.headers:
            oven, at = earlier[0]
            if oven or all(is_unassigned(sheet.cells("ovens")[row]) for row in (at, position)):
                which = f"oven {quoted(oven)}" if oven else "all ovens"
                sheet.bad(
                    "recipe",
                    position,
                    f"is given twice for {which}: here and in row {sheet.row_numbers[at]}.",
                )
    return recipes


def _has_findings(sheet: Sheet) -> bool:
    return bool(sheet.findings.cells or sheet.findings.questions)


def read_ovens(sheet: Sheet, timeline: Timeline, recipes: Names, size_units: dict[str, Place]) -> list[Oven]:
    """The ovens, still without their calendars. One with a bad cell is a stand-in, for its name."""
    if len(sheet) > MAX_OVENS:
        raise InputError(f"{sheet.place()}: there are {len(sheet):,} ovens; the limit is {MAX_OVENS}.")
    names = [name or str(position) for position, name in enumerate(sheet.texts("oven"), 1)]
    check_distinct(sheet, "oven", names)
    rows = zip(
        names,
        amounts(sheet, "capacity", "above 0", required=True, units=size_units),
        amounts(sheet, "min_load", "at least 0", units=size_units),
        sheet.values("start_recipe", recipes.adopt),
        timeline.lengths(sheet, "handling"),
        strict=True,
    )
    ovens = []
    for position, (name, capacity, least, recipe, handling) in enumerate(rows):
        if capacity and least and least > capacity:
            sheet.bad("min_load", position, "is more than the capacity.")
        least = min(least or 0, capacity or 0)
        ovens.append(Oven(name, capacity or 1, min_load=least, start_recipe=recipe, handling=handling or 0))
    return ovens


def ovens_without_table(jobs: Sheet, others: Iterable[Sheet]) -> list[Oven]:
    """Equal ovens: those that the job list and the other tables name, unless the options count others."""
    options = jobs.options
    if options.capacity is None:
        jobs.findings.ask(Place(jobs.grid.file), "The capacity of the ovens is not given.", "capacity")
    numbered = equal_ovens(1 if options.capacity is None else options.capacity, options.ovens)
    cells = dict.fromkeys(cell for sheet in (jobs, *others) for cell in sheet.cells("ovens"))
    names = _ovens_named([text_of(cell) for cell in cells if cell != ""])
    if {oven.name for oven in numbered}.issuperset(names) or options.ovens not in (None, len(names)):
        return numbered
    if len(names) > MAX_OVENS:
        raise InputError(f"{jobs.place('ovens')}: this names {len(names):,} ovens; the limit is {MAX_OVENS}.")
    source = "the list names" if cells.keys() <= {"", *jobs.cells("ovens")} else "the tables name"
    jobs.findings.note(f"The ovens are those that {source}: {listing(names, 20)}.")
    return [replace(numbered[0], name=name) for name in names]


def ovens_in(cell: Cell, names: Names) -> tuple[str, ...] | None:
    """The ovens that a cell allows; None for all."""
    return None if is_unassigned(cell) and not names.find(text_of(cell)) else names.several_or_all(cell)


def is_unassigned(cell: Cell) -> bool:
    """Whether a job's cell leaves the oven open."""
    return is_nothing(cell) or text_of(cell).lower() in (
        "all",
        "any",
        "*",
        "?",
        "tba",
        "tbc",
        "tbd",
        "unassigned",
    )


def _ovens_named(texts: list[str]) -> list[str]:
    """The names in cells such as "F1, F2", in natural order. "Oven 1" is one name, but "F1/F2" two."""
    parts = [part for text in texts for part in map(str.strip, re.split(r"[,;|\n]", text)) if part]
    alone, names = Names("ovens", parts), Names("ovens")
    for part in parts:
        if is_unassigned(part) or (part.startswith("#") and not part[1:].isdigit()):
            continue
        words = re.split(r"[/+&]| or | and ", part) if re.search(r"[/+&]| or | and ", part) else part.split()
        is_several = all(map(alone.find, words)) or all(
            re.fullmatch(r"\s*[^\W\d]+-?\d+\s*", w) for w in words
        )
        is_several |= bool(re.search(r" or | and ", part))
        for word in words if is_several else [part]:
            names.adopt(word.strip())
    return sorted(filter(None, names.known), key=lambda name: re.sub(r"\d+", lambda n: n[0].zfill(20), name))


def read_changeovers(sheet: Sheet, timeline: Timeline, ovens: Names, recipes: Names) -> list[Changeover]:
    """A "*" stands for every other recipe, and gives way to a row that names the pair."""

    def recipe(cell: Cell) -> str:
        if text_of(cell).lower() in ("*", "any") and not recipes.find(text_of(cell)):
            return ""
        if not recipes.find(text_of(cell)):
            sheet.findings.note(f"{sheet.place()}: no job or recipe is listed for {quoted(text_of(cell))}.")
        return recipes.adopt(cell)

    if len(sheet) and "cost" not in sheet.headers:
        sheet.need("time")
    rows = zip(
        sheet.values("from", recipe, required=True),
        sheet.values("to", recipe, required=True),
        timeline.lengths(sheet, "time"),
        amounts(sheet, "cost", "at least 0"),
        sheet.values("oven", ovens.several_or_all),
        strict=True,
    )
    listed: dict[tuple[str, str, str | None], tuple[Number, Number]] = {}
    for position, (before, after, time, cost, names) in enumerate(rows):
        for oven in names or (None,):
            price = (time or 0, cost or 0)
            if (
                before is not None
                and after is not None
                and listed.setdefault((before, after, oven), price) != price
            ):
                sheet.findings.bad(
                    sheet.place(None, position), "An earlier row has other figures for this pair."
                )
    every, changeovers = list(recipes.known), {}
    if sum(len(every) ** key[:2].count("") for key in listed) > _MAX_CHANGEOVERS:
        raise InputError(
            f"{sheet.place()}: there are more than the limit of {_MAX_CHANGEOVERS:,} changeovers."
        )
    for (before, after, oven), price in sorted(listed.items(), key=lambda item: -item[0][:2].count("")):
        for pair in product([before] if before else every, [after] if after else every):
            if (before and after) or pair[0] != pair[1]:
                changeovers[*pair, oven] = Changeover(*pair, *price, oven=oven)
    return list(changeovers.values())
