"""A rush order: one of a recipe, or one like an order of the list, with its route and its columns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from ovenplan.files.cells.durations import length_in
from ovenplan.files.errors import quoted
from ovenplan.files.tables.time_columns import offset_in
from ovenplan.model import InputError, Job, Problem
from ovenplan.model.arguments import mapping
from ovenplan.model.names import listing, name_of
from ovenplan.model.numbers import show
from ovenplan.reports.words import by_when
from ovenplan.studies.changes.changed import Changed, Keys

SENTENCES = (r"(?:rush )?order(?: (?P<name>[^:=]+?))? ?: ?(?P<pairs>[^,=]+=.*)",)
KEYS = (
    *("name", "like", "recipe", "duration", "quantity", "size"),
    *("due", "deadline", "release", "weight", "columns"),
)
_URGENCY = 10  # At the weight of any other order, a full shop would just put it at the end of the queue.
_MARK = "Rush order to try"  # So that a second one is weighed against the list, and not against the first.
_BUILT_IN_COLUMNS = ("pieces", "quantity", "duration", "size", "weight")


def recipes_of(problem: Problem) -> list[str]:
    """Those that the plant or any order names."""
    used = (at_step.recipe for job in problem.jobs for at_step in problem.at_steps(job).values())
    return sorted({*(recipe.name for recipe in problem.recipes), *filter(None, used)})


def limited_columns(problem: Problem) -> list[str]:
    """The list's own columns for which a new order may need a value."""
    return [column for column in problem.load_rules.columns if column not in _BUILT_IN_COLUMNS]


def applied(problem: Problem, keys: Keys) -> Changed:
    names = ("Rush" if number == 1 else f"Rush {number}" for number in count(1))
    name = name_of(keys.get("name") or next(one for one in names if one not in problem.job_named), "name")
    if name in problem.job_named:
        raise InputError(f"the list has an order {quoted(name)} already. Give this one another name.")
    like = keys.choice("like", problem.job_named, "order")
    model = problem.job_named[like] if like else Job(name, split=all(job.split for job in problem.jobs))
    deadline, due = (keys.time(key, problem, closing=True) for key in ("deadline", "due"))
    if (due := deadline if due is None else due) is None:
        raise InputError("say when it is due.")
    weight = _URGENCY * (max((job.weight for job in problem.jobs if _MARK not in job.extra), default=0) or 1)
    fields: dict[str, Any] = {
        "name": name,
        "due": due,
        "deadline": deadline,
        "weight": weight,
        "may_wait": False,
    }
    fields |= {key: keys[key] for key in ("quantity", "size", "weight") if key in keys}
    job = replace(model, release=keys.time("release", problem), **fields, **_work(problem, keys, model))
    if like is None and "size" not in keys and any(other.size != 1 for other in problem.jobs):
        raise InputError("say what size a piece has, or which order it is like.")
    notes = []
    if "weight" not in keys:
        notes.append(
            f"{quoted(name)} has importance {show(weight)}, {_URGENCY} times the greatest in the list."
        )
    if job.steps:
        notes.append(f"Its steps are {listing(step.recipe or step.label for step in job.steps)}.")
    title = "Rush order" if name == "Rush" else f"Rush order {name}"
    label = f"{title}, due {by_when(problem.clock, due)}" + (" at all costs" if deadline == due else "")
    return Changed(replace(problem, jobs=(*problem.jobs, job)), label, tuple(notes), (name,))


def _work(problem: Problem, keys: Keys, model: Job) -> dict[str, Any]:
    """What is to be done to it. What is given holds at every step."""
    recipes, columns = recipes_of(problem), {}
    given: Mapping[Any, object] = mapping(keys.get("columns"), "columns")  # type: ignore[arg-type]
    for header, value in given.items():
        if str(header).casefold() not in map(str.casefold, limited_columns(problem)):
            known = listing([*KEYS[1:-1], *limited_columns(problem)], 30)
            raise InputError(f"it takes {known}, and not {quoted(str(header))}.")
        columns[Keys(column=header).choice("column", limited_columns(problem), "column") or ""] = str(value)
    work: dict[str, Any] = {"extra": {**model.extra, **columns, _MARK: "yes"}}
    if model.steps:
        if keys.keys() & {"recipe", "duration"}:
            raise InputError(f"the route of {quoted(model.name)} gives the recipes and times. Give neither.")
        work["steps"] = [
            replace(step, size=None if "size" in keys else step.size, extra={**step.extra, **columns})
            for step in model.steps
        ]
        return work
    recipe = keys.choice("recipe", recipes, "recipe")
    if recipe not in (None, model.recipe):
        work |= {"recipe": recipe, "duration": None, "max_duration": None, "ovens": None}
    elif "like" not in keys and recipes and all(job.recipe or job.steps for job in problem.jobs):
        raise InputError(f"say which order it is like, or its recipe: one of {listing(recipes)}.")
    if "duration" in keys:
        length = length_in(text, lambda _: ".") if isinstance(text := keys["duration"], str) else None
        if length and not problem.clock.unit:
            raise InputError(f"{quoted(str(text))} is not a plain number, as the list's times are.")
        work["duration"] = offset_in(length, problem.clock.unit) if length else text
    return work
