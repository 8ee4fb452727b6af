"""How an upload was read, in the form that the page shows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial

from ovenplan import files
from ovenplan.files.contents.grid import text_of
from ovenplan.model import InputError, Objective
from ovenplan.model.objective import TERMS
from ovenplan.model.problem import MAX_OVENS
from ovenplan.model.warnings import warnings_by_topic
from ovenplan.reports.layout import step_count
from ovenplan.reports.words import figure
from ovenplan.web import wording
from ovenplan.web.reading import open_points, understood
from ovenplan.web.reading.grid_rows import grid_rows, table_holding
from ovenplan.web.reading.inputs import ANY_CAPACITY, Inputs, sheets_of
from ovenplan.web.schema.reading import (
    Account,
    Choice,
    Column,
    Contents,
    GridRows,
    Guidance,
    Oven,
    Question,
    Row,
    Table,
)
from ovenplan.web.wording import on_page

_FIRST_ROWS = 12
_FAULTS_SHOWN = 200
_VALUES_OFFERED = 100


def account_of(inputs: Inputs, capacity: str | None = None, ovens: int | None = None) -> Account:
    """Read a job list as far as it can be read. A `capacity` and `ovens` stand in for those not yet given."""
    hints = inputs.hints
    try:
        reading = files.load(inputs.job_list, inputs.options(capacity, ovens))
    except files.ReadError as error:
        if capacity is None and any(question.option == "capacity" for question in error.questions):
            meanings = {column.meaning for table in error.tables for column in table.columns}
            named = account_of(inputs, ANY_CAPACITY)
            if named.contents or (error.tables and "oven" not in meanings):
                return named
            return account_of(inputs, ANY_CAPACITY, MAX_OVENS)
        shown = error.cells[:_FAULTS_SHOWN]
        marked = {cell for cell in shown for table in error.tables if _lies_in(cell, table)}
        # What would settle many cells at once is said once, above the tables.
        advised = {
            wording.fact_and_advice(cell.message)[1]: cell for cell in reversed(shown) if cell in marked
        }
        above = {cell for advice, cell in advised.items() if advice}
        questions = [_question(question, hints) for question in error.questions]
        asked = [
            open_points.of_question(q, own.choices) for q, own in zip(error.questions, questions, strict=True)
        ]
        return Account(
            tables=[_table(table, error.cells, inputs) for table in error.tables],
            questions=questions,
            open_points=open_points.of_error(error, asked, inputs),
            bad_cells=len(error.cells),
            faults=[on_page(str(cell)) for cell in shown if cell not in marked or cell in above],
            remedies=wording.remedies((cell.message for cell in shown), hints),
            sheets=_other_sheets(inputs, error.tables),
        ).with_rows(partial(_rows, error.tables, error.cells, inputs))
    except InputError as error:
        return Account(faults=[on_page(str(error))], open_points=[open_points.of_refusal(str(error), inputs)])
    warnings = warnings_by_topic(reading.problem, None)
    if capacity is not None:  # Whether a weight is a mass is judged by the capacity, so that has to wait.
        weights = {column.header for column in reading.columns if column.meaning == "weight"}
        warnings = {topic: text for topic, text in warnings.items() if topic not in weights}
    return Account(
        tables=[_table(table, (), inputs) for table in reading.tables],
        contents=_contents(reading, has_capacity=capacity is None, has_count=ovens is None),
        remedies=wording.remedies(reading.notes, hints),
        warnings=wording.warnings(warnings, hints),
        sheets=_other_sheets(inputs, reading.tables),
        open_points=open_points.of_reading(warnings, reading.notes, hints),
    ).with_rows(partial(_rows, reading.tables, (), inputs))


def _rows(
    tables: Sequence[files.Table], faults: Sequence[files.BadCell], inputs: Inputs, at: int
) -> GridRows:
    return grid_rows(tables[at], faults, inputs)


def _other_sheets(inputs: Inputs, tables: Sequence[files.Table]) -> list[str]:
    read = {table.sheet for table in tables if table.file == inputs.job_list.name}
    return [title for title in sheets_of(inputs.job_list) if title not in read and title != "Help"]


def _question(question: files.Question, hints: Guidance) -> Question:
    def answered(choice: files.Choice) -> Guidance:
        value = choice.value
        return hints.adding(
            choice.option, value if isinstance(value, str | bool) else [*map("=".join, value.items())]
        )

    choices = [Choice(label=choice.label, hints=answered(choice)) for choice in question.choices]
    return Question(
        place=on_page(str(question.place)), text=on_page(question.text), hint=question.option, choices=choices
    )


def _lies_in(cell: files.BadCell, table: files.Table) -> bool:
    place = cell.place
    return (
        (place.file, place.sheet) == (table.file, table.sheet)
        and table.header_row < (place.row or 0) <= len(table.rows)
        and any(column.number == place.column for column in table.columns)
    )


def _table(table: files.Table, bad_cells: Sequence[files.BadCell], inputs: Inputs) -> Table:
    faults: dict[int | None, dict[int | None, list[str]]] = {}
    for cell in bad_cells[:_FAULTS_SHOWN]:
        if _lies_in(cell, table):
            fact = on_page(wording.fact_and_advice(cell.message)[0])
            faults.setdefault(cell.place.row, {}).setdefault(cell.place.column, []).append(fact)

    def row(number: int) -> Row:
        texts, wrong = dict(enumerate(table.preview(number, 1)[0], 1)), faults.get(number, {})
        numbers = [column.number for column in table.columns]
        return Row(
            number=number,
            cells=[texts.get(column, "") for column in numbers],
            faults={at: " ".join(wrong[column]) for at, column in enumerate(numbers) if column in wrong},
        )

    body = range(table.header_row + 1, len(table.rows) + 1)
    is_own = table.file == inputs.job_list.name
    mended = [row for row, _ in table.originals if row in body]
    return Table(
        title=table.sheet or table.file,
        sheet=table.sheet,
        role=table.role,
        columns=[_column(table, column) for column in table.columns],
        rows=[row(number) for number in sorted({*body[:_FIRST_ROWS], *mended, *filter(None, faults)})],
        last_row=len(table.rows),
        correctable=is_own,
        file=inputs.file_of(table),
        links=[*table.links],
        bad_cells=sum(table_holding(cell, [table]) is table for cell in bad_cells),
        sheets=[
            title
            for master in inputs.part_masters
            if master.name == table.file
            for title in sheets_of(master)
        ],
    )


def _column(table: files.Table, column: files.Column) -> Column:
    """With the values that a filter can choose among. Only the list and its part masters are filtered."""
    rows, at = table.rows[table.header_row :] if table.role in ("jobs", "lookup") else (), column.number - 1
    cells = Counter(row[at] if at < len(row) else "" for row in rows if any(row))
    values = Counter[str]()
    for cell, count in cells.most_common(_VALUES_OFFERED):
        values[" ".join(text_of(cell).split())] += count
    return Column(**asdict(column), values=values.most_common(), has_more_values=len(cells) > _VALUES_OFFERED)


def _contents(reading: files.Reading, *, has_capacity: bool, has_count: bool) -> Contents:
    problem = reading.problem
    has_dues = any(job.due is not None for job in problem.jobs)
    ovens = problem.ovens if has_capacity else ()
    return Contents(
        jobs=len(problem.jobs),
        first_jobs=understood.first_jobs(problem),
        ovens=[Oven(name=oven.name, capacity=figure(oven.capacity)) for oven in ovens],
        oven_count=len(problem.ovens) if has_count else None,
        may_wait=all(job.may_wait for job in problem.jobs),
        oven_rules=understood.oven_rules(problem) if has_count else [],
        steps=step_count(problem) if problem.has_routes else None,
        has_sizes=any(at.size != 1 for job in problem.jobs for at in problem.at_steps(job).values()),
        objective=str(problem.objective) if problem.objective else None,
        objectives=[term for term in TERMS if has_dues or not Objective(term).needs_due],
        notes=[*map(on_page, reading.notes)],
    )
