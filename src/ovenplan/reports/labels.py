"""The text on the chart: as much as fits, and the rest on hover."""

from __future__ import annotations

import textwrap
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ovenplan.model.fullness import limit_title, share
from ovenplan.model.words import counted, visible
from ovenplan.reports import directions
from ovenplan.reports.layout import Layout
from ovenplan.reports.loads import Load
from ovenplan.reports.words import figure, how_long, oven_title, percent, when, with_unit

_JOBS_ON_HOVER = 15


class Heading(NamedTuple):
    """The first line of a batch. What does not fit is empty."""

    number: str
    fill: str
    recipe: str


class Name(NamedTuple):
    text: str
    late: bool = False
    job: str | None = None
    """The job's own name; None for a tally."""


def text_width(text: str, size: int = 11) -> float:
    """A generous guess in pixels, since the reader's font is not known."""
    return size * sum(map(_letter_width, visible(text)))


@lru_cache(4096)
def _letter_width(letter: str) -> float:
    if letter in " .,:;'|!-()ijltfrI":
        return 0.34
    if letter in "mwMW%@…▲" or ord(letter) >= 0x2E80:
        return 1
    return 0.72 if letter.isupper() else 0.6


def fitted(text: str, room: float, size: int = 12) -> str:
    """The text, ending in an ellipsis if it is wider than `room`."""
    if text_width(text, size) <= room:
        return text
    text = text[: int(room)]
    while text and text_width(f"{text}…", size) > room:
        text = text[:-1]
    return f"{text}…"


def oven_label(name: str, room: float) -> list[str]:
    """An oven's name on one line or two."""
    if text_width(name, 13) <= room:
        return [name]
    first, *rest = textwrap.wrap(name, int(room / 7.5))
    return [fitted(line, room, 13) for line in (first, " ".join(rest)) if line]


def recipe_label(name: str | None) -> str:
    """A recipe's name for the legend."""
    return "No recipe" if name is None else fitted(f"Recipe {name}" if len(name) < 3 else name, 240)


def heading(load: Load, room: float) -> Heading:
    """The batch's number, then its fill, then its recipe, as far as there is room."""
    parts = [str(load.number), percent(load.fill), load.placed.recipe or ""]
    while parts and text_width("  ".join(parts), 12) > room + 2:
        parts.pop()
    return Heading(*parts, *[""] * (3 - len(parts)))


def job_lines(load: Load, room: float, most: int) -> list[list[Name]]:
    """The batch's jobs, late ones first, on at most `most` lines. Names are whole or left out."""
    jobs = sorted(load.batch.jobs, key=lambda name: name not in load.late)
    lines: list[list[Name]] = [[]]

    def fits(line: list[Name]) -> bool:
        return text_width(", ".join(name.text for name in line)) <= room

    for job in jobs:
        name = Name("▲" * (job in load.late) + job, job in load.late, job)
        if fits([*lines[-1], name]):
            lines[-1].append(name)
        elif len(lines) < most and fits([name]):
            lines.append([name])
        else:
            break
    while shown := sum(map(len, lines)):
        more = [Name(f"+{len(jobs) - shown}")] if shown < len(jobs) else []
        if fits(lines[-1] + more):
            return [*lines[:-1], lines[-1] + more]
        if not lines[-1]:
            break
        if len(lines) < most:
            lines.append([])
        else:
            lines[-1].pop()
    tally = Name(counted(len(jobs), "job"))
    return [[tally]] if fits([tally]) else []


def gauges(load: Load) -> list[tuple[str, str]]:
    """The capacity and each limit, with how much of it the batch uses."""
    problem, capacity = load.problem, load.placed.oven.capacity
    room = with_unit(problem, "size", f"{figure(load.size)} of {figure(capacity)}")
    if "size" not in problem.units and problem.capacity_counts:
        room += f" {problem.capacity_counts}{'s' * (capacity != 1)}"
    found = [("Load", f"{room} ({percent(Fraction(load.size, capacity) if load.fills else load.fill)})")]
    for fill in load.fills:
        used, most = figure(fill.amount), figure(fill.most)
        if fill.kind == "total":
            words = f"{with_unit(problem, fill.column, f'{used} of {most}')} ({percent(share(fill))})"
        else:
            words = f"{with_unit(problem, fill.column, used)} (limit {most})"
        found.append((limit_title(fill.column, fill.kind), words))
    return found


def details(layout: Layout, load: Load) -> list[str]:
    """All about a batch, a line each."""
    placed, batch, clock = load.placed, load.batch, layout.clock
    length = how_long(clock, batch.end - batch.start)
    lines = [
        f"Batch {load.number}, {oven_title(batch.oven)}" + (f" ({load.fixed})" if load.fixed else ""),
        f"{when(clock, batch.start)} to {when(clock, batch.end)} ({length})",
        *map(" ".join, gauges(load)),
    ]
    if placed.recipe:
        lines.append(f"Recipe {placed.recipe}")
    if placed.changeover_time:
        lines.append(f"After a changeover of {how_long(clock, placed.changeover_time)}")
    if placed.oven.handling:
        lines.append(f"After handling of {how_long(clock, placed.oven.handling)}")
    if load.wait:
        lines.append(f"Waits {how_long(clock, load.wait)} for staff to unload it")
    if stay := directions.stay(layout, load):
        lines.append(stay)
    jobs = sorted(placed.jobs, key=lambda job: job.name not in load.late)
    for job in jobs[:_JOBS_ON_HOVER]:
        facts = f"{job.name}, step {batch.steps[job.name]}" if job.name in batch.steps else job.name
        facts += f", {load.pieces(job)} pieces" if job.quantity > 1 else ""
        by = load.late.get(job.name)
        lines.append(f"▲ {facts}, {how_long(clock, by)} late" if by else f"• {facts}")
    if len(jobs) > _JOBS_ON_HOVER:
        lines.append(f"and {len(jobs) - _JOBS_ON_HOVER:,} more")
    return lines
