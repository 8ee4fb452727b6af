"""The names in a saved plan, as they were before a spreadsheet opened and saved it."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import islice

from ovenplan.files.cells.long_numbers import digits_kept, is_scientific, may_be_rounded, roundings, value_of
from ovenplan.files.contents.grid import text_of, typed_text
from ovenplan.files.errors import Findings, quoted
from ovenplan.files.plans.to_table import EXACT_JOB, EXACT_MARK, unguarded
from ovenplan.files.tables.columns import Names
from ovenplan.files.tables.table import Sheet
from ovenplan.model import Job, Problem
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number

_AS_DATE = re.compile(r"\w{1,4}\.?(?:[-/. ]\w{1,4}){1,2}")
_FIGURES = re.compile(r"[1-9][0-9]*")
_PADDED, _NUMBER = re.compile(r"([0-9]{1,25})"), re.compile(r"[0-9.]+")
_FORMATTED = re.compile(r"\D*([0-9]{1,15}(?:\.[0-9]{1,9})?)\D*")
_USUAL_DIGITS = 6  # Of 2.00001E+11, as Excel shows it in a column of the usual width.


def _by_number(names: Iterable[str], pattern: re.Pattern[str]) -> dict[str, str]:
    """007 under 7, unless another of the names is 7 too."""
    numbers = {
        name: f"{Decimal(match[1]).normalize():f}" for name in names if (match := pattern.fullmatch(name))
    }
    counts = Counter(numbers.values())
    return {number: name for name, number in numbers.items() if counts[number] == 1}


def renamed_since(
    saved: Sequence[str], own_columns: Iterable[Sequence[str]], today: Collection[str], findings: Findings
) -> dict[str, str]:
    """Today's name for each job that was saved under a plain number. `own_columns` go with `saved`.

    The list may now be read as naming its jobs in what was one of the planner's own columns. Or else its
    cells' format shows 7 as 007, or as WO-0007.
    """
    new = set(today).difference(saved)
    numbered = _by_number(new, _PADDED)
    if all(map(_NUMBER.fullmatch, filter(None, saved))):
        numbered = _by_number(new, _FORMATTED) | numbered
        for cells in own_columns if len(new) == len(today) else ():
            pairs = set(zip(saved, cells, strict=True))
            if len(pairs) == len(set(saved)) == len(set(cells)) and not new.isdisjoint(cells):
                numbered = {number: name for number, name in sorted(pairs) if name}
                break
    found = {name: numbered[name] for name in saved if name in numbered and name not in today}
    _note(found, findings)
    return found


def _note(found: Mapping[str, str], findings: Findings) -> None:
    for text, name in islice(found.items(), 1):
        more = f", and {len(found) - 1:,} more likewise" if len(found) > 1 else ""
        findings.note(f"The plan's job {quoted(text)} was taken for {quoted(name)} of the list{more}.")


def names_in(sheet: Sheet, meaning: str, known: Names) -> list[str]:
    """Names as they were before a CSV file's guard, or a spreadsheet that took 007 for 7."""
    padded, names = _by_number(known.known, _PADDED), []
    for cell in sheet.raw(meaning):
        text = unguarded(text_of(cell)) if sheet.grid.delimiter else text_of(cell)
        found = known.find(text) or known.find(typed_text(cell)) or padded.get(text)
        names.append(found or unicodedata.normalize("NFC", text.strip()) if text.strip() else "")
    return names


def job_names_in(
    sheet: Sheet, problem: Problem, durations: Sequence[Number | None], pieces: Sequence[Number | None]
) -> list[str]:
    """The jobs of a plan's rows. A name that a spreadsheet has changed is taken from its exact copy."""
    names = names_in(sheet, "job", Names("jobs", problem.job_named if "job" in sheet.headers else ()))
    copies = next((cells for header, cells in sheet.others() if header == EXACT_JOB), ())
    exact = [text_of(cell).removeprefix(EXACT_MARK) for cell in copies]
    typed = {*problem.job_named, *exact}
    for position, was in enumerate(exact):
        if was and _may_become(was, names[position], names[position] in typed):
            names[position] = was
    rounded: dict[str, list[int]] = defaultdict(list)
    for position, name in enumerate(names):
        if may_be_rounded(name) and name not in typed:
            rounded[name].append(position)
    found = _unrounded(sheet, rounded, [*zip(durations, pieces, strict=True)], set(names), problem)
    return [found.get(name, name) for name in names]


def _may_become(name: str, text: str, is_known: bool) -> bool:
    """Whether a spreadsheet, and not the planner, may have made this text of the name."""
    if (value := value_of(text)) is not None and value_of(name) is not None:
        is_rounded = any(value in roundings(name, digits) for digits in digits_kept(text))
        return is_rounded and (may_be_rounded(text) or value == value_of(name) or not is_known)
    if is_known or value_of(name) is not None or not _AS_DATE.fullmatch(text):
        return False
    return not set(_FIGURES.findall(name)).isdisjoint(_FIGURES.findall(text))  # 3-4 becomes 04-Mar.


def _unrounded(
    sheet: Sheet,
    rows: Mapping[str, list[int]],
    figures: Sequence[tuple[Number | None, Number | None]],
    named: set[str],
    problem: Problem,
) -> dict[str, str]:
    """For each text such as 2.00001E+11 in these rows, the one job that it can be. Doubt is reported."""
    rounded: dict[int, dict[Decimal | None, list[Job]]] = {}

    def jobs_like(text: str, digits: int) -> list[Job]:
        if digits not in rounded:
            rounded[digits] = defaultdict(list)
            for job in problem.jobs:
                for value in roundings(job.name, digits) if job.name not in named else ():
                    rounded[digits][value].append(job)
        return rounded[digits].get(value_of(text), [])

    # Zeros at the end are not shown, so the longest of the numbers tells best how many digits were kept.
    kept = max(min(digits_kept(text)[0], _USUAL_DIGITS) for text in rows) if rows else 0
    found = {}
    for text, positions in rows.items():
        jobs = jobs_like(text, max(kept, digits_kept(text)[0]))
        if len(jobs) == 1 and _is_all_of(jobs[0], [figures[at] for at in positions]):
            found[text] = jobs[0].name
        elif jobs or (len(positions) > 1 and is_scientific(text)):
            which = (
                f"could be {listing((job.name for job in jobs), 3)} or another" if jobs else "is not known"
            )
            sheet.bad(
                "job",
                positions[0],
                f"is a long number that a spreadsheet has rounded, and the job {which}. "
                "Type the full numbers as text, or use the plan as it was saved in xlsx or JSON.",
            )
    _note(found, sheet.findings)
    return found


def _is_all_of(job: Job, rows: Sequence[tuple[Number | None, Number | None]]) -> bool:
    """Whether rows of (duration, pieces) are this job and no other."""
    is_as_long = job.duration is None or all(duration in (None, job.duration) for duration, _ in rows)
    return is_as_long and sum(pieces or job.quantity for _, pieces in rows) == job.quantity * (
        len(job.steps) or 1
    )
