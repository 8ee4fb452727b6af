"""How an upload was read, in the form that the page shows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from ovenplan import files
from ovenplan.model import Clock, InputError, Job, Objective
from ovenplan.model.objective import TERMS
from ovenplan.model.problem import MAX_OVENS
from ovenplan.reports.words import by_when, figure, how_long, when
from ovenplan.web import responses
from ovenplan.web.requests import Guidance

_FIRST_ROWS = 12
_FIRST_JOBS = 3
_FAULTS_SHOWN = 200
# The ovens are asked for a step later. Until then, a list without any is read as if all it names were there.
_ANY_CAPACITY = "1000000000"


def account_of(
    upload: files.Upload, hints: Guidance, capacity: str | None = None, ovens: int | None = None
) -> responses.Account:
    """Read an upload as far as it can be read."""
    try:
        reading = files.load(upload, hints.options(capacity, ovens))
    except files.ReadError as error:
        if capacity is None and any(question.option == "capacity" for question in error.questions):
            meanings = {column.meaning for table in error.tables for column in table.columns}
            named = account_of(upload, hints, _ANY_CAPACITY)
            if named.contents or (error.tables and "oven" not in meanings):
                return named
            return account_of(upload, hints, _ANY_CAPACITY, MAX_OVENS)
        shown = error.cells[:_FAULTS_SHOWN]
        marked = {cell for cell in shown for table in error.tables if _lies_in(cell, table)}
        return responses.Account(
            tables=[_table(table, shown, hints) for table in error.tables],
            questions=[_question(question, hints) for question in error.questions],
            bad_cells=len(error.cells),
            faults=[str(cell) for cell in shown if cell not in marked],
        )
    except InputError as error:
        return responses.Account(faults=[str(error)])
    tables = [_table(table, (), hints) for table in reading.tables]
    return responses.Account(tables=tables, contents=_contents(reading))


def _question(question: files.Question, hints: Guidance) -> responses.Question:
    def answered(choice: files.Choice) -> Guidance:
        if isinstance(choice.value, str | bool):
            return hints.model_copy(update={choice.option: choice.value})
        pairs = [*getattr(hints, choice.option), *map("=".join, choice.value.items())]
        return hints.model_copy(update={choice.option: pairs})

    choices = [responses.Choice(label=choice.label, hints=answered(choice)) for choice in question.choices]
    return responses.Question(
        place=str(question.place), text=question.text, hint=question.option, choices=choices
    )


def _lies_in(cell: files.BadCell, table: files.Table) -> bool:
    place = cell.place
    return (
        (place.file, place.sheet) == (table.file, table.sheet)
        and table.header_row < (place.row or 0) <= len(table.rows)
        and any(column.number == place.column for column in table.columns)
    )


def _table(table: files.Table, bad_cells: Sequence[files.BadCell], hints: Guidance) -> responses.Table:
    faults: dict[int | None, dict[int | None, list[str]]] = {}
    for cell in bad_cells:
        if _lies_in(cell, table):
            faults.setdefault(cell.place.row, {}).setdefault(cell.place.column, []).append(cell.message)

    def row(number: int) -> responses.Row:
        texts, wrong = dict(enumerate(table.preview(number, 1)[0], 1)), faults.get(number, {})
        numbers = [column.number for column in table.columns]
        return responses.Row(
            number=number,
            cells=[texts.get(column, "") for column in numbers],
            faults={at: " ".join(wrong[column]) for at, column in enumerate(numbers) if column in wrong},
        )

    body = range(table.header_row + 1, len(table.rows) + 1)
    mended = [cell.row for cell in hints.corrections if cell.sheet == table.sheet and cell.row in body]
    return responses.Table(
        title=table.sheet or table.file,
        sheet=table.sheet,
        role=table.role,
        columns=[responses.Column(**asdict(column)) for column in table.columns],
        rows=[row(number) for number in sorted({*body[:_FIRST_ROWS], *mended, *filter(None, faults)})],
        last_row=len(table.rows),
    )


def _contents(reading: files.Reading) -> responses.Contents:
    problem = reading.problem
    has_dues = any(job.due is not None for job in problem.jobs)
    ovens = problem.ovens if reading.own_ovens else ()
    return responses.Contents(
        jobs=len(problem.jobs),
        first_jobs=[dict(_in_words(job, problem.clock)) for job in problem.jobs[:_FIRST_JOBS]],
        ovens=[responses.Oven(name=oven.name, capacity=figure(oven.capacity)) for oven in ovens],
        has_sizes=any(job.size != 1 for job in problem.jobs),
        objective=str(problem.objective) if problem.objective else None,
        objectives=[term for term in TERMS if has_dues or not Objective(term).needs_due],
        notes=list(reading.notes),
    )


def _in_words(job: Job, clock: Clock) -> Iterator[tuple[str, str]]:
    yield "Job", job.name
    yield "Time in the oven", how_long(clock, job.duration)
    if job.release is not None:
        yield "Released", when(clock, job.release)
    for label, time in ("Due", job.due), ("Deadline", job.deadline):
        if time is not None:
            yield label, by_when(clock, time)
    for label, number in ("Importance", job.weight), ("Size", job.size), ("Pieces", job.quantity):
        if number != 1:
            yield label, figure(number)
