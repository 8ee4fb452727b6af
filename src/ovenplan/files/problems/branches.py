"""Warnings about what a line of steps cannot say: assemblies, parallel steps and operations left out."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise

from ovenplan.files.errors import quoted
from ovenplan.files.tables.columns import says_no
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.schema import key_of
from ovenplan.files.tables.step_names import step_key
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.vocabulary import is_work_centre
from ovenplan.model import Job, Problem

_EARLIER = re.compile(
    r"pred|depend|^after|^previous|^prev|^follows|^waitsfor|^requires|vorga?e?nger|^prior(?!it)"
)
_LATER = re.compile(r"successor|^next|^before|nachfolger")
_OF_A_TREE = re.compile(r"parent|assembl|superior|component|child|goesinto|feeds|baugruppe|ubergeordnet")
_PARALLEL = re.compile(r"parallel|branch(?:step|op)|concurrent|simultaneous")
_LETTERED = re.compile(r"(.*\d) ?[a-z]", re.IGNORECASE)
_SCOPE = "Each order's steps run in a line, and no order waits for another: the plan may break it."


def warn_of_branches(problem: Problem, sheets: Mapping[str, Sheet]) -> None:
    lists = [sheets[role] for role in ("jobs", "routes") if role in sheets]
    findings = lists[0].findings
    for header in dict.fromkeys(header for sheet in lists for header, _ in sheet.others()):
        if any(kind.search(key_of(header)) for kind in (_EARLIER, _LATER, _OF_A_TREE, _PARALLEL)):
            for job, text in _links(header, problem):
                words = f"{quoted(header)} looks like an assembly or a branch ({quoted(text)} for job"
                findings.warn(header, f"{words} {quoted(job.name)}), but was not used. {_SCOPE}")
                break
    for job in problem.jobs if problem.has_routes else ():
        for one, other in pairwise(step.label for step in job.steps):
            if _stem(one) is not None and _stem(one) == _stem(other):
                words = (
                    f"Steps {quoted(one)} and {quoted(other)} of job {quoted(job.name)} look like branches"
                )
                findings.warn("parallel steps", f"{words}, but run one after the other, as all steps do.")
    for row_filter in lists[0].layouts[0].filters if "step" in lists[0].headers else ():
        column = row_filter.header
        if (is_work_centre(column.text) or column.meaning == "ovens") and _has_gaps(lists[0]):
            findings.warn(
                "steps left out",
                f"The filter on {quoted(column.text)} leaves out operations between an order's steps, and "
                "the plan allows no time for them. Give that time as the min_wait of the step after.",
            )


def _stem(step: str) -> str | None:
    return match[1] if step[-1].isalpha() and (match := _LETTERED.fullmatch(step)) else None


def _links(header: str, problem: Problem) -> Iterator[tuple[Job, str]]:
    """The cells that tie a row to another order, or to another step than its neighbour."""
    key = key_of(header)
    side = -1 if _EARLIER.search(key) else 1 if _LATER.search(key) else 0
    for job in problem.jobs:
        keys = [step_key(step.label) for step in job.steps]
        for place, at_step in enumerate(problem.at_steps(job).values()):
            text = at_step.extra.get(header, "")
            if is_nothing(text) or says_no(text):
                continue
            parts = {text, *filter(None, re.split(r"[,;+&/ ]+", text))} - {job.name}
            steps = {step_key(part) for part in parts}.intersection(keys) if side else set()
            neighbours = keys[place + side : place + side + 1] if place + side >= 0 else []
            orders = {part for part in parts if part in problem.job_named and step_key(part) not in steps}
            if orders or steps.difference(neighbours) or (job.steps and _PARALLEL.search(key)):
                yield job, text


def _has_gaps(sheet: Sheet) -> bool:
    """Whether a row was left out between two of one order."""
    rows = zip(sheet.cells("job"), sheet.row_numbers, strict=True)
    return any(name == other and after - row > 1 for (name, row), (other, after) in pairwise(rows))
