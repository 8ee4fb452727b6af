"""A study in a terminal, on a page, and as files."""

from __future__ import annotations

import io
from collections.abc import Callable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from ovenplan import files
from ovenplan.files.json_text import FORMAT_VERSION
from ovenplan.files.plans.to_table import csv_text
from ovenplan.model import InputError
from ovenplan.model.numbers import show
from ovenplan.model.words import counted
from ovenplan.reports import fragments, templating
from ovenplan.reports.printer import Printer, sentence
from ovenplan.studies.chart import plot
from ovenplan.studies.rows import Row, Rows
from ovenplan.studies.table import Block, blocks, late_jobs

if TYPE_CHECKING:
    from rich.console import Console

_HOW_TO_READ = "The best possible value lies between the bound and the value. A gain counts only beyond that."
_WAITING_FIRST = "Orders that wait add nothing to a value, so the less that waits, the better the row."
_CSV_COLUMNS = (
    *("source", "capacity", "ovens", "plant", "objective", "status", "value", "lower_bound"),
    *("late_jobs", "sure_gain", "finding", "waiting_orders"),
)
_CSV_COLUMNS_OF_CHANGES = ("change", "cost", "become_late", "become_on_time", "ships")
_STYLES = {"good": "green", "late": "red", "quiet": "dim", "": ""}


def print_study(study: Rows, console: Console) -> None:
    """Print the study's table."""
    printer = Printer(console)
    for block in blocks(study):
        _print_block(printer, block)
    for warning in study.warnings:
        printer.flow([("Warning: ", "bold yellow")], sentence(warning), indent=2)
    for note in _notes(study):
        printer.paragraph(note, "dim")
    printer.flush()


def _print_block(printer: Printer, block: Block) -> None:
    columns = {"label": block.subject, **block.columns}
    rows = [[*columns.values()], *([getattr(line, name) for name in columns] for line in block.lines)]
    header, *leads = printer.columns(rows, "<".ljust(len(columns), ">"))
    beside = printer.has_room_after(f"{header}  ")
    printer.line((block.title, "bold"))
    printer.line((header, "dim"))
    for line, lead in zip(block.lines, leads, strict=True):
        style = "green" if line.row.sure_gain else "red" if line.row.error else ""
        finding = sentence(_first_line(line.row), style)
        if beside and line.row.finding:
            printer.flow([(f"{lead}  ", "")], finding)
        else:
            printer.line((lead.rstrip(), ""))
            if line.row.finding:
                printer.flow([("    ", "")], finding)
        for words, tone in line.details:
            printer.flow([("    ", "")], sentence(words, _STYLES[tone]), indent=6)
    if block.conclusion:
        printer.paragraph(block.conclusion, "bold")
    printer.line()


def _first_line(row: Row) -> str:
    first, *rest = row.finding.split("\n")
    return f"{first} ({counted(len(rest), 'more fault')})" if rest else first


def _notes(study: Rows) -> list[str]:
    unproven = any(row.result and row.result.status == "feasible" for row in study.rows)
    waits = any(row.result and row.result.waiting for row in study.rows)
    return [*study.notes, *[_HOW_TO_READ] * unproven, *[_WAITING_FIRST] * waits]


def as_text(study: Rows) -> str:
    """The table as plain text."""
    from rich.console import Console

    text = io.StringIO()
    print_study(study, Console(file=text, width=110, color_system=None, force_jupyter=False))
    return text.getvalue().rstrip()


def html_fragment(study: Rows) -> str:
    """The chart and the table, for a page that embeds them as it does `reports.fragments`."""
    parts = [(block, plot(block)) for block in blocks(study)]
    return templating.macro(
        "study.html", "fragment", parts, study.warnings, _notes(study), package="ovenplan.studies"
    )


def for_notebook(study: Rows) -> str:
    """The fragment with its styles."""
    return f'<style>{fragments.stylesheet()}</style><div class="op-report">{html_fragment(study)}</div>'


def _html(study: Rows) -> str:
    sources = {row.source for row in study.rows}
    subject = counted(len(sources), "job list") if len(sources) > 1 else min(sources)
    return fragments.page(
        "What-if study", f"{subject}, {counted(len(study.rows), 'row')}", [html_fragment(study)]
    )


def _svg(study: Rows) -> str:
    plots = [drawn for block in blocks(study) if (drawn := plot(block))]
    return templating.macro("study.html", "whole", plots, package="ovenplan.studies")


def _data(row: Row) -> dict[str, object]:
    nothing = {"status": "unknown", "objective": str(row.objective), "value": None, "lower_bound": None}
    unsolved: dict[str, object] = {
        "format_version": FORMAT_VERSION,
        **nothing,
        "method": "none",
        "seconds": 0,
        **{key: [] for key in ("batches", "values", "waiting", "warnings")},
    }
    return {
        "source": row.source,
        "capacity": row.capacity,
        "ovens": row.ovens,
        "plant": row.plant,
        "late_jobs": late_jobs(row),
        "waiting_orders": len(row.result.waiting) if row.result and row.result.plan else None,
        "baseline": row.baseline,
        "sure_gain": row.sure_gain,
        "finding": row.finding,
        **(_change_data(row) if row.change else {}),
        **({"error": row.error} if row.error else {}),
        **(files.result_data(row.result) if row.result else unsolved),
    }


def _change_data(row: Row) -> dict[str, object]:
    data: dict[str, object] = {"change": row.change, "assumed": list(row.assumed)}
    if row.effect is None or row.result is None:
        return data
    clock, ships = row.result.problem.clock, row.effect.ships.items()
    times = {name: clock.to_datetime(end).isoformat() if clock.origin else end for name, end in ships}
    return data | asdict(row.effect) | {"ships": times}


def _csv(study: Rows) -> str:
    records: list[dict[str, Any]] = [_data(row) for row in study.rows]
    for record in (record for record in records if "ships" in record):
        record |= {key: ", ".join(record[key]) for key in ("become_late", "become_on_time")}
        ships = (f"{name}: {at if isinstance(at, str) else show(at)}" for name, at in record["ships"].items())
        record["ships"] = ", ".join(ships)
    columns = (*_CSV_COLUMNS, *_CSV_COLUMNS_OF_CHANGES * any(row.change for row in study.rows))
    return "\ufeff" + csv_text({column: [record.get(column) for record in records] for column in columns})


_FORMATS: dict[str, Callable[[Rows], str]] = {
    ".json": lambda study: files.dumps([_data(row) for row in study.rows]),
    ".csv": _csv,
    ".html": _html,
    ".svg": _svg,
}
SUFFIXES = tuple(_FORMATS)


def render(study: Rows, suffix: str) -> bytes:
    """The bytes of a file with this suffix."""
    if suffix.lower() not in _FORMATS:
        raise InputError(f'There is no format "{suffix}" for a study. The choices are {", ".join(SUFFIXES)}.')
    return _FORMATS[suffix.lower()](study).encode(errors="backslashreplace")
