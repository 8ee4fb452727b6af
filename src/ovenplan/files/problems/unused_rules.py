"""Warnings about a plant's columns and tables that look like rules, and that no plan keeps."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from ovenplan.files.contents.grid import Cell, Grid, text_of
from ovenplan.files.errors import Findings, flag, quoted
from ovenplan.files.tables.fit import fit, is_nothing
from ovenplan.files.tables.headers import Rank, find_header, recognise
from ovenplan.files.tables.roles import Gathered
from ovenplan.files.tables.schema import TABLES, key_of, role_named
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.vocabulary import is_status, words_of
from ovenplan.model import Problem

_LIMITING_WORDS = (
    "max min minimum limit limits only not never allowed permitted except excluded forbidden restriction "
    "restrictions rule rules eligible qualified approved capable compatible incompatible handling loading "
    "unloading preheat cooling cooldown setup changeover wait spread tolerance capacity speed"
)
_LIMITING = frozenset(_LIMITING_WORDS.split())
_NO_RULE = frozenset(("description", "cost", "price", "reason"))
# What is a rule in one table, though it only describes in another.
_TELLING = {
    "ovens": "temperature length width height depth diameter volume area weight mass load ports slots racks "
    "positions thermocouples time recipes programs processes available availability active shifts days",
    "recipes": "oven ovens furnaces machine machines",
    "windows": "days day weekday weekdays",
    "maintenance": "days weekday weekdays every repeat repeats weekly",
    "staffed": "staff people operators crew",
}
_RULE_TITLE = re.compile(
    r"limit|rule|constraint|restrict|eligib|compatib|qualific|capabilit|capacit|rout(?:e|ing)|tooling|fixture"
    r"|calendar|breakdown|outage|shutdown|allowed|matrix|changeover|setup|shift|mainten|holiday|oven|furnace|recipe"
)
_RESTRICTING = re.compile(r"\b(?:only|not|never|no|except|nur|nicht)\b", re.IGNORECASE)
_OUT_OF_USE = re.compile(
    r"down|broken|offline|inactive|repair|maintenance|out of (?:service|order)|defekt", re.IGNORECASE
)
# In a job list or a part master, most limits are not the ovens' concern: a credit limit, a maximum stock.
_RULE_FOR_A_LOAD = re.compile(
    r"(?:per|/) ?(?:load|rack|basket|tray|oven|furnace)\b|not (?:mix|with)|incompatible|keep apart",
    re.IGNORECASE,
)
_WAIT = re.compile(
    r"^(?:max(?:imum|imale)?|longest)(?:wait|queue|qtime|delay|wartezeit|liegezeit)|^qtime|queuetimelimit"
)
_BETWEEN_STEPS = re.compile(
    r"^(?:min(?:imum)?)?(?:wait|queue|cool|move|transfer|transport|wartezeit|liegezeit)"
)
_ELSEWHERE = {"ovens": " Further limits on a load go in a Limits table, and what an oven runs in Recipes."}
_WIDEST_CALENDAR = 4  # Oven, start, end and a reason. A plan has more.
_ROLES = [role for role in TABLES if role not in ("jobs", "plan", "batches")]


def warn_of_unused_columns(problem: Problem, sheets: Mapping[str, Sheet], findings: Findings) -> None:
    names = {
        "recipes": [*problem.oven_named],
        "routes": [*problem.oven_named],
        "ovens": [*{job.recipe for job in problem.jobs if job.recipe}, *(r.name for r in problem.recipes)],
    }
    jobs = sheets["jobs"]
    for name, column in jobs.others():
        if name in problem.load_rules.columns or words_of(name) & _NO_RULE or all(map(is_nothing, column)):
            continue
        if _WAIT.search(key_of(name)) and "max_wait" not in jobs.headers:
            findings.warn(
                name,
                f"{quoted(name)} looks like a longest wait, but was not used: the plan may break it. "
                f"If it is one, add {flag('column', f'{name}=max_wait')}.",
            )
        elif problem.has_routes and _is_between_steps(name, column) and "min_wait" not in jobs.headers:
            findings.warn(
                name,
                f"{quoted(name)} looks like a time between steps, but was not used: the plan may break it. "
                f"If it must pass before the step of its row, add {flag('column', f'{name}=min_wait')}.",
            )
        elif _RULE_FOR_A_LOAD.search(name):
            findings.warn(
                name,
                f"{quoted(name)} looks like a rule, but was not used: the plan may break it. Loads are "
                "limited by sizes and by a Limits table, and kept apart by recipes: see --column.",
            )
    for role, sheet in sheets.items():
        table = sheet.layouts[0]
        for header in table.headers if role not in ("jobs", "settings") else ():
            if header.index in table.header_row.limited:
                continue
            if header.meaning or not header.text or f"{role}:{header.text}" in sheet.options.columns:
                continue
            cells = [cell for cell in table.cells(header.index) if not is_nothing(cell)]
            is_spare = header.rank == Rank.GIVEN and recognise(header.text, role).rank == Rank.WEAK
            if cells and not is_spare and _is_rule(header.text, role, cells, names.get(role, [])):
                findings.warn(
                    f"{role}:{header.text}",
                    f"{table.place(header)} looks like a rule ({quoted(text_of(cells[0]))}), but was not "
                    f"used: the plan may break it. The {role} table takes {', '.join(TABLES[role])}."
                    + _ELSEWHERE.get(role, ""),
                )


def warn_of_unread_tables(gathered: Gathered, findings: Findings) -> None:
    jobs = gathered.grids["jobs"]
    is_guessed = role_named(jobs.title) is None and gathered.options.sheet is None
    for grid in gathered.unread:
        if is_guessed and role_named(grid.title) == "jobs" and grid.file == jobs.file:
            flags = f"{flag('sheet', grid.title)} {flag('lookup', f'#{jobs.title}')}"
            findings.warn(
                grid.title,
                f"The jobs were taken from sheet {quoted(jobs.title)}, and {quoted(grid.title)} was not "
                f"read. If that holds the orders, add {flags}.",
            )
        elif role := role_named(grid.title) if role_named(grid.title) != "jobs" else None:
            findings.warn(
                grid.title,
                f"The table {quoted(grid.title)} was not read, for its headers: the plan may break it. "
                f"A table of {role} takes {', '.join(TABLES[role])}.",
            )
        elif _is_table_of_rules(grid):
            findings.warn(
                grid.title,
                f"The table {quoted(grid.title)} looks like rules, but was not read: the plan may break "
                f"them. The tables that are read are named {', '.join(_ROLES)}.",
            )


def _is_between_steps(header: str, cells: Sequence[Cell]) -> bool:
    if not _BETWEEN_STEPS.search(key_of(header)):
        return False
    filled = [cell for cell in dict.fromkeys(cells) if not is_nothing(cell) and text_of(cell) != "0"]
    return bool(filled) and fit(filled[:300], "length") == 1


def _is_rule(header: str, role: str, cells: Sequence[Cell], names: Sequence[str]) -> bool:
    words = words_of(header)
    if words & (_LIMITING | set(_TELLING.get(role, "").split())) and not words & _NO_RULE:
        return True
    if role == "routes" and _is_between_steps(header, cells):
        return True
    if role == "ovens" and is_status(header):
        return any(_OUT_OF_USE.search(text_of(cell)) for cell in cells)
    known = {key_of(name) for name in names}
    any_name = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, names))})(?!\w)", re.IGNORECASE)
    for text in {cell for cell in cells if isinstance(cell, str)} if fit(cells, "number") < 1 else ():
        parts = [key_of(part) for part in re.split(r"[,;/]", text)]
        if known.issuperset(parts) or (names and _RESTRICTING.search(text) and any_name.search(text)):
            return True
    return bool(names) and key_of(header) in known  # A table of recipes against ovens.


def _is_table_of_rules(grid: Grid) -> bool:
    title = key_of(grid.title)
    if re.search(r"plan|report|result|log|history|order|job", title):
        return False
    if _RULE_TITLE.search(title) or get_close_matches(title, _ROLES, 1, 0.8):
        return True
    row = grid.rows[find_header(grid.rows, "changeovers", ())[0]] if grid.rows else []
    headers = [text for cell in row if (text := text_of(cell).strip())]
    meanings = {recognise(header, "fixed").meaning for header in headers}
    is_calendar = {"start", "end"} <= meanings and len(headers) <= _WIDEST_CALENDAR and "job" not in meanings
    return "oven" in meanings and (is_calendar or any(words_of(header) & _LIMITING for header in headers))
