"""The plan in a terminal: the batches, the late jobs, and last, where the eye falls, the verdict."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ovenplan.model import Job, Result
from ovenplan.model.fullness import limit_title
from ovenplan.model.words import counted, method_name, visible
from ovenplan.reports import directions, headline
from ovenplan.reports.baseline import gain_if_quick, gain_of
from ovenplan.reports.lateness import explain
from ovenplan.reports.layout import Layout, layout_of, step_count
from ovenplan.reports.loads import Load
from ovenplan.reports.printer import Cell, Printer, sentence
from ovenplan.reports.waiting import waiting_orders
from ovenplan.reports.words import by_when, figure, how_long, oven_title, percent, when

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text

_IN_FULL_BATCHES, _IN_FULL_JOBS = 150, 1000
_BATCHES_SHOWN, _JOBS_SHOWN, _LATE_SHOWN = 30, 40, 20


def print_result(result: Result, console: Console, *, everything: bool = False) -> None:
    """Print a result. A long plan is shortened to its first batches and latest jobs unless `everything`."""
    printer = Printer(console)
    if result.plan is None:
        printer.paragraph(headline.proof(result), "bold red")
        for reason in result.reasons:
            printer.flow([("  - ", "")], sentence(reason))
        _warnings(printer, result)
    else:
        layout = layout_of(result)
        short = len(layout.ahead) > _IN_FULL_BATCHES or _steps_ahead(layout) > _IN_FULL_JOBS
        printer.paragraph(f"Plan for {headline.scope(result)}", "bold")
        _batches(printer, layout, short and not everything)
        _history(printer, layout, everything)
        _late_jobs(printer, layout, None if everything else _LATE_SHOWN)
        _waiting(printer, layout, None if everything else _LATE_SHOWN)
        _verdict(printer, layout, everything)
    printer.flush()


def plain(text: str, style: str = "") -> Text:
    """Text for a console that is never read as markup or as control codes."""
    from rich.text import Text

    return Text(visible(text), style)


def _steps_ahead(layout: Layout) -> int:
    return step_count(layout.problem) - sum(len(load.batch.jobs) for load in layout.history)


def _batches(printer: Printer, layout: Layout, short: bool) -> None:
    loads = layout.ahead[:_BATCHES_SHOWN] if short else layout.ahead
    recipes = any(load.placed.recipe for load in loads)
    rows = [("Batch", "Start", "End", "Fill", "Recipe")]
    for load in loads:
        fill = f"{percent(load.fill):>4}"
        if not layout.problem.limits:
            fill = f"{figure(load.size)}/{figure(load.placed.oven.capacity)} {fill}"
        times = when(layout.clock, load.batch.start), when(layout.clock, load.batch.end)
        rows.append((str(load.number), *times, fill, load.placed.recipe or ""))
    times_align = "<<" if layout.clock.origin else ">>"
    header, *leads = printer.columns(rows, f">{times_align}>{'<' if recipes else ''}")
    beside = printer.has_room_after(f"{header}  ")
    lanes: dict[str, list[tuple[Load, str]]] = {name: [] for name in layout.by_oven}
    for load, lead in zip(loads, leads, strict=True):
        lanes[load.batch.oven].append((load, lead))
    for name, lane in lanes.items():
        if not lane and short:
            continue
        printer.line()
        handling = layout.problem.oven_named[name].handling
        note = f" (handling of {how_long(layout.clock, handling)} before each batch)" if handling else ""
        printer.line((oven_title(name), "bold cyan"), (note, "dim") if lane else (": no batches", ""))
        if lane:
            printer.line((f"{header}  Jobs" if beside else header.rstrip(), "dim"))
        for load, lead in lane:
            contents = _contents(layout, load, _JOBS_SHOWN if short else None)
            if not beside:
                printer.line((lead.rstrip(), ""))
            printer.flow([(f"{lead}  " if beside else " " * 7, "")], contents)
    if hidden := len(layout.ahead) - len(loads):
        printer.line()
        more = counted(hidden, "more batch", "more batches")
        printer.paragraph(f"... and {more}. Save the whole plan with -o plan.xlsx or -o plan.html.", "dim")


def _history(printer: Printer, layout: Layout, in_full: bool) -> None:
    if not layout.history:
        return
    printer.line()
    finished = f"History: {counted(len(layout.history), 'batch', 'batches')} finished before the start"
    if not in_full:
        printer.paragraph(f"{finished}. See the workbook or the HTML report, or add --all.", "dim")
        return
    printer.line((finished, "bold"))
    rows = [("Batch", "Oven", "Start", "End")]
    for load in layout.history:
        times = when(layout.clock, load.batch.start), when(layout.clock, load.batch.end)
        rows.append((str(load.number), load.batch.oven, *times))
    header, *leads = printer.columns(rows, "><<<" if layout.clock.origin else "><>>")
    printer.line((f"{header}  Jobs", "dim"))
    for load, lead in zip(layout.history, leads, strict=True):
        printer.flow([(f"{lead}  ", "")], _entries(load, None))


def _entries(load: Load, most: int | None) -> Iterator[Cell]:
    jobs, count = load.placed.jobs[:most], len(load.placed.jobs)
    for place, job in enumerate(jobs, 1):
        yield _entry(load, job) + "," * (place < count), "red" if job.name in load.late else ""
    if len(jobs) < count:
        yield f"and {count - len(jobs):,} more", "dim"


def _contents(layout: Layout, load: Load, most: int | None) -> Iterator[Cell]:
    placed = load.placed
    yield from _entries(load, most)
    if load.fixed:
        yield f"[{load.fixed}]", "dim"
    if placed.changeover_time:
        yield f"[after a changeover of {how_long(layout.clock, placed.changeover_time)}]", "dim"
    if stay := directions.stay(layout, load):
        yield from sentence(f"[{stay}]", "dim")
    if layout.problem.limits:
        yield f"[Load {figure(load.size)}/{figure(placed.oven.capacity)}]", "dim"
    for column, kind, amount, limit in load.fills:
        yield f"[{limit_title(column, kind)} {figure(amount)}/{figure(limit)}]", "dim"


def _entry(load: Load, job: Job) -> str:
    name = f'"{job.name}"' if "," in job.name else job.name
    notes = [f"{load.pieces(job)} pcs"] * (job.quantity > 1) + ["late"] * (job.name in load.late)
    if step := load.batch.steps.get(job.name):
        notes.insert(0, f"step {step}")
    return f"{name} ({', '.join(notes)})" if notes else name


def _late_jobs(printer: Printer, layout: Layout, most: int | None) -> None:
    count = len(layout.measures.late)
    if not count:
        return
    clock, late = layout.clock, explain(layout, most)
    rows = [("Job", "Late by", "Due", "Batch")]
    rows += [
        (one.job, how_long(clock, one.late_by), by_when(clock, one.due), str(one.number)) for one in late
    ]
    _table(printer, counted(count, "late job"), rows, [one.reason for one in late])
    if count > len(late):
        more = f"... and {count - len(late):,} more, none later than these."
        printer.paragraph(f"{more} The workbook and the HTML report list them all.", "dim")


def _waiting(printer: Printer, layout: Layout, most: int | None) -> None:
    if orders := waiting_orders(layout):
        rows = [("Job", "Pieces"), *((one.job, one.share) for one in orders[:most])]
        _table(printer, counted(len(orders), "waiting order"), rows, [one.reason for one in orders[:most]])
        if hidden := len(orders) + 1 - len(rows):
            printer.paragraph(
                f"... and {hidden:,} more. The workbook and the HTML report list them all.", "dim"
            )


def _table(printer: Printer, title: str, rows: Sequence[Sequence[str]], reasons: Sequence[str]) -> None:
    """A header and a row for each job, with its reason beside or under it."""
    header, *leads = printer.columns(rows, "<".ljust(len(rows[0]), ">"))
    beside = printer.has_room_after(f"{header}  ")
    printer.line()
    printer.line((title, "bold red"))
    printer.line((f"{header}  Why" if beside else header, "dim"))
    for reason, lead in zip(reasons, leads, strict=True):
        if not beside:
            printer.line((lead, ""))
        printer.flow([(f"{lead}  " if beside else "    ", "")], sentence(reason))


def _verdict(printer: Printer, layout: Layout, everything: bool) -> None:
    result = layout.result
    printer.line()
    for place, (label, value, note, _) in enumerate(headline.figures(layout)):
        lead = [(f"{label}: ", ""), (value, "bold" if place == 0 else "")]
        remark = sentence(f"({note.replace('×', 'x')})", "dim") if note else []
        printer.flow([*lead, (" " if note else "", "")], remark, indent=2)
    printer.line()
    is_clear = result.status == "optimal" and not result.warnings
    printer.paragraph(headline.proof(result), "bold green" if is_clear else "bold yellow")
    _warnings(printer, result)
    if result.status != "unknown":
        printer.paragraph((gain_of if everything else gain_if_quick)(layout).in_full)
    printer.paragraph(f"Method: {method_name(result.method)}; {result.seconds:.2f} s.", "dim")


def _warnings(printer: Printer, result: Result) -> None:
    for warning in result.warnings:
        printer.flow([("Warning: ", "bold yellow")], sentence(warning), indent=2)
